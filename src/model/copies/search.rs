//! Looks for the cheapest row of bytes and copies that spells a phrase. Nothing here is frozen.

use super::index::{ANY_TOPIC, Concordance, MAX_WORDS, SAME_TOPIC, common, head, last_bytes, shelf_key};
use super::steps::{AGAIN, After, END, MAX_DISTANCE, NEAR, SHELF, Spot, TO_THE_END, split_distance};
use super::words::Words;
use crate::backend::logistic::log2;
use crate::model::odds::Odds;
use crate::scan::Span;

/// Costs are in 256ths of a bit.
const BIT: u32 = 256;
/// How many chains the history's words are hashed to.
const CHAINS: usize = 1 << 10;

/// How hard to look.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Diligence {
    /// How many earlier uses of a word in the document are tried.
    tries: usize,
    /// A copy of so many words is taken without a look at the words inside it.
    enough: usize,
    /// No copy from a shelf is weighed against bytes that cost less.
    least: u32,
    /// No search starts at a word that is reached for less than this more than the word before it.
    paid: u32,
    /// What each copy is taken to cost beyond its symbols: it takes longer to read than a few bytes.
    handicap: u32,
}

impl Diligence {
    pub(crate) const QUICK: Self = Self { tries: 6, enough: 5, least: 14 * BIT, paid: 2 * BIT, handicap: 2 * BIT };
    pub(crate) const THOROUGH: Self = Self { tries: 64, enough: 24, least: 4 * BIT, paid: 0, handicap: 0 };
    /// For odds that have learnt nothing yet, under which bytes seem dearer than they will be.
    pub(crate) const UNTRAINED: Self = Self { handicap: 14 * BIT, ..Self::QUICK };
}

/// The cheapest way found so far to spell a phrase up to one of its words.
#[derive(Debug, Clone, Copy)]
pub(super) struct Way {
    cost: u32,
    /// The last step, or 0 for the bytes of one word, and how many words it covers.
    pub(super) step: u16,
    pub(super) count: u8,
    /// That of the last copy from the history.
    pub(super) distance: u32,
    /// For a copy from a shelf, the places of its words.
    pub(super) places: Span,
}

impl Way {
    pub(super) fn after(&self) -> After {
        match usize::from(self.step) {
            ..NEAR => After::Byte,
            NEAR | AGAIN => After::Near,
            _ => After::Shelf,
        }
    }
}

/// The phrase being spelt.
#[derive(Debug, Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) history: &'a [u8],
    pub(super) topic: u32,
    /// Its first word in the history, and how many it has with its zero.
    pub(super) first: usize,
    pub(super) len: usize,
}

impl Task<'_> {
    /// The symbol for a copy of `count` words from its word `at` on.
    #[inline(always)]
    pub(super) fn count_symbol(&self, at: usize, count: usize) -> usize {
        if at + count == self.len { TO_THE_END } else { count }
    }
}

