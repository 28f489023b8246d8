//! Picks a container's codec by estimates on samples.

use super::enumeration::{self, Profile};
use super::{Output, binary, echo, list, pattern, scalar, text};
use crate::backend::{Content, quick_size};
use crate::column::Values;
use crate::estimate::{entropy, histogram, windows};
use crate::scan::Span;
use crate::split::align;
use std::borrow::Cow;
use std::ops::Range;

/// Fewer values than this do not repay a codec's header, unless they are long.
const MIN_VALUES: usize = 8;
/// A smaller container does not repay a trial.
const MIN_TRIAL_SIZE: usize = 1 << 10;
/// What a codec's header and streams add to the directory, in bits.
const CODEC_BITS: f32 = 48.0;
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
    let partner =
        Chooser { settings, depth: 0, lags: 1, is_field: false }.encode(values, profile, neighbours, &mut out);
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
}

/// The codecs that only a trial can tell apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Doubtful {
    Text,
    Scalar,
    Pattern,
    Echo(usize),
}

impl Chooser<'_> {
    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    /// Codes values that are known not to repeat.
    pub(super) fn encode_distinct(self, values: Values<'_>, out: &mut Output) {
        self.deeper().encode(values, None, &[], out);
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
        let spans_of = |partner: Option<usize>| partner.map(|index| partner_spans(values, &neighbours[index]));
        let scalar_plan =
            |values, neighbours| self.settings.numbers.then(|| scalar::Plan::new(values, neighbours, self.lags))?;
        let scalar = scalar_plan(values, neighbours);
        let clean = scalar.as_ref().filter(|plan| plan.is_clean && values.len() >= MIN_VALUES);
        if let Some(profile) = profile.filter(|profile| profile.entries.len() < values.len()) {
            let plan = enumeration::Plan::new(values, profile, neighbours, self.settings.reach);
            let wins = match clean {
                Some(scalar) if plan.bits < scalar.bits => {
                    let entries = scalar_plan(values.with(&profile.entries), &[]);
                    plan.bits + CODEC_BITS + entries.map_or(0.0, |entries| entries.bits) < scalar.bits
                }
                Some(_) => false,
                None => plan.bits + CODEC_BITS < plan.bits_as_text(values),
            };
            if wins {
                plan.encode(values, spans_of(plan.partner).as_deref().map(|spans| values.with(spans)), self, out);
                return plan.partner;
            }
        }
        if let Some(plan) = clean {
            plan.encode(values, spans_of(plan.partner).as_deref().map(|spans| values.with(spans)), self, out);
            return plan.partner;
        }
        if self.settings.numbers && !self.is_field {
            if let Some(plan) = binary::Plan::new(values) {
                plan.encode(values, self, out);
                return None;
            }
            if let Some(list) =
                (values.size() >= MIN_TRIAL_SIZE && list::suits(values)).then(|| list::parse(values)).flatten()
                && pattern::templates(sample(values, 16 << 10)).is_none_or(|_| values.size() > 64 * values.len())
            {
                list.encode(values, self, out);
                return None;
            }
        }
        let choice = self.best_by_trial(values, scalar.is_some(), neighbours);
        let partner = if let Doubtful::Echo(index) = choice { Some(index) } else { None };
        if !self.encode_as(choice, values, spans_of(partner).as_deref(), out) {
            out.defer(values);
        }
        partner
    }

    /// Returns false, having written nothing, if the codec does not apply.
    fn encode_as(self, codec: Doubtful, values: Values<'_>, partner: Option<&[Span]>, out: &mut Output) -> bool {
        match codec {
            Doubtful::Text => Some(out.defer(values)),
            Doubtful::Scalar => {
                scalar::Plan::new(values, &[], self.lags).map(|plan| plan.encode(values, None, self, out))
            }
            Doubtful::Pattern => pattern::templates(values).map(|found| pattern::encode(values, &found, self, out)),
            Doubtful::Echo(_) => partner.map(|partner| echo::encode(values, values.with(partner), self, out)),
        }
        .is_some()
    }

    fn best_by_trial(self, values: Values<'_>, has_scalar: bool, neighbours: &[Neighbour<'_>]) -> Doubtful {
        if self.settings.trial_size == 0
            || self.is_field
            || values.len() < 4 * MIN_VALUES
            || values.size() < MIN_TRIAL_SIZE
        {
            return Doubtful::Text;
        }
        let window = sample_window(values, self.settings.trial_size);
        let sample = values.with(&values.spans[window.clone()]);
        let echo = echo::partner(values, neighbours);
        let candidates =
            [has_scalar.then_some(Doubtful::Scalar), has_scalar.then_some(Doubtful::Pattern), echo.map(Doubtful::Echo)];
        if candidates.iter().all(Option::is_none) {
            return Doubtful::Text;
        }
        let partner = echo.map(|index| neighbours[index].aligned(values, window));
        // A trial holds no further trials, so its time stays in proportion to the sample.
        let settings = Settings { trial_size: 0, ..self.settings.clone() };
        let size_as = |codec: Doubtful| {
            let mut out = Output::default();
            let applies =
                Chooser { settings: &settings, ..self }.encode_as(codec, sample, partner.as_deref(), &mut out);
            (if applies { measure(out, values) } else { usize::MAX }, codec)
        };
        let sizes = [Doubtful::Text].into_iter().chain(candidates.into_iter().flatten()).map(size_as);
        sizes.min_by_key(|&(size, _)| size).map_or(Doubtful::Text, |(_, codec)| codec)
    }
}

fn partner_spans<'a>(values: Values<'_>, partner: &Neighbour<'a>) -> Cow<'a, [Span]> {
    if partner.values.len() == values.len() {
        Cow::Borrowed(partner.values.spans)
    } else {
        Cow::Owned(partner.aligned(values, 0..values.len()))
    }
}

/// A stretch of about `size` bytes from the middle of the values.
fn sample_window(values: Values<'_>, size: usize) -> Range<usize> {
    let count = (values.len() as u64 * size as u64 / values.size().max(1) as u64).clamp(1, values.len().max(1) as u64);
    windows(values.len(), 1, count as usize).next().unwrap_or_default()
}

fn sample(values: Values<'_>, size: usize) -> Values<'_> {
    values.with(&values.spans[sample_window(values, size)])
}

/// About the bytes that a trial's output would take in the archive.
fn measure(mut out: Output, values: Values<'_>) -> usize {
    while let Some(pending) = out.pending.last() {
        let mut coded = Output::default();
        text::encode(values.with(&pending.spans), &mut coded);
        out.fill_last(coded);
    }
    let size_of = |stream: &super::Stream| {
        let counted = entropy(&histogram(&stream.bytes)) as usize / 8 + 8;
        let matched = || quick_size(&stream.bytes).unwrap_or(usize::MAX / 8);
        match stream.content {
            _ if stream.bytes.len() < 64 => stream.bytes.len() / 2,
            // The real back ends do better on text than the quick one, and have more of it to learn from.
            Content::Text => matched() / 4 * 3,
            _ => counted.min(matched()),
        }
    };
    out.header.len() / 2 + out.streams.iter().map(size_of).sum::<usize>()
}
