//! Finds key containers: those with few short values that change in a regular order and predict the values that
//! follow.

use super::{Split, align};
use crate::base::column::Values;
use crate::base::estimate::{log2, windows};
use crate::base::intern::{Interner, head};
use crate::scan::Span;

/// The id of a key too rare to be worth a shape.
pub(super) const NO_KEY: u16 = 0;

// Tunable.
/// A power of two.
pub(super) const MAX_KEYS: usize = 1024;
const MAX_KEY_LEN: usize = 64;
const MIN_KEY_USES: u32 = 12;
/// Fewer values than this do not repay the new shapes.
const MIN_VALUES: usize = 200;
/// How many containers before a value may hold its key.
const CANDIDATES: usize = 4;
/// A key belongs to a small element that repeats; one field of a long record is no key.
const MAX_GAP: u32 = 400;
/// The mutual information per value that a key must give, on top of a share of its own entropy, which costs more in
/// the structure than in a container.
const MIN_GAIN: f32 = 0.5;
const ENTROPY_SHARE: f32 = 0.5;
const SAMPLE_WINDOWS: usize = 8;
const SAMPLE_WIDTH: usize = 256;

#[derive(Debug)]
pub(super) struct KeyContainer {
    /// Each value's key.
    pub(super) ids: Vec<u16>,
    /// Each key's bytes.
    pub(super) texts: Vec<Span>,
    /// The key is what comes before a number, like the column in a spreadsheet's `C17`.
    pub(super) numbered: bool,
}

#[derive(Debug)]
pub(super) struct FoldPlan {
    pub(super) keys: Vec<Option<KeyContainer>>,
    /// For each container, the key containers that split it.
    pub(super) split_by: Vec<[Option<u32>; 2]>,
}

impl FoldPlan {
    /// Whether a container is a key, or is split by one.
    pub(super) fn involves(&self, container: u32) -> bool {
        self.keys[container as usize].is_some() || self.split_by[container as usize][0].is_some()
    }
}

#[derive(Debug, Clone, Copy)]
struct Candidate {
    numbered: bool,
    /// Bits per key, given the key before.
    entropy: f32,
}

pub(super) fn plan(input: &[u8], split: &Split) -> FoldPlan {
    let containers = &split.containers;
    let mut plan =
        FoldPlan { keys: containers.iter().map(|_| None).collect(), split_by: vec![[None; 2]; containers.len()] };
    let mut candidates: Vec<_> = containers.iter().map(|spans| candidate(input, spans)).collect();
    for shape in &split.skeleton.shapes {
        // A container with two holes in one shape would have two latest values.
        for (index, hole) in shape.holes.iter().enumerate() {
            if shape.holes[..index].iter().any(|other| other.container == hole.container) {
                candidates[hole.container as usize] = None;
            }
        }
    }
    if split.skeleton.irregular || candidates.iter().all(Option::is_none) {
        return plan;
    }
    for (target, neighbours) in split.skeleton.neighbours(containers).iter().enumerate() {
        let spans = &containers[target];
        let mut gains: Vec<(f32, u32, Candidate)> = Vec::new();
        for &key in neighbours.iter().take(CANDIDATES).filter(|_| spans.len() >= MIN_VALUES) {
            if let Some(candidate) = candidates[key as usize].filter(|_| is_upstream(key, target, containers)) {
                let told = information(input, spans, &containers[key as usize], candidate.numbered);
                gains.push((told - ENTROPY_SHARE * candidate.entropy, key, candidate));
            }
        }
        gains.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (slot, &(_, key, candidate)) in
            plan.split_by[target].iter_mut().zip(&gains).filter(|(_, g)| g.0 >= MIN_GAIN)
        {
            *slot = Some(key);
            plan.keys[key as usize]
                .get_or_insert_with(|| number_keys(input, &containers[key as usize], candidate.numbered));
        }
    }
    plan
}

/// Whether `key` comes first within its element, and is not the field of the element before.
fn is_upstream(key: u32, target: usize, containers: &[Vec<Span>]) -> bool {
    (key as usize) < target && containers[key as usize].len() <= 8 * containers[target].len()
}

fn key_of(input: &[u8], span: Span, numbered: bool) -> Span {
    let digits =
        if numbered { span.of(input).iter().rev().take_while(|byte| byte.is_ascii_digit()).count() } else { 0 };
    Span { len: span.len - digits as u32, ..span }
}

