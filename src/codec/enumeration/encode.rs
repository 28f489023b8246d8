//! Picks an enumeration's prediction and partner by their costs, and codes it.

use super::ranks::Ranked;
use super::trail::{self, Jump};
use super::{KEY_COST, Prediction, Predictor, Profile, UNSEEN, first_uses, keys};
use crate::backend::Content;
use crate::base::column::Values;
use crate::base::sort;
use crate::codec::choose::{Chooser, Neighbour, Settings};
use crate::codec::codes::{Cost, Sink};
use crate::codec::{Codec, Output, text};
use crate::scan::Span;
use std::borrow::Cow;

// Tunable.
/// Fewer entries than this do not repay the search for their own partner.
const MIN_PARTNERED_ENTRIES: usize = 32;
/// The few entries of a much-used field stay out of the groups of text, so that a query on the
/// field decodes no prose.
const MIN_FIELD_VALUES: usize = 16 << 10;
const MAX_FIELD_SIZE: usize = 64;
/// A prediction's cost must be below this share of the best so far, since the estimates are rough.
const PREVIOUS_SHARE: f32 = 0.97;
const SUCCESSOR_SHARE: f32 = 0.95;
const FIRST_PARTNER_SHARE: f32 = 0.9;
const NEXT_PARTNER_SHARE: f32 = 0.98;
const TRAIL_SHARE: f32 = 0.95;
/// Ranks are slower to decode, and hide from a match finder the runs that recur.
const RANKS_SHARE: f32 = 0.92;
/// The successors of so few entries are learnt as well by the entropy coder's contexts.
const FEW_ENTRIES: usize = 32;
const FEW_ENTRIES_SHARE: f32 = 0.6;
/// Only so many partners have their cost worked out.
const MAX_CANDIDATES: usize = 2;
/// Among many neighbours, a first round on this fraction of the sample keeps so many.
const FIRST_ROUND_PART: usize = 6;
const SHORT_LIST: usize = 5;
/// Predictions are tried on at least this many values.
const MIN_SAMPLE: usize = 256;
/// What naming a partner costs, in bits.
const PARTNER_BITS: f32 = 16.0;
/// Codes of fewer bits than these, in all and for each value, need no partner.
const CHEAP_BITS: (f32, f32) = (64.0, 1.0 / 16.0);
/// And those of fewer than these need no trail or ranks.
const PLAIN_BITS: (f32, f32) = (1024.0, 0.5);
/// Ranks are tried if the partner predicts this many times as many values as the previous value does.
const MIN_RANKED_LEAD: f32 = 1.2;
/// With many entries, the cost is estimated again on a sample this many times as long.
const LATE_REACHES: usize = 64;
/// With fewer entries, values meet a trail by chance.
const MIN_TRAIL_ENTRIES: usize = 128;
/// A trail may lead far back, so it is tried on this many times as many values.
const TRAIL_REACHES: usize = 2;

impl Prediction {
    /// Gives `sink` the codes of `ids`, in a loop that has the choice compiled out.
    fn codes<S: RankSink>(self, keys: &[u32], ids: &[u32], entries: usize, sink: S) -> S::Result {
        match self {
            Self::Fresh => sink.take(Predictor::new(Self::Fresh, &[], entries).codes(ids)),
            Self::Previous => sink.take(Predictor::new(Self::Previous, &[], entries).codes(ids)),
            Self::Successor => sink.take(Predictor::new(Self::Successor, &[], entries).codes(ids)),
            Self::Partner => sink.take(Predictor::new(Self::Partner, keys, entries).codes(ids)),
            Self::Trail => sink.take(trail::codes(ids, Jump::ToEntry)),
            Self::NearTrail => sink.take(trail::codes(ids, Jump::Back)),
            Self::Ranks => sink.take_ranks(&Ranked::new(keys, ids)),
        }
    }
}

trait RankSink: Sink {
    fn take_ranks(self, ranked: &Ranked) -> Self::Result;
}

impl RankSink for Cost {
    fn take_ranks(self, ranked: &Ranked) -> f32 {
        ranked.cost()
    }
}

impl RankSink for &mut Output {
    fn take_ranks(self, ranked: &Ranked) {
        ranked.write(self);
    }
}

/// What `keys` gives for the values that go with `values`, up to their numbering.
fn partner_keys(values: Values<'_>, partner: &Neighbour<'_>) -> Vec<u32> {
    let Some(profile) = partner.profile else { return keys(values.with(&partner.paired(values))) };
    let of_entries = keys(values.with(&[&profile.entries[..], &[Span::default()]].concat()));
    let id_at = |at: u32| profile.ids.get(at as usize).map_or(profile.entries.len(), |&id| id as usize);
    partner.gather(values, 0..values.len(), |at| of_entries[id_at(at)])
}

