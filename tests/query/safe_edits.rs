//! Well-formed in gives well-formed out, and what is held stays within the memory limit.

use crate::forms::{Case, assert_fails, bytes};
use crate::{common, pack};
use xwrt::query::{Edit, Error, Input, Query, Search};
use xwrt::{DecodeOptions, lzcs};

#[test]
fn ill_formed_xml_is_not_inserted() {
    let fragments = [
        ("&#0;", "U+0000"),
        ("<b a='&#xFFFE;'/>", "U+FFFE"),
        ("&#55357;&#56832;", "half a character"),
        ("&#x110000;", "names no character"),
        ("<!-- a -- b -->", "`--`"),
        ("<!-- a --->", "`--`"),
        ("<b a=\"1\"c=\"2\"/>", "needs a space"),
        ("<b a='1' a='2'/>", "twice"),
        ("<b×/>", "no XML name"),
        ("<? x?>", "no proper target"),
        ("<?XML x?>", "no proper target"),
        ("]]>", "ends nothing"),
    ];
    for (xml, words) in fragments {
        assert_fails(Edit::append_child(xml).map_err(|error| error.to_string()), words);
    }
    assert!(Edit::append_child("<!-- &#0; & --><![CDATA[&#55357;&#56832;]]><?p &?><b a=']]>'/>").is_ok());
}

#[test]
fn inserted_entities_must_be_declared() {
    let append =
        |prolog: &str, xml: &str| Case::new(&format!("{prolog}<a/>")).edited("/a", &Edit::append_child(xml).unwrap());
    let (external, own) = ("<!DOCTYPE a SYSTEM 'a.dtd'>", "<!DOCTYPE a [<!ENTITY e '<i/>'>]>");
    for (prolog, xml) in [(external, "&nbsp;"), (own, "&e;"), ("", "&lt;")] {
        assert_eq!(append(prolog, xml), Ok(bytes(&format!("{prolog}<a>{xml}</a>"))));
    }
    for (prolog, xml) in
        [("", "&nbsp;"), ("", "<b k='&nbsp;'/>"), (own, "&nbsp;"), (external, "&own;"), (own, "<b k='&e;'/>")]
    {
        assert_fails(append(prolog, xml), "not known to declare");
    }
    assert_fails(
        append(&format!("<?xml version='1.0' standalone='yes'?>{external}"), "&nbsp;"),
        "not known to declare",
    );
    let supplied = Case::new("<a/>").with_dtd(&["<!ENTITY own 'x'>"]);
    assert_fails(supplied.edited("/a", &Edit::append_child("&own;").unwrap()), "not known to declare");
}

#[test]
fn a_document_keeps_exactly_its_root() {
    let (one, after) = (Case::new("<r>§</r>"), |xml| Edit::insert_after(xml).unwrap());
    assert_fails(one.edited("/r", &after("text")), "no text can stand");
    assert_fails(one.edited("/r", &after("<![CDATA[ ]]>")), "no text can stand");
    assert_fails(one.edited("//*", &after("<r/>")), "a second root");
    assert_fails(one.edited("//*", &Edit::delete()), "no root");
    assert_eq!(one.edited("/r", &after("\n<!-- end -->")), Ok(bytes("<r>§</r>\n<!-- end -->")));

    let several = Case::new("<a>1</a>§");
    assert_eq!(several.edited("/a", &Edit::delete()), Ok(bytes("§")));
    assert_eq!(several.edited("/a", &after("<b/>")), Ok(bytes("<a>1</a><b/>§")));
    assert_fails(several.edited("/*", &Edit::delete()), "no root");
    let joined = Case::new("<?xml version='1.0'?><a/><?xml version='1.0'?><b/>");
    assert_fails(joined.edited("/b", &Edit::delete()), "no root");
}

