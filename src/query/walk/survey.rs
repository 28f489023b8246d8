//! Works out from a block's shapes and structure, before any value is decoded, what a walk needs.
//! Predicates are taken to hold, so the answer errs towards decoding.

use super::OpenElements;
use super::item::Item;
use super::shapes::Scanned;
use crate::query::automaton::{Automaton, RAW, STRING, Steps, TOP};
use crate::query::search::Sieve;
use crate::query::syntax::NodeKind;
use crate::scan::{Kind, Span, closed_by};
use ahash::AHashSet;

/// The states of the document and of each open element.
fn states(open: &OpenElements, automaton: &Automaton) -> Vec<Steps> {
    let mut state = automaton.start | TOP;
    let below = open.iter().map(|name| {
        state = automaton.descend(state, state & automaton.possible_class(NodeKind::Element, name));
        state
    });
    std::iter::once(automaton.start | TOP).chain(below).collect()
}

/// Whether the shapes alone show that a block adds nothing to the result. It must end with the
/// elements open that it starts with; if there are none, it must also be the last.
pub(super) fn is_barren(shapes: &[Scanned], open: &OpenElements, automaton: &Automaton) -> bool {
    let state = states(open, automaton)[open.depth()] & !TOP;
    let present = shapes.iter().fold(0, |present, shape| present | shape.class(automaton));
    // The steps before the furthest one expected may have been matched by the open elements.
    let needed = state.checked_ilog2().map_or(0, |furthest| automaton.main >> furthest << furthest);
    // The walk has a warning to give for an end tag that closes nothing, if it does not leave an element.
    let needs_a_look = |shape: &Scanned| {
        let ends_an_earlier = shape.has(&[Kind::EndTag]) && shape.leaf.is_none() && !shape.closes_its_own;
        // A document type may declare entities that hold nodes.
        shape.is_lax || ends_an_earlier || shape.has(&[Kind::Doctype]) || (open.depth() > 0 && shape.is_loose_text())
    };
    state & !automaton.main == 0
        && state & present & automaton.counted == 0
        && (state == 0 || needed & !present != 0)
        && !shapes.iter().any(needs_a_look)
        && (open.depth() > 0 || seems_whole(shapes, automaton))
}

/// Whether a document has an element, and an end tag for each name that it opens.
fn seems_whole(shapes: &[Scanned], automaton: &Automaton) -> bool {
    let tags: Vec<_> = shapes.iter().flat_map(|shape| unpaired_tags(shape, automaton)).collect();
    let ended: AHashSet<&[u8]> = tags.iter().filter(|(_, opens)| opens.is_none()).map(|&(name, _)| name).collect();
    tags.iter().all(|(name, _)| ended.contains(name))
        && shapes.iter().any(|shape| shape.has(&[Kind::StartTag, Kind::EmptyTag]))
}

/// Marks the containers whose values the walk may read.
pub(super) fn mark_wanted(
    shapes: &[Scanned],
    structure: &[u16],
    open: &OpenElements,
    automaton: &Automaton,
    wanted: &mut [bool],
) {
    // The first bytes of a document tell its encoding.
    if let Some(&[(0, container), ..]) = structure.first().map(|&id| &shapes[usize::from(id)].holes[..]) {
        wanted[container] |= open.depth() == 0;
    }
    for (shape, mut state) in shapes.iter().zip(states_met(shapes, structure, open, automaton)) {
        let mut want = |span: Span, needs: Steps| {
            if needs != 0 {
                shape.containers(span).for_each(|container| wanted[container] = true);
            }
        };
        for item in &shape.items {
            let class = shape.possible(item.class, NodeKind::Element, item.token.inner, automaton);
            let needs = match item.token.kind {
                Kind::Text | Kind::Cdata => state & (class | STRING | RAW),
                Kind::Instruction | Kind::Doctype => state & (class | TOP | RAW),
                Kind::StartTag | Kind::EmptyTag => {
                    state = automaton.descend(state, state & class);
                    state & RAW
                }
                Kind::EndTag | Kind::Comment => state & (class | RAW),
            };
            want(item.token.span, needs);
            for &(attribute, class) in &item.attributes {
                let matched = state & shape.possible(class, NodeKind::Attribute, attribute.name, automaton);
                want(attribute.value.unwrap_or_default(), automaton.follows(matched) & (STRING | RAW));
            }
        }
    }
}

