//! Rules out that any node of a block passes a step's predicates: first by the values that are folded into its shapes and
//! the ranges in its summary, and then by the values of just the containers that the predicates read.

use super::{Containers, Shaped, innermost, numbers_in};
use crate::base::digits::POWERS;
use crate::codec::{Quantity, UNIX_EPOCH_DAYS};
use crate::layout::summary::{Extremes, Scalar, unix_seconds};
use crate::query::Error;
use crate::query::forward::automaton::Steps;
use crate::query::forward::{Predicate, Step, Test, measure};
use crate::query::syntax::{NodeKind, Operator, to_number};
use crate::scan::Span;
use crate::split::{ParsedShape, Slot};
use crate::xml::check::is_clean;
use crate::xml::prescan::Among;
use crate::xml::{Context, Resolver};
use ahash::AHashMap;

/// Steps of a plan, each with predicates that all of its matches pass.
#[derive(Debug, Clone, Default)]
pub(crate) struct BlockPruner(Vec<(Steps, Step)>);

impl BlockPruner {
    /// Keeps of the step's predicates those that can rule a block out. Any after a positional one would change what that
    /// has counted.
    pub(crate) fn add(&mut self, bits: Steps, step: &Step) {
        let unordered = step.predicates.iter().take_while(|predicate| !predicate.is_positional());
        let predicates: Vec<_> = unordered.filter(|predicate| can_fail(predicate)).cloned().collect();
        if !predicates.is_empty() && matches!(step.kind, NodeKind::Element | NodeKind::Attribute) {
            self.0.push((bits, Step { predicates, ..step.clone() }));
        }
    }

    pub(crate) fn of_path(path: &[Step]) -> Self {
        let mut pruner = Self::default();
        path.iter().enumerate().for_each(|(index, step)| pruner.add(1 << index, step));
        pruner
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = &Step> {
        self.0.iter().map(|(_, step)| step)
    }

    /// The steps that no node passes that lies wholly in the block. Values are decoded only if `may_decode`, and only
    /// if nothing else rules out every step.
    pub(crate) fn rule_out(&self, block: &mut Shaped, resolver: &Resolver, may_decode: bool) -> Result<Steps, Error> {
        let Shaped { shapes, containers } = block;
        // A broken tag hides in text between tags, and only a full reading warns of it.
        let may_decode = may_decode && !self.0.is_empty() && shapes.iter().all(|one| one.holes_in(one.lead).is_empty());
        let (resolver, decided) = (resolver.clone(), AHashMap::new());
        let mut evidence = Evidence { shapes, containers, resolver, decodes: false, decided };
        let mut judge = |decodes| {
            evidence.decodes = decodes;
            let add = |all, (bits, step): &(Steps, Step)| {
                Ok(if evidence.may_match(step, &[], None)? { all } else { all | bits })
            };
            self.0.iter().try_fold(0, add)
        };
        let ruled_out = judge(false)?;
        if may_decode && self.0.iter().any(|(bits, _)| ruled_out & bits == 0) { judge(true) } else { Ok(ruled_out) }
    }
}

fn can_fail(predicate: &Predicate) -> bool {
    match predicate {
        Predicate::Or(all) => all.iter().all(can_fail),
        Predicate::And(all) => all.iter().any(can_fail),
        Predicate::Any(path, test) => !path.is_empty() || test.is_some(),
        Predicate::First(_, test) => !test.passes(b""),
        Predicate::Not(_) | Predicate::Relation(..) => false,
    }
}

/// Every answer errs towards "may".
struct Evidence<'a> {
    shapes: &'a [ParsedShape],
    containers: &'a mut Containers,
    resolver: Resolver,
    decodes: bool,
    /// For a test, by its address, and the values that are written alike: whether one passes.
    decided: AHashMap<(usize, u32, &'a [u8], Names<'a>), bool>,
}

impl<'a> Evidence<'a> {
    /// Whether any node may match `step`, and lead by `rest` to one that passes `test`.
    fn may_match(&mut self, step: &Step, rest: &[Step], test: Option<&Test>) -> Result<bool, Error> {
        let all = self.shapes.iter().filter(|shape| shape.element().is_some());
        if step.kind != NodeKind::Element {
            return Ok(step.kind != NodeKind::Attribute || !self.with_attribute(all.collect(), step, test)?.is_empty());
        }
        let mut elements: Vec<_> =
            all.filter(|shape| self.is_named(step, shape.element().unwrap_or_default())).collect();
        for predicate in &step.predicates {
            elements = self.passing(elements, predicate)?;
        }
        Ok(!self.reaching(elements, rest, test)?.is_empty())
    }

    fn is_named(&self, step: &Step, written: &[u8]) -> bool {
        step.name.as_ref().is_none_or(|name| name.accepts(&self.resolver.charset().decode(written)))
    }

