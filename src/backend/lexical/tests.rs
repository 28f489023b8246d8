//! The lexical coder and the word mixer on made-up languages, on bytes that are no codewords, and on damage.

use super::*;
use crate::backend::mix::Effort;
use crate::base::estimate::{entropy, histogram};

const EFFORT: Effort = Effort { rows: 1, certainty_bits: 7, slot_bits: 20 };
const SCHEME: Scheme = Scheme { first_suffix: Scheme::MARKED, ones: 100, twos: 3 };

/// Words from four parts of speech in turn, and now and then a passage again.
fn language(len: usize, vocabulary: usize) -> Vec<u8> {
    let (mut rng, mut words) = (fastrand::Rng::with_seed(len as u64), Vec::new());
    while words.len() < len {
        let rarest = rng.usize(1..=vocabulary / 4);
        words.push(4 * rng.usize(..rarest) + words.len() % 4);
        if rng.u8(..) == 0 && words.len() > 40 {
            let from = words.len() - 4 * rng.usize(10..=words.len() / 4);
            words.extend_from_within(from..from + rng.usize(..40));
        }
    }
    let codeword = |word: usize| SCHEME.codeword(word).to_le_bytes();
    words.into_iter().map(codeword).flat_map(|bytes| bytes.into_iter().take(bytes[3].into())).collect()
}

#[track_caller]
fn round_trip(bytes: &[u8]) -> usize {
    let packed = compress(bytes).unwrap();
    assert!(decompress(&packed, bytes.len()).unwrap() == bytes);
    packed.len()
}

#[track_caller]
fn mixed_round_trip(bytes: &[u8]) -> usize {
    let packed = mixed::compress(bytes, EFFORT, 1).unwrap();
    assert!(mixed::decompress(&packed, bytes.len()).unwrap() == bytes);
    packed.len()
}

#[test]
fn any_bytes_come_back_from_the_word_mixer() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in [0, 1, 2, 30, 500] {
        mixed_round_trip(&language(len, 8));
        mixed_round_trip(&(0..len).map(|_| rng.u8(..)).collect::<Vec<_>>());
    }
    assert!(mixed_round_trip(&[7; 20_000]) < 100);
}

#[test]
fn the_word_mixer_is_smaller_and_the_same_on_two_threads() {
    let bytes = language(9000, 600).repeat(5);
    assert!(bytes.len() > 64 << 10 && mixed_round_trip(&bytes) < round_trip(&bytes));
    assert!(mixed::compress(&bytes, EFFORT, 1) == mixed::compress(&bytes, EFFORT, 2));
}

#[test]
fn damage_to_mixed_words_is_a_fault_or_stays_within_the_length() {
    let bytes = language(60, 24);
    let packed = mixed::compress(&bytes, EFFORT, 1).unwrap();
    for at in 0..packed.len() {
        assert!(mixed::decompress(&packed[..at], bytes.len()).is_err());
        let mut damaged = packed.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(mixed::decompress(&damaged, bytes.len()).map_or(true, |out| out.len() <= bytes.len()));
    }
}

#[test]
fn any_bytes_come_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in (0..40).chain([300, 5000]) {
        round_trip(&language(len, 2000));
        round_trip(&language(len, 8));
        round_trip(&(0..len).map(|_| rng.u8(..)).collect::<Vec<_>>());
    }
    assert!(round_trip(&vec![7; 2 * MAX_COPY + 5]) < 100);
}

#[test]
fn parts_of_speech_are_found_and_sections_are_joined() {
    let bytes = language(SECTION + 20_000, 96);
    assert!(suits(&bytes));
    // Knowing the part of speech saves two bits on each word.
    let counted = entropy(&histogram(&bytes)) as usize / 8;
    assert!(round_trip(&bytes) < counted - bytes.len() * 3 / 16);
}

#[test]
fn only_marked_codewords_suit() {
    let bytes = language(20_000, 2000);
    assert_eq!(Scheme::of_marked(&bytes), Some(SCHEME));
    for unfit in [&[200, 5][..], &[5, 5, 200], &[5, 200, 6], &[5, 200, 200, 200]] {
        assert_eq!(Scheme::of_marked(unfit), None);
    }
    assert!(suits(&bytes) && !suits(&bytes[..1000]) && !suits(&[200; 20_000]));
}

#[test]
fn damage_is_a_fault_or_gives_the_declared_length() {
    let bytes = language(400, 120);
    let packed = compress(&bytes).unwrap();
    for at in 0..packed.len() {
        assert!(decompress(&packed[..at], bytes.len()).is_err());
        for bit in 0..8 {
            let mut damaged = packed.clone();
            damaged[at] ^= 1 << bit;
            assert!(decompress(&damaged, bytes.len()).map_or(true, |out| out.len() == bytes.len()));
        }
    }
    assert!(decompress(&packed, bytes.len() - 1).is_err() && decompress(&packed, bytes.len() + 1).is_err());
}
