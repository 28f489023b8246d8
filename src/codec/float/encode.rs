//! Takes floats apart, estimates their cost on a sample, and codes them.

use super::{Anchor, FloatForm, MAX_DIGITS, MAX_FORMS, MAX_FRACTION, MAX_GRID, MAX_WIDTH, ODD};
use crate::base::column::Values;
use crate::base::digits::{self, POWERS};
use crate::base::estimate::{entropy, windows};
use crate::base::wire::{put_size, zigzag};
use crate::codec::choose::Chooser;
use crate::codec::residuals::{RING, ResidualWriter, magnitude};
use crate::codec::scalar::useful_scale;
use crate::codec::{Codec, Output, codes};
use ahash::AHashMap;

// Tunable.
const SAMPLE_WINDOWS: usize = 4;
const SAMPLE_WIDTH: usize = 48;
const MAX_PREFIX: usize = 16;
const MAX_SUFFIX: usize = 32;
/// Shorter numbers gain nothing over the decimal codec.
const MIN_LEN: usize = 6;
/// The bits of a binary32 after its first.
const FLOAT_BITS: u32 = 23;
/// Digits below this say no more than a binary32 does.
const MIN_GRID_DIGITS: u64 = 1 << 26;
/// About what a byte of an odd value costs, and learning a magnitude's frequency, in bits.
const BYTE_BITS: f32 = 4.0;
const MAGNITUDE_BITS: f32 = 1.0;
/// Magnitudes step four times to a bit, and so 13.29 times to a decimal digit.
const STEPS_IN_BIT: i32 = 4;
const STEPS_IN_100_DIGITS: i32 = 1329;

/// A value in its form.
#[derive(Debug, Clone, Copy)]
struct Float {
    form: u16,
    /// What is stored: the digits, or the multiple of the form's grid.
    number: i64,
    digits: i64,
}

fn exponent(rest: &[u8]) -> i16 {
    let [b'e' | b'E', rest @ ..] = rest else { return 0 };
    let size = digits::read(&rest[usize::from(matches!(rest, [b'-' | b'+', ..]))..], 3).0 as i16;
    if rest.starts_with(b"-") { -size } else { size }
}

/// A value's form, stored number and digits.
fn parse(value: &[u8], tries_grid: bool) -> Option<(FloatForm<'_>, i64, i64)> {
    let start = value.iter().take(MAX_PREFIX).position(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'))?;
    let first = start + usize::from(value[start] == b'-');
    let (whole, len) = digits::read(&value[first..], MAX_WIDTH.into());
    let after = value[first + len..].strip_prefix(b".").unwrap_or_default();
    let all = digits::run_len(after);
    let with_fraction = |fraction: usize| {
        let zeros = if whole == 0 { after[..fraction].iter().take_while(|&&byte| byte == b'0').count() } else { 0 };
        let unit = *POWERS[..=MAX_DIGITS].get(fraction - zeros)?;
        let size = whole.checked_mul(unit)?.checked_add(digits::read(&after[zeros..], fraction - zeros).0)?;
        let suffix = &value[first + len + fraction + usize::from(fraction > 0)..];
        let form = FloatForm {
            // Minus zero would print without its sign.
            prefix: &value[..if size == 0 { first } else { start }],
            suffix,
            width: if value.get(first) == Some(&b'0') { len } else { len.min(1) } as u8,
            fraction: fraction as u8,
            places: fraction as i16 - exponent(if all > 0 { &after[all..] } else { suffix }),
            grid: 0,
        };
        let digits = if first > start { (size as i64).wrapping_neg() } else { size as i64 };
        (size < POWERS[MAX_DIGITS] && suffix.len() <= MAX_SUFFIX).then_some((form, digits, digits))
    };
    if len + all == 0 || all > MAX_FRACTION.into() {
        return None;
    }
    let gridded = tries_grid.then(|| with_fraction(all).and_then(|(form, _, digits)| on_grid(form, digits)));
    // Zeros right after the point of a small number are no tail.
    let useful = || Some(useful_scale(&value[first..]).min(all)).filter(|&useful| whole > 0 || useful > 0);
    gridded.flatten().or_else(|| with_fraction(useful().unwrap_or(all)))
}

/// The same value as a multiple of a binary32's last place, if it is one.
fn on_grid(form: FloatForm<'_>, digits: i64) -> Option<(FloatForm<'_>, i64, i64)> {
    let unit = u128::from(*POWERS.get(usize::try_from(form.places).ok()?)?);
    let size = Some(digits.unsigned_abs()).filter(|&size| size >= MIN_GRID_DIGITS)?;
    let scaled = (u128::from(size) << u64::BITS) / unit;
    let grid =
        (FLOAT_BITS + u64::BITS).checked_sub(scaled.ilog2()).filter(|grid| (1..=MAX_GRID.into()).contains(grid))?;
    let number = ((scaled >> (u64::BITS - 1 - grid)).div_ceil(2)) as i64 * digits.signum();
    let form = FloatForm { grid: grid as u8, ..form };
    (form.digits(number) == Some(digits)).then_some((form, number, digits))
}

/// Values taken apart.
struct Floats<'a> {
    forms: Vec<FloatForm<'a>>,
    selectors: Vec<u16>,
    floats: Vec<Float>,
}

