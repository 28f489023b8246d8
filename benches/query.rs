//! Queries and search against xmllint, xz and grep, and range reads and edits against a full pass.
//!
//! `XWRT_CORPUS=FOLDER cargo bench --bench query -- [query] [xpath] [grep] [edit] [memory] [--mib N]`
//!
//! Archives have level 6, and level 1 for `memory`. The first three parts need the corpus and the other programs. The last
//! two work on generated records, 1 GiB unless `--mib` says otherwise.

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "common/mod.rs"]
mod process;
#[path = "common/rows.rs"]
mod rows;

use process::{MIB, wait_for_peak_mib};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const RUNS: usize = 5;
const QUERY: &str = "//T[L_SHIPMODE=\"AIR\"]";
/// One of each way that an expression is run, on `lineitem.xml`.
const EXPRESSIONS: [&str; 11] = [
    "sum(//T/L_QUANTITY)",
    "count(//T[L_QUANTITY * L_DISCOUNT > 4])",
    "count(//T[substring(L_SHIPDATE, 1, 4) = '1995'])",
    "count(//*[local-name() = 'L_TAX'])",
    "count(//L_TAX | //L_DISCOUNT)",
    "//L_EXTENDEDPRICE[. > 94000]/../L_SHIPMODE",
    "count(//L_TAX/preceding-sibling::L_QUANTITY[1])",
    "//T[last()]/L_ORDERKEY",
    "(//T)[last()]",
    "count(//T[L_ORDERKEY = 1][L_QUANTITY > sum(//L_QUANTITY) div count(//T)])",
    "count(//T[L_ORDERKEY = 1][L_PARTKEY = //T/L_ORDERKEY])",
];
/// All but the last work a record at a time.
const ON_ROWS: [&str; 6] = [
    "sum(//row/price)",
    "(//row)[last()]",
    "//price[. > 9]/../note",
    "//b/preceding-sibling::a[1]",
    "count(//row[@id = //row[price > 9]/a])",
    "count(//b/following::price)",
];
const PATTERNS: [&str; 3] = ["Ophelia", "the", "1998"];

fn main() -> io::Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let size = args.iter().skip_while(|arg| *arg != "--mib").nth(1);
    let mib = size.map_or(1024, |mib| mib.parse().expect("--mib takes a number"));
    let is_named = |part: &str| args.iter().any(|arg| arg == part);
    let is_wanted = |part| is_named(part) || !["query", "xpath", "grep", "edit", "memory"].into_iter().any(is_named);
    let folder = tempfile::tempdir()?;
    match std::env::var_os("XWRT_CORPUS").map(PathBuf::from) {
        None => println!("XWRT_CORPUS is not set, so queries and search are left out."),
        Some(corpus) => {
            is_wanted("query").then(|| query(&corpus.join("lineitem.xml"), folder.path())).transpose()?;
            is_wanted("xpath").then(|| xpath(&corpus.join("lineitem.xml"), folder.path())).transpose()?;
            is_wanted("grep").then(|| grep(&corpus, folder.path())).transpose()?;
        }
    }
    is_wanted("memory").then(|| memory(mib, folder.path())).transpose()?;
    is_wanted("edit").then(|| range_and_edit(mib, folder.path())).transpose().map(drop)
}

struct Measured {
    ms: f64,
    peak_mib: f64,
    output: String,
}

/// Runs a command that prints little, and keeps its best wall time.
fn measure(runs: usize, command: &mut Command) -> io::Result<Measured> {
    let mut best = Measured { ms: f64::MAX, peak_mib: 0.0, output: String::new() };
    for _ in 0..runs {
        let started = Instant::now();
        let mut child = command.stdout(Stdio::piped()).spawn()?;
        best.output.clear();
        child.stdout.take().expect("it is piped").read_to_string(&mut best.output)?;
        best.peak_mib = wait_for_peak_mib(child);
        best.ms = best.ms.min(started.elapsed().as_secs_f64() * 1e3);
    }
    Ok(best)
}

fn xwrt(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
    command.arg("-q").args(args);
    command
}

/// A shell script in which `$XWRT` is the program, with these files as its arguments.
fn script(text: &str, files: &[PathBuf]) -> Command {
    let mut command = Command::new("sh");
    command.env("XWRT", env!("CARGO_BIN_EXE_xwrt")).env("LC_ALL", "C").args(["-c", text, "sh"]).args(files);
    command
}

/// Runs a compressor on `file`, into a file with this suffix in `folder`.
fn packed(mut command: Command, file: &Path, folder: &Path, suffix: &str) -> io::Result<PathBuf> {
    let archive = folder.join(file.file_name().expect("it is a file")).with_extension(suffix);
    assert!(command.args(["-6", "-c"]).arg(file).stdout(File::create(&archive)?).status()?.success());
    Ok(archive)
}

fn query(file: &Path, folder: &Path) -> io::Result<()> {
    let archive = packed(xwrt(&[]), file, folder, "xwrt")?;
    let theirs = measure(RUNS, Command::new("xmllint").args(["--xpath", &format!("count({QUERY})")]).arg(file))?;
    let ours = measure(4 * RUNS, xwrt(&["--query", QUERY, "--count"]).arg(&archive))?;
    assert_eq!(ours.output.trim(), theirs.output.trim());
    println!("\n{QUERY:<40} {:>10} {:>10}", "ms", "peak MiB");
    println!("{:<40} {:>10.1} {:>10.1}", "xmllint on the plain file", theirs.ms, theirs.peak_mib);
    println!("{:<40} {:>10.1} {:>10.1}", "xwrt on the archive", ours.ms, ours.peak_mib);
    println!("{:<40} {:>10.1} {:>10.1}", "Ratio (aims: 20, 5)", theirs.ms / ours.ms, theirs.peak_mib / ours.peak_mib);
    Ok(())
}

