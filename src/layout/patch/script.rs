//! The edit script and its model. A cursor walks the tokens known so far, and each is kept unless an edit is coded.
//!
//! Both directions run the same code, so all numbers here are frozen.

use super::numeral::Numeral;
use super::spell::{SpellSettings, Speller};
use super::tokens::{Delimiters, Text};
use crate::backend::entropy::range::{BitCoder, CERTAIN};
use crate::backend::mix::history::grade;
use crate::backend::mix::network::{Bank, Network, Size};
use crate::backend::mix::{Gate, hash};
use crate::base::fault::{Fault, ensure};

/// The entries of each table that hashes select from.
const ENTRIES: usize = 1 << 14;
/// An edit makes its field and its token *hot* for so many more keeps, within a limit. Only then does the network judge.
const FIELD_HEAT: u16 = 96;
const TOKEN_HEAT: u16 = 32;
const MAX_HEAT: u16 = 1023;
/// So many tokens after any edit are hot too.
const HOT_RUN: usize = 2;
/// An edit that repeats its field's last skips the network once that happens so many times for each miss.
const CERTAINTY: u32 = 64;
/// A cursor that has come so many tokens without a jump is on the main line.
pub(super) const HOME_RUN: usize = 48;
/// The network sees all bits of a number up to this width, and so many below the highest of a wider one.
const MODELLED_WIDTH: u32 = 13;
const MODELLED_HEAD: u32 = 3;
const WIDTH_BITS: u32 = 6;

/// What happens at a token. The order is that of the decisions, after those for `Keep` and the field's usual edit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Op {
    #[default]
    Keep,
    /// The cursor moves, and the token there is kept.
    Jump,
    Spell,
    /// The token that last took this one's place.
    Recall,
    /// The field's last new token.
    Repeat,
    /// The old number, plus what was last added to one in this field.
    Shift,
    /// The old number, plus a difference.
    FromOld,
    /// The number in the field's last new token, plus a difference.
    FromField,
    /// The old number, plus what was last added to any.
    ShiftAlike,
    /// The number in the last new token that looks like the old one, plus a difference.
    FromAlike,
    /// Bytes from the remainder.
    Take,
}

const EDITS: [Op; 10] = {
    use Op::*;
    [Jump, Spell, Recall, Repeat, Shift, FromOld, FromField, ShiftAlike, FromAlike, Take]
};

/// An operation with what it needs. A decoder passes the default.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Edit {
    pub(super) op: Op,
    /// A difference, the bytes to take, or the token to jump to.
    pub(super) number: i64,
    /// Whether a new token leaves the cursor where it is.
    pub(super) inserts: bool,
}

/// The places that a jump is counted from.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cursor {
    pub(super) at: usize,
    /// Where it last left the main line, and where it last jumped from.
    home: usize,
    prior: usize,
    /// Where it last jumped to.
    landed: usize,
}

impl Cursor {
    /// The number of an origin after the last: a jump that is counted from nowhere.
    const FAR: usize = 4;

    #[inline]
    pub(super) fn origins(&self, count: usize) -> [usize; Self::FAR] {
        [self.at, self.home, self.prior, count]
    }

    #[inline]
    pub(super) fn jump(&mut self, to: usize) {
        let home = if self.at - self.landed >= HOME_RUN { self.at } else { self.home };
        *self = Self { at: to, home, prior: self.at, landed: to };
    }

    /// The cheapest origin for a jump, and about how many bits it takes from there. This is the encoder's choice.
    #[inline]
    pub(super) fn route(&self, to: usize, count: usize) -> (usize, u32) {
        let width = |number: usize| usize::BITS - number.leading_zeros();
        let near = self.origins(count).map(|origin| width(to.abs_diff(origin)) + 4);
        near.into_iter().chain([width(count)]).enumerate().min_by_key(|&(_, bits)| bits).unwrap_or_default()
    }
}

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
    /// For fields and for tokens: the high bits of a hash over its heat.
    heat: [Vec<u32>; 2],
    /// How many cold tokens were kept and edited, by the width of the run.
    cold: [[u64; 2]; 33],
    fields: Vec<Field>,
    gates: Vec<Gate>,
    recalls: Keyed<u32>,
    alikes: Keyed<u32>,
    shifts: Keyed<i64>,
    network: Network,
    spelling: SpellSettings,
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
    pub(super) spelling: SpellSettings,
}

impl Extent {
    fn size(&self) -> Size {
        Size { rows: 1, slots: ((self.total - self.window) / 2).clamp(1 << 15, 1 << 20).next_power_of_two() }
    }

