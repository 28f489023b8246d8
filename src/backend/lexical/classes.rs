//! Word clustering: first into bands of like frequency, then by the exchange algorithm on class bigrams. Every number
//! here is tunable.

use super::copies::{Match, Occurrence};
use super::max_places;
use super::predictor::Lexicon;
use crate::backend::entropy::logistic::log2;
use crate::base::sort;
use std::ops::Range;

/// The most classes in a band. A word is weighed against all of them at once.
const WIDTH: usize = 32;
/// The first word of a band is less than this many times as frequent as the last.
const BAND_RATIO: usize = 10;
/// Each two classes have a share to learn, so their number grows with the root of the stream's length.
/// That root is divided by these, for the classes of one word and for the others.
const ROOT_PER_LONE_CLASS: usize = 16;
const ROOT_PER_SHARED_CLASS: usize = 10;
const MAX_LONE_CLASSES: usize = 64;
const MAX_SHARED_CLASSES: usize = 180;
/// Going back further gains little, and costs the decoder memory.
const USUAL_REACH: u32 = 11;
/// Words move this many times, on the evidence of so many neighbours each and so many pairs in all.
const ROUNDS: usize = 5;
const MAX_NEIGHBOURS: u64 = 128;
const MAX_PAIRS: usize = 400_000;
/// In 256ths: what is added to a count of pairs, so that a pair never seen stays possible.
const SMOOTHING: u64 = 77;

/// A stream has fewer than 2^32 words, which is ten bands at most; a class must fit in a byte.
const _: () = assert!((BAND_RATIO as u64).pow(10) > 1 << 32 && MAX_LONE_CLASSES + MAX_SHARED_CLASSES + 10 < 256);

/// Words of like frequency, and the classes that they share.
#[derive(Debug)]
struct Band {
    words: Range<usize>,
    classes: Range<usize>,
    reach: u8,
}

#[derive(Debug)]
pub(super) struct Bands {
    /// The words in use, the most frequent first.
    order: Vec<u32>,
    bands: Vec<Band>,
    words: usize,
}

/// A sample of each word's neighbours: twice a neighbour's number, plus one if it came after the word.
struct Neighbours {
    ends: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Neighbours {
    fn new(pairs: &[[u32; 2]], words: usize) -> Self {
        let mut counts = vec![0_u32; words];
        pairs.as_flattened().iter().for_each(|&word| counts[word as usize] += 1);
        // With 32 bits of fraction: where each word's next neighbour goes, and how far that moves on.
        let (mut ends, mut cursors, mut end) = (vec![0], Vec::with_capacity(words), 0);
        for count in counts.into_iter().map(u64::from) {
            let kept = count.min(MAX_NEIGHBOURS);
            cursors.push((end << 32, (kept << 32).div_ceil(count.max(1))));
            end += kept;
            ends.push(end as u32);
        }
        let mut neighbours = vec![0; end as usize];
        for &[first, second] in pairs {
            for (word, neighbour) in [(second, 2 * first), (first, 2 * second + 1)] {
                let (at, step) = &mut cursors[word as usize];
                neighbours[(*at >> 32) as usize] = neighbour;
                *at += *step;
            }
        }
        Self { ends, neighbours }
    }

    fn of(&self, word: usize) -> &[u32] {
        &self.neighbours[self.ends[word] as usize..self.ends[word + 1] as usize]
    }
}

/// The words that are not copied, each with the one before it.
fn plain_pairs(uses: &[Occurrence], copies: &[Match]) -> Vec<[u32; 2]> {
    let ends = copies.iter().map(|copy| copy.start as usize).chain([uses.len()]);
    let starts = [0].into_iter().chain(copies.iter().map(|copy| (copy.start + copy.len - 1) as usize));
    let mut pairs = Vec::new();
    for (start, end) in starts.zip(ends) {
        pairs.extend(uses[start..end].windows(2).map(|pair| [pair[0].word, pair[1].word]));
    }
    pairs
}

/// The pointwise mutual information of each class bigram, in eighths of a bit.
fn affinities(pairs: &[[u32; 2]], lexicon: &Lexicon) -> Vec<[i16; 256]> {
    let classes = lexicon.reaches.len();
    let mut counts = vec![[0_u32; 256]; classes];
    for pair in pairs.iter().step_by(pairs.len() / MAX_PAIRS + 1) {
        let [first, second] = pair.map(|word| usize::from(lexicon.classes[word as usize]));
        counts[first][second] += 1;
    }
    let seconds: Vec<u64> = (0..classes).map(|second| counts.iter().map(|row| u64::from(row[second])).sum()).collect();
    let total = seconds.iter().sum::<u64>().max(1);
    let smoothed = |count: u64| log2(count + SMOOTHING);
    let row = |counts: &[u32; 256]| {
        let (share, mut row) = ((u64::from(counts.iter().sum::<u32>()) << 24) / total, [0; 256]);
        for ((affinity, &count), &second) in row.iter_mut().zip(counts).zip(&seconds) {
            *affinity = ((smoothed(u64::from(count) << 8) - smoothed((share * second) >> 16)) / 32) as i16;
        }
        row
    };
    counts.iter().map(row).collect()
}

impl Bands {
    /// `counts` says how often each word comes in a stream of `len` bytes.
    pub(super) fn new(counts: &[u32], len: usize) -> Self {
        let count = |word: &u32| counts[*word as usize] as usize;
        let mut order: Vec<u32> = (0..counts.len() as u32).filter(|word| count(word) > 0).collect();
        sort::by_falling_key(&mut order, |word| count(word) as u64);
        let root = order.iter().map(count).sum::<usize>().isqrt();
        let alone = (root / ROOT_PER_LONE_CLASS).min(MAX_LONE_CLASSES).min(order.len());
        let shared = (root / ROOT_PER_SHARED_CLASS).min(MAX_SHARED_CLASSES);
        let shared_uses: usize = order[alone..].iter().map(count).sum();
        let (mut bands, mut start, mut first_class) = (Vec::new(), 0, 0);
        while start < order.len() {
            let is_alike = |word: &u32| count(word) * BAND_RATIO > count(&order[start]);
            let words = if start < alone { 1 } else { order[start..].partition_point(is_alike) };
            let uses: usize = order[start..start + words].iter().map(count).sum();
            let classes = (shared * uses / shared_uses.max(1)).clamp(1, words.min(WIDTH));
            let reach = (uses / words).next_power_of_two().ilog2().min(USUAL_REACH) as u8;
            bands.push(Band { words: start..start + words, classes: first_class..first_class + classes, reach });
            (start, first_class) = (start + words, first_class + classes);
        }
        while bands.iter().map(|band| band.words.len() << band.reach).sum::<usize>() > max_places(len) {
            let widest =
                bands.iter_mut().filter(|band| band.reach > 0).max_by_key(|band| band.words.len() << band.reach);
            widest.into_iter().for_each(|band| band.reach -= 1);
        }
        Self { order, bands, words: counts.len() }
    }

