//! Tests of sixteen bytes at once: SSE2 on x86-64, NEON on 64-bit ARM, SIMD128 in WebAssembly, and plain loops elsewhere.
//!
//! Each function counts the leading bytes that pass its test, and gives their whole number if all do.

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub(crate) use neon::*;
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "wasm32", target_feature = "simd128"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
pub(crate) use plain::*;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub(crate) use simd128::*;
#[cfg(target_arch = "x86_64")]
pub(crate) use sse2::*;

/// UTF-8 lead bytes that may begin punctuation.
const DOUBTFUL: [u8; 4] = [0xc2, 0xe2, 0xe3, 0xef];

/// ASCII letters and digits, and the bytes beyond ASCII that are not doubtful.
pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || (byte >= 0x80 && !DOUBTFUL.contains(&byte))
}

/// What the vector code must agree with.
#[allow(dead_code)]
mod plain {
    /// The bytes that are neither `a` nor `b`.
    pub(crate) fn until_either(chunk: &[u8; 16], a: u8, b: u8) -> usize {
        chunk.iter().take_while(|&&byte| byte != a && byte != b).count()
    }

    /// The bytes that pass `is_letter`.
    pub(crate) fn letters(chunk: &[u8; 16]) -> usize {
        chunk.iter().take_while(|&&byte| super::is_letter(byte)).count()
    }

    /// The bytes that are the same in both.
    pub(crate) fn common_prefix(left: &[u8; 32], right: &[u8; 32]) -> usize {
        left.iter().zip(right).take_while(|(left, right)| left == right).count()
    }
}

// SAFETY, for this module: every x86-64 processor has SSE2, and each load stays inside its array.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod sse2 {
    use std::arch::x86_64::*;

    #[inline(always)]
    pub(crate) fn until_either(chunk: &[u8; 16], a: u8, b: u8) -> usize {
        let hits = unsafe {
            let chunk = _mm_loadu_si128(chunk.as_ptr().cast());
            let is = |byte: u8| _mm_cmpeq_epi8(chunk, _mm_set1_epi8(byte as i8));
            _mm_movemask_epi8(_mm_or_si128(is(a), is(b)))
        };
        (hits as u16).trailing_zeros() as usize
    }

    #[inline(always)]
    pub(crate) fn letters(chunk: &[u8; 16]) -> usize {
        let letters = unsafe {
            let chunk = _mm_loadu_si128(chunk.as_ptr().cast());
            let all = |byte: u8| _mm_set1_epi8(byte as i8);
            let within = |bytes: __m128i, first: u8, count: u8| {
                _mm_cmplt_epi8(_mm_sub_epi8(bytes, all(first + 0x80)), all(count + 0x80))
            };
            let ascii = _mm_or_si128(within(_mm_or_si128(chunk, all(0x20)), b'a', 26), within(chunk, b'0', 10));
            let is = |index: usize| _mm_cmpeq_epi8(chunk, all(super::DOUBTFUL[index]));
            let doubtful = _mm_or_si128(_mm_or_si128(is(0), is(1)), _mm_or_si128(is(2), is(3)));
            _mm_movemask_epi8(_mm_andnot_si128(doubtful, _mm_or_si128(ascii, chunk)))
        };
        letters.trailing_ones() as usize
    }

    #[inline(always)]
    pub(crate) fn common_prefix(left: &[u8; 32], right: &[u8; 32]) -> usize {
        let same = |at: usize| unsafe {
            let load = |bytes: &[u8; 32]| _mm_loadu_si128(bytes[at..at + 16].as_ptr().cast());
            u64::from(_mm_movemask_epi8(_mm_cmpeq_epi8(load(left), load(right))) as u16)
        };
        (same(0) | same(16) << 16).trailing_ones() as usize
    }
}

// SAFETY, for this module: it is built only for targets that have NEON, and each load stays inside its array.
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[allow(unsafe_code)]
mod neon {
    use std::arch::aarch64::*;

