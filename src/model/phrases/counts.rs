//! Which phrases follow which contexts in the samples. The format has frozen all numbers here.

use super::match_model::{SURE, SampleSequence};
use super::samples::{NO_PHRASE, Samples};
use super::scores::count_state;
use crate::model::int_map::IntMap;
use crate::scan::Span;

/// What has followed a field.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Field {
    /// The two most frequent phrases.
    pub(super) ids: [u32; 2],
    /// The confidence in each of them, from 0 to `SURE`.
    confidence: [u8; 2],
    /// Count states for those two, for the others together, and for the phrases that were seen only once.
    pub(super) count_states: [u8; 4],
    /// The others, in `Counts::entries`.
    pub(super) others: Span,
}

/// A phrase of a list, which is in order of id.
#[derive(Debug, Clone, Copy)]
pub(super) struct ListEntry {
    pub(super) id: u32,
    /// The sum of the list's weights, up to and with its own.
    pub(super) end: u32,
}

#[derive(Debug)]
pub(super) struct Counts {
    pub(super) fields: IntMap<Field>,
    pub(super) families: IntMap<Span>,
    pub(super) entries: Vec<ListEntry>,
}

/// A context in the high half and an id in the low.
type Pair = u64;

/// The ids of one context's sorted pairs, each after its count.
fn count_ids(pairs: &[Pair]) -> impl Iterator<Item = (u32, u32)> {
    pairs.chunk_by(|a, b| a == b).map(|run| (run.len() as u32, run[0] as u32))
}

/// Leaves out the ends of documents.
fn by_context(pairs: &mut Vec<Pair>) -> impl Iterator<Item = (u32, &[Pair])> {
    pairs.retain(|&pair| pair as u32 != NO_PHRASE);
    pairs.sort_unstable();
    pairs.chunk_by(|a, b| a >> 32 == b >> 32).map(|pairs| ((pairs[0] >> 32) as u32, pairs))
}

impl Counts {
    pub(super) fn new(samples: &Samples) -> (Self, SampleSequence) {
        let (mut fields, mut families) = (Vec::new(), Vec::new());
        samples.replay(|place, id| {
            let pair = |context: u32| u64::from(context | 1) << 32 | u64::from(id);
            fields.push(pair(place.field()));
            families.push(pair(place.family()));
        });
        let mut counts = Self { fields: IntMap::new(), families: IntMap::new(), entries: Vec::new() };
        for (context, pairs) in by_context(&mut fields.clone()) {
            *counts.fields.entry(context) = counts.field(pairs);
        }
        // A phrase that is frequent is mostly found before its family is asked.
        for (context, pairs) in by_context(&mut families) {
            *counts.families.entry(context) =
                counts.list(count_ids(pairs).map(|(count, id)| (1 + 2 * count.ilog2(), id)));
        }
        let steps = fields.iter().map(|&pair| {
            let (field, id) = (counts.fields.get((pair >> 32) as u32), pair as u32);
            let rank = field.ids.iter().position(|&known| known == id && id != NO_PHRASE);
            (id, rank.map_or(0, |rank| field.confidence[rank].into()))
        });
        let sequence = SampleSequence::new(steps, samples.phrases.len());
        (counts, sequence)
    }

    fn list(&mut self, weighed: impl Iterator<Item = (u32, u32)>) -> Span {
        let (start, mut end) = (self.entries.len(), 0);
        for (weight, id) in weighed {
            end += weight;
            self.entries.push(ListEntry { id, end });
        }
        Span::new(start, self.entries.len())
    }

    fn field(&mut self, pairs: &[Pair]) -> Field {
        let mut best = [(0, NO_PHRASE); 2];
        for item in count_ids(pairs) {
            if item.0 > best[1].0 {
                best = if item.0 > best[0].0 { [item, best[0]] } else { [best[0], item] };
            }
        }
        let ids = best.map(|(_, id)| id);
        let others =
            self.list(count_ids(pairs).filter(|(_, id)| !ids.contains(id)).map(|(count, id)| (2 * count - 1, id)));
        let (total, once) = (pairs.len() as u32, count_ids(pairs).filter(|&(count, _)| count == 1).count() as u32);
        let (misses, unit) = (total - best[0].0, total.div_ceil(u8::MAX.into()));
        let count_states = [best[0].0, best[1].0, misses - best[1].0, once]
            .map(|count| count_state(count.div_ceil(unit) as u8, (total - count).div_ceil(unit) as u8));
        // The logarithm of its odds without one of its uses, so 0 for a phrase that was seen once.
        let confidence = best.map(|(count, _)| {
            let odds = 64 * u64::from(count.saturating_sub(1)) / u64::from(2 * (total - count) + 1);
            ((odds + 1).ilog2() * 5 / 4).min(SURE) as u8
        });
        Field { ids, confidence, count_states, others }
    }
}
