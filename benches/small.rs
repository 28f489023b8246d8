//! Small documents, each packed alone, beside the `zstd` crate with a trained and prepared dictionary.
//!
//!     cargo bench --bench small [-- FOLDER...]
//!
//! A folder holds one collection. Its odd-numbered files train, and its even-numbered ones are packed and unpacked.
//! Without a folder, the documents are made up. Times are the best of several rounds on one thread.
//! It needs the `zstd` command.

#[path = "../tests/common/mod.rs"]
mod common;

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};
use xwrt::{DecodeOptions, Model, Options, Trainer};
use zstd::bulk::{Compressor, Decompressor};
use zstd::dict::{DecoderDictionary, EncoderDictionary};

const ZSTD_LEVEL: i32 = 19;
/// A measurement is repeated until it has taken this long.
const PATIENCE: Duration = Duration::from_millis(150);

/// What `work` gives, and the fewest seconds that it takes.
fn best<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let (first, mut least) = (Instant::now(), f64::MAX);
    loop {
        let start = Instant::now();
        let outcome = work();
        least = least.min(start.elapsed().as_secs_f64());
        if first.elapsed() > PATIENCE {
            return (outcome, least);
        }
    }
}

/// Prints a row, and returns its bytes and its seconds to pack and to unpack.
fn measure(
    name: &str,
    documents: &[&Vec<u8>],
    mut pack: impl FnMut(&[u8]) -> Vec<u8>,
    mut unpack: impl FnMut(&[u8], usize) -> Vec<u8>,
) -> [f64; 3] {
    let (archives, packing) = best(|| documents.iter().map(|bytes| pack(bytes)).collect::<Vec<_>>());
    let pairs = || archives.iter().zip(documents);
    assert!(pairs().all(|(archive, bytes)| unpack(archive, bytes.len()) == **bytes), "{name} changed a document");
    let ((), unpacking) = best(|| pairs().for_each(|(archive, bytes)| drop(black_box(unpack(archive, bytes.len())))));
    let megabytes = documents.iter().map(|bytes| bytes.len()).sum::<usize>() as f64 / 1e6;
    let size = archives.iter().map(Vec::len).sum::<usize>() as f64;
    let (each, packs, unpacks) = (size / documents.len() as f64, megabytes / packing, megabytes / unpacking);
    println!("  {name:22} {each:7.1} bytes each, packs at {packs:6.1} MB/s, unpacks at {unpacks:6.1} MB/s");
    [size, packing, unpacking]
}

/// The dictionary that the `zstd` command makes, and the seconds that it takes.
fn train_zstd(samples: &[&Vec<u8>]) -> (Vec<u8>, f64) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut command = Command::new("zstd");
    command.current_dir(&folder).args(["-qq", "-f", "--train", "-o", "dictionary"]);
    for (number, bytes) in samples.iter().enumerate() {
        fs::write(folder.path().join(number.to_string()), bytes).expect("room for the samples");
        command.arg(number.to_string());
    }
    let ((), seconds) = best(|| assert!(command.status().expect("the zstd command").success()));
    (fs::read(folder.path().join("dictionary")).expect("a dictionary"), seconds)
}

fn compare(name: &str, documents: &[Vec<u8>]) {
    let [samples, tests] = [0, 1].map(|skip| documents.iter().skip(skip).step_by(2).collect::<Vec<_>>());
    let (model, training) = best(|| {
        let mut trainer = Trainer::new();
        samples.iter().for_each(|bytes| trainer.add(&bytes[..]).expect("a slice can be read"));
        trainer.finish().expect("there are samples").model
    });
    let (model, loading) = best(|| Model::from_bytes(model.as_bytes()).expect("a sound model"));
    let (size, milliseconds) = (model.as_bytes().len(), 1e3 * loading);
    println!("{name}: a model of {size} bytes trains in {training:.2} s and loads in {milliseconds:.0} ms");

    let (dictionary, peer_training) = train_zstd(&samples);
    println!("  that is {:.1} times as long as zstd --train", training / peer_training);
    let prepared = (EncoderDictionary::copy(&dictionary, ZSTD_LEVEL), DecoderDictionary::copy(&dictionary));
    let mut compressor = Compressor::with_prepared_dictionary(&prepared.0).expect("memory");
    let mut decompressor = Decompressor::with_prepared_dictionary(&prepared.1).expect("memory");
    let pack = |bytes: &[u8]| compressor.compress(bytes).expect("memory");
    let peer = measure("zstd -19, dictionary", &tests, pack, |frame, len| {
        decompressor.decompress(frame, len).expect("a frame")
    });

    let decoding = DecodeOptions::new().model(&model);
    let [plain, quick, best] = [6, 6, 12].map(|level| Options::new().level(level));
    for (name, options) in [("-l6", plain), ("-l6, model", quick.model(&model)), ("-l12, model", best.model(&model))] {
        let pack = |bytes: &[u8]| xwrt::compress(bytes, &options).expect("memory");
        // The first document at a level may build tables.
        pack(tests[0]);
        let [size, packing, unpacking] =
            measure(name, &tests, pack, |archive, _| xwrt::decompress_with(archive, &decoding).expect("an archive"));
        let (size, packs, unpacks) = (size / peer[0], peer[1] / packing, peer[2] / unpacking);
        println!("  {:22} {size:7.3} of zstd's size,  {packs:6.2} and {unpacks:.3} times its speeds", "");
    }
}

fn read_folder(folder: &Path) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> =
        entries.map(|entry| entry.expect("an entry").path()).filter(|path| path.is_file()).collect();
    paths.sort();
    paths.iter().map(|path| fs::read(path).expect("a readable file")).collect()
}

fn main() {
    let folders: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if folders.is_empty() {
        compare("made-up records", &(0..1000).map(|seed| common::records(seed, 2000)).collect::<Vec<_>>());
    }
    folders.iter().for_each(|folder| compare(folder, &read_folder(folder.as_ref())));
}