fn candidate(input: &[u8], spans: &[Span]) -> Option<Candidate> {
    if spans.len() < MIN_VALUES {
        return None;
    }
    let sample = || windows(spans.len(), SAMPLE_WINDOWS, SAMPLE_WIDTH / 2).flat_map(|window| &spans[window]);
    let count = sample().count();
    let near = sample().zip(sample().skip(1)).filter(|(a, b)| b.start - a.start <= MAX_GAP).count();
    if near * 2 < count || sample().filter(|span| span.len as usize > MAX_KEY_LEN).count() * 16 > count {
        return None;
    }
    [false, true].into_iter().find_map(|numbered| {
        let mut interner = Interner::new(input);
        let mut ids = Vec::with_capacity(count);
        for &span in sample() {
            ids.push(interner.intern(key_of(input, span, numbered)));
            if interner.len() * 5 > count {
                return None;
            }
        }
        let changes = ids.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let pairs = || ids.windows(2).map(|pair| (pair[0], pair[1] as u8));
        (changes * 5 >= count * 3).then(|| Candidate { numbered, entropy: adaptive_cost(pairs()) / count as f32 })
    })
}

/// The mutual information between the key and a hash of the value's length and first bytes, in bits per value.
fn information(input: &[u8], spans: &[Span], keys: &[Span], numbered: bool) -> f32 {
    let mut interner = Interner::new(input);
    let mut pairs: Vec<(u32, u8)> = Vec::new();
    for window in windows(spans.len(), SAMPLE_WINDOWS, SAMPLE_WIDTH) {
        for (span, before) in spans[window.clone()].iter().zip(align(&spans[window], keys)) {
            let key = keys.get(before as usize).map_or(Span::default(), |&key| key_of(input, key, numbered));
            let look = (head(input, *span) as u16 as u32 | span.len.min(24) << 16).wrapping_mul(0x9e37_79b1) >> 24;
            pairs.push((interner.intern(key), look as u8));
        }
    }
    let blind = adaptive_cost(pairs.iter().map(|&(_, look)| (0, look)));
    (blind - adaptive_cost(pairs.iter().copied())) / pairs.len() as f32
}

/// The bits that an adaptive coder spends on (context, symbol) pairs, learning included.
fn adaptive_cost(pairs: impl Iterator<Item = (u32, u8)>) -> f32 {
    const CONTEXTS: usize = 128;
    const PRIOR: f32 = 3.0;
    let (mut joint, mut totals) = (vec![[0_u16; 256]; CONTEXTS], [0_u16; CONTEXTS]);
    let (mut plain, mut bits) = ([0_u16; 256], 0.0);
    for (seen, (context, symbol)) in pairs.enumerate() {
        let (context, symbol) = (context as usize % CONTEXTS, usize::from(symbol));
        let fallback = (f32::from(plain[symbol]) + 1.0 / 16.0) / (seen as f32 + 16.0);
        bits -= log2((f32::from(joint[context][symbol]) + PRIOR * fallback) / (f32::from(totals[context]) + PRIOR));
        joint[context][symbol] += 1;
        totals[context] += 1;
        plain[symbol] += 1;
    }
    bits
}

/// Gives each frequent key of a container its id.
fn number_keys(input: &[u8], spans: &[Span], numbered: bool) -> KeyContainer {
    let mut interner = Interner::new(input);
    let mut uses = [0_u32; 4 * MAX_KEYS + 1];
    let other = uses.len() - 1;
    let mut ids: Vec<u16> = Vec::with_capacity(spans.len());
    for span in (Values { bytes: input, spans }).fetched() {
        let key = key_of(input, span, numbered);
        let id = if interner.len() < other { Some(interner.intern(key)) } else { interner.get(key) };
        let id = id.map_or(other, |id| id as usize);
        uses[id] += 1;
        ids.push(id as u16);
    }
    let (mut texts, mut renumbered) = (vec![Span::default()], vec![NO_KEY; uses.len()]);
    for id in 0..interner.len() {
        let text = interner.span(id as u32);
        // An empty key stays a hole: `<a x= >` and `<a x=>` would not scan as they did.
        if uses[id] >= MIN_KEY_USES && (1..=MAX_KEY_LEN).contains(&(text.len as usize)) && texts.len() < MAX_KEYS {
            renumbered[id] = texts.len() as u16;
            texts.push(text);
        }
    }
    ids.iter_mut().for_each(|id| *id = renumbered[usize::from(*id)]);
    KeyContainer { ids, texts, numbered }
}
