//! The edit script and its model. A cursor walks the tokens known so far, and each is kept unless an edit is coded.
//!
//! Both directions run the same code, so all numbers here are frozen.

mod operands;

use super::edit::{Cursor, EDITS, Edit, Op};
use super::numeral::Numeral;
use super::settings::Settings;
use super::sites::Sites;
use super::spell::Speller;
use super::tokens::{Delimiters, Text};
use crate::backend::entropy::range::BitCoder;
use crate::backend::mix::history::grade;
use crate::backend::mix::network::{Bank, Network};
use crate::backend::mix::{Gate, hash};
use crate::base::fault::{Fault, ensure};

/// The entries of each table that hashes select from.
const ENTRIES: usize = 1 << 12;
/// An edit that repeats its field's last skips the network once that happens so many times for each miss.
const CERTAINTY: u32 = 64;
/// What has happened after one token, which for a value is the markup that names it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Field {
    key: u32,
    /// A bit for each time that it was hot, set for an edit.
    history: u8,
    /// Its last edit but for jumps.
    pub(super) usual: Op,
    /// The hash of the token that this met, and the number of the one that it made.
    old: u32,
    new: u32,
    /// What was last added to an old number, and the last difference coded.
    shift: i64,
    difference: i64,
}

/// A direct-mapped table that keeps its keys.
#[derive(Debug)]
struct Keyed<T>(Vec<(u32, T)>);

impl<T: Copy + Default> Keyed<T> {
    fn new() -> Self {
        Self(vec![Default::default(); ENTRIES])
    }

    fn get(&self, key: u32) -> T {
        Some(self.0[key as usize % ENTRIES]).filter(|entry| entry.0 == key).unwrap_or_default().1
    }

    fn set(&mut self, key: u32, value: T) {
        self.0[key as usize % ENTRIES] = (key, value);
    }
}

/// What the operations at one token would draw on. A token's number is 0 if there is none.
#[derive(Debug, Clone, Copy)]
pub(super) struct Site {
    pub(super) field: Field,
    /// A hash of the field and the token before that: the value before, in a record.
    narrow: u32,
    old: u32,
    recall_key: u32,
    recalled: usize,
    alike_key: u32,
    alike: usize,
    shift: i64,
}

#[derive(Debug)]
pub(super) struct Script<'a> {
    pub(super) text: &'a mut Text,
    /// The tokens in the window, those known so far, and those at the end.
    window: usize,
    pub(super) count: usize,
    total: usize,
    /// The most bytes that the text may reach.
    max_len: usize,
    delimiters: Delimiters,
    /// What is left of it, for a decoder.
    remainder: &'a [u8],
    pub(super) cursor: Cursor,
    /// The tokens kept since the last edit, and those inserted since the cursor moved.
    run: usize,
    inserted: u32,
    /// Four bits for each of the last edits, the field of the last, and the origins of the last jumps.
    ops: u32,
    edited: u32,
    origins: u32,
    shift: i64,
    sites: Sites,
    fields: Vec<Field>,
    gates: Vec<Gate>,
    recalls: Keyed<u32>,
    alikes: Keyed<u32>,
    shifts: Keyed<i64>,
    network: Network,
    settings: Settings,
    speller: Option<Speller>,
    printed: Vec<u8>,
}

/// What a script's two directions agree on before it starts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub(super) window: usize,
    pub(super) total: usize,
    pub(super) max_len: usize,
    pub(super) delimiters: Delimiters,
    pub(super) settings: Settings,
}

impl Extent {
    /// What coding takes, besides the text's bytes.
    pub(super) fn memory(&self) -> u64 {
        let tables = self.settings.network().memory() + Sites::MEMORY + 96 * ENTRIES as u64;
        tables + Speller::memory(&self.settings, self.total) + self.total as u64 * Text::MEMORY_PER_TOKEN
    }
}

impl<'a> Script<'a> {
    pub(super) fn new(text: &'a mut Text, extent: &Extent, remainder: &'a [u8]) -> Result<Self, Fault> {
        Ok(Self {
            text,
            window: extent.window,
            count: extent.window,
            total: extent.total,
            max_len: extent.max_len,
            delimiters: extent.delimiters,
            remainder,
            cursor: Cursor::default(),
            run: 0,
            inserted: 0,
            ops: 0,
            edited: 0,
            origins: 0,
            shift: 0,
            sites: Sites::new(),
            fields: vec![Field::default(); ENTRIES],
            gates: vec![Gate::default(); ENTRIES],
            recalls: Keyed::new(),
            alikes: Keyed::new(),
            shifts: Keyed::new(),
            network: Network::new(extent.settings.network())?,
            settings: extent.settings,
            speller: None,
            printed: Vec::new(),
        })
    }

