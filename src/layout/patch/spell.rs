//! Spells a new token through the mixer's network, with match models over the window and the tokens that it resembles.
//!
//! A decoder repeats every prediction, so all numbers here are frozen.

use super::settings::Settings;
use super::tokens::{Delimiters, Text, is_long_cut};
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::{BitCoder, NullCoder};
use crate::backend::mix::history::MatchPointer;
use crate::backend::mix::network::{Bank, Network};
use crate::backend::mix::{Gate, fold, hash};
use crate::base::fault::Fault;

/// The bytes by which the long and the short match are found.
const ORDERS: [usize; 2] = [12, 5];
/// A match that has run so far looks for no better one.
const GOOD_RUN: [u32; 2] = [24, 16];
/// Within a repeat as long as this, the tables are left alone.
const DEEP_RUN: u32 = 33;
const MAX_VERIFIED: usize = 32;
const MAX_MISSES: u32 = 8;
/// The entries of each table of recent tokens, gates or prefixes.
const ENTRIES: usize = 1 << 15;
/// How far back the field's previous value is looked for, in tokens.
const LOOK_BACK: usize = 256;
/// The network is primed on pages of so many tokens, up to so many pages from the cursor.
const PAGE: usize = 16;
const PRIMING_REACH: usize = 1024;
/// The prefix code is made from about so many of the window's tokens.
const CENSUS: usize = 8192;

/// A direct-mapped set of the hashes of recent tokens.
#[derive(Debug)]
pub(super) struct Recent(Vec<u32>);

impl Recent {
    pub(super) fn new() -> Self {
        Self(vec![0; ENTRIES])
    }

    #[inline]
    pub(super) fn contains(&self, token: u32) -> bool {
        self.0[token as usize % ENTRIES] == token
    }

    /// Whether the hash was not there.
    #[inline]
    pub(super) fn insert(&mut self, token: u32) -> bool {
        std::mem::replace(&mut self.0[token as usize % ENTRIES], token) != token
    }
}

/// Follows a token that the new one may resemble, and after a difference finds its place again at punctuation.
#[derive(Debug, Clone, Copy, Default)]
struct Template {
    pointer: MatchPointer,
    end: u32,
}

impl Template {
    fn new(text: &Text, token: Option<usize>) -> Self {
        let of =
            |token| Self { pointer: MatchPointer::new(text.start(token) as u32), end: text.start(token + 1) as u32 };
        token.map_or_else(Self::default, of)
    }

    fn guess(&self, bytes: &[u8]) -> Option<u8> {
        (self.pointer.at < self.end).then(|| bytes[self.pointer.at as usize])
    }

    fn follow(&mut self, bytes: &[u8], byte: u8) {
        let MatchPointer { at, run, misses } = self.pointer;
        let rest = &bytes[at as usize..self.end as usize];
        let is_right = rest.first() == Some(&byte);
        let step = match rest.first() {
            _ if is_right => 1,
            Some(&expected) if is_in_word(byte) => usize::from(is_in_word(expected)),
            _ => memchr::memchr(byte, rest).map_or(0, |place| place + 1),
        };
        let run = if is_right { run + 1 } else { 0 };
        self.pointer = MatchPointer { at: at + step as u32, run, misses: misses << 1 | u32::from(!is_right) };
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte >= 0x80
}

/// The eight bytes that end `skip` bytes before `at`, the latest lowest, with zeros for those before the first.
#[inline(always)]
fn last(bytes: &[u8], at: usize, skip: usize) -> u64 {
    let before = &bytes[..at.saturating_sub(skip)];
    let few = || before.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    before.last_chunk().map_or_else(few, |&word| u64::from_be_bytes(word))
}

/// The keys of the long and the short match at `at`.
#[inline(always)]
fn keys(bytes: &[u8], at: usize) -> [usize; 2] {
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    let (near, far) = (last(bytes, at, 0), last(bytes, at, 8) << (128 - 8 * ORDERS[0]));
    let words = [near.wrapping_mul(SPREAD).rotate_left(32) ^ far >> 32, near & !(u64::MAX << (8 * ORDERS[1]))];
    words.map(|word| (word.wrapping_mul(SPREAD) >> 40) as usize)
}

/// What is known of the token that is being spelt.
#[derive(Debug, Default)]
struct Spelling {
    /// The hash of the token before it.
    field: u32,
    /// Where its next byte goes, and how many it has.
    at: usize,
    len: u32,
    /// A hash of the field and the bytes so far.
    prefix: u32,
    /// Hashes of the word so far, whatever its case, and of the one before.
    words: [u32; 2],
    /// The token that it replaces, and the field's previous value.
    templates: [Template; 2],
    /// The long match, the short match, and the last value of the field that began as this one does.
    pointers: [MatchPointer; 3],
}

#[derive(Debug)]
pub(super) struct Speller {
    settings: Settings,
    code: PrefixCode,
    is_delimiter: [bool; 256],
    /// From the keys of matches to the place that followed each last.
    index: Vec<u32>,
    /// The same for prefixes, with their hashes.
    prefixes: Vec<(u32, u32)>,
    gates: Vec<Gate>,
    learnt: Recent,
    is_primed: Vec<bool>,
    credit: i64,
}

impl Speller {
    /// For a text of so many tokens.
    pub(super) fn memory(settings: &Settings, tokens: usize) -> u64 {
        ((4 << settings.index_bits) + 20 * ENTRIES + tokens / PAGE + 4096) as u64
    }