impl<'a> Floats<'a> {
    fn new(values: impl Iterator<Item = &'a [u8]>, tries_grid: bool) -> Self {
        let count = values.size_hint().0;
        let mut all =
            Self { forms: Vec::new(), selectors: Vec::with_capacity(count), floats: Vec::with_capacity(count) };
        // Most values find their form by its places and grid, without a hash.
        let (mut known, mut latest) = (AHashMap::new(), [0_u16; 256]);
        for value in values {
            let float = parse(value, tries_grid).and_then(|(form, number, digits)| {
                let guess = &mut latest
                    [usize::from((form.places as u8).wrapping_mul(37) ^ form.grid ^ form.suffix.len() as u8)];
                if all.forms.get(usize::from(*guess)) != Some(&form) {
                    if all.forms.len() < MAX_FORMS && !known.contains_key(&form) {
                        known.insert(form, all.forms.len() as u16);
                        all.forms.push(form);
                    }
                    *guess = *known.get(&form)?;
                }
                Some(Float { form: *guess, number, digits })
            });
            all.selectors.push(float.map_or(ODD as u16, |float| float.form + 1));
            all.floats.extend(float);
        }
        all
    }

    /// For each form, the shift that makes residuals of one size have one magnitude, whatever their unit.
    fn biases(&self, lag: usize) -> Vec<u8> {
        let bias = |form: &FloatForm<'_>| match (lag, form.grid) {
            (0, _) => 0,
            (_, 0) => -i32::from(form.places) * STEPS_IN_100_DIGITS / 100,
            (_, grid) => -i32::from(grid) * STEPS_IN_BIT,
        };
        self.forms.iter().map(|form| bias(form).rem_euclid(RING as i32) as u8).collect()
    }

    /// Gives `visit` each residual, with its bias.
    #[inline(always)]
    fn residuals(&self, lag: usize, mut visit: impl FnMut(i64, u8)) {
        let biases = self.biases(lag);
        let anchor = |float: &Float| (float.digits, self.forms[usize::from(float.form)].places);
        for (index, float) in self.floats.iter().enumerate() {
            let before = self.floats.get(index.wrapping_sub(lag)).filter(|_| lag > 0).map_or(Anchor::default(), anchor);
            let form = usize::from(float.form);
            visit(float.number - self.forms[form].origin(before), biases[form]);
        }
    }

    fn cost(&self, lag: usize) -> f32 {
        let (mut uses, mut raw_bits) = ([0_u32; 256], 0);
        self.residuals(lag, |residual, bias| {
            let (magnitude, raw) = magnitude(residual, bias);
            uses[usize::from(magnitude)] += 1;
            raw_bits += raw;
        });
        entropy(&uses) + raw_bits as f32 + MAGNITUDE_BITS * uses.iter().filter(|&&uses| uses > 0).count() as f32
    }
}

