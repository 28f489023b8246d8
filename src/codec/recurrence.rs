//! Detects long repeats by sampled hashing. A match finder exploits them, and a number codec does not.

use crate::base::column::Values;

// Tunable.
/// One window in every `STEP` bytes is noted, so a recurring stretch of both lengths is always found.
const WINDOW: usize = 24;
const STEP: usize = 32;
/// How many bytes are looked at, and at about how many places an earlier window is looked for.
const REACH: usize = 8 << 20;
const PROBES: usize = 64;

fn hash(window: &[u8]) -> u64 {
    let words = window.as_chunks::<8>().0.iter().map(|&word| u64::from_le_bytes(word));
    words.fold(0, |hash, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

/// Whether at least half of the first bytes repeat earlier ones.
pub(super) fn is_repetitive(values: Values<'_>) -> bool {
    repeated_percent(values) > 50
}

/// About how much of the first bytes repeats earlier ones. Values too short to hold a window count as new.
pub(super) fn repeated_percent(values: Values<'_>) -> usize {
    let steps = values.size().min(REACH) / STEP;
    let (bits, between) = (steps.max(1).ilog2() + 1, steps / PROBES + 1);
    let (mut seen, mut probes, mut hits) = (vec![0_u16; 1 << bits], 0, 0);
    let slot = |window: &[u8]| ((hash(window) >> (64 - bits)) as usize, (hash(window) >> 24) as u16 | 1);
    let places = values.iter().flat_map(|value| value.windows(WINDOW + STEP).step_by(STEP));
    for (index, place) in places.take(steps).enumerate() {
        if index % between == between - 1 {
            probes += 1;
            hits += usize::from(place.windows(WINDOW).map(slot).any(|(at, check)| seen[at] == check));
        }
        let (at, check) = slot(&place[..WINDOW]);
        seen[at] = check;
    }
    100 * hits / probes.max(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scan::Span;

    #[test]
    fn stretches_recur_at_any_offset_and_fresh_digits_do_not() {
        let digits = |seed: u64| {
            let mut rng = fastrand::Rng::with_seed(seed);
            (0..301).map(move |_| rng.u8(b'0'..=b'9'))
        };
        for (stretches, expected) in [(7, true), (400, false)] {
            let bytes: Vec<u8> = (0..400).flat_map(|index| digits(index % stretches)).collect();
            assert_eq!(is_repetitive(Values { bytes: &bytes, spans: &[Span::new(0, bytes.len())] }), expected);
        }
    }
}
