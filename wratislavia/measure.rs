//! Runs tools on documents, times them and checks every round trip.

use crate::process;
use crate::tool::Tool;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Instant;

pub const MB: f64 = 1e6;
const MAX_RUNS: usize = 7;
/// A command is run again only while it has taken less than this time, plus that of this speed. A slow command's
/// time varies little, and would take most of the experiment's.
const REPEAT_SECONDS: f64 = 0.05;
const REPEAT_SPEED: f64 = 20.0 * MB;

#[derive(Debug)]
pub struct Document {
    pub name: String,
    pub len: u64,
    path: PathBuf,
}

impl Document {
    pub fn new(path: &Path) -> io::Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        // Some tools refuse a symbolic link.
        Ok(Self { name, len: fs::metadata(path)?.len(), path: path.canonicalize()? })
    }
}

/// What one direction costs: the least processor time and the most memory of its runs.
#[derive(Debug, Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The least time from its start to its end.
    pub wall_seconds: f64,
    pub peak_mib: f64,
}

/// One tool on one document.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    pub size: u64,
    pub pack: Cost,
    pub unpack: Cost,
}

#[derive(Debug)]
pub struct Trial {
    pub documents: Vec<Document>,
    pub xwrt: PathBuf,
    pub jobs: usize,
}

impl Trial {
    pub fn total_len(&self) -> u64 {
        self.documents.iter().map(|document| document.len).sum()
    }

    pub fn summary(&self) -> String {
        let (count, megabytes) = (self.documents.len(), self.total_len() as f64 / MB);
        format!("{count} XML file{}, {megabytes:.1} MB, one thread", if count == 1 { "" } else { "s" })
    }

    /// The tool's outcome on each document, in order.
    pub fn run(&self, tool: &Tool) -> io::Result<Vec<Outcome>> {
        eprintln!("measuring {}", tool.name);
        // The largest go first, so that the jobs end together.
        let mut order: Vec<usize> = (0..self.documents.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(self.documents[index].len));
        let next = AtomicUsize::new(0);
        let work = || -> Vec<_> {
            let indexes = std::iter::from_fn(|| order.get(next.fetch_add(1, Ordering::Relaxed)));
            indexes.map(|&index| (index, round_trip(tool, &self.documents[index]))).collect()
        };
        let mut outcomes: Vec<_> = thread::scope(|scope| {
            let workers: Vec<_> = (0..self.jobs.min(order.len())).map(|_| scope.spawn(work)).collect();
            workers.into_iter().flat_map(|worker| worker.join().expect("a worker panicked")).collect()
        });
        outcomes.sort_by_key(|&(index, _)| index);
        let explain =
            |index: usize, error| io::Error::other(format!("{} on {}: {error}", tool.name, self.documents[index].name));
        outcomes.into_iter().map(|(index, outcome)| outcome.map_err(|error| explain(index, error))).collect()
    }
}

/// Each file counts the same in this, where the largest would carry a total.
pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

pub fn round_trip(tool: &Tool, document: &Document) -> io::Result<Outcome> {
    let scratch = tempfile::tempdir()?;
    let (archive, copy) = (scratch.path().join("archive"), scratch.path().join("copy"));
    let allowance = REPEAT_SECONDS + document.len as f64 / REPEAT_SPEED;
    let pack = best_run(tool.packer().arg(&document.path), &archive, allowance)?;
    let unpack = best_run(tool.unpacker().arg(&archive), &copy, allowance)?;
    if !are_equal(&document.path, &copy)? {
        return Err(io::Error::other("the unpacked bytes differ from the original"));
    }
    Ok(Outcome { size: fs::metadata(archive)?.len(), pack, unpack })
}

fn best_run(command: &mut Command, output: &Path, mut allowance: f64) -> io::Result<Cost> {
    let mut best = Cost { seconds: f64::INFINITY, wall_seconds: f64::INFINITY, peak_mib: f64::NAN };
    for _ in 0..MAX_RUNS {
        // The command still holds the last run's file, and closing that must not be timed.
        command.stdout(Stdio::null());
        let (output, start) = (File::create(output)?, Instant::now());
        let child = command.stdout(output).spawn();
        let usage = process::wait(child.map_err(|error| crate::about(command.get_program().as_ref(), error))?)?;
        best = Cost {
            seconds: best.seconds.min(usage.seconds),
            wall_seconds: best.wall_seconds.min(start.elapsed().as_secs_f64()),
            peak_mib: best.peak_mib.max(usage.peak_mib),
        };
        allowance -= usage.seconds;
        if allowance <= 0.0 {
            break;
        }
    }
    Ok(best)
}

/// Compares piece by piece, because this process's memory counts towards the peak of each child.
fn are_equal(left: &Path, right: &Path) -> io::Result<bool> {
    if fs::metadata(left)?.len() != fs::metadata(right)?.len() {
        return Ok(false);
    }
    let (mut left, mut right, mut piece) = (BufReader::new(File::open(left)?), File::open(right)?, Vec::new());
    loop {
        let expected = left.fill_buf()?;
        piece.resize(expected.len(), 0);
        right.read_exact(&mut piece)?;
        if piece.is_empty() || piece != expected {
            return Ok(piece.is_empty());
        }
        left.consume(piece.len());
    }
}
