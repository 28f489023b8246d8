//! Finds where the cursor should be for each of the block's tokens: a beam search over rough costs in bits.
//!
//! All of it is tunable. Hashes stand for tokens here, and the script's writer compares the bytes.

use super::edit::Cursor;
use super::spell::Recent;
use super::tokens::Text;
use crate::backend::mix::hash;

/// The most paths that are followed, and how many bits behind the best one may fall.
const WIDTH: usize = 12;
const SLACK: u32 = 44;
/// The best path is final once it has kept so many tokens in a row, or the search has made so many turns.
const SETTLED: usize = 64;
const MAX_TURNS: usize = 1 << 15;
/// How many tokens either side of a cursor are searched one by one.
const NEAR: usize = 192;
/// How far a candidate's match is measured.
const HORIZON: usize = 48;
/// The lengths of the runs of tokens that are indexed, and one in how many places each is.
const GRAMS: [(usize, usize); 4] = [(1, 1), (3, 1), (10, 2), (32, 4)];
const MAX_INDEX_BITS: u32 = 23;
const FIELDS: usize = 1 << 12;
/// A field whose searches have come to nothing so many times in a row gets only one in as many.
const PATIENCE: u32 = 16;
const EDIT_BITS: u32 = 5;
/// An edit that costs no more than this has been seen before.
const ROUTINE_BITS: u32 = 4;
const REPEAT_BITS: u32 = 3;

/// From token `at` on, the cursor runs from `cursor`. An insertion is one token, for which it stays.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turn {
    pub(super) at: u32,
    pub(super) cursor: u32,
    pub(super) inserts: bool,
}

#[derive(Debug, Clone, Copy, Default)]
struct Path {
    cursor: Cursor,
    bits: u32,
    /// One more than the place of its last turn in `Search::turns`.
    turn: u32,
    /// A turn that it takes at this token, and that is recorded if it survives.
    turning: Option<bool>,
    /// The field of its last jump.
    field: usize,
}

/// The last place of each run of tokens, by its hash.
struct Index(Vec<u32>);

impl Index {
    #[inline]
    fn slot(&self, gram: &[u32]) -> usize {
        let spread = |sum: u32, (&token, place): (&u32, u32)| sum.wrapping_add(token.rotate_left(place));
        let sum = gram.iter().zip(0..).fold(gram.len() as u32, spread);
        (u64::from(sum).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 36) as usize & (self.0.len() - 1)
    }

    #[inline]
    fn insert(&mut self, hashes: &[u32], token: usize) {
        for (len, stride) in GRAMS {
            if let Some(gram) = hashes.get(token..token + len).filter(|_| token.is_multiple_of(stride)) {
                let slot = self.slot(gram);
                self.0[slot] = token as u32;
            }
        }
    }

    /// A place before `token` where the `len` tokens that start `offset` later may have been seen at that offset.
    #[inline]
    fn find(&self, hashes: &[u32], token: usize, len: usize, offset: usize) -> Option<usize> {
        let found = self.0[self.slot(hashes.get(token + offset..token + offset + len)?)] as usize;
        let place = found.checked_sub(offset).filter(|&place| place < token)?;
        (hashes[place] == hashes[token] && hashes[found] == hashes[token + offset]).then_some(place)
    }
}

struct Search<'a> {
    text: &'a Text,
    index: Index,
    paths: Vec<Path>,
    next: Vec<Path>,
    /// Each with the path's turn before it.
    turns: Vec<(Turn, u32)>,
    settled: Vec<Turn>,
    /// The pairs of an old and a new token that the best path has met.
    pairs: Recent,
    /// By field: the last token that differed, and the searches since one led to a jump.
    fields: Vec<(u32, u32)>,
    candidates: Vec<usize>,
}

