//! The stages benchmark.

fn main() {}
