//! The decoder written from `docs/format/patches.md` reads the patches that the library writes.

use crate::decoder::{Met, decode};
use crate::{common, series};
use xwrt::{Base, Options, Source};

#[test]
fn the_page_is_enough_for_every_operation() {
    let (text, noise) = (series::sorted(200), common::raw_bytes(1, 9000));
    let cases = [
        (series::stamped(500), Options::new()),
        (series::readings(150), Options::new()),
        (series::guide(1), Options::new().level(7)),
        (series::delayed(60), Options::new()),
        (series::respelt(100), Options::new()),
        (series::tarred(20), Options::new()),
        (series::grown(3000), Options::new().level(1)),
        ((series::moved(3000, 1).0, series::document((700..760).map(series::record))), Options::new()),
        ((common::utf16(&text.0, true), common::utf16(&text.1, true)), Options::new().block_size(20_000)),
        ((noise.clone(), [&noise[..4000], b"12 34", &noise[4100..], b"no end"].concat()), Options::new()),
    ];
    let mut met = Met::default();
    for (number, ((old, new), options)) in cases.into_iter().enumerate() {
        let archive = xwrt::compress(&new, &options.patch_from(&Base::new(Source::bytes(old.clone()), "old"))).unwrap();
        assert!(xwrt::decompress(&archive).is_err(), "case {number} is no patch");
        met.base = old;
        assert!(decode(&archive, &mut met) == new, "case {number}");
    }
    assert_eq!((met.ids("operation"), met.ids("patch has ranges")), ((0..=10).collect(), vec![0, 1]));
}
