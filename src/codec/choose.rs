//! Picks a container's codec by estimates on samples.

use super::enumeration::{Forecast, Profile};
use super::scalar::Fit;
use super::trial::Trial;
use super::{Output, binary, list};
use crate::base::column::Values;
use crate::scan::Span;
use crate::split::align;
use std::borrow::Cow;
use std::ops::Range;

// Tunable.
/// Fewer values than this do not repay a codec's header, unless they are long.
const MIN_VALUES: usize = 8;
/// A smaller container does not repay a trial.
pub(super) const MIN_TRIAL_SIZE: usize = 1 << 10;
/// What a codec's header and streams add to the directory, in bits.
const CODEC_BITS: f32 = 48.0;
/// Numbers become an enumeration only for a clear gain, since the estimates are rough.
const ENUMERATION_SHARE: f32 = 0.97;
/// Shorter values with several numbers are left to the pattern codec.
const MIN_LIST_LEN: usize = 48;
/// Past this depth, all is text.
const MAX_CHOICE_DEPTH: u8 = 4;

/// Which codecs may be used, and how hard to look.
#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) enumerations: bool,
    pub(crate) numbers: bool,
    /// How many containers before a value may be its partner.
    pub(crate) neighbours: usize,
    /// How many values predictions are tried on.
    pub(crate) reach: usize,
    /// How many bytes of a doubtful container are coded each way; zero for no trials.
    pub(crate) trial_size: usize,
}

impl Settings {
    pub(crate) const HASTY: Self = Self { neighbours: 4, reach: 1 << 10, trial_size: 0, ..Self::QUICK };
    pub(crate) const QUICK: Self =
        Self { enumerations: true, numbers: true, neighbours: 16, reach: 8 << 10, trial_size: 16 << 10 };
    pub(crate) const THOROUGH: Self = Self { neighbours: 32, reach: 32 << 10, trial_size: 64 << 10, ..Self::QUICK };

    pub(crate) fn profile(&self, values: Values<'_>) -> Option<Profile> {
        (self.enumerations && values.len() >= MIN_VALUES).then(|| Profile::new(values, self.trial_size == 0))?
    }
}

/// A container that could be another's partner.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Neighbour<'a> {
    pub(crate) values: Values<'a>,
    pub(crate) profile: Option<&'a Profile>,
}

impl Neighbour<'_> {
    /// Maps the index of the value that goes with each of `values[window]`: the same index if the
    /// counts are equal, and else that of the last value before it, which may not exist.
    pub(super) fn gather<T>(&self, values: Values<'_>, window: Range<usize>, map: impl Fn(u32) -> T) -> Vec<T> {
        if self.values.len() == values.len() {
            window.map(|index| map(index as u32)).collect()
        } else {
            align(&values.spans[window], self.values.spans).map(map).collect()
        }
    }

    /// The value that goes with each of `values`.
    pub(super) fn paired(&self, values: Values<'_>) -> Cow<'_, [Span]> {
        if self.values.len() == values.len() {
            self.values.spans.into()
        } else {
            self.aligned(values, 0..values.len()).into()
        }
    }

    pub(super) fn aligned(&self, values: Values<'_>, window: Range<usize>) -> Vec<Span> {
        self.gather(values, window, |index| self.values.spans.get(index as usize).copied().unwrap_or_default())
    }
}

