//! The throughput of each stage of the pipeline, both ways, on one thread.
//!
//! `cargo bench --bench stages -- [-lN]... [FILE]...`
//!
//! With no files it takes those in `XWRT_CORPUS`, or else generated records and prose. Rates are in
//! megabytes of the original per second, so the stages' times add up. A stage's time is what turning
//! it on adds: shapes with stored text first, then the codecs, then the back end.

#[path = "../tests/common/mod.rs"]
mod common;

use std::hint::black_box;
use std::io;
use std::path::PathBuf;
use std::time::Instant;
use xwrt::{Backend, DecodeOptions, Decoder, Options, Part};

const RUNS: usize = 3;

/// The least time that `job` takes.
fn seconds<R>(job: impl Fn() -> R) -> f64 {
    let run = |_| {
        let start = Instant::now();
        black_box(job());
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(run).fold(f64::MAX, f64::min)
}

/// The seconds to pack and to unpack all of `inputs`.
fn measure(inputs: &[Vec<u8>], options: &Options) -> [f64; 2] {
    let pack = |input| xwrt::compress(input, options).expect("enough memory");
    let unpack = |archive: &[u8]| {
        let mut decoder = Decoder::with_options(archive, &DecodeOptions::new().threads(1));
        io::copy(&mut decoder, &mut io::sink()).expect("a good archive")
    };
    inputs.iter().fold([0.0; 2], |[packing, unpacking], input| {
        let archive = pack(input);
        [packing + seconds(|| pack(input)), unpacking + seconds(|| unpack(&archive))]
    })
}

fn main() -> io::Result<()> {
    let (flags, files): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|arg| arg.starts_with('-'));
    let mut levels: Vec<u32> = flags.iter().filter_map(|flag| flag.strip_prefix("-l")?.parse().ok()).collect();
    if levels.is_empty() {
        levels = vec![1, 2, 3, 6];
    }
    let mut paths: Vec<PathBuf> = files.into_iter().map(PathBuf::from).collect();
    if let Some(corpus) = std::env::var_os("XWRT_CORPUS").filter(|_| paths.is_empty()) {
        paths = std::fs::read_dir(corpus)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    }
    let mut inputs = paths.iter().map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
    if inputs.is_empty() {
        inputs = vec![common::records(1, 8 << 20), common::prose(1, 8 << 20)];
    }
    let megabytes = inputs.iter().map(Vec::len).sum::<usize>() as f64 / 1e6;
    let rate = |seconds: f64| if seconds > 0.0 { format!("{:.0}", megabytes / seconds) } else { "-".into() };
    println!("{:<6}{:<14}{:>12}{:>14}", "Level", "Stage", "Pack, MB/s", "Unpack, MB/s");
    for level in levels {
        let whole = Options::new().level(level).threads(1);
        let stored = whole.clone().backend(Backend::Store);
        let bare = stored.clone().without(Part::Dictionary).without(Part::Numbers);
        let [bare, stored, whole] = [bare, stored, whole].map(|options| measure(&inputs, &options));
        let none = [0.0; 2];
        for (name, with, without) in
            [("shapes", bare, none), ("codecs", stored, bare), ("back end", whole, stored), ("all", whole, none)]
        {
            let [pack, unpack] = [0, 1].map(|way| rate(with[way] - without[way]));
            println!("{level:<6}{name:<14}{pack:>12}{unpack:>14}");
        }
    }
    Ok(())
}