    /// Indexes the first `window` tokens. The text will have `total`.
    pub(super) fn new(
        text: &Text,
        window: usize,
        total: usize,
        delimiters: Delimiters,
        settings: Settings,
    ) -> Result<Self, Fault> {
        let (mut index, mut recent) = (vec![0; 1 << settings.index_bits], Recent::new());
        let (mut counts, mut next, mask) = ([1; 256], 0, index.len() - 1);
        for token in (0..window).filter(|&token| recent.insert(text.hashes[token])) {
            let (mut at, end) = (text.start(token) + next, text.start(token + 1));
            while at < end {
                keys(&text.bytes, at).into_iter().for_each(|key| index[key & mask] = at as u32);
                at += settings.stride;
            }
            next = at - end;
        }
        let mut recent = Recent::new();
        for token in (0..window).step_by((window / CENSUS) | 1).filter(|&token| recent.insert(text.hashes[token])) {
            text.token(token).iter().for_each(|&byte| counts[usize::from(byte)] += 4);
        }
        Ok(Self {
            settings,
            code: PrefixCode::code(&mut NullCoder, &counts)?,
            is_delimiter: delimiters.table(),
            index,
            prefixes: vec![(0, 0); ENTRIES],
            gates: vec![Gate::default(); ENTRIES],
            learnt: Recent::new(),
            is_primed: vec![false; total / PAGE + 1],
            credit: settings.credit as i64,
        })
    }

    /// Writes token number `token`, or reads it and appends its bytes. `old` is the one at the cursor.
    pub(super) fn spell<C: BitCoder>(
        &mut self,
        (coder, network): (&mut C, &mut Network),
        text: &mut Text,
        token: usize,
        old: usize,
        is_last: bool,
    ) -> Result<(), Fault> {
        self.prime(network, text, token, old)?;
        self.code_token((coder, network), text, token, Some(old), None, is_last)?;
        if !C::KNOWS {
            text.close_token();
        }
        self.learnt.insert(text.hashes[token]);
        Ok(())
    }

    /// Spends the credit on the pages nearest to the cursor, of the `count` tokens that are known.
    fn prime(&mut self, network: &mut Network, text: &mut Text, count: usize, cursor: usize) -> Result<(), Fault> {
        self.credit += self.settings.income as i64;
        let mut pages = Vec::new();
        for step in 0..2 * PRIMING_REACH {
            if self.credit <= 0 {
                break;
            }
            let distance = step.div_ceil(2);
            let page =
                if step % 2 == 0 { Some(cursor / PAGE + distance) } else { (cursor / PAGE).checked_sub(distance) };
            let Some(page) = page.filter(|&page| page < count / PAGE && !self.is_primed[page]) else { continue };
            self.is_primed[page] = true;
            for token in (page * PAGE..(page + 1) * PAGE).rev().filter(|&token| self.learnt.insert(text.hashes[token]))
            {
                self.credit -= text.token(token).len() as i64;
                pages.push(token as u32);
            }
        }
        // The nearest come last, so that they are remembered best.
        let known = Some(text.start(count));
        pages
            .iter()
            .rev()
            .try_for_each(|&token| self.code_token((&mut NullCoder, network), text, token as usize, None, known, true))
    }

