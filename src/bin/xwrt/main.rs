//! The `xwrt` command.

fn main() {}
