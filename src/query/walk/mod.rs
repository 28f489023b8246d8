//! Reads an archive or a plain document as one stream of nodes, decoding no more than is needed.
//!
//! Threads prepare blocks ahead (`prepare`), and one walker follows them in order (`run`). It takes a
//! block by its shapes where it can, and by its bytes where markup runs across the block's edge.

mod bytes;
mod item;
mod places;
mod prepare;
mod run;
mod shapes;
mod survey;
mod walker;

pub(super) use crate::scan::OpenElements;
pub(super) use places::{Extent, Spelling};
pub(super) use prepare::Focus;
pub(super) use run::run;

use super::Error;
use super::automaton::Steps;

/// An attribute, a text node, or an element that the visitor takes whole.
#[derive(Debug)]
pub(super) struct Leaf<'a> {
    pub(super) class: Steps,
    /// An attribute's name, as written.
    pub(super) name: &'a [u8],
    /// Its characters and its original bytes, each only if a step that it matches asks for them.
    pub(super) chars: &'a [u8],
    pub(super) raw: &'a [u8],
    pub(super) extent: Extent,
}

/// Receives the nodes. An element comes as `open`, its attributes, `enter`, its content and `close`.
pub(super) trait Visitor {
    /// The state of the innermost open element. Nodes that it has no use for may be left out.
    fn state(&self) -> Steps;

    fn open(&mut self, _class: Steps) {}

    /// Of the extent, only the first two places are known yet.
    fn enter(&mut self, _name: &[u8], _extent: &Extent) {}

    /// The two places are the same if the element has no end tag.
    fn close(&mut self, _end_tag: [u64; 2]) -> Result<(), Error> {
        Ok(())
    }

    /// Whether an element of this class that holds only text may come as a leaf, with no places.
    fn takes_whole(&self, _class: Steps) -> bool {
        false
    }

    fn leaf(&mut self, leaf: &Leaf<'_>, open: &OpenElements) -> Result<(), Error>;

    /// The document's bytes, as long as the state has the flag `RAW`.
    fn raw(&mut self, _bytes: &[u8]) {}

    /// The places that it holds, if it wants them as offsets. They are that when `end_block` is called.
    fn places(&mut self) -> Option<impl Iterator<Item = &mut u64>>;

    fn end_block(&mut self) -> Result<(), Error>;

    /// The number of results so far.
    fn count(&self) -> u64;
}
