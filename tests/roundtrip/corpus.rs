//! Real files: the XML in the folder `XWRT_CORPUS`, and the W3C conformance suite in `XWRT_XMLCONF`.

use crate::{LEVELS, among_records, is_transformed, level, round_trip};
use std::fs;
use std::path::PathBuf;

/// The levels are compared on this much of each file, which keeps the slow ones affordable.
const SAMPLE_LEN: usize = 256 << 10;

/// The name and bytes of every file under the folder that `variable` names.
fn files(variable: &str) -> Vec<(String, Vec<u8>)> {
    let root = std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} must name a folder"));
    let (mut pending, mut files) = (vec![PathBuf::from(root)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            files.push((path.display().to_string(), fs::read(&path).unwrap()));
        }
    }
    assert!(!files.is_empty(), "{variable} holds no files");
    files.sort();
    files
}

#[test]
#[ignore = "needs the corpus"]
fn whole_files_come_back() {
    for (name, bytes) in files("XWRT_CORPUS") {
        for number in [0, 1, 2, 6, 7] {
            assert!(is_transformed(&round_trip(&name, &bytes, &level(number))) || number == 0, "{name}: stored plain");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn each_level_is_smaller_than_the_one_before() {
    let files = files("XWRT_CORPUS");
    let mean_size = |number| {
        let size = |(name, bytes): &(String, Vec<u8>)| {
            round_trip(name, &bytes[..bytes.len().min(SAMPLE_LEN)], &level(number)).len() as f64
        };
        (files.iter().map(size).map(f64::ln).sum::<f64>() / files.len() as f64).exp()
    };
    let means: Vec<f64> = (0..=14).map(mean_size).collect();
    assert!(means.is_sorted_by(|lower, higher| lower > higher), "geometric means from level 0 up: {means:.0?}");
}

#[test]
#[ignore = "needs the conformance suite"]
fn every_file_of_the_conformance_suite_comes_back() {
    let files = files("XWRT_XMLCONF");
    for (name, bytes) in &files {
        round_trip(name, bytes, &level(6));
        // Most of the files are so small that they are stored plain when alone.
        assert!(is_transformed(&round_trip(name, &among_records(bytes), &level(0))), "{name}: stored plain");
    }
    let all: Vec<u8> = files.into_iter().flat_map(|(_, bytes)| bytes).collect();
    for number in LEVELS {
        round_trip("the whole suite", &all, &level(number));
    }
}
