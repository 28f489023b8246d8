//! The section "The speller".

use super::super::mixing::{Gate, Symbol, f, grade, h};
use super::{Text, has_long_cut};
use std::collections::HashSet;

const ENTRIES: usize = 1 << 15;

struct Set(Vec<u32>);

impl Set {
    fn new() -> Self {
        Self(vec![0; ENTRIES])
    }

    fn is_fresh(&mut self, hash: u32) -> bool {
        std::mem::replace(&mut self.0[hash as usize % ENTRIES], hash) != hash
    }
}

#[derive(Clone, Copy, Default)]
struct Pointer {
    place: usize,
    run: usize,
    misses: u32,
    /// Of a template's token.
    end: Option<usize>,
}

pub struct Speller {
    index: Vec<usize>,
    /// Each byte's decisions, the first in the highest bit, and then a set bit.
    codewords: Vec<u32>,
    prefixes: Vec<(u32, usize)>,
    gates: Vec<Gate>,
    learnt: Set,
    visited: HashSet<usize>,
    certainty: u8,
    credit: i64,
    income: i64,
}

/// The byte so far before a place, or 0.
fn back(bytes: &[u8], place: usize, distance: usize) -> u8 {
    place.checked_sub(distance).map_or(0, |at| bytes[at])
}

fn word_before(bytes: &[u8], place: usize, from: usize, to: usize) -> u64 {
    (from..=to).rev().fold(0, |word, distance| word << 8 | u64::from(back(bytes, place, distance)))
}

fn keys(bytes: &[u8], place: usize) -> [usize; 2] {
    const K: u64 = 0x9e3779b97f4a7c15;
    let (l, l4) = (word_before(bytes, place, 1, 8), word_before(bytes, place, 9, 12));
    [l.wrapping_mul(K).rotate_left(32) ^ l4, l % (1 << 40)].map(|word| (word.wrapping_mul(K) >> 40) as usize)
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte >= 0x80
}

fn codewords(counts: Vec<u64>) -> Vec<u32> {
    let mut nodes: Vec<_> = (0..256).map(|byte| (counts[byte], byte, vec![byte])).collect();
    let mut lens = [0; 256];
    for number in 256..511 {
        nodes.sort();
        let (a, b) = (nodes.remove(0), nodes.remove(0));
        let leaves = [a.2, b.2].concat();
        leaves.iter().for_each(|&byte| lens[byte] += 1);
        nodes.push((a.0 + b.0, number, leaves));
    }
    if lens.iter().any(|&len| len > 15) {
        return codewords(counts.into_iter().map(|count| count.div_ceil(2)).collect());
    }
    let before = |byte: usize| (0..256).filter(move |&other| (lens[other], other) < (lens[byte], byte));
    (0..256)
        .map(|byte| before(byte).map(|other| 1 << (32 - lens[other])).sum::<u32>() | 1 << (31 - lens[byte]))
        .collect()
}

impl Speller {
    pub fn new(text: &Text, entries: usize, stride: usize, certainty: u8, credit: i64, income: i64) -> Self {
        let fresh = |step: usize| {
            let mut set = Set::new();
            let tokens = (0..text.hashes.len()).step_by(step).filter(move |&token| set.is_fresh(text.hashes[token]));
            tokens.flat_map(|token| text.starts[token]..text.starts[token + 1])
        };
        let (mut index, mut counts) = (vec![0; entries], vec![1; 256]);
        for place in fresh(1).step_by(stride) {
            keys(&text.bytes, place).into_iter().for_each(|key| index[key % entries] = place);
        }
        fresh((text.hashes.len() / 8192) | 1).for_each(|place| counts[usize::from(text.bytes[place])] += 4);
        let (prefixes, gates) = (vec![(0, 0); ENTRIES], vec![Gate::default(); ENTRIES]);
        let (codewords, learnt, visited) = (codewords(counts), Set::new(), HashSet::new());
        Self { index, codewords, prefixes, gates, learnt, visited, certainty, credit, income }
    }