/// How many ids are the last one with their key.
fn hits(keys: &[u32], ids: &[u32]) -> u32 {
    let (mut table, mut entries) = (vec![UNSEEN; keys.iter().fold(0, |most, &key| key.max(most)) as usize + 1], 0);
    let is_hit = |(&key, &id): (&u32, &u32)| {
        let is_hit = std::mem::replace(&mut table[key as usize], id).min(entries) == id;
        entries = entries.max(id + 1);
        u32::from(is_hit)
    };
    keys.iter().zip(ids).map(is_hit).sum()
}

/// A neighbour that predicts many ids.
struct PartnerCandidate<'a> {
    index: usize,
    keys: Cow<'a, [u32]>,
    hits: u32,
}

/// The best few, in the neighbours' order.
fn candidates<'a>(values: Values<'_>, ids: &[u32], neighbours: &[Neighbour<'a>]) -> Vec<PartnerCandidate<'a>> {
    let keys = |neighbour: &Neighbour<'a>, len: usize| -> Option<Cow<'a, [u32]>> {
        let theirs = neighbour.profile.filter(|theirs| theirs.entries.len() > 1)?;
        Some(if theirs.ids.len() == values.len() {
            theirs.ids[..len].into()
        } else {
            neighbour.gather(values, 0..len, |at| theirs.ids.get(at as usize).map_or(0, |&id| id + 1)).into()
        })
    };
    let best = |indexes: &[usize], len: usize, count: usize| {
        let mut best = Vec::new();
        for &index in indexes {
            best.extend(keys(&neighbours[index], len).map(|keys| PartnerCandidate {
                index,
                hits: hits(&keys, &ids[..len]),
                keys,
            }));
        }
        if best.len() > count {
            sort::by_falling_key(&mut best, |candidate| candidate.hits.into());
            best.truncate(count);
            sort::by_key(&mut best, |candidate| candidate.index as u64);
        }
        best
    };
    let mut indexes: Vec<usize> = (0..neighbours.len()).collect();
    // A first round on fewer values leaves a short list.
    if indexes.len() > SHORT_LIST && ids.len() > 2 * MIN_SAMPLE {
        let short_list = best(&indexes, (ids.len() / FIRST_ROUND_PART).max(MIN_SAMPLE), SHORT_LIST);
        indexes = short_list.iter().map(|candidate| candidate.index).collect();
    }
    best(&indexes, ids.len(), MAX_CANDIDATES)
}

#[derive(Debug)]
pub(in crate::codec) struct EnumerationPlan<'a> {
    profile: &'a Profile,
    prediction: Prediction,
    partner: Option<usize>,
    /// The cost of the codes, without the entries.
    pub(in crate::codec) bits: f32,
}

