//! Unsigned numbers as three streams of bytes, each with statistics of its own.
//!
//! A small number is its own *head*. A larger one's head holds its top bits and how many bytes
//! follow: the first of two or more goes to the *high* stream, and the others to the *low* one.

use super::{Input, Output};
use crate::backend::Content;
use crate::base::estimate::log2;
use crate::base::fault::Fault;
use std::ops::Range;

// Frozen by the format.
/// Numbers below this are their own heads.
pub(super) const DIRECT: u8 = 208;
/// The first head of the numbers that have 1, 2, ... 8 further bytes, and the end of the last.
const FIRST_HEADS: [u16; 9] = [DIRECT as u16, 232, 244, 248, 252, 253, 254, 255, 256];

// Tunable.
/// Codes are taken this many at a time, so that a run of small ones needs no test for each.
const BATCH: usize = 64;
/// What it costs to learn one head's frequency.
const HEAD_BITS: f32 = 2.0;
/// Wide codes are rare if there is less than one low byte to this many heads.
const RARE_WIDE_CODES: usize = 16;

/// What a head tells: the bits above the low bytes, and how many bytes each other stream has.
#[derive(Debug, Clone, Copy)]
struct Widths {
    top: u16,
    highs: u8,
    lows: u8,
}

const WIDTHS: [Widths; 256] = {
    let mut all = [Widths { top: 0, highs: 0, lows: 0 }; 256];
    let (mut head, mut extra) = (0, 0);
    while head < 256 {
        extra += (head == FIRST_HEADS[extra]) as usize;
        all[head as usize] = match extra {
            0 => Widths { top: head, highs: 0, lows: 0 },
            1 => Widths { top: head - FIRST_HEADS[0], highs: 0, lows: 1 },
            _ => Widths { top: (head - FIRST_HEADS[extra - 1]) << 8, highs: 1, lows: extra as u8 - 1 },
        };
        head += 1;
    }
    all
};

/// A code's head, and how many bytes follow it. Only for rare sizes is there a branch.
#[inline(always)]
fn head(code: u64) -> (u8, usize) {
    let is_past = |extra: usize| code >> (8 * extra) >= u64::from(FIRST_HEADS[extra] - FIRST_HEADS[extra - 1]);
    let mut extra = usize::from(code >= DIRECT.into()) + usize::from(is_past(1)) + usize::from(is_past(2));
    if is_past(3) {
        extra += (3..8).filter(|&extra| is_past(extra)).count();
    }
    const FIRSTS: [u8; 9] = {
        let (mut firsts, mut extra) = ([0; 9], 1);
        while extra < 9 {
            firsts[extra] = FIRST_HEADS[extra - 1] as u8;
            extra += 1;
        }
        firsts
    };
    (FIRSTS[extra] + (code >> (4 * extra) >> (4 * extra)) as u8, extra)
}

/// Calls `work` with the codes, a few at a time.
#[inline(always)]
fn in_batches(mut codes: impl Iterator<Item = u64>, mut work: impl FnMut(&[u64])) {
    let mut batch = [0; BATCH];
    loop {
        let len = batch.iter_mut().zip(codes.by_ref()).map(|(slot, code)| *slot = code).count();
        work(&batch[..len]);
        if len < BATCH {
            return;
        }
    }
}

fn are_direct(codes: &[u64]) -> bool {
    codes.iter().fold(0, |all, &code| all | code | code.wrapping_add(256 - u64::from(DIRECT))) < 256
}

#[derive(Default)]
struct Streams {
    heads: Vec<u8>,
    high: Vec<u8>,
    low: Vec<u8>,
}

