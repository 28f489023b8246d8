//! An enumeration's codes for values that a context narrows down to a few: a word's parts of speech,
//! a product's suppliers.
//!
//! Each context keeps its *favourites*, most used first, and a value is named by its rank among them.
//! The codes go to one of several sets, by how sure the context is.

use crate::base::fault::{Fault, ensure};
use crate::codec::codes::{self, Codes};
use crate::codec::{Input, Output};

// Frozen by the format.
const FAVOURITES: usize = 8;
const NEW: u64 = FAVOURITES as u64;
const FIRST_ID: u64 = NEW + 1;
const SETS: usize = 4;
/// When a favourite has so many uses, all those of its context are halved, rounding up.
const MAX_USES: u8 = 32;
/// What a decoder holds for each context that occurs.
const CONTEXT_COST: usize = 48;

#[derive(Debug, Clone, Copy, Default)]
struct Favourites {
    ids: [u32; FAVOURITES],
    /// Zero for a place that is free.
    uses: [u8; FAVOURITES],
}

impl Favourites {
    #[inline(always)]
    fn set(&self) -> usize {
        let [first, second, ..] = self.uses;
        usize::from(first > 0) + usize::from(first > 1) * (1 + usize::from(first > 4 * second))
    }

    #[inline(always)]
    fn len(&self) -> usize {
        FAVOURITES - u64::from_le_bytes(self.uses).leading_zeros() as usize / 8
    }

    /// Counts a use of `id`, which has this rank if it is a favourite.
    #[inline(always)]
    fn count(&mut self, id: u32, rank: Option<usize>) {
        let (mut at, uses) = rank.map_or((self.len().min(FAVOURITES - 1), 1), |rank| (rank, self.uses[rank] + 1));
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

/// The favourites of each context that has occurred.
struct Contexts {
    places: Vec<u32>,
    favourites: Vec<Favourites>,
}

impl Contexts {
    fn new(keys: &[u32], room: usize) -> Self {
        let contexts = keys.iter().max().map_or(0, |&key| key as usize + 1);
        Self { places: vec![u32::MAX; contexts], favourites: Vec::with_capacity(room) }
    }

    #[inline(always)]
    fn of(&mut self, key: u32) -> &mut Favourites {
        let place = &mut self.places[key as usize];
        if *place == u32::MAX {
            *place = self.favourites.len() as u32;
            self.favourites.push(Favourites::default());
        }
        &mut self.favourites[*place as usize]
    }
}

/// The codes of some ids.
pub(super) struct Ranked {
    sets: [Vec<u32>; SETS],
    contexts: usize,
}

impl Ranked {
    pub(super) fn new(keys: &[u32], ids: &[u32]) -> Self {
        let (mut contexts, mut sets, mut seen) = (Contexts::new(keys, 0), [const { Vec::new() }; SETS], 0);
        for (&key, &id) in keys.iter().zip(ids) {
            let favourites = contexts.of(key);
            let equal = favourites.ids.iter().enumerate().fold(0_u32, |all, (at, &it)| all | u32::from(it == id) << at);
            let rank = Some(equal.trailing_zeros() as usize).filter(|&rank| rank < favourites.len());
            let unranked = if id == seen { NEW as u32 } else { FIRST_ID as u32 + id };
            sets[favourites.set()].push(rank.map_or(unranked, |rank| rank as u32));
            favourites.count(id, rank);
            seen += u32::from(id == seen);
        }
        Self { sets, contexts: contexts.favourites.len() }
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
    let (mut contexts, mut ids, mut entries) = (Contexts::new(keys, room + 1), Vec::with_capacity(keys.len()), 0);
    for &key in keys {
        let favourites = contexts.of(key);
        let code = sets[favourites.set()].next();
        let rank = (code < favourites.len() as u64).then_some(code as usize);
        let is_sound = rank.is_some() || (NEW..FIRST_ID + u64::from(entries)).contains(&code);
        ensure(is_sound, super::NO_SUCH_ENTRY)?;
        let id = rank.map_or(code.wrapping_sub(FIRST_ID).min(entries.into()) as u32, |rank| favourites.ids[rank]);
        favourites.count(id, rank);
        entries += u32::from(id == entries);
        ids.push(id);
        ensure(contexts.favourites.len() <= room, "an enumeration has more contexts than its header says")?;
    }
    Ok((ids, entries as usize))
}
