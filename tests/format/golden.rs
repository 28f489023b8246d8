//! The archives in `tests/archives/` decode as they did when they were written, and leave out nothing.

use crate::decoder::{self, Met};
use crate::unknown::probe;
use std::collections::BTreeSet;
use std::fs;
use std::sync::LazyLock;
use xwrt::query::Query;
use xwrt::{Base, Error, Model, Source};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/archives");

static MODEL: LazyLock<Model> = LazyLock::new(|| Model::from_bytes(&read("good-1.model")).unwrap());
static BASE: LazyLock<Base> = LazyLock::new(|| Base::new(Source::bytes(read("good-1.base")), "good-1.base"));

fn read(name: &str) -> Vec<u8> {
    fs::read(format!("{FOLDER}/{name}")).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Each file's name, and what decoding it gives.
fn expected() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("../archives/expected.txt").lines();
    lines.map(|line| line.split_once(' ').unwrap()).map(|(name, outcome)| (name, outcome.trim_start()))
}

fn good_archives() -> impl Iterator<Item = (&'static str, &'static str)> {
    expected().filter(|(name, _)| name.starts_with("good-") && name.ends_with(".xwrt"))
}

fn describe(bytes: &[u8]) -> String {
    format!("{} bytes, XXH3 {:016x}", bytes.len(), twox_hash::XxHash3_64::oneshot(bytes))
}

fn outcome(name: &str) -> Result<Vec<u8>, String> {
    if name.ends_with(".lzcs") {
        let mut bytes = Vec::new();
        xwrt::lzcs::expand(&read(name)[..], &mut bytes, &Default::default()).map_err(|error| error.to_string())?;
        return Ok(bytes);
    }
    let options = xwrt::DecodeOptions::new().model(&MODEL).patch_from(&BASE);
    xwrt::decompress_with(&read(name), &options).map_err(|error| error.to_string())
}

#[test]
fn each_file_gives_what_is_recorded() {
    for (name, expected) in expected() {
        let outcome = outcome(name);
        assert_eq!(outcome.is_ok(), name.starts_with("good-"), "{name}: {:?}", outcome.err());
        assert_eq!(outcome.map_or_else(|error| error, |bytes| describe(&bytes)), expected, "{name}");
    }
}

#[test]
fn each_file_is_recorded() {
    let names = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: BTreeSet<String> = names.filter(|name| name.ends_with(".xwrt") || name.ends_with(".lzcs")).collect();
    assert_eq!(names, expected().map(|(name, _)| name.to_owned()).collect());
}

/// Unpacking does not read the parts of an index that only searches need.
#[test]
fn an_old_index_answers_queries() {
    let (archive, original) = (read("good-1-layout-index.xwrt"), outcome("good-1-layout-index.xwrt").unwrap());
    for expression in ["//order/note", "//note[contains(., 'stone')]"] {
        let query = Query::new(expression).unwrap();
        let (indexed, plain) = (query.count(&archive).unwrap(), query.count(&original).unwrap());
        assert!(indexed.from_index && plain.count > 0, "{expression}");
        assert_eq!(indexed.count, plain.count, "{expression}");
    }
}

/// The ids that the library does not call unsupported, when `probe` puts them in one field.
fn known_ids(probe: impl Fn(u8) -> Vec<u8>) -> Vec<usize> {
    let is_known = |&id: &u8| !matches!(xwrt::decompress(&probe(id)), Err(Error::Unsupported { .. }));
    (0..=u8::MAX).filter(is_known).map(usize::from).collect()
}

#[test]
fn every_layout_encoding_coder_and_codec_has_an_archive() {
    let mut met = Met::default();
    met.base = decoder::decode(&read("good-1.base"), &mut met);
    for (name, expected) in good_archives() {
        let archive = read(name);
        if decoder::survey(&archive, &mut met) {
            assert_eq!(describe(&decoder::decode(&archive, &mut met)), expected, "{name}");
        }
    }
    assert_eq!((met.ids("method"), met.ids("method with a model")), (vec![0, 1, 2], vec![0, 1]), "methods");
    assert_eq!(met.ids("layout"), known_ids(|id| probe(id, 0, 0, &[0])), "layouts");
    assert_eq!(met.ids("encoding"), known_ids(|id| probe(1, id, 0, &[0])), "encodings");
    assert_eq!(met.ids("coder"), known_ids(|id| probe(1, 0, id, &[0])), "coders");
    assert_eq!(met.ids("codec"), known_ids(|id| probe(1, 0, 0, &[id])), "codecs");
    assert!(met.ids("prediction").ends_with(&[4, 5, 6]), "trails and ranks");
    let modes = [
        ("notation with offsets", 3..=3),
        ("floats are predicted", 0..=1),
        ("float has a grid", 0..=1),
        ("path command", 0..=6),
        ("path has a separator", 0..=1),
        ("path joins points", 0..=1),
        ("operation", 0..=10),
        ("patch has ranges", 0..=1),
        ("mail date variant", 0..=3),
    ];
    let lacking = modes.into_iter().flat_map(|(field, ids)| ids.map(move |id| (field, id)));
    assert_eq!(lacking.filter(|(field, id)| !met.ids(field).contains(id)).collect::<Vec<_>>(), []);
}