    /// How many lanes are all ones before the first that is zero. NEON cannot gather one bit from each
    /// lane, but a narrowing shift keeps four.
    #[inline(always)]
    fn leading(lanes: uint8x16_t) -> usize {
        let nibbles = unsafe { vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(lanes)))) };
        nibbles.trailing_ones() as usize / 4
    }

    #[inline(always)]
    pub(crate) fn until_either(chunk: &[u8; 16], a: u8, b: u8) -> usize {
        leading(unsafe {
            let chunk = vld1q_u8(chunk.as_ptr());
            vmvnq_u8(vorrq_u8(vceqq_u8(chunk, vdupq_n_u8(a)), vceqq_u8(chunk, vdupq_n_u8(b))))
        })
    }

    #[inline(always)]
    pub(crate) fn letters(chunk: &[u8; 16]) -> usize {
        leading(unsafe {
            let chunk = vld1q_u8(chunk.as_ptr());
            let within = |bytes: uint8x16_t, first: u8, count: u8| {
                vcltq_u8(vsubq_u8(bytes, vdupq_n_u8(first)), vdupq_n_u8(count))
            };
            let ascii = vorrq_u8(within(vorrq_u8(chunk, vdupq_n_u8(0x20)), b'a', 26), within(chunk, b'0', 10));
            let is = |index: usize| vceqq_u8(chunk, vdupq_n_u8(super::DOUBTFUL[index]));
            let doubtful = vorrq_u8(vorrq_u8(is(0), is(1)), vorrq_u8(is(2), is(3)));
            vbicq_u8(vorrq_u8(ascii, within(chunk, 0x80, 0x80)), doubtful)
        })
    }

    #[inline(always)]
    pub(crate) fn common_prefix(left: &[u8; 32], right: &[u8; 32]) -> usize {
        let same = |at: usize| {
            leading(unsafe { vceqq_u8(vld1q_u8(left[at..at + 16].as_ptr()), vld1q_u8(right[at..at + 16].as_ptr())) })
        };
        let (first, second) = (same(0), same(16));
        if first < 16 { first } else { 16 + second }
    }
}

// SAFETY, for this module: each load stays inside its array.
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[allow(unsafe_code)]
mod simd128 {
    use std::arch::wasm32::*;

    #[inline(always)]
    pub(crate) fn until_either(chunk: &[u8; 16], a: u8, b: u8) -> usize {
        let chunk = unsafe { v128_load(chunk.as_ptr().cast()) };
        u8x16_bitmask(v128_or(u8x16_eq(chunk, u8x16_splat(a)), u8x16_eq(chunk, u8x16_splat(b)))).trailing_zeros()
            as usize
    }

    #[inline(always)]
    pub(crate) fn letters(chunk: &[u8; 16]) -> usize {
        let chunk = unsafe { v128_load(chunk.as_ptr().cast()) };
        let within =
            |bytes: v128, first: u8, count: u8| u8x16_lt(u8x16_sub(bytes, u8x16_splat(first)), u8x16_splat(count));
        let ascii = v128_or(within(v128_or(chunk, u8x16_splat(0x20)), b'a', 26), within(chunk, b'0', 10));
        let is = |index: usize| u8x16_eq(chunk, u8x16_splat(super::DOUBTFUL[index]));
        let doubtful = v128_or(v128_or(is(0), is(1)), v128_or(is(2), is(3)));
        u8x16_bitmask(v128_andnot(v128_or(ascii, chunk), doubtful)).trailing_ones() as usize
    }

    #[inline(always)]
    pub(crate) fn common_prefix(left: &[u8; 32], right: &[u8; 32]) -> usize {
        let same = |at: usize| {
            let load = |bytes: &[u8; 32]| unsafe { v128_load(bytes[at..at + 16].as_ptr().cast()) };
            u32::from(u8x16_bitmask(u8x16_eq(load(left), load(right))))
        };
        (same(0) | same(16) << 16).trailing_ones() as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_in_every_lane_counts_as_in_the_plain_loop() {
        for (byte, lane) in (0..=255).flat_map(|byte| (0..32).map(move |lane| (byte, lane))) {
            let mut wide = [b'x'; 32];
            wide[lane] = byte;
            assert_eq!(common_prefix(&wide, &[b'x'; 32]), plain::common_prefix(&wide, &[b'x'; 32]));
            let chunk = &wide.as_chunks().0[lane / 16];
            assert_eq!(letters(chunk), plain::letters(chunk));
            assert_eq!(until_either(chunk, b'<', 0xff), plain::until_either(chunk, b'<', 0xff));
        }
    }
}
