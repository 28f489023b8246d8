//! Chooses among the codecs that no estimate tells apart, by coding a sample with each.

use super::choose::{Chooser, MIN_TRIAL_SIZE, Neighbour, Settings, ValueKind};
use super::{Output, Stream, echo, enumeration::EnumerationPlan, pattern, scalar::Fit, text};
use crate::backend::{Content, quick_size};
use crate::base::column::Values;
use crate::base::estimate::{entropy, histogram, windows};
use crate::scan::Span;
use std::ops::Range;

// Tunable.
const MIN_TRIAL_VALUES: usize = 32;
const MIN_SAMPLE_SIZE: usize = 2 << 10;
/// An enumeration whose codes take fewer bits a value than this is not challenged.
const CHEAP_ENUMERATION: f32 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Alternative {
    Scalar,
    Pattern,
    Echo(usize),
}

/// A container that is an enumeration if it has a plan for one, or else text, unless an alternative wins.
pub(super) struct Trial<'a> {
    pub(super) chooser: Chooser<'a>,
    pub(super) values: Values<'a>,
    pub(super) neighbours: &'a [Neighbour<'a>],
    pub(super) enumeration: Option<EnumerationPlan<'a>>,
    /// Most values hold a number.
    pub(super) has_numbers: bool,
}

impl Alternative {
    /// Returns `None`, having written nothing, if the codec does not apply.
    fn encode(self, values: Values<'_>, partner: &[Span], chooser: Chooser<'_>, out: &mut Output) -> Option<()> {
        match self {
            Self::Scalar => Fit::new(values, &[], chooser.lags)?.encode(values, None, chooser, out),
            Self::Pattern => pattern::encode(values, &pattern::templates(values)?, chooser, out),
            Self::Echo(_) => echo::encode(values, values.with(partner), chooser, out),
        }
        Some(())
    }

    fn partner(self) -> Option<usize> {
        if let Self::Echo(index) = self { Some(index) } else { None }
    }
}

impl Trial<'_> {
    /// Codes the values, and returns the neighbour that they took for a partner.
    pub(super) fn encode(&self, out: &mut Output) -> Option<usize> {
        if let Some(alternative) = self.winner() {
            let partner =
                alternative.partner().map(|index| self.neighbours[index].paired(self.values)).unwrap_or_default();
            if alternative.encode(self.values, &partner, self.chooser, out).is_some() {
                return alternative.partner();
            }
        }
        if let Some(plan) = &self.enumeration {
            return plan.encode(self.values, self.neighbours, self.chooser, out);
        }
        out.defer(self.values);
        None
    }

    fn winner(&self) -> Option<Alternative> {
        let Self { chooser, values, neighbours, .. } = *self;
        let is_settled =
            self.enumeration.as_ref().is_some_and(|plan| plan.bits < CHEAP_ENUMERATION * values.len() as f32);
        let is_small = || values.len() < MIN_TRIAL_VALUES || values.size() < MIN_TRIAL_SIZE;
        if chooser.settings.trial_size == 0 || chooser.item != ValueKind::Any || is_settled || is_small() {
            return None;
        }
        // An enumeration's entries get a trial of their own, which can find the numbers.
        let numeric = [Alternative::Scalar, Alternative::Pattern]
            .into_iter()
            .filter(|_| self.has_numbers && self.enumeration.is_none());
        let window = self.window(values);
        let sample = values.with(&values.spans[window.clone()]);
        // A trial holds no further trials, so its time stays in proportion to the sample.
        let settings = Settings { trial_size: 0, ..chooser.settings.clone() };
        let sized = numeric.chain(echo::partner(values, neighbours, echo::MIN_ECHO).map(Alternative::Echo)).filter_map(
            |alternative| {
                let partner = alternative.partner().map(|index| neighbours[index].aligned(values, window.clone()));
                let mut out = Output::default();
                alternative.encode(
                    sample,
                    &partner.unwrap_or_default(),
                    Chooser { settings: &settings, ..chooser },
                    &mut out,
                )?;
                Some((measure(&out, values), alternative))
            },
        );
        let (size, alternative) = sized.min_by_key(|&(size, _)| size)?;
        let to_beat = match &self.enumeration {
            Some(plan) => plan.bits / 8.0 + self.text_size(values.with(plan.entries())),
            None => self.text_size(values),
        };
        (size as f32 * (values.len() as f32) < to_beat * sample.len() as f32).then_some(alternative)
    }

    /// A stretch from the middle of the values, of about the size of a trial.
    fn window(&self, values: Values<'_>) -> Range<usize> {
        let size = (values.size() / self.chooser.settings.sampled_part)
            .clamp(MIN_SAMPLE_SIZE, self.chooser.settings.trial_size);
        let count = values.len() as u64 * size as u64 / values.size().max(1) as u64;
        windows(values.len(), 1, count.clamp(1, values.len() as u64) as usize).next().unwrap_or_default()
    }

    /// About the bytes that the values would take as text.
    fn text_size(&self, values: Values<'_>) -> f32 {
        let (sample, mut out) = (values.with(&values.spans[self.window(values)]), Output::default());
        text::encode(sample, &mut out);
        measure(&out, values) as f32 * values.len() as f32 / sample.len() as f32
    }
}

/// About the bytes that a trial's output would take in the archive.
pub(super) fn measure(out: &Output, values: Values<'_>) -> usize {
    let mut texts = Output::default();
    out.pending.iter().for_each(|pending| text::encode(values.with(&pending.spans), &mut texts));
    let size_of = |Stream { content, bytes }: &Stream| {
        let matched = || quick_size(bytes).unwrap_or(bytes.len());
        match content {
            _ if bytes.len() < 64 => bytes.len() / 2,
            // The real back ends do better on text than the quick one, and have more of it to learn from.
            Content::Text => matched() / 4 * 3,
            _ => matched().min(entropy(&histogram(bytes)) as usize / 8 + 8),
        }
    };
    (out.header.len() + texts.header.len()) / 2 + out.streams.iter().chain(&texts.streams).map(size_of).sum::<usize>()
}
