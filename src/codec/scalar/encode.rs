//! Fits a notation, a scale and a first form to a sample of a container, and then codes all of it.

use super::notation::{Notation, Style};
use super::{
    Date, Decimal, FormTable, HAS_ODD, IS_OFFSET, MAX_AFFIX, MAX_FORMS, NumberForm, ODD, Quantity, Timestamp,
    partner_number,
};
use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::codec::choose::{Chooser, Neighbour};
use crate::codec::{Output, codes, series};
use ahash::AHashMap;
use std::ops::Range;

// Tunable.
const SAMPLE_WINDOWS: usize = 4;
const SAMPLE_WIDTH: usize = 48;
/// About what a byte of an odd value or of a form costs, in bits.
const BYTE_BITS: f32 = 4.0;
/// Numbers that cost fewer bits than this need no partner.
const CHEAP_BITS: f32 = 1.5;
/// A partner must be decoded first, so it must save these bits a number and come below this share.
const PARTNER_MIN_GAIN: f32 = 0.5;
const PARTNER_SHARE: f32 = 0.95;
/// How many forms are tried for the first.
const FORM_TRIALS: usize = 6;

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
    scale: u8,
    first: NumberForm<&'a [u8]>,
    pub(in crate::codec) partner: Option<usize>,
    pub(in crate::codec) bits: f32,
    /// Few values are odd and the forms are few, so no other codec needs to be tried.
    pub(in crate::codec) is_clean: bool,
}

fn sample(values: Values<'_>) -> impl Iterator<Item = Range<usize>> + Clone {
    windows(values.len(), SAMPLE_WINDOWS, SAMPLE_WIDTH)
}

/// The digits after a number's point that matter: a binary float prints a tail of noise.
fn useful_scale(number: &[u8]) -> usize {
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
    #[inline(always)]
    fn number<N: Notation>(&self, value: &[u8], scale: u8) -> Option<i64> {
        let rest = if self.prefix.is_empty() { value } else { value.strip_prefix(self.prefix)? };
        let reading = N::read(rest, scale)?;
        let ends_well = rest.len() - reading.len == self.suffix.len() && rest[reading.len..].iter().eq(self.suffix);
        (ends_well & reading.fits(self.style)).then_some(reading.number)
    }
}

/// Values taken apart into selectors, numbers and forms.
struct Dissected<'a> {
    selectors: Vec<u16>,
    numbers: Vec<i64>,
    forms: Vec<NumberForm<&'a [u8]>>,
}

impl<'a> Dissected<'a> {
    fn new<N: Notation>(values: impl Iterator<Item = &'a [u8]>, first: NumberForm<&'a [u8]>, scale: u8) -> Self {
        let count = values.size_hint().0;
        let (mut selectors, mut numbers, mut forms) =
            (Vec::with_capacity(count), Vec::with_capacity(count), vec![first]);
        let mut known: AHashMap<NumberForm<&'a [u8]>, u16> = AHashMap::new();
        for value in values {
            let found = first.number::<N>(value, scale).map(|number| (number, 0)).or_else(|| {
                let (number, form) = parse::<N>(value, scale)?;
                if forms.len() < MAX_FORMS && !known.contains_key(&form) {
                    forms.push(form);
                    known.insert(form, forms.len() as u16);
                }
                Some((number, *known.get(&form)?))
            });
            selectors.push(found.map_or(ODD as u16, |found| found.1));
            numbers.extend(found.map(|found| found.0));
        }
        Self { selectors, numbers, forms }
    }

    /// Each number less its partner's.
    fn offsets<'b, N: Notation>(&self, partners: impl Iterator<Item = &'b [u8]>, scale: u8) -> Vec<i64> {
        let partners = partners.zip(&self.selectors).filter(|&(_, &selector)| selector != ODD as u16);
        let origins = partners.map(|(value, _)| partner_number::<N>(value, self.forms[0].prefix, scale));
        self.numbers.iter().zip(origins).map(|(number, origin)| number.wrapping_sub(origin)).collect()
    }
}

