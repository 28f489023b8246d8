//! An archive is safe to read against the golden base. Any other input makes two versions, and the new one comes back.
//!
//! Such input has a record, a zero byte, the record of the new version, a zero byte, and edits of four bytes each.

use super::{document, limits};
use std::sync::LazyLock;
use xwrt::{Base, DecodeOptions, Listing, Options, Source};

static GOLDEN: LazyLock<Base> =
    LazyLock::new(|| Base::new(Source::bytes(include_bytes!("../../../archives/good-1.base")), "good-1.base"));

/// Removes, repeats, moves or overwrites a stretch.
fn edit(bytes: &mut Vec<u8>, [kind, high, low, len]: [u8; 4]) {
    let start = (usize::from(u16::from_be_bytes([high, low])) * bytes.len()) >> 16;
    let stretch = start..bytes.len().min(start + usize::from(len));
    match kind % 4 {
        0 => drop(bytes.drain(stretch)),
        1 => bytes.extend_from_within(stretch),
        2 => bytes[start..].rotate_left(stretch.len()),
        _ => drop(bytes.splice(stretch, [kind, high, low])),
    }
}

pub fn run(data: &[u8]) {
    if xwrt::is_archive(data) {
        let limits = limits().output_limit(512 << 10).patch_from(&GOLDEN);
        drop(Listing::read_in_detail(data, &limits));
        return drop(xwrt::decompress_with(data, &limits));
    }
    let mut parts = data.splitn(3, |&byte| byte == 0);
    let [old, new, edits] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let (old, mut new) = (document(old, 2000), document(if new.is_empty() { old } else { new }, 2000));
    edits.as_chunks().0.iter().for_each(|&one| edit(&mut new, one));
    let (base, block_size) =
        (Base::new(Source::bytes(old), "old"), if edits.len() % 4 == 1 { 1 << 10 } else { 1 << 20 });
    let options = Options::new().level(if edits.len() % 4 == 2 { 1 } else { 6 }).block_size(block_size).threads(1);
    let patch = xwrt::compress(&new, &options.patch_from(&base)).unwrap();
    assert!(xwrt::decompress_with(&patch, &DecodeOptions::new().threads(1).patch_from(&base)).unwrap() == new);
}
