//! Values that repeat: each distinct one is stored once, as an *entry*, and then named by number.

use super::choose::{Chooser, Neighbour};
use super::codes::{self, Codes};
use super::{Codec, Input, MAX_DEPTH, MaybePartner, Output, Typed, text};
use crate::backend::Content;
use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::base::fault::{Fault, ensure};
use crate::base::intern::Interner;
use crate::base::wire::Reader;
use crate::scan::Span;

// Frozen by the format.
const PREDICTED: u64 = 0;
const NEW: u64 = 1;
const FIRST_ID: u64 = 2;
/// The prediction in a context that has not been seen: a new entry.
const UNSEEN: u32 = u32::MAX;
/// Only this much of a partner's value is its key, which bounds the time spent hashing.
const KEY_LEN: u32 = 64;
/// What numbering a partner's values may take, for each of them.
const KEY_COST: u64 = 96;

// Tunable.
/// Fewer entries than this do not repay the search for their own partner.
const MIN_PARTNERED_ENTRIES: usize = 32;
/// The few entries of a much-used field stay out of the groups of text, so that a query on the
/// field decodes no prose.
const MIN_FIELD_VALUES: usize = 16 << 10;
const MAX_FIELD_SIZE: usize = 64;
/// A container with more distinct values is no enumeration.
const MAX_ENTRIES: usize = 1 << 20;
/// A prediction's cost must be below this share of the best so far, since the estimates are rough.
const PREVIOUS_SHARE: f32 = 0.97;
const SUCCESSOR_SHARE: f32 = 0.95;
const FIRST_PARTNER_SHARE: f32 = 0.9;
const NEXT_PARTNER_SHARE: f32 = 0.98;
/// The successors of so few entries are learnt as well by the entropy coder's contexts.
const FEW_ENTRIES: usize = 32;
const FEW_ENTRIES_SHARE: f32 = 0.6;

/// The context in which the last entry seen is expected again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Prediction {
    /// None: a new entry is always expected.
    Fresh = 0,
    /// One context: the value before is expected again.
    Previous = 1,
    /// The value before.
    Successor = 2,
    /// The partner's value.
    Partner = 3,
}

/// A container's values, numbered in order of first appearance.
#[derive(Debug)]
pub(crate) struct Profile {
    ids: Vec<u32>,
    pub(super) entries: Vec<Span>,
}

impl Profile {
    /// With `must_repeat`, gives up unless a sample shows many repeats.
    pub(crate) fn new(values: Values<'_>, must_repeat: bool) -> Option<Self> {
        let mut interner = Interner::new(values.bytes);
        if must_repeat && values.len() > 1024 {
            windows(values.len(), 4, 128).flatten().for_each(|index| _ = interner.intern(values.spans[index]));
            if interner.len() > 400 {
                return None;
            }
            interner = Interner::new(values.bytes);
        }
        let mut ids = Vec::with_capacity(values.len());
        for spans in values.spans.chunks(4096) {
            for span in values.with(spans).fetched() {
                ids.push(interner.intern(span));
            }
            if interner.len() > MAX_ENTRIES {
                return None;
            }
        }
        Some(Self { ids, entries: (0..interner.len() as u32).map(|id| interner.span(id)).collect() })
    }
}

/// Follows the entries as they come, alike in both directions.
struct Predictor<'a> {
    prediction: Prediction,
    keys: &'a [u32],
    table: Vec<u32>,
    context: usize,
    entries: u32,
}

impl<'a> Predictor<'a> {
    /// `keys` numbers the partner's values, and no id will reach `ids`.
    #[inline(always)]
    fn new(prediction: Prediction, keys: &'a [u32], ids: usize) -> Self {
        let contexts = match prediction {
            Prediction::Successor => ids + 1,
            Prediction::Fresh | Prediction::Previous | Prediction::Partner => {
                keys.iter().max().map_or(1, |&key| key as usize + 1)
            }
        };
        Self { prediction, keys, table: vec![UNSEEN; contexts], context: 0, entries: 0 }
    }

    #[inline(always)]
    fn expect(&mut self, index: usize) -> u32 {
        if self.prediction == Prediction::Fresh {
            return self.entries;
        }
        if let Some(&key) = self.keys.get(index) {
            self.context = key as usize;
        }
        self.table[self.context].min(self.entries)
    }

