//! Cheap guesses at how many bits something will take.
//!
//! They steer the encoder, so they use only arithmetic that every machine rounds alike.

use std::ops::Range;

/// The base-2 logarithm of a positive number, to within 0.0003, and exact at powers of two.
#[inline]
pub(crate) fn log2(x: f32) -> f32 {
    let exponent = (x.to_bits() >> 23) as i32 - 127;
    let m = f32::from_bits(x.to_bits() & 0x007f_ffff | 0x3f80_0000) - 1.0;
    exponent as f32 + m + m * (1.0 - m) * (0.438_07 + m * (-0.236_69 + m * 0.080_31))
}

/// The bits that an ideal coder spends on symbols with these counts.
pub(crate) fn entropy(counts: &[u32]) -> f32 {
    let total = log2(counts.iter().sum::<u32>().max(1) as f32);
    counts.iter().filter(|&&count| count > 0).map(|&count| count as f32 * (total - log2(count as f32))).sum()
}

/// How often each byte value occurs.
pub(crate) fn histogram(bytes: &[u8]) -> [u32; 256] {
    // Four tables, so that a run of one byte does not wait on its own counter.
    let mut tables = [[0_u32; 256]; 4];
    let (quads, rest) = bytes.as_chunks::<4>();
    for quad in quads {
        for (table, &byte) in tables.iter_mut().zip(quad) {
            table[usize::from(byte)] += 1;
        }
    }
    for &byte in rest {
        tables[0][usize::from(byte)] += 1;
    }
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}

/// Up to `count` evenly spread stretches of `width` out of `len`; all of it if it is no longer.
pub(crate) fn windows(len: usize, count: usize, width: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let (count, width) = if len <= count * width { (1, len) } else { (count, width) };
    let step = len / count;
    (0..count).map(move |index| index * step + (step - width) / 2).map(move |start| start..start + width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_close() {
        for x in 1..5000 {
            assert!((log2(x as f32) - (x as f32).log2()).abs() < 0.0003, "{x}");
        }
        assert_eq!(entropy(&[4, 0, 4]), 8.0);
    }
}