    pub fn spell(&mut self, text: &mut Text, cursor: usize, is_last: bool) {
        self.credit += self.income;
        let (count, mut listed) = (text.hashes.len(), Vec::new());
        for distance in (0..1024).flat_map(|n| [n, -n - 1]) {
            let page = (cursor / 16).checked_add_signed(distance).filter(|page| 16 * page + 16 <= count);
            let Some(page) = page.filter(|&page| self.credit > 0 && self.visited.insert(page)) else { continue };
            for token in (16 * page..16 * page + 16).rev().filter(|&token| self.learnt.is_fresh(text.hashes[token])) {
                self.credit -= text.token(token).len() as i64;
                listed.push(token);
            }
        }
        listed.into_iter().rev().for_each(|token| self.token(text, token, None, false));
        self.token(text, count, Some(cursor), is_last);
        text.end_token();
        self.learnt.is_fresh(text.hashes[count]);
    }

    /// Without `old`, the token primes.
    fn token(&mut self, text: &mut Text, token: usize, old: Option<usize>, is_last: bool) {
        let (start, end) = (text.starts[token], old.is_none().then(|| text.starts[token + 1]));
        let field = if token > 0 { text.hashes[token - 1] } else { 0 };
        let previous = (2..=token.min(256)).find(|n| text.hashes[token - n] == field).map(|n| token - n + 1);
        let template = |token: Option<usize>| {
            let (place, end) = token.map_or((0, 0), |token| (text.starts[token], text.starts[token + 1]));
            Pointer { place, end: Some(end), ..Pointer::default() }
        };
        let mut pointers = [Pointer::default(); 5];
        (pointers[1], pointers[4]) = (template(old.or(previous)), template(previous));
        let (mut prefix, mut word, mut last_word) = (h(field, 0), 0, 0);
        for place in start.. {
            if pointers[0].run < 33 && pointers[1].run < 33 {
                self.look_up(&text.bytes, place, prefix, &mut pointers);
            }
            let guesses = pointers.map(|pointer| {
                let has_place = pointer.end.map_or(pointer.place > 0, |end| pointer.place < end);
                text.bytes.get(pointer.place).copied().filter(|_| has_place)
            });
            let leader = (0..5).filter(|&i| guesses[i].is_some()).min_by_key(|&i| !pointers[i].run).unwrap_or(0);
            let (prediction, g) = (guesses[leader].unwrap_or(0), grade(pointers[leader].run));
            let votes =
                guesses.iter().fold(0, |votes, guess| 3 * votes + guess.map_or(0, |x| 1 + u32::from(x == prediction)));
            let (l, known) = (word_before(&text.bytes, place, 1, 8), end.map(|_| text.bytes[place]));
            let (c1, o, is_first) = (l as u32 & 255, |n: u32| f(l << (64 - 8 * n)), u32::from(place == start));
            let gate = &mut self.gates[h(votes << 2 | g >> 2, c1 << 8 | u32::from(prediction)) as usize % ENTRIES];
            let verdict = gate.ask(&mut text.coder, self.certainty, known.map(|byte| byte == prediction));
            let mut byte = prediction;
            if verdict != Some(true) {
                let ([_, g1, g2, ..], run) = (guesses.map(|guess| guess.map_or(256, u32::from)), pointers[1].run);
                let by_template = h(g1 | (run.min(2) as u32) << 9, if run > 0 { g2 } else { 256 });
                let contexts = [c1, o(2), by_template, o(3), o(4), h(word, c1), prefix, h(h(word, last_word), c1)];
                let selectors = [votes, 4 * verdict.map_or(g, |_| 16) + u32::from(word == 0) + 2 * is_first];
                let mut symbol = Symbol { bank: 1, contexts, selectors, ..Symbol::default() };
                for (i, (guess, pointer)) in guesses.into_iter().zip(pointers).enumerate() {
                    let e = guesses.iter().filter(|&&other| other == guess).count() as u32;
                    let m = grade(pointer.run) | pointer.misses.count_ones().min(3) << 4 | e << 6 | is_first << 9;
                    symbol.confidences[i] = h(verdict.map_or(m, |_| u32::MAX), i as u32);
                    symbol.guesses[i] = guess.map_or(0, |guess| self.codewords[usize::from(guess)]);
                }
                text.network.start(symbol);
                let mut bits = 0;
                let mut decide = |depth: u32| {
                    let known = known.map(|byte| self.codewords[usize::from(byte)] << depth >> 31 == 1);
                    bits |= u32::from(text.network.decide(&mut text.coder, known)) << (31 - depth);
                    self.codewords.iter().position(|&codeword| codeword == bits | 1 << (30 - depth))
                };
                byte = (0..15).find_map(&mut decide).unwrap() as u8;
            }
            gate.count(byte == prediction);

            for (pointer, guess) in pointers.iter_mut().zip(guesses) {
                let is_right = guess == Some(byte);
                pointer.run = if is_right { pointer.run + 1 } else { 0 };
                pointer.misses = pointer.misses << 1 | u32::from(!is_right);
                pointer.place += match pointer.end {
                    None => usize::from(pointer.place > 0),
                    Some(_) if is_letter(byte) => usize::from(guess.is_some_and(is_letter)),
                    Some(end) => text.bytes[pointer.place..end].iter().position(|&x| x == byte).map_or(0, |at| at + 1),
                };
                if pointer.end.is_none() && pointer.misses.count_ones() > 8 {
                    *pointer = Pointer::default();
                }
            }
            if word != 0 && (!is_letter(byte) || (byte.is_ascii_uppercase() && (c1 as u8).is_ascii_lowercase())) {
                (word, last_word) = (0, word);
            }
            word = if is_letter(byte) { h(word, byte.to_ascii_lowercase().into()) } else { 0 };
            prefix = h(prefix, byte.into());
            text.bytes.extend(known.is_none().then_some(byte));

            let known = end.map(|end| end == place + 1);
            let may_end = text.delimiters.contains(&byte) || is_last || known == Some(true);
            let [a, b] =
                [pointers[1], pointers[4]].map(|t| 2 * u32::from(t.end == Some(t.place)) + t.run.min(1) as u32);
            let (s, o) = (u32::from(byte) << 4 | a << 2 | b, |n: u32| f((l << 8 | u64::from(byte)) << (64 - 8 * n)));
            let contexts = [s, o(1), h(field, s), o(2), o(3), o(4), o(8), prefix];
            if has_long_cut(&text.bytes[start..=place]) || (may_end && self.ends(text, contexts, a >= 2, known)) {
                return;
            }
        }
    }

