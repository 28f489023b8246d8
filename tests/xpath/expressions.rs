//! Seeded expressions that use all of XPath 1.0, less what libxml2 gets wrong, and often match the generated documents.

use crate::documents::pick;
use fastrand::Rng;

/// `N` is bound to `urn:p`.
const ELEMENTS: [&str; 14] = ["a", "a", "b", "b", "c", "c", "é", "*", "*", "N:a", "N:*", "*:a", "*:q", "node()"];
const LEAVES: [&str; 6] =
    ["text()", "text()", "node()", "comment()", "processing-instruction()", "processing-instruction('note')"];
const ATTRIBUTES: [&str; 7] = ["@x", "@x", "@y", "@ü", "@*", "@N:x", "attribute::node()"];
const AXES: [&str; 17] = [
    "",
    "",
    "",
    "child::",
    "descendant::",
    "descendant-or-self::",
    "self::",
    "parent::",
    "ancestor::",
    "ancestor-or-self::",
    "following-sibling::",
    "following-sibling::",
    "preceding-sibling::",
    "preceding-sibling::",
    "following::",
    "preceding::",
    "",
];
const STRINGS: [&str; 8] = ["'1'", "'red'", "'café'", "'e'", "''", "'a'", "'urn:p'", "$v"];
const OPERATORS: [&str; 9] = ["=", "=", "=", "!=", "!=", "<", "<=", ">", ">="];
const POSITIONS: [&str; 8] =
    ["1", "1", "2", "last()", "last() - 1", "position() < 3", "position() mod 2 = 0", "position() > last() div 2"];

/// The same expression for xmllint, which cannot bind prefixes or variables and lacks `*:name`.
pub fn for_xmllint(expression: &str) -> String {
    let spellings = [
        ("N:*", "*[namespace-uri() = 'urn:p']"),
        ("N:a", "*[namespace-uri() = 'urn:p' and local-name() = 'a']"),
        ("N:x", "*[namespace-uri() = 'urn:p' and local-name() = 'x']"),
        ("*:a", "*[local-name() = 'a']"),
        ("*:q", "*[local-name() = 'q']"),
        ("$v", "'red'"),
    ];
    // A bare name matches as it is written, in any default namespace.
    let mut theirs = spellings.iter().fold(expression.to_owned(), |text, (ours, theirs)| text.replace(ours, theirs));
    for name in ["a", "b", "c", "é"] {
        theirs = theirs.replace(&format!(" {name} "), &format!(" *[name() = '{name}'] "));
    }
    theirs
}

