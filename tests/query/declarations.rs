//! What a document's start says holds on every route: attribute defaults, and the byte-order mark.

use crate::{count, matches, pack, texts};
use xwrt::query::{Dtd, Edit, Input, Query, Search, Warning};
use xwrt::{Form, Options};

const DOCTYPE: &str = r#"<!DOCTYPE d [<!ENTITY e "é"><!ATTLIST g lang CDATA "eng" id ID #IMPLIED>
    <!ATTLIST g lang CDATA "no" kind (a|b) #FIXED " a "><!ATTLIST h t CDATA '&e;&lt;"'>]>"#;

/// Plain, in one block, in many, and as an index.
fn routes(xml: &[u8]) -> [Vec<u8>; 4] {
    [xml.to_vec(), pack(xml, 1 << 20), pack(xml, 1024), xwrt::compress(xml, &Options::new().form(Form::Index)).unwrap()]
}

fn edited(expression: &str, edit: &Edit, input: &[u8]) -> Result<String, String> {
    let mut out = Vec::new();
    Query::new(expression).unwrap().edit(edit, input, &mut out).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(xwrt::decompress(&out).unwrap_or(out)).unwrap())
}

#[test]
fn defaults_are_attributes() {
    let filler = "<g lang='ger'>Katze</g>".repeat(400);
    let xml = format!("{DOCTYPE}<d>{filler}<g>cat</g>{filler}<h/>{filler}</d>");
    for input in routes(xml.as_bytes()) {
        assert_eq!(count("//g[@lang = 'eng']", &input), 1);
        assert_eq!(count("//g[not(@lang = 'eng')]", &input), 1200);
        assert_eq!(count("//@kind[. = 'a']", &input), 1201);
        assert_eq!(count("//g/@lang", &input), 1201);
        assert_eq!(count("//@id", &input), 0);
        assert_eq!(texts("//@lang[. = 'eng']/..", &input), ["cat"]);
        assert_eq!(texts("//h/@t", &input), ["é<\""]);
        assert_eq!(matches("//h/@*", &input), ["t=\"é&lt;&quot;\"".as_bytes()]);
        assert_eq!(Search::new(["eng"]).unwrap().count(&input).unwrap().count, 1);
        let mut found = Vec::new();
        Query::new("//g[. = 'cat']/@lang")
            .unwrap()
            .nodes(&input, |node| {
                found.push((node.path.clone(), node.offset, node.xml.clone()));
                Ok(())
            })
            .unwrap();
        assert_eq!(found, [("/d/g/@lang".into(), xml.find("<g>").unwrap() as u64, "lang=\"eng\"".into())]);
    }
}

#[test]
fn a_supplied_dtd_gives_defaults_unless_the_document_declares_the_attribute() {
    let dtd = Dtd::new(["<!ATTLIST g a CDATA '1' b CDATA '2'>"]).unwrap();
    for (doctype, expected) in [("", &["1", "2"][..]), ("<!DOCTYPE d [<!ATTLIST g a CDATA #IMPLIED>]>", &["2"])] {
        for input in routes(format!("{doctype}<d><g/></d>").as_bytes()) {
            assert_eq!(texts("//@*", Input::from(&input).dtd(&dtd)), expected);
            assert_eq!(Query::new("//g[@b = 2]").unwrap().count(Input::from(&input).dtd(&dtd)).unwrap().count, 1);
        }
    }
}

#[test]
fn a_default_declares_a_namespace() {
    for input in routes(b"<!DOCTYPE d [<!ATTLIST d xmlns CDATA #FIXED 'urn:d' xml:lang CDATA 'pl'>]><d><g/></d>") {
        assert_eq!(count("//*[namespace-uri() = 'urn:d' and lang('pl')]", &input), 2);
        assert_eq!(count("//@*", &input), 1);
    }
}

