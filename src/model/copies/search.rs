//! Optimal parsing: finds the cheapest sequence of literals and copies for a phrase. Nothing here is frozen.

use super::index::{ANY_TOPIC, MAX_WORDS, SAME_TOPIC, SuffixIndex, array_key, common, head, last_bytes};
use super::steps::{AGAIN, After, END, FROM_SAMPLES, MAX_DISTANCE, NEAR, SymbolContext, TO_THE_END, split_distance};
use super::words::WordBoundaries;
use crate::backend::entropy::logistic::log2;
use crate::model::static_model::StaticModel;
use crate::scan::Span;

/// Costs are in 256ths of a bit.
const BIT: u32 = 256;
/// How many chains the history's words are hashed to.
const CHAINS: usize = 1 << 10;

/// How hard to look.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SearchEffort {
    /// How many earlier uses of a word in the document are tried.
    tries: usize,
    /// A copy of so many words is taken without a look at the words inside it.
    enough: usize,
    /// No copy from a suffix array is weighed against bytes that cost less.
    least: u32,
    /// The match search is skipped where the next word is already reached for less than this extra cost.
    paid: u32,
    /// What each copy is taken to cost beyond its symbols: it takes longer to read than a few bytes.
    handicap: u32,
}

impl SearchEffort {
    pub(crate) const QUICK: Self = Self { tries: 6, enough: 5, least: 14 * BIT, paid: 2 * BIT, handicap: 2 * BIT };
    pub(crate) const THOROUGH: Self = Self { tries: 64, enough: 24, least: 4 * BIT, paid: 0, handicap: 0 };
    /// For odds that have learnt nothing yet, under which bytes seem dearer than they will be.
    pub(crate) const UNTRAINED: Self = Self { handicap: 14 * BIT, ..Self::QUICK };
}

/// A node of the parse: the cheapest path found so far to one of the phrase's words.
#[derive(Debug, Clone, Copy)]
pub(super) struct ParseNode {
    cost: u32,
    /// The last step, or 0 for the bytes of one word, and how many words it covers.
    pub(super) step: u16,
    pub(super) count: u8,
    /// That of the last copy from the history.
    pub(super) distance: u32,
    /// For a copy from a suffix array, the places of its words.
    pub(super) places: Span,
}

impl ParseNode {
    pub(super) fn after(&self) -> After {
        match usize::from(self.step) {
            ..NEAR => After::Byte,
            NEAR | AGAIN => After::Near,
            _ => After::SuffixArray,
        }
    }
}

/// The phrase being spelt.
#[derive(Debug, Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) history: &'a [u8],
    pub(super) topic: u32,
    /// Its first word in the history, and how many it has with its zero.
    pub(super) first: usize,
    pub(super) len: usize,
}

