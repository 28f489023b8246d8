//! Hints for a query that finds nothing, and the paths of a document.

use crate::{pack, printed, query};

const DOCUMENT: &str =
    "<db xmlns:dc='u'><Book key='1'><dc:title>x</dc:title><author/><author n='2'/></Book><Book/></db>";

#[test]
fn a_name_that_occurs_nowhere_draws_the_nearest() {
    let cases = [
        ("//book", "no element is named `book`; did you mean `Book`?"),
        ("count(//Book/title)", "no element is named `title`; did you mean `dc:title`?"),
        ("//Book[auhtor]", "no element is named `auhtor`; did you mean `author`?"),
        ("//Book[key = 1]", "no element is named `key`; did you mean `@key`?"),
        ("//Book[@author]", "no attribute is named `author`; did you mean the element `author`?"),
        ("//@isbn", ""),
        ("//Book[@key = 9]/*:title", ""),
    ];
    for (expression, hint) in cases {
        assert_eq!(query(expression).hints(&pack(DOCUMENT.as_bytes(), 1024)).concat(), hint);
    }
}

#[test]
fn a_name_in_another_namespace_draws_that() {
    let hints = |uri: &str| {
        let bindings = xwrt::query::Bindings::new().namespace("p", uri);
        xwrt::query::Query::with_bindings("//p:title[. = 'y']", &bindings).unwrap().hints(DOCUMENT)
    };
    assert_eq!(hints("v"), ["the first element `title` is in u, not in v"]);
    assert!(hints("u").is_empty());
}

#[test]
fn a_name_that_comes_late_draws_none() {
    let document = format!("<r>{}<item/></r>", "<Item/>".repeat(100_000));
    assert!(query("//item").hints(&document).is_empty());
    assert_eq!(query("//ITEM").hints(&document), ["no element is named `ITEM`; did you mean `Item`?"]);
}

#[test]
fn text_that_is_compared_as_a_number_draws_one_without_any_input() {
    let hints = query("//Book[@key >= '2020-01-01']").hints("");
    assert!(
        hints.len() == 1 && hints[0].starts_with("`>=` compares numbers, and \"2020-01-01\" is not one"),
        "{hints:?}"
    );
    assert!(query("//Book[@key >= '2020']").hints(DOCUMENT).is_empty());
}

#[test]
fn the_hint_for_a_date_finds_dates_and_timestamps() {
    let values = ["2014-05-31T23:59:59Z", "2014-06-01", "2014-06-01T08:00:00.250", "2015-01-01 00:00:00+02:00"];
    let document = format!("<r>{}</r>", values.map(|value| format!("<a d='{value}'/>")).concat());
    for (comparison, count) in
        [("@d >= '2014-06-01'", "3"), ("'2014-06-01' > @d", "1"), ("@d > '2014-06-01T07:30:00Z'", "2")]
    {
        let hints = query(&format!("//a[{comparison}]")).hints(&document);
        let (_, advice) = hints[0].split_once(", write ").unwrap();
        assert_eq!(printed(&query(&format!("count(//a[{advice}])")), &document), count, "{advice}");
    }
}

#[test]
fn paths_are_counted_in_order_of_appearance() {
    let document = DOCUMENT.repeat(100);
    for input in [document.as_bytes(), &pack(document.as_bytes(), 1024), &pack(document.as_bytes(), 1 << 20)] {
        let mut lines = String::new();
        let summary = xwrt::query::paths(input, |path, count| {
            lines += &format!("{count} {path}, ");
            Ok(())
        });
        let all = "100 /db, 200 /db/Book, 100 /db/Book/@key, 100 /db/Book/dc:title, 200 /db/Book/author, 100 /db/Book/author/@n, ";
        assert_eq!((&*lines, summary.unwrap().count), (all, 6));
    }
}
