//! Frames, blocks, the index and checksums; the streaming writer and reader; the worker pool.

pub(crate) mod block;
mod chunk;
mod compact;
pub(crate) mod cut;
pub(crate) mod cutter;
mod decoder;
mod encoder;
pub(crate) mod foreign;
pub(crate) mod frame;
mod index;
pub(crate) mod limits;
mod listing;
mod machine;
pub(crate) mod open;
mod patch;
pub(crate) mod pool;
pub(crate) mod reader;
mod recover;
pub(crate) mod rewrite;
mod salvage;
pub(crate) mod seekable;
pub(crate) mod source;
mod spread;
pub(crate) mod stored;
mod stretches;
mod trainer;

pub(crate) mod public {
    pub use super::block::Block;
    pub use super::chunk::MAGIC;
    pub use super::decoder::{Decoder, decompress, decompress_with};
    pub use super::encoder::{Encoder, compress, compress_bound, compress_into};
    pub use super::foreign::{Foreign, ForeignDecoder};
    pub use super::limits::DecodeOptions;
    pub use super::listing::Listing;
    pub use super::reader::is_archive;
    pub use super::recover::{Loss, Recovery, recover};
    pub use super::seekable::Archive;
    pub use super::source::Source;
    pub use super::spread::Spread;
    pub use super::trainer::{Trainer, Training};
    pub use crate::base::error::BaseId;
    pub use crate::options::Base;
}
