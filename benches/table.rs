//! Tables against other converters, counts by columns, block summaries, and memory and threads at scale.
//!
//! `XWRT_CORPUS=FOLDER XWRT_PYTHON=python3 cargo bench --bench table -- [peers] [duckdb] [scale] [--mib N]`
//!
//! `peers` needs the corpus, xmllint, and a Python with xml2arrow, lxml, pandas and pyarrow. `duckdb` needs the corpus
//! and a Python with duckdb, fsspec, pyarrow and pytest; it builds the extension. `scale` works on generated records:
//! 300 MiB, and ten times that unless `--mib` says otherwise. If no part is named, all run.

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "common/mod.rs"]
mod process;

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use xwrt::table::{Format, Table};
use xwrt::{DecodeOptions, Options};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const PARTS: [&str; 3] = ["peers", "duckdb", "scale"];
const RUNS: usize = 9;
const COUNT: &str = "//T[L_SHIPMODE=\"AIR\"]";
const SMALL_MIB: u64 = 300;

fn main() -> Outcome {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let mib = args.iter().skip_while(|arg| *arg != "--mib").nth(1).map_or(Ok(10 * SMALL_MIB), |mib| mib.parse())?;
    let is_named = |part: &str| args.iter().any(|arg| arg == part);
    let is_wanted = |part: &str| is_named(part) || !PARTS.into_iter().any(is_named);
    let lineitem = || {
        std::env::var_os("XWRT_CORPUS")
            .map(|corpus| PathBuf::from(corpus).join("lineitem.xml"))
            .ok_or("XWRT_CORPUS is not set")
    };
    let folder = tempfile::tempdir()?;
    // A child's peak memory starts from its parent's, so this comes first.
    if is_wanted("scale") {
        [SMALL_MIB, mib].into_iter().try_for_each(|mib| scale(mib, folder.path()))?;
    }
    if is_wanted("peers") {
        peers(&lineitem()?, folder.path())?;
    }
    if is_wanted("duckdb") {
        process::wait(python("table_duckdb.py").arg(env!("CARGO_BIN_EXE_xwrt")).arg(lineitem()?).spawn()?)?;
    }
    Ok(())
}

fn python(script: &str) -> Command {
    let mut command = Command::new(std::env::var_os("XWRT_PYTHON").unwrap_or("python3".into()));
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(script));
    command
}

/// The best wall time, in milliseconds.
fn best<T>(runs: usize, mut work: impl FnMut() -> Outcome<T>) -> Outcome<f64> {
    (0..runs).try_fold(f64::MAX, |best, _| {
        let started = Instant::now();
        work().map(|_| best.min(started.elapsed().as_secs_f64() * 1e3))
    })
}

fn xwrt(args: &[&str], file: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
    command.args(args).arg(file);
    command
}

/// The best wall time and the peak memory.
fn run(runs: usize, command: &mut Command) -> Outcome<(f64, f64)> {
    let mut peak_mib = 0.0;
    let ms = best(runs, || {
        peak_mib = process::wait(command.stdout(Stdio::null()).spawn()?)?.peak_mib;
        Ok(())
    })?;
    Ok((ms, peak_mib))
}

fn peers(xml: &Path, folder: &Path) -> Outcome {
    let (archive, parquet) = (folder.join("lineitem.xwrt"), folder.join("lineitem.parquet"));
    fs::write(&archive, xwrt::compress(&fs::read(xml)?, &Options::new().level(6))?)?;
    let all = |path: &Path| Table::new("//T").map(|table| table.path(path).options(DecodeOptions::new().threads(1)));
    let two = |path| all(path)?.column("price", "L_EXTENDEDPRICE")?.column("mode", "L_SHIPMODE");
    all(&archive)?.write(Format::Parquet, File::create(&parquet)?)?;
    let time = |table: Table| best(RUNS, || Ok(table.clone().batches()?.collect::<Result<Vec<_>, _>>()?));
    println!("lineitem.xml to Arrow in memory, one thread, types included; ms");
    println!("{:>8.1}  xwrt, level 6 archive", time(all(&archive)?)?);
    println!("{:>8.1}  xwrt, two of its columns", time(two(&archive)?)?);
    println!("{:>8.1}  xwrt, plain XML", time(all(xml)?)?);
    process::wait(python("table_peers.py").args([xml, &parquet]).spawn()?)?;

    let ours = run(RUNS, &mut xwrt(&["-T1", "--count", "--query", COUNT], &archive))?.0;
    let theirs = run(3, Command::new("xmllint").args(["--xpath", &format!("count({COUNT})")]).arg(xml))?.0;
    println!("\ncount({COUNT}): {ours:.1} ms, xmllint {theirs:.0} ms, {:.0} times as fast", theirs / ours);
    Ok(())
}

/// Writes an archive of orders whose ids rise, and returns how many there are.
fn generate(mib: u64, archive: &Path) -> Outcome<u64> {
    let text = String::from_utf8(common::records(1, 1 << 20))?;
    let rests: Vec<&str> = text
        .split("<order id=\"")
        .skip(1)
        .filter_map(|order| order.split_once('"')?.1.split("</order>").next())
        .collect();
    let mut child = xwrt(&["-l3", "-f", "-o"], archive).stdin(Stdio::piped()).spawn()?;
    let (mut xml, mut rng) = (BufWriter::new(child.stdin.take().ok_or("no pipe")?), fastrand::Rng::with_seed(mib));
    let count = mib * rests.len() as u64;
    write!(xml, "<orders>")?;
    (0..count).try_for_each(|id| write!(xml, "\n  <order id=\"{id}\"{}</order>", rests[rng.usize(..rests.len())]))?;
    writeln!(xml, "\n</orders>")?;
    drop(xml.into_inner()?);
    process::wait(child)?;
    Ok(count)
}

fn scale(mib: u64, folder: &Path) -> Outcome {
    let archive = folder.join("orders.xwrt");
    let middle = generate(mib, &archive)? / 2;
    println!("{mib} MiB of orders, level 3: ms and peak MiB on one thread, then on two");
    let line = |label: &str, args: &[&str]| -> Outcome {
        let runs = if mib > SMALL_MIB { 1 } else { 3 };
        let (one, two) = (run(runs, xwrt(args, &archive).arg("-T1"))?, run(runs, xwrt(args, &archive).arg("-T2"))?);
        println!("{:>8.0} {:>5.0} {:>8.0} {:>5.0}  {:.2}x  {label}", one.0, one.1, two.0, two.1, one.0 / two.0);
        Ok(())
    };
    ["arrow", "csv", "parquet"]
        .into_iter()
        .try_for_each(|format| line(format, &["--table", "//order", "--format", format]))?;
    line("schema", &["--table", "//order", "--schema"])?;
    line("one record by its id", &["--query", &format!("//order[@id = {middle}]")])?;
    // No summary rules a block out for a negation.
    line("the same by a full scan", &["--query", &format!("//order[not(@id != {middle})]")])?;
    println!();
    Ok(())
}
