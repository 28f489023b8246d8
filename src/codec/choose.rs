//! Picks a container's codec by estimates on samples.

use super::enumeration::{EnumerationPlan, Profile};
use super::float::FloatFit;
use super::path::ParsedPaths;
use super::recurrence::is_repetitive;
use super::reference::ReferenceTargets;
use super::scalar::Fit;
use super::trial::{Trial, measure};
use super::{Output, array, binary, echo, list, point};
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
const MAX_CHOICE_DEPTH: u8 = 6;
/// Decimals are quicker to read than floats, which must come below this share of them.
const FLOAT_SHARE: f32 = 0.96;
/// Decimals of no more places are prices and the like, and no floats.
const MAX_FIXED_SCALE: u8 = 2;
/// About the bits that a character of a point costs, unless the point is named as a repeat.
const POINT_CHARACTER_BITS: f32 = 2.0;
/// References are an enumeration's entries if at least one value in this many is a repeat.
const REFERENCE_REPEATS: usize = 4;
/// Binary values that repeat this much of a neighbour's are left to the echo codec.
const MIN_BINARY_ECHO: usize = 16;

/// Which codecs may be used, and how hard to look.
#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) enumerations: bool,
    pub(crate) numbers: bool,
    /// How many containers before a value may be its partner.
    pub(crate) neighbours: usize,
    /// A container of fewer values gets no partner.
    pub(crate) min_partnered: usize,
    /// How many values predictions are tried on.
    pub(crate) reach: usize,
    /// They are tried on no more than this fraction of a container.
    pub(crate) sampled_part: usize,
    /// After so many values, a container in which next to none repeat is no enumeration.
    pub(crate) patience: usize,
    /// How many bytes of a doubtful container are coded each way; zero for no trials.
    pub(crate) trial_size: usize,
}

impl Settings {
    pub(crate) const HASTY: Self =
        Self { neighbours: 4, min_partnered: 256, reach: 1 << 10, trial_size: 0, ..Self::QUICK };
    pub(crate) const QUICK: Self = Self {
        enumerations: true,
        numbers: true,
        neighbours: 8,
        min_partnered: 0,
        reach: 4 << 10,
        sampled_part: 8,
        patience: 4 << 10,
        trial_size: 16 << 10,
    };
    pub(crate) const THOROUGH: Self = Self {
        neighbours: 32,
        reach: 32 << 10,
        sampled_part: 1,
        patience: usize::MAX,
        trial_size: 64 << 10,
        ..Self::QUICK
    };

