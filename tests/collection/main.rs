//! Many documents at once: the files in folders, and the members of tar and zip files.

#[cfg(all(unix, feature = "cli"))]
mod command;
#[path = "../common/mod.rs"]
mod common;
#[cfg(all(unix, feature = "cli"))]
mod folders;
mod make;
mod members;
#[cfg(all(unix, feature = "cli"))]
mod notes;
mod packing;
mod queries;
#[cfg(all(unix, feature = "cli"))]
#[allow(dead_code)]
#[path = "../command/shell.rs"]
mod shell;
#[cfg(all(unix, feature = "cli"))]
mod together;