    /// Those of the shapes whose elements may pass.
    fn passing(
        &mut self,
        elements: Vec<&'a ParsedShape>,
        predicate: &Predicate,
    ) -> Result<Vec<&'a ParsedShape>, Error> {
        match predicate {
            _ if !can_fail(predicate) => Ok(elements),
            Predicate::And(all) => all.iter().try_fold(elements, |left, one| self.passing(left, one)),
            Predicate::Or(all) => {
                let each = all.iter().map(|one| self.passing(elements.clone(), one));
                let mut union = each.collect::<Result<Vec<_>, _>>()?.concat();
                union.sort_by_key(|&shape| std::ptr::from_ref(shape));
                union.dedup_by_key(|shape| std::ptr::from_ref(*shape));
                Ok(union)
            }
            Predicate::Any(path, test) => self.reaching(elements, path, test.as_ref()),
            Predicate::First(path, test) => self.reaching(elements, path, Some(test)),
            Predicate::Not(_) | Predicate::Relation(..) => Ok(elements),
        }
    }

    /// Those of the shapes from whose elements a path may lead to a node that passes.
    fn reaching(
        &mut self,
        elements: Vec<&'a ParsedShape>,
        path: &[Step],
        test: Option<&Test>,
    ) -> Result<Vec<&'a ParsedShape>, Error> {
        match path.split_first() {
            _ if elements.is_empty() => Ok(elements),
            Some((step, _)) if step.kind == NodeKind::Attribute && !step.descendant => {
                self.with_attribute(elements, step, test)
            }
            Some((step, rest)) if step.kind != NodeKind::Text || step.descendant => {
                Ok(if self.may_match(step, rest, test)? { elements } else { Vec::new() })
            }
            // The one text node of a leaf is its string value.
            _ => retain(elements, |shape| match shape.content.zip(test) {
                Some((content, test)) => self.may_pass(shape, content, None, test),
                None => Ok(true),
            }),
        }
    }

    fn with_attribute(
        &mut self,
        elements: Vec<&'a ParsedShape>,
        step: &Step,
        test: Option<&Test>,
    ) -> Result<Vec<&'a ParsedShape>, Error> {
        let own = step.predicates.iter().find_map(|predicate| match predicate {
            Predicate::Any(path, test) if path.is_empty() => test.as_ref(),
            _ => None,
        });
        let test = test.or(own);
        retain(elements, |shape| {
            for (attribute, name) in shape.attributes.iter().zip(shape.attribute_names()) {
                let value = attribute.value.unwrap_or_default();
                if self.is_named(step, name)
                    && test.map_or(Ok(true), |test| self.may_pass(shape, value, Some(name), test))?
                {
                    return Ok(true);
                }
            }
            let (element, unread) = (shape.element().unwrap_or_default(), self.resolver.unread.references);
            let is_named = |name: &[u8]| step.name.as_ref().is_none_or(|wanted| wanted.accepts(name));
            let defaults = self.resolver.defaults(element, shape.attribute_names(), is_named)?;
            let passes = |[_, value]: &[Vec<u8>; 2]| test.is_none_or(|test| test.passes(value));
            Ok(self.resolver.unread.references > unread || defaults.iter().any(passes))
        })
    }

    /// Whether a value of a shape may pass. It is the element's content, or the value of an `attribute`.
    fn may_pass(
        &mut self,
        shape: &'a ParsedShape,
        span: Span,
        attribute: Option<&'a [u8]>,
        test: &Test,
    ) -> Result<bool, Error> {
        let Slot { literal, hole } = shape.slot(span);
        let names = attribute.map(|name| [shape.element().unwrap_or_default(), name]);
        let Some((container, _)) = hole else { return Ok(may_pass(&mut self.resolver, literal, names, test)) };
        let starts_otherwise = matches!(test, Test::Equals(constant) | Test::StartsWith(constant)
            if is_verbatim(literal) && literal.iter().zip(constant).any(|(own, sought)| own != sought));
        let out_of_range = |Extremes { quantity, scale, range, prefix, suffix }: &Extremes| {
            let passing = passing_range(test, *quantity, &[literal, prefix].concat(), suffix);
            let own = range.map(|number| measure_of(number, *quantity, *scale));
            matches!((passing, own), (Some([low, high]), [Some(least), Some(greatest)]) if greatest < low || high < least)
        };
        if starts_otherwise
            || self.containers.summary().and_then(|all| all.extremes(container)).is_some_and(out_of_range)
        {
            return Ok(false);
        }
        if !self.decodes {
            return Ok(true);
        }
        let key = (std::ptr::from_ref(test).addr(), container, literal, names);
        if let Some(&passes) = self.decided.get(&key) {
            return Ok(passes);
        }
        let passes = self.any_passes(container, literal, names, test)?;
        Ok(*self.decided.entry(key).or_insert(passes))
    }

    fn any_passes(&mut self, container: u32, literal: &[u8], names: Names<'_>, test: &Test) -> Result<bool, Error> {
        self.containers.fetch([container], false)?;
        let decoded = self.containers.get(container);
        if let Some(all) = numbers_in(decoded).filter(|all| all.quantity == Quantity::Decimal)
            && let [first, others @ ..] = &all.forms[..]
            && others.iter().all(|form| (&form.prefix, &form.suffix) == (&first.prefix, &first.suffix))
            && let Some([low, high]) =
                passing_range(test, all.quantity, &[literal, &first.prefix].concat(), &first.suffix)
        {
            let (unit, is_exact) =
                (POWERS[usize::from(all.scale)] as f64, |number: i64| number.unsigned_abs() >> 53 == 0);
            return Ok(all
                .numbers
                .iter()
                .any(|&number| !is_exact(number) || (low..=high).contains(&(number as f64 / unit))));
        }
        let entries = innermost(decoded).text().map_err(|fault| self.containers.locate(fault))?;
        Ok(entries.values().iter().any(|value| match literal {
            [] => may_pass(&mut self.resolver, value, names, test),
            _ => may_pass(&mut self.resolver, &[literal, value].concat(), names, test),
        }))
    }
}