    #[inline(always)]
    fn follow(&mut self, id: u32) {
        self.entries += u32::from(id == self.entries);
        if self.prediction != Prediction::Fresh {
            self.table[self.context] = id;
        }
        if self.prediction == Prediction::Successor {
            self.context = id as usize + 1;
        }
    }

    fn codes(mut self, ids: &'a [u32]) -> impl Iterator<Item = u64> {
        ids.iter().enumerate().map(move |(index, &id)| {
            let unexpected = std::hint::select_unpredictable(id == self.entries, NEW, FIRST_ID + u64::from(id));
            let code = std::hint::select_unpredictable(id == self.expect(index), PREDICTED, unexpected);
            self.follow(id);
            code
        })
    }

    /// The counterpart of `codes`. Also returns how many entries there are.
    #[inline(always)]
    fn ids(mut self, codes: Codes<'_>, count: usize, is_sound: &mut bool) -> (Vec<u32>, usize) {
        let mut index = 0;
        let ids = codes.map(count, |code| {
            *is_sound &= code < FIRST_ID + u64::from(self.entries);
            let named = code.wrapping_sub(FIRST_ID).min(self.entries.into()) as u32;
            let id = std::hint::select_unpredictable(code == PREDICTED, self.expect(index), named);
            self.follow(id);
            index += 1;
            id
        });
        (ids, self.entries as usize)
    }
}

/// Numbers a partner's values by their first bytes.
fn keys(partner: Values<'_>) -> Vec<u32> {
    let mut interner = Interner::new(partner.bytes);
    partner.fetched().map(|span| interner.intern(Span { len: span.len.min(KEY_LEN), ..span })).collect()
}

#[derive(Debug)]
pub(super) struct Forecast<'a> {
    profile: &'a Profile,
    prediction: Prediction,
    pub(super) partner: Option<usize>,
    /// The cost of the codes, without the entries.
    pub(super) bits: f32,
}

impl<'a> Forecast<'a> {
    /// Tries each prediction on the first `reach` values.
    pub(super) fn new(values: Values<'_>, profile: &'a Profile, neighbours: &[Neighbour<'_>], reach: usize) -> Self {
        let ids = &profile.ids[..profile.ids.len().min(reach)];
        let cost = |prediction: Prediction, keys: &[u32], ids: &[u32]| {
            codes::cost(Predictor::new(prediction, keys, profile.entries.len().min(ids.len())).codes(ids))
        };
        let mut best = Self { profile, prediction: Prediction::Fresh, partner: None, bits: f32::MAX };
        let successor_share = if profile.entries.len() < FEW_ENTRIES { FEW_ENTRIES_SHARE } else { SUCCESSOR_SHARE };
        for (prediction, share) in
            [(Prediction::Fresh, 1.0), (Prediction::Previous, PREVIOUS_SHARE), (Prediction::Successor, successor_share)]
        {
            let bits = cost(prediction, &[], ids);
            if bits < best.bits * share {
                best = Self { prediction, bits, ..best };
            }
        }
        for (index, neighbour) in neighbours.iter().enumerate() {
            let Some(theirs) = neighbour.profile.filter(|_| best.bits > 64.0 + ids.len() as f32 / 16.0) else {
                continue;
            };
            let key_at = |at: u32| theirs.ids.get(at as usize).map_or(0, |&id| id + 1);
            let keys = neighbour.gather(values, 0..ids.len(), key_at);
            let bits = cost(Prediction::Partner, &keys, ids) + 16.0;
            if bits < best.bits * if best.partner.is_some() { NEXT_PARTNER_SHARE } else { FIRST_PARTNER_SHARE } {
                best = Self { profile, prediction: Prediction::Partner, partner: Some(index), bits };
            }
        }
        best.bits *= profile.ids.len() as f32 / ids.len() as f32;
        // New entries are cheap to name and come early, so the first values may flatter the rest.
        if ids.len() < profile.ids.len() && best.partner.is_none() && profile.entries.len() > reach / 16 {
            best.bits = cost(best.prediction, &[], &profile.ids);
        }
        best
    }

    pub(super) fn entries(&self) -> &'a [Span] {
        &self.profile.entries
    }

