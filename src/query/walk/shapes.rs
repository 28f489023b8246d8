//! Walks a block's structure. Each shape is scanned once, and one that the visitor does not listen
//! for costs a single test.

use super::Visitor;
use super::item::{Backing, Class, Item};
use super::places::LOCAL;
use super::prepare::used_bytes;
use super::walker::Walker;
use crate::base::column::Column;
use crate::query::Error;
use crate::query::automaton::{ALWAYS, Automaton, RAW, STRING, Steps};
use crate::query::chars::Resolver;
use crate::query::check::{Among, first_suspect, is_clean, repeated};
use crate::query::syntax::NodeKind;
use crate::scan::{Kind, Scanner, Span};
use crate::split::{Shape, Skeleton, Step};

/// Stands in a hole. It may be part of any value, and starts no name.
const PLACEHOLDER: u8 = b'*';

/// A shape's template as tokens.
#[derive(Debug)]
pub(super) struct Scanned {
    pub(super) text: Vec<u8>,
    /// Each hole's place in `text`, and its container.
    pub(super) holes: Vec<(u32, usize)>,
    pub(super) items: Vec<Item>,
    /// If it ends with a whole element that holds at most text: the index of the start tag.
    pub(super) leaf: Option<usize>,
    /// Its end tag closes an element that starts in the same block.
    pub(super) closes_its_own: bool,
    /// Its markup may break a rule of XML.
    pub(super) is_lax: bool,
}

impl Scanned {
    pub(super) fn new(shape: &Shape, automaton: &Automaton) -> Self {
        let (mut text, mut holes, mut items) = (Vec::new(), Vec::new(), Vec::new());
        for (piece, container) in shape.pieces() {
            text.extend_from_slice(piece);
            if let Some(container) = container {
                holes.push((text.len() as u32, container as usize));
                text.push(PLACEHOLDER);
            }
        }
        // Only the walk will know which encoding the other names are in.
        let class = |kind, name: &[u8]| name.is_ascii().then(|| automaton.class(kind, name));
        let mut scanner = Scanner::new(&text);
        while let Some(token) = scanner.next() {
            let (class, attributes) = match token.kind {
                Kind::StartTag | Kind::EmptyTag => {
                    let attributes = scanner.attributes().iter();
                    let attributes = attributes.map(|&one| (one, class(NodeKind::Attribute, one.name.of(&text))));
                    (class(NodeKind::Element, token.inner.of(&text)), attributes.collect())
                }
                Kind::Text | Kind::Cdata => (class(NodeKind::Text, b""), Vec::new()),
                kind => (Some(super::steps_of(automaton, kind)), Vec::new()),
            };
            items.push(Item { token, class, attributes });
        }
        let leaf = items.iter().position(|item| item.token.kind != Kind::Text).filter(|&start| {
            let (first, last) = (items[start].token, items[items.len() - 1].token);
            (first.kind, last.kind) == (Kind::StartTag, Kind::EndTag)
                && first.inner.of(&text) == last.inner.of(&text)
                && items[start + 1..items.len() - 1].iter().all(|item| item.token.kind == Kind::Text)
        });
        let is_lax = scanner.is_lax_from(0)
            || matches!(shape.step, Step::Close(1..))
            || items.iter().any(|item| repeated(&item.attributes, |(one, _)| one.name, &text).is_some());
        Self { closes_its_own: matches!(shape.step, Step::Close(_)), text, holes, items, leaf, is_lax }
    }

    /// No less than the class of one of its nodes.
    pub(super) fn possible(&self, class: Class, kind: NodeKind, name: Span, automaton: &Automaton) -> Steps {
        class.unwrap_or_else(|| automaton.possible_class(kind, name.of(&self.text)))
    }

    /// All the steps that one of its nodes may match.
    pub(super) fn class(&self, automaton: &Automaton) -> Steps {
        self.items.iter().fold(0, |all, item| {
            let all = all | self.possible(item.class, NodeKind::Element, item.token.inner, automaton);
            let attributes = item.attributes.iter();
            attributes
                .fold(all, |all, &(one, class)| all | self.possible(class, NodeKind::Attribute, one.name, automaton))
        })
    }

    /// Whether it leaves other elements open than it found.
    pub(super) fn changes_nesting(&self) -> bool {
        self.has(&[Kind::StartTag, Kind::EndTag]) && self.leaf.is_none()
    }

    pub(super) fn has(&self, kinds: &[Kind]) -> bool {
        self.items.iter().any(|item| kinds.contains(&item.token.kind))
    }

    /// Whether it is text with no markup after it, as only a block's last shape can be.
    pub(super) fn is_loose_text(&self) -> bool {
        self.items.iter().all(|item| item.token.kind == Kind::Text)
    }

    /// The containers of the holes in a span.
    pub(super) fn containers(&self, span: Span) -> impl Iterator<Item = usize> {
        self.holes.iter().filter(move |(at, _)| span.range().contains(&(*at as usize))).map(|&(_, container)| container)
    }
}

/// What it takes to skip a shape.
#[derive(Debug, Clone, Copy)]
struct Outline {
    class: Steps,
    len: u32,
    /// A stretch of the list of decoded containers that have a value in it.
    decoded: Span,
}

/// Gives out each container's values in turn. Those of one that was not decoded are empty.
struct Cursors<'a>(Vec<(&'a [u8], &'a [Span])>);

impl<'a> Cursors<'a> {
    fn new(columns: &'a [Option<Column>]) -> Self {
        let cursor = |column: &'a Column| (&column.bytes[..], &column.spans[..]);
        Self(columns.iter().map(|column| column.as_ref().map(cursor).unwrap_or_default()).collect())
    }

