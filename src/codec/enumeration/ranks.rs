//! An enumeration's codes for values that a context narrows down to a few: a word's parts of speech,
//! a product's suppliers.
//!
//! Each context keeps a frequency-ranked list of its values, and a value is coded as its rank there. The codes go to
//! one of several sets, by how skewed the list's counts are.

use crate::base::fault::{Fault, ensure};
use crate::codec::codes::{self, Codes};
use crate::codec::{Input, Output};

// Frozen by the format.
const RANKS: usize = 8;
const NEW: u64 = RANKS as u64;
const FIRST_ID: u64 = NEW + 1;
const SETS: usize = 4;
/// When a favourite has so many uses, all those of its context are halved, rounding up.
const MAX_USES: u8 = 32;
/// What a decoder holds for each context that occurs.
const CONTEXT_COST: usize = 48;

#[derive(Debug, Clone, Copy, Default)]
struct RankList {
    ids: [u32; RANKS],
    /// Zero for a place that is free.
    uses: [u8; RANKS],
}

impl RankList {
    #[inline(always)]
    fn set(&self) -> usize {
        let [first, second, ..] = self.uses;
        usize::from(first > 0) + usize::from(first > 1) * (1 + usize::from(first > 4 * second))
    }

    #[inline(always)]
    fn len(&self) -> usize {
        RANKS - u64::from_le_bytes(self.uses).leading_zeros() as usize / 8
    }

    /// Counts a use of `id`, which has this rank if it is a favourite.
    #[inline(always)]
    fn count(&mut self, id: u32, rank: Option<usize>) {
        let (mut at, uses) = rank.map_or((self.len().min(RANKS - 1), 1), |rank| (rank, self.uses[rank] + 1));
        while at > 0 && self.uses[at - 1] <= uses {
            (self.ids[at], self.uses[at]) = (self.ids[at - 1], self.uses[at - 1]);
            at -= 1;
        }
        (self.ids[at], self.uses[at]) = (id, uses);
        if uses == MAX_USES {
            self.uses = self.uses.map(|uses| uses.div_ceil(2));
        }
    }
}

/// The lists of each context that has occurred.
struct RankLists {
    places: Vec<u32>,
    lists: Vec<RankList>,
}

impl RankLists {
    fn new(keys: &[u32], room: usize) -> Self {
        let contexts = keys.iter().max().map_or(0, |&key| key as usize + 1);
        Self { places: vec![u32::MAX; contexts], lists: Vec::with_capacity(room) }
    }

    #[inline(always)]
    fn of(&mut self, key: u32) -> &mut RankList {
        let place = &mut self.places[key as usize];
        if *place == u32::MAX {
            *place = self.lists.len() as u32;
            self.lists.push(RankList::default());
        }
        &mut self.lists[*place as usize]
    }
}

/// The codes of some ids.
pub(super) struct Ranked {
    sets: [Vec<u32>; SETS],
    contexts: usize,
}

impl Ranked {
    pub(super) fn new(keys: &[u32], ids: &[u32]) -> Self {
        let (mut contexts, mut sets, mut seen) = (RankLists::new(keys, 0), [const { Vec::new() }; SETS], 0);
        for (&key, &id) in keys.iter().zip(ids) {
            let lists = contexts.of(key);
            let equal = lists.ids.iter().enumerate().fold(0_u32, |all, (at, &it)| all | u32::from(it == id) << at);
            let rank = Some(equal.trailing_zeros() as usize).filter(|&rank| rank < lists.len());
            let unranked = if id == seen { NEW as u32 } else { FIRST_ID as u32 + id };
            sets[lists.set()].push(rank.map_or(unranked, |rank| rank as u32));
            lists.count(id, rank);
            seen += u32::from(id == seen);
        }
        Self { sets, contexts: contexts.lists.len() }
    }

    pub(super) fn cost(&self) -> f32 {
        self.sets.iter().map(|set| codes::cost(set.iter().map(|&code| code.into()))).sum()
    }

    pub(super) fn write(&self, out: &mut Output) {
        out.claim(self.contexts * CONTEXT_COST);
        self.sets.iter().for_each(|set| codes::write(set.iter().map(|&code| code.into()), out));
    }
}

/// Reads what `Ranked` wrote. Also returns how many entries there are.
pub(super) fn ids(input: &mut Input<'_>, keys: &[u32]) -> Result<(Vec<u32>, usize), Fault> {
    let room = input.claim()? / CONTEXT_COST;
    let mut sets = [Codes::read(input)?, Codes::read(input)?, Codes::read(input)?, Codes::read(input)?];
    let (mut contexts, mut ids, mut entries) = (RankLists::new(keys, room + 1), Vec::with_capacity(keys.len()), 0);
    for &key in keys {
        let lists = contexts.of(key);
        let code = sets[lists.set()].next();
        let rank = (code < lists.len() as u64).then_some(code as usize);
        let is_sound = rank.is_some() || (NEW..FIRST_ID + u64::from(entries)).contains(&code);
        ensure(is_sound, super::NO_SUCH_ENTRY)?;
        let id = rank.map_or(code.wrapping_sub(FIRST_ID).min(entries.into()) as u32, |rank| lists.ids[rank]);
        lists.count(id, rank);
        entries += u32::from(id == entries);
        ids.push(id);
        ensure(contexts.lists.len() <= room, "an enumeration has more contexts than its header says")?;
    }
    Ok((ids, entries as usize))
}
