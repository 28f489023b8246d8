//! Joins a skeleton and its containers into the original bytes.

use super::Skeleton;
use crate::base::column::{Column, SLACK, copy_span};
use crate::base::prefetch::prefetch;
use crate::scan::Span;

// Tunable.
/// The output comes in stretches of about this length, which stay in the processor's cache.
const CHUNK: usize = 128 << 10;
/// How many values ahead a column is fetched.
const AHEAD: usize = 12;

/// A piece of a template. A short one is copied from `head`, whole.
#[derive(Debug, Clone, Copy)]
struct Piece {
    head: [u8; SLACK],
    text: Span,
    /// The container whose next value follows the piece, unless it is its shape's last.
    container: u32,
}

impl Piece {
    fn new(text: &[u8], container: Option<u32>, texts: &mut Vec<u8>) -> Self {
        let head = std::array::from_fn(|at| text.get(at).copied().unwrap_or(0));
        texts.extend_from_slice(text);
        Self { head, text: Span::new(texts.len() - text.len(), texts.len()), container: container.unwrap_or(0) }
    }

    #[inline(always)]
    fn copy(&self, texts: &[u8], out: &mut [u8], at: usize) -> usize {
        out[at..at + SLACK].copy_from_slice(&self.head);
        if self.text.len as usize > SLACK {
            let rest = Span { start: self.text.start + SLACK as u32, len: self.text.len - SLACK as u32 };
            copy_span(texts, rest, out, at + SLACK);
        }
        at + self.text.len as usize
    }
}

/// The columns must hold as many values as `Skeleton::measure` says.
#[derive(Debug)]
pub(crate) struct Weaver {
    structure: Vec<u16>,
    /// Each shape's stretch of `pieces`.
    shapes: Vec<Span>,
    pieces: Vec<Piece>,
    texts: Vec<u8>,
    columns: Vec<Column>,
    /// How far the structure and each column have been read.
    done: usize,
    used: Vec<usize>,
    out: Vec<u8>,
}

impl Weaver {
    pub(crate) fn new(skeleton: Skeleton, columns: Vec<Column>) -> Self {
        let (mut shapes, mut pieces, mut texts) = (Vec::new(), Vec::new(), Vec::new());
        for shape in &skeleton.shapes {
            let first = pieces.len();
            pieces.extend(shape.pieces().map(|(text, container)| Piece::new(text, container, &mut texts)));
            shapes.push(Span::new(first, pieces.len()));
        }
        texts.extend([0; SLACK]);
        let used = vec![0; columns.len()];
        Self { structure: skeleton.structure, shapes, pieces, texts, columns, done: 0, used, out: Vec::new() }
    }

    pub(crate) fn next_chunk(&mut self) -> Option<&[u8]> {
        let len = self.weave(CHUNK);
        (len > 0).then(|| &self.out[..len])
    }

    /// All that is left, of which there are about `len` bytes.
    pub(crate) fn into_bytes(mut self, len: usize) -> Vec<u8> {
        self.out = vec![0; len + SLACK];
        let len = self.weave(usize::MAX);
        self.out.truncate(len);
        self.out
    }

    /// Writes whole shapes to `out` until it holds `enough` bytes, and returns how many it holds.
    fn weave(&mut self, enough: usize) -> usize {
        let columns = self.columns.iter().zip(&self.used);
        let mut cursors: Vec<_> =
            columns.map(|(column, &used)| (&column.bytes[..], column.spans[used..].iter())).collect();
        let (shapes, pieces, texts) = (&self.shapes[..], &self.pieces[..], &self.texts[..]);
        let (mut out, mut at) = (&mut self.out[..], 0);
        let mut structure = self.structure[self.done..].iter();
        while at < enough
            && let Some(&shape) = structure.next()
            && let Some((last, pieces)) = pieces[shapes[usize::from(shape)].range()].split_last()
        {
            for piece in pieces {
                let (bytes, spans) = &mut cursors[piece.container as usize];
                let value = spans.next().copied().unwrap_or_default();
                // A record has more columns than the processor follows by itself.
                prefetch(spans.as_slice(), 2 * AHEAD);
                if let Some(ahead) = spans.as_slice().get(AHEAD) {
                    prefetch(bytes, ahead.start as usize);
                }
                let end = at + piece.text.len as usize + value.len as usize;
                if end + SLACK > out.len() {
                    out = grow(&mut self.out, end);
                }
                let middle = piece.copy(texts, out, at);
                copy_span(bytes, value, out, middle);
                at = end;
            }
            if at + last.text.len as usize + SLACK > out.len() {
                out = grow(&mut self.out, at + last.text.len as usize);
            }
            at = last.copy(texts, out, at);
        }
        self.done = self.structure.len() - structure.len();
        for ((used, column), (_, left)) in self.used.iter_mut().zip(&self.columns).zip(cursors) {
            *used = column.spans.len() - left.len();
        }
        at
    }
}

/// Makes room for `len` bytes and some more.
#[cold]
fn grow(out: &mut Vec<u8>, len: usize) -> &mut [u8] {
    out.resize(len + SLACK + len.min(CHUNK / 4), 0);
    out
}
