//! The memory rule: under `--memlimit L`, every mode stays within 1.5 L + 16 MiB, or ends with an error that names the need.
//!
//! A child's peak counts from its parent's, so this is a program of its own, which holds no input in memory.

#![cfg(all(target_os = "linux", feature = "cli"))]

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

const LIMIT_MIB: u64 = 48;
const BOUND_KIB: u64 = (LIMIT_MIB * 3 / 2 + 16) << 10;

/// Each with how many times its middle comes.
type Document = (&'static str, [&'static str; 2], usize, fn(usize) -> String);
const DOCUMENTS: [Document; 6] = [
    ("wide", ["<d>", "</d>"], 8000, |n| format!("<a><c{0:0200}>1</c{0:0200}></a>\n", n % 1900)),
    ("deep", ["", ""], 3_000_000, |_| "<a>".into()),
    ("nested", ["", ""], 30_000, |n| if n < 15_000 { "<a>2" } else { "</a>" }.into()),
    ("long", ["<d>", "</d>"], 1_000_000, |_| "<a>2</a>".into()),
    ("value", ["<d><a>", "</a></d>"], 100_000, |n| format!("{n:0999} ")),
    ("names", ["<d>", "</d>"], 300_000, |n| format!("<a n{n}='2'/>")),
];

/// For plain XML and for an archive alike.
const READING: [&str; 15] = [
    "--query //a --count",
    "--query //a",
    "--query //a --json",
    "--query //a[.=2] --text",
    "--query //a/.. --count",
    "--query //a/.. --json",
    "--query count(//a/following::a)",
    "--query //a --set 1 -c",
    "--grep 2",
    "--paths",
    "--table //a",
    "--table //a --format jsonl",
    "--table //a --format parquet",
    "--table //a --format arrow",
    "--table //a --column x=.*2",
];
const ON_PLAIN: [&str; 6] =
    ["-c -l1 --block-size 1M", "-c -l6 --block-size 512K", "-c", "-c --index", "-c --xbw", "-c --lzcs"];
const ON_ARCHIVE: [&str; 5] = ["-dc", "-t", "--list -v", "--range 5M:1M", "--recover -c"];

/// The exit status, the messages and the peak resident set in KiB.
#[allow(unsafe_code, clippy::zombie_processes)]
fn run(flags: &str, file: &Path) -> (Option<i32>, String, u64) {
    let log = file.with_extension("log");
    let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
    command
        .args(flags.split(' '))
        .arg(file)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&log).unwrap());
    let (pid, mut status) = (command.spawn().unwrap().id() as i32, 0);
    // SAFETY: all zeros are a valid `rusage`, and both pointers are to live values.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        assert_eq!(libc::wait4(pid, &mut status, 0, &mut usage), pid);
        usage
    };
    (
        libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)),
        fs::read_to_string(log).unwrap(),
        usage.ru_maxrss as u64,
    )
}

/// Runs every mode on a document, and returns those that have finished.
fn check_every_mode((name, [start, end], count, middle): Document) -> Vec<String> {
    let (folder, mut faults, mut finished) = (tempfile::tempdir().unwrap(), Vec::new(), Vec::new());
    let (plain, archive) = (folder.path().join(name), folder.path().join(format!("{name}.xwrt")));
    let mut file = BufWriter::new(File::create(&plain).unwrap());
    let parts = std::iter::once(start.into()).chain((0..count).map(middle)).chain([end.into()]);
    parts.for_each(|part: String| file.write_all(part.as_bytes()).unwrap());
    drop(file);
    assert_eq!(run("-l1 --block-size 2M", &plain).0, Some(0));
    let on_plain = READING.iter().chain(&ON_PLAIN).map(|flags| (flags, &plain));
    for (flags, file) in on_plain.chain(READING.iter().chain(&ON_ARCHIVE).map(|flags| (flags, &archive))) {
        let (status, said, peak) = run(&format!("--memlimit {LIMIT_MIB}M -T2 {flags}"), file);
        let case = format!("{flags} {}", file.file_name().unwrap().display());
        if peak > BOUND_KIB || status.is_none() || said.contains("panicked") {
            faults.push(format!("{case}: {peak} KiB, status {status:?}: {said}"));
        }
        finished.extend((status == Some(0)).then_some(case));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    finished
}

#[test]
fn every_mode_keeps_to_the_limit() {
    let checks = DOCUMENTS.map(|document| std::thread::spawn(move || check_every_mode(document)));
    let finished: Vec<String> = checks.into_iter().flat_map(|check| check.join().unwrap()).collect();
    // What can stream is not refused.
    for case in
        ["--table //a --format jsonl wide", "--query //a --json long.xwrt", "--grep 2 long.xwrt", "-dc deep.xwrt"]
    {
        assert!(finished.iter().any(|one| one == case), "{case}");
    }
}

#[test]
fn a_refusal_names_the_need() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("deep");
    fs::write(&file, "<a>".repeat(400_000)).unwrap();
    let (status, said, _) = run("--memlimit 4M --query //a --count", &file);
    assert!(status == Some(2) && said.contains("needs at least") && said.contains("4096 KiB"), "{said}");
}
