//! Dictionary encoding: each distinct value is stored once, as an *entry*, and then named by number.

mod encode;
mod profile;
mod ranks;
mod trail;

pub(super) use encode::EnumerationPlan;
pub(crate) use profile::Profile;

use super::codes::Codes;
use super::{Codec, Input, MAX_DEPTH, MaybePartner, Typed};
use crate::base::column::Values;
use crate::base::fault::{Fault, ensure};
use crate::base::intern::Interner;
use crate::base::wire::Reader;
use crate::scan::Span;
use trail::Jump;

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

const NO_SUCH_ENTRY: &str = "an enumeration names an entry that does not exist";

/// The context in which the last entry seen is predicted to come again.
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
    /// None of these: the values follow a trail.
    Trail = 4,
    NearTrail = 5,
    /// As for `Partner`, but a context remembers several entries.
    Ranks = 6,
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
        let keyed = || keys.iter().max().map_or(1, |&key| key as usize + 1);
        let contexts = if prediction == Prediction::Successor { ids + 1 } else { keyed() };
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
    fn ids(mut self, codes: Codes<'_>, count: usize) -> Result<(Vec<u32>, usize), Fault> {
        let (mut index, mut is_sound) = (0, true);
        let ids = codes.map(count, |code| {
            is_sound &= code < FIRST_ID + u64::from(self.entries);
            let named = code.wrapping_sub(FIRST_ID).min(self.entries.into()) as u32;
            let id = std::hint::select_unpredictable(code == PREDICTED, self.expect(index), named);
            self.follow(id);
            index += 1;
            id
        });
        ensure(is_sound, NO_SUCH_ENTRY).map(|()| (ids, self.entries as usize))
    }
}

/// Numbers a partner's values by their first bytes.
fn keys(partner: Values<'_>) -> Vec<u32> {
    let mut interner = Interner::new(partner.bytes);
    partner.fetched().map(|span| interner.intern(Span { len: span.len.min(KEY_LEN), ..span })).collect()
}

/// The index where each id appears for the first time.
fn first_uses(ids: &[u32]) -> Vec<u32> {
    let mut firsts = Vec::new();
    for (index, &id) in (0..).zip(ids) {
        if id as usize == firsts.len() {
            firsts.push(index);
        }
    }
    firsts
}

/// That of the entries, whose header comes after the prediction and its claim, if it has one.
pub(super) fn alphabet(header: &mut Reader<'_>) -> Option<[bool; 256]> {
    for _ in 0..MAX_DEPTH {
        if header.byte().ok().filter(|&id| id <= Prediction::Ranks as u8)? == Prediction::Ranks as u8 {
            header.varint().ok()?;
        }
        if header.rest().first() != Some(&(Codec::Enumeration as u8)) {
            return super::alphabet(header.rest());
        }
        header.byte().ok()?;
    }
    None
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, partner: MaybePartner<'_>) -> Result<Typed, Fault> {
    let keys = |input: &Input<'_>| input.budget.take(count as u64 * KEY_COST).and_then(|()| partner?.map(keys));
    // Each prediction gets a loop of its own, with the choice compiled out.
    let (indexes, entries) = match input.header.byte()? {
        0 => Predictor::new(Prediction::Fresh, &[], count).ids(Codes::read(input)?, count),
        1 => Predictor::new(Prediction::Previous, &[], count).ids(Codes::read(input)?, count),
        2 => Predictor::new(Prediction::Successor, &[], count).ids(Codes::read(input)?, count),
        3 => Predictor::new(Prediction::Partner, &keys(input)?, count).ids(Codes::read(input)?, count),
        4 => trail::ids(Codes::read(input)?, count, Jump::ToEntry),
        5 => trail::ids(Codes::read(input)?, count, Jump::Back),
        6 => keys(input).and_then(|keys| ranks::ids(input, &keys)),
        id => Err(Fault::Unsupported { what: "prediction", id }),
    }?;
    let firsts = partner.ok().map(|partner| partner.at(first_uses(&indexes)));
    Ok(Typed::Enumeration { entries: Box::new(input.decoded(entries, firsts.as_ref())?), indexes })
}
