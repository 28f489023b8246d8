//! Every level and peer, each summed up over all documents.

use crate::measure::{Cost, MB, Outcome, Trial, geometric_mean};
use crate::table::Table;
use crate::tool::Tool;
use std::io;

/// The back end of each level.
const LEVELS: [&str; 15] = [
    "none",
    "Zstandard",
    "Deflate",
    "Zstandard",
    "LZMA",
    "LZMA",
    "LZMA",
    "BWT",
    "PPMd",
    "PPMd",
    "mixing",
    "mixing",
    "mixing",
    "mixing",
    "mixing",
];
const PEERS: [(&str, u32, &str); 5] = [
    ("zstd", 3, "Zstandard"),
    ("gzip", 6, "Deflate"),
    ("bzip2", 9, "BWT"),
    ("zstd", 19, "Zstandard"),
    ("xz", 6, "LZMA"),
];

/// One direction over all documents: the geometric mean of their speeds, and the highest peak.
#[derive(Debug, Clone, Copy)]
pub struct Pace {
    pub mb_per_second: f64,
    peak_mib: f64,
}

#[derive(Debug)]
pub struct Point {
    pub name: String,
    /// None for a peer.
    pub level: Option<usize>,
    backend: &'static str,
    /// The geometric mean of its sizes, over that of `xz -6`.
    pub size: f64,
    /// The same for each document.
    sizes: Vec<f64>,
    pub pack: Pace,
    pub unpack: Pace,
}

pub fn measure(trial: &Trial) -> io::Result<Vec<Point>> {
    let yardstick = Tool::peer("xz", 6);
    let xz = trial.run(&yardstick).map_err(|error| io::Error::other(format!("sizes are given against {error}")))?;
    let level = |(level, backend)| (Tool::xwrt(&trial.xwrt, &format!("-l{level}")), Some(level), backend);
    let peers = PEERS.map(|(program, level, backend)| (Tool::peer(program, level), None, backend));
    let point = |(tool, level, backend): (Tool, _, _)| {
        let outcomes = if tool == yardstick { xz.clone() } else { trial.run(&tool)? };
        let sizes: Vec<f64> = outcomes.iter().zip(&xz).map(|(own, xz)| own.size as f64 / xz.size as f64).collect();
        let size = geometric_mean(sizes.iter().copied());
        let pace = |cost: fn(&Outcome) -> Cost| Pace {
            mb_per_second: geometric_mean(
                trial
                    .documents
                    .iter()
                    .zip(&outcomes)
                    .map(|(document, one)| document.len as f64 / MB / cost(one).seconds),
            ),
            peak_mib: outcomes.iter().map(|one| cost(one).peak_mib).fold(f64::NAN, f64::max),
        };
        Ok(Point {
            name: tool.name,
            level,
            backend,
            size,
            sizes,
            pack: pace(|one| one.pack),
            unpack: pace(|one| one.unpack),
        })
    };
    let peers = peers.into_iter().filter(|(tool, ..)| tool.is_installed());
    LEVELS.into_iter().enumerate().map(level).chain(peers).map(point).collect()
}

pub fn print(trial: &Trial, points: &[Point]) {
    println!(
        "{}. Size, against `xz -6`, and speed are geometric means over the files. Memory is the highest peak.\n",
        trial.summary()
    );
    let titles = ["Size", "Pack MB/s", "Unpack MB/s", "Pack MiB", "Unpack MiB"];
    let mut table = Table::new(&["Command", "Back end"], titles);
    for Point { name, backend, size, pack, unpack, .. } in points {
        let speeds = [pack, unpack].map(|pace| pace.mb_per_second);
        let speeds = speeds.map(|speed| format!("{speed:.*}", usize::from(speed < 20.0)));
        let peaks = [pack, unpack].map(|pace| format!("{:.0}", pace.peak_mib));
        let cells = [(*backend).to_owned(), format!("{size:.3}")].into_iter().chain(speeds).chain(peaks);
        table.row(&format!("`{name}`"), cells);
    }
    table.print();
}

/// Each document's size against `xz -6`, at every level.
pub fn print_files(trial: &Trial, points: &[Point]) {
    let levels = || points.iter().filter_map(|point| Some((point.level?, &point.sizes)));
    let mut table = Table::new(&["File"], levels().map(|(level, _)| format!("`-l{level}`")));
    for (index, document) in trial.documents.iter().enumerate() {
        table.row(&format!("`{}`", document.name), levels().map(|(_, sizes)| format!("{:.3}", sizes[index])));
    }
    table.print();
}
