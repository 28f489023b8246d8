//! The one reader of blocks, for the walk and the column scan alike.
//!
//! It cuts an input into *pieces*: an archive's blocks, or stretches of a plain document. Threads work on pieces ahead,
//! and the caller gets them back in order. A piece gives its shapes and then each container on demand, or else its bytes.

mod containers;
mod piece;
mod pruner;
mod reader;

pub(crate) use containers::{Containers, Shaped, innermost, map_picked, numbers_in};
pub(crate) use piece::Piece;
pub(crate) use pruner::BlockPruner;
pub(crate) use reader::{Cut, chunks, for_each, read};
