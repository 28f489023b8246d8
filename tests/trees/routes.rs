//! A query gives the same answer from the index as from the ordinary evaluator.

use crate::documents::{ATTRIBUTES, NAMES, soup, well_formed};
use crate::{ONE_BLOCK, SMALL_BLOCKS, common, index};
use fastrand::Rng;
use xwrt::query::{Edit, Query, Search};

/// The count, the bytes and the texts of the matches.
type Answers = (u64, Vec<Vec<u8>>, Vec<String>);

/// The answers, and how many of the three came from an index.
fn answers(query: &Query, input: &[u8]) -> (Answers, usize) {
    let (mut bytes, mut texts) = (Vec::new(), Vec::new());
    let counted = query.count(input).unwrap();
    let listed = query.matches(input, |one| {
        bytes.push(one.bytes().to_vec());
        Ok(())
    });
    let read = query.texts(input, |text| {
        texts.push(text.to_owned());
        Ok(())
    });
    let summaries = [counted, listed.unwrap(), read.unwrap()];
    ((summaries[0].count, bytes, texts), summaries.iter().filter(|summary| summary.from_index).count())
}

/// The number of matches, and of answers from the index.
#[track_caller]
fn compare(expression: &str, document: &[u8], archive: &[u8]) -> (u64, usize) {
    let query = Query::new(expression).unwrap();
    let ((wanted, _), (found, indexed)) = (answers(&query, document), answers(&query, archive));
    let start = document[..document.len().min(2000)].escape_ascii();
    assert!(found == wanted, "{expression}: {} matches for {} in {start}", found.0, wanted.0);
    (found.0, indexed)
}

fn expression(rng: &mut Rng) -> String {
    let name = |rng: &mut Rng| if rng.u8(..5) == 0 { "*" } else { NAMES[rng.usize(..NAMES.len())] };
    let mut out = String::from(if rng.u8(..4) == 0 { "/r" } else { "" });
    for _ in 0..rng.usize(1..3) {
        out += if out.is_empty() || rng.u8(..3) == 0 { "//" } else { "/" };
        out += name(rng);
        for _ in 0..[0, 1, 1, 2][rng.usize(..4)] {
            let text = rng.choice(["x", "y", "xy", "yx", "xx", "fox", "ox", " ", "x ", "&", "<", "\n", "é"]).unwrap();
            let (attribute, child) = (ATTRIBUTES[rng.usize(..2)], name(rng));
            out += &match rng.u8(..10) {
                0..3 => format!("[contains(.,'{text}')]"),
                3..5 => format!("[@{attribute}='{text}']"),
                5 => format!("[.='{text}']"),
                6 => format!("[contains(@{attribute},'{text}')]"),
                7 => format!("['{text}'={child}]"),
                8 => format!("[{child}/@{attribute}='{text}']"),
                _ => format!("[@{attribute} and {child}]"),
            };
        }
    }
    out + if rng.u8(..6) == 0 { "/@id" } else { "" }
}

#[test]
fn both_routes_agree_on_generated_queries() {
    const PROLOGS: [&str; 3] = ["", "<?xml version='1.0'?>\n", "<!DOCTYPE r [<!ATTLIST a id NMTOKENS #IMPLIED>]>"];
    let (mut rng, mut asked, mut indexed, mut with_matches) = (Rng::with_seed(1), 0, 0, 0);
    for round in 0..80 {
        let nodes = if round % 40 == 0 { 20_000 } else { rng.usize(..800) };
        let one = |_| PROLOGS[rng.usize(..3)].to_owned() + &well_formed(&mut rng, nodes);
        let mut document = (0..=round % 3 / 2).map(one).collect::<String>().into_bytes();
        if round % 9 == 4 {
            document = common::utf16(&document, rng.bool());
        }
        let archive = index(&document, if round % 2 == 0 { ONE_BLOCK } else { SMALL_BLOCKS });
        for _ in 0..25 {
            let (count, from_index) = compare(&expression(&mut rng), &document, &archive);
            (asked, indexed, with_matches) = (asked + 3, indexed + from_index, with_matches + usize::from(count > 0));
        }
    }
    assert!(indexed > asked * 9 / 10 && with_matches > 400, "{indexed} of {asked}; {with_matches} with matches");
}