/// The turns of the cursor for the tokens after the first `window`, in order.
pub(super) fn align(text: &Text, window: usize) -> Vec<Turn> {
    let mut index = Index(vec![0; (2 * text.count()).next_power_of_two().clamp(1 << 12, 1 << MAX_INDEX_BITS)]);
    (0..window).for_each(|token| index.insert(&text.hashes, token));
    let mut search = Search {
        text,
        index,
        paths: vec![Path::default()],
        next: Vec::new(),
        turns: Vec::new(),
        settled: vec![Turn { at: window as u32, cursor: 0, inserts: false }],
        pairs: Recent::new(),
        fields: vec![(0, 0); FIELDS],
        candidates: Vec::new(),
    };
    let (mut token, mut kept) = (window, 0);
    while token < text.count() {
        if kept >= SETTLED || search.turns.len() >= MAX_TURNS {
            search.settle();
        }
        if let [only] = &mut search.paths[..] {
            let pairs = text.hashes[only.cursor.at..].iter().zip(&text.hashes[token..]);
            let same = pairs.take_while(|(old, new)| old == new).count();
            if same > 0 {
                (only.cursor.at, token, kept) = (only.cursor.at + same, token + same, kept + same);
                continue;
            }
        }
        kept = if search.advance(token) { kept + 1 } else { 0 };
        search.index.insert(&text.hashes, token);
        token += 1;
    }
    search.settle();
    search.settled
}

/// The bytes of `new` that lie outside what it shares with `old` at either end.
#[inline]
pub(super) fn difference<'a>(old: &[u8], new: &'a [u8]) -> &'a [u8] {
    let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
    &new[head..new.len() - tail]
}

/// Whether a difference is one that arithmetic makes.
#[inline]
pub(super) fn is_numeric(difference: &[u8]) -> bool {
    difference.iter().all(|byte| matches!(byte, b'0'..=b':' | b'-' | b'.' | b'T'))
}

