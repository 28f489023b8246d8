//! The work on a block that any thread can do: decoding the parts that the walk will need.

use super::OpenElements;
use super::shapes::Scanned;
use super::survey::{is_barren, mark_wanted, mute};
use crate::Error;
use crate::archive::block::RawBlock;
use crate::base::column::Column;
use crate::base::fault::Fault;
use crate::layout::{Description, Opened};
use crate::query::automaton::Automaton;
use crate::query::columns::Refuter;
use crate::query::search::Sieve;
use crate::scan::encoding::Encoding;
use crate::scan::is_blank;
use crate::split::Skeleton;
use std::sync::Arc;

/// What a walk is after.
#[derive(Clone, Copy)]
pub(in crate::query) struct Focus<'a> {
    pub(in crate::query) automaton: &'a Automaton,
    pub(in crate::query) sieve: Option<&'a Sieve>,
    pub(in crate::query) refuter: Option<&'a Refuter>,
}

/// A block to prepare.
#[derive(Debug)]
pub(super) struct Job {
    pub(super) raw: RawBlock,
    /// The elements taken to be open at its start. A header's list can be short or, after markup
    /// that a block's edge has cut, wrong; the walk checks it.
    pub(super) open: OpenElements,
    /// Whether the same are open at its end; for a whole document, whether nothing follows.
    pub(super) is_balanced: bool,
    /// Kept in case the walk has to come back for more.
    groups: Vec<Option<Arc<Vec<u8>>>>,
    decoded_bytes: u64,
}

#[derive(Debug)]
pub(super) struct Shaped {
    pub(super) skeleton: Skeleton,
    pub(super) shapes: Vec<Scanned>,
    pub(super) columns: Vec<Option<Column>>,
    /// White space after the last markup, which is not in the structure any more.
    pub(super) tail: Vec<u8>,
}

#[derive(Debug)]
pub(super) enum Prepared {
    /// Nothing in it can matter.
    Skipped,
    Shaped(Shaped),
    Bytes(Vec<u8>),
}

/// The part of a column's buffer that holds its values. In an enumeration each is there only once.
pub(super) fn used_bytes(column: &Column) -> &[u8] {
    let spans = column.spans.iter().filter(|span| span.len > 0);
    let (start, end) =
        spans.fold((u32::MAX, 0), |(start, end), span| (span.start.min(start), end.max(span.start + span.len)));
    &column.bytes[start.min(end) as usize..end as usize]
}

impl Job {
    /// `next` is what follows the block: nothing, an error or a block.
    pub(super) fn new(raw: RawBlock, next: Option<&Result<RawBlock, Error>>) -> Self {
        let open = &raw.block.header.open;
        let is_balanced = match next {
            _ if open.unnamed > 0 => false,
            Some(Ok(next)) => open.names.depth() > 0 && next.block.header.open == *open,
            Some(Err(_)) => false,
            None => open.names.depth() == 0,
        };
        Self { open: open.names.clone(), raw, is_balanced, groups: Vec::new(), decoded_bytes: 0 }
    }

    /// How many bytes have been decoded for it so far.
    pub(super) fn decoded_bytes(&self) -> u64 {
        self.decoded_bytes
    }

    pub(super) fn prepare(&mut self, focus: Focus<'_>, threads: usize) -> Result<Prepared, Error> {
        match self.with_opened(|job, opened| job.by_shapes(opened, focus, threads))? {
            Some(prepared) => Ok(prepared),
            None => self.bytes(threads).map(Prepared::Bytes),
        }
    }

    pub(super) fn bytes(&mut self, threads: usize) -> Result<Vec<u8>, Error> {
        (self.groups, self.decoded_bytes) = (Vec::new(), self.raw.block.len());
        self.raw.decode(threads)
    }

    /// Decodes the columns that are still missing.
    pub(super) fn complete(&mut self, columns: &mut [Option<Column>], threads: usize) -> Result<(), Error> {
        if columns.iter().any(Option::is_none) {
            self.with_opened(|_, opened| opened.fill(columns, &vec![true; columns.len()], threads).map(Some))?;
        }
        Ok(())
    }

    /// `None` unless the block has the containers layout.
    fn with_opened<T>(
        &mut self,
        work: impl FnOnce(&Self, &mut Opened<'_>) -> Result<Option<T>, Fault>,
    ) -> Result<Option<T>, Error> {
        let RawBlock { block, payload } = &self.raw;
        let opened = Opened::new(&block.header.description, payload).map_err(|fault| fault.at(block.at))?;
        let Some(mut opened) = opened else { return Ok(None) };
        opened.resume(std::mem::take(&mut self.groups));
        let result = work(self, &mut opened).map_err(|fault| fault.at(block.at));
        (self.decoded_bytes, self.groups) = (opened.decoded_bytes(), opened.suspend());
        result
    }

    /// `None` if the shapes cannot be trusted to be the document's markup.
    fn by_shapes(&self, opened: &mut Opened<'_>, focus: Focus<'_>, threads: usize) -> Result<Option<Prepared>, Fault> {
        let (automaton, skeleton) = (focus.automaton, &opened.skeleton);
        let Description { encoding, len, .. } = self.raw.block.header.description;
        let ends_inside_a_unit = encoding != Encoding::Bytes && len % 2 == 1;
        if skeleton.irregular || ends_inside_a_unit {
            return Ok(None);
        }
        let mut shapes: Vec<Scanned> = skeleton.shapes.iter().map(|shape| Scanned::new(shape, automaton)).collect();
        // Text at the block's end may hold the start of a tag.
        if shapes.iter().any(|shape| shape.is_loose_text() && !shape.text.iter().all(|&byte| is_blank(byte))) {
            return Ok(None);
        }
        let is_refuted = |refuter: &Refuter| refuter.rules_out(skeleton, &self.raw.block.header.summary, &self.open);
        if self.is_balanced && (is_barren(&shapes, &self.open, automaton) || focus.refuter.is_some_and(is_refuted)) {
            return Ok(Some(Prepared::Skipped));
        }
        if let Some(sieve) = focus.sieve {
            let is_muted = |container| opened.alphabet(container).is_some_and(|bytes| sieve.rules_out_alphabet(&bytes));
            mute(&mut shapes, sieve, &(0..skeleton.containers).map(is_muted).collect::<Vec<_>>());
        }
        opened.read_structure()?;
        let mut wanted = vec![false; opened.skeleton.containers];
        mark_wanted(&shapes, &opened.skeleton.structure, &self.open, automaton, &mut wanted);
        let columns = opened.columns(&wanted, threads)?;
        if let Some(sieve) = focus.sieve {
            let is_muted =
                |column: &Option<Column>| column.as_ref().is_some_and(|one| sieve.rules_out(used_bytes(one)));
            mute(&mut shapes, sieve, &columns.iter().map(is_muted).collect::<Vec<_>>());
        }
        let mut skeleton = std::mem::take(&mut opened.skeleton);
        let tail = skeleton.structure.pop_if(|&mut id| shapes[usize::from(id)].is_loose_text());
        let tail = tail.map_or(Vec::new(), |id| shapes[usize::from(id)].text.clone());
        Ok(Some(Prepared::Shaped(Shaped { skeleton, shapes, columns, tail })))
    }
}
