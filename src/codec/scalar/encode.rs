//! Fits a notation, a scale and a first form to a sample of a container, and then codes all of it.

use super::notation::{Notation, Style};
use super::{
    Date, Decimal, FormTable, HAS_ODD, IS_OFFSET, MAX_AFFIX, MAX_FORMS, MailDate, NumberForm, ODD, Quantity, Timestamp,
    partner_number,
};
use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::codec::choose::{Chooser, Neighbour};
use crate::codec::{Output, codes, series};
use crate::scan::Span;
use ahash::AHashMap;

// Tunable.
const SAMPLE_WINDOWS: usize = 4;
const SAMPLE_WIDTH: usize = 48;
/// The sample of a small container shrinks to this fraction of it.
const SAMPLED_PART: usize = 8;
const MIN_SAMPLE_WIDTH: usize = 16;
/// How many values are glanced at.
const GLANCES: usize = 12;
/// Every date has so many digits, and some other character.
const DATE_DIGITS: usize = 8;
/// So many digits cannot overflow.
const SAFE_DIGITS: usize = 18;
/// About what a byte of an odd value or of a form costs, in bits.
const BYTE_BITS: f32 = 4.0;
/// Numbers that cost fewer bits than this need no partner.
const CHEAP_BITS: f32 = 1.5;
/// A partner must be decoded first, so it must save these bits a number and come below this share.
const PARTNER_MIN_GAIN: f32 = 0.5;
const PARTNER_SHARE: f32 = 0.95;
/// Offsets whose rough cost is these bits a number above the numbers' own are not looked at further.
const SPREAD_SLACK: u32 = 1;
/// How many forms are tried for the first, and on about how many values.
const FORM_TRIALS: usize = 6;
const FORM_SAMPLE: usize = 16;

/// The range of a container whose values are all numbers, and the forms that they take.
#[derive(Debug, Clone)]
pub(crate) struct Extent {
    pub(crate) quantity: Quantity,
    pub(crate) scale: u8,
    pub(crate) least: i64,
    pub(crate) greatest: i64,
    pub(crate) forms: Vec<NumberForm<Vec<u8>>>,
}

#[derive(Debug)]
pub(in crate::codec) struct Fit<'a> {
    /// `encode_as`, for the notation that fits.
    coder: fn(&Self, Values<'a>, Option<Values<'_>>, Chooser<'_>, &mut Output),
    pub(in crate::codec) scale: u8,
    first: NumberForm<&'a [u8]>,
    pub(in crate::codec) partner: Option<usize>,
    pub(in crate::codec) bits: f32,
    /// Few values are odd and the forms are few, so no other codec needs to be tried.
    pub(in crate::codec) is_clean: bool,
}

/// The digits after a number's point that matter: a binary float prints a tail of noise.
pub(in crate::codec) fn useful_scale(number: &[u8]) -> usize {
    const FLOAT_DIGITS: usize = 15;
    let Some(point) = number.iter().position(|&byte| byte == b'.') else { return 0 };
    let fraction = &number[point + 1..];
    let fraction = &fraction[..fraction.iter().take_while(|byte| byte.is_ascii_digit()).count()];
    let tail = || fraction.windows(6).position(|run| run == b"000000" || run == b"999999");
    (point + fraction.len() >= FLOAT_DIGITS).then(tail).flatten().unwrap_or(fraction.len())
}

/// A value's number and its plainest form.
fn parse<N: Notation>(value: &[u8], scale: u8) -> Option<(i64, NumberForm<&[u8]>)> {
    let (prefix, rest) = value.split_at(N::locate(value)?);
    let reading = N::read(rest, scale)?;
    // Whole digits are spelt with a width of one, like the zero of `0.5`.
    let width = reading.least.width.max(reading.most.width.min(1));
    let form = NumberForm { prefix, suffix: &rest[reading.len..], style: Style { width, ..reading.least } };
    (prefix.len().max(form.suffix.len()) <= MAX_AFFIX).then_some((reading.number, form))
}

impl NumberForm<&[u8]> {
    /// The value's number, if this form prints it back.
    fn number<N: Notation>(&self, value: &[u8], scale: u8) -> Option<i64> {
        self.number_in::<N>(value, value.len(), scale)
    }

