//! What a patch costs, and that any bytes come back.

use crate::{base, common, patch, series, with};
use std::io::{Cursor, Write};
use xwrt::{Encoder, Listing, Options, Spread};

#[test]
fn each_kind_of_change_costs_a_small_part_of_the_whole() {
    let kinds = [
        ("sorted", series::sorted(2000), 4),
        ("stamped", series::stamped(2000), 2),
        ("guide", series::guide(8), 16),
        ("moved", series::moved(2000, 20), 3),
        ("respelt", series::respelt(2000), 1),
        ("grown", series::grown(1000), 56),
        ("tarred", series::tarred(200), 5),
    ];
    let over = kinds.into_iter().filter_map(|(kind, (old, new), percent)| {
        let (size, alone) =
            (patch(&old, &new, &Options::new()).len(), xwrt::compress(&new, &Options::new()).unwrap().len());
        (100 * size > percent * alone).then_some((kind, size, alone))
    });
    assert_eq!(over.collect::<Vec<_>>(), []);
}

#[test]
fn an_unchanged_version_costs_a_header() {
    for bytes in [common::records(1, 20_000), common::prose(1, 400_000), common::noise(1, 400_000)] {
        assert!(patch(&bytes, &bytes, &Options::new()).len() < 64);
    }
}

#[test]
fn a_base_that_does_not_help_costs_at_most_two_percent() {
    let counter =
        |from: u32| (from..from + 9000).map(|id| format!("<id>{}</id>\n", 3 * id)).collect::<String>().into_bytes();
    let inputs = [Vec::new(), b"<a/>".to_vec(), common::records(1, 9000), common::prose(1, 60_000), counter(4000)];
    for old in [Vec::new(), common::noise(2, 5000), common::records(2, 60_000), counter(0)] {
        for new in &inputs {
            let alone = xwrt::compress(new, &Options::new()).unwrap().len();
            assert!(100 * patch(&old, new, &Options::new()).len() <= 102 * alone);
        }
    }
    let unrelated = patch(&common::noise(2, 5000), &common::noise(1, 300_000), &Options::new());
    assert!(xwrt::decompress(&unrelated).is_ok());
}

#[test]
fn any_bytes_come_back_from_any_base() {
    let mut rng = fastrand::Rng::with_seed(1);
    let kinds = [common::mangled, common::raw_bytes, common::odd_spellings, common::prose, common::noise];
    for seed in 0..35 {
        let old = kinds[seed % 5](seed as u64, rng.usize(1..12_000));
        let old = if seed % 7 < 2 { common::utf16(&old, seed % 7 == 0) } else { old };
        let mut new = old.clone();
        for _ in 0..rng.u32(..20) {
            let start = rng.usize(..=new.len());
            let (end, from) = (new.len().min(start + 2 * rng.usize(..40)), rng.usize(..old.len()) & !1);
            let digits = rng.u64(..).to_string().into_bytes();
            let put = if rng.bool() { &old[from..old.len().min(from + 60)] } else { &digits[..2 * rng.usize(..7)] };
            new.splice(start..end, put.iter().copied());
        }
        patch(&old, &new, &Options::new().level([1, 6, 7][seed % 3]).block_size(1 << rng.u32(12..16)));
    }
}

#[test]
fn utf16_and_bytes_without_markup_gain_too() {
    let (old, new) = series::sorted(1000);
    let noise = common::noise(1, 200_000).into_iter().map(|byte| b'A' + byte % 26).collect::<Vec<_>>();
    let shifted = [&noise[..50_000], b"new", &noise[50_000..]].concat();
    for (old, new) in [(common::utf16(&old, true), common::utf16(&new, true)), (noise, shifted)] {
        assert!(patch(&old, &new, &Options::new()).len() < 1500);
    }
}

#[test]
fn records_that_moved_by_many_blocks_are_found() {
    for (run, percent) in [(100, 4), (1, 75)] {
        let ((old, new), options) = (series::moved(6000, run), Options::new().level(3).block_size(64 << 10));
        let (size, alone) = (patch(&old, &new, &options).len(), xwrt::compress(&new, &options).unwrap().len());
        assert!(100 * size <= percent * alone, "runs of {run}: {size} against {alone}");
    }
}

#[test]
fn much_new_text_goes_to_the_ordinary_coders() {
    let (old, new) = series::grown(4000);
    let archive = patch(&old, &new, &Options::new().level(3));
    let usage = Listing::read_in_detail(&archive[..], &Default::default()).unwrap().usage;
    assert!(usage[0].name == b"note" && usage.iter().any(|usage| usage.codec == "patch"), "{usage:?}");
    assert!(100 * archive.len() <= 56 * xwrt::compress(&new, &Options::new().level(3)).unwrap().len());
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_writes() {
    let (old, new) = series::moved(4000, 300);
    for options in [Options::new(), Options::new().block_size(100_000)].map(|options| options.patch_from(&base(&old))) {
        let mut encoder = Encoder::new(Vec::new(), &options.clone().threads(3)).unwrap();
        new.chunks(7001).for_each(|chunk| encoder.write_all(chunk).unwrap());
        assert!(encoder.finish().unwrap() == xwrt::compress(&new, &options.threads(1)).unwrap());
    }
}

#[test]
fn a_spread_packs_against_a_base() {
    let ((old, new), mut blocks, mut archive) = (series::sorted(1000), Vec::new(), Vec::new());
    let spread = Spread::new(new.len() as u64, &Options::new().block_size(50_000).patch_from(&base(&old))).unwrap();
    spread.pack(Cursor::new(&new), 0..spread.block_count(), &mut blocks).unwrap();
    spread.join(&blocks[..], &mut archive).unwrap();
    assert!(archive.len() < 2000 && xwrt::decompress_with(&archive, &with(&base(&old))).unwrap() == new);
}
