//! Decodes the values that a field's runs point at. Numbers stay numbers, and the distinct values of
//! an enumeration are read once.

use super::Cause;
use super::containers::Containers;
use super::gather::{Cell, Gatherer, JOINED, Markup, Run, Runs, Spelling};
use super::setting::{check_characters, is_verbatim};
use super::values::{Entries, MAX_TEXT, Texts, Values, map_picked, numbers_in};
use crate::base::column::Column;
use crate::base::digits::POWERS;
use crate::codec::{Numbers, Typed};
use crate::layout::summary::Kinds;
use crate::query::chars::{Context, Resolver};

/// A shorter run does not repay being copied in the hope that nothing in it needs resolving.
const MIN_BULK: usize = 8;

/// Reads what a gatherer has noted.
pub(super) struct Decoder<'a, 'b> {
    pub(super) gatherer: &'a Gatherer,
    pub(super) containers: &'a mut Containers<'b>,
    pub(super) resolver: &'a mut Resolver,
}

impl<'a> Decoder<'a, '_> {
    fn spelling(&self, number: u32) -> &'a Spelling {
        &self.gatherer.spellings.all[number as usize]
    }

    fn parts(&self, run: &Run) -> impl Iterator<Item = &'a [Cell]> + use<'a> {
        let Gatherer { joined, parts, .. } = self.gatherer;
        joined[run.indexes.start as usize..run.indexes.end as usize].iter().map(|range| &parts[range.clone()])
    }

    /// Decodes the containers of all these runs together, so that threads can share them.
    pub(super) fn fetch<'r>(&mut self, all: impl Iterator<Item = &'r Runs>) -> Result<(), Cause> {
        let mut is_used = vec![false; self.gatherer.spellings.all.len()];
        for run in all.flat_map(|runs| &runs.0) {
            match run.spelling {
                JOINED => self.parts(run).flatten().for_each(|cell| is_used[cell.spelling as usize] = true),
                spelling => is_used[spelling as usize] = true,
            }
        }
        let used = self.gatherer.spellings.all.iter().zip(is_used).filter(|&(_, is_used)| is_used);
        self.containers.fetch(used.filter_map(|(spelling, _)| spelling.container))
    }

    /// Leaves a document with a broken tag to the walker, which warns of it.
    pub(super) fn check_strays(&mut self) -> Result<(), Cause> {
        let strays = &self.gatherer.strays;
        self.fetch([strays].into_iter())?;
        for cell in strays.cells() {
            let container = self.spelling(cell.spelling).container.expect("a stray text is a hole");
            if self.containers.text(container)?.values().get(cell.index as usize).contains(&b'<') {
                return Err(Cause::Indivisible);
            }
        }
        Ok(())
    }

    /// The one spelling of all the values and its container, if they are that container's values alone.
    fn sole_container(&self, runs: &Runs) -> Option<(&'a Spelling, u32)> {
        let number = runs.0.first()?.spelling;
        let is_sole = number != JOINED && runs.0.iter().all(|run| run.spelling == number);
        let spelling = is_sole.then(|| self.spelling(number)).filter(|spelling| spelling.literal.is_empty())?;
        Some((spelling, spelling.container?))
    }

    /// The kinds of the values, if the block's summary tells them.
    pub(super) fn summarized(&self, runs: &Runs) -> Option<Kinds> {
        let (spelling, container) = self.sole_container(runs)?;
        let may_be_trimmed = matches!(spelling.markup, Markup::Attribute(Some(_)));
        self.containers.summarized(container, runs.len()).filter(|&kinds| kinds != Kinds::TEXT || !may_be_trimmed)
    }

    pub(super) fn values(&mut self, runs: &Runs) -> Result<Values, Cause> {
        self.fetch([runs].into_iter())?;
        let sole = self.sole_container(runs).map(|(spelling, id)| (spelling, self.containers.get(id).clone()));
        let Some((spelling, container)) = sole.filter(|(_, one)| !matches!(one.typed, Typed::Text(_))) else {
            let mut texts = Texts::with_capacity(runs.len());
            runs.0.iter().try_for_each(|run| self.append_run(run, &mut texts))?;
            check_characters(self.resolver, &texts)?;
            return Ok(Values { entries: Entries::Texts(texts), picks: None });
        };
        let mut picks = (runs.len() < container.len()).then(|| runs.cells().map(|cell| cell.index).collect::<Vec<_>>());
        let mut entries = &*container;
        while let Typed::Enumeration { entries: inner, indexes } = &entries.typed {
            (entries, picks) = (inner, Some(map_picked(indexes, picks.as_deref(), |index| index)));
        }
        if let Some(kinds) = numbers_in(entries).and_then(|numbers| kinds_of(numbers, picks.as_deref())) {
            return Ok(Values { entries: Entries::Numbers(container, kinds), picks });
        }
        let column = entries.text().map_err(|fault| self.containers.located(fault))?;
        let used = match &mut picks {
            Some(picks) if runs.len() < container.len() => renumber(picks, column.spans.len()),
            _ => (0..column.spans.len() as u32).collect(),
        };
        let mut texts = Texts::with_capacity(used.len());
        append_all(self.resolver, &spelling.markup, column, used.iter().copied(), &mut texts)?;
        check_characters(self.resolver, &texts)?;
        Ok(Values { entries: Entries::Texts(texts), picks })
    }

    fn append_run(&mut self, run: &Run, texts: &mut Texts) -> Result<(), Cause> {
        if run.spelling == JOINED {
            return self.parts(run).try_for_each(|parts| {
                parts.iter().try_for_each(|&part| self.append(part, &mut texts.bytes))?;
                texts.end_value()
            });
        }
        match self.spelling(run.spelling) {
            Spelling { literal, container: Some(container), markup } if literal.is_empty() => {
                append_all(self.resolver, markup, self.containers.text(*container)?, run.indexes.clone(), texts)
            }
            _ => run.indexes.clone().try_for_each(|index| {
                self.append(Cell { spelling: run.spelling, index }, &mut texts.bytes)?;
                texts.end_value()
            }),
        }
    }

    fn append(&mut self, cell: Cell, out: &mut Vec<u8>) -> Result<(), Cause> {
        if out.len() > MAX_TEXT {
            return Err(Cause::TooLarge);
        }
        let Spelling { literal, container, markup } = self.spelling(cell.spelling);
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
    out.extend_from_slice(match markup {
        Markup::Text => resolver.resolve(raw, Context::Text, &mut scratch)?,
        Markup::Cdata => resolver.resolve(raw, Context::Cdata, &mut scratch)?,
        Markup::Attribute(None) => resolver.resolve(raw, Context::Attribute, &mut scratch)?,
        Markup::Attribute(Some([element, name])) => resolver.attribute([element, name], raw, &mut scratch)?,
        Markup::Resolved => raw,
    });
    Ok(())
}
