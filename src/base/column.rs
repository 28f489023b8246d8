//! A container's values in memory: spans into one buffer.

use std::sync::Arc;

/// A stretch of bytes in a buffer of under 4 GiB.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Span {
    #[inline]
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, len: (end - start) as u32 }
    }

    #[inline]
    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }

    #[inline]
    pub(crate) fn of(self, bytes: &[u8]) -> &[u8] {
        &bytes[self.range()]
    }
}

/// Values that lie in someone else's buffer; for the encoder, that is the block itself.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Values<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) spans: &'a [Span],
}

impl<'a> Values<'a> {
    pub(crate) fn len(self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> &'a [u8] {
        self.spans[index].of(self.bytes)
    }

    /// The spans, with their bytes on the way into the cache. A container's values lie far apart
    /// in a block, at distances that the processor cannot foresee.
    #[inline(always)]
    pub(crate) fn fetched(self) -> impl ExactSizeIterator<Item = Span> + Clone {
        const AHEAD: usize = 24;
        self.spans.iter().enumerate().map(move |(index, &span)| {
            if let Some(ahead) = self.spans.get(index + AHEAD) {
                crate::base::prefetch::prefetch(self.bytes, ahead.start as usize);
            }
            span
        })
    }

    #[inline(always)]
    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = &'a [u8]> + Clone {
        self.fetched().map(move |span| span.of(self.bytes))
    }

    /// The values' lengths, added up.
    pub(crate) fn size(self) -> usize {
        self.spans.iter().map(|span| span.len as usize).sum()
    }

    /// Other values in the same buffer.
    pub(crate) fn with(self, spans: &'a [Span]) -> Self {
        Self { spans, ..self }
    }
}

/// Decoded values. Equal values may share their bytes, and columns may share a buffer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Column {
    pub(crate) bytes: Arc<Vec<u8>>,
    pub(crate) spans: Vec<Span>,
}

impl Column {
    pub(crate) fn values(&self) -> Values<'_> {
        Values { bytes: &self.bytes, spans: &self.spans }
    }
}

/// Bytes past the end of a buffer's contents, which let `copy_span` move whole vectors.
pub(crate) const SLACK: usize = 32;

/// Copies a span to `out[at..]`, and perhaps up to `SLACK` bytes of junk after it.
#[inline(always)]
pub(crate) fn copy_span(bytes: &[u8], span: Span, out: &mut [u8], at: usize) {
    let start = span.start as usize;
    match (bytes.get(start..start + SLACK), out.get_mut(at..at + SLACK)) {
        (Some(from), Some(to)) if span.len as usize <= SLACK => to.copy_from_slice(from),
        _ => copy_exactly(bytes, span, out, at),
    }
}

/// Out of line, or the compiler merges both copies into one call of unknown length.
#[inline(never)]
fn copy_exactly(bytes: &[u8], span: Span, out: &mut [u8], at: usize) {
    out[at..at + span.len as usize].copy_from_slice(span.of(bytes));
}