impl<'a> EnumerationPlan<'a> {
    /// Tries each prediction on the first values.
    pub(in crate::codec) fn new(
        values: Values<'_>,
        profile: &'a Profile,
        neighbours: &[Neighbour<'_>],
        settings: &Settings,
    ) -> Self {
        let (all, entries) = (&profile.ids[..], profile.entries.len());
        let mut best = Self { profile, prediction: Prediction::Previous, partner: None, bits: 0.0 };
        if entries == 1 {
            return best;
        }
        let ids = &all[..all.len().min((all.len() / settings.sampled_part).clamp(MIN_SAMPLE, settings.reach))];
        let cost = |prediction: Prediction, keys: &[u32], ids: &[u32]| {
            prediction.codes(keys, ids, entries.min(ids.len()), Cost)
        };
        let offer = |best: &mut Self, prediction: Prediction, candidate: Option<&PartnerCandidate<'_>>, share: f32| {
            let bits = candidate
                .map_or_else(|| cost(prediction, &[], ids), |it| cost(prediction, &it.keys, ids) + PARTNER_BITS);
            if bits < best.bits * share {
                *best = Self { profile, prediction, partner: candidate.map(|it| it.index), bits };
            }
        };
        let exceeds = |bits: f32, (least, each): (f32, f32), count: usize| bits > least + each * count as f32;
        (best.prediction, best.bits) = (Prediction::Fresh, cost(Prediction::Fresh, &[], ids));
        offer(&mut best, Prediction::Previous, None, PREVIOUS_SHARE);
        offer(
            &mut best,
            Prediction::Successor,
            None,
            if entries < FEW_ENTRIES { FEW_ENTRIES_SHARE } else { SUCCESSOR_SHARE },
        );
        let candidates =
            candidates(values, ids, if exceeds(best.bits, CHEAP_BITS, ids.len()) { neighbours } else { &[] });
        for candidate in &candidates {
            let share = if best.partner.is_some() { NEXT_PARTNER_SHARE } else { FIRST_PARTNER_SHARE };
            offer(&mut best, Prediction::Partner, Some(candidate), share);
        }
        if settings.trial_size > 0 && exceeds(best.bits, PLAIN_BITS, ids.len()) {
            let least = MIN_RANKED_LEAD * ids.windows(2).filter(|pair| pair[0] == pair[1]).count() as f32;
            let candidate = candidates.iter().max_by_key(|it| (best.partner == Some(it.index), it.hits));
            if let Some(candidate) = candidate.filter(|it| it.hits as f32 > least) {
                offer(&mut best, Prediction::Ranks, Some(candidate), RANKS_SHARE);
            }
        }
        best.bits *= all.len() as f32 / ids.len() as f32;
        // New entries are cheap to name and come early, so the first values may flatter the rest.
        if ids.len() < all.len() && best.partner.is_none() && entries > settings.reach / 16 {
            let more = &all[..all.len().min(LATE_REACHES * settings.reach)];
            best.bits = cost(best.prediction, &[], more) * all.len() as f32 / more.len() as f32;
        }
        if settings.trial_size > 0 && entries >= MIN_TRAIL_ENTRIES && exceeds(best.bits, PLAIN_BITS, all.len()) {
            let far = &all[..all.len().min(TRAIL_REACHES * settings.reach)];
            let is_known = best.partner.is_some() || far.len() == all.len();
            let rival = if is_known {
                best.bits * far.len() as f32 / all.len() as f32
            } else {
                cost(best.prediction, &[], far)
            };
            let trails = [Prediction::Trail, Prediction::NearTrail].map(|trail| (trail, cost(trail, &[], far)));
            let (prediction, bits) = trails[usize::from(trails[1].1 < trails[0].1)];
            if bits < rival * TRAIL_SHARE {
                best = Self { profile, prediction, partner: None, bits: best.bits * bits / rival };
            }
        }
        best
    }

    pub(in crate::codec) fn entries(&self) -> &'a [Span] {
        &self.profile.entries
    }

    /// About what the repeats would cost if a match finder were left to find them.
    pub(in crate::codec) fn bits_as_text(&self, values: Values<'_>) -> f32 {
        let bits = |spans: &[Span]| spans.iter().map(|span| u64::from(span.len.min(4) * 3 + 4)).sum::<u64>();
        (bits(values.spans) - bits(&self.profile.entries)) as f32
    }

    /// Returns the neighbour that the codes or the entries took for a partner.
    pub(in crate::codec) fn encode(
        &self,
        values: Values<'_>,
        neighbours: &[Neighbour<'_>],
        chooser: Chooser<'_>,
        out: &mut Output,
    ) -> Option<usize> {
        let Profile { ids, entries } = self.profile;
        out.begin(Codec::Enumeration, ids.len());
        out.header.push(self.prediction as u8);
        let keys = self.partner.map(|index| partner_keys(values, &neighbours[index])).unwrap_or_default();
        out.memory += keys.len() as u64 * KEY_COST;
        self.prediction.codes(&keys, ids, entries.len(), &mut *out);
        drop(keys);
        if ids.len() >= MIN_FIELD_VALUES && values.with(entries).size() <= MAX_FIELD_SIZE {
            if chooser.is_whole {
                out.distinct.clone_from(entries);
            }
            text::encode(values.with(entries), out);
            out.streams.last_mut().expect("text has a stream").content = Content::Structure;
            return self.partner;
        }
        // An entry's partner is that of the value where it first appears.
        let reach = if entries.len() < MIN_PARTNERED_ENTRIES { 0 } else { chooser.settings.neighbours / 4 };
        let candidates = self.partner.map_or(0..neighbours.len(), |index| index..index + 1).take(reach);
        let firsts = if candidates.len() > 0 { first_uses(ids) } else { Vec::new() };
        let partners: Vec<Vec<Span>> = candidates.map(|index| neighbours[index].at(values, &firsts, entries)).collect();
        let partners: Vec<_> =
            partners.iter().map(|spans| Neighbour { values: values.with(spans), profile: None }).collect();
        let chosen = chooser.encode_distinct(values.with(entries), &partners, out);
        self.partner.or(chosen)
    }
}
