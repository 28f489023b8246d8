//! Reading and printing runs of decimal digits.

pub(crate) const POWERS: [u64; 20] = {
    let mut powers = [1; 20];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The value and the length of the digits that `bytes` begins with, at most `max` (19) of them.
/// It is quickest where eight bytes follow them.
#[inline(always)]
pub(crate) fn read(bytes: &[u8], max: usize) -> (u64, usize) {
    let Some((value, len)) = read_eight(bytes, max) else { return read_singly(bytes, max) };
    if len < 8 {
        return (value, len);
    }
    match read_eight(&bytes[8..], max - 8) {
        Some((rest, more @ ..8)) => (value * POWERS[more] + rest, 8 + more),
        _ => read_singly(bytes, max),
    }
}

/// The top bit of each byte that is no digit, exactly up to the first such byte that is not a point.
#[inline(always)]
fn others(digits: u64) -> u64 {
    (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080
}

/// The value of the first `len` digits, which lie one to a byte, the first lowest.
#[inline(always)]
fn gather(digits: u64, len: usize) -> u64 {
    let digits = digits << (32 - 4 * len) << (32 - 4 * len);
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

#[inline(always)]
fn read_eight(bytes: &[u8], max: usize) -> Option<(u64, usize)> {
    let digits = u64::from_le_bytes(*bytes.first_chunk()?) ^ ZEROS;
    let len = max.min(others(digits).trailing_zeros() as usize / 8);
    Some((gather(digits, len), len))
}

/// Digits, and up to `max` more after a point, if they end within eight bytes: their value as one
/// number, and how many stand before the point and after it.
#[inline(always)]
pub(crate) fn read_fixed(bytes: &[u8], max: usize) -> Option<(u64, usize, usize)> {
    let digits = u64::from_le_bytes(*bytes.first_chunk()?) ^ ZEROS;
    let others = others(digits);
    let whole = Some(others.trailing_zeros() as usize / 8).filter(|&whole| whole < 8)?;
    let run = (others & (others - 1)).trailing_zeros() as usize / 8 - whole - 1;
    let fraction = if (digits >> (8 * whole)) as u8 == b'.' ^ b'0' { run.min(max) } else { 0 };
    let after = u64::MAX << (8 * whole);
    let is_inside = (whole + fraction < 7) | (fraction == max);
    is_inside.then(|| (gather(digits & !after | digits >> 8 & after, whole + fraction), whole, fraction))
}

#[inline(always)]
fn read_singly(bytes: &[u8], max: usize) -> (u64, usize) {
    let (mut value, mut len) = (0, 0);
    while len < max
        && let Some(digit @ 0..=9) = bytes.get(len).map(|byte| byte.wrapping_sub(b'0'))
    {
        value = value * 10 + u64::from(digit);
        len += 1;
    }
    (value, len)
}

/// How many digits `bytes` begin with.
#[inline(always)]
pub(crate) fn run_len(bytes: &[u8]) -> usize {
    let mut len = 0;
    while let Some(&eight) = bytes[len..].first_chunk() {
        match others(u64::from_le_bytes(eight) ^ ZEROS) {
            0 => len += 8,
            others => return len + others.trailing_zeros() as usize / 8,
        }
    }
    len + bytes[len..].iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// The value of `bytes`, which must all be digits and no more than nine.
#[inline(always)]
pub(crate) fn exact(bytes: &[u8]) -> Option<u32> {
    let (value, len) = read_singly(bytes, bytes.len());
    (len == bytes.len()).then_some(value as u32)
}

/// The eight digits of a number below 10^8, one to a byte, the first lowest.
#[inline(always)]
fn spread(value: u64) -> u64 {
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = (fours - hundreds * 100) << 16 | hundreds;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (twos - tens * 10) << 8 | tens
}

/// Prints `value` at `out[at..]`, padded with zeros to `width` (at most 24), and returns the end.
/// Zero has no digits of its own. Up to eight bytes past the end are overwritten.
#[inline(always)]
pub(crate) fn print(out: &mut [u8], at: usize, value: u64, width: usize) -> usize {
    if value >= POWERS[8] || width > 8 {
        return print_long(out, at, value, width);
    }
    let digits = spread(value);
    let len = width.max(8 - digits.trailing_zeros() as usize / 8);
    let text = (digits | ZEROS).wrapping_shr(64 - 8 * len as u32);
    out[at..at + 8].copy_from_slice(&text.to_le_bytes());
    at + len
}

/// Prints a `value` below 10^8 at `out[at..]` with a point before its last `scale` digits (1 to 7),
/// and returns the end. It keeps `width` digits before the point and `keep` after it, which must
/// be within the eight. Up to eight bytes past the end are overwritten.
#[inline(always)]
pub(crate) fn print_fixed(out: &mut [u8], at: usize, value: u64, scale: usize, width: usize, keep: usize) -> usize {
    let (digits, out) = (spread(value), &mut out[at..at + 17]);
    let skipped = (digits.trailing_zeros() as usize / 8).min(8 - scale - width);
    let fraction = scale - (digits.leading_zeros() as usize / 8).min(scale - keep);
    let (text, point) = (digits | ZEROS, (8 - scale - skipped) % 8);
    out[..8].copy_from_slice(&(text >> (8 * skipped)).to_le_bytes());
    out[point] = b'.';
    out[point + 1..point + 9].copy_from_slice(&(text >> (64 - 8 * scale)).to_le_bytes());
    at + point + fraction + usize::from(fraction > 0)
}

/// `print_fixed` for a `value` below 10^16 and a `scale` of 1 to 15. It needs 33 bytes of room.
#[inline(always)]
pub(crate) fn print_fixed_wide(
    out: &mut [u8],
    at: usize,
    value: u64,
    scale: usize,
    width: usize,
    keep: usize,
) -> usize {
    let (digits, out) = (spread_wide(value), &mut out[at..at + 33]);
    let skipped = (digits.trailing_zeros() as usize / 8).min(16 - scale - width);
    let fraction = scale - (digits.leading_zeros() as usize / 8).min(scale - keep);
    let (text, point) = (digits | u128::from_le_bytes([b'0'; 16]), (16 - scale - skipped) % 16);
    out[..16].copy_from_slice(&(text >> (8 * skipped)).to_le_bytes());
    out[point] = b'.';
    out[point + 1..point + 17].copy_from_slice(&(text >> (128 - 8 * scale)).to_le_bytes());
    at + point + fraction + usize::from(fraction > 0)
}

/// `spread` for the sixteen digits of a number below 10^16.
#[inline(always)]
fn spread_wide(value: u64) -> u128 {
    u128::from(spread(value / POWERS[8])) | u128::from(spread(value % POWERS[8])) << 64
}

fn print_long(out: &mut [u8], at: usize, value: u64, width: usize) -> usize {
    let at = print(out, at, value / POWERS[8], width.saturating_sub(8));
    out[at..at + 8].copy_from_slice(&(spread(value % POWERS[8]) | ZEROS).to_le_bytes());
    at + 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_eight_at_a_time_agrees_with_one_at_a_time() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let len = rng.usize(..30);
            let bytes: Vec<u8> =
                (0..len).map(|_| if rng.u8(..12) > 0 { rng.u8(b'0'..=b'9') } else { rng.u8(..) }).collect();
            let max = rng.usize(..20);
            assert_eq!(read(&bytes, max), read_singly(&bytes, max));
            let mut bytes = bytes;
            bytes.insert(rng.usize(..=len.min(8)), b'.');
            if let Some(found) = read_fixed(&bytes, max) {
                let (value, whole) = read_singly(&bytes, 8);
                let (rest, fraction) = bytes[whole..].strip_prefix(b".").map_or((0, 0), |rest| read_singly(rest, max));
                assert_eq!(found, (value * POWERS[fraction] + rest, whole, fraction));
            }
        }
    }

    #[test]
    fn printing_agrees_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = POWERS.iter().flat_map(|&power| [power - 1, power]);
        for value in edges.chain((0..20_000).map(|_| rng.u64(..) >> rng.u32(..64))) {
            for width in [1, 5, 9, 24] {
                let mut out = [0; 40];
                let end = print(&mut out, 0, value, width);
                assert_eq!(&out[..end], format!("{value:0width$}").as_bytes());
            }
        }
    }
}
