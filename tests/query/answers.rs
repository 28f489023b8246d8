//! Small documents beside the answers that XPath gives.

use crate::{count, matches, pack, texts};
use xwrt::query::{Error, Query};

const SHOP: &str = "<shop xmlns='urn:shop' xmlns:t='urn:t'>\
    <item id='1' t:kind='a'><name>tea</name><price>9.50</price><price>12</price></item>\
    <item id='2'><name>cup</name><price> 3 </price><item id='3'><name>lid</name><cost>3.0</cost></item></item>\
    <t:note>a<!-- b -->c<![CDATA[<d>]]>e<b/>f</t:note></shop>";

/// Checks the plain document and an archive of it. The texts are joined by `|`.
fn check(document: &str, expression: &str, expected: &str) {
    for input in [document.as_bytes(), &pack(document.as_bytes(), 1024)] {
        let found = texts(expression, input);
        assert_eq!(found.join("|"), expected, "{expression}");
        assert_eq!(count(expression, input), found.len(), "{expression}");
    }
}

#[test]
fn paths_and_predicates() {
    let answers = [
        ("/shop/item/name", "tea|cup"),
        ("shop//item//name", "tea|cup|lid"),
        ("/item", ""),
        ("//@*", "1|a|2|3"),
        ("//item//@id", "1|2|3"),
        ("//t:note/text()", "a|c<d>e|f"),
        ("//t:note/text()[2]", "c<d>e"),
        ("//note", ""),
        ("//item[1]/@id", "1|3"),
        ("//item[price < 5][1]/@id", "2"),
        ("//item[1][price < 5]/@id", ""),
        ("//*[position() > 1 and not(*)][. != '']", "9.50|12| 3 |3.0"),
        ("//item[price = 12]/name", "tea"),
        ("//item[price != 12]/name", "tea|cup"),
        ("//item[not(price = 12)]/name", "cup|lid"),
        ("//item[price = '3']/name", ""),
        ("//item[price = .//cost or cost = @id]/name", ""),
        ("//item[price >= .//cost]/name", "cup"),
        ("//item[contains(price, '12')]/name", ""),
        ("//item[price[contains(., '12')]]/name", "tea"),
        ("//item[starts-with(.//name, 'c') or @t:kind]/@id", "1|2"),
        ("//item[contains(missing, '')]/@id", "1|2|3"),
        ("/shop[t:note/b]/item[item]//name", "cup|lid"),
        ("//item[name]", "tea9.5012|cup 3 lid3.0|lid3.0"),
    ];
    answers.iter().for_each(|(expression, expected)| check(SHOP, expression, expected));
}

#[test]
fn matches_keep_their_original_bytes() {
    let document = "<r><a b = '&#49;' >\r\n<!--c--><a/>&lt;<![CDATA[]]></a ></r>";
    let expected = [
        ("//a", vec!["<a b = '&#49;' >\r\n<!--c--><a/>&lt;<![CDATA[]]></a >", "<a/>"]),
        ("//@b[. = 1]", vec!["b = '&#49;'"]),
        ("//text()", vec!["\r\n", "&lt;<![CDATA[]]>"]),
    ];
    for (expression, expected) in expected {
        let expected: Vec<&[u8]> = expected.iter().map(|text| text.as_bytes()).collect();
        assert_eq!(matches(expression, document), expected);
        assert_eq!(matches(expression, &pack(document.as_bytes(), 1024)), expected);
    }
}

#[test]
fn several_roots_are_siblings_with_declarations_of_their_own() {
    let document = "<!DOCTYPE a [<!ENTITY e '1'>]><a>&e;</a> loose <?xml version='1.0'?><a>&e;</a>";
    check(document, "/a", "1|&e;");
    check(document, "/a[2]", "&e;");
    check(document, "//text()", "1|&e;");
}

#[test]
fn declared_attribute_types_collapse_spaces_and_add_defaults() {
    let doctype = "<!DOCTYPE a [<!ATTLIST a n NMTOKENS #IMPLIED d CDATA 'default' c CDATA #FIXED ' '>]>";
    check(&format!("{doctype}<a n=' x  y ' c=' '/>"), "//@*", "x y| |default");
}

#[test]
fn broken_markup_has_a_tree_too() {
    let page = "<ul class=x hidden><li>1 < 2<br>3</li></p><li>4</ul><p>5";
    check(page, "/ul[@class='x'][@hidden='']/li", "1 < 23|4");
    check(page, "/p", "5");
}

#[test]
fn nothing_outside_the_document_is_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "<!ENTITY far 'far'>").unwrap();
    let path = file.path().display();
    let document = format!("<!DOCTYPE a SYSTEM '{path}' [<!ENTITY file SYSTEM '{path}'>]><a>(&file;&far;)</a>");
    check(&document, "/a", "(&file;&far;)");
    assert_eq!(Query::new("/a").unwrap().texts(&document, |_| Ok(())).unwrap().unread_references, 2);
}

#[test]
fn many_small_expansions_are_bounded_too() {
    let document = format!("<!DOCTYPE r [<!ENTITY e '{}'>]><r>{}</r>", "x".repeat(50_000), "<a>&e;</a>".repeat(5000));
    let error = Query::new("//a[.='x']").unwrap().count(&document).unwrap_err();
    assert!(matches!(error, Error::EntityExpansion { name, .. } if name == "e"));
    assert_eq!(count("//a", &document), 5000);
}

#[test]
fn deep_nesting_needs_no_recursion() {
    let document = format!("{}<b>1</b>{}", "<a>".repeat(200_000), "</a>".repeat(200_000));
    for input in [document.as_bytes(), &pack(document.as_bytes(), 1 << 18)] {
        assert_eq!(count("//a[.//b = 1]//a", input), 199_999);
        assert_eq!(texts("//a[b]", input), ["1"]);
    }
}

#[test]
fn a_failing_receiver_stops_the_query() {
    let mut calls = 0;
    let outcome = Query::new("//name").unwrap().texts(SHOP, |_| {
        calls += 1;
        Err(std::io::ErrorKind::BrokenPipe.into())
    });
    assert!(matches!(outcome, Err(Error::Output(_))) && calls == 1);
}
