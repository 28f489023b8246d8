//! Expressions with the answers that the specification gives, on plain XML, a pipe and each form of archive.

use crate::{found, pack, printed, query};
use xwrt::query::{Bindings, Edit, Error, Input, Query};
use xwrt::{Form, Options};

const SHOP: &str = "<!DOCTYPE db [<!ATTLIST row id ID #IMPLIED><!--no node-->]><?top 1?><db v='7' xml:lang='en-GB'>\
    <row id='a'><note>x</note><price>10</price><b/></row><!--c-->\
    <row id='b' xml:lang='de'><note>y</note><note>z</note><price>2.5</price></row>\
    <row id='c'><price>30</price>t<note> w  é </note></row><sale buyer='c'/><sale buyer='a'/></db>";

fn check(document: &str, cases: &[(&str, &str)]) {
    let forms = [Options::new().level(1), Options::new().level(11), Options::new().form(Form::Index)];
    let archives = forms.map(|options| xwrt::compress(document.as_bytes(), &options).unwrap());
    for (expression, answer) in cases {
        let query = query(expression);
        assert_eq!(printed(&query, document), *answer, "{expression}");
        assert_eq!(printed(&query, Input::stream(document.as_bytes())), *answer, "{expression} from a pipe");
        assert_eq!(printed(&query, Input::stream(&*archives[0])), *answer, "{expression} from a piped archive");
        archives.iter().for_each(|archive| assert_eq!(printed(&query, archive), *answer, "{expression} on an archive"));
    }
}

#[test]
fn every_axis() {
    check(
        SHOP,
        &[
            ("//price[. > 9]/../note/text()", "x| w  é "),
            ("//b/ancestor::*/@*", "v='7'|xml:lang='en-GB'|id='a'"),
            ("name(//b/ancestor-or-self::*[2])", "row"),
            ("//price/preceding-sibling::note[1]", "<note>x</note>|<note>z</note>"),
            ("//row[1]/following-sibling::node()[1]", "<!--c-->"),
            ("//b/following::note[2]", "<note>z</note>"),
            ("//row[3]/preceding::*[1]", "<price>2.5</price>"),
            ("/descendant::note[last()]/self::note/parent::row/attribute::id", "id='c'"),
            ("count(/db/row[1]/descendant-or-self::node())", "6"),
            ("/db/namespace::*", "xmlns:xml=\"http://www.w3.org/XML/1998/namespace\""),
            ("//processing-instruction('top') | //comment()", "<?top 1?>|<!--c-->"),
            ("/", SHOP),
            ("count(/*/..) + count(/..)", "1"),
            // libxml2 leaves the element's own children out.
            ("(//row/@id)[1]/following::*[1]", "<note>x</note>"),
        ],
    );
}

#[test]
fn positions_and_sizes_run_across_records() {
    check(
        SHOP,
        &[
            ("(//note)[last()]/text()", " w  é "),
            ("//note[last()]/text()", "x|z| w  é "),
            ("(//note | //price)[position() mod 3 = 0]/text()", "y|30"),
            ("/db/row[last() - 1]/@id", "id='b'"),
            ("/db/*[price > 5][last()][last()]/@id", "id='c'"),
            ("((//note)[position() > 1])[2]/text()", "z"),
            ("//row[count(//sale)]/@id", "id='b'"),
        ],
    );
}

#[test]
fn absolute_paths_in_predicates() {
    check(
        SHOP,
        &[
            ("//row[@id = //sale/@buyer]/price/text()", "10|30"),
            ("//row[not(@id = //sale/@buyer)]/@id", "id='b'"),
            ("//row[price > sum(//price) div count(//price)]/@id", "id='c'"),
            ("//price[not(. < //price)]/text()", "30"),
            ("//row[price * 3 = //price]/@id", "id='a'"),
            ("//row[count(. | //row[1]) = 1]/@id", "id='a'"),
            ("id(//sale/@buyer)/price/text()", "10|30"),
            ("//row/@id = //sale/@buyer and //price != //price and not(//none = //none)", "true"),
        ],
    );
}

#[test]
fn functions_and_numbers() {
    check(
        SHOP,
        &[
            (
                "concat(1 div 0, ' ', -1 div 0, ' ', 0 div 0, ' ', -0, ' ', 5 mod -2, ' ', - - 2)",
                "Infinity -Infinity NaN 0 1 2",
            ),
            ("0.1 + 0.2", "0.30000000000000004"),
            ("1e21 * 10", "10000000000000000000000"),
            ("concat(round(2.5), round(-2.5), 1 div round(-0.2), round(0.49999999999999994))", "3-2-Infinity0"),
            ("concat(floor(-1.5), ceiling(1.2), sum(//price), sum(//none), sum(//note))", "-2242.50NaN"),
            (
                "concat(substring('12345', 1.5, 2.6), '/', substring('12345', 0 div 0), '/', substring('éa', 2))",
                "234//a",
            ),
            ("concat(substring('12345', -42, 1 div 0), '/', substring('12345', -1 div 0, 1 div 0))", "12345/"),
            (
                "concat(substring-before('a/b/c', '/'), substring-after('a/b/c', '/'), substring-after('x', ''))",
                "ab/cx",
            ),
            ("translate(normalize-space(//row[3]/note), 'é w', 'E_')", "_E"),
            ("string-length(//row[3]/note)", "6"),
            ("//row[lang('EN')]/@id", "id='a'|id='c'"),
            (
                "concat(true() > false(), 2 = true(), '0' = false(), //none = false(), boolean(/))",
                "truetruefalsetruetrue",
            ),
            ("count(//div | //mod) div 2 * position() + last()", "1"),
        ],
    );
}

