//! The command, run as people run it: the real binary, from a shell, in a folder of its own.

#![cfg(all(unix, feature = "cli"))]

#[path = "../common/mod.rs"]
mod common;
mod flags;
mod framing;
mod losing_data;
mod manners;
mod reports;
mod shell;
mod trees;