impl Streams {
    fn add(&mut self, codes: &[u64]) {
        if are_direct(codes) {
            return self.heads.extend(codes.iter().map(|&code| code as u8));
        }
        let (mut high, mut highs, mut low, mut lows) = ([0; BATCH], 0, [0; 8 * BATCH + 8], 0);
        self.heads.extend(codes.iter().map(|&code| {
            let (head, extra) = head(code);
            let own_lows = extra - usize::from(extra > 1);
            high[highs % BATCH] = (code >> (8 * own_lows)) as u8;
            low[lows % (8 * BATCH)..][..8].copy_from_slice(&code.to_le_bytes());
            (highs, lows) = (highs + usize::from(extra > 1), lows + own_lows);
            head
        }));
        self.high.extend_from_slice(&high[..highs]);
        self.low.extend_from_slice(&low[..lows]);
    }
}

pub(super) fn write(codes: impl Iterator<Item = u64>, out: &mut Output) {
    let mut streams = Streams { heads: Vec::with_capacity(codes.size_hint().0), ..Streams::default() };
    in_batches(codes, |batch| streams.add(batch));
    let Streams { mut heads, high, low } = streams;
    heads.truncate(heads.iter().rposition(|&head| head != 0).map_or(0, |last| last + 1));
    out.stream(Content::Symbols, heads);
    out.stream(Content::Symbols, high);
    out.stream(Content::Noise, low);
}

/// Reads what `write` wrote. Past its end, a stream gives zeros.
#[derive(Debug, Clone)]
pub(super) struct Codes<'a> {
    heads: &'a [u8],
    high: &'a [u8],
    low: &'a [u8],
}

#[inline(always)]
fn take(stream: &mut &[u8]) -> u8 {
    stream.split_off_first().copied().unwrap_or(0)
}

impl<'a> Codes<'a> {
    pub(super) fn read(input: &mut Input<'a>) -> Result<Self, Fault> {
        Ok(Self { heads: input.stream()?.bytes(), high: input.stream()?.bytes(), low: input.stream()?.bytes() })
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> u64 {
        let head = take(&mut self.heads);
        self.after(head)
    }

    /// The next codes, for as long as they are their own heads. It does not move past them.
    #[inline(always)]
    pub(super) fn small(&self) -> impl Iterator<Item = u8> + use<'a> {
        let heads = self.heads;
        (0..).map(move |at| heads.get(at).copied().unwrap_or(0)).take_while(|&head| head < DIRECT)
    }

    /// Moves past `count` of those.
    pub(super) fn skip_small(&mut self, count: usize) {
        self.heads = self.heads.get(count..).unwrap_or_default();
    }

    /// The code that begins with this head.
    #[inline(always)]
    fn after(&mut self, head: u8) -> u64 {
        if head < DIRECT {
            return head.into();
        }
        let Widths { top, highs, lows } = WIDTHS[usize::from(head)];
        let top = u64::from(top) | if highs > 0 { take(&mut self.high).into() } else { 0 };
        (0..lows).fold(top << (8 * lows), |code, place| code | u64::from(take(&mut self.low)) << (8 * place))
    }

    /// What `work` makes of each of the first `count` codes, in order.
    #[inline(always)]
    pub(super) fn map<T>(mut self, count: usize, mut work: impl FnMut(u64) -> T) -> Vec<T> {
        let (heads, mut results) = (&self.heads[..count.min(self.heads.len())], Vec::with_capacity(count));
        // Where wide codes are few, a branch foresees them; elsewhere it is cheaper to have none.
        if self.low.len() < heads.len() / RARE_WIDE_CODES {
            results.extend(heads.iter().map(|&head| work(self.after(head))));
        } else {
            results.extend(heads.iter().map(|&head| work(self.after_any(head))));
        }
        results.resize_with(count, || work(0));
        results
    }

    /// Like `after`, with no branch on the head.
    #[inline(always)]
    fn after_any(&mut self, head: u8) -> u64 {
        let Some(&low) = self.low.first_chunk() else { return self.after(head) };
        let Widths { top, highs, lows } = WIDTHS[usize::from(head)];
        let (high, lows) = (self.high.first().copied().unwrap_or(0), usize::from(lows % 8));
        self.high = &self.high[usize::from(highs).min(self.high.len())..];
        self.low = &self.low[lows..];
        let top = u64::from(top) | u64::from(high * highs);
        top << (8 * lows) | u64::from_le_bytes(low) & !(u64::MAX << (8 * lows))
    }