impl Search<'_> {
    /// Makes the best path the only one, and its turns final.
    fn settle(&mut self) {
        self.paths.truncate(1);
        let (from, mut turn) = (self.settled.len(), std::mem::take(&mut self.paths[0].turn));
        while let Some(place) = turn.checked_sub(1) {
            self.settled.push(self.turns[place as usize].0);
            turn = self.turns[place as usize].1;
        }
        self.settled[from..].reverse();
        self.turns.clear();
    }

    /// Moves every path over one token. Says whether the best kept it.
    fn advance(&mut self, token: usize) -> bool {
        let (text, best) = (self.text, self.paths[0]);
        let (new, bytes, field) = (text.hashes[token], text.token(token), text.hashes[token - 1] as usize % FIELDS);
        let (is_kept, is_repeat) = (text.hashes[best.cursor.at] == new, self.fields[field].0 == new);
        let last_seen = self.index.find(&text.hashes, token, 1, 0);
        let len = bytes.len() as u32;
        let fresh = if last_seen.is_some() { (2 * len).min(12 + len / 4) } else { 4 + 2 * len };
        let mut is_routine = is_kept;
        self.next.clear();
        for (rank, &path) in self.paths.iter().enumerate() {
            let (old, mut moved) = (text.hashes[path.cursor.at], Path { turning: None, ..path });
            moved.cursor.at += 1;
            if old != new {
                let changed = difference(text.token(path.cursor.at), bytes);
                let spelt = if is_numeric(changed) { 1 + 2 * changed.len() } else { 4 + 3 * changed.len() };
                let pair = hash(old, new);
                let is_known = if rank == 0 { !self.pairs.insert(pair) } else { self.pairs.contains(pair) };
                let bits = if is_known { ROUTINE_BITS } else { EDIT_BITS + fresh.min(spelt as u32) };
                let bits = if is_repeat { bits.min(REPEAT_BITS) } else { bits };
                moved.bits += bits;
                let goes_on = text.hashes.get(token + 1) == Some(&text.hashes[moved.cursor.at]);
                is_routine |= rank == 0 && bits <= ROUTINE_BITS && goes_on;
                if !goes_on && path.bits <= best.bits + SLACK / 2 {
                    let bits = path.bits + 2 + if is_repeat { REPEAT_BITS } else { EDIT_BITS + fresh };
                    self.next.push(Path { bits, turning: Some(true), ..path });
                }
            }
            self.next.push(moved);
        }
        if !is_kept {
            self.fields[field].0 = new;
        }
        if !is_routine {
            let searches = &mut self.fields[field].1;
            *searches += 1;
            if *searches < PATIENCE || searches.is_multiple_of(PATIENCE) || !self.is_mere_number(token) {
                self.add_jumps(token, field, last_seen);
            }
        }
        self.prune(token);
        if self.paths[0].turn != best.turn {
            self.fields[self.paths[0].field].1 = 0;
        }
        is_kept
    }

    fn is_mere_number(&self, token: usize) -> bool {
        is_numeric(difference(self.text.token(self.paths[0].cursor.at), self.text.token(token)))
    }

    fn add_jumps(&mut self, token: usize, field: usize, last_seen: Option<usize>) {
        let (hashes, new) = (&self.text.hashes[..], self.text.hashes[token]);
        self.candidates.clear();
        self.candidates.extend(last_seen);
        let reach = if last_seen.is_some() { NEAR } else { 16 };
        let origins = self.paths[0].cursor.origins(token);
        for (number, &origin) in origins.iter().enumerate() {
            if origins[..number].iter().any(|other| other.abs_diff(origin) < 8) {
                continue;
            }
            // The nearest, and the one that matches longest.
            let (mut nearest, mut longest) = (None, None);
            let near = origin.saturating_sub(reach)..(origin + reach).min(token);
            for (chunk, start) in hashes[near.clone()].chunks(16).zip(near.step_by(16)) {
                if !chunk.iter().fold(false, |any, &other| any | (other == new)) {
                    continue;
                }
                for place in (start..start + chunk.len()).filter(|&place| hashes[place] == new) {
                    let closeness = usize::MAX - place.abs_diff(origin);
                    nearest = nearest.max(Some((closeness, place)));
                    longest = longest.max(Some((likeness(hashes, place, token), closeness, place)));
                }
            }
            self.candidates.extend(nearest.map(|found| found.1).into_iter().chain(longest.map(|found| found.2)));
        }
        if last_seen.is_some() || !self.candidates.is_empty() {
            let grams = GRAMS[1..].iter().flat_map(|&(len, stride)| (0..stride).map(move |offset| (len, offset)));
            let probes = grams.chain([(1, 1), (1, 2), (1, 4), (1, 6)]);
            self.candidates.extend(probes.filter_map(|(len, offset)| self.index.find(hashes, token, len, offset)));
        }
        self.candidates.sort_unstable();
        self.candidates.dedup();
        for &place in &self.candidates {
            let costs = self.paths.iter().take(4).map(|path| (path.bits + path.cursor.route(place, token).1, path));
            let Some((bits, path)) = costs.min_by_key(|&(bits, _)| bits) else { continue };
            let mut path = Path { bits: bits + EDIT_BITS, turning: Some(false), field, ..*path };
            path.cursor.jump(place);
            path.cursor.at += 1;
            self.next.push(path);
        }
    }

    /// Keeps the cheapest path to each place, of those the best few, and records their turns.
    fn prune(&mut self, token: usize) {
        self.next.sort_by_key(|path| path.bits);
        let least = self.next[0].bits;
        self.paths.clear();
        for &path in self.next.iter().take_while(|path| path.bits <= least + SLACK) {
            if self.paths.len() == WIDTH {
                break;
            }
            if self.paths.iter().any(|better| better.cursor.at == path.cursor.at) {
                continue;
            }
            let mut turn = path.turn;
            if let Some(inserts) = path.turning {
                let cursor = (path.cursor.at - usize::from(!inserts)) as u32;
                self.turns.push((Turn { at: token as u32, cursor, inserts }, turn));
                turn = self.turns.len() as u32;
            }
            self.paths.push(Path { bits: path.bits - least, turn, ..path });
        }
    }
}

/// How well the tokens from `place` on agree with those from `token` on. A few may differ, as changed values do.
#[inline]
fn likeness(hashes: &[u32], place: usize, token: usize) -> u32 {
    hashes[place..].iter().zip(&hashes[token..]).take(HORIZON).map(|(old, new)| u32::from(old == new)).sum()
}