#[derive(Debug)]
pub(super) struct Searcher<'a> {
    /// That of the samples.
    text: &'a [u8],
    pub(super) index: &'a Concordance,
    pub(super) odds: &'a Odds,
    search: Diligence,
    /// The words of the history, their keys, and for each the one before it in its chain, plus 1.
    words: Words,
    keys: Vec<u32>,
    earlier: Vec<u32>,
    latest: Box<[u32; CHAINS]>,
    /// For each word of the phrase, and for its end.
    pub(super) ways: Vec<Way>,
    /// Likewise, what the phrase up to there costs as bytes.
    plain: Vec<u32>,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(text: &'a [u8], index: &'a Concordance, odds: &'a Odds, search: Diligence) -> Self {
        let (words, (keys, earlier, ways, plain)) = (Words::new(), Default::default());
        Self { text, index, odds, search, words, keys, earlier, latest: Box::new([0; CHAINS]), ways, plain }
    }

    /// Takes in what has been added to the history, and returns how many words that has.
    pub(super) fn catch_up(&mut self, history: &[u8]) -> usize {
        self.words.catch_up(history);
        for word in self.keys.len()..self.words.len() {
            let key = self.words.key(history, word);
            self.keys.push(key);
            self.earlier.push(std::mem::replace(&mut self.latest[(key >> 1) as usize % CHAINS], word as u32 + 1));
        }
        self.words.len()
    }

    #[inline(always)]
    pub(super) fn spot(&self, task: &Task, at: usize, after: After) -> Spot {
        let so_far = self.words.range(task.first, at);
        Spot { topic: task.topic, before: last_bytes(task.history, so_far.start, so_far.end), after }
    }

    /// The symbols that spell one word byte by byte, each with its spot.
    #[inline(always)]
    pub(super) fn letters<'t>(
        &self,
        task: &Task<'t>,
        at: usize,
        mut spot: Spot,
    ) -> impl Iterator<Item = (Spot, usize)> + use<'t> {
        let is_end = at + 1 == task.len;
        task.history[self.words.range(task.first + at, 1)].iter().map(move |&byte| {
            let next = spot.then(byte);
            (std::mem::replace(&mut spot, next), if is_end { END } else { byte.into() })
        })
    }

    #[inline(always)]
    fn offer(&mut self, at: usize, way: Way) {
        let known = &mut self.ways[at + usize::from(way.count)];
        if way.cost < known.cost {
            *known = way;
        }
    }

    /// Offers the copies at one distance that have more than `fewest` words. Returns the most words in one.
    #[inline(always)]
    fn offer_near(
        &mut self,
        task: &Task,
        at: usize,
        spot: Spot,
        (step, distance): (usize, usize),
        fewest: usize,
        reach: usize,
    ) -> usize {
        let (word, from) = (task.first + at, self.ways[at]);
        let (source, reach) = (word - distance, reach.min(distance));
        if fewest >= reach || self.keys[source + fewest] != self.keys[word + fewest] {
            return fewest;
        }
        let most = common(&self.keys[source..][..reach], &self.keys[word..][..reach]);
        if most <= fewest || task.history[self.words.range(source, most)] != task.history[self.words.range(word, most)]
        {
            return fewest;
        }
        let mut cost = from.cost + self.search.handicap + self.odds.table(spot.step()).cost(step);
        if step == NEAR {
            let (symbol, extra) = split_distance(distance as u32);
            cost += self.odds.table(spot.distance()).cost(symbol) + extra * BIT;
        }
        let counts = self.odds.table(spot.count(step));
        for count in fewest + 1..=most {
            let cost = cost + counts.cost(task.count_symbol(at, count));
            self.offer(at, Way { cost, step: step as u16, count: count as u8, distance: distance as u32, ..from });
        }
        most
    }

    /// Offers the copies from the history that start at a word. Returns the most words in one.
    fn near(&mut self, task: &Task, at: usize, spot: Spot, reach: usize) -> usize {
        let (word, last) = (task.first + at, self.ways[at].distance as usize);
        let mut most = if last > 0 { self.offer_near(task, at, spot, (AGAIN, last), 0, reach) } else { 0 };
        let mut next = self.earlier[word] as usize;
        for _ in 0..self.search.tries {
            let Some(source) = next.checked_sub(1).filter(|source| word - source < MAX_DISTANCE) else { break };
            most = self.offer_near(task, at, spot, (NEAR, word - source), most, reach);
            next = self.earlier[source] as usize;
        }
        most
    }

    /// Offers the copies from one shelf that start at a word. Returns the most words in one.
    fn shelved(&mut self, task: &Task, at: usize, spot: Spot, reach: usize, which: usize) -> usize {
        let (index, word, from) = (self.index, task.first + at, self.ways[at]);
        let (shelf, run) = (&index.shelves[which], &self.keys[word..][..reach]);
        let all = shelf.contexts.get(shelf_key(which, spot.topic, spot.before)).range();
        let wanted = head(run);
        let mut next = all.start + shelf.heads[all.clone()].partition_point(|&head| head < wanted);
        if next < all.end && shelf.heads[next] == wanted && reach > 2 {
            let mut tied = 1;
            while next + tied < all.end && shelf.heads[next + tied] == wanted {
                tied *= 2;
            }
            next += shelf.places[next..all.end.min(next + tied)].partition_point(|&start| index.run(start) < run);
        }
        let shared = |place: usize| match shelf.heads[place] ^ wanted {
            0 => common(index.run(shelf.places[place]), run),
            difference => usize::from(difference >> 32 == 0),
        };
        let around = [next.wrapping_sub(1), next].into_iter().filter(|place| all.contains(place));
        let (most, place) = around.map(|place| (shared(place), place)).max().unwrap_or((0, 0));
        let (step, plain) = (SHELF + which, self.plain[at]);
        if most == 0 || self.plain[at + most] - plain < self.search.least {
            return 0;
        }
        let cost = from.cost + self.search.handicap + self.odds.table(spot.step()).cost(step);
        let (counts, mut places) = (self.odds.table(spot.count(step)), place..place + 1);
        for count in (1..=most).rev() {
            if self.plain[at + count] - plain < self.search.least {
                break;
            }
            places = shelf.widen(places, count);
            let odds = (log2(all.len() as u64) - log2(places.len() as u64)) as u32;
            let cost = cost + counts.cost(task.count_symbol(at, count)) + odds;
            // Equal keys do not prove equal words, and a reader copies from the first of the places.
            let source = || &self.text[index.words.range(shelf.places[places.start].word as usize, count)];
            if cost < self.ways[at + count].cost && *source() == task.history[self.words.range(word, count)] {
                let places = Span::new(places.start, places.end);
                self.offer(at, Way { cost, step: step as u16, count: count as u8, places, ..from });
            }
        }
        most
    }

    /// Whether the shelf of all topics has much more than the task's own.
    fn has_other_topics(&self, task: &Task) -> bool {
        let places = |which: usize| {
            let after =
                |byte: &u8| self.index.shelves[which].contexts.get(shelf_key(which, task.topic, (*byte).into()));
            b"a0".iter().map(|byte| after(byte).len).sum::<u32>()
        };
        2 * places(SAME_TOPIC) <= places(ANY_TOPIC)
    }

    /// Fills `ways`. `distance` is that of the last copy from the history, or 0.
    pub(super) fn search(&mut self, task: &Task, distance: u32) {
        self.ways.clear();
        self.ways.resize(task.len + 1, Way { cost: u32::MAX, step: 0, count: 0, distance, places: Span::default() });
        self.ways[0].cost = 0;
        self.plain.clear();
        self.plain.push(0);
        let cost = |(spot, symbol): (Spot, usize)| self.odds.table(spot.step()).cost(symbol);
        for at in 0..task.len {
            let letters = self.letters(task, at, self.spot(task, at, After::Byte));
            self.plain.push(self.plain[at] + letters.map(cost).sum::<u32>());
        }
        let (mut at, has_other_topics) = (0, self.has_other_topics(task));
        while at < task.len {
            let from = self.ways[at];
            let spot = self.spot(task, at, from.after());
            let mut as_bytes = from.cost + self.plain[at + 1] - self.plain[at];
            if spot.after != After::Byte
                && let Some((_, symbol)) = self.letters(task, at, spot).next()
            {
                let cost = |spot: Spot| self.odds.table(spot.step()).cost(symbol);
                as_bytes = as_bytes + cost(spot) - cost(Spot { after: After::Byte, ..spot });
            }
            self.offer(at, Way { cost: as_bytes, step: 0, count: 1, ..from });
            let (keys, mut most) = (&self.keys[task.first + at..], 0);
            if keys[0] != 0 && (self.search.paid == 0 || self.ways[at + 1].cost > from.cost + self.search.paid) {
                // A zero byte ends a copy, and only the last may be part of one.
                let zero = keys.iter().take(MAX_WORDS).position(|&key| key == 0);
                let reach = zero.map_or(MAX_WORDS, |zero| zero + usize::from(at + zero + 1 == task.len));
                most = self.near(task, at, spot, reach).max(self.shelved(task, at, spot, reach, SAME_TOPIC));
                if has_other_topics {
                    most = most.max(self.shelved(task, at, spot, reach, ANY_TOPIC));
                }
            }
            at += if most >= self.search.enough && self.ways[at + most].cost != u32::MAX { most } else { 1 };
        }
    }
}