pub struct Writer(pub Rng);

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        pick(&mut self.0, choices)
    }

    pub fn expression(&mut self) -> String {
        match self.0.u8(..10) {
            0 => format!("round(1000 * ({}))", self.number(2, true)),
            1 => format!("string({})", self.string(2, true)),
            2 => format!("boolean({})", self.condition(2, true)),
            _ => self.nodes(2, true),
        }
    }

    fn predicates(&mut self, depth: usize) -> String {
        let count = self.pick([&[0][..], &[0, 0, 0, 1], &[0, 0, 0, 1, 1, 2]][depth]);
        let one = |_| if self.0.u8(..3) == 0 { self.pick(&POSITIONS).into() } else { self.condition(depth - 1, false) };
        (0..count).map(one).map(|predicate| format!("[{predicate}]")).collect()
    }

    fn steps(&mut self, depth: usize, leads_down: bool) -> String {
        let (mut path, count) = (String::new(), self.pick(&[1, 1, 2, 2, 3]));
        for index in 0..count {
            let (axis, is_last) = (if leads_down && index == 0 { "" } else { self.pick(&AXES) }, index + 1 == count);
            match self.0.u8(..12) {
                0 | 1 if index > 0 || !leads_down => path += "..",
                2 | 3 => {
                    path += &format!("{}{}", self.pick(&ATTRIBUTES), self.predicates(depth));
                    // libxml2 misplaces what follows an attribute.
                    path += if is_last { "" } else { "/.." };
                }
                4 => path += &format!("{axis}{}{}", self.pick(&LEAVES), self.predicates(depth)),
                _ => path += &format!("{axis} {} {}", self.pick(&ELEMENTS), self.predicates(depth)),
            }
            path += if is_last { "" } else { self.pick(&["/", "/", "/", "/", "//"]) };
        }
        path
    }

    fn nodes(&mut self, depth: usize, is_top: bool) -> String {
        match self.0.u8(..24) {
            0 | 1 if depth > 0 => format!("({} | {})", self.nodes(depth - 1, is_top), self.nodes(depth - 1, is_top)),
            2 | 3 if depth > 0 => {
                let (nodes, position) = (self.nodes(depth - 1, is_top), self.pick(&POSITIONS));
                format!(
                    "({nodes})[{position}]{}",
                    self.pick(&["", "", "/..", "/@x", "/*", "/self::*/following-sibling::*[1]"])
                )
            }
            4 if depth > 0 => format!("id({})", if is_top { "'i3 i20 i7'" } else { "concat('i', @x)" }),
            5 if depth > 0 => format!("//{}", self.steps(depth - 1, true)),
            _ if is_top => format!("{}{}", self.pick(&["//", "//", "//", "/*/"]), self.steps(depth, true)),
            6..10 => ".".into(),
            10..14 => self.pick(&ATTRIBUTES).into(),
            // libxml2 misplaces what follows an attribute.
            _ => match self.steps(depth, false) {
                steps if steps.starts_with("following::") || steps.starts_with("preceding::") => format!("../{steps}"),
                steps => steps,
            },
        }
    }

    fn number(&mut self, depth: usize, is_top: bool) -> String {
        match self.0.u8(..9) {
            0 | 1 => format!("count({})", self.nodes(depth, is_top)),
            2 => format!("sum(({})[. > -9])", self.nodes(depth, is_top)),
            3 => format!("string-length({})", self.string(depth, is_top)),
            4 => format!("{}({})", self.pick(&["floor", "ceiling", "round", "number", "-"]), self.nodes(depth, is_top)),
            5 if depth > 0 => {
                let operator = self.pick(&["+", "-", "*", "div", "mod"]);
                format!("{} {operator} {}", self.number(depth - 1, is_top), self.number(depth - 1, is_top))
            }
            _ => self.pick(&["0", "1", "2", "2.5", "-3", "10"]).into(),
        }
    }

    fn string(&mut self, depth: usize, is_top: bool) -> String {
        let nodes = self.nodes(depth, is_top);
        match self.0.u8(..12) {
            0..3 => {
                format!("{}({nodes})", self.pick(&["name", "local-name", "namespace-uri", "normalize-space", "string"]))
            }
            3 => format!("concat({nodes}, {})", self.pick(&STRINGS)),
            4 => format!("substring({nodes}, {})", self.pick(&["2", "0, 3", "1.5, 2.6", "-1 div 0", "4, 1"])),
            5 => format!("{}({nodes}, {})", self.pick(&["substring-before", "substring-after"]), self.pick(&STRINGS)),
            6 => format!("translate({nodes}, {}, {})", self.pick(&STRINGS), self.pick(&STRINGS)),
            7 | 8 => nodes,
            _ => self.pick(&STRINGS).into(),
        }
    }

    fn operand(&mut self, depth: usize, is_top: bool) -> String {
        match self.0.u8(..9) {
            0..3 => self.number(depth, is_top),
            3..5 => self.string(depth, is_top),
            5 => format!("not({})", self.nodes(0, is_top)),
            6 => format!("//{}", self.steps(0, true)),
            _ => self.nodes(depth, is_top),
        }
    }

    fn condition(&mut self, depth: usize, is_top: bool) -> String {
        match self.0.u8(..14) {
            0..3 => self.nodes(depth, is_top),
            3 => format!("not({})", self.condition(depth, is_top)),
            4 => format!("({} {} {})", self.condition(0, is_top), self.pick(&["and", "or"]), self.condition(0, is_top)),
            5 => format!(
                "{}({}, {})",
                self.pick(&["contains", "starts-with"]),
                self.string(depth, is_top),
                self.string(0, is_top)
            ),
            6 => self.pick(&["lang('en')", "true()", "name() = 'a'", "local-name() = 'a' and @x"]).into(),
            _ => format!("{} {} {}", self.operand(depth, is_top), self.pick(&OPERATORS), self.operand(depth, is_top)),
        }
    }
}