    pub(crate) fn profile(&self, values: Values<'_>) -> Option<Profile> {
        (self.enumerations && values.len() >= MIN_VALUES).then(|| Profile::new(values, self))?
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

    /// The values that go with those of `values` at these indexes, which have these spans.
    pub(super) fn at(&self, values: Values<'_>, indexes: &[u32], spans: &[Span]) -> Vec<Span> {
        let span_at = |index: u32| self.values.spans.get(index as usize).copied().unwrap_or_default();
        if self.values.len() == values.len() {
            indexes.iter().copied().map(span_at).collect()
        } else {
            align(spans, self.values.spans).map(span_at).collect()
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
    let partner = Chooser::new(settings).encode(values, profile, neighbours, &mut out);
    (out, partner)
}

/// What is known about values that were cut out of others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ValueKind {
    Any,
    /// A number, which cannot be cut further.
    Number,
    /// A few numbers and the texts between them.
    Point,
}

/// The cheaper way to code values that are mostly numbers.
enum Numeric<'a> {
    Scalar(Fit<'a>),
    Float(FloatFit),
}

impl Numeric<'_> {
    fn bits(&self) -> f32 {
        match self {
            Self::Scalar(fit) => fit.bits,
            Self::Float(fit) => fit.bits,
        }
    }

    fn is_clean(&self) -> bool {
        match self {
            Self::Scalar(fit) => fit.is_clean,
            Self::Float(_) => true,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Chooser<'a> {
    pub(super) settings: &'a Settings,
    pub(super) depth: u8,
    /// How far back a series may look.
    pub(super) lags: u8,
    pub(super) item: ValueKind,
    /// The values are the container's own, or all of its distinct ones.
    pub(super) is_whole: bool,
    /// What an enumeration's entries are to refer to.
    pub(super) targets: Option<&'a ReferenceTargets<'a>>,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(settings: &'a Settings) -> Self {
        Self { settings, depth: 0, lags: 1, item: ValueKind::Any, is_whole: true, targets: None }
    }

    /// Codes a container as references, or as an enumeration of them.
    pub(super) fn encode_references(
        self,
        values: Values<'_>,
        profile: Option<&Profile>,
        to: &'a ReferenceTargets<'a>,
        out: &mut Output,
    ) {
        match profile.filter(|it| (values.len() - it.entries.len()) * REFERENCE_REPEATS >= values.len()) {
            Some(profile) => {
                let chooser = Self { targets: Some(to), ..self };
                EnumerationPlan::new(values, profile, &[], self.settings).encode(values, &[], chooser, out);
            }
            None => to.encode(values, self, out),
        }
    }

    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, is_whole: false, targets: None, ..self }
    }

    /// Codes values that are known not to repeat.
    pub(super) fn encode_distinct(
        self,
        values: Values<'_>,
        neighbours: &[Neighbour<'_>],
        out: &mut Output,
    ) -> Option<usize> {
        if let Some(targets) = self.targets {
            targets.encode(values, self.deeper(), out);
            return None;
        }
        Self { is_whole: self.is_whole, ..self.deeper() }.encode(values, None, neighbours, out)
    }

    pub(super) fn encode_part(self, values: Values<'_>, out: &mut Output) {
        self.deeper().encode(values, self.settings.profile(values).as_ref(), &[], out);
    }

    pub(super) fn encode_items(self, item: ValueKind, values: Values<'_>, before: &[Neighbour<'_>], out: &mut Output) {
        Self { item, ..self.deeper() }.encode(values, self.settings.profile(values).as_ref(), before, out);
    }

    pub(super) fn encode_coordinate(
        self,
        values: Values<'_>,
        profile: Option<&Profile>,
        before: &[Neighbour<'_>],
        out: &mut Output,
    ) {
        Self { item: ValueKind::Number, lags: 1, ..self.deeper() }.encode(values, profile, before, out);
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
        let enumeration = repeats.map(|profile| EnumerationPlan::new(values, profile, neighbours, self.settings));
        // Next to nothing is left to gain, and entries are the quickest to decode.
        if let Some(plan) = enumeration.as_ref().filter(|plan| plan.entries().len() <= 2) {
            return plan.encode(values, neighbours, self, out);
        }
        if self.item == ValueKind::Point {
            let repeated = |plan: &EnumerationPlan<'_>| values.size() - values.with(plan.entries()).size();
            if let Some(plan) = enumeration.filter(|plan| plan.bits < POINT_CHARACTER_BITS * repeated(plan) as f32) {
                return plan.encode(values, neighbours, self, out);
            }
            point::encode(values, self, out);
            return None;
        }
        let numeric = self.numeric(values, neighbours);
        if let Some(numeric) = numeric.as_ref().filter(|plan| plan.is_clean() && values.len() >= MIN_VALUES) {
            let bound = numeric.bits() * ENUMERATION_SHARE - CODEC_BITS;
            let entry_bits = |entries: &[Span]| self.numeric(values.with(entries), &[]).map_or(0.0, |plan| plan.bits());
            if let Some(plan) =
                enumeration.filter(|plan| plan.bits < bound && plan.bits + entry_bits(plan.entries()) < bound)
            {
                return plan.encode(values, neighbours, self, out);
            }
            return match numeric {
                Numeric::Scalar(fit) => {
                    let partner = fit.partner.map(|index| neighbours[index].paired(values));
                    fit.encode(values, partner.as_deref().map(|spans| values.with(spans)), self, out);
                    fit.partner
                }
                Numeric::Float(fit) => {
                    fit.encode(values, self, out);
                    None
                }
            };
        }
        let enumeration = enumeration.filter(|plan| plan.bits + CODEC_BITS < plan.bits_as_text(values));
        let may_be_bulk = enumeration.is_none() && self.settings.numbers && self.item == ValueKind::Any;
        if may_be_bulk && self.encode_bulk(values, neighbours, out) {
            return None;
        }
        let trial = Trial { chooser: self, values, neighbours, enumeration, has_numbers: numeric.is_some() };
        trial.encode(out)
    }

    fn numeric<'v>(self, values: Values<'v>, neighbours: &[Neighbour<'_>]) -> Option<Numeric<'v>> {
        let scalar = self.settings.numbers.then(|| Fit::new(values, neighbours, self.lags))??;
        let is_settled = scalar.is_clean && (scalar.scale <= MAX_FIXED_SCALE || self.settings.trial_size == 0);
        let float = (!is_settled).then(|| FloatFit::new(values, self.lags)).flatten();
        let float = float.filter(|float| !scalar.is_clean || float.bits < scalar.bits * FLOAT_SHARE);
        Some(float.map_or(Numeric::Scalar(scalar), Numeric::Float))
    }

    /// Codes binary data or long lists of numbers. Returns false if the values are neither.
    fn encode_bulk(self, values: Values<'_>, neighbours: &[Neighbour<'_>], out: &mut Output) -> bool {
        let has_trials = self.settings.trial_size > 0;
        if let Some(plan) = binary::BinaryFormat::new(values) {
            let is_echo = has_trials && echo::partner(values, neighbours, MIN_BINARY_ECHO).is_some();
            return (!is_echo).then(|| plan.encode(values, self, out)).is_some();
        }
        let is_long = values.size() >= MIN_TRIAL_SIZE.max(MIN_LIST_LEN * values.len());
        if !is_long || !(ParsedPaths::may_suit(values) || list::suits(values)) {
            return false;
        }
        if !is_repetitive(values) {
            return self.encode_lists(values, out);
        }
        let (mut lists, mut text) = (Output::default(), Output::default());
        text.defer(values);
        let wins =
            has_trials && self.encode_lists(values, &mut lists) && measure(&lists, values) < measure(&text, values);
        wins.then(|| out.append(lists)).is_some()
    }

    fn encode_lists(self, values: Values<'_>, out: &mut Output) -> bool {
        if let Some(paths) = ParsedPaths::new(values) {
            paths.encode(values, out);
            return true;
        }
        let is_array = self.settings.trial_size > 0 && array::suits(values);
        let parse = || if is_array { array::parse(values) } else { list::parse(values) };
        list::suits(values).then(parse).flatten().map(|list| list.encode(values, self, out)).is_some()
    }
}
