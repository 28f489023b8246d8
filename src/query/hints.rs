//! Says why a query may have found nothing.

use super::forward::{Predicate, lower};
use super::passes::Passes;
use super::passes::globals::Fold;
use super::paths::{PathCount, PathCounter};
use super::syntax::{
    Axis, AxisStep, Expression, Function, NameTest, NodeKind, NodeSet, NodeTest, split_name, to_number,
};
use super::{Input, members};
use std::ops::ControlFlow;

/// The search ends after so many nodes, a few hundredths of a second, unless a near name gives reason to go on.
const PATIENCE: u64 = 1 << 21;
/// Starting on a member of a collection takes as long as so many nodes do.
const NODES_PER_DOCUMENT: u64 = 1 << 10;
/// A name may be mistyped in one of so many characters.
const CHARS_PER_TYPO: usize = 3;
/// Longer names are not compared for typos, and further names in an expression are not looked for: both take
/// quadratic time.
const MAX_NAME_LEN: usize = 256;
const MAX_NAMES: usize = 64;

/// A name in the expression that has not been met yet.
struct Missing<'a> {
    is_attribute: bool,
    test: &'a NameTest,
    written: &'a str,
    /// The best so far, after its distance.
    nearest: Option<(usize, String)>,
}

impl Missing<'_> {
    /// Another case comes first, then another prefix or kind, then typos.
    fn distance(&self, line: &PathCount) -> Option<usize> {
        let [wanted, met] =
            [self.written.as_bytes(), &line.name].map(|name| String::from_utf8_lossy(name).to_lowercase());
        let local = |name: &str| String::from_utf8_lossy(split_name(name.as_bytes()).1).into_owned();
        let mismatches = usize::from(wanted != met) + usize::from(self.is_attribute != line.is_attribute);
        let (wanted, met) = (local(&wanted), local(&met));
        let typos = (wanted.len().max(met.len()) <= MAX_NAME_LEN).then(|| strsim::osa_distance(&wanted, &met))?;
        (typos <= wanted.chars().count() / CHARS_PER_TYPO).then_some(3 * typos + mismatches)
    }

    /// Says whether the name is still missing.
    fn meet(&mut self, line: &PathCount) -> bool {
        if let Some(distance) =
            self.distance(line).filter(|&new| self.nearest.as_ref().is_none_or(|(old, _)| new < *old))
        {
            let at = if line.is_attribute { "@" } else { "" };
            self.nearest = Some((distance, format!("{at}{}", String::from_utf8_lossy(&line.name))));
        }
        !(self.is_attribute == line.is_attribute && self.test.accepts(&line.name))
    }

    fn hint(&self) -> Option<String> {
        let (kind, written) = (if self.is_attribute { "attribute" } else { "element" }, self.written);
        if self.is_attribute && (written == "xmlns" || written.starts_with("xmlns:")) {
            return Some(format!("in XPath `{written}` is no attribute; use namespace-uri() or namespace::*"));
        }
        let (_, nearest) = self.nearest.as_ref()?;
        let other_kind = if self.is_attribute && !nearest.starts_with('@') { "the element " } else { "" };
        Some(format!("no {kind} is named `{written}`; did you mean {other_kind}`{nearest}`?"))
    }
}

