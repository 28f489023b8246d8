//! What the encoder and the decoder both know: the classes, the order of their words, and the tallies.
//! Every number here is frozen by the format.

use super::states::{Lane, SymbolCoder};
use super::tally::Tally;
use super::{MAX_COPY, MAX_REACH};
use crate::base::fault::{Fault, ensure};

/// This many words of a class are kept in the order of their last use. The others have none.
pub(super) const FRONT: usize = 32;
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
            let mut tally = Tally::new(greatest + 1);
            symbols.iter_mut().for_each(|symbol| *symbol = coder.code_plain(&mut tally, *symbol));
        }
    }
}

#[derive(Debug)]
struct Class {
    /// Where its words are in the list, and how many.
    start: usize,
    len: usize,
    ranks: Tally,
    /// The class that comes after it, or a copy.
    next: Tally,
}

#[derive(Debug)]
pub(super) struct Predictor {
    classes: Vec<Class>,
    /// The words of each class by rank, with room for a whole front, and for one more at the end.
    words: Vec<u32>,
    lengths: Tally,
    distances: Vec<Tally>,
}

/// A number below 8 is its own symbol. A larger one has a symbol for its three highest bits.
#[inline(always)]
fn symbol_of(number: usize) -> u8 {
    let width = (number | 4).ilog2() as usize - 2;
    (4 * width + (number >> width)) as u8
}

fn tally_below(end: usize) -> Tally {
    Tally::new(usize::from(symbol_of(end.max(1) - 1)) + 1)
}

#[inline(always)]
fn code_number(coder: &mut impl SymbolCoder, tally: &mut Tally, number: usize) -> usize {
    let width = |symbol: u8| u32::from(symbol / 4).saturating_sub(1);
    let (symbol, rest) = coder.code(Lane::Numbers, tally, symbol_of(number), number as u32, width);
    (usize::from(symbol) - 4 * width(symbol) as usize) << width(symbol) | rest as usize
}

impl Predictor {
    /// The most that one takes, besides four bytes for each word.
    pub(super) const MEMORY: usize = 256 * (size_of::<Class>() + 4 * FRONT) + (1 + DEPTHS) * size_of::<Tally>();

    pub(super) fn new(lexicon: &Lexicon) -> Self {
        let mut words = Vec::with_capacity(lexicon.classes.len() + (lexicon.reaches.len() + 1) * FRONT);
        let class = |members: Vec<u32>| {
            let (start, len) = (words.len(), members.len());
            words.extend(members);
            words.resize(start + len.max(FRONT), u32::MAX);
            Class { start, len, ranks: tally_below(len), next: Tally::new(lexicon.reaches.len() + 1) }
        };
        let classes = lexicon.members().into_iter().map(class).collect();
        words.resize(words.len() + FRONT, u32::MAX);
        let distances = (0..DEPTHS).map(|depth| tally_below(1 << depth)).collect();
        Self { classes, words, lengths: tally_below(MAX_COPY), distances }
    }

    /// The class that stands for a copy.
    #[inline(always)]
    pub(super) fn copy_class(&self) -> u8 {
        self.classes.len() as u8
    }

    /// The words of a class by rank.
    #[inline(always)]
    pub(super) fn words(&self, class: u8) -> &[u32] {
        let class = &self.classes[usize::from(class)];
        &self.words[class.start..][..class.len.max(FRONT)]
    }

    /// The tally of what follows a class.
    #[inline(always)]
    pub(super) fn after(&mut self, class: u8) -> &mut Tally {
        &mut self.classes[usize::from(class)].next
    }

    /// Whether a class has only one word. Its rank takes no bits, so it is all the same whether that is coded.
    #[inline(always)]
    pub(super) fn is_lone(&self, class: u8) -> bool {
        self.classes[usize::from(class)].len == 1
    }

    /// Codes a rank, and returns the word that had it. That word comes to the front. If it was not there,
    /// the last of the front takes its rank.
    #[inline(always)]
    pub(super) fn code_rank(&mut self, coder: &mut impl SymbolCoder, class: u8, rank: usize) -> Result<u32, Fault> {
        let class = &mut self.classes[usize::from(class)];
        let rank = code_number(coder, &mut class.ranks, rank);
        ensure(rank < class.len, "a word's rank lies outside its class")?;
        let words = &mut self.words[class.start..];
        let word = words[rank];
        words[rank.max(FRONT - 1)] = words[FRONT - 1];
        // Two moves of a fixed length are quicker than one that varies: the second undoes the excess of the first.
        let (after, mut kept) = (rank.min(FRONT - 1) + 1, [0; FRONT]);
        kept.copy_from_slice(&words[after..][..FRONT]);
        words.copy_within(..FRONT, 1);
        words[after..][..FRONT].copy_from_slice(&kept);
        words[0] = word;
        Ok(word)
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
