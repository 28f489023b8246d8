//! A cut or ill-formed document draws one warning with its cause and offset, and a sound one none.

use crate::forms::{Case, assert_fails, bytes, filler, quietly};
use crate::{common, pack};
use xwrt::query::{Edit, Query, Warning};

#[test]
fn a_document_cut_anywhere_is_said_to_be_cut() {
    let document = "<?xml version='1.0'?><r a='é'><!-- <c> --><v>1&amp;é</v><![CDATA[</x>]]><?p q?><v/></r>".as_bytes();
    for len in document.iter().position(|&byte| byte == b'>').unwrap() + 1..document.len() {
        for input in [document[..len].to_vec(), pack(&document[..len], 1024)] {
            let warnings = Query::new("//v").unwrap().count(&input).unwrap().warnings;
            assert!(
                matches!(warnings[..], [Warning::CutShort { offset, .. }] if offset == len as u64),
                "{len}: {warnings:?}"
            );
        }
    }
    let (case, len) = (Case::new("<r>§<v>10</v><v>25"), filler().len() + 17);
    let warning = format!("the document is cut short at byte {len}, inside <v>");
    assert_eq!(case.texts("//v"), Ok((vec!["10".into(), "25".into()], vec![warning.clone()])));
    assert_eq!(case.strict_count("//v"), Err(warning));
    assert_fails(Case::new("<r>§").strict_count("//missing"), "inside <r>");
}

#[test]
fn each_kind_of_flaw_is_named_with_its_offset() {
    // `^` marks the place.
    let flaws = [
        ("<a>1^</b></a>", "</b> stands where </a> is due"),
        ("<a><b>^</a>", "</a> stands where </b> is due"),
        ("<a>R^&D</a>", "an `&` starts no reference"),
        ("<a k='R^&D'/>", "an `&` starts no reference"),
        ("<a>1 ^< 2</a>", "a `<` starts no complete markup"),
        ("<a>é^]]></a>", "a `]]>` ends nothing"),
        ("<a>^\u{1}</a>", "XML cannot hold the character U+0001"),
        ("<a>^&#0;</a>", "XML cannot hold the character U+0000"),
        ("<a>^\u{ffff}</a>", "XML cannot hold the character U+FFFF"),
        ("<a ^k=v>1</a>", "the attribute k needs one value, in quotes"),
        ("<a k='1'^l='2'/>", "the attribute l needs a space before it"),
        ("<a k='1' l='' ^k='2'/>", "the attribute k is given twice"),
        ("<a><^b;c/></a>", "`b;c` is no XML name"),
        ("<a>^<!-- never closed</a>", "a `<` starts no complete markup"),
    ];
    for (flawed, cause) in flaws {
        let marked = format!("<r>{0}{flawed}{0}</r>", filler());
        let (offset, case) = (marked.find('^').unwrap(), Case::new(&marked.replace('^', "")));
        let warnings = case.texts("//*[not(@k = 1)]").and(case.texts("//a[@k!='' or .!='x']")).unwrap().1;
        let expected = format!("the document is not well-formed at byte {offset}: {cause}");
        assert!(warnings.len() == 1 && warnings[0].starts_with(&expected), "{flawed}: {warnings:?}");
    }
    let whole = [
        ("<r>§</r>\n^junk", "text stands outside the root"),
        ("^junk<r>§</r>", "text stands outside the root"),
        ("\n^<?xml version='1.0'?><r>§</r>", "a declaration must stand at the start"),
        ("<?^xml encoding='UTF-8' version='1.0'?><r>§</r>", "the XML declaration is malformed"),
        ("^<!DOCTYPE r [ENTITY e 'x'>]><r>§</r>", "`ENTITY` stands in the DTD"),
        ("<r>§</r>^</r>", "</r> closes nothing"),
        ("<!-- only -->^", "it has no element"),
    ];
    for (marked, cause) in whole {
        let offset = bytes(marked).iter().position(|&byte| byte == b'^').unwrap();
        assert_fails(Case::new(&marked.replace('^', "")).strict_count("//f"), &format!("at byte {offset}: {cause}"));
    }
    let utf16 = common::utf16("<r>é&</r>".as_bytes(), false);
    assert_fails(Case::of(&utf16).strict_count("/r[.='']"), "at byte 10: an `&`");
}

#[test]
fn sound_documents_and_several_roots_draw_no_warning() {
    let document = "\u{feff}<?xml version='1.0'?>\n<?xml-stylesheet href='a&b'?><!DOCTYPE r [<!ENTITY e 'x'>]>\n\
        <r k=']]>' é.1 = \"&e;\">§<!-- & < - --><v>]]&gt;\u{fffd}<![CDATA[& <@1> ]]]></v></r >\n<!-- end -->\n";
    for text in [document.to_owned(), document.repeat(2), "<v>1</v>\n<v>2</v>§".into()] {
        let case = Case::new(&text);
        assert_eq!(case.texts("//*[@k]").and(case.texts("//v")).unwrap().1, [""; 0]);
        assert_eq!(case.grep("absent"), quietly(&[]));
        assert_eq!(case.strict_count("//absent"), Ok(0));
    }
    assert_eq!(Case::new("<?xml version='1.1'?><v>&#1;</v>").texts("/v"), quietly(&["\u{1}"]));
}

#[test]
fn checking_decodes_no_values_that_a_query_skips() {
    let sound = common::records(1, 60_000);
    let decoded = |document: &[u8]| Query::new("//order").unwrap().count(&pack(document, 1 << 20)).unwrap();
    let cut = decoded(&sound[..sound.len() - sound.iter().rev().position(|&byte| byte == b'<').unwrap() - 1]);
    assert!(matches!(cut.warnings[..], [Warning::CutShort { .. }]));
    assert!(cut.decoded_bytes < 10_000 && decoded(&sound).decoded_bytes < 10_000, "{cut:?}");
}

#[test]
fn what_is_still_packed_is_not_taken_for_a_document() {
    let gzip = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xb3\x49\xd4\xb7\x03\0\xd4\x1c\xd1\x01\x04\0\0\0";
    for (inner, words) in [(gzip.to_vec(), "a gzip file"), (pack(b"<a/>", 1024), "another xwrt archive")] {
        for archive in &crate::forms::forms(&inner)[1..] {
            assert_fails(Query::new("//a").unwrap().count(archive).map_err(|error| error.to_string()), words);
        }
    }
    let (mut text, options) = (Vec::new(), xwrt::lzcs::Options::new());
    xwrt::lzcs::compress(&b"<r><a>hello world</a><a>hello world</a></r>"[..], &mut text, &options).unwrap();
    let query = Query::new("//a").unwrap();
    assert_fails(query.count(&text).map_err(|error| error.to_string()), "LZCS text");
    assert_fails(
        query.edit(&Edit::set("x").unwrap(), &text, Vec::new()).map_err(|error| error.to_string()),
        "LZCS text",
    );
    let appended = xwrt::lzcs::append(&pack(b"<a/>", 1024)[..], &b"<a/>"[..], Vec::new(), &options);
    assert_fails(appended.map_err(|error| error.to_string()), "not LZCS text but an xwrt archive");
}
