//! Finds key containers: those with few short values that change in a regular order and predict the values that
//! follow.

use super::{Split, align};
use crate::base::column::Values;
use crate::base::estimate::{log2, windows};
use crate::base::intern::{Interner, ShortCache, head};
use crate::base::sort;
use crate::scan::Span;
use std::cell::OnceCell;
use std::ops::Range;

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
const SAMPLE_WIDTH: usize = 96;
const KEY_SAMPLE_WIDTH: usize = 96;
/// A sample is no more than this fraction of its container.
const SAMPLED_PART: usize = 4;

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

#[derive(Debug)]
struct Candidate {
    numbered: bool,
    /// The keys of a sample.
    ids: Vec<u32>,
    /// Bits per key, given the key before.
    entropy: OnceCell<f32>,
}

pub(super) fn plan(input: &[u8], split: &Split) -> FoldPlan {
    let containers = &split.containers;
    let mut plan =
        FoldPlan { keys: containers.iter().map(|_| None).collect(), split_by: vec![[None; 2]; containers.len()] };
    if split.skeleton.irregular {
        return plan;
    }
    let mut candidates: Vec<_> = containers.iter().map(|spans| candidate(Values { bytes: input, spans })).collect();
    for shape in &split.skeleton.shapes {
        // A container with two holes in one shape would have two latest values.
        for (index, hole) in shape.holes.iter().enumerate() {
            if shape.holes[..index].iter().any(|other| other.container == hole.container) {
                candidates[hole.container as usize] = None;
            }
        }
    }
    if candidates.iter().all(Option::is_none) {
        return plan;
    }
    let mut estimator = AdaptiveCost::new();
    for (target, neighbours) in split.skeleton.neighbours(containers, CANDIDATES).iter().enumerate() {
        let values = Values { bytes: input, spans: &containers[target] };
        let keys = neighbours.iter().filter(|&&key| values.len() >= MIN_VALUES && is_upstream(key, target, containers));
        let mut keys = keys.filter_map(|&key| Some((key, candidates[key as usize].as_ref()?))).peekable();
        let Some(looks) = keys.peek().and_then(|_| Looks::new(values, &mut estimator)) else { continue };
        let mut gains = Vec::new();
        for (key, candidate) in keys {
            let told = looks.information(&containers[key as usize], candidate.numbered, &mut estimator);
            let gain = if told < MIN_GAIN { told } else { told - ENTROPY_SHARE * candidate.entropy(&mut estimator) };
            gains.extend((gain >= MIN_GAIN).then_some((gain, key, candidate.numbered)));
        }
        sort::by(&mut gains, |a, b| b.0.total_cmp(&a.0));
        for (slot, &(_, key, numbered)) in plan.split_by[target].iter_mut().zip(&gains) {
            *slot = Some(key);
            plan.keys[key as usize].get_or_insert_with(|| number_keys(input, &containers[key as usize], numbered));
        }
    }
    plan
}

/// Whether `key` comes first within its element, and is not the field of the element before.
fn is_upstream(key: u32, target: usize, containers: &[Vec<Span>]) -> bool {
    (key as usize) < target && containers[key as usize].len() <= 8 * containers[target].len()
}

#[inline(always)]
fn key_of(input: &[u8], span: Span, numbered: bool) -> Span {
    let digits =
        if numbered { span.of(input).iter().rev().take_while(|byte| byte.is_ascii_digit()).count() } else { 0 };
    Span { len: span.len - digits as u32, ..span }
}

/// A sample that shrinks with the container, so that planning stays a small part of packing.
fn sample(len: usize, width: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    windows(len, SAMPLE_WINDOWS, (len / SAMPLE_WINDOWS / SAMPLED_PART).clamp(MIN_VALUES / SAMPLE_WINDOWS, width))
}

fn candidate(values: Values<'_>) -> Option<Candidate> {
    if values.len() < MIN_VALUES {
        return None;
    }
    let mut spans = Vec::new();
    sample(values.len(), KEY_SAMPLE_WIDTH).for_each(|window| spans.extend_from_slice(&values.spans[window]));
    let (input, count, values) = (values.bytes, spans.len(), values.with(&spans));
    let near = spans.windows(2).filter(|pair| pair[1].start - pair[0].start <= MAX_GAP).count();
    if near * 2 < count || spans.iter().filter(|span| span.len as usize > MAX_KEY_LEN).count() * 16 > count {
        return None;
    }
    let with = |numbered: bool| {
        let (mut interner, mut ids, mut repeats) = (Interner::new(input), Vec::with_capacity(count), 0);
        for span in values.fetched() {
            let id = interner.intern(key_of(input, span, numbered));
            repeats += usize::from(ids.last() == Some(&id));
            ids.push(id);
            if interner.len() * 5 > count || repeats * 5 >= count * 2 {
                return Err(interner.len() * 5 > count);
            }
        }
        Ok(Candidate { numbered, ids, entropy: OnceCell::new() })
    };
    // Dropping the numbers helps only where the keys were too many.
    let has_numbers = || values.iter().take(8).any(|value| value.last().is_some_and(u8::is_ascii_digit));
    with(false).or_else(|are_many| if are_many && has_numbers() { with(true) } else { Err(false) }).ok()
}

