//! Repeats the XWRT paper's experiment on a folder of XML files, or compares every level with other compressors.

mod chart;
mod labels;
mod levels;
mod measure;
mod pairs;
mod paper;
#[path = "../benches/common/mod.rs"]
mod process;
mod published;
mod table;
mod tool;

use clap::Parser;
use measure::{Document, Trial};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/wratislavia/sample.xml");

/// Repeat the XWRT paper's experiment and print its tables as Markdown
#[derive(Debug, Parser)]
struct Args {
    /// Folders of .xml files, or single files; each gets its own tables [default: the sample]
    folders: Vec<PathBuf>,
    /// Print one table of every level and peer in place of the paper's tables
    #[arg(long)]
    levels: bool,
    /// Print levels 6, 3 and 1 against xz, gzip and zstd in place of the paper's tables
    #[arg(long)]
    pairs: bool,
    /// Also print each file's size at every level (implies --levels)
    #[arg(long)]
    files: bool,
    /// Also draw the first folder's table as an SVG chart (implies --levels)
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// The command to measure [default: built from this checkout]
    #[arg(long, value_name = "PATH")]
    xwrt: Option<PathBuf>,
    /// Commands to run side by side; more than 1 disturbs the times a little
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: std::num::NonZeroUsize,
}

fn main() -> ExitCode {
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("wratislavia: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: Args) -> io::Result<()> {
    let folders = if args.folders.is_empty() { vec![SAMPLE.into()] } else { args.folders };
    let sets = folders.iter().map(|folder| documents(folder).map_err(|error| about(folder, error)));
    let sets: Vec<_> = sets.collect::<io::Result<_>>()?;
    let xwrt = args.xwrt.map_or_else(build_xwrt, Ok)?;
    let (compares_levels, mut chart) = (args.levels || args.files || args.chart.is_some(), args.chart);
    for (folder, documents) in folders.iter().zip(sets) {
        if folders.len() > 1 {
            println!("# {}\n", folder.display());
        }
        let trial = Trial { documents, xwrt: xwrt.clone(), jobs: args.jobs.get() };
        if args.pairs {
            pairs::print(&trial)?;
        } else if !compares_levels {
            paper::print(&trial)?;
        }
        if !compares_levels {
            continue;
        }
        let points = levels::measure(&trial)?;
        levels::print(&trial, &points);
        if args.files {
            levels::print_files(&trial, &points);
        }
        if let Some(path) = chart.take() {
            fs::write(&path, chart::draw(&points, &trial.summary())).map_err(|error| about(&path, error))?;
        }
    }
    Ok(())
}

fn about(path: &Path, error: io::Error) -> io::Error {
    io::Error::other(format!("{}: {error}", path.display()))
}

/// The XML files in a folder, by name. An empty file has no bits per character, so it is left out.
fn documents(folder: &Path) -> io::Result<Vec<Document>> {
    let mut paths = vec![folder.to_owned()];
    if folder.is_dir() {
        paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
        paths.retain(|path| path.is_file() && path.extension().is_some_and(|end| end.eq_ignore_ascii_case("xml")));
        paths.sort();
    }
    let mut documents: Vec<Document> = paths.iter().map(|path| Document::new(path)).collect::<io::Result<_>>()?;
    documents.retain(|document| document.len > 0);
    if documents.is_empty() { Err(io::Error::other("no XML to measure")) } else { Ok(documents) }
}

/// Finds the command beside this example. `cargo run --example` does not build it, so this asks Cargo to.
fn build_xwrt() -> io::Result<PathBuf> {
    let example = env::current_exe()?;
    let folder = example.ancestors().nth(2).unwrap_or(Path::new("."));
    if let (Some(cargo), Some(profile)) = (env::var_os("CARGO"), folder.file_name()) {
        let mut build = Command::new(cargo);
        build.current_dir(env!("CARGO_MANIFEST_DIR")).args(["build", "--bin", "xwrt"]);
        if profile != "debug" {
            build.arg("--profile").arg(profile);
        }
        if !build.status()?.success() {
            return Err(io::Error::other("xwrt did not build"));
        }
    }
    Ok(folder.join("xwrt").with_extension(env::consts::EXE_EXTENSION))
}
