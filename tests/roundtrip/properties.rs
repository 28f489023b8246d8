//! Seeded round trips over the kinds of input and the options.

use crate::common::{every_recipe, mangled, odd_spellings, prose, raw_bytes, records, utf16};
use crate::{LEVELS, is_transformed, level, round_trip, round_trip_transformed};
use fastrand::Rng;
use std::collections::HashSet;
use xwrt::{Backend, Options, Part};

type Generator = fn(u64, usize) -> Vec<u8>;

const XML: [(&str, Generator); 4] =
    [("records", records), ("prose", prose), ("odd spellings", odd_spellings), ("mangled", mangled)];
const PARTS: [Part; 5] = [Part::Dictionary, Part::Containers, Part::Numbers, Part::LetterStream, Part::Spaceless];
const BACKENDS: [Backend; 7] =
    [Backend::Store, Backend::Deflate, Backend::Zstd, Backend::Lzma, Backend::Bwt, Backend::Ppmd, Backend::Mix];
/// Enough text for a block to get a dictionary.
const LEN: usize = 40_000;

/// Prose with a vocabulary too large for one-byte codewords, and with words too rare for the dictionary.
fn rich_prose(seed: u64, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(seed), Vec::new());
    let word = |rng: &mut Rng| (0..rng.u32(2..10)).map(|_| rng.lowercase() as u8).collect::<Vec<u8>>();
    let vocabulary: Vec<Vec<u8>> = (0..2000).map(|_| word(&mut rng)).collect();
    for piece in prose(seed, len / 2).split_inclusive(|&byte| byte == b' ') {
        bytes.extend(piece);
        if !piece.contains(&b'<') {
            let limit = rng.usize(1..=vocabulary.len());
            bytes.extend(&vocabulary[rng.usize(..limit)]);
            bytes.extend(rng.choice([" ", " ", " ", "s ", ", ", "  "]).unwrap().bytes());
        }
    }
    bytes
}

#[test]
fn every_level_and_form_on_every_kind() {
    for (seed, (_, options)) in (0..).zip(every_recipe()) {
        for (name, generate) in XML {
            round_trip(name, &generate(seed, LEN / 2), &options);
        }
        round_trip("raw bytes", &raw_bytes(seed, LEN / 4), &options);
    }
}

#[test]
fn every_back_end_at_a_low_and_a_high_level() {
    for (seed, backend) in (0..).zip(BACKENDS) {
        for number in [1, 9] {
            let options = level(number).backend(backend);
            round_trip_transformed("records", &records(seed, LEN), &options);
            round_trip_transformed("prose", &rich_prose(seed, LEN), &options);
        }
    }
}

#[test]
fn every_set_of_parts_turned_off() {
    let input = [rich_prose(1, 2 * LEN), records(1, LEN), odd_spellings(1, LEN / 4)].concat();
    for set in 0..1 << PARTS.len() {
        let parts = PARTS.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
        let options = parts.fold(level(0), |options, (_, &part)| options.without(part));
        assert!(is_transformed(&round_trip("mixture", &input, &options)), "{options:?}");
    }
}

#[test]
fn each_part_changes_the_archive() {
    let input = [rich_prose(2, 4 * LEN), records(2, LEN)].concat();
    let mut archives = HashSet::from([round_trip("mixture", &input, &level(2))]);
    for part in PARTS {
        assert!(archives.insert(round_trip("mixture", &input, &level(2).without(part))), "{part:?}");
    }
}

#[test]
fn dictionary_limits_from_nothing_to_everything() {
    let input = rich_prose(3, 3 * LEN);
    let size = |options: Options| round_trip("prose", &input, &options).len();
    let by_memory = [0, 1, 100, 4 << 10, usize::MAX].map(|bytes| size(level(0).dictionary_memory(bytes)));
    assert!(by_memory[4] < by_memory[0], "{by_memory:?}");
    let by_frequency = [1, 2, 6, 100, u32::MAX].map(|uses| size(level(0).min_frequency(uses)));
    assert!(by_frequency[2] < by_frequency[4], "{by_frequency:?}");
}

fn random_options(rng: &mut Rng) -> Options {
    // The high levels are slow, so they are drawn less often.
    let mut options = level(if rng.u32(..8) == 0 { rng.u32(7..=14) } else { rng.u32(..7) });
    if rng.u32(..6) == 0 {
        options = options.backend(BACKENDS[rng.usize(..BACKENDS.len())]);
    }
    if rng.u32(..4) == 0 {
        options = options.block_size(rng.usize(8 << 10..64 << 10));
    }
    if rng.u32(..3) == 0 {
        options = options.dictionary_memory(1 << rng.u32(..18)).min_frequency(rng.u32(1..10));
    }
    PARTS.into_iter().filter(|_| rng.u32(..6) == 0).fold(options, Options::without)
}

/// Stretches of several generators end to end, each cut anywhere.
fn random_input(rng: &mut Rng) -> Vec<u8> {
    let generators: [Generator; 6] = [records, prose, rich_prose, odd_spellings, mangled, raw_bytes];
    let mut input = Vec::new();
    for _ in 0..rng.u32(1..4) {
        let stretch = generators[rng.usize(..generators.len())](rng.u64(..), rng.usize(20_000..70_000));
        input.extend(&stretch[..stretch.len() - rng.usize(..100)]);
    }
    if rng.u32(..10) == 0 { utf16(&input, rng.bool()) } else { input }
}

fn random_cases(seeds: std::ops::Range<u64>) {
    let (count, mut transformed) = (seeds.end - seeds.start, 0);
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let (input, options) = (random_input(&mut rng), random_options(&mut rng));
        transformed += u64::from(is_transformed(&round_trip(&format!("seed {seed}"), &input, &options)));
    }
    assert!(transformed > count / 2, "only {transformed} of {count} cases went through the transform");
}

#[test]
fn random_inputs_under_random_options() {
    random_cases(0..100);
}

#[test]
#[ignore = "slow"]
fn many_more_random_inputs() {
    random_cases(100..400);
}

#[test]
fn short_inputs() {
    for number in LEVELS {
        for len in [0, 1, 2, 3, 17, 300] {
            round_trip("raw bytes", &raw_bytes(1, len), &level(number));
            round_trip("mangled", &mangled(len as u64, len), &level(number));
        }
    }
    let document = odd_spellings(5, 600);
    for len in 0..document.len() {
        round_trip("a prefix", &document[..len], &level(0));
        round_trip("a suffix", &document[len..], &level(0));
    }
}
