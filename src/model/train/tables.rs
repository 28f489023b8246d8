//! Chooses the contexts that get a frequency table of their own, by leave-one-out estimates.

use crate::base::estimate::log2;
use crate::base::sort;
use crate::model::static_model::{ContextCounts, Contexts, DEPTH, MAX_TABLES, POINTS, StaticModel};
use ahash::AHashMap;

/// A table that saves the samples fewer bits is not worth its room in the file and in the cache.
const MIN_GAIN: f32 = 40.0;
/// About what a context's record takes in a file, and each of its counts.
const CONTEXT_SIZE: usize = 9;
const COUNT_SIZE: usize = 2;
/// The candidate weights of the parent table, as a prior, in symbols.
const PRIORS: [u32; 7] = [1, 3, 8, 20, 50, 150, 500];

/// The odds that suit these symbols, and the counts that they are made from, in about `room` bytes.
pub(super) fn fit<'a>(
    symbols: impl Iterator<Item = &'a (Contexts, u16)>,
    mut room: usize,
) -> (StaticModel, Vec<ContextCounts>) {
    let mut distinct = AHashMap::<(Contexts, u16), u32>::new();
    symbols.for_each(|&symbol| *distinct.entry(symbol).or_default() += 1);
    let (mut odds, mut context_counts) = (StaticModel::even(), Vec::new());
    for depth in 0..DEPTH {
        let key = |&(contexts, symbol): &(Contexts, u16)| {
            u64::from(contexts[depth]) << 32 | u64::from(symbol) << 16 | odds.find(contexts) as u64
        };
        let mut seen: Vec<(u64, u32)> = distinct.iter().map(|(symbol, &count)| (key(symbol), count)).collect();
        seen.sort_unstable();
        let mut found: Vec<(f32, ContextCounts)> =
            seen.chunk_by(|a, b| a.0 >> 32 == b.0 >> 32).filter_map(|seen| counted(&odds, depth, seen)).collect();
        sort::by(&mut found, |a, b| b.0.total_cmp(&a.0));
        // Narrower contexts get their share of the room.
        for (_, counted) in found.into_iter().take((MAX_TABLES - odds.tables.len()) / (DEPTH - depth)) {
            let size = CONTEXT_SIZE + COUNT_SIZE * counted.counts.len();
            if size <= room && !odds.is_taken(depth, counted.context) {
                room -= size;
                odds.add(&counted);
                context_counts.push(counted);
            }
        }
    }
    (odds, context_counts)
}

/// The counts of one context and the bits that it saves, if those are enough. Each symbol is judged by the others.
fn counted(odds: &StaticModel, depth: usize, seen: &[(u64, u32)]) -> Option<(f32, ContextCounts)> {
    let (symbol, table) = (|key: u64| (key >> 16) as u16, |key: u64| usize::from(key as u16));
    let total: u32 = seen.iter().map(|seen| seen.1).sum();
    let parent = table(seen.iter().max_by_key(|seen| seen.1).filter(|_| total > 2)?.0);
    let chance = |table: usize, symbol: u16| odds.tables[table].size(symbol.into()) as f32 / POINTS as f32;
    let without: f32 = seen.iter().map(|&(key, count)| count as f32 * log2(chance(table(key), symbol(key)))).sum();
    let counts: Vec<(u16, u32)> = seen
        .chunk_by(|a, b| symbol(a.0) == symbol(b.0))
        .map(|same| (symbol(same[0].0), same.iter().map(|seen| seen.1).sum()))
        .collect();
    let gain = |prior: u32| {
        let bits = |&(symbol, count): &(u16, u32)| {
            count as f32
                * log2(((count - 1) as f32 + prior as f32 * chance(parent, symbol)) / (total - 1 + prior) as f32)
        };
        (counts.iter().map(bits).sum::<f32>() - without, prior)
    };
    let (gain, prior) = PRIORS.into_iter().map(gain).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (gain > MIN_GAIN).then(|| (gain, ContextCounts { depth, context: (seen[0].0 >> 32) as u32, parent, prior, counts }))
}