    /// The same for the value that is the first `len` of `bytes`.
    #[inline(always)]
    fn number_in<N: Notation>(&self, bytes: &[u8], len: usize, scale: u8) -> Option<i64> {
        let rest = bytes.get(self.prefix.len()..)?;
        let reading = N::read(rest, scale)?;
        // Affixes are too short to repay a call of `memcmp`.
        let starts = |bytes: &[u8], affix: &[u8]| affix.iter().zip(bytes).all(|(a, b)| a == b);
        let is_framed = self.prefix.len() + reading.len + self.suffix.len() == len
            && starts(bytes, self.prefix)
            && starts(&rest[reading.len..], self.suffix);
        (is_framed & reading.fits(self.style)).then_some(reading.number)
    }
}

/// Values taken apart into selectors, numbers and forms.
struct ParsedValues<'a> {
    /// Those after the last are zero.
    selectors: Vec<u16>,
    numbers: Vec<i64>,
    forms: Vec<NumberForm<&'a [u8]>>,
    known: AHashMap<NumberForm<&'a [u8]>, u16>,
    /// The selector of the last value that did not have the first form.
    latest: u16,
}

impl<'a> ParsedValues<'a> {
    fn new<N: Notation>(bytes: &'a [u8], spans: &[Span], first: NumberForm<&'a [u8]>, scale: u8) -> Self {
        let values = Values { bytes, spans };
        let (selectors, mut numbers) = (Vec::new(), vec![0; values.len()]);
        let mut all = Self { selectors, numbers: Vec::new(), forms: vec![first], known: AHashMap::new(), latest: 0 };
        let (bare, mut count) = (NumberForm { prefix: &[][..], suffix: &[][..], ..first }, 0);
        for (index, span) in values.fetched().enumerate() {
            // Parsing past the value's end allows eight-byte loads, and gives the same result unless digits follow it.
            let (onwards, len) = (&bytes[span.range().start..], span.len as usize);
            let quick = if first.prefix.is_empty() && first.suffix.is_empty() {
                bare.number_in::<N>(onwards, len, scale)
            } else {
                first.number_in::<N>(onwards, len, scale)
            };
            if let Some(number) = quick.or_else(|| all.add_other::<N>(onwards, len, index, scale)) {
                numbers[count] = number;
                count += 1;
            }
        }
        numbers.truncate(count);
        Self { numbers, ..all }
    }

    /// Selects a value's form, and returns its number unless it is odd.
    #[inline(never)]
    fn add_other<N: Notation>(&mut self, onwards: &'a [u8], len: usize, index: usize, scale: u8) -> Option<i64> {
        let (value, may_run_on) = (&onwards[..len], matches!(onwards.get(len), Some(b'0'..=b'9' | b'.' | b':')));
        let first = may_run_on.then(|| self.forms[0].number::<N>(value, scale)).flatten();
        let found = first.map(|number| (number, 0)).or_else(|| {
            let (number, form) = parse::<N>(value, scale)?;
            if self.latest == 0 || self.forms[usize::from(self.latest) - 1] != form {
                if self.forms.len() < MAX_FORMS && !self.known.contains_key(&form) {
                    self.forms.push(form);
                    self.known.insert(form, self.forms.len() as u16);
                }
                self.latest = *self.known.get(&form)?;
            }
            Some((number, self.latest))
        });
        self.selectors.resize(index, 0);
        self.selectors.push(found.map_or(ODD as u16, |found| found.1));
        found.map(|found| found.0)
    }

    fn are_odd(&self) -> impl Iterator<Item = bool> {
        self.selectors.iter().map(|&selector| selector == ODD as u16)
    }

    /// Takes from each of `numbers` its partner's.
    fn offset<N: Notation>(&self, numbers: &mut [i64], partners: Values<'_>, scale: u8) {
        let (prefix, mut are_odd) = (self.forms[0].prefix, self.are_odd());
        for (number, span) in numbers.iter_mut().zip(partners.fetched().filter(|_| are_odd.next() != Some(true))) {
            let onwards = &partners.bytes[span.range().start..];
            let quick =
                prefix.is_empty().then(|| N::read(onwards, scale)).flatten().filter(|it| it.len == span.len as usize);
            let origin =
                quick.map_or_else(|| partner_number::<N>(span.of(partners.bytes), prefix, scale), |it| it.number);
            *number = number.wrapping_sub(origin);
        }
    }
}

