//! A lossless XML compressor.

mod archive;
mod backend;
mod codec;
mod column;
mod digits;
mod error;
mod estimate;
mod fault;
mod intern;
mod layout;
pub mod lzcs;
mod options;
mod parallel;
mod prefetch;
pub mod query;
mod scan;
mod split;
mod wire;
pub mod xbw;

pub use archive::public::*;
pub use error::*;
pub use options::{Backend, Form, Options, Part};
