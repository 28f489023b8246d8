//! The string values of a field's nodes, as texts or still as numbers.

use super::Cause;
use crate::base::column::{Column, SLACK, Span, copy_span};
use crate::base::digits::POWERS;
use crate::codec::{Decoded, Quantity};
use crate::layout::summary::Kinds;
use crate::query::blocks::{innermost, map_picked, numbers_in};
use crate::query::forward::Test;
use std::borrow::Cow;
use std::sync::Arc;

/// The most bytes in one column of a block, since Arrow's offsets have 31 bits.
pub(crate) const MAX_TEXT: usize = i32::MAX as usize;

/// Strings in UTF-8, end to end.
#[derive(Debug, Clone)]
pub(crate) struct Texts {
    pub(crate) bytes: Vec<u8>,
    /// Where each starts, and where the last ends.
    pub(crate) offsets: Vec<i32>,
}

impl Texts {
    pub(crate) fn with_capacity(count: usize) -> Self {
        let mut offsets = Vec::with_capacity(count + 1);
        offsets.push(0);
        Self { bytes: Vec::new(), offsets }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.offsets.windows(2).map(|pair| &self.bytes[pair[0] as usize..pair[1] as usize])
    }

    pub(crate) fn end_value(&mut self) -> Result<(), Cause> {
        self.offsets.push(i32::try_from(self.bytes.len()).map_err(|_| Cause::TooLarge)?);
        Ok(())
    }

    /// Appends the values of `column` at these places, as they are.
    pub(super) fn copy(&mut self, column: &Column, places: impl Iterator<Item = u32> + Clone) -> Result<(), Cause> {
        let spans = places.map(|place| column.spans[place as usize]);
        let mut at = self.bytes.len();
        let end = at + spans.clone().map(|span| span.len as usize).sum::<usize>();
        if end > MAX_TEXT {
            return Err(Cause::TooLarge);
        }
        self.bytes.resize(end + SLACK, 0);
        let (from, to) = (&column.bytes[..], &mut self.bytes[..]);
        self.offsets.extend(spans.map(|span| {
            copy_span(from, span, to, at);
            at += span.len as usize;
            at as i32
        }));
        self.bytes.truncate(end);
        Ok(())
    }

    /// The strings at these places.
    pub(crate) fn pick(self, places: &[u32]) -> Result<Self, Cause> {
        let span = |pair: &[i32]| Span::new(pair[0] as usize, pair[1] as usize);
        let (spans, mut bytes) = (self.offsets.windows(2).map(span).collect(), self.bytes);
        bytes.extend([0; SLACK]);
        let mut picked = Self::with_capacity(places.len());
        picked.copy(&Column { bytes: Arc::new(bytes), spans }, places.iter().copied()).map(|()| picked)
    }
}

/// What the values of a field are picked from.
#[derive(Debug, Clone)]
pub(crate) enum Entries {
    /// Each of them is picked.
    Texts(Texts),
    /// A container of numbers, or an enumeration of them, and the kinds of those that are picked.
    Numbers(Arc<Decoded>, Kinds),
}

/// The string values of a field's nodes.
#[derive(Debug, Clone)]
pub(crate) struct Values {
    pub(crate) entries: Entries,
    /// Each node's entry, unless that is the one with its own number.
    pub(crate) picks: Option<Vec<u32>>,
    /// The nodes that `xsi:nil` makes null, in order. Their values are empty.
    pub(crate) nils: Vec<u32>,
}

impl Values {
    /// About how many bytes it holds. A number takes a word, and as much again for its form or its index.
    pub(crate) fn size(&self) -> usize {
        let entries = match &self.entries {
            Entries::Texts(texts) => texts.bytes.capacity() + size_of_val(&texts.offsets[..]),
            Entries::Numbers(container, _) => 2 * size_of::<i64>() * container.len(),
        };
        entries + self.picks.as_deref().map_or(0, size_of_val)
    }

    pub(crate) fn kinds(&self) -> Kinds {
        match &self.entries {
            Entries::Texts(texts) => Kinds::of_texts(texts.iter()),
            Entries::Numbers(_, kinds) => *kinds,
        }
    }

    /// The entries as the document spells them.
    fn entry_texts(&self) -> Result<Cow<'_, Texts>, Cause> {
        let container = match &self.entries {
            Entries::Texts(texts) => return Ok(Cow::Borrowed(texts)),
            Entries::Numbers(container, _) => innermost(container).text().map_err(|fault| fault.at(0))?,
        };
        let mut texts = Texts::with_capacity(container.spans.len());
        texts.copy(container, 0..container.spans.len() as u32).map(|()| Cow::Owned(texts))
    }

    /// The string value of each node.
    pub(crate) fn into_texts(self) -> Result<Texts, Cause> {
        let entries = match self.entries {
            Entries::Texts(texts) => texts,
            Entries::Numbers(..) => self.entry_texts()?.into_owned(),
        };
        match &self.picks {
            Some(picks) => entries.pick(picks),
            None => Ok(entries),
        }
    }

    /// Whether each node passes.
    pub(super) fn passing(&self, test: &Test) -> Result<Vec<bool>, Cause> {
        let picks = self.picks.as_deref();
        if let (Entries::Numbers(container, kinds), Test::Number(operator, constant)) = (&self.entries, test)
            && let Some(numbers) = numbers_in(container).filter(|numbers| numbers.quantity == Quantity::Decimal)
            && (numbers.scale == 0 || !kinds.has(Kinds::INTEGER))
        {
            let unit = POWERS[usize::from(numbers.scale)] as f64;
            return Ok(map_picked(&numbers.numbers, picks, |number| operator.holds(number as f64 / unit, *constant)));
        }
        let passing: Vec<bool> = self.entry_texts()?.iter().map(|text| test.passes(text)).collect();
        Ok(map_picked(&passing, picks, |passes| passes))
    }
}
