//! The sections "Sites" and "Operations".

use super::super::Met;
use super::super::mixing::{Gate, Symbol, grade, h};
use super::super::reader::Reader;
use super::Text;
use super::speller::Speller;
use std::collections::HashMap;

/// A table whose entries hold their keys.
#[derive(Default)]
struct Table<T, const SIZE: u32>(HashMap<u32, (u32, T)>);

impl<T: Copy + Default, const SIZE: u32> Table<T, SIZE> {
    fn get(&self, key: u32) -> Option<T> {
        self.0.get(&(key % SIZE)).filter(|entry| entry.0 == key).map(|entry| entry.1)
    }

    fn read(&self, key: u32) -> T {
        self.get(key).unwrap_or_default()
    }

    fn set(&mut self, key: u32, value: T) {
        self.0.insert(key % SIZE, (key, value));
    }
}

#[derive(Clone, Copy, Default)]
struct Field {
    history: u8,
    usual: u32,
    met: u32,
    new: usize,
    shift: i64,
    difference: i64,
}

#[derive(Default)]
struct State {
    cursor: usize,
    home: usize,
    prior: usize,
    landed: usize,
    run: usize,
    inserted: u32,
    ops: u32,
    edited: u32,
    origins: u32,
    last_shift: i64,
    marks: [Table<u64, 8192>; 2],
    /// The keeps and edits of warm sites by two widths, and of cold ones by one.
    counts: HashMap<(u32, Option<u32>), (u64, u64)>,
    fields: Table<Field, 4096>,
    recalled: Table<usize, 4096>,
    alike: Table<usize, 4096>,
    shifts: Table<i64, 4096>,
    gates: HashMap<u32, Gate>,
}

fn width(n: u64) -> u32 {
    64 - n.leading_zeros()
}

fn uniform(text: &mut Text, bound: usize) -> usize {
    let (mut low, mut high) = (0, bound);
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        (low, high) = if text.coder.decide(32768, None) { (middle, high) } else { (low, middle) };
    }
    low
}

fn number(text: &mut Text, contexts: [u32; 8], selector: u32) -> i64 {
    let symbol = Symbol { bank: 2, contexts, selectors: [selector, 0], ..Symbol::default() };
    let head = text.network.bits(&mut text.coder, symbol, 7);
    let Some(b) = (head / 2).checked_sub(1) else { return 0 };
    let seen = if b < 13 { b } else { 3 };
    let high = text.network.bits(&mut text.coder, Symbol { tree: head, selectors: [selector, 1], ..symbol }, seen);
    let size =
        (seen..b).fold(i64::from(1 << seen | high), |size, _| 2 * size + i64::from(text.coder.decide(32768, None)));
    if head % 2 == 1 { -size } else { size }
}

