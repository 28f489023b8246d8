//! Seeded queries that use all of the supported syntax and often match the generated documents.

use crate::documents::{ATTRIBUTES, pick};
use fastrand::Rng;

/// xmllint wants a prefix to be bound, so `p:q` is only ever met as `*`.
const TESTS: [&str; 6] = ["a", "b", "c", "é", "*", "*"];
const CONSTANTS: [&str; 12] = ["1", "2", "2.5", "-3", "10", "'1'", "'red'", "\"café\"", "'e'", "''", "'in&1'", "'🦊'"];
const OPERATORS: [&str; 9] = ["=", "=", "=", "!=", "!=", "<", "<=", ">", ">="];

pub fn expression(rng: &mut Rng) -> String {
    if rng.u8(..10) == 0 {
        // Names alone take a shorter way through a block.
        let [outer, inner] = [(); 2].map(|()| pick(rng, &TESTS[..4]));
        return format!("//{outer}[{inner} {} {}]", pick(rng, &OPERATORS), pick(rng, &CONSTANTS));
    }
    format!("{}{}", pick(rng, &["//", "//", "//", "/*/", "./"]), path(rng, 2))
}

fn path(rng: &mut Rng, nesting: usize) -> String {
    let mut path = String::new();
    for left in (0..pick(rng, &[1, 1, 1, 2, 2, 3])).rev() {
        match rng.u8(..8) {
            0 if left == 0 => path += "text()",
            1 if left == 0 => path += "@*",
            2 if left == 0 => path += &format!("@{}", pick(rng, &ATTRIBUTES)),
            _ => path += pick(rng, &TESTS),
        }
        for _ in 0..pick(rng, [&[0][..], &[0, 0, 0, 0, 1], &[0, 0, 1, 1, 1, 2]][nesting]) {
            let predicate = if rng.u8(..5) == 0 { rng.u8(1..4).to_string() } else { condition(rng, nesting - 1) };
            path += &format!("[{predicate}]");
        }
        path += if left > 0 { pick(rng, &["/", "/", "//"]) } else { "" };
    }
    path
}

fn nodes(rng: &mut Rng, nesting: usize) -> String {
    match rng.u8(..6) {
        0 => ".".into(),
        1 => format!("@{}", pick(rng, &ATTRIBUTES)),
        2 => format!(".//{}", path(rng, nesting)),
        _ => path(rng, nesting),
    }
}

fn operand(rng: &mut Rng, nesting: usize) -> String {
    match rng.u8(..16) {
        0..3 => nodes(rng, nesting),
        3 => format!("not({})", nodes(rng, 0)),
        _ => pick(rng, &CONSTANTS).into(),
    }
}

fn condition(rng: &mut Rng, nesting: usize) -> String {
    let (left, operator, right) = (nodes(rng, nesting), pick(rng, &OPERATORS), operand(rng, nesting));
    match rng.u8(..13) {
        0 | 1 => left,
        2 => format!("not({})", condition(rng, nesting)),
        3 => format!("{} or {}", condition(rng, 0), condition(rng, 0)),
        4 => format!("({}) and {}", condition(rng, 0), condition(rng, 0)),
        5 | 6 => format!("contains({left}, {right})"),
        7 => format!("starts-with({left}, {right})"),
        8 => format!("position() {operator} {}", if rng.bool() { "2" } else { &left }),
        9 => format!("{right} {operator} {left}"),
        _ => format!("{left} {operator} {right}"),
    }
}
