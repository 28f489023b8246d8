//! Every document comes back at every level and in every form.
//!
//! Three bytes choose the settings, and the rest is a record. A tiny block would be stored plain, so
//! the record is repeated, with these bytes filled in afresh each time: `#` a counter, `%` a number,
//! `~` a word, `^` a date, and `|` the start of a stretch that is sometimes left out.
#![no_main]

use fastrand::Rng;
use xwrt::{Options, Part};
use xwrt_fuzz::common;

const PARTS: [Part; 5] = [Part::Dictionary, Part::Containers, Part::Numbers, Part::LetterStream, Part::Spaceless];
/// The last is enough for a dictionary of words.
const LENGTHS: [usize; 4] = [0, 1000, 4000, 30_000];

fn document(record: &[u8], len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(1), record.to_vec());
    for counter in 0..len / record.len().max(1) {
        let mut is_skipping = false;
        for byte in record {
            match byte {
                b'|' => is_skipping = !is_skipping && rng.bool(),
                _ if is_skipping => {}
                b'#' => bytes.extend(counter.to_string().bytes()),
                b'%' => bytes.extend((rng.u32(..) >> rng.u8(..32)).to_string().bytes()),
                b'~' => bytes.extend([b'a' + rng.u8(..9), b'o', b'k' + rng.u8(..9), b'e']),
                b'^' => bytes.extend(format!("20{:02}-02-{:02}", rng.u8(..30), rng.u8(1..30)).bytes()),
                _ => bytes.push(*byte),
            }
        }
    }
    bytes
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[recipe, parts_off, shape], record)) = data.split_first_chunk() else { return };
    let recipes = common::every_recipe();
    let mut options: Options = recipes[usize::from(recipe) % recipes.len()].1.clone();
    for (bit, part) in PARTS.into_iter().enumerate() {
        options = if parts_off >> bit & 1 == 1 { options.without(part) } else { options };
    }
    let mut input = document(record, LENGTHS[usize::from(shape & 3)]);
    if shape & 4 != 0 {
        input = common::utf16(&input, shape & 8 != 0);
    }
    if shape & 16 != 0 {
        options = options.block_size((input.len() / 3).max(1 << 10));
    }
    let archive = xwrt::compress(&input, &options).unwrap();
    assert!(xwrt::decompress_with(&archive, &xwrt::DecodeOptions::new().threads(1)).unwrap() == input);
});