impl<'a> Fit<'a> {
    /// The plan of the first notation that reads most of a sample.
    pub(in crate::codec) fn new(values: Values<'a>, neighbours: &[Neighbour<'_>], lags: u8) -> Option<Self> {
        // One glance rules out most notations, by how many digits they need.
        let mut most_digits = 0;
        for value in windows(values.len(), GLANCES, 1).flatten().map(|index| values.get(index)) {
            if value.len() <= MAX_AFFIX {
                let digits = value.iter().filter(|byte| byte.is_ascii_digit()).count();
                most_digits = most_digits.max(if value.len() > digits { digits } else { digits.min(1) });
            }
        }
        let date = || {
            Self::under::<Timestamp>(values, neighbours, lags)
                .or_else(|| Self::under::<Date>(values, neighbours, lags))
                .or_else(|| Self::under::<MailDate>(values, neighbours, lags))
        };
        let date = (most_digits >= DATE_DIGITS).then(date).flatten();
        date.or_else(|| (most_digits > 0).then(|| Self::under::<Decimal>(values, neighbours, lags))?)
    }

    fn under<N: Notation>(values: Values<'a>, neighbours: &[Neighbour<'_>], lags: u8) -> Option<Self> {
        let number_in = |value: &'a [u8]| {
            let number = &value[N::locate(Some(value).filter(|value| value.len() <= MAX_AFFIX)?)?..];
            (number.starts_with(b".") || N::read(number, 1).or_else(|| N::read(number, 0)).is_some()).then_some(number)
        };
        // A few values are enough to reject most text, and to see that numbers have too many prefixes to be clean.
        let (mut prefixes, mut glanced, mut found) = (Vec::new(), 0, 0);
        for value in windows(values.len(), GLANCES, 1).flatten().map(|index| values.get(index)) {
            glanced += 1;
            let Some(number) = number_in(value) else { continue };
            let prefix = &value[..value.len() - number.len()];
            prefixes.extend((!prefixes.contains(&prefix)).then_some(prefix));
            found += 1;
        }
        if found == 0 || found * 4 < glanced {
            return None;
        }
        let width = if prefixes.len() >= GLANCES / 2 {
            MIN_SAMPLE_WIDTH / 2
        } else {
            (values.len() / (SAMPLE_WINDOWS * SAMPLED_PART)).clamp(MIN_SAMPLE_WIDTH, SAMPLE_WIDTH)
        };
        let sample = |values: Values<'_>| windows(values.len(), SAMPLE_WINDOWS, width);
        let spans: Vec<Span> = sample(values).flat_map(|window| &values.spans[window]).copied().collect();
        let picked: Vec<&[u8]> = spans.iter().map(|span| span.of(values.bytes)).collect();

        let (count, located): (_, Vec<&[u8]>) = (picked.len(), picked.iter().copied().filter_map(number_in).collect());
        if located.len() * 2 < count {
            return None;
        }
        let mut scales: Vec<usize> = located.iter().copied().map(useful_scale).collect();
        let rank = scales.len() - 1 - scales.len() / 100;
        let mut scale = (*scales.select_nth_unstable(rank).1).min(N::MAX_SCALE.into()) as u8;
        // A scale too great for the numbers' size would overflow.
        let overflows =
            |number: &[u8], scale| number.len() + usize::from(scale) > SAFE_DIGITS && N::read(number, scale).is_none();
        while scale > 0 && located.iter().filter(|number| overflows(number, scale)).count() * 16 > count {
            scale -= 1;
        }
        let few: Vec<&[u8]> = picked.iter().copied().step_by((count / FORM_SAMPLE) | 1).collect();
        let first = Self::commonest_form::<N>(&few, scale)?;
        let mut parsed = ParsedValues::new::<N>(values.bytes, &spans, first, scale);
        parsed.selectors.resize(count, 0);
        let prefixes = parsed.forms.iter().filter(|form| form.prefix != first.prefix).count();
        let is_clean =
            parsed.numbers.len() * 4 >= count * 3 && prefixes <= 1 + count / 32 && parsed.forms.len() <= 2 + count / 4;
        let (mut number_bits, mut partner) = (series::cost(&parsed.numbers, lags), None);
        let own_spread = series::spread(&parsed.numbers) + SPREAD_SLACK * count as u32;
        for (index, neighbour) in neighbours.iter().enumerate().filter(|_| is_clean) {
            let middle = neighbour.values.get(neighbour.values.len() / 2);
            if number_bits > CHEAP_BITS && partner_number::<N>(middle, first.prefix, scale) != 0 {
                let theirs: Vec<Span> = sample(values).flat_map(|window| neighbour.aligned(values, window)).collect();
                let mut offsets = parsed.numbers.clone();
                parsed.offset::<N>(&mut offsets, values.with(&theirs), scale);
                let bits = (series::spread(&offsets) < own_spread).then(|| series::cost(&offsets, lags));
                if let Some(bits) = bits.filter(|bits| bits + PARTNER_MIN_GAIN < number_bits * PARTNER_SHARE) {
                    (number_bits, partner) = (bits, Some(index));
                }
            }
        }
        let odd = picked.iter().zip(parsed.are_odd()).filter(|&(_, is_odd)| is_odd);
        let affixes: usize = parsed.forms.iter().map(|form| form.prefix.len() + form.suffix.len() + 2).sum();
        let bits = number_bits * parsed.numbers.len() as f32
            + codes::cost(parsed.selectors.iter().map(|&selector| selector.into()))
            + BYTE_BITS * (odd.map(|(value, _)| value.len().min(4)).sum::<usize>() + affixes / 4) as f32;
        let bits = bits * values.len() as f32 / count as f32;
        Some(Self { coder: Self::encode_as::<N>, scale, first, partner, bits, is_clean })
    }

    /// Among the forms of a few values, the one that fits most.
    fn commonest_form<N: Notation>(picked: &[&'a [u8]], scale: u8) -> Option<NumberForm<&'a [u8]>> {
        let mut forms: Vec<NumberForm<&'a [u8]>> = Vec::new();
        let mut best: Option<(usize, NumberForm<&'a [u8]>)> = None;
        for &value in picked {
            if best.is_some_and(|(fits, form)| fits == picked.len() || form.number::<N>(value, scale).is_some()) {
                continue;
            }
            let Some((_, form)) = parse::<N>(value, scale).filter(|(_, form)| !forms.contains(form)) else { continue };
            let fits = picked.iter().filter(|value| form.number::<N>(value, scale).is_some()).count();
            best = best.filter(|best| best.0 >= fits).or(Some((fits, form)));
            forms.push(form);
            if forms.len() == FORM_TRIALS {
                break;
            }
        }
        best.map(|best| best.1)
    }

    pub(in crate::codec) fn encode(&self, values: Values<'a>, partner: Option<Values>, by: Chooser, out: &mut Output) {
        (self.coder)(self, values, partner, by, out);
    }

    fn encode_as<N: Notation>(&self, values: Values<'a>, partner: Option<Values>, chooser: Chooser, out: &mut Output) {
        let mut parsed = ParsedValues::new::<N>(values.bytes, values.spans, self.first, self.scale);
        let mut numbers = std::mem::take(&mut parsed.numbers);
        let (mut range, has_odd) = (series::range(&numbers), numbers.len() < values.len());
        if let Some(quantity) = N::QUANTITY
            && chooser.is_whole
            && !has_odd
        {
            let ((least, greatest), forms) = (range, parsed.forms.iter().map(NumberForm::owned).collect());
            out.extent = Some(Extent { quantity, scale: self.scale, least, greatest, forms });
        }
        if let Some(partner) = partner {
            parsed.offset::<N>(&mut numbers, partner, self.scale);
            range = series::range(&numbers);
        }
        let flags = if partner.is_some() { IS_OFFSET } else { 0 } | if has_odd { HAS_ODD } else { 0 };
        out.begin(N::CODEC, values.len());
        FormTable { flags, scale: self.scale, forms: std::mem::take(&mut parsed.forms) }.write(&mut out.header);
        out.claim(values.size());
        codes::write(parsed.selectors.iter().map(|&selector| selector.into()), out);
        series::write(&numbers, range, chooser.lags, out);
        drop(numbers);
        chooser.encode_odd(values, parsed.are_odd(), out);
    }
}
