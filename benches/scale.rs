//! How the command scales: memory through a pipe, time against size, and two threads against one.
//!
//! `cargo bench --bench scale -- [--full | --mib N] [-lN]... [FILE]`
//!
//! The input is FILE over and over, or else generated records and prose. It has 256 MiB by default
//! and 1 GiB with `--full`; five times as much goes through the pipe.

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "common/mod.rs"]
mod process;

use process::{MIB, wait_for_peak_mib};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Instant;

const PIPE_FACTOR: u64 = 5;
const ROUNDS: usize = 5;

fn main() -> io::Result<()> {
    let (mut len, mut levels, mut sample) = (256 * MIB, Vec::new(), None);
    let mut args = std::env::args().skip(1);
    while let Some(arg) = args.next() {
        match arg.as_str() {
            "--bench" => {}
            "--full" => len = 1024 * MIB,
            "--mib" => len = MIB * args.next().and_then(|mib| mib.parse::<u64>().ok()).expect("--mib takes a number"),
            level if level.starts_with("-l") => levels.push(arg),
            _ => sample = Some(arg),
        }
    }
    if levels.is_empty() {
        levels.push("-l1".into());
    }
    let folder = tempfile::tempdir()?;
    let (large, small) = (folder.path().join("large"), folder.path().join("small"));
    write_input(&large, len, sample.as_deref())?;
    io::copy(&mut File::open(&large)?.take(len / 10), &mut File::create(&small)?)?;

    for level in &levels {
        println!("\n{level:<44} {:>10} {:>10}", "Pack", "Unpack");
        // The cases take turns, so that a slow spell of the machine falls on all of them.
        let mut runs: [Vec<[f64; 2]>; 3] = Default::default();
        for _ in 0..ROUNDS {
            for (runs, (file, threads)) in runs.iter_mut().zip([(&small, "-T1"), (&large, "-T1"), (&large, "-T2")]) {
                runs.push(times(file, level, threads)?);
            }
        }
        let [tenth, one, two] = runs.map(|runs| [0, 1].map(|way| median(runs.iter().map(|run| run[way]).collect())));
        let ratio = |a: [f64; 2], b: [f64; 2]| [a[0] / b[0], a[1] / b[1]];
        row(&format!("{} MiB, one thread, s", len / 10 / MIB), tenth);
        row(&format!("{} MiB, one thread, s", len / MIB), one);
        row(&format!("{} MiB, two threads, s", len / MIB), two);
        row("Ten times the input, times as long", ratio(one, tenth));
        row("Two threads, times as fast", ratio(one, two));
        for (file, repeats) in [(&small, PIPE_FACTOR), (&large, PIPE_FACTOR)] {
            let mib = fs::metadata(file)?.len() * repeats / MIB;
            row(&format!("{mib} MiB through a pipe, peak MiB"), through_a_pipe(file, repeats, level)?);
        }
    }
    Ok(())
}

fn row(label: &str, [pack, unpack]: [f64; 2]) {
    println!("{label:<44} {pack:>10.2} {unpack:>10.2}");
}

/// Works in small pieces, because a child's peak memory starts from its parent's.
fn write_input(path: &Path, len: u64, sample: Option<&str>) -> io::Result<()> {
    let mut file = File::create(path)?;
    for seed in 0.. {
        match sample {
            Some(sample) => assert!(io::copy(&mut File::open(sample)?, &mut file)? > 0, "{sample} is empty"),
            None if seed % 4 == 0 => file.write_all(&common::prose(seed, MIB as usize))?,
            None => file.write_all(&common::records(seed, MIB as usize))?,
        }
        if file.metadata()?.len() >= len {
            break;
        }
    }
    file.set_len(len)?;
    // Or the system would be writing it out during the first measurement.
    file.sync_all()
}

fn xwrt(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
    command.arg("-q").args(args);
    command
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The wall time to pack `file` into a file, and to unpack that and drop the output.
fn times(file: &Path, level: &str, threads: &str) -> io::Result<[f64; 2]> {
    let time = |mode: &str, input: &Path, output: Stdio| -> io::Result<f64> {
        let started = Instant::now();
        assert!(xwrt(&[mode, threads, "-c"]).arg(input).stdout(output).status()?.success());
        Ok(started.elapsed().as_secs_f64())
    };
    let archive = file.with_extension("xwrt");
    Ok([time(level, file, File::create(&archive)?.into())?, time("-d", &archive, Stdio::null())?])
}

/// Runs `xwrt | xwrt -d`, one thread each, and returns the peak memory of each.
fn through_a_pipe(file: &Path, repeats: u64, level: &str) -> io::Result<[f64; 2]> {
    let mut packer = xwrt(&[level, "-T1"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut entrance, middle) = packer.stdin.take().zip(packer.stdout.take()).expect("both are piped");
    let mut unpacker = xwrt(&["-d", "-T1"]).stdin(middle).stdout(Stdio::piped()).spawn()?;
    let mut exit = unpacker.stdout.take().expect("it is piped");
    let (sent, received) = thread::scope(|scope| {
        let send =
            move || (0..repeats).map(|_| io::copy(&mut File::open(file)?, &mut entrance)).sum::<io::Result<u64>>();
        let (sender, received) = (scope.spawn(send), io::copy(&mut exit, &mut io::sink()));
        (sender.join().expect("the sender does not panic"), received)
    });
    assert_eq!(sent?, received?);
    Ok([packer, unpacker].map(wait_for_peak_mib))
}
