//! What the functions of the core library do. Strings are UTF-8, and count in characters.

use super::{EvalContext, NodeId, Tree, Value};
use crate::query::syntax::{Expression, Function, to_number};
use crate::scan::is_blank;
use memchr::memmem;
use std::borrow::Cow;
use std::ops::Range;

impl Tree {
    /// The parser has checked the number and the types of the arguments.
    pub(super) fn call<'a>(&'a self, function: Function, arguments: &'a [Expression], at: EvalContext) -> Value<'a> {
        let string = |index: usize| self.string(&arguments[index], at);
        let number = |index: usize| self.number(&arguments[index], at);
        let nodes = || if let Value::Nodes(nodes) = self.value(&arguments[0], at) { nodes } else { Vec::new() };
        let memo = || self.memo(&arguments[0], at);
        let name = |of: fn(&Self, NodeId) -> &[u8]| {
            Value::String(nodes().first().map_or(&[][..], |&one| of(self, one)).into())
        };
        let owned = |text: Vec<u8>| Value::String(text.into());
        match function {
            Function::Boolean => Value::Boolean(self.boolean(&arguments[0], at)),
            Function::Ceiling => Value::Number(number(0).ceil()),
            Function::Concat => owned((0..arguments.len()).map(string).collect::<Vec<_>>().concat()),
            Function::Contains => Value::Boolean(memmem::find(&string(0), &string(1)).is_some()),
            Function::Count => Value::Number(memo().map_or_else(|| nodes().len(), |memo| memo.nodes.len()) as f64),
            Function::False => Value::Boolean(false),
            Function::Floor => Value::Number(number(0).floor()),
            Function::Lang => Value::Boolean(self.is_in_language(at.node, &string(0))),
            Function::Last => Value::Number(at.size as f64),
            Function::LocalName => name(Self::local_name),
            Function::Name => name(Self::name),
            Function::NamespaceUri => name(Self::uri),
            Function::NormalizeSpace => Value::String(normalize_space(string(0))),
            Function::Not => Value::Boolean(!self.boolean(&arguments[0], at)),
            Function::Number => Value::Number(number(0)),
            Function::Position => Value::Number(at.position as f64),
            Function::Round => Value::Number(round(number(0))),
            Function::StartsWith => Value::Boolean(string(0).starts_with(&string(1))),
            Function::String => Value::String(string(0)),
            Function::StringLength => Value::Number(starts(&string(0)).count() as f64),
            Function::Substring => {
                let first = round(number(1));
                let end = if arguments.len() > 2 { first + round(number(2)) } else { f64::INFINITY };
                Value::String(part(string(0), |text| characters(text, first, end)))
            }
            Function::SubstringAfter => {
                let mark = string(1);
                Value::String(part(string(0), |text| {
                    memmem::find(text, &mark).map_or(0..0, |at| at + mark.len()..text.len())
                }))
            }
            Function::SubstringBefore => {
                Value::String(part(string(0), |text| 0..memmem::find(text, &string(1)).unwrap_or(0)))
            }
            Function::Sum => Value::Number(memo().map_or_else(|| self.sum(&nodes()), |memo| memo.sum(self))),
            Function::Translate => owned(translate(&string(0), &string(1), &string(2))),
            Function::True => Value::Boolean(true),
        }
    }

    pub(super) fn sum(&self, nodes: &[NodeId]) -> f64 {
        nodes.iter().fold(0.0, |sum, &node| sum + to_number(self.text(node)))
    }

    fn is_in_language(&self, node: NodeId, wanted: &[u8]) -> bool {
        let declared =
            self.lineage(node).flat_map(|one| self.attributes(one)).find(|&one| self.name(one) == b"xml:lang");
        declared
            .and_then(|declared| self.text(declared).split_at_checked(wanted.len()))
            .is_some_and(|(start, rest)| start.eq_ignore_ascii_case(wanted) && matches!(rest, [] | [b'-', ..]))
    }
}

/// A half goes up, and a negative number that rounds to zero gives -0.
fn round(number: f64) -> f64 {
    let below = number.floor();
    (if number - below >= 0.5 { below + 1.0 } else { below }).copysign(number)
}

/// Where each character starts.
fn starts(text: &[u8]) -> impl Iterator<Item = usize> {
    (0..text.len()).filter(|&at| !matches!(text[at], 0x80..0xc0))
}

fn part<'a>(text: Cow<'a, [u8]>, range: impl FnOnce(&[u8]) -> Range<usize>) -> Cow<'a, [u8]> {
    match text {
        Cow::Borrowed(text) => text[range(text)].into(),
        Cow::Owned(text) => text[range(&text)].to_vec().into(),
    }
}

/// The characters from position `first` up to, but not including, `end`. The first has position 1.
fn characters(text: &[u8], first: f64, end: f64) -> Range<usize> {
    if end.partial_cmp(&first) != Some(std::cmp::Ordering::Greater) {
        return 0..0;
    }
    let offset = |position: f64| starts(text).nth((position - 1.0) as usize).unwrap_or(text.len());
    offset(first)..offset(end)
}

fn normalize_space(text: Cow<'_, [u8]>) -> Cow<'_, [u8]> {
    if !text.iter().any(|&byte| is_blank(byte)) {
        return text;
    }
    text.split(|&byte| is_blank(byte)).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(&b' ').into()
}

fn translate(text: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    if from.is_ascii() && to.is_ascii() {
        let translated = |&byte: &u8| memchr::memchr(byte, from).map_or(Some(byte), |at| to.get(at).copied());
        return text.iter().filter_map(translated).collect();
    }
    let [text, from, to] = [text, from, to].map(String::from_utf8_lossy);
    let translated = |c| from.chars().position(|old| old == c).map_or(Some(c), |at| to.chars().nth(at));
    text.chars().filter_map(translated).collect::<String>().into()
}
