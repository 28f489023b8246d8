//! Decodes the values that a field's runs point at. Numbers stay numbers, and the distinct values of
//! an enumeration are read once.

use super::Cause;
use super::gather::{Cell, Gatherer, JOINED, Markup, Run, Runs, ValueForm};
use super::values::{Entries, MAX_TEXT, Texts, Values};
use crate::base::column::Column;
use crate::base::digits::POWERS;
use crate::codec::{Numbers, Typed};
use crate::layout::summary::Kinds;
use crate::query::blocks::{Containers, map_picked, numbers_in};
use crate::xml::{Charset, Context, Resolver};
use memchr::{memchr, memchr2};

/// A shorter run does not repay being copied in the hope that nothing in it needs resolving.
const MIN_BULK: usize = 8;

/// Reads what a gatherer has noted.
pub(super) struct Decoder<'a> {
    pub(super) gatherer: &'a Gatherer,
    pub(super) containers: &'a mut Containers,
    pub(super) resolver: &'a mut Resolver,
}

impl<'a> Decoder<'a> {
    fn form(&self, number: u32) -> &'a ValueForm {
        &self.gatherer.forms.all[number as usize]
    }

    fn parts(&self, run: &Run) -> impl Iterator<Item = &'a [Cell]> + use<'a> {
        let Gatherer { joined, parts, .. } = self.gatherer;
        joined[run.indexes.start as usize..run.indexes.end as usize].iter().map(|range| &parts[range.clone()])
    }

    /// Decodes the containers of all these runs together, so that threads can share them.
    pub(super) fn fetch<'r>(&mut self, all: impl Iterator<Item = &'r Runs>) -> Result<(), Cause> {
        let mut is_used = vec![false; self.gatherer.forms.all.len()];
        for run in all.flat_map(|runs| &runs.0) {
            match run.form {
                JOINED => self.parts(run).flatten().for_each(|cell| is_used[cell.form as usize] = true),
                form => is_used[form as usize] = true,
            }
        }
        let used = self.gatherer.forms.all.iter().zip(is_used).filter(|&(_, is_used)| is_used);
        Ok(self.containers.fetch(used.filter_map(|(form, _)| form.container), false)?)
    }

    /// Whether a broken tag lies in the text between tags.
    pub(super) fn has_broken_tag(&mut self) -> Result<bool, Cause> {
        let strays = &self.gatherer.strays;
        self.fetch([strays].into_iter())?;
        for cell in strays.cells() {
            let container = self.form(cell.form).container.expect("a stray text is a hole");
            if self.containers.text(container)?.values().get(cell.index as usize).contains(&b'<') {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The one form of all the values and its container, if they are that container's values alone.
    fn sole_container(&self, runs: &Runs) -> Option<(&'a ValueForm, u32)> {
        let number = runs.0.first()?.form;
        let is_sole = number != JOINED && runs.0.iter().all(|run| run.form == number);
        let form = is_sole.then(|| self.form(number)).filter(|form| form.literal.is_empty())?;
        Some((form, form.container?))
    }

    /// The kinds of the values, if the block's summary tells them.
    pub(super) fn summarized(&self, runs: &Runs) -> Option<Kinds> {
        let (form, container) = self.sole_container(runs)?;
        let may_be_trimmed = matches!(form.markup, Markup::Attribute(Some(_)));
        self.containers.summarized(container, runs.len()).filter(|&kinds| kinds != Kinds::TEXT || !may_be_trimmed)
    }

    pub(super) fn values(&mut self, runs: &Runs) -> Result<Values, Cause> {
        self.fetch([runs].into_iter())?;
        let (entries, picks) = self.entries(runs)?;
        Ok(Values { entries, picks, nils: self.nils(runs)? })
    }

    /// The numbers of the nodes that say that they are nil, and are empty.
    fn nils(&self, runs: &Runs) -> Result<Vec<u32>, Cause> {
        let (mut nils, mut first) = (Vec::new(), 0);
        for run in &runs.0 {
            if let Some(ValueForm { literal, container, markup: Markup::Nil }) =
                self.gatherer.forms.all.get(run.form as usize)
            {
                let column = container.map(|id| self.containers.text(id)).transpose()?;
                let is_empty =
                    |index: u32| literal.is_empty() && column.is_none_or(|all| all.spans[index as usize].len == 0);
                nils.extend(
                    (first..).zip(run.indexes.clone()).filter(|&(_, index)| is_empty(index)).map(|(node, _)| node),
                );
            }
            first += run.indexes.len() as u32;
        }
        Ok(nils)
    }

    fn entries(&mut self, runs: &Runs) -> Result<(Entries, Option<Vec<u32>>), Cause> {
        let sole = self.sole_container(runs).map(|(form, id)| (form, self.containers.get(id).clone()));
        let Some((form, container)) = sole.filter(|(_, one)| !matches!(one.typed, Typed::Text(_))) else {
            let mut texts = Texts::with_capacity(runs.len());
            runs.0.iter().try_for_each(|run| self.append_run(run, &mut texts))?;
            check_characters(self.resolver, &texts)?;
            return Ok((Entries::Texts(texts), None));
        };
        let mut picks = (runs.len() < container.len()).then(|| runs.cells().map(|cell| cell.index).collect::<Vec<_>>());
        let mut entries = &*container;
        while let Typed::Enumeration { entries: inner, indexes } = &entries.typed {
            (entries, picks) = (inner, Some(map_picked(indexes, picks.as_deref(), |index| index)));
        }
        if let Some(kinds) = numbers_in(entries).and_then(|numbers| kinds_of(numbers, picks.as_deref())) {
            return Ok((Entries::Numbers(container, kinds), picks));
        }
        let column = entries.text().map_err(|fault| self.containers.locate(fault))?;
        let used = match &mut picks {
            Some(picks) if runs.len() < container.len() => renumber(picks, column.spans.len()),
            _ => (0..column.spans.len() as u32).collect(),
        };
        let mut texts = Texts::with_capacity(used.len());
        append_all(self.resolver, &form.markup, column, used.iter().copied(), &mut texts)?;
        check_characters(self.resolver, &texts)?;
        Ok((Entries::Texts(texts), picks))
    }

    fn append_run(&mut self, run: &Run, texts: &mut Texts) -> Result<(), Cause> {
        if run.form == JOINED {
            return self.parts(run).try_for_each(|parts| {
                parts.iter().try_for_each(|&part| self.append(part, &mut texts.bytes))?;
                texts.end_value()
            });
        }
        match self.form(run.form) {
            ValueForm { literal, container: Some(container), markup } if literal.is_empty() => {
                append_all(self.resolver, markup, self.containers.text(*container)?, run.indexes.clone(), texts)
            }
            _ => run.indexes.clone().try_for_each(|index| {
                self.append(Cell { form: run.form, index }, &mut texts.bytes)?;
                texts.end_value()
            }),
        }
    }

    fn append(&mut self, cell: Cell, out: &mut Vec<u8>) -> Result<(), Cause> {
        if out.len() > MAX_TEXT {
            return Err(Cause::TooLarge);
        }
        let ValueForm { literal, container, markup } = self.form(cell.form);
        let value = container.map(|id| self.containers.text(id)).transpose()?;
        match value.map_or(&[][..], |column| column.values().get(cell.index as usize)) {
            [] => resolve(self.resolver, markup, literal, out),
            value if literal.is_empty() => resolve(self.resolver, markup, value, out),
            value => resolve(self.resolver, markup, &[literal, value].concat(), out),
        }
    }
}

fn kinds_of(numbers: &Numbers, picks: Option<&[u32]>) -> Option<Kinds> {
    let widen = |[least, greatest]: [i64; 2], &number: &i64| [least.min(number), greatest.max(number)];
    let range = match picks {
        Some(picks) => picks.iter().map(|&pick| &numbers.numbers[pick as usize]).fold([i64::MAX, i64::MIN], widen),
        None => numbers.numbers.iter().fold([i64::MAX, i64::MIN], widen),
    };
    let has_point = |index: usize| {
        let form = &numbers.forms[numbers.selectors.get(index).map_or(0, |&selector| selector.into())];
        form.style.keep > 0 || !numbers.numbers[index].unsigned_abs().is_multiple_of(POWERS[usize::from(numbers.scale)])
    };
    let any_has_point = || match picks {
        Some(picks) => picks.iter().any(|&pick| has_point(pick as usize)),
        None => (0..numbers.numbers.len()).any(has_point),
    };
    Kinds::of_numbers((numbers.quantity, numbers.scale), &numbers.forms, range, any_has_point)
}

/// Numbers the picked entries from zero on, and returns their old numbers.
fn renumber(picks: &mut [u32], entries: usize) -> Vec<u32> {
    let (mut numbers, mut used) = (vec![None; entries], Vec::new());
    for pick in picks {
        *pick = *numbers[*pick as usize].get_or_insert_with(|| {
            used.push(*pick);
            used.len() as u32 - 1
        });
    }
    used
}

/// Appends the characters of each value of `column` at these places.
fn append_all(
    resolver: &mut Resolver,
    markup: &Markup,
    column: &Column,
    mut places: impl ExactSizeIterator<Item = u32> + Clone,
    texts: &mut Texts,
) -> Result<(), Cause> {
    if places.len() >= MIN_BULK {
        let (len, count) = (texts.bytes.len(), texts.offsets.len());
        texts.copy(column, places.clone())?;
        if is_verbatim(resolver, markup, &texts.bytes[len..]) {
            return Ok(());
        }
        texts.bytes.truncate(len);
        texts.offsets.truncate(count);
    }
    places.try_for_each(|place| {
        resolve(resolver, markup, column.values().get(place as usize), &mut texts.bytes)?;
        texts.end_value()
    })
}

#[inline]
fn resolve(resolver: &mut Resolver, markup: &Markup, raw: &[u8], out: &mut Vec<u8>) -> Result<(), Cause> {
    let mut scratch = Vec::new();
    let chars = match markup {
        Markup::Text | Markup::Nil => resolver.resolve(raw, Context::Text, &mut scratch),
        Markup::Cdata => resolver.resolve(raw, Context::Cdata, &mut scratch),
        Markup::Attribute(None) => resolver.resolve(raw, Context::Attribute, &mut scratch),
        Markup::Attribute(Some([element, name])) => resolver.attribute([element, name], raw, &mut scratch),
        Markup::Resolved => Ok(raw),
    };
    out.extend_from_slice(chars.map_err(Cause::of_xml)?);
    Ok(())
}

/// Whether values that are these bytes, end to end, are their own characters.
fn is_verbatim(resolver: &Resolver, markup: &Markup, bytes: &[u8]) -> bool {
    let is_utf8 = || resolver.charset() == Charset::Utf8 || bytes.is_ascii();
    match markup {
        Markup::Text | Markup::Nil => memchr2(b'&', b'\r', bytes).is_none() && is_utf8(),
        Markup::Cdata => memchr(b'\r', bytes).is_none() && is_utf8(),
        Markup::Attribute(None) => {
            memchr2(b'\n', b'\t', bytes).is_none() && is_verbatim(resolver, &Markup::Text, bytes)
        }
        Markup::Attribute(Some(_)) => false,
        Markup::Resolved => true,
    }
}

/// Fails unless the resolver has been able to read all of these texts.
fn check_characters(resolver: &Resolver, texts: &Texts) -> Result<(), Cause> {
    if let Some(name) = &resolver.unread.entity {
        return Err(Cause::UnknownEntity(name.to_owned()));
    }
    let is_sound = texts.bytes.is_ascii() || {
        let starts_character = |&at: &i32| texts.bytes.get(at as usize).is_none_or(|byte| !(0x80..0xc0).contains(byte));
        Charset::Utf8.first_invalid(&texts.bytes).is_none() && texts.offsets.iter().all(starts_character)
    };
    if is_sound && !resolver.unread.has_invalid_bytes { Ok(()) } else { Err(Cause::BadBytes) }
}