    fn look_up(&mut self, bytes: &[u8], place: usize, prefix: u32, pointers: &mut [Pointer; 5]) {
        for ((key, i), good) in keys(bytes, place).into_iter().zip([0, 2]).zip([24, 16]) {
            let (entries, pointer) = (self.index.len(), &mut pointers[i]);
            let there = std::mem::replace(&mut self.index[key % entries], place);
            let a = (1..=32).take_while(|&n| back(bytes, place, n) == back(bytes, there, n)).count();
            if pointer.run < good && there != place && there != pointer.place && a >= 5 && a > pointer.run {
                *pointer = Pointer { place: there, run: a, ..Pointer::default() };
            }
        }
        let (was, there) = std::mem::replace(&mut self.prefixes[prefix as usize % ENTRIES], (prefix, place));
        pointers[3].place = if was == prefix { there } else { 0 };
    }

    fn ends(&mut self, text: &mut Text, contexts: [u32; 8], prediction: bool, known: Option<bool>) -> bool {
        let gate = &mut self.gates[h(u32::MAX, contexts[0]) as usize % ENTRIES];
        let verdict = gate.ask(&mut text.coder, self.certainty, known.map(|ends| ends == prediction));
        let ends = verdict.map(|is_right| is_right == prediction).unwrap_or_else(|| {
            text.network.start(Symbol { tree: 1, contexts, selectors: [64, 1], ..Symbol::default() });
            text.network.decide(&mut text.coder, known)
        });
        gate.count(ends == prediction);
        ends
    }
}
