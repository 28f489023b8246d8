//! The paper's tables, from real runs, with its own figures under each of its files that is present.

use crate::measure::{Document, Outcome, Trial};
use crate::published::{self, File};
use crate::table::Table;
use crate::tool::Tool;
use std::io;

/// The parts of the transform in the order in which the paper adds them, with the flag that turns each off.
const STEPS: [(&str, &str); 5] = [
    ("+ dictionary", "--no-dictionary"),
    ("+ spaceless", "--no-spaceless"),
    ("+ numbers", "--no-numbers"),
    ("+ letters", "--no-letter-stream"),
    ("+ containers", "--no-containers"),
];
const BITS_PER_SECOND: [(&str, f64); 2] = [("512 kb/s", 512e3), ("8 Mb/s", 8e6)];

/// A tool's outcome on each document, and the published compressor that it stands for.
struct Run {
    name: String,
    outcomes: Vec<Outcome>,
    published: Option<usize>,
}

pub fn print(trial: &Trial) -> io::Result<()> {
    println!("# The Wratislavia experiment\n\n{}. Every archive is unpacked and compared.\n", trial.summary());
    corpus(trial);
    let xwrt = |setting| Tool::xwrt(&trial.xwrt, setting);
    let peers = [
        (Tool::peer("gzip", 6), Some(published::GZIP)),
        (Tool::peer("bzip2", 9), Some(published::BZIP2)),
        (Tool::peer("xz", 6), Some(published::LZMA)),
        (Tool::peer("zstd", 3), None),
    ];
    let ours = [(xwrt("-l2"), Some(published::XWRT_DEFLATE)), (xwrt("-l6"), Some(published::XWRT_LZMA))];
    let tools = peers.into_iter().filter(|(tool, _)| tool.is_installed()).chain(ours);
    let run = |(tool, published): (Tool, _)| Ok(Run { outcomes: trial.run(&tool)?, name: tool.name, published });
    let runs: Vec<Run> = tools.map(run).collect::<io::Result<_>>()?;

    println!("## Bits per character\n\nThe paper's figure under xz is for LZMA 4.43.\n");
    bits(trial, &runs);
    match runs.iter().find(|run| run.published == Some(published::GZIP)) {
        Some(gzip) => steps(trial, &gzip.outcomes)?,
        None => println!("The steps of the transform are measured against gzip, so they are left out.\n"),
    }
    models(trial)?;
    times(trial, &runs, "Packing", |outcome| outcome.pack.seconds);
    times(trial, &runs, "Unpacking", |outcome| outcome.unpack.seconds);
    delivery(trial, &runs);
    Ok(())
}

fn corpus(trial: &Trial) {
    println!("## The paper's corpus\n\nSizes in bytes and bits per character, as published.\n");
    let mut table = Table::new(&["File", "Present"], ["Size"].into_iter().chain(published::COMPRESSORS));
    for file in &published::FILES {
        let presence = match trial.documents.iter().find(|document| file.is(document)) {
            Some(document) if document.len == file.len => "yes",
            Some(_) => "a close edition",
            None => "no",
        };
        let bits = file.bits.map(|bits| format!("{bits:.3}"));
        table.row(file.name, [presence.into(), file.len.to_string()].into_iter().chain(bits));
    }
    table.print();
}

/// Prints a row for each document, with the paper's row under it where there is one, and the mean of ours.
fn by_document(
    trial: &Trial,
    mut table: Table,
    format: fn(f64) -> String,
    ours: impl Fn(usize, &Document) -> Vec<f64>,
    theirs: impl Fn(&File) -> Vec<Option<f64>>,
) {
    let mut rows = Vec::new();
    for (index, document) in trial.documents.iter().enumerate() {
        rows.push(ours(index, document));
        table.row(&document.name, rows[index].iter().copied().map(format));
        if let Some(file) = published::FILES.iter().find(|file| file.is(document)) {
            table.row("  in the paper", theirs(file).into_iter().map(|figure| figure.map(format).unwrap_or_default()));
        }
    }
    if rows.len() > 1 {
        let mean = |column| rows.iter().map(|row: &Vec<f64>| row[column]).sum::<f64>() / rows.len() as f64;
        table.row("Average", (0..rows[0].len()).map(mean).map(format));
    }
    table.print();
}

