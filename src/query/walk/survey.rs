//! Works out from a block's shapes and structure, before any value is decoded, what a walk needs.
//! Predicates are taken to hold, so the answer errs towards decoding.

use super::OpenElements;
use super::shapes::Scanned;
use crate::query::automaton::{Automaton, RAW, STRING, Steps, TOP};
use crate::query::syntax::NodeKind;
use crate::scan::{Kind, Span};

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
    let may_leave = |shape: &Scanned| {
        let closes = |name| shape.changes_nesting() && open.closed_by(name) > 0;
        let mut tokens = shape.items.iter().map(|item| item.token);
        shape.is_loose_text() || tokens.any(|token| token.kind == Kind::EndTag && closes(token.inner.of(&shape.text)))
    };
    state & !automaton.main == 0
        && state & present & automaton.counted == 0
        && (state == 0 || needed & !present != 0)
        && (open.depth() == 0 || !shapes.iter().any(may_leave))
}

/// Marks the containers whose values the walk may read.
pub(super) fn mark_wanted(
    shapes: &[Scanned],
    structure: &[u16],
    open: &OpenElements,
    automaton: &Automaton,
    wanted: &mut [bool],
) {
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
                Kind::Instruction | Kind::Doctype => state & (TOP | RAW),
                Kind::StartTag | Kind::EmptyTag => {
                    state = automaton.descend(state, state & class);
                    state & RAW
                }
                Kind::EndTag | Kind::Comment => state & RAW,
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
    let mut met: Vec<(Steps, bool)> = shapes.iter().map(|shape| (0, shape.changes_nesting())).collect();
    let (mut above, mut open) = (states(open, automaton), open.clone());
    let mut state = above.pop().unwrap_or_default();
    for id in structure.iter().map(|&id| usize::from(id)) {
        let (states, changes_nesting) = &mut met[id];
        *states |= state;
        if !*changes_nesting {
            continue;
        }
        let shape = &shapes[id];
        for item in &shape.items {
            let name = item.token.inner;
            if item.token.kind == Kind::StartTag {
                open.push(name.of(&shape.text));
                above.push(state);
                state =
                    automaton.descend(state, state & shape.possible(item.class, NodeKind::Element, name, automaton));
            } else if item.token.kind == Kind::EndTag {
                for _ in 0..open.closed_by(name.of(&shape.text)) {
                    open.pop();
                    state = above.pop().unwrap_or_default();
                }
            }
        }
    }
    met.into_iter().map(|(states, _)| states).collect()
}

/// Makes the walk ignore each attribute and leaf whose whole value is one hole of such a container.
pub(super) fn mute(shapes: &mut [Scanned], is_muted: impl Fn(usize) -> bool) {
    for shape in shapes {
        let text_of_leaf = shape.items.len().checked_sub(2).filter(|_| shape.is_leaf());
        let is_muted = |span: Span| {
            span.len == 1 && shape.holes.iter().any(|&(at, container)| at == span.start && is_muted(container))
        };
        for (index, item) in shape.items.iter_mut().enumerate() {
            if Some(index) == text_of_leaf && is_muted(item.token.span) {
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