#[test]
fn no_change_joins_the_end_of_a_cdata_section() {
    let joining = [
        ("]]<x/>>", "//x", Edit::delete()),
        ("]<x/>]<x/>>", "//x", Edit::delete()),
        ("]<x>§</x>]>", "//x", Edit::delete()),
        ("<x/>]>", "//x", Edit::insert_after("]").unwrap()),
        ("<x>]]</x>", "//x", Edit::append_child(">").unwrap()),
    ];
    for (content, expression, edit) in &joining {
        let document = bytes(&format!("<r>{content}</r>"));
        assert_fails(Case::of(&document).edited(expression, edit), "would put `]]>` in text");
        assert_fails(Case::of(&common::utf16(&document, true)).edited(expression, edit), "would put `]]>` in text");
    }
    let document = b"<r>]]<x/>></r>";
    for cut in 1..document.len() {
        let archive = [pack(&document[..cut], 1024), pack(&document[cut..], 1024)].concat();
        let outcome = Query::new("//x").unwrap().edit(&Edit::delete(), &archive, Vec::new());
        assert_fails(outcome.map_err(|error| error.to_string()), "would put `]]>` in text");
    }
    assert_eq!(
        Case::new("<r><![CDATA[]]]]><x/>>]]<x/></r>").edited("//x", &Edit::delete()),
        Ok(bytes("<r><![CDATA[]]]]>>]]</r>"))
    );
}

#[test]
fn a_strict_edit_writes_nothing() {
    let mut output = Vec::new();
    let outcome = Query::new("//v").unwrap().edit(&Edit::delete(), Input::from("<r><v/>").strict(true), &mut output);
    assert!(matches!(outcome, Err(Error::Strict(_))) && output.is_empty());
}

#[test]
fn what_outgrows_the_memory_limit_fails_with_its_need() {
    const LIMIT: u64 = 100_000;
    let limited = |document| Input::stream(document).options(DecodeOptions::new().memory_limit(LIMIT));
    let is_over = |outcome| matches!(outcome, Err(Error::MemoryLimit { needed, limit: LIMIT, .. }) if needed > LIMIT);
    let long = "word ".repeat(200_000);
    let (comment, text, deep) = (format!("<r><!--{long}--></r>"), format!("<r>{long}</r>"), "<a>".repeat(200_000));
    for document in [&comment, &text, &deep] {
        assert!(is_over(Search::new(["x"]).unwrap().count(limited(document.as_bytes()))));
    }
    assert_eq!(Query::new("/r/text()").unwrap().count(limited(text.as_bytes())).unwrap().count, 1);

    // A stream over the limit is edited by way of a temporary file.
    let (many, mut output) = (format!("<r>{}<b/></r>", "<a>1</a>".repeat(20_000)), Vec::new());
    Query::new("//b").unwrap().edit(&Edit::delete(), limited(many.as_bytes()), &mut output).unwrap();
    assert!(output == many.replace("<b/>", "").as_bytes());
    assert!(is_over(Query::new("//a").unwrap().edit(&Edit::delete(), limited(many.as_bytes()), Vec::new())));
    // Hits leave before they outgrow it.
    assert_eq!(Search::new(["1"]).unwrap().hits(limited(many.as_bytes()), |_| Ok(())).unwrap().count, 20_000);
}

#[test]
fn lzcs_remembers_fewer_nodes_under_a_memory_limit() {
    let records: String = (0..4000).map(|n| format!("<a>record {n}</a>")).collect();
    let (document, options) = (format!("<r>{records}{records}</r>"), lzcs::Options::new());
    let [free, limited] = [options.clone(), options.clone().memory_limit(400_000)].map(|options| {
        let mut text = Vec::new();
        lzcs::compress(document.as_bytes(), &mut text, &options).map(|_| text).unwrap()
    });
    let mut back = Vec::new();
    lzcs::expand(&limited[..], &mut back, &options).unwrap();
    assert!(back == document.as_bytes() && free.len() < limited.len() && limited.len() < document.len());
    let outcome = lzcs::expand(&limited[..], Vec::new(), &options.memory_limit(1000));
    assert!(matches!(outcome, Err(lzcs::Error::MemoryLimit { needed: 1001.., limit: 1000, .. })));
}
