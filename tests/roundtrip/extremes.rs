//! Input that is extreme in depth, variety or length. Quadratic time or recursion would not get through it.

use crate::{level, round_trip};
use fastrand::Rng;

const MILLION: usize = 1_000_000;

/// Each input, at `1 / divisor` of its full size.
fn each_extreme(divisor: usize, mut check: impl FnMut(&str, &[u8])) {
    let count = MILLION / divisor;
    let distinct = |form: &str| -> Vec<u8> {
        let spell = |number: usize| format!("k{:x}", (number as u32).wrapping_mul(0x9e37_79b1));
        (0..2 * count).flat_map(|number| form.replace('$', &spell(number)).into_bytes()).collect()
    };
    check("nested elements", ["<a>".repeat(count), "</a>".repeat(count)].concat().as_bytes());
    check("end tags that match nothing", ["<a>".repeat(count), "</b>".repeat(count)].concat().as_bytes());
    check("distinct names", &distinct("<$>1</$>"));
    check("distinct attribute names", &distinct("<a $=\"1\"/>"));
    check("distinct values", &distinct("<v>$</v>"));
    check("one tag of distinct attributes", &[b"<a", &distinct(" $=\"1\"")[..], b"/>"].concat());
    for opener in ["<", "<!--", "<![CDATA[", "<?", "<!DOCTYPE a [", "<a b=\"", "<a ", "&"] {
        check(opener, opener.repeat(count).as_bytes());
    }
    check("an unclosed comment", ["<!--", &"<a>text</a>".repeat(count)].concat().as_bytes());
}

/// A value of `len` bytes, in which a random line is repeated.
fn long_value(start: &str, len: usize, end: &str) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let line: String = (0..1000).map(|_| if rng.u32(..6) == 0 { ' ' } else { rng.alphanumeric() }).collect();
    [start, &line.repeat(len / line.len()), end].concat().into_bytes()
}

#[test]
fn a_twentieth_of_each_extreme() {
    each_extreme(20, |name, input| {
        round_trip(name, input, &level(0));
        round_trip(name, input, &level(1));
    });
}

#[test]
fn a_value_that_spans_blocks() {
    for (start, end) in [("<v>", "</v>"), ("<v a=\"", "\"/>"), ("<![CDATA[", "]]>")] {
        round_trip(start, &long_value(start, MILLION, end), &level(2).block_size(300_000));
    }
}

#[test]
#[ignore = "slow"]
fn each_extreme_in_full() {
    each_extreme(1, |name, input| {
        round_trip(name, input, &level(1));
        round_trip(name, input, &level(2));
    });
}

#[test]
#[ignore = "slow"]
fn each_extreme_through_the_slow_back_ends() {
    for number in [6, 7, 9, 12] {
        each_extreme(20, |name, input| drop(round_trip(name, input, &level(number))));
    }
}

#[test]
#[ignore = "slow"]
fn one_value_of_100_mb() {
    let input = long_value("<v>", 100 * MILLION, "</v>");
    for number in [1, 6] {
        let archive = round_trip("one value", &input, &level(number));
        assert!(archive.len() < input.len() / 100, "level {number}: {} bytes", archive.len());
    }
}
