//! The answers do not depend on how a document is saved, packed, cut or read.

use crate::documents::{Saved, tree};
use crate::expressions::expression;
use crate::{common, count, matches, pack, texts};
use fastrand::Rng;
use std::io::{self, Read};
use xwrt::query::{Error, Input, Query};
use xwrt::{DecodeOptions, Options};

/// A pipe that gives a few bytes at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(13).read(buffer)
    }
}

fn on_one_thread(bytes: &[u8]) -> Input<'_> {
    Input::from(bytes).options(DecodeOptions::new().threads(1))
}

#[test]
fn every_way_of_saving_and_packing_gives_the_same_answers() {
    for seed in 0..36 {
        let text = tree(seed, 80).text().0;
        let bytes = Saved::by_seed(seed).save(&text);
        let (archive, mut rng) = (pack(&bytes, 1024 << (seed % 5)), Rng::with_seed(seed));
        for expression in (0..20).map(|_| expression(&mut rng)) {
            let expected = texts(&expression, &text);
            let pipe = Input::stream(Trickle(&archive)).options(DecodeOptions::new().threads(1 + seed as usize % 3));
            assert_eq!(texts(&expression, pipe), expected, "{expression} with seed {seed}");
            assert_eq!(count(&expression, on_one_thread(&archive)), expected.len(), "{expression} with seed {seed}");
            let plain = matches(&expression, Input::stream(Trickle(&bytes)));
            assert_eq!(matches(&expression, on_one_thread(&archive)), plain, "{expression} with seed {seed}");
            assert_eq!(plain.len(), expected.len());
        }
    }
}

#[test]
fn a_document_may_be_cut_into_frames_at_any_byte() {
    for saved in [Saved::WithMark, Saved::CrLf, Saved::Utf16Le] {
        let bytes = saved.save(&tree(7, 10).text().0);
        let expected = (texts("//*[. != 'red']", &bytes), matches("//@*", &bytes), matches("//text()", &bytes));
        // The first frame needs a few bytes to show its encoding.
        for cut in 4..bytes.len() - 4 {
            let archive = [pack(&bytes[..cut], 1 << 20), pack(&bytes[cut..], 1 << 20)].concat();
            let input = || on_one_thread(&archive);
            let found = (texts("//*[. != 'red']", input()), matches("//@*", input()), matches("//text()", input()));
            assert_eq!(found, expected, "{saved:?}, cut at {cut}");
        }
    }
}

#[test]
fn each_frame_may_have_its_own_encoding() {
    let archive: Vec<u8> = Saved::ALL.iter().rev().flat_map(|saved| pack(&saved.save("<é>ü</é>\n"), 1024)).collect();
    assert_eq!(texts("/é", &archive), ["ü"; 6]);
}

#[test]
fn comments_and_values_may_be_longer_than_a_block() {
    let (markup, words, run) = ("<a>no</a>".repeat(900), "é &amp;\r\n".repeat(900), "x".repeat(9000));
    let document = format!("<r><!--{markup}--><a><![CDATA[{markup}]]></a><a b='{run}'>{words}</a><a>{run}</a></r>");
    let archive = pack(document.as_bytes(), 1024);
    assert_eq!(texts("/r/a", &archive), [markup, "é &\n".repeat(900), run.clone()]);
    assert_eq!(texts("//@b", &archive), [run]);
    assert_eq!(count("/r[contains(., 'a>é &')][contains(., '&\nxx')][not(contains(., 'xé'))]", &archive), 1);
}

#[test]
fn a_huge_element_in_doubt_is_given_whole_if_it_matches() {
    let filler = format!("<f>{}</f>", "x".repeat(3000)).repeat(3500);
    let huge = |key| format!("<e>{filler}<e><k>1</k>in</e><k>{key}</k></e>");
    let (small, inner) = ("<e><k>1</k></e>", "<e><k>1</k>in</e>");
    let document = format!("{small}{}{}", huge(2), huge(1));
    for input in [document.as_bytes(), &pack(document.as_bytes(), 1 << 20)] {
        assert!(matches("//*[k = 1]", input) == [small, inner, &huge(1), inner].map(str::as_bytes));
        assert!(texts("//*[k = 1]", input) == ["1", "1in", &("x".repeat(3000 * 3500) + "1in1"), "1in"]);
        assert_eq!(texts("//*[starts-with(., '1i') or contains(., 'xy')]", input), ["1in"; 2]);
    }
}

#[test]
fn broken_documents_give_the_same_answers_packed() {
    for seed in 0..30 {
        let bytes = [common::mangled, common::odd_spellings, common::raw_bytes][seed as usize % 3](seed, 8000);
        let archive = pack(&bytes, 1024 << (seed % 4));
        for expression in ["//*[2]", "//*[@*]/text()", "/*/*[*]//@*", "//order[price > 99]/note"] {
            assert_eq!(matches(expression, &archive), matches(expression, &bytes), "{expression} with seed {seed}");
        }
    }
}

#[test]
fn every_level_and_form_can_be_queried() {
    let bytes = common::records(1, 40_000);
    for (name, options) in common::every_recipe() {
        let archive = xwrt::compress(&bytes, &options).unwrap();
        for expression in ["//order[@status='paid' and quantity > 40]", "//order/date", "//note[contains(., 'river')]"]
        {
            assert_eq!(matches(expression, &archive), matches(expression, &bytes), "{expression}, {name}");
            assert_eq!(texts(expression, &archive), texts(expression, &bytes), "{expression}, {name}");
            assert_eq!(count(expression, &archive), count(expression, &bytes), "{expression}, {name}");
        }
    }
}

#[test]
fn only_what_a_query_touches_is_decoded() {
    let (orders, book) = (common::records(1, 600_000), common::prose(1, 600_000));
    let body = |bytes: &[u8]| bytes[bytes.iter().position(|&byte| byte == b'\n').unwrap()..].to_vec();
    let bytes = [&b"<all>"[..], &body(&orders), &body(&book), b"</all>"].concat();
    let archive = xwrt::compress(&bytes, &Options::new().level(3).block_size(100_000)).unwrap();
    let summary = Query::new("//order[quantity = 7]").unwrap().count(&archive).unwrap();
    assert_eq!(
        (summary.count as usize, summary.original_bytes),
        (count("//quantity[.=7]", &orders), bytes.len() as u64)
    );
    assert!(summary.skipped_blocks >= 4, "{summary:?}");
    assert!(summary.decoded_bytes < summary.original_bytes / 4, "{summary:?}");
}

#[test]
fn damage_is_an_error_or_does_not_touch_the_answer() {
    let (bytes, query) = (common::records(2, 2500), Query::new("//order[price > 100]/date").unwrap());
    let (archive, expected) = (pack(&bytes, 1024), query.count(&bytes).unwrap().count);
    for len in 1..archive.len() {
        let outcome = query.count(on_one_thread(&archive[..len]));
        assert!(matches!(outcome, Err(Error::Input(xwrt::Error::CutShort { .. }))), "{len}: {outcome:?}");
    }
    for at in xwrt::MAGIC.len()..archive.len() {
        let mut damaged = archive.clone();
        damaged[at] ^= 1 << (at % 8);
        match query.count(on_one_thread(&damaged)) {
            Ok(summary) => assert_eq!(summary.count, expected, "{at}"),
            Err(error) => assert!(matches!(error, Error::Input(_)), "{at}: {error}"),
        }
    }
    let summary = query.count(&[&archive[..], b"junk"].concat()).unwrap();
    assert_eq!((summary.count, summary.trailing_data), (expected, Some(archive.len() as u64)));
}