impl Candidate {
    fn entropy(&self, estimator: &mut AdaptiveCost) -> f32 {
        let symbols = || self.ids[1..].iter().map(|&id| id as u8).collect::<Vec<_>>();
        *self.entropy.get_or_init(|| estimator.bits(&self.ids, &symbols()) / self.ids.len() as f32)
    }
}

/// A sample of a container, each value as a hash of its length and first bytes.
struct Looks<'a> {
    values: Values<'a>,
    looks: Vec<u8>,
    /// Their cost without a key.
    bits: f32,
}

impl<'a> Looks<'a> {
    /// `None` if they cost too little for any key to gain enough.
    fn new(values: Values<'a>, estimator: &mut AdaptiveCost) -> Option<Self> {
        let look = |span: Span| {
            ((head(values.bytes, span) as u16 as u32 | span.len.min(24) << 16).wrapping_mul(0x9e37_79b1) >> 24) as u8
        };
        let mut looks = Vec::new();
        for window in sample(values.len(), SAMPLE_WIDTH) {
            looks.extend(values.with(&values.spans[window]).fetched().map(look));
        }
        let bits = estimator.bits(&vec![0; looks.len()], &looks);
        (bits >= MIN_GAIN * looks.len() as f32).then_some(Self { values, looks, bits })
    }

    /// The mutual information between the looks and these keys, in bits per value.
    fn information(&self, keys: &[Span], numbered: bool, estimator: &mut AdaptiveCost) -> f32 {
        let Values { bytes, spans } = self.values;
        let (mut interner, mut contexts) = (Interner::new(bytes), Vec::with_capacity(self.looks.len()));
        for window in sample(spans.len(), SAMPLE_WIDTH) {
            contexts.extend(align(&spans[window], keys).map(|before| {
                interner.intern(keys.get(before as usize).map_or(Span::default(), |&key| key_of(bytes, key, numbered)))
            }));
        }
        (self.bits - estimator.bits(&contexts, &self.looks)) / self.looks.len() as f32
    }
}

/// Estimates what an adaptive order-1 coder spends, learning included. Its counts are zero between calls.
struct AdaptiveCost(Vec<[u16; 256]>);

impl AdaptiveCost {
    const CONTEXTS: usize = 128;

    fn new() -> Self {
        Self(vec![[0; 256]; Self::CONTEXTS])
    }

    fn bits(&mut self, contexts: &[u32], symbols: &[u8]) -> f32 {
        const PRIOR: f32 = 3.0;
        /// No probability is so small that the product of this many underflows.
        const FACTORS: usize = 4;
        let (joint, mut totals, mut plain) = (&mut self.0, [0_u16; Self::CONTEXTS], [0_u16; 256]);
        let pairs = || contexts.iter().zip(symbols).map(|(&a, &b)| (a as usize % Self::CONTEXTS, usize::from(b)));
        let (mut bits, mut product) = (0.0, 1.0);
        for (seen, (context, symbol)) in pairs().enumerate() {
            let all = seen as f32 + 16.0;
            let weight = f32::from(joint[context][symbol]) * all + PRIOR * (f32::from(plain[symbol]) + 1.0 / 16.0);
            product *= weight / ((f32::from(totals[context]) + PRIOR) * all);
            joint[context][symbol] += 1;
            totals[context] += 1;
            plain[symbol] += 1;
            if seen % FACTORS == 0 {
                bits -= log2(std::mem::replace(&mut product, 1.0));
            }
        }
        pairs().for_each(|(context, symbol)| joint[context][symbol] = 0);
        bits - log2(product)
    }
}

/// Gives each frequent key of a container its id.
fn number_keys(input: &[u8], spans: &[Span], numbered: bool) -> KeyContainer {
    let (mut interner, mut cache) = (Interner::new(input), ShortCache::new(spans.len()));
    let mut uses = [0_u32; 4 * MAX_KEYS + 1];
    let other = uses.len() - 1;
    let mut look_up = |key: Span| {
        let id = if interner.len() < other { Some(interner.intern(key)) } else { interner.get(key) };
        id.unwrap_or(other as u32)
    };
    let number = |span: Span| {
        let id = cache.id(input, key_of(input, span, numbered), &mut look_up);
        uses[id as usize] += 1;
        id as u16
    };
    let mut ids: Vec<u16> = Values { bytes: input, spans }.fetched().map(number).collect();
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