impl<'a> Fit<'a> {
    /// The plan of the first notation that reads most of a sample.
    pub(in crate::codec) fn new(values: Values<'a>, neighbours: &[Neighbour<'_>], lags: u8) -> Option<Self> {
        Self::fit::<Timestamp>(values, neighbours, lags)
            .or_else(|| Self::fit::<Date>(values, neighbours, lags))
            .or_else(|| Self::fit::<Decimal>(values, neighbours, lags))
    }

    fn fit<N: Notation>(values: Values<'a>, neighbours: &[Neighbour<'_>], lags: u8) -> Option<Self> {
        let picked: Vec<&[u8]> = sample(values).flatten().map(|index| values.get(index)).collect();
        let (count, sampled) = (picked.len(), || picked.iter().copied());
        let number_in = |value: &'a [u8]| {
            let number = &value[N::locate(Some(value).filter(|value| value.len() <= MAX_AFFIX)?)?..];
            (number.starts_with(b".") || N::read(number, 1).or_else(|| N::read(number, 0)).is_some()).then_some(number)
        };
        // A glance at a few values turns most text away.
        sampled().step_by(count.div_ceil(8).max(1)).find_map(number_in)?;
        let mut scales: Vec<usize> = sampled().filter_map(number_in).map(useful_scale).collect();
        if scales.len() * 2 < count {
            return None;
        }
        scales.sort_unstable();
        let mut scale = scales[scales.len() - 1 - scales.len() / 100].min(N::MAX_SCALE.into()) as u8;
        // A scale too great for the numbers' size would overflow.
        while scale > 0 && sampled().filter_map(number_in).filter(|n| N::read(n, scale).is_none()).count() * 16 > count
        {
            scale -= 1;
        }
        let first = Self::commonest_form::<N>(&picked, scale)?;
        let parsed = Dissected::new::<N>(sampled(), first, scale);
        let (mut number_bits, mut partner) = (series::cost(&parsed.numbers, lags), None);
        for (index, neighbour) in neighbours.iter().enumerate() {
            let middle = neighbour.values.get(neighbour.values.len() / 2);
            if number_bits > CHEAP_BITS && partner_number::<N>(middle, first.prefix, scale) != 0 {
                let theirs = sample(values).flat_map(|window| neighbour.aligned(values, window));
                let offsets = parsed.offsets::<N>(theirs.map(|span| span.of(values.bytes)), scale);
                let bits = series::cost(&offsets, lags);
                if bits + PARTNER_MIN_GAIN < number_bits * PARTNER_SHARE {
                    (number_bits, partner) = (bits, Some(index));
                }
            }
        }
        let odd = sampled().zip(&parsed.selectors).filter(|&(_, &selector)| selector == ODD as u16);
        let affixes: usize = parsed.forms.iter().map(|form| form.prefix.len() + form.suffix.len() + 2).sum();
        let bits = number_bits * parsed.numbers.len() as f32
            + codes::cost(parsed.selectors.iter().map(|&selector| selector.into()))
            + BYTE_BITS * (odd.map(|(value, _)| value.len().min(4)).sum::<usize>() + affixes / 4) as f32;
        let prefixes = parsed.forms.iter().filter(|form| form.prefix != first.prefix).count();
        let is_clean =
            parsed.numbers.len() * 4 >= count * 3 && prefixes <= 1 + count / 32 && parsed.forms.len() <= 2 + count / 4;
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
        let mut parsed = Dissected::new::<N>(values.iter(), self.first, self.scale);
        let mut range = series::range(&parsed.numbers);
        if chooser.is_whole && parsed.numbers.len() == values.len() {
            let ((least, greatest), forms) = (range, parsed.forms.iter().map(NumberForm::owned).collect());
            out.extent = Some(Extent { quantity: N::QUANTITY, scale: self.scale, least, greatest, forms });
        }
        if let Some(partner) = partner {
            parsed.numbers = parsed.offsets::<N>(partner.iter(), self.scale);
            range = series::range(&parsed.numbers);
        }
        let Dissected { mut selectors, numbers, forms } = parsed;
        let has_odd = numbers.len() < values.len();
        if forms.len() == 1 && !has_odd {
            selectors.clear();
        }
        let flags = if partner.is_some() { IS_OFFSET } else { 0 } | if has_odd { HAS_ODD } else { 0 };
        out.begin(N::CODEC, values.len());
        FormTable { flags, scale: self.scale, forms }.write(&mut out.header);
        out.claim(values.size());
        codes::write(selectors.iter().map(|&selector| selector.into()), out);
        series::write(&numbers, range, chooser.lags, out);
        chooser.encode_odd(values, selectors.iter().map(|&selector| selector == ODD as u16), out);
    }
}