    /// Only the bytes before `known` can be read; without it, those before the one that is being coded.
    fn code_token<C: BitCoder>(
        &mut self,
        (coder, network): (&mut C, &mut Network),
        text: &mut Text,
        token: usize,
        old: Option<usize>,
        known: Option<usize>,
        ends_anywhere: bool,
    ) -> Result<(), Fault> {
        let (start, field) = (text.start(token), text.hash_before(token, 1));
        let end = if C::KNOWS { text.start(token + 1) } else { 0 };
        let earlier = token.saturating_sub(LOOK_BACK)..token.saturating_sub(1);
        let previous = text.hashes[earlier.clone()].iter().rposition(|&hash| hash == field);
        let previous = previous.map(|place| earlier.start + place + 1);
        let templates = [old.or(previous), previous].map(|token| Template::new(text, token));
        let mut now = Spelling { field, at: start, prefix: hash(field, 0), templates, ..Spelling::default() };
        loop {
            coder.check()?;
            let seen = &text.bytes[..known.unwrap_or(now.at)];
            if now.templates[0].pointer.run.max(now.pointers[0].run) < DEEP_RUN {
                self.look_up(&mut now, seen);
            }
            let byte = self.code_byte((coder, network), &now, seen, if C::KNOWS { text.bytes[now.at] } else { 0 });
            now.follow(seen, byte);
            if !C::KNOWS {
                text.bytes.push(byte);
            }
            let may_end = self.is_delimiter[usize::from(byte)] || (ends_anywhere && (known.is_none() || now.at == end));
            if is_long_cut(&text.bytes[start..now.at])
                || (may_end && self.code_end((coder, network), &now, &text.bytes, end))
            {
                return Ok(());
            }
        }
    }

    /// Enters this place in the tables, and moves each pointer to the place that was there if that is better.
    #[inline]
    fn look_up(&mut self, now: &mut Spelling, seen: &[u8]) {
        let (at, mask) = (now.at, self.index.len() - 1);
        for ((key, pointer), good) in keys(seen, at).into_iter().zip(&mut now.pointers).zip(GOOD_RUN) {
            let place = std::mem::replace(&mut self.index[key & mask], at as u32) as usize;
            if pointer.run >= good || place == at || place == pointer.at as usize {
                continue;
            }
            let mut run = 0;
            for skip in (0..MAX_VERIFIED).step_by(8) {
                let difference = last(seen, at, skip) ^ last(seen, place, skip);
                run += difference.trailing_zeros() / 8;
                if difference != 0 {
                    break;
                }
            }
            if run as usize >= ORDERS[1] && run > pointer.run {
                *pointer = MatchPointer { at: place as u32, run, misses: 0 };
            }
        }
        let (prefix, place) =
            std::mem::replace(&mut self.prefixes[now.prefix as usize % ENTRIES], (now.prefix, at as u32));
        now.pointers[2].at = if prefix == now.prefix { place } else { 0 };
    }

