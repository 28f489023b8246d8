//! What the decoder has of one container, and the buffer that it prints values into.

use super::{Codec, Decoded, Dictionary, MAX_DEPTH, Partner, VALUE_COST};
use crate::base::column::{Column, SLACK, Values, copy_span};
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::Reader;
use crate::scan::Span;
use std::sync::Arc;

/// A stream, inside its decoded group.
#[derive(Debug, Clone, Default)]
pub(crate) struct Slice {
    pub(crate) group: Arc<Vec<u8>>,
    pub(crate) span: Span,
}

impl Slice {
    pub(crate) fn bytes(&self) -> &[u8] {
        self.span.of(&self.group)
    }
}

#[derive(Debug)]
pub(crate) struct Input<'a> {
    pub(super) header: Reader<'a>,
    streams: &'a [Slice],
    pub(super) budget: &'a Budget,
    pub(super) dictionary: Option<&'a Dictionary>,
    depth: u8,
}

impl<'a> Input<'a> {
    pub(crate) fn new(
        header: &'a [u8],
        streams: &'a [Slice],
        budget: &'a Budget,
        dictionary: Option<&'a Dictionary>,
    ) -> Self {
        Self { header: Reader::new(header), streams, budget, dictionary, depth: 0 }
    }

    /// Decodes the next codec's `count` values. A partner has one value for each of them.
    pub(crate) fn decoded(&mut self, count: usize, partner: Option<&Partner<'_>>) -> Result<Decoded, Fault> {
        ensure(self.depth <= MAX_DEPTH, "codecs nest too deeply")?;
        self.budget.take((count as u64).saturating_mul(VALUE_COST))?;
        self.depth += 1;
        let partner = partner.ok_or(Fault::Corrupt("a codec needs a partner that its container lacks"));
        let column = Codec::read(&mut self.header)?.decode(self, count, partner)?;
        self.depth -= 1;
        ensure(column.len() == count, "a container holds the wrong number of values")?;
        Ok(column)
    }

    /// The same as text, for values that have no partner.
    pub(super) fn column(&mut self, count: usize) -> Result<Column, Fault> {
        self.decoded(count, None)?.into_text()
    }

    /// Like `column`, but no codec is stored for no values.
    pub(super) fn column_if_any(&mut self, count: usize) -> Result<Column, Fault> {
        if count == 0 { Ok(Column::default()) } else { self.column(count) }
    }

    pub(super) fn stream(&mut self) -> Result<&'a Slice, Fault> {
        self.streams.split_off_first().ok_or(Fault::Corrupt("a codec needs more streams than its container has"))
    }

    /// Reads the size of a buffer and takes it from the budget.
    pub(super) fn claim(&mut self) -> Result<usize, Fault> {
        let size = self.header.size(i32::MAX as usize)?;
        self.budget.take(size as u64)?;
        Ok(size)
    }
}

pub(super) const OVERRUN: Fault = Fault::Corrupt("a container's values are longer than its header says");

/// Room past the printed bytes, which a codec may write before it checks for an overrun.
pub(super) const HEADROOM: usize = 2 * SLACK;

/// Gathers values that are printed piece by piece.
#[derive(Debug)]
pub(super) struct Printer {
    pub(super) bytes: Vec<u8>,
    /// Never more than `size`.
    pub(super) at: usize,
    size: usize,
    start: usize,
    spans: Vec<Span>,
}

impl Printer {
    pub(super) fn new(size: usize, count: usize) -> Self {
        Self { bytes: vec![0; size + HEADROOM], at: 0, size, start: 0, spans: Vec::with_capacity(count) }
    }

    /// Keeps the next `len` bytes, and returns where they start.
    #[inline(always)]
    pub(super) fn advance(&mut self, len: usize) -> Result<usize, Fault> {
        if len > self.size - self.at {
            return Err(OVERRUN);
        }
        self.at += len;
        Ok(self.at - len)
    }

    #[inline(always)]
    pub(super) fn put(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let at = self.advance(bytes.len())?;
        match *bytes {
            [] => {}
            [byte] => self.bytes[at] = byte,
            _ => self.bytes[at..self.at].copy_from_slice(bytes),
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn put_span(&mut self, bytes: &[u8], span: Span) -> Result<(), Fault> {
        let at = self.advance(span.len as usize)?;
        copy_span(bytes, span, &mut self.bytes, at);
        Ok(())
    }

    /// Copies the first of `values`, which then holds the rest.
    #[inline(always)]
    pub(super) fn put_next(&mut self, values: &mut Values<'_>) -> Result<(), Fault> {
        let span = values.spans.split_off_first().copied().unwrap_or_default();
        self.put_span(values.bytes, span)
    }

    #[inline(always)]
    pub(super) fn end_value(&mut self) {
        self.spans.push(Span::new(self.start, self.at));
        self.start = self.at;
    }

    /// Makes a column of one value for each item. `print` may use `HEADROOM` bytes, and returns
    /// how many it keeps.
    #[inline(always)]
    pub(super) fn print_all<T>(
        mut self,
        items: impl Iterator<Item = T>,
        print: impl Fn(T, &mut [u8]) -> usize,
    ) -> Result<Column, Fault> {
        let (bytes, size, mut at) = (&mut self.bytes[..], self.size, 0);
        self.spans.extend(items.map(|item| {
            let start = at.min(size);
            at += print(item, &mut bytes[start..start + HEADROOM]);
            Span::new(start, at)
        }));
        if at <= size { Ok(self.finish()) } else { Err(OVERRUN) }
    }

    pub(super) fn count(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn finish(self) -> Column {
        Column { bytes: Arc::new(self.bytes), spans: self.spans }
    }
}
