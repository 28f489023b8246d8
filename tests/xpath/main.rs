//! XPath 1.0 through the library: answers, routes, limits and hints.

mod answers;
mod broken;
#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the query tests use the rest")]
#[path = "../query/documents.rs"]
mod documents;
mod expressions;
mod hints;
mod limits;
mod xmllint;

use xwrt::Options;
use xwrt::query::{Bindings, Found, Input, Query};

fn pack(bytes: &[u8], block_size: usize) -> Vec<u8> {
    xwrt::compress(bytes, &Options::new().level(1).block_size(block_size).threads(1)).unwrap()
}

fn query(expression: &str) -> Query {
    let bindings = Bindings::new().namespace("N", "urn:p").variable("v", "red");
    Query::with_bindings(expression, &bindings).unwrap_or_else(|error| panic!("{error}"))
}

fn found<'a>(query: &Query, input: impl Into<Input<'a>>) -> Vec<Found> {
    let mut all = Vec::new();
    let summary = query.nodes(input, |one| {
        all.push(one.clone());
        Ok(())
    });
    assert_eq!(summary.unwrap().count, all.len() as u64);
    all
}

fn texts<'a>(query: &Query, input: impl Into<Input<'a>>) -> Vec<String> {
    let mut texts = Vec::new();
    let summary = query.texts(input, |text| {
        texts.push(text.to_owned());
        Ok(())
    });
    assert_eq!(summary.unwrap().count, texts.len() as u64);
    texts
}

/// What the command would print, with `|` between matches.
fn printed<'a>(query: &Query, input: impl Into<Input<'a>>) -> String {
    if !query.selects_nodes() {
        return query.value(input).unwrap().0.to_string();
    }
    let mut all = Vec::new();
    let outcome = query.matches(input, |one| {
        all.push(String::from_utf8_lossy(one.bytes()).into_owned());
        Ok(())
    });
    assert_eq!(outcome.unwrap().count, all.len() as u64);
    all.join("|")
}
