//! Searches tuned for the short distances between delimiters.

/// XML's white space.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The first place at or after `from` that holds `a` or `b`, or the length of `bytes`.
///
/// Most values end within a few dozen bytes, sooner than a call to `memchr` pays for itself.
#[inline(always)]
pub(crate) fn find_either(bytes: &[u8], from: usize, a: u8, b: u8) -> usize {
    let mut at = from;
    for _ in 0..4 {
        let Some(chunk) = bytes[at..].first_chunk() else { break };
        let hits = hits(chunk, a, b);
        if hits != 0 {
            return at + hits.trailing_zeros() as usize;
        }
        at += chunk.len();
    }
    memchr::memchr2(a, b, &bytes[at..]).map_or(bytes.len(), |found| at + found)
}

/// One bit for each byte that is `a` or `b`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn hits(chunk: &[u8; 16], a: u8, b: u8) -> u32 {
    use std::arch::x86_64::*;
    // SAFETY: every x86-64 processor has SSE2, and the load reads exactly the 16 bytes of `chunk`.
    unsafe {
        let chunk = _mm_loadu_si128(chunk.as_ptr().cast());
        let is = |byte: u8| _mm_cmpeq_epi8(chunk, _mm_set1_epi8(byte as i8));
        _mm_movemask_epi8(_mm_or_si128(is(a), is(b))) as u32
    }
}

#[cfg(not(target_arch = "x86_64"))]
use plain_hits as hits;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn plain_hits(chunk: &[u8; 16], a: u8, b: u8) -> u32 {
    chunk.iter().enumerate().fold(0, |hits, (at, &byte)| hits | u32::from(byte == a || byte == b) << at)
}

/// The end of the run at `from` of ASCII letters and digits, and of bytes beyond ASCII other than
/// those that may begin punctuation in UTF-8.
#[inline(always)]
pub(super) fn letter_run(bytes: &[u8], mut from: usize) -> usize {
    while let Some(chunk) = bytes[from..].first_chunk() {
        let run = letters(chunk).trailing_ones() as usize;
        from += run;
        if run < chunk.len() {
            return from;
        }
    }
    from + bytes[from..].iter().take_while(|&&byte| is_letter(byte)).count()
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || (byte >= 0x80 && !matches!(byte, 0xc2 | 0xe2 | 0xe3 | 0xef))
}

/// One bit for each byte that `is_letter`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn letters(chunk: &[u8; 16]) -> u32 {
    use std::arch::x86_64::*;
    // SAFETY: as in `hits`.
    unsafe {
        let chunk = _mm_loadu_si128(chunk.as_ptr().cast());
        let all = |byte: u8| _mm_set1_epi8(byte as i8);
        let within = |bytes: __m128i, first: u8, count: u8| {
            _mm_cmplt_epi8(_mm_sub_epi8(bytes, all(first + 0x80)), all(count + 0x80))
        };
        let ascii = _mm_or_si128(within(_mm_or_si128(chunk, all(0x20)), b'a', 26), within(chunk, b'0', 10));
        let is = |byte: u8| _mm_cmpeq_epi8(chunk, all(byte));
        let doubtful = _mm_or_si128(_mm_or_si128(is(0xc2), is(0xe2)), _mm_or_si128(is(0xe3), is(0xef)));
        _mm_movemask_epi8(_mm_andnot_si128(doubtful, _mm_or_si128(ascii, chunk))) as u32
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn letters(chunk: &[u8; 16]) -> u32 {
    chunk.iter().enumerate().fold(0, |letters, (at, &byte)| letters | u32::from(is_letter(byte)) << at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_classed_alike_in_a_vector() {
        for byte in 0..=255 {
            assert_eq!(letters(&[byte; 16]), if is_letter(byte) { 0xffff } else { 0 });
        }
    }

    #[test]
    fn agrees_with_a_plain_search() {
        for len in 0..100 {
            for place in 0..=len {
                let mut bytes = vec![b'x'; len];
                bytes[place..].fill(if place % 2 == 0 { b'<' } else { 0xff });
                assert_eq!(find_either(&bytes, 0, b'<', 0xff), place);
                if let Some(chunk) = bytes.first_chunk() {
                    assert_eq!(hits(chunk, b'<', 0xff), plain_hits(chunk, b'<', 0xff));
                }
            }
        }
    }
}
