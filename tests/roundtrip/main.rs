//! Every byte string comes back exactly, and in an archive of a reasonable size.

mod bound;
mod coders;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod extremes;
mod kinds;
mod properties;
mod sizes;
mod spellings;

use xwrt::{DecodeOptions, Listing, Options};

/// One level for each back end.
const LEVELS: [u32; 7] = [0, 1, 2, 6, 7, 9, 12];

fn level(level: u32) -> Options {
    Options::new().level(level).threads(1)
}

/// Returns the archive of `input`, having checked that it decodes to `input`.
#[track_caller]
fn round_trip(name: &str, input: &[u8], options: &Options) -> Vec<u8> {
    let archive = xwrt::compress(input, options).unwrap_or_else(|error| panic!("{name}, {options:?}: {error}"));
    let output = xwrt::decompress(&archive).unwrap_or_else(|error| panic!("{name}, {options:?}: {error}"));
    if output != input {
        let same = input.iter().zip(&output).take_while(|(a, b)| a == b).count();
        panic!("{name}, {options:?}: differs at byte {same} of {}", input.len());
    }
    archive
}

/// Whether no block was stored plain. A plain block would pass any round trip without testing the transform.
fn is_transformed(archive: &[u8]) -> bool {
    let listing = Listing::read_in_detail(archive, &DecodeOptions::new()).unwrap();
    listing.usage.iter().all(|usage| usage.name != b"(plain)")
}

/// Puts `input` between records that gain so much from the transform that the block is not stored plain.
fn among_records(input: &[u8]) -> Vec<u8> {
    let rows = |from: usize| -> Vec<u8> {
        let count = 1000 + input.len() / 16;
        (from..from + count).flat_map(|row| format!("<row n=\"{}\"/>\n", row * 7919).into_bytes()).collect()
    };
    [&rows(0), input, &rows(1 << 20)].concat()
}

/// Round-trips `input` as it is, then through the transform for certain.
#[track_caller]
fn round_trip_transformed(name: &str, input: &[u8], options: &Options) {
    if !is_transformed(&round_trip(name, input, options)) {
        let archive = round_trip(name, &among_records(input), options);
        assert!(is_transformed(&archive), "{name}, {options:?}: stored plain");
    }
}