fn bits(trial: &Trial, runs: &[Run]) {
    by_document(
        trial,
        Table::new(&["File"], runs.iter().map(|run| &run.name)),
        |bits| format!("{bits:.3}"),
        |index, document| runs.iter().map(|run| 8.0 * run.outcomes[index].size as f64 / document.len as f64).collect(),
        |file| runs.iter().map(|run| run.published.map(|column| file.bits[column])).collect(),
    );
}

fn steps(trial: &Trial, gzip: &[Outcome]) -> io::Result<()> {
    let alone = trial.run(&Tool::xwrt(&trial.xwrt, "-l0"))?;
    let with_first = |count: usize| {
        let flags: Vec<&str> = ["-l2"].into_iter().chain(STEPS[count..].iter().map(|&(_, flag)| flag)).collect();
        trial.run(&Tool::xwrt(&trial.xwrt, &flags.join(" ")))
    };
    let stages: Vec<Vec<Outcome>> = (0..=STEPS.len()).map(with_first).collect::<io::Result<_>>()?;
    println!(
        "## The transform, step by step\n\nThe first two columns are savings on the original. Each step is `-l2` \
         (Deflate) with one more part turned on, and its saving on the column before. Shapes cannot be turned off; \
         the paper counts tags under its dictionary.\n"
    );
    let titles = ["-l0", "gzip", "+ shapes"].into_iter().chain(STEPS.map(|(title, _)| title)).chain(["All, on gzip"]);
    let saving = |before: u64, after: u64| 100.0 * (1.0 - after as f64 / before as f64);
    let ours = |index: usize, document: &Document| {
        let stages = stages.iter().map(|stage| stage[index].size);
        let sizes: Vec<u64> = [document.len, gzip[index].size].into_iter().chain(stages).collect();
        let mut row = vec![saving(document.len, alone[index].size)];
        row.extend(sizes.windows(2).map(|pair| saving(pair[0], pair[1])));
        row.push(saving(gzip[index].size, sizes[sizes.len() - 1]));
        row
    };
    let theirs = |file: &File| {
        let (before_shapes, after_shapes) = file.savings.split_at(2);
        before_shapes.iter().copied().map(Some).chain([None]).chain(after_shapes.iter().copied().map(Some)).collect()
    };
    by_document(trial, Table::new(&["File"], titles), |percent| format!("{percent:.2}%"), ours, theirs);
    Ok(())
}

fn models(trial: &Trial) -> io::Result<()> {
    let run = |name: &str, setting, published| {
        io::Result::Ok(Run { name: name.into(), outcomes: trial.run(&Tool::xwrt(&trial.xwrt, setting))?, published })
    };
    let runs = [
        run("One model for all", "-l9 --backend ppmd --no-containers", None)?,
        run("A model per element", "-l9 --backend ppmd", Some(published::SCMPPM))?,
    ];
    println!(
        "## A PPMd model per element\n\nBits per character of `-l9 --backend ppmd`, with `--no-containers` and \
         without. The paper's figure is for SCMPPM. On 1 to 100 MB of news text, SCMPPM's own paper reports \
         24.79% to 19.57% of the original size, against 24.44% to 20.80% for one model of the same order.\n"
    );
    bits(trial, &runs);
    Ok(())
}

fn times(trial: &Trial, runs: &[Run], direction: &str, seconds: fn(&Outcome) -> f64) {
    println!("## {direction} time\n\nSeconds of processor time.\n");
    let mut table = Table::new(&["File"], runs.iter().map(|run| &run.name));
    for (index, document) in trial.documents.iter().enumerate() {
        table.row(&document.name, runs.iter().map(|run| format!("{:.4}", seconds(&run.outcomes[index]))));
    }
    if trial.documents.len() > 1 {
        table.row("Sum", runs.iter().map(|run| format!("{:.4}", run.outcomes.iter().map(seconds).sum::<f64>())));
    }
    table.print();
}

fn delivery(trial: &Trial, runs: &[Run]) {
    println!("## Delivery time\n\nSeconds to fetch every file and then unpack it.\n");
    let cells = |size: u64, unpacking: f64| {
        BITS_PER_SECOND.map(|(_, rate)| format!("{:.3}", 8.0 * size as f64 / rate + unpacking))
    };
    let mut table = Table::new(&["Compressor"], BITS_PER_SECOND.map(|(title, _)| title));
    table.row("none", cells(trial.total_len(), 0.0));
    for Run { name, outcomes, .. } in runs {
        let unpacking = outcomes.iter().map(|outcome| outcome.unpack.seconds).sum();
        table.row(name, cells(outcomes.iter().map(|outcome| outcome.size).sum(), unpacking));
    }
    table.print();
}
