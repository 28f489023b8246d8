//! Ill-formed documents, on which no other program can judge, but on which all routes must agree.

use crate::expressions::Writer;
use crate::xmllint::document;
use crate::{pack, printed, query};
use fastrand::Rng;

#[test]
fn records_agree_with_the_whole_tree_on_broken_documents() {
    let seeds = std::env::var("XWRT_SEEDS").map_or(12, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let mut writer = Writer(Rng::with_seed(seed));
        let mut text: Vec<char> = (document(seed) + &document(seed + 1)).chars().collect();
        for _ in 0..12 {
            let at = writer.0.usize(..text.len() - 9);
            text.drain(at..at + writer.0.usize(..9));
        }
        let text: String = text.into_iter().collect();
        let archive = pack(text.as_bytes(), 1024);
        for expression in (0..15).map(|_| writer.expression()) {
            let (query, whole) = (query(&expression), format!("{expression} | /none/following::none"));
            let answer = printed(&query, &text);
            assert_eq!(printed(&query, &archive), answer, "{expression} with seed {seed}");
            if query.selects_nodes() {
                assert_eq!(printed(&crate::query(&whole), &text), answer, "{expression} with seed {seed}");
            }
        }
    }
}
