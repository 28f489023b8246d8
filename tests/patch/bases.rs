//! How a base is known, and what happens without the right one.

use crate::{base, patch, series, with};
use std::io::Read;
use xwrt::{Base, DecodeOptions, Error, Listing, Options, Source};

fn all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_base_is_known_by_its_content_in_any_packing() {
    let (old, new) = series::sorted(300);
    let expected = patch(&old, &new, &Options::new());
    let gzip = all(flate2::read::GzEncoder::new(&old[..], Default::default()));
    let forms = [
        all(bzip2::read::BzEncoder::new(&old[..], Default::default())),
        all(liblzma::read::XzEncoder::new(&old[..], 1)),
        zstd::encode_all(&old[..], 1).unwrap(),
        xwrt::compress(&old, &Options::new()).unwrap(),
        xwrt::compress(&gzip, &Options::new()).unwrap(),
        gzip,
    ];
    for form in forms {
        assert!(xwrt::compress(&new, &Options::new().patch_from(&base(&form))).unwrap() == expected);
        assert!(xwrt::decompress_with(&expected, &with(&base(&form))).unwrap() == new);
    }
}

#[test]
fn bytes_that_only_start_like_a_packed_file_are_plain_unless_named_as_one() {
    let (old, new) = series::sorted(300);
    for magic in [&b"\x1f\x8b"[..], b"BZh9", &xwrt::MAGIC] {
        let old = [magic, &old].concat();
        assert!(patch(&old, &new, &Options::new()).len() < 600);
        let named = Options::new().patch_from(&Base::new(Source::bytes(old), "old.xml.gz"));
        assert!(matches!(xwrt::compress(&new, &named), Err(Error::BadBase { name, .. }) if name == "old.xml.gz"));
    }
}

#[test]
fn a_missing_or_wrong_base_is_named() {
    let (mut old, new) = series::sorted(300);
    for archive in [Options::new(), Options::new().block_size(10_000)].map(|options| patch(&old, &new, &options)) {
        let listings = [Listing::read(&archive[..]), Listing::skim(std::io::Cursor::new(&archive))].map(Result::unwrap);
        assert_eq!(listings[0], listings[1]);
        let [id] = &listings[0].bases[..] else { panic!("{listings:?}") };
        assert_eq!((id.name(), id.size()), ("old.xml", old.len() as u64));
        let missing = xwrt::decompress(&archive).unwrap_err();
        assert!(matches!(&missing, Error::NeedsBase { needed, given, .. } if needed == id && given.is_empty()));

        *old.last_mut().unwrap() ^= 1;
        let error = xwrt::Decoder::with_options(&archive[..], &with(&base(&old))).next_chunk().unwrap_err();
        assert!(matches!(&error, Error::NeedsBase { given, .. } if given.len() == 1), "{error}");
        *old.last_mut().unwrap() ^= 1;
    }
}

#[test]
fn an_ordinary_archive_never_reads_a_base() {
    let unreadable = Base::new(Source::new(9, |_, _| Err(std::io::Error::other("gone"))), "old.xml");
    let archive = xwrt::compress(&series::sorted(300).0, &Options::new()).unwrap();
    assert!(xwrt::decompress_with(&archive, &with(&unreadable)).is_ok());
    let error = xwrt::compress(b"<a/>", &Options::new().patch_from(&unreadable)).unwrap_err();
    assert_eq!(error.to_string(), "the base old.xml: gone");
}

#[test]
fn a_chain_is_followed_from_its_oldest_link() {
    let version = |day: u64| series::document((day..day + 60).map(series::record));
    let mut archives = vec![xwrt::compress(&version(0), &Options::new()).unwrap()];
    let mut options = Options::new();
    for day in 1..12 {
        options = options.patch_from(&base(&archives[day - 1]));
        archives.push(xwrt::compress(&version(day as u64), &options).unwrap());
        assert!(archives[day].len() < 250);
    }
    let chain =
        |links: &[Vec<u8>]| links.iter().fold(DecodeOptions::new(), |options, link| options.patch_from(&base(link)));
    let whole = chain(&archives);
    for day in [11, 3, 0, 4, 11] {
        assert!(xwrt::decompress_with(&archives[day], &whole).unwrap() == version(day as u64));
    }
    let broken = xwrt::decompress_with(&archives[11], &chain(&archives[1..])).unwrap_err();
    assert!(matches!(&broken, Error::BadBase { error, .. } if matches!(**error, Error::NeedsBase { .. })));
    assert!(std::error::Error::source(&broken).is_some());
}
