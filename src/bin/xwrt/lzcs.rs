//! `--lzcs`, both ways.
