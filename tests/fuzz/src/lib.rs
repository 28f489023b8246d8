//! The work of each fuzz target. The files in `bin` hand it to the fuzzer.

pub mod c;
mod targets;

pub use targets::*;
