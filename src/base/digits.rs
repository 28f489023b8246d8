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

/// The value and the length of the digits that `bytes` begins with, at most `max` (19) of them.
#[inline(always)]
pub(crate) fn read(bytes: &[u8], max: usize) -> (u64, usize) {
    let (mut value, mut len) = (0, 0);
    while len < max
        && let Some(digit @ 0..=9) = bytes.get(len).map(|byte| byte.wrapping_sub(b'0'))
    {
        value = value * 10 + u64::from(digit);
        len += 1;
    }
    (value, len)
}

/// The value of `bytes`, which must all be digits and no more than nine.
#[inline(always)]
pub(crate) fn exact(bytes: &[u8]) -> Option<u32> {
    let (value, len) = read(bytes, bytes.len());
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
    let text = (digits | u64::from_le_bytes([b'0'; 8])).wrapping_shr(64 - 8 * len as u32);
    out[at..at + 8].copy_from_slice(&text.to_le_bytes());
    at + len
}

fn print_long(out: &mut [u8], at: usize, value: u64, width: usize) -> usize {
    let at = print(out, at, value / POWERS[8], width.saturating_sub(8));
    print(out, at, value % POWERS[8], 8)
}

#[cfg(test)]
mod tests {
    use super::*;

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
