//! Hits against a plain search of the values.

use crate::documents::{Saved, tree};
use crate::{common, pack};
use xwrt::Options;
use xwrt::query::Search;

fn hits(search: &Search, input: &[u8]) -> Vec<(usize, String, String)> {
    let mut hits = Vec::new();
    let outcome = search.hits(input, |hit| {
        hits.push((hit.offset as usize, hit.path.clone(), hit.value.clone()));
        Ok(())
    });
    assert_eq!([outcome.unwrap().count, search.count(input).unwrap().count], [hits.len() as u64; 2]);
    hits
}

#[test]
fn hits_are_those_of_the_characters_with_true_offsets() {
    let patterns: [&[&str]; 8] =
        [&["red"], &["fé", "🦊"], &["CAFÉ"], &["e\nt"], &["<a", "&1"], &["d1", "dr"], &["amp", "urn"], &[""]];
    for seed in 0..24 {
        let ((text, values), saved) = (tree(seed, 50).text(), Saved::by_seed(seed));
        let offsets: Vec<usize> = values.iter().map(|value| saved.save(&text[..value.0]).len()).collect();
        let bytes = saved.save(&text);
        let archive = pack(&bytes, 1024 << (seed % 5));
        for (patterns, ignores_case) in patterns.iter().flat_map(|patterns| [(*patterns, false), (*patterns, true)]) {
            let fold = |text: &str| if ignores_case { text.to_lowercase() } else { text.to_owned() };
            let all = values.iter().zip(&offsets).map(|((_, path, chars), &at)| (at, path.clone(), chars.clone()));
            let expected: Vec<_> =
                all.filter(|hit| patterns.iter().any(|one| fold(&hit.2).contains(&fold(one)))).collect();
            let search = if ignores_case { Search::ignoring_case(patterns) } else { Search::new(patterns) }.unwrap();
            assert_eq!(hits(&search, &bytes), expected, "{patterns:?} with seed {seed}");
            assert_eq!(hits(&search, &archive), expected, "{patterns:?} with seed {seed}");
        }
    }
}

#[test]
fn coded_containers_hide_no_hit() {
    // The letters of such cells are folded into the shapes, and their numbers stay in containers.
    let cell = |n: usize| format!("<c r='{}{}'><v>{}</v></c>", ["A", "B", "C"][n % 3], n / 3, n.pow(1 + n as u32 % 3));
    let cells = (0..3000).map(cell).collect::<String>().into_bytes();
    for bytes in [common::records(3, 150_000), common::prose(3, 60_000), common::odd_spellings(3, 60_000), cells] {
        let archive = xwrt::compress(&bytes, &Options::new().level(3)).unwrap();
        for pattern in
            ["arbou", "the river", "ai", "PAID", "7", "B7", "c", ".5", "-0", "1e", "9-1", ":", " ", "äöü", "камен"]
        {
            for search in [Search::new([pattern]).unwrap(), Search::ignoring_case([pattern]).unwrap()] {
                assert_eq!(hits(&search, &archive), hits(&search, &bytes), "{pattern}");
            }
        }
    }
}

#[test]
fn columns_of_numbers_are_not_decoded_for_a_word() {
    let archive = xwrt::compress(&common::records(4, 2_000_000), &Options::new().level(3)).unwrap();
    let decoded = |pattern| Search::new([pattern]).unwrap().count(&archive).unwrap().decoded_bytes;
    assert!(decoded("river") < decoded("1"));
}

#[test]
fn text_without_markup_is_one_value() {
    assert_eq!(hits(&Search::new(["b"]).unwrap(), b"a\nb"), [(0, "/".to_owned(), "a\nb".to_owned())]);
}