/// For each shape, the union of the states in which it starts.
fn states_met(shapes: &[Scanned], structure: &[u16], open: &OpenElements, automaton: &Automaton) -> Vec<Steps> {
    if automaton.steps.iter().all(|step| step.kind != NodeKind::Element) {
        return vec![automaton.start | TOP; shapes.len()];
    }
    let tags: Vec<_> = shapes.iter().map(|shape| unpaired_tags(shape, automaton)).collect();
    let (mut met, states) = (vec![0; shapes.len()], states(open, automaton));
    // Containers go by element name, so where only leaves are read, their names tell enough.
    let are_named = automaton.steps.iter().all(|step| step.kind == NodeKind::Element && step.name.is_some());
    let classes = tags.iter().flatten().filter_map(|&(_, class)| class);
    if are_named
        && classes.fold(states[open.depth()], |all, class| all | automaton.follows(class)) & (STRING | RAW) == 0
    {
        return vec![!(STRING | RAW); shapes.len()];
    }
    // Each open element, with the state of its parent.
    let mut stack: Vec<(&[u8], Steps)> = open.iter().zip(states.iter().copied()).collect();
    let mut state = states[open.depth()];
    for id in structure.iter().map(|&id| usize::from(id)) {
        met[id] |= state;
        for &(name, opens) in &tags[id] {
            if let Some(class) = opens {
                stack.push((name, state));
                state = automaton.descend(state, state & class);
            } else if let closed @ 1.. = closed_by(stack.iter(), |open| open.0 == name) {
                let depth = stack.len() - closed;
                state = stack[depth].1;
                stack.truncate(depth);
            }
        }
    }
    met
}

/// The names of the tags by which a shape changes the nesting; a start tag's with its class.
fn unpaired_tags<'a>(shape: &'a Scanned, automaton: &Automaton) -> Vec<(&'a [u8], Option<Steps>)> {
    let tags = shape.items.iter().filter(|item| matches!(item.token.kind, Kind::StartTag | Kind::EndTag));
    tags.filter(|_| shape.leaf.is_none())
        .map(|Item { token, class, .. }| {
            let class = shape.possible(*class, NodeKind::Element, token.inner, automaton);
            (token.inner.of(&shape.text), (token.kind == Kind::StartTag).then_some(class))
        })
        .collect()
}

/// Makes the walk ignore each value that cannot hold a hit: one in a muted container, perhaps after
/// a literal beginning, or one that is all literal.
pub(super) fn mute(shapes: &mut [Scanned], sieve: &Sieve, muted: &[bool]) {
    // Outside a leaf, text may be just one part of a node.
    let has_cdata = shapes.iter().any(|shape| shape.has(&[Kind::Cdata]));
    for Scanned { text, holes, items, leaf, .. } in shapes {
        let is_muted = |span: Span| match holes.iter().find(|&&(at, _)| span.range().contains(&(at as usize))) {
            Some(&(at, container)) => {
                let is_last = at as usize + 1 == span.range().end;
                is_last && muted[container] && sieve.avoids(&text[span.start as usize..at as usize])
            }
            None => sieve.rules_out(span.of(text)),
        };
        for (index, item) in items.iter_mut().enumerate() {
            let is_whole = !has_cdata || leaf.is_some_and(|start| index > start);
            if item.token.kind == Kind::Text && is_whole && is_muted(item.token.span) {
                item.class = Some(0);
            }
            for (attribute, class) in &mut item.attributes {
                if attribute.value.is_some_and(is_muted) {
                    *class = Some(0);
                }
            }
        }
    }
}
