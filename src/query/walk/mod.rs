//! Reads an archive or a plain document as one stream of nodes, decoding no more than is needed.
//!
//! Threads prepare blocks ahead (`prepare`), and one walker follows them in order (`run`). It takes a
//! block by its shapes where it can, and by its bytes where markup runs across the block's edge.

mod bytes;
mod entities;
mod findings;
mod item;
mod outside;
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
use super::automaton::{Automaton, Steps};
use super::syntax::NodeKind;
use crate::scan::Kind;

/// The steps that a comment or an instruction may match, before its target is known.
fn steps_of(automaton: &Automaton, kind: Kind) -> Steps {
    match kind {
        Kind::Comment => steps_for(automaton, NodeKind::Comment),
        Kind::Instruction => steps_for(automaton, NodeKind::Instruction),
        _ => 0,
    }
}

/// The steps for nodes of this kind, whatever their name.
fn steps_for(automaton: &Automaton, kind: NodeKind) -> Steps {
    automaton.steps.iter().rev().fold(0, |steps, step| steps << 1 | Steps::from(step.kind == kind))
}

/// An attribute, a text node, a comment, an instruction, or an element that the visitor takes whole.
#[derive(Debug)]
pub(super) struct Leaf<'a> {
    pub(super) class: Steps,
    /// The name of an attribute or an element, or an instruction's target, as written.
    pub(super) name: &'a [u8],
    /// Its characters and its original bytes, each only if a step that it matches asks for them.
    pub(super) chars: &'a [u8],
    pub(super) raw: &'a [u8],
    pub(super) extent: Extent,
    /// It is an attribute that the DTD declares as an `ID`.
    pub(super) is_id: bool,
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

    /// Whether the rest of the input cannot matter. It is asked between blocks.
    fn is_done(&self) -> bool {
        false
    }

    /// The number of results so far.
    fn count(&self) -> u64;
}