const FEED: &str =
    "<f xmlns='urn:p' xmlns:o='urn:o&amp;'><a/><o:a x='1' o:x='2'/><q:a q:x='3' xmlns:q='urn:p'/><a xmlns=''>t</a></f>";

#[test]
fn a_bound_prefix_matches_by_namespace_and_others_as_written() {
    check(
        FEED,
        &[
            ("concat(count(//N:a), count(//a), count(//*:a), count(//o:*), count(//N:*), count(//q:a))", "224131"),
            ("//@N:x", "q:x='3'"),
            ("//@*:x", "x='1'|o:x='2'|q:x='3'"),
            ("name(//N:a[2])", "q:a"),
            ("concat(namespace-uri(//o:a), '/', namespace-uri(//@x), '/', local-name(//o:a))", "urn:o&//a"),
            ("//a[2]/namespace::*[name() != 'xml']", "xmlns:o=\"urn:o&amp;\""),
        ],
    );
}

#[test]
fn a_standalone_element_has_the_declarations_that_it_inherits() {
    let answer = "<q:a xmlns=\"urn:p\" xmlns:o=\"urn:o&amp;\" q:x='3' xmlns:q='urn:p'/>|<a xmlns:o=\"urn:o&amp;\" xmlns=''>t</a>";
    assert_eq!(printed(&query("/f/*[position() > 2]").standalone(true), &pack(FEED.as_bytes(), 1024)), answer);
    assert_eq!(printed(&query("/f").standalone(true), FEED), FEED);
}

#[test]
fn a_variable_is_a_string_and_never_syntax() {
    let bindings = Bindings::new().variable("id", "a' or '1").variable("least", "10");
    let count = |expression| Query::with_bindings(expression, &bindings).unwrap().count(SHOP).unwrap().count;
    assert_eq!([count("//row[@id = $id]"), count("//price[. >= $least]"), count("//row[$least]")], [0, 2, 3]);
}

#[test]
fn a_match_knows_its_path_and_offset() {
    for expression in ["//row[3]/price | //sale/@buyer | //comment()", "//row/@id", "//note/text()", "//row"] {
        let nodes = found(&query(expression), &pack(SHOP.as_bytes(), 1024));
        assert!(nodes.len() > 2 && nodes.iter().all(|one| SHOP[one.offset as usize..].starts_with(&one.xml)));
        let mut lazy = query(expression).into_nodes(|| Input::from(SHOP));
        assert_eq!(lazy.by_ref().map(Result::unwrap).collect::<Vec<_>>(), nodes);
        assert_eq!(lazy.summary().unwrap().count, nodes.len() as u64);
    }
    let paths = |expression| found(&query(expression), SHOP).into_iter().map(|one| one.path).collect::<Vec<_>>();
    assert_eq!(paths("/ | //b | //comment() | /db/@v"), ["/", "/db/@v", "/db/row/b", "/db/comment()"]);
    assert_eq!(paths("/db/@v"), ["/db/@v"]);
}

#[test]
fn edits_take_any_node_set() {
    let rows =
        |last: &str| format!("<db>{}<row><p>1</p>{last}</row></db>", "<row><p>0</p><n>old</n></row>".repeat(200));
    let cases = [
        ("//p[. = 1]/../n", Edit::set("new").unwrap(), "<n>new</n>"),
        ("(//n)[last()]", Edit::delete(), ""),
        ("//row[last()]/p/following-sibling::*", Edit::append_child("<i/>").unwrap(), "<n>old<i/></n>"),
        ("//row[p = count(/db)]/n/text() | //none/preceding::*", Edit::set("x").unwrap(), "<n>x</n>"),
    ];
    let before = rows("<n>old</n>");
    for (expression, edit, last) in cases {
        let [mut plain, mut packed] = [Vec::new(), Vec::new()];
        query(expression).edit(&edit, &before, &mut plain).unwrap();
        query(expression).edit(&edit, &pack(before.as_bytes(), 1024), &mut packed).unwrap();
        assert_eq!([plain, xwrt::decompress(&packed).unwrap()], [rows(last).as_bytes(); 2], "{expression}");
    }
    assert!(matches!(query("/").edit(&Edit::delete(), SHOP, Vec::new()), Err(Error::Edit(_))));
    assert!(matches!(query("count(//b)").edit(&Edit::delete(), SHOP, Vec::new()), Err(Error::NotNodes)));
    assert!(matches!(query("1").count(SHOP), Err(Error::NotNodes)));
}
