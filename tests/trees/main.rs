//! The two tree forms, through the public API and the command.

mod documents;
mod lzcs;
