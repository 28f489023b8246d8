//! A vectorised scan for the first byte that may break a rule of characters or references.

use super::{Reference, reference};

const LANE: usize = 32;

/// What the bytes are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Among {
    /// A `<` is left to the scanner.
    Markup,
    Text,
    /// Values with a zero byte after each.
    TerminatedValues,
}

/// Whether a byte needs a look. `EF` starts U+FFFE and U+FFFF.
#[inline(always)]
const fn stands_out(byte: u8, among: Among) -> bool {
    let is_control = (byte < b' ') & (byte != b'\n') & (byte != b'\t') & (byte != b'\r');
    let is_terminator = (byte == 0) & matches!(among, Among::TerminatedValues);
    let is_less = (byte == b'<') & !matches!(among, Among::Markup);
    is_control & !is_terminator | is_less | (byte == b'&') | (byte == b']') | (byte == 0xef)
}

/// Whether the byte that stands out at the start of `rest` is in order all the same.
#[inline(always)]
fn is_harmless(rest: &[u8]) -> bool {
    match rest {
        [b'&', b'l' | b'g', b't', b';', ..] | [b'&', b'a', b'm', b'p', b';', ..] => true,
        [b'&', b'q', b'u', b'o', b't', b';', ..] | [b'&', b'a', b'p', b'o', b's', b';', ..] => true,
        [b'&', b'#', b'x', b'A' | b'D', b';', ..] => true,
        [b'&', b'#', ..] => is_allowed_reference(rest),
        [b']', b'>', ..] | [0xef, 0xbf, 0xbe | 0xbf, ..] => false,
        [b']' | 0xef, ..] => true,
        _ => false,
    }
}

/// A surrogate pair is not, since its second half looks wrong alone.
#[inline(never)]
fn is_allowed_reference(text: &[u8]) -> bool {
    matches!(reference(text), Some((Reference::Character(c @ ..='\u{ffff}'), _)) if super::check::is_allowed(c))
}

/// The first byte that may break a rule, or the length of `bytes`.
#[allow(unsafe_code)]
pub(crate) fn first_suspect(bytes: &[u8], among: Among) -> usize {
    #[cfg(target_arch = "x86_64")]
    if bytes.len() >= LANE && std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::first_suspect(bytes, among) };
    }
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    if bytes.len() >= simd128::LANE {
        return simd128::first_suspect(bytes, among);
    }
    plain(bytes, 0, among)
}

fn plain(bytes: &[u8], from: usize, among: Among) -> usize {
    for start in (from..bytes.len()).step_by(LANE) {
        let mut lane = start..bytes.len().min(start + LANE);
        // With no early exit, this compiles to vector instructions.
        let is_clear =
            |lane: &[u8; LANE]| lane.iter().fold(0, |any, &byte| any | u8::from(stands_out(byte, among))) == 0;
        if !bytes[start..].first_chunk().is_some_and(is_clear)
            && let Some(at) = lane.find(|&at| stands_out(bytes[at], among) && !is_harmless(&bytes[at..]))
        {
            return at;
        }
    }
    bytes.len()
}

/// Tables that classify a byte by its two halves, with a shuffle for each.
#[cfg(any(target_arch = "x86_64", all(target_arch = "wasm32", target_feature = "simd128")))]
mod halves {
    use super::{Among, stands_out};

    /// Each high half that a byte that stands out can have gets a bit.
    pub(super) const BY_HIGH_HALF: [u8; 16] = [1, 2, 4, 8, 0, 16, 0, 0, 0, 0, 0, 0, 0, 0, 32, 0];
    pub(super) const BY_LOW_HALF: [u128; 3] =
        [table(Among::Markup), table(Among::Text), table(Among::TerminatedValues)];

    /// For each low half, the bits of the high halves with which it stands out.
    const fn table(among: Among) -> u128 {
        let (mut table, mut byte) = ([0; 16], 0);
        while byte < 256 {
            table[byte % 16] |= BY_HIGH_HALF[byte / 16] * stands_out(byte as u8, among) as u8;
            byte += 1;
        }
        u128::from_le_bytes(table)
    }
}

