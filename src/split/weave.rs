//! Joins a skeleton and its containers into the original bytes.

use super::Skeleton;
use crate::base::column::{Column, SLACK};
use crate::base::prefetch::prefetch;
use crate::scan::Span;
use std::ops::Range;

/// Tunable: how many bytes ahead a column's spans and text are fetched.
const AHEAD: usize = 192;
/// A longer constant stays in its column, so that the pieces stay within what the format charges for a hole.
const MAX_CONSTANT: usize = SLACK;
const NO_CONTAINER: u16 = u16::MAX;

/// Some bytes of a template, few enough to be copied as a whole vector.
#[derive(Debug, Clone, Copy)]
struct Piece {
    text: [u8; SLACK],
    len: u8,
    /// The container whose next value follows the piece, if any does.
    container: u16,
}

impl Piece {
    /// Moves `text` to `pieces`, the last of which names `container`.
    fn cut(text: &mut Vec<u8>, container: Option<u32>, pieces: &mut Vec<Self>) {
        let count = text.len().div_ceil(SLACK).max(container.is_some().into());
        pieces.extend((0..count).map(|index| {
            let text = &text[index * SLACK..text.len().min((index + 1) * SLACK)];
            let container = container.filter(|_| index + 1 == count).map_or(NO_CONTAINER, |id| id as u16);
            let mut piece = Self { text: [0; SLACK], len: text.len() as u8, container };
            piece.text[..text.len()].copy_from_slice(text);
            piece
        }));
        text.clear();
    }
}

/// The columns must hold as many values as `Skeleton::measure` says.
#[derive(Debug)]
pub(crate) struct Weaver {
    structure: Vec<u16>,
    /// Each shape's pieces.
    shapes: Vec<Box<[Piece]>>,
    columns: Vec<Column>,
    /// How far the structure and each column have been read.
    done: usize,
    used: Vec<usize>,
    out: Vec<u8>,
    /// The part of `out` that has been woven but not given out.
    ready: Range<usize>,
}

impl Weaver {
    pub(crate) fn new(skeleton: Skeleton, columns: Vec<Column>) -> Self {
        // A container whose values are all one short text becomes part of the templates.
        let constant = |column: &'_ Column| {
            let first = column.spans.first().copied().filter(|first| first.len as usize <= MAX_CONSTANT)?;
            (column.spans.len() > 1 && column.spans.iter().all(|&span| span == first)).then_some(first)
        };
        let (constants, mut text): (Vec<_>, _) = (columns.iter().map(constant).collect(), Vec::new());
        let shapes = skeleton.shapes.iter().map(|shape| {
            let mut pieces = Vec::with_capacity(shape.holes.len() + 1);
            for (piece, container) in shape.pieces() {
                text.extend_from_slice(piece);
                let value = container.and_then(|id| Some(constants[id as usize]?.of(&columns[id as usize].bytes)));
                match value {
                    Some(value) => text.extend_from_slice(value),
                    None => Piece::cut(&mut text, container, &mut pieces),
                }
            }
            pieces.into()
        });
        let (shapes, used) = (shapes.collect(), vec![0; columns.len()]);
        Self { structure: skeleton.structure, shapes, columns, done: 0, used, out: Vec::new(), ready: 0..0 }
    }

    /// The next `len` bytes, or all that are left.
    pub(crate) fn next_chunk(&mut self, len: usize) -> &[u8] {
        if self.ready.len() < len {
            self.out.copy_within(self.ready.clone(), 0);
            self.ready = 0..self.weave(self.ready.len(), len);
        }
        let start = self.ready.start;
        self.ready.start = self.ready.end.min(start + len);
        &self.out[start..self.ready.start]
    }

    /// All of the bytes, of which there are about `len`.
    pub(crate) fn into_bytes(mut self, len: usize) -> Vec<u8> {
        self.out = vec![0; len + 2 * SLACK];
        let len = self.weave(0, usize::MAX);
        self.out.truncate(len);
        self.out
    }

    /// Writes whole shapes to `out[at..]` until it holds `enough` bytes, and returns how many it holds.
    fn weave(&mut self, mut at: usize, enough: usize) -> usize {
        let columns = self.columns.iter().zip(&self.used);
        let mut cursors: Vec<_> =
            columns.map(|(column, &used)| (&column.bytes[..], column.spans[used..].iter())).collect();
        let (shapes, cursors_in_use, mut out) = (&self.shapes[..], &mut cursors[..], &mut self.out[..]);
        let mut structure = self.structure[self.done..].iter();
        while at < enough
            && let Some(&shape) = structure.next()
        {
            for piece in &shapes[usize::from(shape)] {
                let window = loop {
                    match out.get_mut(at..at + 2 * SLACK) {
                        Some(window) => break window,
                        None => out = grow(&mut self.out, at, enough),
                    }
                };
                let len = usize::from(piece.len).min(SLACK);
                window[..SLACK].copy_from_slice(&piece.text);
                at += len;
                let Some((bytes, spans)) = cursors_in_use.get_mut(usize::from(piece.container)) else { continue };
                let value = spans.next().copied().unwrap_or_default();
                let start = value.start as usize;
                // A record has more columns than the processor follows by itself.
                prefetch(spans.as_slice(), AHEAD / size_of::<Span>());
                prefetch(bytes, start + AHEAD);
                match bytes.get(start..start + SLACK) {
                    Some(text) if value.len as usize <= SLACK => window[len..len + SLACK].copy_from_slice(text),
                    _ => out = copy_long(&mut self.out, at, value.of(bytes), enough),
                }
                at += value.len as usize;
            }
        }
        self.done = self.structure.len() - structure.len();
        for ((used, column), (_, left)) in self.used.iter_mut().zip(&self.columns).zip(cursors) {
            *used = column.spans.len() - left.len();
        }
        at
    }
}

/// Makes room for `len` bytes and some more, on the way to `enough`.
#[cold]
fn grow(out: &mut Vec<u8>, len: usize, enough: usize) -> &mut [u8] {
    const SPARE: usize = 4 << 10;
    out.resize(len.max(enough.min(4 * len)) + SPARE, 0);
    out
}

#[inline(never)]
fn copy_long<'a>(out: &'a mut Vec<u8>, at: usize, value: &[u8], enough: usize) -> &'a mut [u8] {
    let end = at + value.len();
    if end > out.len() {
        grow(out, end, enough);
    }
    out[at..end].copy_from_slice(value);
    out
}
