//! The trees benchmark.

fn main() {}
