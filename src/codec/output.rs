//! What the encoder makes of one container.

use super::{Codec, Extent, VALUE_COST};
use crate::backend::Content;
use crate::base::column::Values;
use crate::base::wire::put_size;
use crate::scan::Span;

#[derive(Debug, Clone)]
pub(crate) struct Stream {
    pub(crate) content: Content,
    pub(crate) bytes: Vec<u8>,
}

/// Text that waits for the block's dictionary, and the place where its codec goes.
#[derive(Debug, Clone)]
pub(super) struct DeferredText {
    header_at: usize,
    stream_at: usize,
    pub(super) spans: Vec<Span>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Output {
    pub(crate) header: Vec<u8>,
    pub(crate) streams: Vec<Stream>,
    /// What the decoder will take from the budget.
    pub(crate) memory: u64,
    pub(crate) extent: Option<Extent>,
    /// The distinct values, where they are so few that they are kept as text, whatever they are.
    pub(crate) distinct: Vec<Span>,
    pub(super) pending: Vec<DeferredText>,
}

impl Output {
    /// Starts a codec for `count` values. `Input::decoded` is its counterpart.
    pub(super) fn begin(&mut self, codec: Codec, count: usize) {
        self.header.push(codec as u8);
        self.memory += count as u64 * VALUE_COST;
    }

    /// Records the size of a buffer that the decoder needs. `Input::claim` is its counterpart.
    pub(super) fn claim(&mut self, size: usize) {
        put_size(&mut self.header, size);
        self.memory += size as u64;
    }

    pub(crate) fn stream(&mut self, content: Content, bytes: Vec<u8>) {
        self.streams.push(Stream { content, bytes });
    }

    /// Adds what was coded apart.
    pub(super) fn append(&mut self, other: Self) {
        let (header, streams) = (self.header.len(), self.streams.len());
        let moved = |it: DeferredText| DeferredText {
            header_at: header + it.header_at,
            stream_at: streams + it.stream_at,
            ..it
        };
        self.pending.extend(other.pending.into_iter().map(moved));
        self.header.extend(other.header);
        self.streams.extend(other.streams);
        self.memory += other.memory;
    }

    /// Leaves a place for a text codec, which `finish_texts` fills.
    pub(super) fn defer(&mut self, values: Values<'_>) {
        let (header_at, stream_at) = (self.header.len(), self.streams.len());
        self.pending.push(DeferredText { header_at, stream_at, spans: values.spans.to_vec() });
    }

    /// Puts a coded text in the place that was left last.
    pub(super) fn fill_last(&mut self, text: Self) {
        if let Some(DeferredText { header_at, stream_at, .. }) = self.pending.pop() {
            self.header.splice(header_at..header_at, text.header);
            self.streams.splice(stream_at..stream_at, text.streams);
            self.memory += text.memory;
        }
    }
}
