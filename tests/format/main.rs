//! The format as documented: a second decoder, written from `docs/format.md`, reads what the library writes,
//! and the library reads what earlier releases wrote.

#[path = "../common/mod.rs"]
mod common;
mod decoder;
mod documents;
mod golden;
mod page;
mod patches;
#[path = "../patch/series.rs"]
mod series;
mod unknown;
