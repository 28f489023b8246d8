//! The format as documented: a second decoder, written from `docs/format.md`, reads what the library writes.

#[path = "../common/mod.rs"]
mod common;
mod decoder;
mod documents;
mod page;
