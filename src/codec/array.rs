//! Cuts arrays of numbers into points, and sorts unlike arrays into the lanes of a list.
//!
//! A mesh's positions, normals and indexes often share one container, each with a *stride* of its own.

use super::choose::ValueKind;
use super::float::{self, Anchor};
use super::list::{self, END, FIRST_LANE, LANES, MAX_SEPARATOR_LEN, MAX_SEPARATORS, ParsedLists, STAY};
use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::base::intern::Interner;
use crate::scan::Span;
use ahash::AHashMap;

// Tunable.
const MAX_STRIDE: usize = 9;
/// How many numbers a stride is judged on.
const SAMPLE_NUMBERS: usize = 720;
/// A longer stride must cost less than this share of a shorter one.
const LONGER_STRIDE_SHARE: f32 = 0.96;
/// About the bits that name a point seen before, and that a number takes besides its residual.
const REPEAT_BITS: u32 = 7;
const NUMBER_BITS: u32 = 2;
/// From this length on, an array gets a stride of its own and joins the arrays that are like it.
const MIN_JUDGED: u32 = 4 << 10;
/// From this length on, an array of indexes gets a lane to itself, while half of the lanes are free.
const MIN_ALONE: u32 = 32 << 10;
/// An array is smooth if delta coding saves this many bits for each number.
const NEAR_BITS: u32 = 2;

/// What arrays that share a lane have in common. It is coarse, since only they can share points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct ArrayKind {
    stride: usize,
    is_whole: bool,
    is_near: bool,
}

/// Estimates the cost of each stride that divides the counts of nearly all of these arrays, and picks the cheapest.
fn judge(bytes: &[u8], arrays: &[Span]) -> ArrayKind {
    let (mut sample, mut misfits, mut count) = (Vec::new(), [0; MAX_STRIDE + 1], 0);
    for &array in &arrays[arrays.len() / 2..] {
        let all: Vec<Span> = list::numbers(bytes, array).collect();
        (1..=MAX_STRIDE).for_each(|stride| misfits[stride] += usize::from(!all.len().is_multiple_of(stride)));
        // The middle of the array, from where a point of any usual stride starts.
        let start = all.len().saturating_sub(SAMPLE_NUMBERS) / 2 / 72 * 72;
        sample.extend(all[start..].iter().take(SAMPLE_NUMBERS));
        count += 1;
        if sample.len() >= SAMPLE_NUMBERS {
            break;
        }
    }
    let anchors: Vec<Anchor> =
        sample.iter().map(|span: &Span| float::anchor(span.of(bytes)).unwrap_or_default()).collect();
    let cost = |stride: usize| {
        let (mut points, mut before, mut bits) = (Interner::new(bytes), &anchors[..stride.min(anchors.len())], 0);
        for (spans, anchors) in sample.chunks(stride).zip(anchors.chunks(stride)) {
            let (known, end) = (points.len(), spans[spans.len() - 1].range().end);
            // A point that straddles two arrays would hold all that lies between them.
            let start = spans[0].range().start.max(end.saturating_sub(MAX_SEPARATOR_LEN));
            if (points.intern(Span::new(start, end)) as usize) < known {
                bits += REPEAT_BITS;
                continue;
            }
            bits += anchors
                .iter()
                .zip(before)
                .map(|(&it, &before)| NUMBER_BITS + float::residual_bits(it, before))
                .sum::<u32>();
            before = anchors;
        }
        bits
    };
    let mut best = (1, cost(1));
    for (stride, bits) in (2..=MAX_STRIDE).filter(|&stride| misfits[stride] * 8 <= count).map(|it| (it, cost(it))) {
        if (bits as f32) < best.1 as f32 * LONGER_STRIDE_SHARE {
            best = (stride, bits);
        }
    }
    let pairs = || anchors.iter().skip(best.0).zip(&anchors);
    let near: u32 = pairs().map(|(&it, &before)| NEAR_BITS + float::residual_bits(it, before)).sum();
    let alone: u32 = pairs().map(|(&it, _)| float::residual_bits(it, Anchor::default())).sum();
    ArrayKind { stride: best.0, is_whole: anchors.iter().all(|anchor| anchor.1 == 0), is_near: near < alone }
}

/// Whether a sample has no letters among its numbers, unlike a path.
pub(super) fn suits(values: Values<'_>) -> bool {
    let sample = windows(values.len(), 4, 8).flatten().flat_map(|index| list::middle(values.get(index)));
    !sample.into_iter().any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(byte))
}

/// Takes the values apart, unless their separators are too many or too long.
pub(super) fn parse(values: Values<'_>) -> Option<ParsedLists<'_>> {
    let short: Vec<Span> = values.spans.iter().copied().filter(|span| span.len < MIN_JUDGED).collect();
    let mut kinds = vec![judge(values.bytes, &short)];
    let mut parsed = ParsedLists { separators: Vec::new(), selectors: Vec::new(), lanes: Vec::new() };
    let (mut known, mut last) = (AHashMap::new(), (None, 0));
    let mut points: Vec<Vec<Span>> = vec![Vec::new(); LANES];
    for &span in values.spans {
        let lane = if span.len < MIN_JUDGED { 0 } else { lane_of(values.bytes, span, &mut kinds) };
        let (mut numbers, mut at) = (list::numbers(values.bytes, span), span.range().start);
        let mut role = if lane == 0 { STAY } else { FIRST_LANE + lane as u8 };
        loop {
            let first = numbers.next();
            let text = &values.bytes[at..first.map_or(span.range().end, |first| first.range().start)];
            let separator = (text, first.map_or(END, |_| std::mem::replace(&mut role, STAY)));
            if last.0 != Some(separator) {
                let selector = *known.entry(separator).or_insert_with(|| {
                    parsed.separators.push(separator);
                    parsed.separators.len() as u16 - 1
                });
                last = (Some(separator), selector);
                if parsed.separators.len() > MAX_SEPARATORS || text.len() > MAX_SEPARATOR_LEN {
                    return None;
                }
            }
            parsed.selectors.push(last.1);
            let Some(first) = first else { break };
            at = numbers.by_ref().take(kinds[lane].stride - 1).last().unwrap_or(first).range().end;
            points[lane].push(Span::new(first.range().start, at));
        }
    }
    let item = |kind: &ArrayKind| if kind.stride == 1 { ValueKind::Number } else { ValueKind::Point };
    parsed.lanes = kinds.iter().map(item).zip(points).collect();
    Some(parsed)
}

fn lane_of(bytes: &[u8], array: Span, kinds: &mut Vec<ArrayKind>) -> usize {
    let kind = judge(bytes, &[array]);
    let is_alone = kind.is_whole && array.len >= MIN_ALONE && kinds.len() < LANES / 2;
    let shared = kinds.iter().rposition(|&other| other == kind).filter(|_| !is_alone);
    if shared.is_none() && kinds.len() < LANES {
        kinds.push(kind);
        return kinds.len() - 1;
    }
    shared.or_else(|| kinds.iter().rposition(|other| other.stride == kind.stride)).unwrap_or(0)
}
