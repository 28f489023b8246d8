//! Reads an XBW index in part: its nodes, their text, and the paths that it can answer alone.

pub(crate) mod document;
mod error;
mod fm;
pub(crate) mod prologs;
mod route;
mod store;
mod tree;

pub use error::Error;
use fm::Fm;
pub(super) use route::route;
use store::Store;
pub(crate) use tree::Key;
use tree::Tree;
