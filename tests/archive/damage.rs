//! Cut archives and flipped bits give a typed error or the right bytes.

use crate::{common, open, pack, unpack};
use std::io::{Cursor, Read};
use xwrt::{DecodeOptions, Decoder, Error, Listing};

/// A tiny archive of each level and form, and one of several blocks and frames.
fn samples() -> Vec<(String, Vec<u8>, Vec<u8>)> {
    let input = common::records(1, 300);
    let sample = |(flag, options)| (flag, xwrt::compress(&input, &options).unwrap(), input.clone());
    let mut samples: Vec<_> = common::every_recipe().into_iter().map(sample).collect();
    let long = "<a>text</a>".repeat(800).into_bytes();
    samples.push(("blocks".into(), pack(&long), long));
    samples
}

#[test]
fn every_prefix_is_cut_short() {
    for (name, archive, _) in samples() {
        for len in 0..archive.len() {
            let cut = &archive[..len];
            let outcomes = [
                unpack(cut).map(drop),
                open(cut).map(drop),
                Listing::read(cut).map(drop),
                Listing::skim(Cursor::new(cut)).map(drop),
            ];
            for outcome in outcomes {
                let is_right = matches!(outcome, Err(Error::CutShort { offset, .. }) if offset == len as u64);
                assert!(is_right, "{name} cut at {len}: {outcome:?}");
            }
        }
    }
}

#[test]
fn a_cut_in_a_later_frame_is_no_junk() {
    let (first, second) = (pack(b"<a/>"), pack(b"<b/>"));
    for len in 1..second.len() {
        assert!(matches!(unpack(&[&first, &second[..len]].concat()), Err(Error::CutShort { .. })), "{len}");
    }
}

#[test]
fn every_flipped_bit_is_noticed_or_harmless() {
    for (name, mut archive, input) in samples() {
        for bit in 0..archive.len() * 8 {
            archive[bit / 8] ^= 1 << (bit % 8);
            let seeking = open(&archive).and_then(|mut archive| {
                let mut bytes = Vec::new();
                archive.read_to_end(&mut bytes)?;
                Ok(bytes)
            });
            for outcome in [unpack(&archive), seeking] {
                match outcome {
                    Ok(bytes) => assert!(bytes == input, "{name}, bit {bit}"),
                    Err(Error::NotAnArchive { .. }) => assert!(bit < 32),
                    Err(Error::Corrupt { .. } | Error::CutShort { .. } | Error::Unsupported { .. }) => {}
                    Err(other) => panic!("{name}, bit {bit}: {other}"),
                }
            }
            archive[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn blocks_cannot_be_dropped_doubled_or_swapped() {
    let archive = pack(&common::noise(2, 20_000));
    let blocks = open(&archive).unwrap().blocks().unwrap();
    let [a, b, c] = [1, 2, 3].map(|number| blocks[number].archive_range().start as usize);
    let (before, one, two, after) = (&archive[..a], &archive[a..b], &archive[b..c], &archive[c..]);
    for parts in [&[before, two, after][..], &[before, one, one, two, after], &[before, two, one, after]] {
        let cause = "a block is missing or out of place";
        assert!(matches!(unpack(&parts.concat()), Err(Error::Corrupt { cause: given, .. }) if given == cause));
    }
}

#[test]
fn the_blocks_before_the_damage_come_out_and_the_error_stays() {
    let input = common::records(3, 40_000);
    let mut archive = pack(&input);
    let block = open(&archive).unwrap().block(5).unwrap();
    archive[block.archive_range().end as usize - 5] ^= 1;
    for threads in [1, 4] {
        let mut decoder = Decoder::with_options(&archive[..], &DecodeOptions::new().threads(threads));
        let mut output = Vec::new();
        let error = decoder.read_to_end(&mut output).unwrap_err().into();
        assert!(matches!(error, Error::Corrupt { offset, .. } if offset == block.archive_range().start));
        assert!(output == input[..block.range().start as usize]);
        assert!(matches!(decoder.next_chunk(), Err(Error::Io(_))));
    }
}
