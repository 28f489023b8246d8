//! Every document comes back at every level and in every form.
//!
//! Three bytes choose the settings, and the rest is a record.

use super::{common, document};
use xwrt::{Options, Part};

const PARTS: [Part; 5] = [Part::Dictionary, Part::Containers, Part::Numbers, Part::LetterStream, Part::Spaceless];
/// The last is enough for a dictionary of words.
const LENGTHS: [usize; 4] = [0, 1000, 4000, 30_000];

pub fn run(data: &[u8]) {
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
}