    /// What coding takes, besides the text's bytes.
    pub(super) fn memory(&self) -> u64 {
        let tables = self.size().memory() + 96 * ENTRIES as u64;
        tables + self.spelling.memory(self.total) + self.total as u64 * Text::MEMORY_PER_TOKEN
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
            heat: [vec![0; ENTRIES], vec![0; ENTRIES]],
            cold: [[0; 2]; 33],
            fields: vec![Field::default(); ENTRIES],
            gates: vec![Gate::default(); ENTRIES],
            recalls: Keyed::new(),
            alikes: Keyed::new(),
            shifts: Keyed::new(),
            network: Network::new(extent.size())?,
            spelling: extent.spelling,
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
        let end = self.count + keeps;
        while !self.is_done() {
            coder.check()?;
            let is_edit = self.skip_cold(coder, end)?;
            if self.is_done() || !(is_edit || self.is_hot(self.text.hashes[self.count - 1], self.cursor.at)) {
                continue;
            }
            let site = self.site();
            let wish = if C::KNOWS && self.count == end { choose(self, &site) } else { Edit::default() };
            match self.code_op(coder, &site, wish.op, is_edit) {
                Op::Keep => {
                    self.cool(&site);
                    self.keep::<C>(1)?;
                }
                op => return self.edit(coder, &site, Edit { op, ..wish }),
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn heat_of(&self, table: usize, key: u32) -> u16 {
        let entry = self.heat[table][key as usize % ENTRIES];
        if (entry ^ key) >> 16 == 0 { entry as u16 } else { 0 }
    }

    fn set_heat(&mut self, table: usize, key: u32, heat: u16) {
        self.heat[table][key as usize % ENTRIES] = key & !0xffff | u32::from(heat.min(MAX_HEAT));
    }

    #[inline(always)]
    fn is_hot(&self, field: u32, token: usize) -> bool {
        self.run < HOT_RUN || self.heat_of(0, field) | self.heat_of(1, self.text.hashes[token]) != 0
    }

    fn cool(&mut self, site: &Site) {
        for (table, key) in [site.field.key, site.old].into_iter().enumerate() {
            if let Some(heat) = self.heat_of(table, key).checked_sub(1) {
                self.set_heat(table, key, heat);
            }
        }
        let field = &mut self.fields[site.field.key as usize % ENTRIES];
        if field.key == site.field.key {
            field.history <<= 1;
        }
    }

    /// Codes cold tokens at a fixed chance, for as long as the run keeps its width. Says whether it met an edit.
    #[inline]
    fn skip_cold<C: BitCoder>(&mut self, coder: &mut C, end: usize) -> Result<bool, Fault> {
        let (from, mut field) = (self.cursor.at, self.text.hashes[self.count - 1]);
        if self.is_hot(field, from) {
            return Ok(false);
        }
        let width = self.run.ilog2() as usize + 1;
        let [keeps, edits] = self.cold[width];
        let chance = (u64::from(CERTAIN) * (2 * edits + 1) / (2 * (keeps + edits) + (4 << width))).max(1) as u32;
        let most = ((1 << width) - self.run).min(self.total - self.count).min(self.count - from);
        let (mut kept, mut is_edit) = (0, false);
        while kept < most && !self.is_hot(field, from + kept) {
            is_edit = coder.code(self.count + kept == end, chance);
            if is_edit {
                break;
            }
            field = self.text.hashes[from + kept];
            kept += 1;
        }
        self.cold[width] = [keeps + kept as u64, edits + u64::from(is_edit)];
        self.keep::<C>(kept).map(|()| is_edit)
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
    }

    fn edit<C: BitCoder>(&mut self, coder: &mut C, site: &Site, edit: Edit) -> Result<(), Fault> {
        let mut field = Field { history: site.field.history << 1 | 1, ..site.field };
        match edit.op {
            Op::Jump => self.jump(coder, site, edit.number as usize)?,
            Op::Take => self.take(coder, edit.number)?,
            _ => self.make_token(coder, site, &mut field, edit)?,
        }
        self.fields[field.key as usize % ENTRIES] = field;
        self.set_heat(0, field.key, self.heat_of(0, field.key) + FIELD_HEAT);
        self.set_heat(1, site.old, self.heat_of(1, site.old) + TOKEN_HEAT);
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
                none => none.insert(Speller::new(self.text, self.window, self.total, self.delimiters, self.spelling)?),
            };
            speller.spell(coder, self.text, new, self.cursor.at, new + 1 == self.total)?;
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

    fn code_difference<C: BitCoder>(&mut self, coder: &mut C, site: &Site, token: usize, op: u32, number: i64) -> i64 {
        let (field, last) = (hash(site.field.key, op), site.field.difference);
        let size = |number: i64| (64 - number.unsigned_abs().leading_zeros()) << 1 | u32::from(number < 0);
        let contexts = [
            op,
            field,
            hash(field, size(last)),
            hash(field, last as u32),
            hash(site.narrow, op),
            hash(field, self.text.token(token).len() as u32),
            hash(field, self.shift as u32),
            hash(field, self.text.hashes[token]),
        ];
        self.begin(Bank::Number, contexts, [op, 0]);
        self.code_number(coder, number)
    }

    /// Elias-gamma, in the contexts that `begin` has set: the width, the sign, and the bits below the highest.
    fn code_number<C: BitCoder>(&mut self, coder: &mut C, number: i64) -> i64 {
        let size = number.unsigned_abs();
        let head = (64 - size.leading_zeros()) << 1 | u32::from(number < 0);
        let head = self.network.code_bits(coder, head, WIDTH_BITS + 1);
        let Some(below) = (head >> 1).checked_sub(1) else { return 0 };
        let modelled = if below < MODELLED_WIDTH { below } else { MODELLED_HEAD };
        let (query, raw) = (&mut self.network.query, below - modelled);
        (query.tree, query.selectors[1]) = (head, 1);
        let high = self.network.code_bits(coder, (size >> raw) as u32 & ((1 << modelled) - 1), modelled);
        let bit = |sum: i64, place: u32| sum << 1 | i64::from(coder.code(size >> place & 1 != 0, CERTAIN / 2));
        let size = (0..raw).rev().fold(i64::from(1 << modelled | high), bit);
        if head & 1 == 0 { size } else { -size }
    }

    fn jump<C: BitCoder>(&mut self, coder: &mut C, site: &Site, to: usize) -> Result<(), Fault> {
        let (origins, field) = (self.cursor.origins(self.count), site.field.key);
        let away = grade((self.cursor.at - self.cursor.landed) as u32) / 2;
        let behind = grade(self.cursor.at.abs_diff(self.cursor.home) as u32) / 2;
        let (history, since) = (self.origins & 0o77, self.cursor.at.wrapping_sub(self.cursor.landed) as u32);
        let contexts = [
            0,
            history | away << 6,
            away | behind << 4 | (history & 7) << 8,
            field,
            hash(field, history),
            hash(site.old, field),
            hash(since, history & 7),
            hash(field, self.cursor.landed.wrapping_sub(self.cursor.prior) as u32),
        ];
        self.begin(Bank::Prose, contexts, [0, 2]);
        self.network.query.tree = 256;
        self.network.start();
        let wish = if C::KNOWS { self.cursor.route(to, self.count).0 } else { 0 };
        let is_origin = |&origin: &usize| self.network.decide(coder, u32::from(origin == wish) << 31);
        let origin = (0..Cursor::FAR).find(is_origin).unwrap_or(Cursor::FAR);
        let to = if let Some(&from) = origins.get(origin) {
            self.begin(Bank::Prose, contexts.map(|context| hash(context, origin as u32)), [1 + origin as u32, 0]);
            let distance = self.code_number(coder, to as i64 - from as i64);
            let to = (from as i64).checked_add(distance).filter(|to| (0..self.count as i64).contains(to));
            to.ok_or(Fault::Corrupt("a jump leads out of the text"))? as usize
        } else {
            let mut range = 0..self.count;
            while range.len() > 1 {
                let middle = range.start + range.len() / 2;
                range = if coder.code(to >= middle, CERTAIN / 2) { middle..range.end } else { range.start..middle };
            }
            range.start
        };
        self.origins = self.origins << 3 | (origin as u32 + 1);
        self.cursor.jump(to);
        self.keep::<C>(1)
    }

    fn take<C: BitCoder>(&mut self, coder: &mut C, len: i64) -> Result<(), Fault> {
        self.begin(Bank::Number, [u32::MAX; 8], [Op::Take as u32, 0]);
        let len = self.code_number(coder, len);
        if C::KNOWS {
            let end = self.text.start(self.count) + len as usize;
            self.count += (self.count..).take_while(|&token| self.text.start(token) < end).count();
            return Ok(());
        }
        let parts =
            usize::try_from(len).ok().filter(|&len| len > 0).and_then(|len| self.remainder.split_at_checked(len));
        let taken;
        (taken, self.remainder) = parts.ok_or(Fault::Corrupt("a patch takes more than its remainder"))?;
        self.check_room(taken.len())?;
        self.text.bytes.extend_from_slice(taken);
        self.text.cut_up_to(self.text.bytes.len(), self.delimiters, self.total)?;
        self.count = self.text.count();
        Ok(())
    }
}
