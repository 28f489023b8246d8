//! Each group gets a coder that suits it: no slow one for nothing, and no level worse than a lower one.

use crate::common::noise;
use crate::kinds::every_kind;
use crate::{level, round_trip};
use fastrand::Rng;
use xwrt::{DecodeOptions, Listing};

const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// How many of the archive's bytes LZMA made.
fn by_lzma(archive: &[u8]) -> u64 {
    let listing = Listing::read_in_detail(archive, &DecodeOptions::new()).unwrap();
    listing.usage.iter().filter(|usage| usage.backend == "lzma").map(|usage| usage.packed).sum()
}

#[test]
fn random_text_is_counted_and_no_larger_than_at_level_1() {
    let mut rng = Rng::with_seed(1);
    let mut digits = |len: usize| (0..len).map(|_| BASE64[rng.usize(..64)]).collect::<Vec<u8>>();
    let keys = (0..20_000).flat_map(|number| [b"<k>", &digits(5 + number * 7919 % 36)[..], b"</k>\n"].concat());
    let keys: Vec<u8> = keys.collect();
    let node = [b"<data>", &digits(1_000_000)[..], b"</data>"].concat();
    for (name, input) in [("keys", keys), ("a node across blocks", node), ("noise", noise(1, 400_000))] {
        let [first, sixth] = [1, 6].map(|number| round_trip(name, &input, &level(number).block_size(600_000)));
        assert!(sixth.len() <= first.len(), "{name}: {} bytes against {}", sixth.len(), first.len());
        assert!(by_lzma(&sixth) < 1000, "{name}");
    }
}

#[test]
fn levels_7_and_9_do_not_lose_to_level_6() {
    let mut losses = Vec::new();
    for (name, input) in every_kind(40_000) {
        let [sixth, seventh, ninth] = [6, 7, 9].map(|number| round_trip(name, &input, &level(number)).len());
        if seventh.max(ninth) > sixth + sixth / 100 + 16 {
            losses.push(format!("{name}: {sixth}, {seventh} and {ninth} bytes"));
        }
    }
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}
