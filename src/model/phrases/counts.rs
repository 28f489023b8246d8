//! Which phrases follow which contexts in the samples. The format has frozen all numbers here.

use super::ballot::standing;
use super::samples::{NO_PHRASE, Samples};
use crate::backend::range::CERTAIN;
use crate::model::keyed::Keyed;
use crate::scan::Span;

/// A field is settled if its most frequent phrase misses by less than this chance.
const SETTLED: u32 = CERTAIN / 8;

/// What has followed a field.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Field {
    /// The two most frequent phrases.
    pub(super) ids: [u32; 2],
    /// The chance of the first, if it is so high that nothing else need be asked; or else 0.
    pub(super) settled: u16,
    /// Of those two, of the others together, and of the phrases that were seen only once.
    pub(super) standings: [u8; 4],
    /// The others, in `Counts::entries`.
    pub(super) others: Span,
}

/// A phrase of a list, which is in order of id.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) id: u32,
    /// The sum of the list's weights, up to and with its own.
    pub(super) end: u32,
}

/// How a phrase is used in the samples.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Use {
    pub(super) count: u32,
    /// Where the sequence goes on after the last time.
    pub(super) after: u32,
}

#[derive(Debug)]
pub(super) struct Counts {
    pub(super) fields: Keyed<Field>,
    pub(super) families: Keyed<Span>,
    pub(super) entries: Vec<Entry>,
    pub(super) uses: Vec<Use>,
}

/// A context in the high half and an id in the low.
type Pair = u64;

/// The ids of one context's sorted pairs, each after its count.
fn tally(pairs: &[Pair]) -> impl Iterator<Item = (u32, u32)> {
    pairs.chunk_by(|a, b| a == b).map(|run| (run.len() as u32, run[0] as u32))
}

fn by_context(pairs: &mut [Pair]) -> impl Iterator<Item = (u32, &[Pair])> {
    pairs.sort_unstable();
    pairs.chunk_by(|a, b| a >> 32 == b >> 32).map(|pairs| ((pairs[0] >> 32) as u32, pairs))
}

impl Counts {
    pub(super) fn new(samples: &Samples) -> Self {
        let uses = vec![Use::default(); samples.phrases.len()];
        let mut counts = Self { fields: Keyed::new(), families: Keyed::new(), entries: Vec::new(), uses };
        let (mut fields, mut families, mut after) = (Vec::new(), Vec::new(), 0);
        samples.replay(|place, id| {
            let pair = |context: u32| u64::from(context | 1) << 32 | u64::from(id);
            after += 1;
            if id != NO_PHRASE {
                counts.uses[id as usize] = Use { count: counts.uses[id as usize].count + 1, after };
                fields.push(pair(place.field()));
                families.push(pair(place.family()));
            }
        });
        for (context, pairs) in by_context(&mut fields) {
            *counts.fields.entry(context) = counts.field(pairs);
        }
        // A phrase that is frequent is mostly found before its family is asked.
        for (context, pairs) in by_context(&mut families) {
            *counts.families.entry(context) = counts.list(tally(pairs).map(|(count, id)| (1 + 2 * count.ilog2(), id)));
        }
        counts
    }

    fn list(&mut self, weighed: impl Iterator<Item = (u32, u32)>) -> Span {
        let (start, mut end) = (self.entries.len(), 0);
        for (weight, id) in weighed {
            end += weight;
            self.entries.push(Entry { id, end });
        }
        Span::new(start, self.entries.len())
    }

    fn field(&mut self, pairs: &[Pair]) -> Field {
        let mut best = [(0, NO_PHRASE); 2];
        for item in tally(pairs) {
            if item.0 > best[1].0 {
                best = if item.0 > best[0].0 { [item, best[0]] } else { [best[0], item] };
            }
        }
        let ids = best.map(|(_, id)| id);
        let others = self.list(tally(pairs).filter(|(_, id)| !ids.contains(id)).map(|(count, id)| (2 * count - 1, id)));
        let (total, once) = (pairs.len() as u32, tally(pairs).filter(|&(count, _)| count == 1).count() as u32);
        let (misses, unit) = (total - best[0].0, total.div_ceil(u8::MAX.into()));
        let standings = [best[0].0, best[1].0, misses - best[1].0, once]
            .map(|count| standing(count.div_ceil(unit) as u8, (total - count).div_ceil(unit) as u8));
        let miss_chance = (u64::from(CERTAIN) * u64::from(3 * misses + 1) / u64::from(3 * total + 2)) as u32;
        let settled = if miss_chance < SETTLED { (CERTAIN - miss_chance.max(1)) as u16 } else { 0 };
        Field { ids, settled, standings, others }
    }
}
