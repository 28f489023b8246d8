//! The splitter's fast path: the next shape is probably one that followed this shape before, and
//! checking that takes a few wide compares and no hashing.

use super::{Shape, Step};
use crate::scan::{Span, common_prefix, find_either, is_blank};

// Tunable.
/// How many successors a shape remembers.
const SUCCESSORS: usize = 6;
/// White space of up to this length belongs to the shape that follows it.
const MAX_LAYOUT: usize = 256;
/// The most that a container's room grows by at once.
const MAX_GROWTH: usize = 16;

const NO_SHAPE: u16 = u16::MAX;
/// The name of whatever encloses the block's outermost elements.
pub(super) const OUTSIDE: u32 = u32::MAX;
/// So many bytes of a piece are compared at once.
const HEAD: usize = 32;

/// A piece of a template and the hole after it.
#[derive(Debug)]
struct Piece {
    head: [u8; HEAD],
    /// The bytes that did not fit in `head`.
    tail: Box<[u8]>,
    head_len: usize,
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
struct CompiledShape {
    role: Role,
    /// The pieces that a hole follows, and the one that ends the shape.
    pieces: Box<[Piece]>,
    last: Piece,
    successors: [u16; SUCCESSORS],
}

/// What has been taken out of the block so far.
#[derive(Debug, Default)]
pub(super) struct SplitState {
    pub(super) structure: Vec<u16>,
    pub(super) containers: Vec<Vec<Span>>,
    /// The names of the open elements.
    pub(super) open: Vec<u32>,
}

impl SplitState {
    #[inline(always)]
    pub(super) fn top(&self) -> u32 {
        self.open.last().copied().unwrap_or(OUTSIDE)
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, shape: u16, role: &Role) {
        self.structure.push(shape);
        match role.step {
            Step::Stay => {}
            Step::Open => self.open.push(role.name),
            Step::Close(unclosed) => self.open.truncate(self.open.len() - usize::from(unclosed) - 1),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct ShapeMatcher {
    known: Vec<CompiledShape>,
}

impl ShapeMatcher {
    pub(super) fn role(&self, shape: u16) -> &Role {
        &self.known[usize::from(shape)].role
    }

    pub(super) fn learn(&mut self, shape: &Shape, role: Role) {
        let mut end = 0;
        let mut pieces = shape.pieces().map(|(text, container)| {
            end += text.len();
            Piece::new(text, container.unwrap_or(0), shape.template.get(end).copied().unwrap_or(b'<'))
        });
        let (pieces, last) = (pieces.by_ref().take(shape.holes.len()).collect(), pieces.next());
        self.known.extend(last.map(|last| CompiledShape { role, pieces, last, successors: [NO_SHAPE; SUCCESSORS] }));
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

    /// Takes shapes from `at` on for as long as each is a known successor of the last. Returns where that ends.
    #[inline(never)]
    pub(super) fn run(&mut self, input: &[u8], mut at: usize, state: &mut SplitState) -> usize {
        let Some(mut previous) = state.structure.last().map(|&shape| usize::from(shape)) else { return at };
        let (all, mut rank) = (&mut self.known[..], 0);
        while let Some(&shape) = all[previous].successors.get(rank)
            && let Some(known) = all.get(usize::from(shape))
        {
            let Some(end) = known.take(input, at, state) else {
                rank += 1;
                continue;
            };
            state.follow(shape, &known.role);
            if rank > 0 {
                all[previous].successors.swap(rank, rank - 1);
            }
            (at, previous, rank) = (end, shape.into(), 0);
        }
        at
    }
}

impl CompiledShape {
    /// If the slow path would find this shape at `start`, files its values and returns its end.
    #[inline(always)]
    fn take(&self, input: &[u8], start: usize, state: &mut SplitState) -> Option<usize> {
        let (mut at, top, containers) = (start, state.top(), &mut state.containers[..]);
        if let Some(parent) = self.role.parent {
            if parent != top {
                return None;
            }
            at = find_either(input, start, b'<', b'<');
            if is_layout(&input[start..at]) {
                return None;
            }
            push_value(&mut containers[self.pieces[0].container as usize], Span::new(start, at), input.len());
        }
        for index in usize::from(self.role.parent.is_some())..self.pieces.len() {
            let piece = &self.pieces[index];
            let Some(value) = piece.end_at(input, at) else { return self.roll_back(index, containers) };
            at = find_either(input, value, piece.stop, b'<');
            push_value(&mut containers[piece.container as usize], Span::new(value, at), input.len());
        }
        let end = self.last.end_at(input, at).filter(|&end| match self.role.step {
            Step::Stay => true,
            Step::Open => end_tag_after(input, end).is_none(),
            Step::Close(_) => Some(&self.role.name) == state.open.last(),
        });
        end.or_else(|| self.roll_back(self.pieces.len(), containers))
    }

    /// Takes back the values of the first `count` holes, after a wrong guess.
    #[inline(always)]
    fn roll_back(&self, count: usize, containers: &mut [Vec<Span>]) -> Option<usize> {
        for piece in &self.pieces[..count] {
            containers[piece.container as usize].pop();
        }
        None
    }
}

#[inline(always)]
pub(super) fn push_value(spans: &mut Vec<Span>, value: Span, block_len: usize) {
    if spans.len() == spans.capacity() {
        make_room(spans, value.start as usize, block_len);
    }
    spans.push(value);
}

/// Grows a container towards the size that its share of the block so far foretells. Doubling would
/// copy more, and leave more used memory behind.
#[cold]
fn make_room(spans: &mut Vec<Span>, at: usize, block_len: usize) {
    let (len, first) = (spans.len(), spans.first().map_or(0, |first| first.start as usize));
    let to_come = (len as f32 * (block_len - at) as f32 / (at - first + 1) as f32) as usize;
    spans.reserve_exact(to_come.min(len * MAX_GROWTH) + len / 4 + 4);
}

impl Piece {
    fn new(text: &[u8], container: u32, stop: u8) -> Self {
        let (start, tail) = text.split_at(text.len().min(HEAD));
        let head = std::array::from_fn(|at| start.get(at).copied().unwrap_or(0));
        Self { head, tail: tail.into(), head_len: start.len(), container, stop }
    }

    /// Where the piece ends, if it stands at `at`.
    #[inline(always)]
    fn end_at(&self, input: &[u8], at: usize) -> Option<usize> {
        let (head, rest) = input[at..].split_first_chunk()?;
        let matches =
            common_prefix(head, &self.head) >= self.head_len && (self.tail.is_empty() || rest.starts_with(&self.tail));
        matches.then_some(at + self.head_len + self.tail.len())
    }
}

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
