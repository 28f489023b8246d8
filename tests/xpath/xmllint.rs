//! Answers against those of xmllint, from libxml2, which must be installed.

use crate::documents::{Saved, pick, tree};
use crate::expressions::{Writer, for_xmllint};
use crate::{found, pack, printed, query, texts};
use fastrand::Rng;
use std::path::Path;
use std::process::Command;
use xwrt::query::Input;
use xwrt::{Form, Options};

/// Of a long result, only about this many nodes are compared.
const SAMPLES: usize = 8;

/// An element with namespaces, ids and languages. Each level has names of its own more often than not, so
/// that records are smaller than the document.
fn element(rng: &mut Rng, depth: usize, serial: &mut usize, out: &mut String) {
    let names: [&[&str]; 4] =
        [&["r"], &["a", "a", "a", "p:a"], &["b", "b", "c", "é", "s:q"], &["c", "c", "é", "b", "a"]];
    let (name, values) = (pick(rng, names[depth.min(3)]), ["1", "2", "3", "10", "red", "café", " 2.5 ", ""]);
    *serial += 1;
    *out += &format!("<{name}");
    for (attribute, odds) in [("x", 2), ("y", 3), ("p:x", 6), ("s:x", 9)] {
        *out += &if rng.u8(..odds) == 0 { format!(" {attribute}='{}'", pick(rng, &values)) } else { String::new() };
    }
    *out += &match rng.u8(..16) {
        _ if depth == 0 => " xmlns:p='urn:p' xmlns:s='urn:s'".into(),
        0..4 => format!(" xml:id='i{serial}'"),
        4 | 5 => format!(" xml:lang='{}'", pick(rng, &["en", "EN-gb", "eng", "de"])),
        6..9 => pick(rng, &[" xmlns='urn:p'", " xmlns=''", " xmlns:s='urn:t'", " xmlns:p='urn:o'"]).into(),
        _ => String::new(),
    };
    *out += ">";
    for _ in 0..if depth == 0 { 30 } else { rng.usize(..[5, 3, 3, 2][depth.min(4) - 1]) } {
        match rng.u8(..12) {
            0 => *out += pick(rng, &["<!--red-->", "<?note 1?>", "<?other?>", "<!-- <a> -->"]),
            _ if depth > 1 && rng.u8(..3) > 0 => *out += pick(rng, &values),
            1 | 2 => *out += "\n ",
            _ => element(rng, depth + 1, serial, out),
        }
    }
    *out += &format!("</{name}>");
}

pub fn document(seed: u64) -> String {
    if seed.is_multiple_of(3) {
        // libxml2 takes what is in the DTD for nodes.
        let text = tree(seed, 24).text().0.replace("&inner;", "in&amp;1").replace("&outer;", "()");
        return text.split_once("]>").unwrap().1.into();
    }
    let mut out = String::from("<!--before-->\n");
    element(&mut Rng::with_seed(seed), 0, &mut 0, &mut out);
    out + "\n<?after 1?>\n"
}

/// Returns whether anything was found.
fn compare(expression: &str, file: &Path, inputs: &[Vec<u8>]) -> bool {
    let (query, translated) = (query(expression), for_xmllint(expression));
    let place = format!("{expression} on {}", file.display());
    let (mut theirs, mut ours) = (format!("concat({translated}, ''"), String::new());
    if query.selects_nodes() {
        let nodes = found(&query, &inputs[0]);
        assert_eq!(query.count(&inputs[1]).unwrap().count, nodes.len() as u64, "{place}");
        assert!(texts(&query, Input::stream(&*inputs[1])).iter().eq(nodes.iter().map(|one| &one.text)), "{place}");
        assert_eq!(found(&query, &inputs[2]), nodes, "{place}");
        (theirs, ours) = (format!("concat(count({translated}), ''"), nodes.len().to_string());
        for (index, node) in nodes.iter().enumerate().rev().step_by(nodes.len() / SAMPLES + 1) {
            let one = format!("({translated})[{}]", index + 1);
            theirs += &format!(", '|', count({one}/ancestor-or-self::*), ':', {one}");
            let steps = node.path.split('/').filter(|step| !step.is_empty() && !step.contains(['@', '(']));
            ours += &format!("|{}:{}", steps.count(), node.text);
        }
    } else {
        ours += &printed(&query, &inputs[0]);
    }
    let plain = printed(&query, &inputs[0]);
    inputs[1..].iter().for_each(|input| assert_eq!(printed(&query, input), plain, "{place}"));
    // These options give XPath's own tree, in which text, CDATA and entities merge.
    let options = ["--noent", "--nocdata", "--dtdattr", "--nonet", "--xpath", &(theirs + ")")];
    let output = Command::new("xmllint").args(options).arg(file).output().expect("xmllint must be installed");
    assert_eq!(format!("{ours}\n"), String::from_utf8_lossy(&output.stdout), "{place}");
    !["0", "", "false", "NaN"].contains(&&*ours)
}

#[test]
#[ignore = "needs xmllint"]
fn generated_expressions_on_generated_documents() {
    let seeds = std::env::var("XWRT_SEEDS").map_or(24, |seeds| seeds.parse().unwrap());
    let (folder, mut with_matches) = (tempfile::tempdir().unwrap(), 0);
    for seed in 0..seeds {
        let (file, bytes) = (folder.path().join(format!("{seed}.xml")), Saved::by_seed(seed / 3).save(&document(seed)));
        std::fs::write(&file, &bytes).unwrap();
        let other = match seed % 4 {
            0 => Options::new().form(Form::Index),
            1 => Options::new().level(6),
            _ => Options::new().level(1).block_size(1500 + seed as usize),
        };
        let inputs = [bytes.clone(), pack(&bytes, 1024 + seed as usize), xwrt::compress(&bytes, &other).unwrap()];
        let mut writer = Writer(Rng::with_seed(seed));
        with_matches += (0..40).filter(|_| compare(&writer.expression(), &file, &inputs)).count() as u64;
    }
    assert!(with_matches > 12 * seeds, "only {with_matches} expressions find anything");
}
