//! Which fields are gathered, and what for. Paths and predicates become fields here.

use super::Cause;
use super::outline::{Outline, ROW};
use super::predicate::{Check, Test, Trail, end_of};
use crate::query::syntax::{Expr, NodeKind, Step};
use memchr::memmem;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What a field's values are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    /// None: it only leads to other fields.
    Way,
    /// A predicate reads them, or a column takes some of them.
    Operand,
    Column,
}

/// How much is wanted of each column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Detail {
    /// Only where its values are.
    Places,
    Kinds,
    #[default]
    Values,
}

/// The fields to gather.
#[derive(Debug, Clone, Default)]
pub(crate) struct Projection {
    pub(crate) outline: Outline,
    /// A field past the end is a way.
    purposes: Vec<Purpose>,
    /// Whether every node that is met becomes a field.
    pub(crate) grows: bool,
    pub(crate) detail: Detail,
    /// So many more rows get their values, whatever the detail. None do once some have been too many.
    pub(crate) spare_rows: Arc<AtomicUsize>,
    /// Columns that take the nodes at the end of a trail, each with the field that stands for it.
    pub(super) trails: Vec<(usize, Trail)>,
}

impl Projection {
    pub(super) fn purpose(&self, field: usize) -> Purpose {
        self.purposes.get(field).copied().unwrap_or(Purpose::Way)
    }

    pub(super) fn serve(&mut self, field: usize, purpose: Purpose) {
        self.purposes.resize(self.outline.len(), Purpose::Way);
        self.purposes[field] = self.purposes[field].max(purpose);
    }

    /// The detail for these rows, which are taken from the spare ones.
    pub(super) fn detail_for(&self, rows: usize) -> Detail {
        let spare = self.spare_rows.fetch_update(Relaxed, Relaxed, |spare| Some(spare.saturating_sub(rows)));
        if spare.is_ok_and(|spare| spare >= rows) { Detail::Values } else { self.detail }
    }

    pub(crate) fn make_column(&mut self, field: usize) {
        self.serve(field, Purpose::Column);
    }

    /// Adds the column of a path that has nothing but names, and returns its field.
    pub(crate) fn plain_column(&mut self, path: &[Step]) -> Option<usize> {
        let is_plain = path.iter().all(|step| step.predicates.is_empty() && field_name(step).is_some());
        let field = end_of(&self.trail(is_plain.then_some(path)?, ROW)?, ROW);
        self.make_column(field);
        Some(field)
    }

    /// Adds a column whose values are worked out.
    pub(crate) fn computed_column(&mut self, number: usize, depth: usize) -> Result<usize, Cause> {
        let field = self.outline.add_computed(number, depth)?;
        self.make_column(field);
        Ok(field)
    }

    /// Has a computed column take the nodes of a path, if that can be followed a column at a time.
    pub(crate) fn follow(&mut self, column: usize, path: &[Step]) -> Option<()> {
        let trail = self.operand(path, ROW)?;
        self.trails.push((column, trail));
        Some(())
    }

    /// For rows that come with the values of all computed columns.
    pub(crate) fn without_trails(&self) -> Self {
        Self { trails: Vec::new(), ..self.clone() }
    }

    fn trail(&mut self, path: &[Step], mut field: usize) -> Option<Trail> {
        let leg = |step: &Step| {
            field = self.outline.add(field, field_name(step)?.as_bytes()).ok()?;
            Some((field, self.tests(&step.predicates, field)?))
        };
        path.iter().map(leg).collect()
    }

    fn operand(&mut self, path: &[Step], context: usize) -> Option<Trail> {
        self.trail(path, context).inspect(|trail| self.serve(end_of(trail, context), Purpose::Operand))
    }

    pub(super) fn tests(&mut self, all: &[Expr], context: usize) -> Option<Vec<Test>> {
        all.iter().map(|one| self.test(one, context)).collect()
    }

    fn test(&mut self, expr: &Expr, context: usize) -> Option<Test> {
        Some(match expr {
            Expr::Or(all) => Test::Or(self.tests(all, context)?),
            Expr::And(all) => Test::And(self.tests(all, context)?),
            Expr::Not(inner) => Test::Not(Box::new(self.test(inner, context)?)),
            Expr::Path(path) => Test::Any(self.trail(path, context)?, None),
            Expr::Compare(operator, pair) => match (&**pair, *operator, operator.mirrored()) {
                ([Expr::Path(path), constant], operator, _) | ([constant, Expr::Path(path)], _, operator) => {
                    Test::Any(self.operand(path, context)?, Some(Check::comparing(operator, constant)?))
                }
                _ => return None,
            },
            Expr::Contains(pair) | Expr::StartsWith(pair) => {
                let [Expr::Path(path), Expr::String(text)] = &**pair else { return None };
                let check = if matches!(expr, Expr::Contains(_)) {
                    Check::Contains(Box::new(memmem::Finder::new(text).into_owned()))
                } else {
                    Check::StartsWith(text.clone().into())
                };
                Test::First(self.operand(path, context)?, check)
            }
            Expr::String(_) | Expr::Number(_) | Expr::Position => return None,
        })
    }
}

fn field_name(step: &Step) -> Option<String> {
    match (step.kind, step.name.as_ref().filter(|_| !step.descendant)?) {
        (NodeKind::Element, name) => Some(name.to_owned()),
        (NodeKind::Attribute, name) => Some(format!("@{name}")),
        (NodeKind::Text | NodeKind::Comment | NodeKind::Instruction, _) => None,
    }
}