    #[inline]
    fn next(&mut self, container: usize) -> &'a [u8] {
        let (bytes, spans) = &mut self.0[container];
        spans.split_off_first().map_or(&[], |span| span.of(bytes))
    }
}

/// Which shapes may have a fault in their template or in a decoded container. Each is judged when it is first walked.
struct Doubts<'a> {
    shapes: &'a [Scanned],
    columns: &'a [Option<Column>],
    of_shapes: Vec<Option<bool>>,
    of_columns: Vec<Option<bool>>,
}

impl<'a> Doubts<'a> {
    fn new(shapes: &'a [Scanned], columns: &'a [Option<Column>]) -> Self {
        Self { shapes, columns, of_shapes: vec![None; shapes.len()], of_columns: vec![None; columns.len()] }
    }

    #[inline]
    fn is_suspect(&mut self, id: usize, resolver: &Resolver) -> bool {
        self.of_shapes[id].unwrap_or_else(|| self.judge(id, resolver))
    }

    #[cold]
    fn judge(&mut self, id: usize, resolver: &Resolver) -> bool {
        let shape = &self.shapes[id];
        let mut is_suspect = shape.is_lax
            || shape.has(&[Kind::Comment, Kind::Instruction])
            || first_suspect(&shape.text, Among::Markup) < shape.text.len()
            || resolver.charset().first_invalid(&shape.text).is_some();
        for &(_, container) in &shape.holes {
            let Some(column) = &self.columns[container] else { continue };
            is_suspect |= *self.of_columns[container].get_or_insert_with(|| {
                let after_first = column.spans.first().and_then(|first| column.bytes.get(first.range().end));
                !is_clean(
                    used_bytes(column),
                    if after_first == Some(&0) { Among::TerminatedValues } else { Among::Text },
                    resolver,
                )
            });
        }
        *self.of_shapes[id].insert(is_suspect)
    }
}

/// Whether a bracket decides where some of the markup ends.
pub(super) fn has_brackets(shapes: &[Scanned]) -> bool {
    shapes.iter().any(|shape| shape.has(&[Kind::Cdata, Kind::Doctype]))
}

impl<V: Visitor> Walker<'_, V> {
    /// Returns the place from which the block must be read by its bytes, if a declaration in it calls for that.
    pub(super) fn shapes(
        &mut self,
        shapes: &[Scanned],
        mut structure: &[u16],
        columns: &[Option<Column>],
        automaton: &Automaton,
    ) -> Result<Option<u64>, Error> {
        let mut decoded = Vec::new();
        let outline_of = |shape: &Scanned| {
            let first = decoded.len();
            decoded.extend(shape.holes.iter().map(|hole| hole.1).filter(|&container| columns[container].is_some()));
            let matters = shape.is_lax || shape.changes_nesting() || shape.has(&[Kind::Instruction, Kind::Doctype]);
            let class = shape.class(automaton) | STRING | RAW | if matters { ALWAYS } else { 0 };
            Outline { class, len: shape.text.len() as u32, decoded: Span::new(first, decoded.len()) }
        };
        let outlines: Vec<Outline> = shapes.iter().map(outline_of).collect();
        let (mut cursors, mut holes, mut base) = (Cursors::new(columns), Vec::new(), 0);
        let (mut doubts, mut charset) = (Doubts::new(shapes, columns), self.resolver.charset());
        let (has_brackets, first_document) = (has_brackets(shapes), self.documents.number);
        loop {
            let listening = self.listening();
            let id = loop {
                let Some(&id) = structure.split_off_first() else { return Ok(None) };
                let outline = &outlines[usize::from(id)];
                if outline.class & listening != 0 {
                    break usize::from(id);
                }
                base += u64::from(outline.len);
                if outline.decoded.len > 0 {
                    decoded[outline.decoded.range()].iter().for_each(|&container| _ = cursors.next(container));
                }
            };
            let shape = &shapes[id];
            holes.clear();
            holes.extend(shape.holes.iter().map(|&(at, container)| (at, cursors.next(container))));
            let backing = Backing { text: &shape.text, holes: &holes, base, is_entity: false };
            if doubts.is_suspect(id, &self.resolver) {
                let is_decoded = |span| shape.containers(span).all(|container| columns[container].is_some());
                shape.items.iter().try_for_each(|item| self.examine(item, shape.is_lax, &backing, is_decoded))?;
            }
            let (lead, element) = shape.items.split_at(shape.leaf.unwrap_or(shape.items.len()));
            for item in lead {
                if item.token.kind != Kind::Text || self.hears_text() {
                    self.item(item, &backing)?;
                }
            }
            if !element.is_empty() {
                self.leaf_element(element, &backing)?;
            }
            base += shape.text.len() as u64;
            if self.open.depth() == 0 {
                let has_changed = std::mem::replace(&mut charset, self.resolver.charset()) != charset;
                if self.needs_bytes(has_brackets) || (has_changed && self.documents.number > first_document) {
                    return Ok(Some(LOCAL | base));
                }
            }
        }
    }
}

/// A block's text, as `locate` takes it.
pub(super) fn pieces<'a>(
    skeleton: &'a Skeleton,
    columns: &'a [Option<Column>],
) -> impl Iterator<Item = (&'a [u8], Option<&'a [u8]>)> {
    let mut cursors = Cursors::new(columns);
    let pieces = skeleton.structure.iter().flat_map(|&id| skeleton.shapes[usize::from(id)].pieces());
    pieces.map(move |(literal, container)| (literal, container.map(|container| cursors.next(container as usize))))
}
