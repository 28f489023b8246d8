//! Tells from a block's shapes and its summary that no row in it can pass, before anything is decoded.

use super::outline::{Outline, ROW};
use super::predicate::{Check, Test, end_of, measure};
use super::row_path::RowPath;
use super::template::{Slot, Tag, Templates};
use crate::codec::{Quantity, UNIX_EPOCH_DAYS};
use crate::layout::summary::{BlockSummary, Extremes, Scalar, unix_seconds};
use crate::query::syntax::{Operator, Step, to_number};
use crate::scan::OpenElements;
use crate::split::Skeleton;

/// Whether no element that lies wholly in the block is a row.
pub(super) fn rules_out(path: &RowPath, templates: &Templates, summary: Option<&BlockSummary>) -> bool {
    // Only the walk knows which encoding a name outside ASCII is in.
    let may_be_row = |name: &Vec<u8>| !name.is_ascii() || path.may_select(name);
    if !templates.has(|tag| matches!(tag, Tag::Start { name, .. } if may_be_row(&templates.names[*name]))) {
        return true;
    }
    let evidence = |(test, read): &(Test, super::Projection)| {
        Evidence { path, outline: &read.outline, templates, summary }.refutes(test, ROW)
    };
    path.filter.as_ref().is_some_and(evidence)
}

/// Lets the walker pass over blocks in which the first predicates of its path cannot hold.
#[derive(Debug)]
pub(in crate::query) struct Refuter(RowPath);

impl Refuter {
    pub(in crate::query) fn new(path: &[Step]) -> Option<Self> {
        RowPath::new(&path[..=path.iter().position(|step| !step.predicates.is_empty())?]).map(Self)
    }

    /// For a block at whose start and end the elements of these names are open.
    pub(in crate::query) fn rules_out(&self, skeleton: &Skeleton, summary: &BlockSummary, open: &OpenElements) -> bool {
        let is_outside = open.depth() > 0 && open.iter().all(|name| name.is_ascii() && !self.0.may_select(name));
        let is_refuted = |all: Templates| !all.has(Tag::is_declaration) && rules_out(&self.0, &all, Some(summary));
        is_outside && Templates::new(skeleton).is_some_and(is_refuted)
    }
}

struct Evidence<'a> {
    path: &'a RowPath,
    outline: &'a Outline,
    templates: &'a Templates,
    summary: Option<&'a BlockSummary>,
}

impl Evidence<'_> {
    fn refutes(&self, test: &Test, context: usize) -> bool {
        match test {
            Test::Or(tests) => tests.iter().all(|test| self.refutes(test, context)),
            Test::And(tests) => tests.iter().any(|test| self.refutes(test, context)),
            Test::Not(_) | Test::First(..) => false,
            Test::Any(trail, check) => {
                trail.iter().any(|(field, tests)| tests.iter().any(|test| self.refutes(test, *field)))
                    || !self.may_pass(end_of(trail, context), check.as_ref())
            }
        }
    }

    fn may_be(&self, field: usize, written: &[u8]) -> bool {
        let name = self.outline.name(field);
        let is_named = || name.strip_prefix('@').unwrap_or(name).as_bytes() == written;
        !written.is_ascii() || if field == ROW { self.path.may_select(written) } else { is_named() }
    }

    /// Whether some node with the names of this field may exist and pass.
    fn may_pass(&self, field: usize, check: Option<&Check>) -> bool {
        let is_attribute = self.outline.name(field).starts_with('@');
        let element = if is_attribute { self.outline.parent(field) } else { field };
        let may_pass = |slot: &Slot| check.is_none_or(|check| self.may_hold(slot, check));
        self.templates.has(|tag| match tag {
            Tag::Start { name, .. } if !self.may_be(element, &self.templates.names[*name]) => false,
            Tag::Start { attributes, .. } if is_attribute => {
                attributes.iter().any(|(name, slot)| self.may_be(field, name) && may_pass(slot))
            }
            Tag::Start { text, .. } => text.as_ref().is_none_or(may_pass),
            Tag::End { .. } | Tag::Cdata(_) | Tag::Declaration(..) | Tag::Nothing => false,
        })
    }

    fn may_hold(&self, slot: &Slot, check: &Check) -> bool {
        // Other bytes may read differently once they are resolved.
        let is_plain = |bytes: &[u8]| bytes.iter().all(|&byte| byte.is_ascii_graphic() && byte != b'&');
        let Some((container, _)) = slot.hole else { return !is_plain(&slot.literal) || check.passes(&slot.literal) };
        let Some(extremes) = self.summary.and_then(|summary| summary.extremes(container)) else { return true };
        let (prefix, suffix) = ([&slot.literal[..], &extremes.prefix].concat(), &extremes.suffix[..]);
        let Some([least, greatest]) = bounds(extremes).filter(|_| is_plain(&prefix) && is_plain(suffix)) else {
            return true;
        };
        let overlaps = |[low, high]: [f64; 2]| low <= greatest && least <= high;
        let is_bare =
            prefix.is_empty() && (suffix.is_empty() || extremes.quantity == Quantity::Timestamp && suffix == b"Z");
        match check {
            Check::Equals(constant) => {
                let Some(number) = constant.strip_prefix(&prefix[..]).and_then(|rest| rest.strip_suffix(suffix)) else {
                    return false;
                };
                let value = match (extremes.quantity, measure(Scalar::read(number))) {
                    (Quantity::Decimal, _) => to_number(number),
                    (own, Some((quantity, value))) if own == quantity => value,
                    (Quantity::Date | Quantity::Timestamp, _) => return true,
                };
                value.is_nan() || overlaps([value; 2])
            }
            Check::Number(operator, constant) if is_bare && extremes.quantity == Quantity::Decimal => match operator {
                Operator::Equal => overlaps([*constant; 2]),
                Operator::Less | Operator::LessOrEqual => operator.holds(least, *constant),
                Operator::Greater | Operator::GreaterOrEqual => operator.holds(greatest, *constant),
                Operator::NotEqual => true,
            },
            Check::Within(quantity, range) if is_bare && *quantity == extremes.quantity => overlaps(*range),
            Check::Number(..) | Check::Within(..) | Check::Differs(_) | Check::Contains(_) | Check::StartsWith(_) => {
                true
            }
        }
    }
}

/// The least and the greatest value, as `measure` would have them.
fn bounds(&Extremes { quantity, scale, range, .. }: &Extremes) -> Option<[f64; 2]> {
    let measure = |number: i64| match quantity {
        Quantity::Decimal => format!("{number}e-{scale}").parse().ok(),
        Quantity::Date => Some(number.checked_sub(UNIX_EPOCH_DAYS)? as f64),
        Quantity::Timestamp => Some(unix_seconds(number.max(0) / 10_i64.checked_pow(scale.into())?) as f64),
    };
    Some([measure(range[0])?, measure(range[1])?])
}