    /// About what the repeats would cost if a match finder were left to find them.
    pub(super) fn bits_as_text(&self, values: Values<'_>) -> f32 {
        let bits = |spans: &[Span]| spans.iter().map(|span| u64::from(span.len.min(4) * 3 + 4)).sum::<u64>();
        (bits(values.spans) - bits(&self.profile.entries)) as f32
    }

    /// Returns the neighbour that the codes or the entries took for a partner.
    pub(super) fn encode(
        &self,
        values: Values<'_>,
        neighbours: &[Neighbour<'_>],
        chooser: Chooser<'_>,
        out: &mut Output,
    ) -> Option<usize> {
        let Profile { ids, entries } = self.profile;
        out.begin(Codec::Enumeration, ids.len());
        out.header.push(self.prediction as u8);
        let keys = self.partner.map(|index| keys(values.with(&neighbours[index].paired(values)))).unwrap_or_default();
        out.memory += keys.len() as u64 * KEY_COST;
        codes::write(Predictor::new(self.prediction, &keys, entries.len()).codes(ids), out);
        if ids.len() >= MIN_FIELD_VALUES && values.with(entries).size() <= MAX_FIELD_SIZE {
            text::encode(values.with(entries), out);
            out.streams.last_mut().expect("text has a stream").content = Content::Structure;
            return self.partner;
        }
        // An entry's partner is that of the value where it first appears.
        let reach = if entries.len() < MIN_PARTNERED_ENTRIES { 0 } else { chooser.settings.neighbours / 4 };
        let candidates = self.partner.map_or(0..neighbours.len(), |index| index..index + 1).take(reach);
        let partners: Vec<Vec<Span>> =
            candidates.map(|index| at_first_uses(ids, neighbours[index].paired(values).iter().copied())).collect();
        let partners: Vec<_> =
            partners.iter().map(|spans| Neighbour { values: values.with(spans), profile: None }).collect();
        let chosen = chooser.encode_distinct(values.with(entries), &partners, out);
        self.partner.or(chosen)
    }
}

/// The items that stand where an id appears for the first time.
fn at_first_uses<T>(ids: &[u32], items: impl Iterator<Item = T>) -> Vec<T> {
    let mut firsts = Vec::new();
    for (&id, item) in ids.iter().zip(items) {
        if id as usize == firsts.len() {
            firsts.push(item);
        }
    }
    firsts
}

/// That of the entries, whose header comes after the prediction.
pub(super) fn alphabet(header: &mut Reader<'_>) -> Option<[bool; 256]> {
    let mut nested = header.rest().get(1..)?.chunks(2).take(MAX_DEPTH.into());
    let depth = nested.position(|pair| pair[0] != Codec::Enumeration as u8)?;
    super::alphabet(&header.rest()[1 + 2 * depth..])
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, partner: MaybePartner<'_>) -> Result<Typed, Fault> {
    let (prediction, keys) = match input.header.byte()? {
        0 => (Prediction::Fresh, Vec::new()),
        1 => (Prediction::Previous, Vec::new()),
        2 => (Prediction::Successor, Vec::new()),
        3 => {
            input.budget.take(count as u64 * KEY_COST)?;
            (Prediction::Partner, partner?.map(keys)?)
        }
        id => return Err(Fault::Unsupported { what: "prediction", id }),
    };
    let (codes, mut is_sound) = (Codes::read(input)?, true);
    // Each prediction gets a loop of its own, with the choice compiled out.
    let (indexes, entries) = match prediction {
        Prediction::Fresh => Predictor::new(Prediction::Fresh, &[], count).ids(codes, count, &mut is_sound),
        Prediction::Previous => Predictor::new(Prediction::Previous, &[], count).ids(codes, count, &mut is_sound),
        Prediction::Successor => Predictor::new(Prediction::Successor, &[], count).ids(codes, count, &mut is_sound),
        Prediction::Partner => Predictor::new(Prediction::Partner, &keys, count).ids(codes, count, &mut is_sound),
    };
    ensure(is_sound, "an enumeration names an entry that does not exist")?;
    let firsts = partner.ok().map(|partner| partner.at(at_first_uses(&indexes, 0..)));
    Ok(Typed::Enumeration { entries: Box::new(input.decoded(entries, firsts.as_ref())?), indexes })
}