#[derive(Debug, Clone, Copy)]
pub(in crate::codec) struct FloatFit {
    tries_grid: bool,
    lag: usize,
    pub(in crate::codec) bits: f32,
}

impl FloatFit {
    /// The cheapest way to code a sample, if most of it is floats of a few forms.
    pub(in crate::codec) fn new(values: Values<'_>, lags: u8) -> Option<Self> {
        let sample = windows(values.len(), SAMPLE_WINDOWS, SAMPLE_WIDTH).flatten().map(|index| values.get(index));
        let (count, is_float) = (sample.clone().count(), |form: FloatForm<'_>| form.places != 0);
        let mut glance = sample.clone().step_by(count.div_ceil(8).max(1)).filter(|value| value.len() >= MIN_LEN);
        glance.find(|value| parse(value, false).is_some_and(|parsed| is_float(parsed.0)))?;
        let fit = |tries_grid: bool| {
            let all = Floats::new(sample.clone(), tries_grid);
            let odd = sample.clone().zip(&all.selectors).filter(|&(_, &selector)| selector == ODD as u16);
            let affixes: usize = all.forms.iter().map(|form| form.prefix.len() + form.suffix.len() + 2).sum();
            let rest = codes::cost(all.selectors.iter().map(|&selector| selector.into()))
                + BYTE_BITS * (odd.map(|(value, _)| value.len()).sum::<usize>() + affixes / 4) as f32;
            let fit = |lag| Self { tries_grid, lag, bits: (all.cost(lag) + rest) * values.len() as f32 / count as f32 };
            let is_clean = all.floats.len() * 4 >= count * 3 && all.forms.len() <= 4 + count / 3;
            let is_long = all.floats.iter().any(|float| float.digits.unsigned_abs() >= MIN_GRID_DIGITS);
            (Self::cheapest((0..=lags.into()).map(fit)).filter(|_| is_clean), is_long)
        };
        let (plain, is_long) = fit(false);
        Self::cheapest(plain.into_iter().chain(is_long.then(|| fit(true).0).flatten()))
    }

    fn cheapest(fits: impl Iterator<Item = Self>) -> Option<Self> {
        fits.min_by(|a, b| a.bits.total_cmp(&b.bits))
    }

    pub(in crate::codec) fn encode(self, values: Values<'_>, chooser: Chooser<'_>, out: &mut Output) {
        let all = Floats::new(values.iter(), self.tries_grid);
        out.begin(Codec::Float, values.len());
        out.claim(values.size());
        out.header.push(self.lag as u8);
        put_size(&mut out.header, all.forms.len());
        all.forms.iter().zip(all.biases(self.lag)).for_each(|(form, bias)| form.write(bias, &mut out.header));
        codes::write(all.selectors.iter().map(|&selector| selector.into()), out);
        let mut residuals = ResidualWriter::default();
        all.residuals(self.lag, |residual, bias| residuals.put(residual, bias));
        residuals.finish(out);
        chooser.encode_odd(values, all.selectors.iter().map(|&selector| selector == ODD as u16), out);
    }
}

/// A value's digits and their places, if it is a number.
pub(in crate::codec) fn anchor(value: &[u8]) -> Option<Anchor> {
    parse(value, false).map(|(form, _, digits)| (digits, form.places))
}

/// About the bits that one value takes when another predicts it.
pub(in crate::codec) fn residual_bits((digits, places): Anchor, before: Anchor) -> u32 {
    let form = FloatForm { prefix: &[], suffix: &[], width: 0, fraction: 0, places, grid: 0 };
    u64::BITS - zigzag(digits - form.origin(before)).leading_zeros()
}
