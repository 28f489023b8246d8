//! The throughput of each stage of the pipeline, both ways, on one thread.
//!
//! `cargo bench --bench stages -- [-lN]... [FILE]...`
//!
//! With no files it takes those in `XWRT_CORPUS`, or else generated records and prose. Rates are in
//! megabytes of the original per second, so the stages' times add up. The back end's time is that
//! of the whole level less that of the same level with stored groups.

// The stages are private to the library, so its source is compiled into this program.
#![allow(dead_code, unused_imports)]

#[path = "../src/archive/mod.rs"]
mod archive;
#[path = "../src/backend/mod.rs"]
mod backend;
#[path = "../src/base/mod.rs"]
mod base;
#[path = "../src/codec/mod.rs"]
mod codec;
#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../src/layout/mod.rs"]
mod layout;
#[path = "../src/options/mod.rs"]
mod options;
#[path = "../src/query/mod.rs"]
mod query;
#[path = "../src/scan/mod.rs"]
mod scan;
#[path = "../src/split/mod.rs"]
mod split;
#[path = "../src/xbw/mod.rs"]
mod xbw;

use archive::public::*;
use base::error::*;
use layout::{Opened, Packed};
use options::{Backend, Form, Options, Part, Recipe};
use scan::encoding::Encoding;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

const RUNS: usize = 3;
const STAGES: [&str; 6] = ["scan, split", "fold keys", "codecs", "back end", "all", "tokens alone"];

/// The least time that `job` takes on what `prepare` gives.
fn seconds<T, R>(prepare: impl Fn() -> T, job: impl Fn(T) -> R) -> f64 {
    let run = |_| {
        let (input, start) = (prepare(), Instant::now());
        black_box(job(input));
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(run).fold(f64::MAX, f64::min)
}

fn drain(packed: &Packed) -> usize {
    let mut unpacked = layout::unpack(&packed.description, &packed.payload, 1).expect("a good block");
    std::iter::from_fn(|| unpacked.next_chunk().map(<[u8]>::len)).sum()
}

/// For each of `STAGES`, its seconds to pack and to unpack.
fn measure(block: &[u8], recipe: &Recipe) -> [[f64; 2]; 6] {
    let stored = Recipe { backend: Backend::Store, ..recipe.clone() };
    let pack = |recipe: &Recipe| layout::pack(block, Encoding::Bytes, recipe, 1).expect("enough memory");
    let both_ways = |recipe: &Recipe| {
        let packed = pack(recipe);
        [seconds(|| recipe, pack), seconds(|| &packed, drain)]
    };
    let (all, transform) = (both_ways(recipe), both_ways(&stored));
    let splitting = seconds(|| block, |block| split::split(block, true));
    let folding = seconds(|| split::split(block, true), |mut split| split::fold(block, &mut split));
    let packed = pack(&stored);
    let unpack = || layout::unpack(&packed.description, &packed.payload, 1).expect("a good block");
    let weaving = seconds(unpack, |mut unpacked| while black_box(unpacked.next_chunk()).is_some() {});
    [
        [splitting, weaving],
        [folding, 0.0],
        [transform[0] - splitting - folding, transform[1] - weaving],
        [all[0] - transform[0], all[1] - transform[1]],
        all,
        [seconds(|| block, |block| scan::Scanner::new(block).count()), 0.0],
    ]
}

fn main() -> std::io::Result<()> {
    let (flags, files): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|arg| arg.starts_with('-'));
    let mut levels: Vec<u8> = flags.iter().filter_map(|flag| flag.strip_prefix("-l")?.parse().ok()).collect();
    if levels.is_empty() {
        levels = vec![1, 2, 3, 6];
    }
    let mut paths: Vec<PathBuf> = files.into_iter().map(PathBuf::from).collect();
    if let Some(corpus) = std::env::var_os("XWRT_CORPUS").filter(|_| paths.is_empty()) {
        paths = std::fs::read_dir(corpus)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    }
    let mut inputs = paths.iter().map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
    if inputs.is_empty() {
        inputs = vec![common::records(1, 8 << 20), common::prose(1, 8 << 20)];
    }
    let megabytes = inputs.iter().map(Vec::len).sum::<usize>() as f64 / 1e6;
    let rate = |seconds: f64| if seconds > 0.0 { format!("{:.0}", megabytes / seconds) } else { "-".into() };
    println!("{:<6}{:<14}{:>12}{:>14}", "Level", "Stage", "Pack, MB/s", "Unpack, MB/s");
    for level in levels {
        let recipe = Recipe::new(level, None, Form::Containers);
        let blocks = inputs.iter().flat_map(|input| input.chunks(recipe.block_size));
        let times: Vec<_> = blocks.map(|block| measure(block, &recipe)).collect();
        for (stage, name) in STAGES.iter().enumerate() {
            let [pack, unpack] = [0, 1].map(|way| rate(times.iter().map(|times| times[stage][way]).sum()));
            println!("{level:<6}{name:<14}{pack:>12}{unpack:>14}");
        }
    }
    Ok(())
}