fn add(token: &[u8], difference: i64) -> Vec<u8> {
    let before_tag = token.iter().take_while(|&&byte| byte != b'<').count();
    let mut places: Vec<usize> = (0..before_tag).filter(|&at| token[at].is_ascii_digit()).collect();
    let read = |places: &[usize]| places.iter().fold(0, |sum, &at| 10 * sum + i64::from(token[at] - b'0'));
    let run = |from: usize| token[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut parts = vec![(0..4, 10_000), (4..6, 13), (6..8, 32), (8..10, 24), (10..12, 60), (12..14, 60)];
    let is_time = places.len() >= 14
        && (1900..2200).contains(&read(&places[..4]))
        && parts.iter().all(|(part, radix)| read(&places[part.clone()]) < *radix);
    let lead = run(places[0]).min(18);
    if is_time {
        let fraction = if token.get(places[13] + 1) == Some(&b'.') { run(places[13] + 2).min(6) } else { 0 };
        parts.extend((14..14 + fraction).map(|at| (at..at + 1, 10)));
    } else {
        places.truncate(18);
        parts = std::iter::once((0..lead, i64::MAX)).chain((lead..places.len()).map(|at| (at..at + 1, 10))).collect();
    }
    let value = parts.iter().fold(0, |sum, (part, radix)| sum * radix + read(&places[part.clone()]));
    let (mut value, mut out) = (value + difference, token.to_vec());
    for (part, radix) in parts.into_iter().rev() {
        let places = &places[part];
        if radix == i64::MAX {
            let width = if token[places[0]] == b'0' { lead } else { 1 };
            out.splice(places[0]..places[0] + lead, format!("{value:0width$}").bytes());
        } else {
            let digits = format!("{:01$}", value % radix, places.len());
            places.iter().zip(digits.bytes()).for_each(|(&at, digit)| out[at] = digit);
        }
        value /= radix;
    }
    out
}

pub fn run(text: &mut Text, mut speller: Speller, total: usize, mut remainder: Reader, met: &mut Met) {
    let (mut state, mut reach) = (State::default(), 0);
    while text.hashes.len() < total {
        let count = text.hashes.len();
        reach = if reach > 0 { reach } else { (count - state.cursor).min(total - count) };
        let keys = [text.hashes[count - 1], text.hashes[state.cursor]];
        let marks = state.marks_of(keys);
        let is_hot = state.run < 2 || (1..=4).contains(&marks[0]) || (1..=2).contains(&marks[1]);
        if !is_hot {
            let (wide, is_cold) = (width(state.run as u64), marks == [0, 0]);
            let (kind, prior, n) = if is_cold {
                let ahead = &text.hashes[state.cursor..][..reach.min((1 << wide) - state.run)];
                let more = ahead.windows(2).take_while(|pair| state.marks_of([pair[0], pair[1]]) == [0, 0]).count();
                ((wide, None), 2 << wide, 1 + more)
            } else {
                let least = marks.into_iter().filter(|&mark| mark > 0).min().unwrap();
                ((width(marks[0]), Some(width(marks[1]))), 4 * least, 1)
            };
            let (keeps, edits) = state.counts.entry(kind).or_default();
            let odds = n as u64 * (2 * *edits + 1);
            let has_edit = text.coder.decide((65536 * odds / (odds + 2 * *keeps + prior)).max(1) as u32, None);
            let kept = if has_edit { uniform(text, n) } else { n };
            (*keeps, *edits, reach) = (*keeps + kept as u64, *edits + u64::from(has_edit), reach - kept);
            (0..kept).for_each(|_| state.keep(text));
            if !has_edit {
                state.age(keys);
                continue;
            }
        }
        met.note("operation", state.operate(text, &mut speller, is_hot, total, &mut remainder) as u8);
        reach = 0;
    }
    remainder.finish();
}

impl State {
    fn marks_of(&self, keys: [u32; 2]) -> [u64; 2] {
        [0, 1].map(|kind| self.marks[kind].read(keys[kind]))
    }

    fn age(&mut self, keys: [u32; 2]) {
        for (kind, mark) in self.marks_of(keys).into_iter().enumerate().filter(|&(_, mark)| mark > 0) {
            self.marks[kind].set(keys[kind], if mark == [1024, 256][kind] { 0 } else { mark + 1 });
        }
    }

    fn keep(&mut self, text: &mut Text) {
        text.bytes.extend_from_within(text.starts[self.cursor]..text.starts[self.cursor + 1]);
        text.end_token();
        (self.cursor, self.run, self.inserted) = (self.cursor + 1, self.run + 1, 0);
    }

    fn away(&self) -> u32 {
        grade(self.cursor - self.landed) / 2
    }

    fn read_id(&mut self, text: &mut Text, entry: Field, narrow: u32, recalled: usize, is_hot: bool) -> u32 {
        let (Field { history, usual, met, new, .. }, hashes) = (entry, &text.hashes);
        let (field, old, bytes) = (hashes[hashes.len() - 1], hashes[self.cursor], text.token(self.cursor));
        let (has, r, history) = (u32::from(recalled > 0), self.run.min(32) as u32, u32::from(history));
        let just = if self.run == 0 { self.ops & 15 } else { 0 };
        let known = has + has * u32::from(hashes[recalled] == hashes[new]);
        let known = known | u32::from(old == met) << 2 | u32::from(old == hashes[new]) << 3;
        let shape = u32::from(b"< ".contains(&bytes[0])) << 5 | u32::from(bytes[0].is_ascii_digit()) << 4;
        let contexts = [
            h(self.ops & 255 | (self.origins & 7) << 8, grade(self.run) | self.away() << 4),
            h(field, history | usual << 8),
            h(u32::from(bytes[bytes.len() - 1]) << 8 | shape | grade(bytes.len()), known | just << 4),
            old,
            h(field, known | usual << 4 | (history & 1) << 8),
            h(narrow, has),
            h(h(old, field), just),
            h(h(field, self.edited), r | (self.ops & 15) << 8),
        ];
        let prediction = if history == 0 { 0 } else { usual };
        let gate = (is_hot && history % 255 == 0).then(|| h(field, prediction << 8 | has << 7 | r) % 4096);
        let gate = gate.map(|gate| self.gates.entry(gate).or_default());
        let verdict = gate.as_ref().and_then(|gate| gate.ask(&mut text.coder, 6, None));
        let selectors = [known | just << 4, u32::from(verdict.is_some()) | u32::from(!is_hot) << 1 | usual << 2];
        let (symbol, Text { network, coder, .. }) =
            (Symbol { bank: 3, contexts, selectors, ..Symbol::default() }, text);
        let id = if verdict == Some(true) {
            prediction
        } else if is_hot && !(verdict.is_some() && prediction == 0) && network.bits(coder, symbol, 1) == 1 {
            0
        } else if usual != 0 && network.bits(coder, Symbol { tree: 1 + usual, ..symbol }, 1) == 1 {
            usual
        } else {
            network.start(Symbol { tree: 16, ..symbol });
            (1..10).find(|_| network.decide(coder, None)).unwrap_or(10)
        };
        gate.into_iter().for_each(|gate| gate.count(id == prediction));
        id
    }

    fn operate(
        &mut self,
        text: &mut Text,
        speller: &mut Speller,
        is_hot: bool,
        total: usize,
        rest: &mut Reader,
    ) -> u32 {
        let (count, bytes) = (text.hashes.len(), text.token(self.cursor).to_vec());
        let (field, old, last) = (text.hashes[count - 1], text.hashes[self.cursor], u32::from(bytes[bytes.len() - 1]));
        let narrow = h(field, if count > 1 { text.hashes[count - 2] } else { 0 });
        let first = if bytes[0].is_ascii_digit() { b'0' } else { bytes[0] };
        let (recall_key, alike_key) = (h(old, self.inserted), h(bytes.len() as u32, u32::from(first) << 8 | last));
        let (mut entry, recalled) = (self.fields.read(field), self.recalled.read(recall_key));
        let id = self.read_id(text, entry, narrow, recalled, is_hot);
        let source = [0, 0, 0, recalled, entry.new, self.cursor, self.cursor, entry.new, self.cursor];
        let source = source.get(id as usize).copied().unwrap_or(self.alike.read(alike_key));
        let drawn = text.token(source).to_vec();
        entry.history = entry.history << 1 | u8::from(id > 0);
        match id {
            0 => {
                if self.fields.get(field).is_some() {
                    self.fields.set(field, entry);
                }
                self.age([field, old]);
                self.keep(text);
                return 0;
            }
            1 => self.jump(text, field, old),
            2 => speller.spell(text, self.cursor, count + 1 == total),
            3 | 4 => text.push(&drawn),
            5..=9 => {
                let (f, before) = (h(field, id), entry.difference);
                let head = 2 * width(before.unsigned_abs()) + u32::from(before < 0);
                let [a, b, c, d, e] =
                    [head, before as u32, drawn.len() as u32, self.last_shift as u32, text.hashes[source]];
                let contexts = [id, f, h(f, a), h(f, b), h(narrow, id), h(f, c), h(f, d), h(f, e)];
                let added = match id {
                    5 => self.shifts.get(narrow).filter(|&shift| shift != 0).unwrap_or(entry.shift),
                    8 => self.last_shift,
                    _ => {
                        entry.difference = number(text, contexts, id);
                        entry.difference
                    }
                };
                if source == self.cursor {
                    (entry.shift, self.last_shift) = (added, added);
                    self.shifts.set(narrow, added);
                }
                text.push(&add(&drawn, added));
            }
            _ => {
                let len = number(text, [u32::MAX; 8], 10);
                text.cut(rest.take(len as usize));
            }
        }
        if (2..=9).contains(&id) {
            (entry.usual, entry.met, entry.new) = (id, old, count);
            self.recalled.set(recall_key, count);
            self.alike.set(alike_key, count);
            let inserts = id <= 4 && self.inserts(text, id, field);
            (self.cursor, self.inserted) =
                if inserts { (self.cursor, self.inserted + 1) } else { (self.cursor + 1, 0) };
        }
        self.fields.set(field, entry);
        self.marks[0].set(field, 1);
        self.marks[1].set(old, 1);
        (self.run, self.edited, self.ops) = (0, field, self.ops << 4 | id);
        id
    }

    fn inserts(&mut self, text: &mut Text, id: u32, field: u32) -> bool {
        let [(a, old), (b, made)] = [self.cursor, text.hashes.len() - 1].map(|at| (text.token(at), text.hashes[at]));
        let k = a.iter().rev().zip(b.iter().rev()).take(4).take_while(|(a, b)| a == b).count() as u32;
        let s = k | u32::from(a[0] == b[0]) << 3 | self.inserted.min(3) << 4 | id << 6;
        let ends = u32::from(a[a.len() - 1]) << 8 | u32::from(b[b.len() - 1]);
        let contexts = [k, s, h(ends, s), old, made, h(old, made), field, h(field, k)];
        let symbol = Symbol { contexts, selectors: [s & 63, 0], ..Symbol::default() };
        let gate = self.gates.entry(h(u32::MAX, s) % 4096).or_default();
        let stays = gate.ask(&mut text.coder, 6, None);
        let replaces = stays.unwrap_or_else(|| text.network.bits(&mut text.coder, symbol, 1) == 0);
        gate.count(replaces);
        !replaces
    }

    fn jump(&mut self, text: &mut Text, field: u32, old: u32) {
        let (&mut Self { cursor, home, prior, landed, .. }, count) = (&mut *self, text.hashes.len());
        let (o, away) = (self.origins & 63, self.away());
        let contexts = [
            0,
            o | away << 6,
            away | (grade(cursor.abs_diff(home)) / 2) << 4 | (o & 7) << 8,
            field,
            h(field, o),
            h(old, field),
            h((cursor - landed) as u32, o & 7),
            h(field, landed.wrapping_sub(prior) as u32),
        ];
        text.network.start(Symbol { bank: 2, tree: 256, contexts, selectors: [16, 2], ..Symbol::default() });
        let i = (0..4).find(|_| text.network.decide(&mut text.coder, None)).unwrap_or(4);
        let target = match [cursor, home, prior, count].get(i as usize) {
            Some(&from) => (from as i64 + number(text, contexts.map(|context| h(context, 16 + i)), 17 + i)) as usize,
            None => uniform(text, count),
        };
        self.origins = self.origins << 3 | (i + 1);
        self.home = if cursor - landed >= 48 { cursor } else { home };
        (self.prior, self.cursor, self.landed) = (cursor, target, target);
        self.keep(text);
    }
}
