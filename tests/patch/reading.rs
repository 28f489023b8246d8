//! Damage and limits in a patch.

use crate::{base, patch, series, with};
use std::io::Cursor;
use xwrt::{Archive, Error, Options};

#[test]
fn a_cut_or_a_flipped_bit_is_damage_and_not_a_wrong_base() {
    let (old, new) = series::sorted(120);
    let (archive, options) = (patch(&old, &new, &Options::new()), with(&base(&old)));
    for at in 0..archive.len() {
        let mut flipped = archive.clone();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&archive[..at], &flipped] {
            let error = xwrt::decompress_with(damaged, &options).unwrap_err();
            assert!(!matches!(error, Error::NeedsBase { .. }), "byte {at}: {error}");
        }
    }
}

#[test]
fn a_forged_patch_is_an_error_or_the_right_bytes() {
    let (old, new) = series::readings(40);
    let (archive, options) = (patch(&old, &new, &Options::new().block_size(1 << 20)), with(&base(&old)));
    let end = Archive::open(Cursor::new(&archive)).unwrap().block(0).unwrap().archive_range().end as usize - 4;
    let sum = |bytes: &[u8]| (twox_hash::XxHash3_64::oneshot(bytes) as u32).to_le_bytes();
    let start = (0..end).find(|&start| archive[end..].starts_with(&sum(&archive[start..end]))).unwrap();
    let mut refused = 0;
    for at in start..end {
        let mut forged = archive.clone();
        forged[at] ^= 1 << (at % 8);
        let sum = sum(&forged[start..end]);
        forged[end..end + 4].copy_from_slice(&sum);
        match xwrt::decompress_with(&forged, &options) {
            Ok(bytes) => assert!(bytes == new, "byte {at}"),
            Err(_) => refused += 1,
        }
    }
    assert!(2 * refused > end - start);
}

#[test]
fn recovery_needs_the_base_and_loses_only_the_damaged_block() {
    let (old, new) = series::stamped(600);
    let mut archive = patch(&old, &new, &Options::new().block_size(20_000));
    let block = Archive::open(Cursor::new(&archive)).unwrap().block(2).unwrap();
    archive[block.archive_range().end as usize - 9] ^= 1;
    let (mut saved, lost) = (Vec::new(), block.range());
    xwrt::recover(Cursor::new(&archive), &mut saved, &with(&base(&old))).unwrap();
    assert!(saved == [&new[..lost.start as usize], &new[lost.end as usize..]].concat());
    let without = xwrt::recover(Cursor::new(&archive), Vec::new(), &Default::default());
    assert!(matches!(without, Err(Error::NeedsBase { .. })));
}

#[test]
fn the_listed_memory_is_what_unpacking_needs() {
    let (old, new) = series::sorted(600);
    let archive = patch(&old, &new, &Options::new());
    let memory = xwrt::Listing::read(&archive[..]).unwrap().memory;
    let within = |limit| xwrt::decompress_with(&archive, &with(&base(&old)).memory_limit(limit));
    assert!(memory > (old.len() + new.len()) as u64 && within(memory).is_ok());
    assert!(matches!(within(memory - 1), Err(Error::MemoryLimit { .. })));
}