fn xpath(file: &Path, folder: &Path) -> io::Result<()> {
    let archive = packed(xwrt(&[]), file, folder, "xwrt")?;
    println!("\n{:>10} {:>10} {:>16}", "xmllint ms", "xwrt ms", "Ratio (aim: 10)");
    for expression in EXPRESSIONS {
        // xmllint prints six digits of a number, and all of a string.
        let spelled =
            if expression.starts_with(['/', '(']) { expression.into() } else { format!("string({expression})") };
        // It takes quadratic time for two of them.
        let theirs = measure(2, Command::new("xmllint").args(["--xpath", &spelled]).arg(file))?;
        let ours = measure(2 * RUNS, xwrt(&["--query", expression]).arg(&archive))?;
        assert_eq!(ours.output.trim(), theirs.output.trim(), "{expression}");
        println!("{:>10.1} {:>10.1} {:>16.1}  {expression}", theirs.ms, ours.ms, theirs.ms / ours.ms);
    }
    Ok(())
}

fn memory(mib: u64, folder: &Path) -> io::Result<()> {
    let archive = folder.join("rows.xwrt");
    let mut packer = xwrt(&["-1", "-c"]).stdin(Stdio::piped()).stdout(File::create(&archive)?).spawn()?;
    rows::write(mib * MIB, packer.stdin.take().expect("it is piped"))?;
    assert!(packer.wait()?.success());
    println!("\n{:<40} {:>10} {:>20}", format!("{mib} MiB, two threads"), "ms", "peak MiB (aim: 200)");
    for expression in ON_ROWS {
        let run = measure(
            1,
            &mut script("exec \"$XWRT\" -T2 --query \"$1\" \"$2\" >/dev/null", &[expression.into(), archive.clone()]),
        )?;
        println!("{expression:<40} {:>10.0} {:>20.0}", run.ms, run.peak_mib);
    }
    Ok(())
}

fn grep(corpus: &Path, folder: &Path) -> io::Result<()> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(corpus)? {
        let file = entry?.path();
        if file.extension().is_some_and(|extension| extension == "xml") {
            ours.push(packed(xwrt(&[]), &file, folder, "xwrt")?);
            theirs.push(packed(Command::new("xz"), &file, folder, "xz")?);
        }
    }
    let title = format!("Counting in {} files, a process each, ms", ours.len());
    println!("\n{title:<40} {:>10} {:>10} {:>16}", "xz | grep", "xwrt", "Ratio (aim: 2)");
    for pattern in PATTERNS {
        let each = |line: String| format!("for f; do {line}; test $? -le 1 || exit; done");
        let theirs = measure(3, &mut script(&each(format!("xz -dc \"$f\" | grep -cF {pattern}")), &theirs))?.ms;
        let ours = measure(3, &mut script(&each(format!("\"$XWRT\" -q --count --grep {pattern} \"$f\"")), &ours))?.ms;
        println!("{pattern:<40} {theirs:>10.0} {ours:>10.0} {:>16.2}", theirs / ours);
    }
    Ok(())
}

fn range_and_edit(mib: u64, folder: &Path) -> io::Result<()> {
    let (file, archive) = (folder.join("large"), folder.join("large.xwrt"));
    let mut output = File::create(&file)?;
    output.write_all(b"<all>")?;
    for part in 0..mib {
        let records = common::records(part, MIB as usize);
        let declaration = records.iter().position(|&byte| byte == b'\n').expect("it has lines");
        write!(output, "<part n=\"{part}\">")?;
        output.write_all(&records[declaration..])?;
        output.write_all(b"</part>")?;
    }
    output.write_all(b"</all>")?;
    output.sync_all()?;

    let (range, path) =
        (format!("{}:5000", mib * MIB / 2 + MIB), format!("//part[@n={}]/*/order[@id=7]/price", mib / 2));
    let pack = measure(1, xwrt(&["-T1", "-6"]).arg(&file))?.ms;
    let unpack = measure(2, &mut script("\"$XWRT\" -T1 -dc \"$1\" >/dev/null", std::slice::from_ref(&archive)))?.ms;
    let read = measure(RUNS, xwrt(&["-T1", "--range", &range]).arg(&archive))?.ms;
    let find = measure(2, xwrt(&["-T1", "--query", &path, "--count"]).arg(&archive))?;
    let edit = measure(2, xwrt(&["-T1", "--query", &path, "--set", "9.50"]).arg(&archive))?.ms;
    assert_eq!(find.output, "1\n");

    println!("\n{:<40} {:>10} {:>16}", format!("{mib} MiB, one thread"), "ms", "Share (aim: 5%)");
    println!("{:<40} {unpack:>10.0}", "Unpack");
    println!("{:<40} {read:>10.0} {:>15.1}%", "Read 5,000 bytes", 100.0 * read / unpack);
    println!("{:<40} {pack:>10.0}\n{:<40} {:>10.0}", "Pack", "Find one element", find.ms);
    println!("{:<40} {:>10.0} {:>15.1}%", "Edit it, less the finding", edit - find.ms, 100.0 * (edit - find.ms) / pack);
    Ok(())
}