/// Codes a container, and returns which of its neighbours it took for a partner.
pub(crate) fn encode(
    values: Values<'_>,
    profile: Option<&Profile>,
    neighbours: &[Neighbour<'_>],
    settings: &Settings,
) -> (Output, Option<usize>) {
    let mut out = Output::default();
    let partner = Chooser { settings, depth: 0, lags: 1, is_field: false, is_whole: true }
        .encode(values, profile, neighbours, &mut out);
    (out, partner)
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Chooser<'a> {
    pub(super) settings: &'a Settings,
    pub(super) depth: u8,
    /// How far back a series may look.
    pub(super) lags: u8,
    /// The values are numbers cut out of others, and cannot be cut further.
    pub(super) is_field: bool,
    /// The values are the container's own, or all of its distinct ones.
    pub(super) is_whole: bool,
}

impl Chooser<'_> {
    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, is_whole: false, ..self }
    }

    /// Codes values that are known not to repeat.
    pub(super) fn encode_distinct(
        self,
        values: Values<'_>,
        neighbours: &[Neighbour<'_>],
        out: &mut Output,
    ) -> Option<usize> {
        Self { is_whole: self.is_whole, ..self.deeper() }.encode(values, None, neighbours, out)
    }

    pub(super) fn encode_part(self, values: Values<'_>, out: &mut Output) {
        self.deeper().encode(values, self.settings.profile(values).as_ref(), &[], out);
    }

    pub(super) fn encode_numbers(self, values: Values<'_>, before: &[Neighbour<'_>], out: &mut Output) {
        Self { is_field: true, ..self.deeper() }.encode(values, self.settings.profile(values).as_ref(), before, out);
    }

    /// Codes the values that did not fit a codec, if there are any.
    pub(super) fn encode_odd(self, values: Values<'_>, is_odd: impl Iterator<Item = bool>, out: &mut Output) {
        let odd: Vec<Span> =
            values.spans.iter().zip(is_odd).filter_map(|(&span, is_odd)| is_odd.then_some(span)).collect();
        if !odd.is_empty() {
            self.encode_part(values.with(&odd), out);
        }
    }

    fn encode(
        self,
        values: Values<'_>,
        profile: Option<&Profile>,
        neighbours: &[Neighbour<'_>],
        out: &mut Output,
    ) -> Option<usize> {
        let is_tiny = values.len() < MIN_VALUES && values.size() < MIN_TRIAL_SIZE / 4;
        if is_tiny || self.depth >= MAX_CHOICE_DEPTH {
            out.defer(values);
            return None;
        }
        let repeats = profile.filter(|profile| profile.entries.len() + values.len() / 64 < values.len());
        let enumeration = repeats.map(|profile| Forecast::new(values, profile, neighbours, self.settings.reach));
        // Next to nothing is left to gain, and entries are the quickest to decode.
        if let Some(plan) = enumeration.as_ref().filter(|plan| plan.entries().len() <= 2) {
            return plan.encode(values, neighbours, self, out);
        }
        let scalar = self.scalar_plan(values, neighbours);
        if let Some(scalar) = scalar.as_ref().filter(|plan| plan.is_clean && values.len() >= MIN_VALUES) {
            let bound = scalar.bits * ENUMERATION_SHARE - CODEC_BITS;
            let entry_bits =
                |entries: &[Span]| self.scalar_plan(values.with(entries), &[]).map_or(0.0, |plan| plan.bits);
            if let Some(plan) =
                enumeration.filter(|plan| plan.bits < bound && plan.bits + entry_bits(plan.entries()) < bound)
            {
                return plan.encode(values, neighbours, self, out);
            }
            let partner = scalar.partner.map(|index| neighbours[index].paired(values));
            scalar.encode(values, partner.as_deref().map(|spans| values.with(spans)), self, out);
            return scalar.partner;
        }
        let enumeration = enumeration.filter(|plan| plan.bits + CODEC_BITS < plan.bits_as_text(values));
        if enumeration.is_none() && self.settings.numbers && !self.is_field && self.encode_bulk(values, out) {
            return None;
        }
        let trial = Trial { chooser: self, values, neighbours, enumeration, has_numbers: scalar.is_some() };
        trial.encode(out)
    }

    fn scalar_plan<'a>(self, values: Values<'a>, neighbours: &[Neighbour<'_>]) -> Option<Fit<'a>> {
        self.settings.numbers.then(|| Fit::new(values, neighbours, self.lags))?
    }

    /// Codes binary data or long lists of numbers. Returns false if the values are neither.
    fn encode_bulk(self, values: Values<'_>, out: &mut Output) -> bool {
        if let Some(plan) = binary::Transcript::new(values) {
            plan.encode(values, self, out);
            return true;
        }
        let is_list = values.size() >= MIN_TRIAL_SIZE.max(MIN_LIST_LEN * values.len()) && list::suits(values);
        is_list.then(|| list::parse(values)).flatten().map(|list| list.encode(values, self, out)).is_some()
    }
}
