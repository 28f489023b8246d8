//! Works out from a block's shapes and structure, before any value is decoded, which containers a walk needs.
//! Predicates are taken to hold, so the answer errs towards decoding.

use super::item::Item;
use super::{OpenElements, Prefilter};
use crate::base::column::Column;
use crate::query::blocks::Shaped;
use crate::query::forward::automaton::{Automaton, RAW, STRING, Steps, TOP};
use crate::query::syntax::NodeKind;
use crate::scan::{Kind, Span, closed_by};
use crate::split::ParsedShape;

/// Tunable: elements that nest deeper in one block are not followed, and all that their names allow is decoded.
const MAX_FOLLOWED: usize = 1 << 16;

/// The part of a column's buffer that holds its values. In an enumeration each is there only once.
pub(super) fn used_bytes(column: &Column) -> &[u8] {
    let spans = column.spans.iter().filter(|span| span.len > 0);
    let (start, end) =
        spans.fold((u32::MAX, 0), |(start, end), span| (span.start.min(start), end.max(span.start + span.len)));
    &column.bytes[start.min(end) as usize..end as usize]
}

/// The containers whose values the walk may read, some of them more than once.
pub(super) fn wanted(block: &Shaped, items: &[Vec<Item>], open: &OpenElements, automaton: &Automaton) -> Vec<u32> {
    let (shapes, structure, mut wanted) = (&block.shapes, block.containers.structure(), Vec::new());
    // The first bytes of a document tell its encoding.
    if let Some(first) = structure.first().map(|&id| &shapes[usize::from(id)]).filter(|_| open.depth() == 0) {
        wanted.extend(first.holes.first().filter(|hole| hole.at == 0).map(|hole| hole.container));
    }
    let met = states_met(block, items, open, automaton).unwrap_or_else(|| vec![Steps::MAX; shapes.len()]);
    for ((shape, items), mut state) in shapes.iter().zip(items).zip(met) {
        let mut want = |span: Span, needs: Steps| {
            wanted.extend(shape.holes_in(span).iter().filter(|_| needs != 0).map(|hole| hole.container));
        };
        for item in items {
            let class = item.possible_class(&shape.text, automaton);
            let needs = match item.token.kind {
                // A byte-order mark may stand before a declaration.
                Kind::Text if shape.is(&[Kind::Instruction]) => state & (class | STRING | RAW | TOP),
                Kind::Text | Kind::Cdata => state & (class | STRING | RAW),
                Kind::Instruction | Kind::Doctype => state & (class | TOP | RAW),
                Kind::StartTag | Kind::EmptyTag => {
                    state = automaton.descend(state, state & class);
                    state & RAW
                }
                Kind::EndTag | Kind::Comment => state & (class | RAW),
            };
            want(item.token.span, needs);
            for (attribute, class) in item.possible_attributes(&shape.text, automaton) {
                want(attribute.value.unwrap_or_default(), automaton.follows(state & class) & (STRING | RAW));
            }
        }
    }
    wanted
}

/// For each shape, the union of the states in which it starts.
fn states_met(block: &Shaped, items: &[Vec<Item>], open: &OpenElements, automaton: &Automaton) -> Option<Vec<Steps>> {
    let shapes = &block.shapes;
    if automaton.steps_for(NodeKind::Element) == 0 {
        return Some(vec![automaton.start | TOP; shapes.len()]);
    }
    let tags: Vec<_> = shapes.iter().zip(items).map(|(shape, items)| unpaired_tag(shape, items, automaton)).collect();
    let (mut met, states) = (vec![0; shapes.len()], automaton.states(open));
    // Containers go by element name, so where only leaves are read, their names tell enough.
    let are_named = automaton.steps.iter().all(|step| step.kind == NodeKind::Element && step.name.is_some());
    let classes = tags.iter().flatten().filter_map(|&(_, class)| class);
    if are_named
        && classes.fold(states[open.depth()], |all, class| all | automaton.follows(class)) & (STRING | RAW) == 0
    {
        return Some(vec![!(STRING | RAW); shapes.len()]);
    }
    // Each open element, with the state of its parent.
    let mut stack: Vec<(&[u8], Steps)> = open.iter().zip(states.iter().copied()).collect();
    let mut state = states[open.depth()];
    for id in block.containers.structure().iter().map(|&id| usize::from(id)) {
        met[id] |= state;
        match tags[id] {
            Some(_) if stack.len() > open.depth() + MAX_FOLLOWED => return None,
            Some((name, Some(class))) => {
                stack.push((name, state));
                state = automaton.descend(state, state & class);
            }
            Some((name, None)) => {
                let depth = stack.len() - closed_by(stack.iter(), |open| open.0 == name);
                state = stack.get(depth).map_or(state, |closed| closed.1);
                stack.truncate(depth);
            }
            None => {}
        }
    }
    Some(met)
}

/// The name of the tag by which a shape changes the nesting, if it does; a start tag's with its class.
fn unpaired_tag<'a>(
    shape: &'a ParsedShape,
    items: &[Item],
    automaton: &Automaton,
) -> Option<(&'a [u8], Option<Steps>)> {
    let tag = items.last().filter(|_| shape.content.is_none() && shape.is(&[Kind::StartTag, Kind::EndTag]))?;
    let class = (tag.token.kind == Kind::StartTag).then(|| tag.possible_class(&shape.text, automaton));
    Some((tag.token.inner.of(&shape.text), class))
}

/// Makes the walk ignore each value that cannot hold a hit: one in a muted container, perhaps after
/// a literal beginning, or one that is all literal.
pub(super) fn mute(block: &Shaped, items: &mut [Vec<Item>], prefilter: &Prefilter, muted: &[bool]) {
    // Outside a leaf, text may be just one part of a node.
    let has_cdata = block.has(&[Kind::Cdata]);
    for (shape, items) in block.shapes.iter().zip(items) {
        let is_muted = |span: Span| {
            let slot = shape.slot(span);
            match slot.hole {
                Some((container, _)) => muted[container as usize] && prefilter.avoids(slot.literal),
                None => prefilter.rules_out(slot.literal),
            }
        };
        for item in items {
            let is_whole = !has_cdata || Some(item.token.span) == shape.content;
            if item.token.kind == Kind::Text && is_whole && is_muted(item.token.span) {
                item.class = Some(0);
            }
            for (_, class) in item.attributes.iter_mut().filter(|(attribute, _)| attribute.value.is_some_and(is_muted))
            {
                *class = Some(0);
            }
        }
    }
}
