//! Integers and decimals: `7`, `-0.25`, `007`, `.50`.

use super::Quantity;
use super::notation::{Fraction, Notation, ParsedNumber, Style};
use crate::base::digits::{self, POWERS};
use crate::codec::Codec;

/// The most digits before the point. Frozen by the format.
pub(in crate::codec) const MAX_WIDTH: u8 = 19;
/// With more places, few numbers fit in eight bytes. Tunable.
const MAX_SHORT_SCALE: u8 = 5;

#[derive(Debug)]
pub(in crate::codec) struct Decimal;

impl Notation for Decimal {
    const CODEC: Codec = Codec::Decimal;
    const QUANTITY: Option<Quantity> = Some(Quantity::Decimal);
    const MAX_SCALE: u8 = 18;
    const LAST_VARIANT: Option<u8> = None;
    const ALPHABET: &[u8] = b"0123456789-.";

    /// The last number in the value, with its minus sign unless that is a hyphen.
    fn locate(value: &[u8]) -> Option<usize> {
        let run_start = |end: usize| end - value[..end].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let is_free = |at: usize| !value[..at].last().is_some_and(u8::is_ascii_alphanumeric);
        let mut start = run_start(value.iter().rposition(u8::is_ascii_digit)? + 1);
        if value[..start].ends_with(b".") {
            let whole = run_start(start - 1);
            if is_free(whole) && !value[..whole].ends_with(b".") {
                start = whole;
            }
        }
        let is_zero = !value[start..].iter().any(|byte| matches!(byte, b'1'..=b'9'));
        Some(start - usize::from(value[..start].ends_with(b"-") && is_free(start - 1) && !is_zero))
    }

    #[inline(always)]
    fn read(bytes: &[u8], scale: u8) -> Option<ParsedNumber> {
        let sign = usize::from(bytes.first() == Some(&b'-'));
        let short = (1..=MAX_SHORT_SCALE).contains(&scale).then(|| digits::read_fixed(&bytes[sign..], scale.into()));
        let (size, width, fraction) = if let Some((digits, width, len)) = short.flatten() {
            let fraction = Fraction::of_len(&bytes[sign + width..], len);
            ((digits * POWERS[usize::from(scale) - len]) as i64, width, fraction)
        } else {
            let (whole, width) = digits::read(&bytes[sign..], MAX_WIDTH.into());
            let fraction = Fraction::read(&bytes[sign + width..], scale);
            let size = whole.checked_mul(POWERS[usize::from(scale)])?.checked_add(fraction.value)?;
            (i64::try_from(size).ok()?, width, fraction)
        };
        // Minus zero would print without its sign.
        if width + fraction.len == 0 || (sign == 1) & (size == 0) {
            return None;
        }
        let least_width = if bytes[sign] == b'0' { width } else { 0 };
        Some(ParsedNumber {
            number: if sign == 1 { -size } else { size },
            len: sign + width + fraction.len,
            least: Style { width: least_width as u8, keep: fraction.keep.0 },
            most: Style { width: width as u8, keep: fraction.keep.1 },
        })
    }

    #[inline(always)]
    fn holds(number: i64, _: u8) -> bool {
        number != i64::MIN
    }

    /// Zero in no digits would leave the suffix to be read as a number.
    fn is_exact(style: Style, has_suffix: bool) -> bool {
        style.width > 0 || !has_suffix
    }

    #[inline(always)]
    fn print(number: i64, scale: u8, style: Style, out: &mut [u8]) -> usize {
        out[0] = b'-';
        let (at, size) = (usize::from(number < 0), number.unsigned_abs());
        if scale == 0 {
            return digits::print(out, at, size, style.width.into());
        }
        if size < POWERS[8] && scale < 8 && scale + style.width <= 8 {
            return digits::print_fixed(out, at, size, scale.into(), style.width.into(), style.keep.min(scale).into());
        }
        if size < POWERS[16] && scale < 16 && scale + style.width <= 16 {
            return digits::print_fixed_wide(
                out,
                at,
                size,
                scale.into(),
                style.width.into(),
                style.keep.min(scale).into(),
            );
        }
        let unit = POWERS[usize::from(scale)];
        let at = digits::print(out, at, size / unit, style.width.into());
        Fraction::print(out, at, size % unit, scale, style.keep)
    }
}
