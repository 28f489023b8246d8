//! No input, XML or not, grows by more than 2% and 100 bytes over what the back end alone makes of it.

use crate::kinds::every_kind;
use crate::{level, round_trip};
use liblzma::stream::{Filters, LzmaOptions, MatchFinder::HashChain4, Mode, Stream};
use std::io::Read;
use zstd::zstd_safe::{CParameter, Strategy};

fn len(mut packed: impl Read) -> usize {
    packed.read_to_end(&mut Vec::new()).unwrap()
}

fn zstd_size(block: &[u8], level: i32, parameters: &[CParameter]) -> usize {
    let mut coder = zstd::bulk::Compressor::new(level).unwrap();
    for &parameter in [CParameter::WindowLog(25)].iter().chain(parameters) {
        coder.set_parameter(parameter).unwrap();
    }
    coder.compress(block).unwrap().len()
}

fn lzma_size(block: &[u8], tune: impl FnOnce(&mut LzmaOptions) -> &mut LzmaOptions) -> usize {
    let mut options = LzmaOptions::new_preset(6).unwrap();
    tune(options.dict_size(block.len().max(4096) as u32).position_bits(0));
    len(liblzma::read::XzEncoder::new_stream(block, Stream::new_raw_encoder(Filters::new().lzma2(&options)).unwrap()))
}

/// The size from the level's back end, at the settings of `src/backend/`.
fn backend_size(block: &[u8], level: u32) -> usize {
    match level {
        0 => block.len(),
        1 => zstd_size(block, 3, &[]),
        2 => len(flate2::read::DeflateEncoder::new(block, flate2::Compression::new(6))),
        3 => zstd_size(block, 9, &[CParameter::MinMatch(4), CParameter::Strategy(Strategy::ZSTD_lazy2)]),
        4 => lzma_size(block, |options| options.mode(Mode::Fast).match_finder(HashChain4).nice_len(64).depth(16)),
        5 => lzma_size(block, |options| options.match_finder(HashChain4).nice_len(32).depth(6)),
        _ => lzma_size(block, |options| options.nice_len(128).depth(32)),
    }
}

/// Each input is one block.
fn assert_bound(len: usize, levels: &[u32]) {
    let mut excesses = Vec::new();
    for (name, input) in every_kind(len) {
        for &number in levels {
            let (size, alone) = (round_trip(name, &input, &level(number)).len(), backend_size(&input, number));
            if size > alone + alone / 50 + 100 {
                excesses.push(format!("{name}, level {number}: {size} bytes against {alone}"));
            }
        }
    }
    assert!(excesses.is_empty(), "inputs of {len} bytes:\n{}", excesses.join("\n"));
}

#[test]
fn small_inputs() {
    for len in [1, 100, 5000] {
        assert_bound(len, &[0, 1, 2, 3, 4, 5, 6]);
    }
}

#[test]
fn inputs_too_large_to_be_packed_both_ways() {
    assert_bound(200_000, &[0, 1, 2, 3, 6]);
}

#[test]
#[ignore = "slow"]
fn large_inputs() {
    assert_bound(2_000_000, &[0, 1, 2, 3, 4]);
    assert_bound(1_000_000, &[6]);
}
