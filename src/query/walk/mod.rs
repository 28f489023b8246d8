//! Reads an archive or a plain document as one stream of nodes, decoding no more than is needed.
//!
//! Threads prepare blocks ahead (`prepare`), and one walker follows them in order (`run`). It takes a
//! block by its shapes where it can, and by its bytes where markup runs across the block's edge.

mod bytes;
mod defaults;
mod entities;
mod findings;
mod item;
mod node;
mod outside;
mod places;
mod prefilter;
mod prepare;
mod run;
mod shapes;
mod survey;
mod walker;

pub(crate) use crate::scan::OpenElements;
pub(crate) use node::{Detail, Node, NodeSink};
pub(crate) use places::{Extent, Syntax};
pub(crate) use prefilter::Prefilter;
pub(crate) use prepare::Focus;
pub(crate) use run::run;

use super::Error;
use super::forward::automaton::{Automaton, Steps};
use super::syntax::NodeKind;
use crate::scan::Kind;

/// The steps that a comment or an instruction may match, before its target is known.
fn steps_of(automaton: &Automaton, kind: Kind) -> Steps {
    match kind {
        Kind::Comment => automaton.steps_for(NodeKind::Comment),
        Kind::Instruction => automaton.steps_for(NodeKind::Instruction),
        _ => 0,
    }
}

/// An attribute, a text node, a comment, an instruction, or an element that the visitor takes whole.
#[derive(Debug)]
pub(crate) struct Leaf<'a> {
    pub(crate) class: Steps,
    /// The name of an attribute or an element, or an instruction's target, as written.
    pub(crate) name: &'a [u8],
    /// Its characters and its original bytes, each only if a step that it matches asks for them.
    pub(crate) chars: &'a [u8],
    pub(crate) raw: &'a [u8],
    pub(crate) extent: Extent,
    /// It is an attribute that the DTD declares as an `ID`.
    pub(crate) is_id: bool,
}

/// Receives the nodes. An element comes as `open`, its attributes, `enter`, its content and `close`.
pub(crate) trait Visitor {
    /// The state of the innermost open element. Nodes that it has no use for may be left out.
    fn state(&self) -> Steps;

    /// The part of the state that matters to results, here. Content that none of it can match may be left out.
    fn live_state(&self) -> Steps {
        self.state()
    }

    /// Whether it keeps more than the name of an open element below the root, whatever steps that matches.
    fn holds_ancestors(&self) -> bool {
        false
    }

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

    /// The bytes that it holds.
    fn memory(&self) -> usize;

    /// Whether the rest of the input cannot matter. It is asked between blocks, and before what may be a fault.
    fn is_done(&self) -> bool {
        false
    }

    /// The number of results so far.
    fn count(&self) -> u64;
}