#[test]
fn an_edit_writes_a_default_into_its_tag_and_cannot_delete_it() {
    let with = |body: &str| Ok(format!("{DOCTYPE}<d>{body}</d>"));
    for input in routes(with("<g>cat</g><g lang='ger' />").unwrap().as_bytes()) {
        assert_eq!(edited("//g[not(@lang = 'eng')]", &Edit::delete(), &input), with("<g>cat</g>"));
        let set = edited("//g/@*", &Edit::set("b").unwrap(), &input);
        assert_eq!(set, with(r#"<g lang="b" kind="b">cat</g><g lang='b' kind="b" />"#));
        assert!(edited("//@lang", &Edit::delete(), &input).unwrap_err().contains("only the DTD supplies"));
    }
}

#[test]
fn a_cursor_gives_defaults() {
    let [.., archive] = routes(format!("{DOCTYPE}<g kind='b'/>").as_bytes());
    let index = xwrt::xbw::Index::open(std::io::Cursor::new(archive)).unwrap();
    let attributes = index.roots().unwrap().next().unwrap().unwrap().attributes().unwrap();
    assert_eq!(attributes, [("kind".into(), "b".into()), ("lang".into(), "eng".into())]);
}

#[test]
fn a_byte_order_mark_overrules_the_declaration() {
    for name in ["ISO-8859-1", "Shift_JIS", "no such encoding"] {
        let xml = format!("\u{feff}<?xml version='1.0' encoding='{name}'?><d>{}<v>é</v></d>", "<w/>".repeat(600));
        for input in routes(xml.as_bytes()) {
            assert_eq!(texts("//v", &input), ["é"]);
            let summary = Query::new("//v[. = 'é']").unwrap().count(&input).unwrap();
            assert!(
                summary.count == 1 && matches!(summary.warnings[..], [Warning::IllFormed { offset: 3, .. }]),
                "{summary:?}"
            );
            assert!(Query::new("//v").unwrap().count(Input::from(&input).strict(true)).is_err());
            assert_eq!(edited("//v", &Edit::set("ż").unwrap(), &input), Ok(xml.replace('é', "ż")));
        }
    }
    let joined = b"\xef\xbb\xbf<?xml version='1.0'?><v>\xc3\xa9</v><?xml version='1.0' encoding='latin1'?><v>\xe9</v>";
    routes(joined).iter().for_each(|input| assert_eq!(texts("//v", input), ["é", "é"]));
}

#[test]
fn koi8_u_is_read_as_its_rfc_has_it() {
    let document =
        |name: &str| [b"<?xml version='1.0' encoding='", name.as_bytes(), b"'?><v>\xae\xbe\xa4</v>"].concat();
    assert_eq!(texts("/v", &document("KOI8-U")), ["╝╬є"]);
    assert_eq!(texts("/v", &document("KOI8-RU")), ["ўЎє"]);
}

#[test]
fn a_lone_minus_is_no_number() {
    for input in routes(b"<d><v>-</v><v> - </v><v>-e5</v><v>-1</v></d>") {
        assert_eq!(texts("//v[. < 5]", &input), ["-1"]);
        assert_eq!((count("//v[. < 5]", &input), count("//v[. * 1 < 5]", &input)), (1, 1));
    }
}

#[test]
fn an_edit_refuses_an_entity_that_is_not_well_formed() {
    let xml =
        b"<!DOCTYPE d [<!ENTITY a '<b>'><!ENTITY c '</b><b>'><!ENTITY e 'x&a;'><!ENTITY f '&#38;'><!ENTITY l '&#60;'>\
        <!ENTITY g '<b k=\"&l;\"/>'><!ENTITY ok '<b>&#38;#60;</b>'>]><d/>";
    for xml_to_add in ["&a;", "&c;", "&e;", "&f;", "&g;", "<i k='&l;'/>"] {
        assert!(
            edited("/d", &Edit::append_child(xml_to_add).unwrap(), xml).unwrap_err().contains("well-formed"),
            "{xml_to_add}"
        );
    }
    assert!(edited("/d", &Edit::append_child("&ok;").unwrap(), xml).unwrap().ends_with("<d>&ok;</d>"));
}

#[test]
fn an_edit_never_makes_one_line_end_of_two() {
    let xml = b"<d>a\r<x/>\nb</d>";
    for input in [xml.to_vec(), pack(xml, 1024), crate::common::utf16(xml, true), crate::common::utf16(xml, false)] {
        for edit in [Edit::delete(), Edit::insert_after("\r").unwrap()] {
            assert!(edited("//x", &edit, &input).unwrap_err().contains("two line ends"));
        }
    }
    assert_eq!(edited("//x", &Edit::delete(), b"<d>a\r\n<x/>\r\nb</d>").unwrap(), "<d>a\r\n\r\nb</d>");
}