fn retain<T: Copy>(items: Vec<T>, mut keeps: impl FnMut(T) -> Result<bool, Error>) -> Result<Vec<T>, Error> {
    items.into_iter().filter_map(|item| keeps(item).map(|is| is.then_some(item)).transpose()).collect()
}

/// Those of an element and of its attribute; `None` for its text.
type Names<'a> = Option<[&'a [u8]; 2]>;

/// A value that has a fault, or cannot be read, may pass, so that the evaluator meets it and says so.
#[inline]
fn may_pass(resolver: &mut Resolver, raw: &[u8], names: Names<'_>, test: &Test) -> bool {
    if is_verbatim(raw) {
        return test.passes(raw);
    }
    let (unread, mut scratch) = (resolver.unread.references, Vec::new());
    resolver.allow_for(raw.len());
    let chars = match names {
        Some(names) => resolver.attribute(names, raw, &mut scratch),
        None => resolver.resolve(raw, Context::Text, &mut scratch),
    };
    chars.map_or(true, |chars| test.passes(chars))
        || resolver.unread.references > unread
        || !is_clean(raw, Among::Text, resolver)
}

/// Whether these bytes are their own characters in any document, and break no rule.
fn is_verbatim(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte.is_ascii_graphic() && !b"&<]".contains(&byte))
}

/// The least and the greatest `measure` of a number between these affixes with which the whole may pass.
fn passing_range(test: &Test, quantity: Quantity, prefix: &[u8], suffix: &[u8]) -> Option<[f64; 2]> {
    const NONE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];
    let is_bare = prefix.is_empty() && (suffix.is_empty() || quantity == Quantity::Timestamp && suffix == b"Z");
    match *test {
        Test::Equals(ref constant) if is_verbatim(prefix) && is_verbatim(suffix) => {
            let Some(number) = constant.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix)) else {
                return Some(NONE);
            };
            let value = match quantity {
                Quantity::Decimal => to_number(number),
                _ => measure(Scalar::read(number)).filter(|found| found.0 == quantity)?.1,
            };
            (!value.is_nan()).then_some([value; 2])
        }
        Test::Number(operator, constant) if is_bare && quantity == Quantity::Decimal => match operator {
            Operator::NotEqual => None,
            _ if constant.is_nan() => Some(NONE),
            Operator::Equal => Some([constant; 2]),
            Operator::Less => Some([f64::NEG_INFINITY, constant.next_down()]),
            Operator::LessOrEqual => Some([f64::NEG_INFINITY, constant]),
            Operator::Greater => Some([constant.next_up(), f64::INFINITY]),
            Operator::GreaterOrEqual => Some([constant, f64::INFINITY]),
        },
        Test::Within(wanted, range) if is_bare && wanted == quantity => Some(range),
        _ => None,
    }
}

/// A number of a summary, as `measure` would have its text.
fn measure_of(number: i64, quantity: Quantity, scale: u8) -> Option<f64> {
    match quantity {
        Quantity::Decimal => format!("{number}e-{scale}").parse().ok(),
        Quantity::Date => Some(number.checked_sub(UNIX_EPOCH_DAYS)? as f64),
        Quantity::Timestamp => Some(unix_seconds(number.max(0) / 10_i64.checked_pow(scale.into())?) as f64),
    }
}
