//! The features together: however documents are stored and however they arrive, they answer as loose files do.

use crate::shell::Shell;
use crate::{common, make};
use fastrand::Rng;
use serde_json::Value;
use std::process::Output;

const CASES: u64 = 100;
const FLAT: &str = "@id\tinteger\nprice\tfloat\ntag\tlist of text\n$file\ttext\n";
const NESTED: &str = "@id\tinteger\ntag\tlist of struct {@k: text, #text: text}\nday\tdate\n";

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// Its rows depend on the seed alone, apart from the prices, some of which change with the day.
fn document(seed: u64, day: u32, may_break: bool) -> Vec<u8> {
    let rng = &mut Rng::with_seed(seed);
    let (count, mut xml) = (rng.usize(..40), String::from("<d>"));
    for id in 0..count {
        let (price, date) = (rng.u32(..900) + day * u32::from(rng.u8(..9) == 0), rng.u32(1..29));
        let tag = |_| format!("<tag k='{}'>{}</tag>", rng.lowercase(), pick(rng, &["é", " x ", "a &amp; b", ""]));
        let tags: String = (0..id % 3).map(tag).collect();
        xml += &format!("\n<r id='{id}'><price>{price}.5</price>{tags}<day>2024-02-{date:02}</day></r>");
    }
    match rng.u8(..if may_break { 9 } else { 6 }) {
        0 => common::utf16((xml + "</d>").as_bytes(), rng.bool()),
        1 => format!("<?xml version='1.0' encoding='latin1'?>{xml}</d>").chars().map(|c| c as u8).collect(),
        2 => format!("<!DOCTYPE d [<!ATTLIST r id CDATA '99'>]>{xml}<r/></d>").into(),
        6 => (xml + "<r id='1'><tag>&unknown;</tag></r></d>").into(),
        7 => [xml.as_bytes(), b"<r id='1'><tag>\xff</tag></r></d>"].concat(),
        8 => (xml + "<r id='none'/></d>").into(),
        _ => (xml + "</d>").into(),
    }
}

fn work(rng: &mut Rng) -> String {
    const QUERIES: [&str; 3] = ["--query '//r[price > 400]/tag'", "--query '//tag/../@id'", "--grep é"];
    const COLUMNS: [&str; 5] =
        ["", "--nested", "--schema-from flat", "--schema-from nested", "--column 'f=$file' --column 'n=count(tag)'"];
    if rng.u8(..4) == 0 {
        return format!("--json {}", pick(rng, &QUERIES));
    }
    let flags = ["--skip-broken", "--trim", "--limit 30"].map(|flag| if rng.bool() { flag } else { "" }).join(" ");
    format!("--format jsonl --table '{}' {} {flags}", pick(rng, &["//r", "//r[price > 400]"]), pick(rng, &COLUMNS))
}

/// Stores `new` in some way, and returns the flags that read it again.
fn store(shell: &Shell, rng: &mut Rng) -> &'static str {
    let packing = format!("xwrt -q {} {}", pick(rng, &["-1", "-6"]), pick(rng, &["", "--block-size 4K"]));
    let (script, flags) = match rng.u8(..5) {
        0 => ("cp new stored".into(), ""),
        1 => (format!("{packing} -f new -o stored"), ""),
        2 => (format!("{packing} -f --patch-from old new -o stored"), "--patch-from old"),
        3 => (format!("{packing} -f old -o base && {packing} --patch-from base <new >stored"), "--patch-from old"),
        _ => (format!("gzip <old >base && {packing} -f --patch-from old new -o stored"), "--patch-from base"),
    };
    shell.ok(&format!("{script} && xwrt -dcf {flags} stored 2>/dev/null | cmp - new"));
    flags
}

/// The status, and unless that is an error, the results. A member's name stands for its file's.
fn answer(output: &Output) -> (Option<i32>, Vec<Value>) {
    let parse = |line: &str| {
        let mut object: serde_json::Map<String, Value> = serde_json::from_str(line).unwrap();
        if let Some(member) = object.remove("member") {
            object.insert("file".into(), member);
        }
        object.into()
    };
    let lines = str::from_utf8(&output.stdout).unwrap().lines().filter(|_| output.status.code() != Some(2));
    (output.status.code(), lines.map(parse).collect())
}

#[test]
fn every_combination_gives_the_answer_of_the_loose_documents() {
    let (shell, mut statuses, mut patches) = (Shell::new(), [0; 3], 0);
    shell.write("flat", FLAT.as_bytes());
    shell.write("nested", NESTED.as_bytes());
    for seed in 0..std::env::var("XWRT_SEEDS").map_or(CASES, |count| count.parse().unwrap()) {
        let rng = &mut Rng::with_seed(seed);
        let (seeds, may_break): (Vec<u64>, _) = ((0..rng.usize(2..8)).map(|_| rng.u64(..)).collect(), rng.bool());
        let names: Vec<String> = (0..seeds.len()).map(|number| format!("{number}.xml")).collect();
        let collect = if rng.u8(..4) == 0 { make::zip } else { make::tar };
        for (day, file) in (0..).zip(["old", "new"]) {
            let documents = seeds.iter().map(|&seed| document(seed, day, may_break));
            let mut members: Vec<_> = names.iter().cloned().zip(documents).collect();
            members.iter().for_each(|(name, bytes)| shell.write(name, bytes));
            members.insert(1, ("README".into(), b"See <r>these</r>.".into()));
            shell.write(file, &collect(&members));
        }
        let (flags, work) = (store(&shell, rng), work(rng));
        let run = |script: &str| shell.command(script).output().unwrap();
        let loose = run(&format!("xwrt {work} {}", names.join(" ")));
        let line = format!("xwrt -T{} {work} {flags}", rng.u8(1..4));
        for script in [format!("{line} stored"), format!("{line} < <(cat stored)")] {
            let stored = run(&script);
            let said = String::from_utf8_lossy(&stored.stderr);
            assert_eq!(answer(&stored), answer(&loose), "seed {seed}: {script}: {said}");
            assert!(stored.status.code() != Some(2) || names.iter().any(|name| said.contains(name)), "{said}");
        }
        statuses[loose.status.code().unwrap() as usize] += 1;
        if xwrt::is_archive(&shell.read("stored")) && xwrt::decompress(&shell.read("stored")).is_err() {
            patches += 1;
            let refusal = run(&format!("xwrt {work} stored"));
            let said = String::from_utf8_lossy(&refusal.stderr);
            assert!(refusal.status.code() == Some(2) && said.contains("--patch-from"), "seed {seed}: {work}: {said}");
        }
    }
    assert!(statuses[0] > CASES / 2 && statuses[2] > 0 && patches > CASES / 4, "{statuses:?}, {patches} patches");
}
