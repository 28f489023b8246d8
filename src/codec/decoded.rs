//! A decoded column, which becomes text only when someone asks, and its use as another's partner.

use super::scalar::Numbers;
use crate::base::column::{Column, Values};
use crate::base::fault::Fault;
use crate::scan::Span;
use std::borrow::Cow;
use std::sync::OnceLock;

/// Values as their codec holds them.
#[derive(Debug)]
pub(crate) enum Typed {
    Text(Column),
    Numbers(Numbers),
    /// For each value, which of the entries it is.
    Enumeration {
        entries: Box<Decoded>,
        indexes: Vec<u32>,
    },
}

#[derive(Debug)]
pub(crate) struct Decoded {
    pub(crate) typed: Typed,
    text: OnceLock<Result<Column, Fault>>,
}

impl From<Typed> for Decoded {
    fn from(typed: Typed) -> Self {
        Self { typed, text: OnceLock::new() }
    }
}

impl From<Column> for Decoded {
    fn from(column: Column) -> Self {
        Typed::Text(column).into()
    }
}

impl Decoded {
    pub(crate) fn len(&self) -> usize {
        match &self.typed {
            Typed::Text(column) => column.spans.len(),
            Typed::Numbers(numbers) => numbers.numbers.len(),
            Typed::Enumeration { indexes, .. } => indexes.len(),
        }
    }

    /// The values as the document spells them. They are printed once.
    pub(crate) fn text(&self) -> Result<&Column, Fault> {
        let printed = match &self.typed {
            Typed::Text(column) => return Ok(column),
            Typed::Numbers(numbers) => self.text.get_or_init(|| numbers.print()),
            Typed::Enumeration { entries, indexes } => self.text.get_or_init(|| Ok(pick(entries.text()?, indexes))),
        };
        printed.as_ref().map_err(|&fault| fault)
    }

    pub(crate) fn into_text(self) -> Result<Column, Fault> {
        self.text()?;
        match self.typed {
            Typed::Text(column) => Ok(column),
            Typed::Numbers(_) | Typed::Enumeration { .. } => self.text.into_inner().expect("it has been printed"),
        }
    }
}

/// The values at these places. A place past the end has an empty value.
fn pick(column: &Column, places: &[u32]) -> Column {
    Column { bytes: column.bytes.clone(), spans: gather(&column.spans, places, Span::default()) }
}

fn gather<T: Copy>(items: &[T], places: &[u32], missing: T) -> Vec<T> {
    places.iter().map(|&place| items.get(place as usize).copied().unwrap_or(missing)).collect()
}

/// A value for each of a column's own, out of a column that was decoded before it.
#[derive(Debug, Clone)]
pub(crate) struct Partner<'a> {
    pub(crate) column: &'a Decoded,
    /// Which of its values goes with each, unless it is the one with the same index.
    pub(crate) places: Option<Cow<'a, [u32]>>,
}

impl<'a> From<&'a Decoded> for Partner<'a> {
    fn from(column: &'a Decoded) -> Self {
        Self { column, places: None }
    }
}

impl<'a> Partner<'a> {
    /// The partner of only the values at these indexes.
    pub(super) fn at(&self, indexes: Vec<u32>) -> Self {
        let places = self.places.as_ref().map(|places| gather(places, &indexes, u32::MAX)).unwrap_or(indexes);
        Self { column: self.column, places: Some(places.into()) }
    }

    /// The same values, straight from the entries if the column is an enumeration.
    fn direct(&self) -> Partner<'_> {
        let mut direct = Partner { column: self.column, places: self.places.as_deref().map(Cow::Borrowed) };
        while let Typed::Enumeration { entries, indexes } = &direct.column.typed {
            let places = direct.places.map_or(indexes.into(), |places| gather(indexes, &places, u32::MAX).into());
            direct = Partner { column: entries, places: Some(places) };
        }
        direct
    }

    pub(super) fn text(&self) -> Result<Cow<'a, Column>, Fault> {
        let text = self.column.text()?;
        Ok(self.places.as_ref().map_or(Cow::Borrowed(text), |places| Cow::Owned(pick(text, places))))
    }

    /// What `work` makes of each value. It sees a value that serves many times only once.
    pub(super) fn map<T: Copy>(&self, work: impl FnOnce(Values<'_>) -> Vec<T>) -> Result<Vec<T>, Fault> {
        let direct = self.direct();
        let Some(places) = direct.places.as_ref().filter(|places| direct.column.len() < places.len()) else {
            return Ok(work(direct.text()?.values()));
        };
        let text = direct.column.text()?;
        let results = work(text.values().with(&[&text.spans[..], &[Span::default()]].concat()));
        Ok(gather(&results, places, results[text.spans.len()]))
    }

    /// The values' numbers, if they are numbers that `suit`; zero for a missing value.
    pub(super) fn numbers(&self, suit: impl FnOnce(&Numbers) -> bool) -> Option<Vec<i64>> {
        let direct = self.direct();
        let Typed::Numbers(numbers) = &direct.column.typed else { return None };
        let all = &numbers.numbers;
        suit(numbers).then(|| direct.places.as_ref().map_or_else(|| all.clone(), |places| gather(all, places, 0)))
    }
}
