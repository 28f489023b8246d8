//! Tests that the three statistical coders share.

use super::{Backend, Coder, CoderSettings, Content, Matching, Modelling, Uncoded};
use crate::backend::entropy::lanes::PLAIN_ONLY;
use crate::base::fault::Fault;

const CASES: [(Coder, Content, Modelling); 6] = [
    (Coder::Bwt, Content::Text, Modelling::SPARING),
    (Coder::Ppmd, Content::Text, Modelling::HIGH_ORDER),
    (Coder::Mix, Content::Text, Modelling::SPARING),
    (Coder::Mix, Content::Text, Modelling::MEDIUM_MIX),
    (Coder::Mix, Content::Symbols, Modelling::SPARING),
    (Coder::Mix, Content::Symbols, Modelling::MEDIUM_MIX),
];

fn words(seed: u64, len: usize) -> Vec<u8> {
    let words = ["the ", "quick ", "Brown ", "fox, ", "(jumps) ", "12.5 ", "über\n", "end.\0"];
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(|| words[rng.usize(..words.len())].bytes()).flatten().take(len).collect()
}

/// Copies of a text, each with one more byte changed.
fn revisions(len: usize, count: usize) -> Vec<u8> {
    let mut text = words(2, len);
    let revise = |revision| {
        text[revision * 97 % len] = b'#';
        text.clone()
    };
    (0..count).flat_map(revise).collect()
}

fn compress((coder, content, modelling): (Coder, Content, Modelling), bytes: &[u8]) -> Vec<u8> {
    let cuts = [bytes.len() / 3, bytes.len() / 3 + bytes.len() / 50, bytes.len() - bytes.len() / 90];
    let settings = &CoderSettings { backend: Backend::Mix, matching: Matching::DEEP, modelling };
    coder.compress(&Uncoded { bytes, settings, content, cuts: &cuts, threads: 1 }).unwrap()
}

#[test]
fn bytes_come_back() {
    let mut noise = vec![0; 3000];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    let inputs = [vec![], vec![0], vec![255; 2], vec![7; 70_000], noise, words(1, 65_537), revisions(900, 20)];
    for case in CASES {
        for bytes in &inputs {
            assert!(case.0.decompress(&compress(case, bytes), bytes.len()).as_ref() == Ok(bytes), "{case:?}");
        }
    }
}

#[test]
fn a_revision_costs_little_more_than_its_edit() {
    for case in &CASES[..4] {
        let (one, many) = (compress(*case, &revisions(5000, 1)).len(), compress(*case, &revisions(5000, 41)).len());
        assert!(many < one + 40 * 16, "{case:?}: {one} and {many}");
    }
}

#[test]
fn the_plain_mixer_gives_the_same_bytes() {
    let bytes = words(3, 20_000);
    for case in &CASES[2..] {
        let [vector, plain] = [false, true].map(|plain| {
            PLAIN_ONLY.set(plain);
            compress(*case, &bytes)
        });
        assert_eq!(vector, plain);
    }
}

#[test]
fn damage_is_a_fault_or_gives_the_declared_length() {
    let bytes = revisions(250, 3);
    for case in CASES {
        let packed = compress(case, &bytes);
        for at in 0..packed.len() {
            let mut flipped = packed.clone();
            flipped[at] ^= 1 << (at % 8);
            for damaged in [&flipped, &packed[..at]] {
                match case.0.decompress(damaged, bytes.len()) {
                    Ok(decoded) => assert_eq!(decoded.len(), bytes.len()),
                    Err(fault) => assert_ne!(fault, Fault::OutOfMemory),
                }
            }
        }
        let too_long = case.0.decompress(&packed, 1 << 20);
        assert!(matches!(too_long, Err(Fault::Corrupt(_))), "{case:?}");
    }
}

#[test]
fn an_unknown_kind_or_size_is_named() {
    assert_eq!(Coder::Mix.decompress(&[2], 1), Err(Fault::Unsupported { what: "kind of mixing", id: 2 }));
    assert_eq!(Coder::Mix.decompress(&[1, 0x15, 25], 1), Err(Fault::Corrupt("a mixer's size is out of range")));
}
