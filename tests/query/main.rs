//! Queries, search and edits, through the library and the command.

mod answers;
mod blocks;
mod broken;
#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod declarations;
mod documents;
mod edits;
mod encodings;
mod entities;
mod expressions;
mod forms;
mod pruning;
mod safe_edits;
mod search;
mod xmllint;

use xwrt::Options;
use xwrt::query::{Input, Query};

fn pack(bytes: &[u8], block_size: usize) -> Vec<u8> {
    xwrt::compress(bytes, &Options::new().level(1).block_size(block_size).threads(1)).unwrap()
}

fn texts<'a>(expression: &str, input: impl Into<Input<'a>>) -> Vec<String> {
    let mut texts = Vec::new();
    let take = |text: &str| {
        texts.push(text.to_owned());
        Ok(())
    };
    let summary = Query::new(expression).unwrap().texts(input, take).unwrap();
    assert_eq!(summary.count, texts.len() as u64);
    texts
}

fn matches<'a>(expression: &str, input: impl Into<Input<'a>>) -> Vec<Vec<u8>> {
    let mut matches = Vec::new();
    let outcome = Query::new(expression).unwrap().matches(input, |one| {
        matches.push(one.bytes().to_vec());
        Ok(())
    });
    assert_eq!(outcome.unwrap().count, matches.len() as u64);
    matches
}

fn count<'a>(expression: &str, input: impl Into<Input<'a>>) -> usize {
    Query::new(expression).unwrap().count(input).unwrap().count as usize
}
