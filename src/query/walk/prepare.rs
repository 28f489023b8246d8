//! The work on a block that any thread can do: pruning it, or else decoding the parts that the walk will need.

use super::item::{Item, shape_class};
use super::survey::{mute, used_bytes, wanted};
use super::{OpenElements, Prefilter};
use crate::query::Error;
use crate::query::allowance::Allowance;
use crate::query::blocks::{BlockPruner, Piece, Shaped};
use crate::query::forward::automaton::{Automaton, Steps};
use crate::query::syntax::NodeKind;
use crate::scan::Kind;
use crate::split::{ParsedShape, Step};
use crate::xml::Resolver;
use ahash::AHashSet;

/// What a walk is after, and how much it may hold.
#[derive(Clone, Copy)]
pub(crate) struct Focus<'a> {
    pub(crate) automaton: &'a Automaton,
    pub(crate) allowance: Allowance,
    pub(crate) prefilter: Option<&'a Prefilter>,
    pub(crate) pruner: Option<&'a BlockPruner>,
}

/// Where the walk stands at a block's start. A thread that works ahead has a guess, which the walk checks.
#[derive(Debug)]
pub(super) struct Start {
    pub(super) open: OpenElements,
    pub(super) resolver: Resolver,
    pub(super) live_state: Steps,
    pub(super) holds_ancestors: bool,
    /// The steps that nodes may match which no shape shows.
    pub(super) default_class: Steps,
}

/// A block that can be walked by its shapes.
#[derive(Debug)]
pub(super) struct Prepared {
    pub(super) start: Start,
    /// For each shape.
    pub(super) items: Vec<Vec<Item>>,
    /// The steps that its nodes can match, unless it must be walked whatever those are.
    present: Option<Steps>,
    /// It closes elements that are open at its start, and opens others of the same names.
    reopens: bool,
    is_decoded: bool,
}

impl Prepared {
    /// `None` if the piece must be walked by its bytes, which are then decoded.
    pub(super) fn new(
        piece: &mut Piece,
        start: Start,
        focus: Focus<'_>,
        threads: usize,
    ) -> Result<Option<Self>, Error> {
        piece.read_shapes(false, threads)?;
        let end = piece.next_open.as_ref().filter(|_| piece.open() == Some(&start.open)).cloned();
        let Some(block) = &mut piece.shaped else { return piece.bytes(threads).map(|_| None) };
        let (automaton, open) = (focus.automaton, &start.open);
        let closed: Vec<&[u8]> = block.shapes.iter().filter_map(ParsedShape::closes_earlier).collect();
        let (reopens, leaves_root) = (!closed.is_empty(), open.iter().next().is_none_or(|root| closed.contains(&root)));
        // A declaration may change what the bytes after it mean.
        let has_doctype = block.has(&[Kind::Doctype]);
        let may_declare = has_doctype || (leaves_root && block.has(&[Kind::Instruction]));
        let mut ruled_out = 0;
        if let Some((pruner, end)) = focus.pruner.zip(end.as_ref()).filter(|_| !may_declare) {
            // An element that it leaves open may pass by what follows.
            let unfinished = end.iter().skip(if reopens { 0 } else { open.depth() });
            let unfinished = unfinished.fold(0, |all, name| all | automaton.possible_class(NodeKind::Element, name));
            ruled_out = pruner.rule_out(block, &start.resolver, open.depth() > 0)? & !unfinished;
        }
        let items: Vec<_> = block.shapes.iter().map(|shape| Item::of_shape(shape, automaton, ruled_out)).collect();
        let present =
            block.shapes.iter().zip(&items).fold(0, |all, (shape, items)| all | shape_class(shape, items, automaton));
        let is_sound = !has_doctype && !block.shapes.iter().any(|shape| shape.is_lax);
        let is_self_contained = match open.depth() {
            0 => !reopens && seems_whole(block),
            _ => !leaves_root && block.shapes.iter().all(|shape| shape.markup.is_some()),
        };
        let mut opened = block.shapes.iter().zip(&items).filter(|(shape, _)| reopens && shape.step == Step::Open);
        let is_inherited = opened.any(|(shape, items)| {
            (shape_class(shape, items, automaton) | start.default_class) & automaton.inherited != 0
        });
        let present = Some(present | start.default_class & !ruled_out);
        let present = present.filter(|_| is_sound && is_self_contained && !is_inherited && end.as_ref() == Some(open));
        let mut prepared = Self { start, items, present, reopens, is_decoded: false };
        if !prepared.is_idle(&prepared.start, automaton) {
            prepared.decode(block, focus)?;
        }
        Ok(Some(prepared))
    }

    /// Whether the block adds nothing to the result, and leaves the walk as it finds it.
    pub(super) fn is_idle(&self, start: &Start, automaton: &Automaton) -> bool {
        let Some(present) = self.present else { return false };
        if !self.reopens {
            return automaton.is_idle(start.live_state, present);
        }
        // The walk will take the new elements for the old, so nothing but their names may matter.
        let states = automaton.states(&start.open);
        let classes = start.open.iter().map(|name| automaton.possible_class(NodeKind::Element, name));
        let mut are_selected = classes.zip(&states).map(|(class, state)| class & state & automaton.selective != 0);
        // The root stays open, but its predicates may look at anything.
        let matters = if are_selected.next() == Some(true) { Steps::MAX } else { automaton.main };
        let state = states.iter().fold(start.live_state, |all, state| all | state & matters);
        let names_suffice = automaton.selective != Steps::MAX && !are_selected.any(|is| is);
        names_suffice && !start.holds_ancestors && automaton.is_idle(state, present)
    }

    /// Decodes the structure and the containers that the walk will need, unless that has been done.
    pub(super) fn decode(&mut self, block: &mut Shaped, focus: Focus<'_>) -> Result<(), Error> {
        if std::mem::replace(&mut self.is_decoded, true) {
            return Ok(());
        }
        if let Some(prefilter) = focus.prefilter {
            let is_muted = |id| block.containers.alphabet(id).is_some_and(|bytes| prefilter.rules_out_alphabet(&bytes));
            mute(block, &mut self.items, prefilter, &(0..block.containers.len()).map(is_muted).collect::<Vec<_>>());
        }
        block.containers.read_structure()?;
        block.containers.fetch(wanted(block, &self.items, &self.start.open, focus.automaton), true)?;
        if let Some(prefilter) = focus.prefilter {
            let columns = block.containers.texts()?.into_iter();
            let muted = columns.map(|column| column.is_some_and(|column| prefilter.rules_out(used_bytes(column))));
            mute(block, &mut self.items, prefilter, &muted.collect::<Vec<_>>());
        }
        Ok(())
    }
}

/// Whether a document has an element, and an end tag for each name that it opens.
fn seems_whole(block: &Shaped) -> bool {
    let end_tags = block.shapes.iter().filter(|shape| shape.is(&[Kind::EndTag]));
    let ended: AHashSet<_> = end_tags.filter_map(|shape| Some(shape.markup?.inner.of(&shape.text))).collect();
    let mut opened = block.shapes.iter().filter(|shape| shape.step == Step::Open).filter_map(ParsedShape::element);
    opened.all(|name| ended.contains(name)) && block.has(&[Kind::StartTag, Kind::EmptyTag])
}