    pub(super) fn is_done(&self) -> bool {
        self.count == self.total
    }

    /// Decodes the whole script.
    pub(super) fn read(mut self, coder: &mut impl BitCoder) -> Result<(), Fault> {
        while !self.is_done() {
            self.step(coder, 0, |_, _| Edit::default())?;
        }
        ensure(self.remainder.is_empty(), "a patch leaves some of its remainder")
    }

    /// Codes that `keeps` tokens are kept and then, unless the text ends there, the edit that `choose` gives.
    pub(super) fn step<C: BitCoder>(
        &mut self,
        coder: &mut C,
        keeps: usize,
        mut choose: impl FnMut(&mut Self, &Site) -> Edit,
    ) -> Result<(), Fault> {
        let end = if C::KNOWS { self.count + keeps } else { usize::MAX };
        while !self.is_done() {
            coder.check()?;
            let most = (self.total - self.count).min(self.count - self.cursor.at);
            let (field, ahead) = (self.text.hashes[self.count - 1], &self.text.hashes[self.cursor.at..][..most]);
            let (kept, stop) = self.sites.skip(coder, field, ahead, self.run, end.wrapping_sub(self.count));
            self.keep::<C>(kept)?;
            let Some(is_edit) = stop else { continue };
            let site = self.site();
            let wish = if C::KNOWS && self.count == end { choose(self, &site) } else { Edit::default() };
            match self.code_op(coder, &site, wish.op, is_edit) {
                Op::Keep => {
                    self.sites.note_keep(site.field.key, site.old);
                    let field = &mut self.fields[site.field.key as usize % ENTRIES];
                    field.history <<= u8::from(field.key == site.field.key);
                    self.keep::<C>(1)?;
                }
                op => return self.edit(coder, &site, Edit { op, ..wish }),
            }
        }
        Ok(())
    }

    #[inline]
    fn keep<C: BitCoder>(&mut self, tokens: usize) -> Result<(), Fault> {
        let kept = self.cursor.at..self.cursor.at + tokens;
        if !C::KNOWS {
            self.check_room(self.text.start(kept.end) - self.text.start(kept.start))?;
            self.text.repeat(kept.clone());
        }
        (self.cursor.at, self.count, self.run) = (kept.end, self.count + tokens, self.run + tokens);
        self.inserted = if tokens > 0 { 0 } else { self.inserted };
        Ok(())
    }

    fn check_room(&self, len: usize) -> Result<(), Fault> {
        ensure(len <= self.max_len.saturating_sub(self.text.bytes.len()), "a patch makes too many bytes")
    }

    fn site(&self) -> Site {
        let (key, old, bytes) = (self.text.hashes[self.count - 1], self.text.hashes[self.cursor.at], self.old());
        let found = Some(self.fields[key as usize % ENTRIES]).filter(|field| field.key == key);
        let field = found.unwrap_or(Field { key, ..Field::default() });
        let (narrow, recall_key) = (hash(key, self.text.hash_before(self.count, 2)), hash(old, self.inserted));
        let first = if bytes[0].is_ascii_digit() { b'0' } else { bytes[0] };
        let alike_key = hash(bytes.len() as u32, u32::from(first) << 8 | u32::from(bytes[bytes.len() - 1]));
        let (recalled, alike) = (self.recalls.get(recall_key) as usize, self.alikes.get(alike_key) as usize);
        let shift = Some(self.shifts.get(narrow)).filter(|&shift| shift != 0).unwrap_or(field.shift);
        Site { field, narrow, old, recall_key, recalled, alike_key, alike, shift }
    }

    fn old(&self) -> &[u8] {
        self.text.token(self.cursor.at)
    }

    /// The token that an operation copies or adds to, and what it adds if that is not coded.
    pub(super) fn source(&self, site: &Site, op: Op) -> Option<(usize, i64)> {
        let some = |token: usize| (token > 0).then_some((token, 0));
        match op {
            Op::Recall => some(site.recalled),
            Op::Repeat | Op::FromField => some(site.field.new as usize),
            Op::FromAlike => some(site.alike),
            Op::Shift => Some((self.cursor.at, site.shift)),
            Op::ShiftAlike => Some((self.cursor.at, self.shift)),
            Op::FromOld => Some((self.cursor.at, 0)),
            Op::Keep | Op::Jump | Op::Spell | Op::Take => None,
        }
    }

