//! Differences that mean nothing to a reader must cost next to nothing in the archive.

use crate::common::{prose, records, utf16};
use crate::{level, round_trip};
use fastrand::Rng;
use std::io::Read;
use xwrt::query::{Input, Query};

#[test]
fn one_mismatched_end_tag_costs_under_one_percent() {
    let clean = String::from_utf8(records(1, 600_000)).unwrap();
    let (before, after) = clean.split_at(clean.len() / 2);
    for number in [1, 2, 6] {
        let size = |text: &str| round_trip("records", text.as_bytes(), &level(number).block_size(200_000)).len();
        let limit = size(&clean) * 101 / 100;
        for (right, wrong) in [("</price>", "</cost>"), ("</order>", "</orders>"), ("</order>", "")] {
            let size = size(&(before.to_owned() + &after.replacen(right, wrong, 1)));
            assert!(size <= limit, "level {number}, {wrong:?} for {right}: {size} bytes, over {limit}");
        }
    }
}

fn answers(archive: &[u8]) -> Vec<String> {
    let mut texts = Vec::new();
    for expression in ["//title", "//p", "//order[@status='paid']/note"] {
        let take = |text: &str| {
            texts.push(text.to_owned());
            Ok(())
        };
        Query::new(expression).unwrap().texts(Input::stream(archive), take).unwrap();
    }
    texts
}

#[test]
fn other_encodings_cost_under_five_percent_and_give_the_same_answers() {
    for document in [records(2, 150_000), prose(2, 150_000)] {
        let text = String::from_utf8(document).unwrap().replace("<?xml version=\"1.0\"?>", "");
        let body: String = text.chars().map(|letter| if u8::try_from(letter).is_ok() { letter } else { 'é' }).collect();
        let declared = |encoding: &str| format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>{body}");
        let variants = [
            ("a byte-order mark", format!("\u{feff}{}", declared("UTF-8")).into_bytes()),
            ("CR LF", declared("UTF-8").replace('\n', "\r\n").into_bytes()),
            ("Latin-1", declared("ISO-8859-1").chars().map(|letter| letter as u8).collect()),
            ("UTF-16LE", utf16(declared("UTF-16").as_bytes(), false)),
            ("UTF-16BE", utf16(declared("UTF-16").as_bytes(), true)),
        ];
        for number in [1, 2, 6, 9] {
            let utf8 = round_trip("UTF-8", declared("UTF-8").as_bytes(), &level(number));
            let expected = answers(&utf8);
            assert!(expected.iter().any(|text| text.contains('ü')));
            for (name, variant) in &variants {
                let archive = round_trip(name, variant, &level(number));
                let (size, limit) = (archive.len(), utf8.len() * 105 / 100);
                assert!(size <= limit, "level {number}, {name}: {size} bytes, over {limit}");
                assert!(answers(&archive) == expected, "level {number}, {name}: other answers");
            }
        }
    }
}

/// A wiki page's history: each revision holds the whole text, with a few words changed.
fn revisions(count: usize, page_len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(3);
    let word = |_| (0..rng.u32(2..10)).map(|_| rng.lowercase()).collect::<String>();
    let vocabulary: Vec<String> = (0..20_000).map(word).collect();
    let words = |rng: &mut Rng, len: usize| {
        let mut text = String::new();
        while text.len() < len {
            // Zipf's law, roughly.
            text += &vocabulary[(vocabulary.len() as f64).powf(rng.f64()) as usize - 1];
            text += rng.choice([" ", " ", " ", " ", " ", ", ", ". ", " 1987 ", " &amp; ", "\n"]).unwrap();
        }
        text
    };
    let (mut page, mut history) = (words(&mut rng, page_len), String::from("<page>"));
    for id in 0..count {
        for _ in 0..3 {
            let start = rng.usize(..page.len() - 100);
            page.replace_range(start..start + rng.usize(..100), &words(&mut rng, 50));
        }
        history += &format!("\n<revision>\n  <id>{}</id>\n  <text>{page}</text>\n</revision>", 1000 + 17 * id);
    }
    (history + "\n</page>\n").into_bytes()
}

fn assert_no_larger_than_xz(input: &[u8], levels: impl IntoIterator<Item = u32>) {
    let limit = liblzma::read::XzEncoder::new(input, 6).read_to_end(&mut Vec::new()).unwrap();
    let sizes = levels.into_iter().map(|number| (number, round_trip("revisions", input, &level(number)).len()));
    let larger: Vec<(u32, usize)> = sizes.filter(|&(_, size)| size > limit).collect();
    assert!(larger.is_empty(), "xz -6 makes {limit} bytes; levels and sizes: {larger:?}");
}

#[test]
fn a_short_page_history_is_no_larger_than_with_xz() {
    assert_no_larger_than_xz(&revisions(12, 60_000), [6, 7, 9]);
}

#[test]
#[ignore = "slow"]
fn eighty_revisions_of_a_long_page_are_no_larger_than_with_xz() {
    assert_no_larger_than_xz(&revisions(80, 300_000), 6..=14);
}
