//! The command, run as people run it: the real binary, from a shell, in a folder of its own.

#![cfg(all(unix, feature = "cli"))]

mod answers;
#[path = "../common/mod.rs"]
mod common;
mod dumps;
mod editing;
mod examples;
mod flags;
mod framing;
mod idle;
mod losing_data;
mod manners;
mod reading;
mod reports;
mod shell;
mod trees;