    /// The token with `difference` added to its number.
    fn sum(&mut self, token: usize, difference: i64) -> Option<&[u8]> {
        let bytes = self.text.token(token);
        let numeral = Numeral::of(bytes)?;
        numeral.print(bytes, numeral.value.checked_add_signed(difference)?, &mut self.printed);
        Some(&self.printed)
    }

    /// For an encoder: whether that is the next token.
    pub(super) fn is_sum(&mut self, token: usize, difference: i64) -> bool {
        self.sum(token, difference).is_some() && self.printed == self.text.token(self.count)
    }

    /// Codes the operation. If `is_edit`, it is known not to be `Keep`.
    fn code_op<C: BitCoder>(&mut self, coder: &mut C, site: &Site, op: Op, is_edit: bool) -> Op {
        let Site { field, narrow, old, .. } = *site;
        let (run, last_op) = (self.run.min(32) as u32, self.ops & 15);
        let is_steady = matches!(field.history, 0 | u8::MAX);
        let favourite = if field.history & 1 == 0 { Op::Keep } else { field.usual };
        let has_recall = u32::from(site.recalled > 0);
        let gate = hash(field.key, (favourite as u32) << 8 | has_recall << 7 | run) as usize % ENTRIES;
        let gate = (is_steady && !is_edit).then_some(gate);
        let verdict = gate.and_then(|gate| self.gates[gate].ask(coder, CERTAINTY, op == favourite));
        let op = if verdict == Some(true) {
            favourite
        } else {
            let hashes = &self.text.hashes;
            let recall =
                has_recall + u32::from(site.recalled > 0 && hashes[site.recalled] == hashes[field.new as usize]);
            let known = recall | u32::from(old == field.old) << 2 | u32::from(old == hashes[field.new as usize]) << 3;
            let (bytes, usual) = (self.old(), field.usual as u32);
            let shape = u32::from(bytes[bytes.len() - 1]) << 8 | u32::from(bytes[0].is_ascii_digit()) << 4;
            let shape = shape | u32::from(bytes[0] == b'<' || bytes[0] == b' ') << 5 | grade(bytes.len() as u32);
            let away = grade((self.cursor.at - self.cursor.landed) as u32) / 2;
            let state = u32::from(verdict.is_some()) | u32::from(is_edit) << 1;
            let just = if self.run == 0 { last_op } else { 0 };
            let contexts = [
                hash(self.ops & 0xff | (self.origins & 7) << 8, grade(self.run as u32) | away << 4),
                hash(field.key, u32::from(field.history) | usual << 8),
                hash(shape, known | just << 4),
                old,
                hash(field.key, known | usual << 4 | u32::from(field.history & 1) << 8),
                hash(narrow, has_recall),
                hash(hash(old, field.key), just),
                hash(hash(field.key, self.edited), run | last_op << 8),
            ];
            self.begin(Bank::Structure, contexts, [known | just << 4, state | usual << 2]);
            self.network.start();
            let mut decide = |is_so: bool| self.network.decide(coder, u32::from(is_so) << 31);
            if !is_edit && verdict.is_none_or(|_| favourite != Op::Keep) && decide(op == Op::Keep) {
                Op::Keep
            } else {
                self.code_edit(coder, op, field.usual)
            }
        };
        gate.inspect(|&gate| self.gates[gate].count(op == favourite));
        op
    }

    /// Goes on with the contexts of `code_op`: first whether it is the usual edit, then which other.
    fn code_edit<C: BitCoder>(&mut self, coder: &mut C, op: Op, usual: Op) -> Op {
        self.network.query.tree = 1 + usual as u32;
        if usual != Op::Keep && self.network.code_bits(coder, (op == usual).into(), 1) != 0 {
            return usual;
        }
        self.network.query.tree = 16;
        self.network.start();
        let mut others = EDITS[..EDITS.len() - 1].iter().copied();
        others.find(|&other| self.network.decide(coder, u32::from(op == other) << 31)).unwrap_or(Op::Take)
    }

    fn begin(&mut self, bank: Bank, contexts: [u32; 8], selectors: [u32; 2]) {
        let query = &mut self.network.query;
        query.contexts[..8].copy_from_slice(&contexts);
        (query.bank, query.tree, query.selectors) = (bank, 0, selectors.map(|selector| selector as usize));
        (query.guesses, query.confidences) = Default::default();
    }

