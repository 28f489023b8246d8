//! Which fields are gathered, and what for. Paths and predicates become fields here.

use super::Cause;
use super::fields::{FieldTree, ROW};
use crate::query::forward::{PathUse, Predicate, Step};
use crate::query::syntax::NodeKind;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A path of child and attribute steps: each step's field, and what its nodes must pass.
#[derive(Debug, Clone)]
pub(super) struct FieldPath(pub(super) Vec<(usize, Vec<Predicate<FieldPath>>)>);

impl FieldPath {
    pub(super) fn end(&self, context: usize) -> usize {
        self.0.last().map_or(context, |step| step.0)
    }
}

/// What a field's values are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    /// None: it only leads to other fields.
    Ancestor,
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
    pub(crate) field_tree: FieldTree,
    /// For the first fields. The others only lead to fields.
    purposes: Vec<Purpose>,
    /// Whether every node that is met becomes a field.
    pub(crate) grows: bool,
    /// Whether the fields that it grows by are only noticed: they get no values, and those past the limits are ignored.
    pub(crate) only_notices: bool,
    pub(crate) detail: Detail,
    /// So many more rows get their values, whatever the detail. None do once some have been too many.
    pub(crate) spare_rows: Arc<AtomicUsize>,
    /// Columns that take the nodes at the end of a path, each with the field that stands for it.
    pub(super) paths: Vec<(usize, FieldPath)>,
}

impl Projection {
    pub(super) fn purpose(&self, field: usize) -> Purpose {
        self.purposes.get(field).copied().unwrap_or(Purpose::Ancestor)
    }

    pub(super) fn serve(&mut self, field: usize, purpose: Purpose) {
        self.purposes.resize(self.field_tree.len(), Purpose::Ancestor);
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
        let field = self.path(is_plain.then_some(path)?, ROW)?.end(ROW);
        self.make_column(field);
        Some(field)
    }

    /// Adds a column whose values are worked out.
    pub(crate) fn computed_column(&mut self, number: usize, depth: usize) -> Result<usize, Cause> {
        let field = self.field_tree.add_computed(number, depth)?;
        self.make_column(field);
        Ok(field)
    }

    /// Has a computed column take the nodes of a path, if that can be followed a column at a time.
    pub(crate) fn follow(&mut self, column: usize, path: &[Step]) -> Option<()> {
        let path = self.operand(path, ROW)?;
        self.paths.push((column, path));
        Some(())
    }

    /// For rows that come with the values of all computed columns.
    pub(crate) fn without_paths(&self) -> Self {
        Self { paths: Vec::new(), ..self.clone() }
    }

    fn path(&mut self, steps: &[Step], mut field: usize) -> Option<FieldPath> {
        let step = |step: &Step| {
            field = self.field_tree.add(field, field_name(step)?.as_bytes()).ok()?;
            Some((field, self.predicates(&step.predicates, field)?))
        };
        steps.iter().map(step).collect::<Option<_>>().map(FieldPath)
    }

    fn operand(&mut self, steps: &[Step], context: usize) -> Option<FieldPath> {
        self.path(steps, context).inspect(|path| self.serve(path.end(context), Purpose::Operand))
    }

    pub(super) fn predicates(&mut self, all: &[Predicate], context: usize) -> Option<Vec<Predicate<FieldPath>>> {
        let mut add = |steps: &Vec<Step>, usage: PathUse<'_>| match usage {
            PathUse::Any(None) => self.path(steps, context),
            _ => self.operand(steps, context),
        };
        all.iter().map(|one| one.map(&mut add).filter(|_| !one.has_operand(|_| true))).collect()
    }
}

fn field_name(step: &Step) -> Option<String> {
    match (step.kind, step.exact_name().filter(|_| !step.descendant)?) {
        (NodeKind::Element, name) => Some(name.to_owned()),
        (NodeKind::Attribute, name) => Some(format!("@{name}")),
        _ => None,
    }
}
