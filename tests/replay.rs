//! Runs each fuzz target on its seeds: its folder in `fuzz/seeds`, and the golden files whose names hold a word.

#![cfg(feature = "tables")]

#[allow(missing_docs)]
#[path = "fuzz/src/targets/mod.rs"]
mod targets;

use std::fs;
use std::path::Path;

fn replay(target: &str, golden: Option<&str>, run: fn(&[u8])) {
    let files = |folder: &str| fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).into_iter().flatten();
    let is_seed = |file: &fs::DirEntry| golden.is_some_and(|word| file.file_name().to_string_lossy().contains(word));
    let (own, golden) = (files(&format!("tests/fuzz/seeds/{target}")), files("tests/archives"));
    let seeds: Vec<_> = own.map(Result::unwrap).chain(golden.map(Result::unwrap).filter(is_seed)).collect();
    assert!(!seeds.is_empty());
    for seed in seeds {
        println!("{}", seed.path().display());
        run(&fs::read(seed.path()).unwrap());
    }
}

macro_rules! replay {
    ($($target:ident: $golden:expr,)*) => {$(
        #[test]
        fn $target() {
            replay(stringify!($target), $golden, targets::$target::run);
        }
    )*};
}

replay! {
    archive: Some(".xwrt"),
    collection: Some("tar"),
    compact: Some("compact"),
    dtd: None,
    edit: None,
    index: Some("index"),
    lzcs: Some(".lzcs"),
    model: Some(".model"),
    patch: Some("patch"),
    query: None,
    roundtrip: None,
    schema: None,
    summary: Some("summaries"),
    table: None,
}