    /// Deals each band's words out to its classes in turn.
    pub(super) fn first_lexicon(&self) -> Lexicon {
        let reaches: Vec<u8> = self.bands.iter().flat_map(|band| band.classes.clone().map(|_| band.reach)).collect();
        let mut classes = vec![reaches.len() as u8; self.words];
        for band in &self.bands {
            for (&word, class) in self.order[band.words.clone()].iter().zip(band.classes.clone().cycle()) {
                classes[word as usize] = class as u8;
            }
        }
        Lexicon { reaches, classes }
    }

    /// In each round, moves every word to the class of its band that best suits its neighbours.
    pub(super) fn cluster(&self, uses: &[Occurrence], copies: &[Match]) -> Lexicon {
        let pairs = plain_pairs(uses, copies);
        let (neighbours, mut lexicon) = (Neighbours::new(&pairs, self.words), self.first_lexicon());
        for _ in 0..ROUNDS {
            let affinities = affinities(&pairs, &lexicon);
            for band in self.bands.iter().filter(|band| band.classes.len() > 1) {
                // By a neighbour's class and side: its votes for the classes of the band.
                let mut votes = [[[0_i16; WIDTH]; 2]; 256];
                for (other, [before, after]) in votes.iter_mut().enumerate().take(affinities.len()) {
                    for (lane, class) in band.classes.clone().enumerate() {
                        (before[lane], after[lane]) = (affinities[other][class], affinities[class][other]);
                    }
                }
                for word in self.order[band.words.clone()].iter().map(|&word| word as usize) {
                    let mut sums = [0_i16; WIDTH];
                    for &neighbour in neighbours.of(word) {
                        let row = &votes[usize::from(lexicon.classes[neighbour as usize / 2])][neighbour as usize % 2];
                        sums = std::array::from_fn(|lane| sums[lane].saturating_add(row[lane]));
                    }
                    let scored = (0..).zip(&sums[..band.classes.len()]).map(|(lane, &sum)| i32::from(sum) << 8 | lane);
                    lexicon.classes[word] = band.classes.start as u8 + scored.max().unwrap_or(0) as u8;
                }
            }
        }
        lexicon
    }
}
