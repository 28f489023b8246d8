//! An archive must not depend on the width of `usize`, so nothing that packs a block may measure a type.

use std::fs;
use std::path::{Path, PathBuf};

const PACKING: [&str; 6] = ["base", "split", "backend", "codec", "model", "layout"];
/// Files whose measurements reach no archive: they size buffers, caches and prefetches.
const EXEMPT: [&str; 6] = [
    "backend/table.rs",
    "base/pages.rs",
    "codec/words/codebook.rs",
    "layout/tree/index/runs.rs",
    "model/phrases/state.rs",
    "split/weave.rs",
];

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

#[test]
fn declared_amounts_are_frozen_numbers() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let paths: Vec<PathBuf> = PACKING.iter().flat_map(|folder| files(source.join(folder))).collect();
    assert!(paths.len() > 100);
    for path in paths.iter().filter(|path| !EXEMPT.iter().any(|exempt| path.ends_with(exempt))) {
        for line in fs::read_to_string(path).unwrap().lines().filter(|line| !line.contains("assert!(")) {
            let line = ["u16", "u32", "u64"]
                .iter()
                .fold(line.to_owned(), |line, fixed| line.replace(&format!("size_of::<{fixed}>"), ""));
            let measures = line.contains("size_of::<") || line.contains("size_of_val(");
            assert!(!measures, "{}: use `charge_for` in place of {}", path.display(), line.trim());
        }
    }
}
