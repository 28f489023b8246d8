//! LZ77 over words, with hash chains and lazy matching. Every number here is tunable.

use super::MAX_COPY;
use super::predictor::Lexicon;
use crate::backend::entropy::logistic::log2;
use crate::backend::mix::fold;
use crate::base::prefetch::prefetch;

/// A place in the stream shares 32 bits with a byte of its hash.
pub(super) const MAX_USES: usize = 1 << 24;
/// The prefetch distance, in words.
const AHEAD: usize = 16;
/// A copy of this many words is taken without a look at the next place.
const GOOD_LEN: u32 = 12;
/// How many earlier places are tried for each copy, and how many the table holds.
const CANDIDATES: usize = 4;
const MAX_TABLE: usize = 1 << 19;
/// In 256ths of a bit: what knowing the class before saves on a word, the least that a word is taken
/// to cost, and what a copy costs besides its two numbers.
const CLASS_GAIN: i32 = 300;
const MIN_COST: i32 = 64;
const COPY_COST: i32 = 1400;

/// One word of the stream.
#[derive(Debug, Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) word: u32,
    /// How often the word has come before.
    pub(super) turn: u32,
    /// The last place where the same three words may start, or 0.
    pub(super) link: u32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Match {
    pub(super) start: u32,
    pub(super) len: u32,
    /// How many uses of the word before it lie between this one and the one that it follows.
    pub(super) skipped: u32,
}

/// A fit to what the predictor charges.
fn copy_cost(len: u32, back: u32) -> i32 {
    COPY_COST + log2(back.into()) * 9 / 8 + log2(len.max(1).into()) * 3 / 2
}

fn link(uses: &mut [Occurrence]) {
    let mut latest = vec![0_u32; uses.len().min(MAX_TABLE).next_power_of_two()];
    let mask = latest.len() - 1;
    let mut hashes = [0; AHEAD];
    for at in 0..(uses.len() + AHEAD).saturating_sub(2) {
        let hash = uses[at.min(uses.len())..].first_chunk().map_or(0, |three: &[Occurrence; 3]| {
            fold(three.iter().fold(0, |key, next| key << 20 | u64::from(next.word)))
        });
        prefetch(&latest, hash as usize & mask);
        let hash = std::mem::replace(&mut hashes[at % AHEAD], hash);
        if let Some(at) = at.checked_sub(AHEAD) {
            let check = hash & !(MAX_USES as u32 - 1);
            let found = std::mem::replace(&mut latest[hash as usize & mask], check | at as u32) ^ check;
            uses[at].link = std::hint::select_unpredictable(found < MAX_USES as u32, found, 0);
        }
    }
}

/// `counts` says how often each word comes. Of the lexicon, only how far each word reaches matters.
pub(super) fn find(uses: &mut [Occurrence], counts: &[u32], lexicon: &Lexicon) -> Vec<Match> {
    let linked = uses.len().min(MAX_USES);
    link(&mut uses[..linked]);
    let cost = |&count: &u32| {
        ((log2(uses.len().max(1) as u64) - log2(count.max(1).into())) * 7 / 8 - CLASS_GAIN).max(MIN_COST) as u16
    };
    let costs: Vec<u16> = counts.iter().map(cost).collect();
    // The best copy after the word at `at`, and what it saves.
    let best_after = |at: usize| {
        let (here, mut best) = (uses[at], (0, Match::default()));
        let mut link = here.link as usize;
        for _ in 0..CANDIDATES {
            if link == 0 || uses[link].word != here.word {
                break;
            }
            let back = here.turn - uses[link].turn;
            if back >> lexicon.reaches[usize::from(lexicon.classes[here.word as usize])] > 0 {
                break;
            }
            let same =
                uses[at + 1..].iter().zip(&uses[link + 1..]).take(MAX_COPY).take_while(|(a, b)| a.word == b.word);
            let (len, saved) =
                same.fold((0, 0), |(len, saved), (next, _)| (len + 1, saved + i32::from(costs[next.word as usize])));
            let gain = saved - copy_cost(len, back);
            if gain > best.0 {
                best = (gain, Match { start: at as u32 + 1, len, skipped: back - 1 });
            }
            link = uses[link].link as usize;
        }
        best
    };
    let (mut copies, mut at) = (Vec::new(), 0);
    while at < uses.len() {
        prefetch(uses, uses.get(at + AHEAD).map_or(0, |ahead| ahead.link as usize));
        let mut best = best_after(at);
        if best.0 == 0 {
            at += 1;
            continue;
        }
        while best.1.len < GOOD_LEN {
            match best_after(best.1.start as usize) {
                next if next.0 > best.0 => best = next,
                _ => break,
            }
        }
        copies.push(best.1);
        let end = (best.1.start + best.1.len - 1) as usize;
        uses.iter().take(end + AHEAD).skip((at + AHEAD).max(end)).for_each(|ahead| prefetch(uses, ahead.link as usize));
        at = end;
    }
    copies
}
