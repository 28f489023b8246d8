//! The decoder written from the page reads what the library writes.

use crate::decoder::{Met, decode};
use crate::{common, documents};
use xwrt::{Options, Part};

#[track_caller]
fn check(name: &str, input: &[u8], options: &Options, met: &mut Met) {
    // Shown only if the decoder panics.
    println!("{name}, {options:?}");
    let archive = xwrt::compress(input, options).unwrap();
    assert!(decode(&archive, met) == input && xwrt::decompress(&archive).unwrap() == input, "{name}, {options:?}");
}

fn level(level: u32) -> Options {
    Options::new().level(level).threads(1)
}

#[test]
fn the_page_is_enough_for_all_that_levels_0_to_6_write() {
    let mut met = Met::default();
    let parts = [Part::Dictionary, Part::Containers, Part::Numbers, Part::LetterStream, Part::Spaceless];
    let ablations = [0, 2, 6].into_iter().flat_map(|number| parts.map(|part| level(number).without(part)));
    let recipes: Vec<Options> = (0..=6).map(level).chain(ablations).collect();
    for (name, input) in documents::all() {
        recipes.iter().for_each(|options| check(name, &input, options, &mut met));
    }
    check("many shapes", &documents::many_shapes(), &level(2), &mut met);
    check("many words", &documents::many_words(), &level(0).min_frequency(2), &mut met);

    for input in [b"<a/>".to_vec(), common::records(1, 400), common::utf16(&common::records(2, 400), true)] {
        check("small", &input, &level(6), &mut met);
    }

    let documented = [
        ("method", 0..=2),
        ("layout", 0..=1),
        ("encoding", 0..=2),
        ("structure code length", 1..=3),
        ("partner is as long", 0..=1),
        ("codec", 0..=15),
        // The encoder looks back four places at most.
        ("origin", 0..=6),
        ("prediction", 0..=6),
        ("odd numbers", 0..=1),
        ("notation with offsets", 0..=3),
        ("floats are predicted", 0..=1),
        ("float has a grid", 0..=1),
        ("path command", 0..=6),
        ("path has a separator", 0..=1),
        ("path joins points", 0..=1),
        ("role", 0..=3),
        ("spelling", 0..=4),
        ("line breaks", 0..=1),
        ("spaceless", 0..=1),
        ("codeword length", 1..=3),
        ("class", 0..=3),
        ("flag", 1..=14),
    ];
    assert_eq!(met.ids("coder"), [0, 1, 2, 3, 4, 8]);
    let incomplete = documented.into_iter().filter(|(field, ids)| !ids.clone().eq(met.ids(field)));
    let incomplete: Vec<_> = incomplete.map(|(field, _)| (field, met.ids(field))).collect();
    assert!(incomplete.is_empty(), "only these ids were met: {incomplete:?}");
}

#[test]
fn the_page_is_enough_for_the_lexical_coder() {
    let mut met = Met::default();
    check("many words", &documents::many_words(), &level(4), &mut met);
    assert!(met.ids("coder").contains(&8));
}

#[test]
fn frames_of_many_blocks_are_joined_across_padding() {
    let (first, second) = (common::records(1, 300_000), common::utf16(&common::prose(2, 100_000), true));
    let pack = |input: &[u8]| xwrt::compress(input, &level(1).block_size(64 << 10)).unwrap();
    let archive = [pack(&first), vec![0; 5], pack(&second), vec![0; 2]].concat();
    assert!(decode(&archive, &mut Met::default()) == [first, second].concat());
}

#[test]
fn the_example_on_the_page_is_what_the_library_writes() {
    let example = |page: &str| -> Vec<u8> {
        let rows = page.split_once("## Example").unwrap().1.lines();
        let rows = rows.filter_map(|line| line.strip_prefix("    ")?.split("  ").next());
        rows.flat_map(str::split_whitespace).map(|hex| u8::from_str_radix(hex, 16).unwrap()).collect()
    };
    assert_eq!(
        example(include_str!("../../docs/format.md")),
        xwrt::compress(b"", &level(6).block_size(1 << 20)).unwrap()
    );
    assert_eq!(example(include_str!("../../docs/format/compact.md")), xwrt::compress(b"<a/>", &level(6)).unwrap());
}

#[test]
#[ignore = "needs the corpus"]
fn the_page_is_enough_for_the_corpus() {
    let folder = std::env::var_os("XWRT_CORPUS").expect("XWRT_CORPUS must name a folder");
    let mut met = Met::default();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let bytes = std::fs::read(&path).unwrap();
        for number in [0, 2, 6] {
            check(&path.display().to_string(), &bytes[..bytes.len().min(2 << 20)], &level(number), &mut met);
        }
    }
    assert!(met.ids("layout").contains(&1), "no file was transformed");
}

#[test]
fn the_page_is_enough_for_tar_files() {
    let mut tar = tar::Builder::new(Vec::new());
    let bodies = [common::records(1, 30_000), common::utf16(&common::prose(2, 900), false), common::noise(3, 700)];
    for (number, body) in (0..).zip(bodies.iter().cycle().take(7)) {
        let mut header = if number % 2 == 0 { tar::Header::new_gnu() } else { tar::Header::new_ustar() };
        header.set_size(body.len() as u64);
        header.set_mtime(1 << 30 >> number);
        tar.append_data(&mut header, format!("{}{number}", "folder/".repeat(3 * number)), &body[..]).unwrap();
    }
    let (tar, mut met) = (tar.into_inner().unwrap(), Met::default());
    for input in [&tar[..], &tar[..tar.len() - 5000], &[&tar[..], b"junk"].concat()] {
        for options in [level(0), level(1).block_size(20_000), level(6)] {
            check("tar", input, &options, &mut met);
        }
    }
    assert_eq!(met.ids("tar form code"), [0, 1, 2]);
}