/// Text with a reference every few words, such as escaped HTML, leaves the plain version no clear lane.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::halves::{BY_HIGH_HALF, BY_LOW_HALF};
    use super::{Among, LANE, is_harmless, plain};
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx2")]
    #[allow(unsafe_code)]
    pub(super) fn first_suspect(bytes: &[u8], among: Among) -> usize {
        let twice = |table: u128| _mm256_broadcastsi128_si256(_mm_set_epi64x((table >> 64) as i64, table as i64));
        let (by_low, by_high) = (twice(BY_LOW_HALF[among as usize]), twice(u128::from_le_bytes(BY_HIGH_HALF)));
        let (lanes, half) = (bytes.as_chunks::<LANE>().0, _mm256_set1_epi8(0x0f));
        for (index, lane) in lanes.iter().enumerate() {
            // SAFETY: the load reads exactly the 32 bytes of `lane`.
            let lane = unsafe { _mm256_loadu_si256(lane.as_ptr().cast()) };
            let low = _mm256_shuffle_epi8(by_low, _mm256_and_si256(lane, half));
            let high = _mm256_shuffle_epi8(by_high, _mm256_and_si256(_mm256_srli_epi16::<4>(lane), half));
            let clear = _mm256_cmpeq_epi8(_mm256_and_si256(low, high), _mm256_setzero_si256());
            let mut hits = !_mm256_movemask_epi8(clear) as u32;
            while hits != 0 {
                let at = index * LANE + hits.trailing_zeros() as usize;
                if !is_harmless(&bytes[at..]) {
                    return at;
                }
                hits &= hits - 1;
            }
        }
        plain(bytes, lanes.len() * LANE, among)
    }
}

/// WebAssembly is optimised for size, which leaves the plain version without vectors.
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128 {
    use super::halves::{BY_HIGH_HALF, BY_LOW_HALF};
    use super::{Among, is_harmless, plain};
    use std::arch::wasm32::*;

    pub(super) const LANE: usize = 16;

    #[allow(unsafe_code)]
    pub(super) fn first_suspect(bytes: &[u8], among: Among) -> usize {
        // SAFETY: the load reads exactly the 16 bytes of `lane`.
        let load = |lane: &[u8; LANE]| unsafe { v128_load(lane.as_ptr().cast()) };
        let (by_low, by_high) = (load(&BY_LOW_HALF[among as usize].to_le_bytes()), load(&BY_HIGH_HALF));
        let lanes = bytes.as_chunks::<LANE>().0;
        for (index, lane) in lanes.iter().enumerate() {
            let lane = load(lane);
            let low = u8x16_swizzle(by_low, v128_and(lane, u8x16_splat(0x0f)));
            let high = u8x16_swizzle(by_high, u8x16_shr(lane, 4));
            let mut hits = u8x16_bitmask(u8x16_ne(v128_and(low, high), u8x16_splat(0)));
            while hits != 0 {
                let at = index * LANE + hits.trailing_zeros() as usize;
                if !is_harmless(&bytes[at..]) {
                    return at;
                }
                hits &= hits - 1;
            }
        }
        plain(bytes, lanes.len() * LANE, among)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_versions_find_every_byte_at_every_place() {
        let clean = "a\t\r\n &lt;é] &#233;\u{fffd}".repeat(3).into_bytes();
        for among in [Among::Markup, Among::Text, Among::TerminatedValues] {
            for (at, byte) in (0..100).flat_map(|at| (0..=u8::MAX).map(move |byte| (at, byte))) {
                let bytes = [&clean[..], &vec![b'x'; at], &[byte, b'>'], &[b'x'; 20]].concat();
                let expected = if stands_out(byte, among) && byte != 0xef { clean.len() + at } else { bytes.len() };
                assert_eq!((first_suspect(&bytes, among), plain(&bytes, 0, among)), (expected, expected));
            }
        }
    }
}
