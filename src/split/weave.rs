//! Joins a skeleton and its containers into the original bytes.

use super::Skeleton;
use crate::column::{Column, SLACK, copy_span};
use crate::scan::Span;

/// The output comes in stretches of about this length, which stay in the processor's cache.
const CHUNK: usize = 128 << 10;
const NO_CONTAINER: u32 = u32::MAX;

/// A piece of a template and the container whose next value follows it.
#[derive(Debug, Clone, Copy)]
struct Piece {
    text: Span,
    container: u32,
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
            for (text, container) in shape.pieces() {
                let start = texts.len();
                texts.extend_from_slice(text);
                pieces
                    .push(Piece { text: Span::new(start, texts.len()), container: container.unwrap_or(NO_CONTAINER) });
            }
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
        let mut cursors: Vec<(&[u8], &[Span])> = self
            .columns
            .iter()
            .zip(&self.used)
            .map(|(column, &used)| (&column.bytes[..], &column.spans[used..]))
            .collect();
        let (mut out, mut at) = (&mut self.out[..], 0);
        let mut structure = self.structure[self.done..].iter();
        while at < enough
            && let Some(&shape) = structure.next()
        {
            for piece in &self.pieces[self.shapes[usize::from(shape)].range()] {
                let (bytes, value) = match cursors.get_mut(piece.container as usize) {
                    Some((bytes, spans)) => (*bytes, spans.split_off_first().copied().unwrap_or_default()),
                    None => (&self.texts[..], Span::default()),
                };
                let middle = at + piece.text.len as usize;
                let end = middle + value.len as usize;
                if end + SLACK > out.len() {
                    self.out.resize(end + SLACK + end.min(CHUNK / 4), 0);
                    out = &mut self.out[..];
                }
                copy_span(&self.texts, piece.text, out, at);
                copy_span(bytes, value, out, middle);
                at = end;
            }
        }
        self.done = self.structure.len() - structure.len();
        for ((used, column), (_, left)) in self.used.iter_mut().zip(&self.columns).zip(cursors) {
            *used = column.spans.len() - left.len();
        }
        at
    }
}
