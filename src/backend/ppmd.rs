//! Prediction by partial matching: PPMd variant H with 7-Zip's range coder.

use super::{Content, Uncoded};
use crate::base::fault::{Fault, ensure};
use ppmd_rust::{PPMD7_MAX_ORDER, PPMD7_MIN_ORDER, Ppmd7Decoder, Ppmd7Encoder};
use std::io::{Read, Write};

/// Frozen, all three. On prose, the contexts of a high order grow by nearly this much for each byte.
/// When their arena is full, they start afresh.
const ARENA_PER_BYTE: u64 = 24;
const MIN_ARENA: u64 = 16 << 10;
const MAX_ARENA: u64 = 256 << 20;

/// The size of the arena for `len` bytes, in either direction.
pub(crate) fn memory(len: usize) -> u64 {
    (len as u64).saturating_mul(ARENA_PER_BYTE).min(MAX_ARENA - MIN_ARENA) + MIN_ARENA
}

pub(super) fn order(source: &Uncoded<'_>) -> u8 {
    let modelling = &source.settings.modelling;
    if matches!(source.content, Content::Words | Content::Letters) {
        modelling.word_order
    } else {
        modelling.text_order
    }
}

/// Codes `data` with contexts of up to `order` bytes, from 2 to 64.
pub(crate) fn compress(data: &[u8], order: u8) -> Result<Vec<u8>, Fault> {
    let order = u32::from(order).clamp(PPMD7_MIN_ORDER, PPMD7_MAX_ORDER);
    let mut encoder =
        Ppmd7Encoder::new(Vec::new(), order, memory(data.len()) as u32).map_err(|_| Fault::OutOfMemory)?;
    let mut packed = encoder.write_all(data).and_then(|()| encoder.finish(false)).map_err(|_| Fault::OutOfMemory)?;
    // The range coder's first byte is always zero, so the order takes its place.
    packed[0] = order as u8;
    Ok(packed)
}

pub(crate) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    const DAMAGED: Fault = Fault::Corrupt("a PPMd stream is damaged");
    let (&order, code) = packed.split_first().ok_or(DAMAGED)?;
    ensure((PPMD7_MIN_ORDER..=PPMD7_MAX_ORDER).contains(&order.into()), "a PPMd order is out of range")?;
    let mut decoder = Ppmd7Decoder::new([0].chain(code), order.into(), memory(len) as u32).map_err(|error| {
        if matches!(error, ppmd_rust::Error::MemoryAllocation) { Fault::OutOfMemory } else { DAMAGED }
    })?;
    let mut data = vec![0; len];
    decoder.read_exact(&mut data).map_err(|_| DAMAGED)?;
    if decoder.is_finished_ok() && decoder.get_ref().get_ref().1.is_empty() { Ok(data) } else { Err(DAMAGED) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_come_back_at_every_order() {
        for data in [&b""[..], b"a", &b"to be or not to be, ".repeat(50)] {
            for order in [2, 6, 64] {
                assert_eq!(decompress(&compress(data, order).unwrap(), data.len()).as_deref(), Ok(data));
            }
        }
    }

    #[test]
    fn a_cut_stream_or_a_bad_order_is_a_fault() {
        let packed = compress(b"to be or not to be", 4).unwrap();
        for cut in 0..packed.len() {
            assert_eq!(decompress(&packed[..cut], 18), Err(Fault::Corrupt("a PPMd stream is damaged")));
        }
        assert_eq!(decompress(&[65, 0, 0, 0, 0], 0), Err(Fault::Corrupt("a PPMd order is out of range")));
    }
}
