//! The splitter's fast path: the next shape is probably one that followed this shape before, and
//! checking that takes a few wide compares and no hashing.

use super::skeleton::MAX_HOLES;
use super::{Shape, Step};
use crate::base::intern::head;
use crate::scan::{Span, find_either, is_blank};

/// Tunable: how many successors a shape remembers.
const SUCCESSORS: usize = 6;
const NO_SHAPE: u16 = u16::MAX;

/// A piece of a template and the hole after it.
#[derive(Debug)]
struct Piece {
    /// The first 16 bytes, the mask of those that count, and the last 16.
    head: u128,
    mask: u128,
    tail: [u8; 16],
    text: Span,
    container: u32,
    /// The byte that ends the value.
    stop: u8,
}

/// What the fast path must know of a shape besides its bytes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Role {
    pub(super) step: Step,
    /// The name of the element that it opens or closes.
    pub(super) name: u32,
    /// The element whose text its leading hole holds, if it has one.
    pub(super) parent: Option<u32>,
    /// Every hole ends at a quote or a `<`, and the token depends on the top of the stack at most.
    pub(super) guessable: bool,
}

#[derive(Debug)]
struct Known {
    role: Role,
    pieces: Span,
    successors: [u16; SUCCESSORS],
}

#[derive(Debug)]
pub(super) struct Guesser {
    known: Vec<Known>,
    pieces: Vec<Piece>,
    texts: Vec<u8>,
    /// The values of the shape being checked, with their containers.
    found: Box<[(u32, Span); MAX_HOLES + 1]>,
}

impl Guesser {
    pub(super) fn new() -> Self {
        let found = Box::new([(0, Span::default()); MAX_HOLES + 1]);
        Self { known: Vec::new(), pieces: Vec::new(), texts: Vec::new(), found }
    }

    pub(super) fn role(&self, shape: u16) -> Role {
        self.known[usize::from(shape)].role
    }

    pub(super) fn learn(&mut self, shape: &Shape, role: Role) {
        let (first, mut end) = (self.pieces.len(), 0);
        for (piece, container) in shape.pieces() {
            end += piece.len();
            let text = Span::new(self.texts.len(), self.texts.len() + piece.len());
            self.texts.extend_from_slice(piece);
            self.pieces.push(Piece {
                head: head(&self.texts, text),
                mask: head(&[0xff; 16], Span::new(0, piece.len())),
                tail: piece.last_chunk().copied().unwrap_or_default(),
                text,
                container: container.unwrap_or(0),
                stop: shape.template.get(end).copied().unwrap_or(b'<'),
            });
        }
        self.known.push(Known {
            role,
            pieces: Span::new(first, self.pieces.len()),
            successors: [NO_SHAPE; SUCCESSORS],
        });
    }

    /// Notes that `shape` followed `previous` unforeseen.
    pub(super) fn remember(&mut self, previous: u16, shape: u16) {
        if self.role(shape).guessable {
            let successors = &mut self.known[usize::from(previous)].successors;
            let old = successors.iter().position(|&old| old == shape).unwrap_or(SUCCESSORS - 1);
            successors[..=old].rotate_right(1);
            successors[0] = shape;
        }
    }

    /// Tries the successors of `previous` at `at`, inside the element `top`. On a hit, files the
    /// values and returns the shape and its end.
    #[inline(always)]
    pub(super) fn guess(
        &mut self,
        input: &[u8],
        at: usize,
        previous: u16,
        top: u32,
        containers: &mut [Vec<Span>],
    ) -> Option<(u16, usize)> {
        for rank in 0..SUCCESSORS {
            let shape = self.known[usize::from(previous)].successors[rank];
            if shape == NO_SHAPE {
                break;
            }
            if let Some((end, holes)) = self.check(input, at, shape, top) {
                for &(container, span) in &self.found[..holes] {
                    containers[container as usize].push(span);
                }
                if rank > 0 {
                    self.known[usize::from(previous)].successors.swap(rank, rank - 1);
                }
                return Some((shape, end));
            }
        }
        None
    }

    /// If the slow path would find this shape at `at`: its end and its number of holes.
    #[inline(always)]
    fn check(&mut self, input: &[u8], mut at: usize, shape: u16, top: u32) -> Option<(usize, usize)> {
        let Known { role, pieces, .. } = &self.known[usize::from(shape)];
        let (last, pieces) = self.pieces[pieces.range()].split_last()?;
        for (piece, found) in pieces.iter().zip(self.found.iter_mut()) {
            let start = piece.end_at(input, at, &self.texts)?;
            at = find_either(input, start, piece.stop, b'<');
            *found = (piece.container, Span::new(start, at));
        }
        let end = last.end_at(input, at, &self.texts)?;
        if let Some(parent) = role.parent
            && (parent != top || is_layout(self.found[0].1.of(input)))
        {
            return None;
        }
        let fits = match role.step {
            Step::Stay => true,
            Step::Open => end_tag_after(input, end).is_none(),
            Step::Close(_) => role.name == top,
        };
        fits.then_some((end, pieces.len()))
    }
}

impl Piece {
    /// Where the piece ends, if it stands at `at`.
    #[inline(always)]
    fn end_at(&self, input: &[u8], at: usize, texts: &[u8]) -> Option<usize> {
        let (rest, len) = (&input[at..], self.text.len as usize);
        let matches = (u128::from_le_bytes(*rest.first_chunk()?) ^ self.head) & self.mask == 0
            && (len <= 16 || *rest.get(..len)?.last_chunk()? == self.tail)
            && (len <= 32 || rest.starts_with(self.text.of(texts)));
        matches.then_some(at + len)
    }
}

/// Tunable: white space of up to this length belongs to the shape that follows it.
const MAX_LAYOUT: usize = 256;

#[inline]
pub(super) fn is_layout(text: &[u8]) -> bool {
    text.len() <= MAX_LAYOUT && text.iter().all(|&byte| is_blank(byte))
}

/// The place of the next `<`, if it begins `</`: the start tag before it may be a leaf's.
#[inline(always)]
pub(super) fn end_tag_after(input: &[u8], from: usize) -> Option<usize> {
    let next = find_either(input, from, b'<', b'<');
    (input.get(next + 1) == Some(&b'/')).then_some(next)
}
