//! What the encoder and the decoder both know: the classes, the order of their words, and the tables.
//! Every number here is frozen by the format.

use super::front::{FRONT, MoveToFront};
use super::{MAX_COPY, MAX_REACH};
use crate::backend::entropy::rans::adaptive_coder::{RansState, SymbolCoder};
use crate::backend::entropy::rans::adaptive_table::AdaptiveTable;
use crate::base::fault::{Fault, ensure};
use crate::base::prefetch::prefetch;
use std::hint::select_unpredictable;

/// The bit lengths that a count of remembered uses can have.
const DEPTHS: usize = MAX_REACH as usize + 2;

/// The classes of a stream's words.
#[derive(Debug)]
pub(super) struct Lexicon {
    /// By class: a word's last two to this power uses are remembered.
    pub(super) reaches: Vec<u8>,
    /// By word. A word that is never used has the class after the last.
    pub(super) classes: Vec<u8>,
}

impl Lexicon {
    /// The words of each class, in order.
    pub(super) fn members(&self) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.reaches.len() + 1];
        (0..).zip(&self.classes).for_each(|(word, &class)| members[usize::from(class)].push(word));
        members.pop();
        members
    }

    /// Writes the lexicon, or fills one of the right lengths.
    pub(super) fn code(&mut self, coder: &mut impl SymbolCoder) {
        let classes = self.reaches.len();
        for (symbols, greatest) in [(&mut self.reaches, MAX_REACH.into()), (&mut self.classes, classes)] {
            let mut table = AdaptiveTable::new(greatest + 1);
            symbols.iter_mut().for_each(|symbol| *symbol = coder.code_plain(&mut table, *symbol));
        }
    }
}

#[derive(Debug)]
struct Class {
    front: MoveToFront,
    /// Where its words are in the list, and how many.
    start: u32,
    len: u32,
    ranks: AdaptiveTable,
    /// The class that comes after it, or a copy.
    next: AdaptiveTable,
}

#[derive(Debug)]
pub(super) struct ClassModel {
    classes: Vec<Class>,
    /// The words of each class. WordHistory its front, a word's place is its rank.
    words: Vec<u32>,
    lengths: AdaptiveTable,
    distances: Vec<AdaptiveTable>,
}

/// A number below 8 is its own symbol. A larger one has a symbol for its three highest bits.
#[inline(always)]
fn symbol_of(number: usize) -> u8 {
    let width = (number | 4).ilog2() as usize - 2;
    (4 * width + (number >> width)) as u8
}

/// For each symbol that a number below 2^19 can have, its least number and how many bits follow it.
static SYMBOLS: [(u32, u8); 256] = {
    let (mut symbols, mut symbol) = ([(0, 0); 256], 0);
    while symbol < 4 * 18 {
        let width = (symbol as u32 / 4).saturating_sub(1);
        symbols[symbol] = ((symbol as u32 - 4 * width) << width, width as u8);
        symbol += 1;
    }
    symbols
};

fn table_below(end: usize) -> AdaptiveTable {
    AdaptiveTable::new(usize::from(symbol_of(end.max(1) - 1)) + 1)
}

#[inline(always)]
fn code_number(coder: &mut impl SymbolCoder, table: &mut AdaptiveTable, number: usize) -> usize {
    let width = |symbol: u8| u32::from(SYMBOLS[usize::from(symbol)].1);
    let (symbol, rest) = coder.code(RansState::Numbers, table, symbol_of(number), number as u32, width);
    (SYMBOLS[usize::from(symbol)].0 | rest) as usize
}

impl ClassModel {
    /// Frozen, since headers declare it: the most that one takes, besides four bytes for each word.
    pub(super) const MEMORY: usize = 256 * 2752 + 15 * 1304;

    pub(super) fn new(lexicon: &Lexicon) -> Self {
        const { assert!(256 * size_of::<Class>() + (1 + DEPTHS) * size_of::<AdaptiveTable>() <= Self::MEMORY) };
        let mut words = Vec::with_capacity(lexicon.classes.len());
        let class = |members: Vec<u32>| {
            let (start, len) = (words.len() as u32, members.len());
            words.extend(members);
            let (ranks, next) = (table_below(len), AdaptiveTable::new(lexicon.reaches.len() + 1));
            Class { front: MoveToFront::new(), start, len: len as u32, ranks, next }
        };
        let classes = lexicon.members().into_iter().map(class).collect();
        let distances = (0..DEPTHS).map(|depth| table_below(1 << depth)).collect();
        Self { classes, words, lengths: table_below(MAX_COPY), distances }
    }

    /// The class that stands for a copy.
    #[inline(always)]
    pub(super) fn copy_class(&self) -> u8 {
        self.classes.len() as u8
    }

    /// The list of a class's words.
    #[inline(always)]
    pub(super) fn words(&self, class: u8) -> &[u32] {
        let class = &self.classes[usize::from(class)];
        &self.words[class.start as usize..][..class.len as usize]
    }

    #[inline(always)]
    pub(super) fn front(&self, class: u8) -> &MoveToFront {
        &self.classes[usize::from(class)].front
    }

    /// The table of what follows a class.
    #[inline(always)]
    pub(super) fn after(&mut self, class: u8) -> &mut AdaptiveTable {
        &mut self.classes[usize::from(class)].next
    }

    /// Whether a class has only one word. Its rank takes no bits, so it is all the same whether that is coded.
    #[inline(always)]
    pub(super) fn is_lone(&self, class: u8) -> bool {
        self.classes[usize::from(class)].len == 1
    }

    #[inline(always)]
    pub(super) fn code_rank(&mut self, coder: &mut impl SymbolCoder, class: u8, rank: usize) -> usize {
        let class = &mut self.classes[usize::from(class)];
        let rank = code_number(coder, &mut class.ranks, rank);
        prefetch(&self.words, class.start as usize + rank);
        rank
    }

    /// Returns the word that has a rank, with its place in the list from now on. That word comes to the front.
    /// If it was not there, it changes places with the last of the front.
    #[inline(always)]
    pub(super) fn promote(&mut self, class: u8, rank: usize) -> Result<(u32, usize), Fault> {
        let class = &mut self.classes[usize::from(class)];
        ensure(rank < class.len as usize, "a word's rank lies outside its class")?;
        let (start, place) = (class.start as usize, class.front.promote(rank));
        let (near, far) = (start + place, start + select_unpredictable(rank < FRONT, place, rank));
        let (word, other) = (self.words[far], self.words[near]);
        (self.words[far], self.words[near]) = (other, word);
        Ok((word, place))
    }

    /// Codes how many words a copy has, and how many uses of the last word it skips. `known` uses are remembered.
    #[inline(always)]
    pub(super) fn code_copy(
        &mut self,
        coder: &mut impl SymbolCoder,
        known: usize,
        len: usize,
        skipped: usize,
    ) -> (usize, usize) {
        let depth = (usize::BITS - known.leading_zeros()) as usize;
        let more = code_number(coder, &mut self.lengths, len - 1);
        (more + 1, code_number(coder, &mut self.distances[depth], skipped))
    }
}
