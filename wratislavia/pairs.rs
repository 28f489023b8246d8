//! Three levels, each side by side with the compressor that it replaces, file by file and by wall time.

use crate::measure::{Outcome, Trial, geometric_mean, round_trip};
use crate::table::Table;
use crate::tool::Tool;
use std::io;

const PAIRS: [(&str, &str, u32); 3] = [("-l6", "xz", 6), ("-l3", "gzip", 6), ("-l1", "zstd", 3)];

pub fn print(trial: &Trial) -> io::Result<()> {
    println!("{}. Geometric means over the files, each with its worst file.\n", trial.summary());
    let titles = ["Size", "Worst", "Packing speed", "Worst", "Unpacking speed", "Worst"];
    let mut table = Table::new(&["Command", "Against"], titles);
    for (level, program, setting) in PAIRS {
        let (ours, peer) = (Tool::xwrt(&trial.xwrt, level), Tool::peer(program, setting));
        if !peer.is_installed() {
            continue;
        }
        eprintln!("measuring {} against {}", ours.name, peer.name);
        // They take turns on each file, so that a slow spell of the machine falls on both.
        let both = |document| Ok((round_trip(&ours, document)?, round_trip(&peer, document)?));
        let outcomes: Vec<(Outcome, Outcome)> = trial.documents.iter().map(both).collect::<io::Result<_>>()?;
        let ratios = |ratio: fn(&(Outcome, Outcome)) -> f64| outcomes.iter().map(ratio).collect::<Vec<_>>();
        let columns = [
            cells(trial, &ratios(|(ours, peer)| ours.size as f64 / peer.size as f64), f64::max),
            cells(trial, &ratios(|(ours, peer)| peer.pack.wall_seconds / ours.pack.wall_seconds), f64::min),
            cells(trial, &ratios(|(ours, peer)| peer.unpack.wall_seconds / ours.unpack.wall_seconds), f64::min),
        ];
        let row = [format!("`{}`", peer.name)].into_iter().chain(columns.into_iter().flatten());
        table.row(&format!("`{}`", ours.name), row);
    }
    table.print();
    Ok(())
}

/// The mean of the files' ratios, and the worst of them with its file.
fn cells(trial: &Trial, ratios: &[f64], worse: fn(f64, f64) -> f64) -> [String; 2] {
    let worst = ratios.iter().copied().fold(f64::NAN, worse);
    let name = &trial.documents[ratios.iter().position(|&ratio| ratio == worst).unwrap_or(0)].name;
    let mean = geometric_mean(ratios.iter().copied());
    [format!("{mean:.2}"), format!("{worst:.2} `{}`", name.trim_end_matches(".xml"))]
}