    fn edit<C: BitCoder>(&mut self, coder: &mut C, site: &Site, edit: Edit) -> Result<(), Fault> {
        let mut field = Field { history: site.field.history << 1 | 1, ..site.field };
        match edit.op {
            Op::Jump => self.jump(coder, site, edit.number as usize)?,
            Op::Take => self.take(coder, edit.number)?,
            _ => self.make_token(coder, site, &mut field, edit)?,
        }
        self.fields[field.key as usize % ENTRIES] = field;
        self.sites.note_edit(field.key, site.old);
        (self.run, self.ops, self.edited) = (0, self.ops << 4 | edit.op as u32, field.key);
        Ok(())
    }

    fn make_token<C: BitCoder>(
        &mut self,
        coder: &mut C,
        site: &Site,
        field: &mut Field,
        edit: Edit,
    ) -> Result<(), Fault> {
        const NO_SOURCE: Fault = Fault::Corrupt("an edit lacks what it draws on");
        let (op, new) = (edit.op as u32, self.count);
        if edit.op == Op::Spell {
            let speller = match &mut self.speller {
                Some(speller) => speller,
                none => none.insert(Speller::new(self.text, self.window, self.total, self.delimiters, self.settings)?),
            };
            speller.spell((coder, &mut self.network), self.text, new, self.cursor.at, new + 1 == self.total)?;
        } else if matches!(edit.op, Op::Recall | Op::Repeat) {
            let (token, _) = self.source(site, edit.op).ok_or(NO_SOURCE)?;
            if !C::KNOWS {
                self.text.repeat(token..token + 1);
            }
        } else {
            let (token, mut difference) = self.source(site, edit.op).ok_or(NO_SOURCE)?;
            if !matches!(edit.op, Op::Shift | Op::ShiftAlike) {
                difference = self.code_difference(coder, site, token, op, edit.number);
                field.difference = difference;
            }
            if token == self.cursor.at {
                (field.shift, self.shift) = (difference, difference);
                self.shifts.set(site.narrow, difference);
            }
            if !C::KNOWS {
                self.sum(token, difference).ok_or(NO_SOURCE)?;
                ensure(self.printed.len() <= u16::MAX.into(), "a patch makes too long a token")?;
                self.text.bytes.extend_from_slice(&self.printed);
                self.text.close_token();
            }
        }
        if !C::KNOWS {
            ensure(self.text.bytes.len() <= self.max_len, "a patch makes too many bytes")?;
        }
        (field.usual, field.old, field.new) = (edit.op, site.old, new as u32);
        self.recalls.set(site.recall_key, new as u32);
        self.alikes.set(site.alike_key, new as u32);
        let inserts = matches!(edit.op, Op::Spell | Op::Recall | Op::Repeat) && self.code_insertion(coder, site, edit);
        self.count += 1;
        self.cursor.at += usize::from(!inserts);
        self.inserted = if inserts { self.inserted + 1 } else { 0 };
        Ok(())
    }

    /// Codes whether the token that has just been made leaves the cursor where it is.
    fn code_insertion<C: BitCoder>(&mut self, coder: &mut C, site: &Site, edit: Edit) -> bool {
        let (old, new, made) = (self.old(), self.text.token(self.count), self.text.hashes[self.count]);
        let alike = old.iter().rev().zip(new.iter().rev()).take(4).take_while(|(old, new)| old == new).count() as u32;
        let situation = alike | u32::from(old[0] == new[0]) << 3 | self.inserted.min(3) << 4 | (edit.op as u32) << 6;
        let gate = hash(u32::MAX, situation) as usize % ENTRIES;
        let inserts = match self.gates[gate].ask(coder, CERTAINTY, !edit.inserts) {
            Some(replaces) => !replaces,
            None => {
                let ends = u32::from(old[old.len() - 1]) << 8 | u32::from(new[new.len() - 1]);
                let (field, by_ends) = (site.field.key, hash(ends, situation));
                let contexts =
                    [alike, situation, by_ends, site.old, made, hash(site.old, made), field, hash(field, alike)];
                self.begin(Bank::Field, contexts, [situation & 63, 0]);
                self.network.code_bits(coder, edit.inserts.into(), 1) != 0
            }
        };
        self.gates[gate].count(!inserts);
        inserts
    }
}