#[test]
fn both_routes_agree_on_malformed_documents() {
    let mut rng = Rng::with_seed(2);
    for round in 0..400 {
        let document = [&b"<r>"[..], &soup(&mut rng, if round % 8 == 0 { 500 } else { 8 }), b"</r>"].concat();
        // With its marks it would be LZCS text, which queries refuse.
        let document: Vec<u8> = document.iter().map(|&byte| if byte == b'@' { b'%' } else { byte }).collect();
        let archive = index(&document, SMALL_BLOCKS);
        for expression in ["//a", "/r/*", "//b[@id='7']", "//*[contains(.,'some')]", "//a[.='some text']"] {
            compare(expression, &document, &archive);
        }
    }
}

#[test]
fn text_is_found_across_children_references_and_cdata() {
    let lines = "<l>a fox</l><l>f<i>o</i>x</l><l>f&#111;x</l><l>fo<![CDATA[x]]></l><l>f<!--c-->ox</l><l>&e;x</l>\
        <l>fox, fox</l><l>fo</l><l>x</l><l><!--fox--></l><l k='fox'/><l>&amp;fo</l>";
    let document = format!("<!DOCTYPE r [<!ENTITY e 'fo'>]><r>{}</r>", lines.repeat(20));
    let archive = index(&document, ONE_BLOCK);
    assert_eq!(compare("//l[contains(.,'fox')]", document.as_bytes(), &archive), (7 * 20, 3));
    assert_eq!(compare("//l[contains(.,'amp')]", document.as_bytes(), &archive), (0, 3));
}

#[test]
fn values_that_span_pieces_are_counted_once() {
    let mut rng = Rng::with_seed(3);
    let value = |_| format!("<v>{}</v>", (0..rng.usize(..30)).map(|_| rng.char('a'..='d')).collect::<String>());
    let document = format!("<r>{}</r>", (0..6000).map(value).collect::<String>());
    let archive = index(&document, ONE_BLOCK);
    for test in ["contains(.,'a')", "contains(.,'aa')", "contains(.,'abab')", "contains(.,'e')", ".='ab'"] {
        assert!(compare(&format!("/r/v[{test}]"), document.as_bytes(), &archive).1 > 0, "{test}");
    }
}

#[test]
fn other_encodings_agree() {
    let document = b"<?xml version='1.0' encoding='latin1'?><r><a>caf\xe9</a><a>\xc3\xa9</a><a>cafe</a><a>tea</a></r>";
    let archive = index(document, ONE_BLOCK);
    assert_eq!(compare("//a[contains(.,'caf')]", document, &archive), (2, 3));
    assert_eq!(compare("//a[contains(.,'é')]", document, &archive), (1, 0));
}

#[test]
fn a_query_decodes_a_small_part() {
    let item = |number| format!("<item id='{number}'><name>item {number}</name></item>");
    let document = format!("<shop>{}</shop>", (0..100_000).map(item).collect::<String>());
    let summary = Query::new("//item[@id='777']/name").unwrap().texts(&index(&document, ONE_BLOCK), |text| {
        assert_eq!(text, "item 777");
        Ok(())
    });
    let summary = summary.unwrap();
    assert!(summary.count == 1 && summary.decoded_bytes < summary.original_bytes / 10, "{summary:?}");
}

#[test]
fn other_queries_searches_and_edits_fall_back() {
    let document = "<r><a n='1'>one</a><a n='2'>two</a></r>";
    let archive = index(document, ONE_BLOCK);
    for expression in ["//a[2]", "//a[@n > 1]", "//a[not(@n='1')]", "//a[@n='2']/text()"] {
        assert_eq!(compare(expression, document.as_bytes(), &archive), (1, 0));
    }
    assert_eq!(Search::new(["wo"]).unwrap().count(&archive).unwrap().count, 1);
    let mut edited = Vec::new();
    Query::new("//a[@n='2']").unwrap().edit(&Edit::set("six").unwrap(), &archive, &mut edited).unwrap();
    assert_eq!(compare("//a[.='six']", document.replace("two", "six").as_bytes(), &edited), (1, 3));
}