/// Any ISO date or time keeps its order as the number of its digits, once both sides have as many.
fn compares_text_as_number(expression: &Expression) -> Option<String> {
    let Expression::Compare(operator, pair) = expression else { return None };
    let (value, operator, text) = match &**pair {
        _ if operator.is_equality() => return None,
        [value, Expression::String(text)] if to_number(text).is_nan() => (value, *operator, text),
        [Expression::String(text), value] if to_number(text).is_nan() => (value, operator.mirrored(), text),
        _ => return None,
    };
    let (sign, text) = (operator.sign(), String::from_utf8_lossy(text));
    let lead = format!("`{sign}` compares numbers, and {text:?} is not one");
    let path = if let Expression::Nodes(set) = value { lower(set, &NodeSet::Context) } else { None };
    let path = path.map_or("@date".into(), |steps| Predicate::Any(steps, None).to_string());
    // A time is compared to the second, which is as many digits as a number holds.
    let start: String = text.chars().take(19).take_while(|c| c.is_ascii_digit() || "-:T ".contains(*c)).collect();
    let (start, is_iso) = (
        start.trim_end(),
        text.split_once('-').is_some_and(|(year, _)| year.len() == 4 && year.parse::<u16>().is_ok()),
    );
    let start = if is_iso { start } else { "2020-01-01" };
    let (digits, marks) =
        (start.replace(|c: char| !c.is_ascii_digit(), ""), if start.len() > 10 { "-:T " } else { "-" });
    Some(format!(
        "{lead}; for dates and times, write translate(substring({path}, 1, {}), '{marks}', '') {sign} {digits}",
        start.len()
    ))
}

/// Names the namespace of the first element with a test's local name, if the test asks for another.
fn other_namespace(test: &NodeTest, input: &mut Input<'_>) -> Option<String> {
    let (Some(NameTest::Local(name)), Some(wanted)) = (&test.name, &test.uri) else { return None };
    let step = AxisStep::new(Axis::Descendant, NodeTest { uri: None, ..test.clone() }, Vec::new());
    let all = NodeSet::Path(Box::new(NodeSet::Root), vec![step]);
    let Expression::String(found) = Passes::new(input).fold(&all, Fold::Name(Function::NamespaceUri)).ok()? else {
        return None;
    };
    let place = if found.is_empty() { "no namespace".into() } else { String::from_utf8_lossy(&found) };
    (found != wanted.as_bytes()).then(|| format!("the first element `{name}` is in {place}, not in {wanted}"))
}

pub(super) fn of(whole: &Expression, input: &mut Input<'_>) -> Vec<String> {
    let (mut hints, mut missing, mut bound) = (Vec::new(), Vec::<Missing<'_>>::new(), None);
    whole.visit(&mut |expression| {
        hints.extend(compares_text_as_number(expression).filter(|_| hints.is_empty()));
        let Expression::Nodes(set) = expression else { return };
        set.parts(&mut |test, _| {
            bound = bound.or(test.filter(|one| one.kind == Some(NodeKind::Element) && one.uri.is_some()));
            let Some((Some(kind @ (NodeKind::Element | NodeKind::Attribute)), Some(test))) =
                test.map(|one| (one.kind, &one.name))
            else {
                return;
            };
            let is_attribute = kind == NodeKind::Attribute;
            if let NameTest::Exact(written) | NameTest::Local(written) = test
                && missing.len() < MAX_NAMES
                && !missing.iter().any(|known| (known.is_attribute, known.test) == (is_attribute, test))
            {
                missing.push(Missing { is_attribute, test, written, nearest: None });
            }
        });
    });
    let bound = bound.filter(|_| input.spool(true).is_ok());
    let (mut earlier_nodes, mut namespace) = (0, None);
    // The query itself has reported whatever is wrong with the input.
    _ = members::each_in_turn(input, |document| {
        let (mut met, mut all_nodes, mut is_enough) = (0, earlier_nodes, false);
        _ = PathCounter::take(document, true, &mut |lines, nodes| {
            lines[met..].iter().for_each(|line| missing.retain_mut(|name| name.meet(line)));
            (met, all_nodes) = (lines.len(), earlier_nodes + nodes);
            is_enough =
                missing.is_empty() || (all_nodes > PATIENCE && missing.iter().all(|name| name.nearest.is_none()));
            is_enough
        });
        earlier_nodes = all_nodes + NODES_PER_DOCUMENT;
        if missing.is_empty() && document.seeker().is_some() {
            namespace = bound.and_then(|test| other_namespace(test, document));
        }
        if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    hints.extend(missing.iter().filter_map(Missing::hint).chain(namespace));
    hints
}
