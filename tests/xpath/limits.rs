//! Refused expressions, extreme ones, and what a query holds and decodes.

use crate::{pack, printed, query};
use xwrt::DecodeOptions;
use xwrt::query::{Error, Input, Query};

#[test]
fn a_refusal_points_at_its_place() {
    let refused = [
        ("", 0, "expected a name"),
        ("//a/", 4, "expected a name"),
        ("//a[b", 5, "expected `]`"),
        ("//a b", 4, "expected an operator"),
        ("//a[ends-with(., 'x')]", 4, "no function"),
        ("//a/string()", 4, "cannot be a step"),
        ("//a/sibling::b", 4, "no axis"),
        ("//a[. = $none]", 8, "no value"),
        ("count('a')", 6, "node set"),
        ("//a | 1", 6, "node set"),
        ("'a'[1]", 0, "node set"),
        ("//é[.='x]", 7, "never closed"),
        ("//a[.=“x”]", 6, "string in"),
        ("//a[contains(.)]", 14, "another argument"),
        ("not(1, 2)", 5, "no more arguments"),
        (&format!("a[{}", "(".repeat(9999)), 66, "too deeply"),
        (&"/a".repeat(1 << 20), 0, "1 MiB"),
    ];
    for (expression, place, words) in refused {
        let error = Query::new(expression).unwrap_err();
        assert!(matches!(error, Error::Syntax { at, cause, .. } if at == place && cause.contains(words)), "{error}");
    }
}

#[test]
fn chains_of_comparisons_count_towards_the_depth() {
    let chained = (2..64).fold("@a".to_owned(), |inner, len| format!("({inner}){}", "<@a".repeat(len - 1)));
    assert!(Query::new(&format!("//a[{chained}]")).unwrap_err().to_string().contains("too deeply"));
    let nested = (0..60).fold("@a".to_owned(), |inner, _| format!("({inner}) < 2 = 1"));
    assert_eq!(printed(&query(&format!("count(//a[{nested}])")), b"<a a='1'/>"), "1");
}

#[test]
fn long_expressions_and_deep_documents() {
    let deep = format!("{}<b>1</b>{}", "<a>".repeat(20_000), "</a>".repeat(20_000));
    let names =
        |separator| (0..200).map(|n| format!(".//n{n}")).chain([".//b".into()]).collect::<Vec<_>>().join(separator);
    let cases = [
        (format!("count({}//b)", "/a".repeat(100)), "1"),
        (format!("count(//b{})", "/..".repeat(5000)), "1"),
        (format!("string({})", names("|")), "1"),
        (format!("count(/a[{}]/..)", names(" or ")), "1"),
        (format!("0{}", "+1".repeat(20_000)), "20000"),
        (format!("{}1", "-".repeat(20_001)), "-1"),
        (format!("count(/a{}{})", "[a".repeat(62), "]".repeat(62)), "1"),
        ("count(//a/ancestor::a/descendant::a/following::*)".into(), "0"),
    ];
    cases.iter().for_each(|(expression, answer)| assert_eq!(printed(&query(expression), &deep), *answer));
}

const ROWS: usize = 40_000;

fn rows() -> String {
    let row = |n| format!("<row id='{n}'><a>{n}</a><b/><price>{}</price><note>note {n} of many</note></row>", n % 11);
    format!("<db>{}</db>", (0..ROWS).map(row).collect::<String>())
}

fn within(bytes: &[u8], limit: u64) -> Input<'_> {
    Input::from(bytes).options(DecodeOptions::new().memory_limit(limit))
}

#[test]
fn records_take_no_more_memory_than_one_of_them() {
    let (document, tens) = (rows(), (ROWS / 11).to_string());
    let cases = [
        ("count(//price[. > 9]/../note)", &*tens),
        ("count(//price[. > 9]/ancestor::row[1]/@id)", &tens),
        ("sum(//row/price[. > 9]) div 10", &tens),
        ("count(//*[local-name() = 'row'][price + 0 > 9][not(../@none)])", &tens),
        ("(//row)[last()]/a", "<a>39999</a>"),
        ("/db/row[last()]/a | //row[a * 1 = 7]/b", "<b/>|<a>39999</a>"),
        ("count(//b/preceding-sibling::a[1][. >= 0])", "40000"),
        ("//row[a = //row[@id = 5]/price]/@id", "id='5'"),
    ];
    for (expression, answer) in cases {
        assert_eq!(printed(&query(expression), within(document.as_bytes(), 32 << 10)), answer, "{expression}");
    }
}

#[test]
fn what_does_not_fit_is_refused_with_its_need() {
    let document = rows();
    for expression in ["/db", "/db[none]/row", "//a/following::b[1]", "//row[note = //note]"] {
        let outcome = query(expression).matches(
            Input::stream(document.as_bytes()).options(DecodeOptions::new().memory_limit(1 << 20)),
            |_| Ok(()),
        );
        assert!(matches!(outcome, Err(Error::MemoryLimit { needed, limit, .. }) if needed > limit), "{expression}");
    }
}

/// Each would take minutes if it were quadratic.
#[test]
fn joins_and_long_rows_of_siblings_finish() {
    let archive = pack(rows().as_bytes(), 1 << 20);
    let cases = [
        ("count(//row[@id = //a])", "40000"),
        ("count(//row[@id = ../row/a])", "40000"),
        ("count(//row[@id = ../row/price])", "11"),
        ("count(/db[row/a < row/note or row/a = row/note])", "0"),
        ("count(/db[row/a = row/note or 0 + count(row) = 0])", "0"),
        ("count(//row/following-sibling::row[1] | //row/preceding-sibling::row | //b/preceding::a)", "80000"),
        ("count(//row[not(following-sibling::row)])", "1"),
    ];
    cases.iter().for_each(|(expression, answer)| assert_eq!(printed(&query(expression), &archive), *answer));
}

#[test]
fn only_what_is_reached_is_decoded() {
    let archive = pack(rows().as_bytes(), 256 << 10);
    let summary = |expression| query(expression).value(&archive).unwrap().1;
    assert!(
        summary("count(//row[price + 1 > 9])").decoded_bytes
            < summary("count(//row[string-length() > 9])").decoded_bytes
    );
    assert_eq!([summary("string(//note)").blocks, summary("count((//row)[3])").blocks], [1, 1]);
}