impl Target<'_> {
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
    pub(super) index: &'a SuffixIndex,
    pub(super) odds: &'a StaticModel,
    search: SearchEffort,
    /// The words of the history, their keys, and for each the one before it in its chain, plus 1.
    words: WordBoundaries,
    keys: Vec<u32>,
    earlier: Vec<u32>,
    latest: Box<[u32; CHAINS]>,
    /// For each word of the phrase, and for its end.
    pub(super) nodes: Vec<ParseNode>,
    /// Likewise, what the phrase up to there costs as bytes.
    plain: Vec<u32>,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(text: &'a [u8], index: &'a SuffixIndex, odds: &'a StaticModel, search: SearchEffort) -> Self {
        let (words, (keys, earlier, nodes, plain)) = (WordBoundaries::new(), Default::default());
        Self { text, index, odds, search, words, keys, earlier, latest: Box::new([0; CHAINS]), nodes, plain }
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
    pub(super) fn context(&self, target: &Target, at: usize, after: After) -> SymbolContext {
        let so_far = self.words.range(target.first, at);
        SymbolContext { topic: target.topic, before: last_bytes(target.history, so_far.start, so_far.end), after }
    }

    /// The symbols that spell one word byte by byte, each with its context.
    #[inline(always)]
    pub(super) fn letters<'t>(
        &self,
        target: &Target<'t>,
        at: usize,
        mut context: SymbolContext,
    ) -> impl Iterator<Item = (SymbolContext, usize)> + use<'t> {
        let is_end = at + 1 == target.len;
        target.history[self.words.range(target.first + at, 1)].iter().map(move |&byte| {
            let next = context.then(byte);
            (std::mem::replace(&mut context, next), if is_end { END } else { byte.into() })
        })
    }

    #[inline(always)]
    fn offer(&mut self, at: usize, node: ParseNode) {
        let known = &mut self.nodes[at + usize::from(node.count)];
        if node.cost < known.cost {
            *known = node;
        }
    }

    /// Offers the copies at one distance that have more than `fewest` words. Returns the most words in one.
    #[inline(always)]
    fn offer_near(
        &mut self,
        target: &Target,
        at: usize,
        context: SymbolContext,
        (step, distance): (usize, usize),
        fewest: usize,
        reach: usize,
    ) -> usize {
        let (word, from) = (target.first + at, self.nodes[at]);
        let (source, reach) = (word - distance, reach.min(distance));
        if fewest >= reach || self.keys[source + fewest] != self.keys[word + fewest] {
            return fewest;
        }
        let most = common(&self.keys[source..][..reach], &self.keys[word..][..reach]);
        if most <= fewest
            || target.history[self.words.range(source, most)] != target.history[self.words.range(word, most)]
        {
            return fewest;
        }
        let mut cost = from.cost + self.search.handicap + self.odds.table(context.step()).cost(step);
        if step == NEAR {
            let (symbol, extra) = split_distance(distance as u32);
            cost += self.odds.table(context.distance()).cost(symbol) + extra * BIT;
        }
        let counts = self.odds.table(context.count(step));
        for count in fewest + 1..=most {
            let cost = cost + counts.cost(target.count_symbol(at, count));
            self.offer(
                at,
                ParseNode { cost, step: step as u16, count: count as u8, distance: distance as u32, ..from },
            );
        }
        most
    }

    /// Offers the copies from the history that start at a word. Returns the most words in one.
    fn near(&mut self, target: &Target, at: usize, context: SymbolContext, reach: usize) -> usize {
        let (word, last) = (target.first + at, self.nodes[at].distance as usize);
        let mut most = if last > 0 { self.offer_near(target, at, context, (AGAIN, last), 0, reach) } else { 0 };
        let mut next = self.earlier[word] as usize;
        for _ in 0..self.search.tries {
            let Some(source) = next.checked_sub(1).filter(|source| word - source < MAX_DISTANCE) else { break };
            most = self.offer_near(target, at, context, (NEAR, word - source), most, reach);
            next = self.earlier[source] as usize;
        }
        most
    }

    /// Offers the copies from one array that start at a word. Returns the most words in one.
    fn sample_copy(&mut self, target: &Target, at: usize, context: SymbolContext, reach: usize, which: usize) -> usize {
        let (index, word, from) = (self.index, target.first + at, self.nodes[at]);
        let (array, run) = (&index.arrays[which], &self.keys[word..][..reach]);
        let all = array.contexts.get(array_key(which, context.topic, context.before)).range();
        let wanted = head(run);
        let mut next = all.start + array.heads[all.clone()].partition_point(|&head| head < wanted);
        if next < all.end && array.heads[next] == wanted && reach > 2 {
            let mut tied = 1;
            while next + tied < all.end && array.heads[next + tied] == wanted {
                tied *= 2;
            }
            next += array.places[next..all.end.min(next + tied)].partition_point(|&start| index.run(start) < run);
        }
        let shared = |place: usize| match array.heads[place] ^ wanted {
            0 => common(index.run(array.places[place]), run),
            difference => usize::from(difference >> 32 == 0),
        };
        let around = [next.wrapping_sub(1), next].into_iter().filter(|place| all.contains(place));
        let (most, place) = around.map(|place| (shared(place), place)).max().unwrap_or((0, 0));
        let (step, plain) = (FROM_SAMPLES + which, self.plain[at]);
        if most == 0 || self.plain[at + most] - plain < self.search.least {
            return 0;
        }
        let cost = from.cost + self.search.handicap + self.odds.table(context.step()).cost(step);
        let (counts, mut places) = (self.odds.table(context.count(step)), place..place + 1);
        for count in (1..=most).rev() {
            if self.plain[at + count] - plain < self.search.least {
                break;
            }
            places = array.widen(places, count);
            let odds = (log2(all.len() as u64) - log2(places.len() as u64)) as u32;
            let cost = cost + counts.cost(target.count_symbol(at, count)) + odds;
            // Equal keys do not prove equal words, and a reader copies from the first of the places.
            let source = || &self.text[index.words.range(array.places[places.start].word as usize, count)];
            if cost < self.nodes[at + count].cost && *source() == target.history[self.words.range(word, count)] {
                let places = Span::new(places.start, places.end);
                self.offer(at, ParseNode { cost, step: step as u16, count: count as u8, places, ..from });
            }
        }
        most
    }

    /// Whether the array of all topics has much more than the target's own.
    fn has_other_topics(&self, target: &Target) -> bool {
        let places = |which: usize| {
            let after =
                |byte: &u8| self.index.arrays[which].contexts.get(array_key(which, target.topic, (*byte).into()));
            b"a0".iter().map(|byte| after(byte).len).sum::<u32>()
        };
        2 * places(SAME_TOPIC) <= places(ANY_TOPIC)
    }

    /// Fills `nodes`. `distance` is that of the last copy from the history, or 0.
    pub(super) fn search(&mut self, target: &Target, distance: u32) {
        self.nodes.clear();
        self.nodes
            .resize(target.len + 1, ParseNode { cost: u32::MAX, step: 0, count: 0, distance, places: Span::default() });
        self.nodes[0].cost = 0;
        self.plain.clear();
        self.plain.push(0);
        let cost = |(context, symbol): (SymbolContext, usize)| self.odds.table(context.step()).cost(symbol);
        for at in 0..target.len {
            let letters = self.letters(target, at, self.context(target, at, After::Byte));
            self.plain.push(self.plain[at] + letters.map(cost).sum::<u32>());
        }
        let (mut at, has_other_topics) = (0, self.has_other_topics(target));
        while at < target.len {
            let from = self.nodes[at];
            let context = self.context(target, at, from.after());
            let mut as_bytes = from.cost + self.plain[at + 1] - self.plain[at];
            if context.after != After::Byte
                && let Some((_, symbol)) = self.letters(target, at, context).next()
            {
                let cost = |context: SymbolContext| self.odds.table(context.step()).cost(symbol);
                as_bytes = as_bytes + cost(context) - cost(SymbolContext { after: After::Byte, ..context });
            }
            self.offer(at, ParseNode { cost: as_bytes, step: 0, count: 1, ..from });
            let (keys, mut most) = (&self.keys[target.first + at..], 0);
            if keys[0] != 0 && (self.search.paid == 0 || self.nodes[at + 1].cost > from.cost + self.search.paid) {
                // A zero byte ends a copy, and only the last may be part of one.
                let zero = keys.iter().take(MAX_WORDS).position(|&key| key == 0);
                let reach = zero.map_or(MAX_WORDS, |zero| zero + usize::from(at + zero + 1 == target.len));
                most =
                    self.near(target, at, context, reach).max(self.sample_copy(target, at, context, reach, SAME_TOPIC));
                if has_other_topics {
                    most = most.max(self.sample_copy(target, at, context, reach, ANY_TOPIC));
                }
            }
            at += if most >= self.search.enough && self.nodes[at + most].cost != u32::MAX { most } else { 1 };
        }
    }
}
