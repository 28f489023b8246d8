//! Seeded input of the kinds that the transform was not made for.

use crate::common::{mangled, noise, odd_spellings, prose, raw_bytes, records, utf16};
use fastrand::Rng;

const NAMES: [&str; 12] =
    ["index", "buffer", "count", "state", "value", "length", "offset", "result", "item", "node", "table", "error"];

fn name(rng: &mut Rng) -> &'static str {
    NAMES[rng.usize(..NAMES.len())]
}

fn lines(len: usize, mut line: impl FnMut(&mut Rng, usize) -> String) -> Vec<u8> {
    let (mut rng, mut text) = (Rng::with_seed(1), String::new());
    for number in 0.. {
        text += &line(&mut rng, number);
        if text.len() >= len {
            break;
        }
    }
    text.into_bytes()
}

fn csv(rng: &mut Rng, row: usize) -> String {
    format!("{row},{},2021-03-{:02},{}.{:02}\n", name(rng), rng.u32(1..29), rng.u32(..900), rng.u32(..100))
}

fn json(rng: &mut Rng, row: usize) -> String {
    format!(
        "{{\"id\": {row}, \"{}\": [{}, {}], \"html\": \"<b>{}</b>\"}},\n",
        name(rng),
        rng.u8(..),
        rng.bool(),
        name(rng)
    )
}

fn source_code(rng: &mut Rng, _: usize) -> String {
    let (a, b, c) = (name(rng), name(rng), name(rng));
    match rng.u32(..4) {
        0 => format!("fn {a}_{b}<T>({c}: Vec<{a}>) -> Option<Box<T>> {{\n"),
        1 => format!("    if {a} < {b} && {c} > {} {{ return None; }}\n", rng.u8(..)),
        2 => format!("    // The {a} of the {b} is its <{c}>.\n"),
        _ => format!("    let {a} = {b}.{c}(\"{a}\");\n}}\n\n"),
    }
}

fn log(rng: &mut Rng, row: usize) -> String {
    format!(
        "<{}>{:02}:{:02} host{} {}: from=<{}@example.org>\n",
        rng.u8(..8),
        row / 60 % 60,
        row % 60,
        rng.u8(..4),
        name(rng),
        name(rng)
    )
}

fn tag_soup(rng: &mut Rng, _: usize) -> String {
    let form = rng.choice(["<$>", "</$>", "<$ a=1>", "<br>", "$ ", "$ ", "<$ b=\"$\">", "<$/>", "&nbsp", "\n"]);
    form.unwrap().replace('$', name(rng))
}

/// A few distinct records in a random order. One match stands for a whole record, where containers need one a field.
fn repeated_records(len: usize, distinct: u64) -> Vec<u8> {
    lines(len, |rng, _| {
        let mut rng = Rng::with_seed(rng.u64(..distinct));
        let fields = NAMES.map(|field| format!("<{field}>{} {}</{field}>", name(&mut rng), rng.u8(..4)));
        format!("<record>{}</record>\n", fields.concat())
    })
}

/// The same text under many names, so that its copies land in different containers.
fn echoes(rng: &mut Rng, _: usize) -> String {
    let text: String = (0..rng.u32(20..60)).map(|_| rng.alphabetic()).collect();
    (0..4).map(|_| name(rng)).map(|tag| format!("<{tag}>{text}</{tag}>\n")).collect()
}

fn binary_table(len: usize) -> Vec<u8> {
    let row = |row: u32| [row, row * 60, (row as f32).sqrt().to_bits(), 0].map(u32::to_le_bytes);
    (0..len as u32 / 16).flat_map(row).flatten().collect()
}

/// About `len` bytes of each kind, with its name.
pub fn every_kind(len: usize) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("CSV", lines(len, csv)),
        ("CSV in one element", [b"<csv>", &lines(len, csv)[..], b"</csv>"].concat()),
        ("CSV in UTF-16", utf16(&lines(len / 2, csv), false)),
        ("JSON", lines(len, json)),
        ("source code", lines(len, source_code)),
        ("a log", lines(len, log)),
        ("tag soup", lines(len, tag_soup)),
        ("20 records repeated", repeated_records(len, 20)),
        ("300 records repeated", repeated_records(len, 300)),
        ("one document repeated", records(1, 20_000).repeat(len.div_ceil(20_000))),
        ("one text in many elements", lines(len, echoes)),
        ("distinct names", lines(len, |rng, _| format!("<n{0}>{0}</n{0}>", rng.u32(..)))),
        ("a binary table", binary_table(len)),
        ("zeros", vec![0; len]),
        ("noise", noise(1, len)),
        ("noise after XML", [records(1, len / 2), noise(1, len / 2)].concat()),
        ("raw bytes", raw_bytes(1, len)),
        ("mangled XML", mangled(1, len)),
        ("odd spellings", odd_spellings(1, len)),
        ("prose", prose(1, len)),
    ]
}