    #[inline]
    fn code_byte<C: BitCoder>(
        &mut self,
        (coder, network): (&mut C, &mut Network),
        now: &Spelling,
        seen: &[u8],
        byte: u8,
    ) -> u8 {
        let ([long, short, namesake], [old, previous]) = (now.pointers, now.templates);
        let guess = |pointer: MatchPointer| seen.get(pointer.at as usize).copied().filter(|_| pointer.at != 0);
        let pointers = [long, old.pointer, short, namesake, previous.pointer];
        let guesses = [guess(long), old.guess(seen), guess(short), guess(namesake), previous.guess(seen)];
        let before = last(seen, now.at, 0);

        // A guess that has long been right costs one cheap decision.
        let leader =
            (0..guesses.len()).rev().max_by_key(|&lane| guesses[lane].map(|_| pointers[lane].run)).unwrap_or(0);
        let favourite = guesses[leader].unwrap_or(0);
        let vote = |guess: Option<u8>| guess.map_or(0, |guess| 1 + u32::from(guess == favourite));
        let votes = guesses.into_iter().fold(0, |votes, guess| votes * 3 + vote(guess));
        let grade = pointers[leader].grade();
        let gate = hash(votes << 2 | grade >> 2, (before as u32 & 0xff) << 8 | u32::from(favourite)) as usize % ENTRIES;
        let verdict = self.gates[gate].ask(coder, self.settings.certainty(), byte == favourite);
        if verdict == Some(true) {
            self.gates[gate].count(true);
            return favourite;
        }

        let (query, surprised) = (&mut network.query, verdict.is_some());
        for (lane, (guess, pointer)) in guesses.into_iter().zip(pointers).enumerate() {
            query.guesses[lane] = guess.map_or(0, |guess| self.code.marked_path(guess));
            let agreeing = guesses.iter().filter(|&&other| other == guess).count() as u32;
            let confidence =
                if surprised { u32::MAX } else { pointer.confidence() | agreeing << 6 | u32::from(now.len == 0) << 9 };
            query.confidences[lane] = hash(confidence, lane as u32);
        }
        let order = |bytes: u32| fold(before << (64 - 8 * bytes));
        let [_, old_byte, short_byte, ..] = guesses.map(|guess| guess.map_or(256, u32::from));
        let ([word, last_word], last_byte) = (now.words, before as u32 & 0xff);
        query.contexts[..8].copy_from_slice(&[
            last_byte,
            order(2),
            hash(old_byte | old.pointer.run.min(2) << 9, if old.pointer.run > 0 { short_byte } else { 256 }),
            order(3),
            order(4),
            hash(word, last_byte),
            now.prefix,
            hash(hash(word, last_word), last_byte),
        ]);
        (query.bank, query.tree) = (Bank::Prose, 0);
        let kind = u32::from(word == 0) + 2 * u32::from(now.len == 0);
        query.selectors = [votes as usize, (if surprised { 16 } else { grade } * 4 + kind) as usize];
        let byte = network.code_byte(coder, &self.code, byte);
        self.gates[gate].count(byte == favourite);
        byte
    }

    /// Codes whether the token ends here. An encoder's ends at `end`.
    fn code_end<C: BitCoder>(
        &mut self,
        (coder, network): (&mut C, &mut Network),
        now: &Spelling,
        bytes: &[u8],
        end: usize,
    ) -> bool {
        let before = last(bytes, now.at, 0);
        let state =
            |template: Template| u32::from(template.pointer.at == template.end) * 2 + template.pointer.run.min(1);
        let states = state(now.templates[0]) << 2 | state(now.templates[1]);
        let situation = (before as u32 & 0xff) << 4 | states;
        let (favourite, ends) = (states & 8 != 0, now.at == end);
        let gate = &mut self.gates[hash(u32::MAX, situation) as usize % ENTRIES];
        let ends = match gate.ask(coder, self.settings.certainty(), ends == favourite) {
            Some(is_right) => is_right == favourite,
            None => {
                let query = &mut network.query;
                let order = |bytes: u32| fold(before << (64 - 8 * bytes));
                let by_field = hash(now.field, situation);
                let contexts = [situation, order(1), by_field, order(2), order(3), order(4), order(8), now.prefix];
                query.contexts[..8].copy_from_slice(&contexts);
                (query.bank, query.tree, query.selectors) = (Bank::Field, 1, [64, 1]);
                (query.guesses, query.confidences) = Default::default();
                network.code_bits(coder, ends.into(), 1) != 0
            }
        };
        gate.count(ends == favourite);
        ends
    }
}

impl Spelling {
    #[inline]
    fn follow(&mut self, seen: &[u8], byte: u8) {
        self.templates.iter_mut().for_each(|template| template.follow(seen, byte));
        for pointer in &mut self.pointers {
            pointer.follow(pointer.at != 0 && seen.get(pointer.at as usize) == Some(&byte));
            if pointer.misses.count_ones() > MAX_MISSES {
                *pointer = MatchPointer::default();
            }
        }
        let [word, last_word] = self.words;
        let is_hump = byte.is_ascii_uppercase() && seen[..self.at].last().is_some_and(u8::is_ascii_lowercase);
        let letter = u32::from(byte.to_ascii_lowercase());
        self.words = match (is_in_word(byte), is_hump && word != 0) {
            (true, false) => [hash(word, letter), last_word],
            (true, true) => [hash(0, letter), word],
            (false, _) => [0, if word == 0 { last_word } else { word }],
        };
        (self.at, self.len, self.prefix) = (self.at + 1, self.len + 1, hash(self.prefix, byte.into()));
    }
}
