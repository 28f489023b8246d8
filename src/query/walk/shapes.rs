//! Walks a block's structure. A shape that the visitor does not listen for costs a single test.

use super::Visitor;
use super::item::{Backing, Item, shape_class};
use super::places::LOCAL;
use super::survey::used_bytes;
use super::walker::Walker;
use crate::base::column::Column;
use crate::query::Error;
use crate::query::blocks::Shaped;
use crate::query::forward::automaton::{ALWAYS, RAW, STRING, Steps};
use crate::scan::{Kind, Span};
use crate::split::ParsedShape;
use crate::xml::Resolver;
use crate::xml::check::is_clean;
use crate::xml::prescan::{Among, first_suspect};

/// Tunable: memory is checked after so many shapes have been walked, or as many as elements are open.
const CHECK_INTERVAL: usize = 4096;

/// What it takes to skip a shape.
#[derive(Debug, Clone, Copy)]
struct ShapeMask {
    class: Steps,
    len: u32,
    /// A stretch of the list of decoded containers that have a value in it.
    decoded: Span,
}

/// Gives out each container's values in turn. Those of one that was not decoded are empty.
struct Cursors<'a>(Vec<(&'a [u8], &'a [Span])>);

impl<'a> Cursors<'a> {
    fn new(columns: &'a [Option<&'a Column>]) -> Self {
        let cursor = |column: &'a Column| (&column.bytes[..], &column.spans[..]);
        Self(columns.iter().map(|column| column.map(cursor).unwrap_or_default()).collect())
    }

    #[inline]
    fn next(&mut self, container: usize) -> &'a [u8] {
        let (bytes, spans) = &mut self.0[container];
        spans.split_off_first().map_or(&[], |span| span.of(bytes))
    }
}

/// Which shapes may have a fault in their template or in a decoded container. Each is judged when it is first walked.
struct Suspects<'a> {
    shapes: &'a [ParsedShape],
    columns: &'a [Option<&'a Column>],
    of_shapes: Vec<Option<bool>>,
    of_columns: Vec<Option<bool>>,
}

impl<'a> Suspects<'a> {
    fn new(shapes: &'a [ParsedShape], columns: &'a [Option<&'a Column>]) -> Self {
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
            || shape.is(&[Kind::Comment, Kind::Instruction])
            || first_suspect(&shape.text, Among::Markup) < shape.text.len()
            || resolver.charset().first_invalid(&shape.text).is_some();
        for container in shape.holes.iter().map(|hole| hole.container as usize) {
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

impl<V: Visitor> Walker<'_, V> {
    /// Walks these of a block's shapes, each with its items. Returns the place from which the block must be read by its
    /// bytes, if a declaration in it calls for that, or if results that wait for their offsets take too much memory.
    pub(super) fn shapes(
        &mut self,
        block: &Shaped,
        items: &[Vec<Item>],
        mut structure: &[u16],
    ) -> Result<Option<u64>, Error> {
        let (shapes, columns, mut decoded) = (&block.shapes, &block.containers.texts()?, Vec::new());
        let mask_of = |(shape, items): (&ParsedShape, &Vec<Item>)| {
            let (first, containers) = (decoded.len(), shape.holes.iter().map(|hole| hole.container as usize));
            decoded.extend(containers.filter(|&container| columns[container].is_some()));
            let matters = shape.is(&[Kind::StartTag, Kind::EndTag, Kind::Instruction, Kind::Doctype]);
            let always = if shape.is_lax || (matters && shape.content.is_none()) { ALWAYS } else { 0 };
            let class = shape_class(shape, items, self.automaton) | STRING | RAW | always;
            ShapeMask { class, len: shape.text.len() as u32, decoded: Span::new(first, decoded.len()) }
        };
        let masks: Vec<ShapeMask> = shapes.iter().zip(items).map(mask_of).collect();
        let (mut cursors, mut holes, mut base) = (Cursors::new(columns), Vec::new(), 0);
        let (mut suspects, mut charset) = (Suspects::new(shapes, columns), self.resolver.charset());
        let (has_brackets, first_document) = (block.has_brackets(), self.documents.number);
        loop {
            for _ in 0..CHECK_INTERVAL.max(self.open.depth()) {
                let listening = self.listening();
                let id = loop {
                    let Some(&id) = structure.split_off_first() else { return Ok(None) };
                    let mask = &masks[usize::from(id)];
                    if mask.class & listening != 0 {
                        break usize::from(id);
                    }
                    base += u64::from(mask.len);
                    if mask.decoded.len > 0 {
                        decoded[mask.decoded.range()].iter().for_each(|&container| _ = cursors.next(container));
                    }
                };
                let shape = &shapes[id];
                holes.clear();
                holes.extend(shape.holes.iter().map(|hole| (hole.at, cursors.next(hole.container as usize))));
                let backing = Backing { text: &shape.text, holes: &holes, base, is_entity: false };
                if suspects.is_suspect(id, &self.resolver) {
                    if self.visitor.is_done() {
                        return Ok(None);
                    }
                    let is_decoded =
                        |span| shape.holes_in(span).iter().all(|hole| columns[hole.container as usize].is_some());
                    items[id].iter().try_for_each(|item| self.examine(item, shape.is_lax, &backing, is_decoded))?;
                }
                self.shape(shape, &items[id], &backing)?;
                base += shape.text.len() as u64;
                if self.open.depth() == 0 {
                    let has_changed = std::mem::replace(&mut charset, self.resolver.charset()) != charset;
                    if self.needs_bytes(has_brackets) || (has_changed && self.documents.number > first_document) {
                        return Ok(Some(LOCAL | base));
                    }
                }
            }
            if self.check_memory(0).is_err() {
                return Ok(Some(LOCAL | base));
            }
        }
    }

    #[inline(always)]
    fn shape(&mut self, shape: &ParsedShape, items: &[Item], backing: &Backing<'_>) -> Result<(), Error> {
        let (lead, rest) = items.split_at(usize::from(shape.lead.len > 0));
        if let [text] = lead
            && self.hears_text()
        {
            self.item(text, backing)?;
        }
        match rest {
            [] => Ok(()),
            [markup] => self.item(markup, backing),
            leaf => self.leaf_element(leaf, backing),
        }
    }
}

/// The text of some of a block's shapes, as `locate` takes it.
pub(super) fn pieces<'a>(
    shapes: &'a [ParsedShape],
    structure: &'a [u16],
    columns: &'a [Option<&'a Column>],
) -> impl Iterator<Item = (&'a [u8], Option<&'a [u8]>)> {
    let mut cursors = Cursors::new(columns);
    let pieces = structure.iter().flat_map(|&id| shapes[usize::from(id)].pieces());
    pieces.map(move |(literal, container)| (literal, container.map(|container| cursors.next(container as usize))))
}