    /// How often each code below `kinds` occurs among the first `count`; any other is a fault.
    pub(super) fn histogram(&self, count: usize, kinds: usize) -> Result<Vec<usize>, Fault> {
        let (mut codes, mut uses) = (self.clone(), vec![0; kinds]);
        let stored = count.min(self.heads.len());
        for _ in 0..stored {
            let code = usize::try_from(codes.next()).unwrap_or(usize::MAX);
            *uses.get_mut(code).ok_or(Fault::Corrupt("a value selects a form that does not exist"))? += 1;
        }
        uses[0] += count - stored;
        Ok(uses)
    }
}

/// How often each head occurs, and the bits that follow the heads.
struct HeadCounts {
    /// Two tables, so that a run of one head does not wait on its own counter.
    heads: [[u32; 256]; 2],
    bits: u64,
}

impl HeadCounts {
    fn add(&mut self, codes: &[u64]) {
        if are_direct(codes) {
            return codes.iter().enumerate().for_each(|(at, &code)| self.heads[at % 2][usize::from(code as u8)] += 1);
        }
        for (at, &code) in codes.iter().enumerate() {
            let (head, extra) = head(code);
            self.heads[at % 2][usize::from(head)] += 1;
            self.bits += u64::from((8 * extra as u32).min(u64::BITS - code.leading_zeros()));
        }
    }

    fn cost(&self) -> f32 {
        let (mut total, mut sums) = (0, [0.0_f32; 16]);
        // Few heads occur, so they are passed over in groups.
        for (a, b) in self.heads[0].as_chunks::<16>().0.iter().zip(self.heads[1].as_chunks::<16>().0) {
            let counts: [u32; 16] = std::array::from_fn(|at| a[at] + b[at]);
            if counts.iter().fold(0, |all, count| all | count) != 0 {
                // With a sum for each lane and no branch, this becomes vector code.
                for (sum, count) in sums.iter_mut().zip(counts.map(|count| count as i32 as f32)) {
                    *sum += HEAD_BITS * count.min(1.0) - count * log2(count);
                }
                total += counts.iter().sum::<u32>();
            }
        }
        self.bits as f32 + sums.iter().sum::<f32>() + total as f32 * log2(total.max(1) as f32)
    }
}

/// About the bits that these codes will take.
pub(super) fn cost(codes: impl Iterator<Item = u64>) -> f32 {
    let mut counts = HeadCounts { heads: [[0; 256]; 2], bits: 0 };
    in_batches(codes, |batch| counts.add(batch));
    counts.cost()
}

/// Where codes go: to an output, or to `Cost`, which only estimates them.
pub(super) trait Sink: Sized {
    type Result;

    fn take(self, codes: impl Iterator<Item = u64>) -> Self::Result;

    /// Takes the code at each index of some stretches.
    #[inline(always)]
    fn take_stretches(
        self,
        mut stretches: impl Iterator<Item = Range<usize>>,
        code: impl Fn(usize) -> u64,
    ) -> Self::Result {
        match (stretches.next().unwrap_or_default(), stretches.next()) {
            (all, None) => self.take(all.map(code)),
            (first, Some(second)) => {
                let mut codes = Vec::new();
                [first, second].into_iter().chain(stretches).for_each(|stretch| codes.extend(stretch.map(&code)));
                self.take(codes.into_iter())
            }
        }
    }
}

pub(super) struct Cost;

impl Sink for Cost {
    type Result = f32;

    fn take(self, codes: impl Iterator<Item = u64>) -> f32 {
        cost(codes)
    }
}

impl Sink for &mut Output {
    type Result = ();

    fn take(self, codes: impl Iterator<Item = u64>) {
        write(codes, self);
    }
}
