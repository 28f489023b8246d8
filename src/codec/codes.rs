//! Unsigned numbers as three streams of bytes, each with statistics of its own.
//!
//! A small number is its own *head*. A larger one's head holds its top bits and how many bytes
//! follow: the first of two or more goes to the *high* stream, and the others to the *low* one.

use super::{Input, Output};
use crate::backend::Content;
use crate::base::estimate::entropy;
use crate::base::fault::Fault;

// Frozen by the format.
/// Numbers below this are their own heads.
const DIRECT: u8 = 208;
/// The first head of the numbers that have 1, 2, ... 8 further bytes, and the end of the last.
const FIRST_HEADS: [u16; 9] = [DIRECT as u16, 232, 244, 248, 252, 253, 254, 255, 256];

// Tunable.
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

/// The head of a number of at least `DIRECT`, and how many bytes follow it.
#[inline(always)]
fn wide_head(code: u64) -> (u8, usize) {
    for extra in 1..8 {
        let head = u64::from(FIRST_HEADS[extra - 1]) + (code >> (8 * extra));
        if head < FIRST_HEADS[extra].into() {
            return (head as u8, extra);
        }
    }
    (u8::MAX, 8)
}

pub(super) fn write(codes: impl Iterator<Item = u64>, out: &mut Output) {
    let (mut high, mut low) = (Vec::new(), Vec::new());
    let head_of = |code: u64| {
        if code < DIRECT.into() {
            return code as u8;
        }
        let (head, extra) = wide_head(code);
        if extra == 1 {
            low.push(code as u8);
        } else {
            high.push((code >> (8 * (extra - 1))) as u8);
            low.extend_from_slice(&code.to_le_bytes());
            low.truncate(low.len() + extra - 9);
        }
        head
    };
    let mut heads: Vec<u8> = codes.map(head_of).collect();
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
    pub(super) fn tally(&self, count: usize, kinds: usize) -> Result<Vec<usize>, Fault> {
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

/// About the bits that these codes will take.
pub(super) fn cost(codes: impl Iterator<Item = u64>) -> f32 {
    /// What it costs to learn one head's frequency.
    const HEAD_BITS: f32 = 2.0;
    let (mut heads, mut bits) = ([0_u32; 256], 0_u64);
    for code in codes {
        let (head, extra) = if code < DIRECT.into() { (code as u8, 0) } else { wide_head(code) };
        heads[usize::from(head)] += 1;
        bits += u64::from((8 * extra as u32).min(u64::BITS - code.leading_zeros()));
    }
    entropy(&heads) + bits as f32 + HEAD_BITS * heads.iter().filter(|&&uses| uses > 0).count() as f32
}
