//! Narrows a reading to the columns and the blocks that are wanted.

use super::method::Method;
use super::schema::column::{Column, Columns, Content, path_to};
use super::types::Type;
use super::{Cause, Schema, Table};
use crate::layout::summary::Scalar;
use crate::query::Bindings;
use crate::query::columns::{FieldTree, ROW, Test, measure};
use crate::query::rows::Relative;
use crate::query::tree::{Tree, Value};

/// What some node of a path must pass for its row to matter.
#[derive(Debug, Clone)]
pub(super) struct Bound {
    pub(super) path: Relative,
    test: Test,
}

impl Bound {
    /// Whether a row matters in which the path has this value.
    pub(super) fn admits(&self, value: Value<'_>, tree: &Tree) -> bool {
        matches!(value, Value::Nodes(nodes) if nodes.iter().any(|&node| self.test.passes(tree.text(node))))
    }
}

impl Table {
    /// The same table with the expressions of these columns alone. One that skips broken documents keeps all, so
    /// that it skips the same ones whichever columns are selected.
    pub(super) fn with_only(&self, columns: &Columns) -> Self {
        let mut table = self.clone();
        table.columns.retain(|(name, _)| self.skips_broken || columns.all.iter().any(|column| column.name == *name));
        table
    }
}

impl Method {
    /// How to read the values of these columns and no others, for a table [with only](Table::with_only) them.
    pub(super) fn for_columns(table: &Table, schema: &Schema, columns: &mut Columns) -> Result<Self, Cause> {
        let mut method = Self::new(table)?;
        // Computed fields are named by their column's number, which has changed if others were left out.
        let numbers = columns.field_tree.graft(&method.projection.field_tree)?;
        for column in columns.all.iter_mut().filter(|column| columns.field_tree.is_computed(column.field)) {
            let picked = method.picked.iter().find(|(name, _)| *name == column.name);
            column.field = numbers[picked.ok_or(Cause::SchemaMismatch)?.1];
            column
                .way
                .iter_mut()
                .zip(columns.field_tree.way_to(column.field))
                .for_each(|(step, field)| step.field = field);
        }
        method.projection.grows = false;
        for field in columns.value_fields() {
            let field_tree = &mut method.projection.field_tree;
            let own = names_to(&columns.field_tree, field)
                .iter()
                .try_fold(ROW, |at, name| field_tree.add(at, name.as_bytes()));
            let own = own?;
            method.has_unpicked |= !method.picked.iter().any(|&(_, picked)| picked == own);
            method.projection.make_column(own);
        }
        method.narrow(table, schema).map(|()| method)
    }

    /// Leaves out the rows, and so the blocks, that the table's bounds rule out.
    fn narrow(&mut self, table: &Table, schema: &Schema) -> Result<(), Cause> {
        // A limit counts all rows, and whether a document is broken must not depend on the question.
        let may_narrow = !table.bounds.is_empty() && table.limit.is_none() && !table.skips_broken;
        let Some(rows) = self.path.as_mut().filter(|_| may_narrow) else { return Ok(()) };
        let (Columns { field_tree, all }, _) = schema.all_columns()?;
        for (name, bounds) in &table.bounds {
            let column = all.iter().find(|column| column.name == *name && !field_tree.is_computed(column.field));
            let Some(Column { field, content: Content::Value(value), .. }) = column else { continue };
            let test = match (value.of, bounds) {
                (Type::Text, [Some(least), Some(greatest)]) if least == greatest && !table.trims => {
                    Some(Test::Equals(least.clone().into()))
                }
                (Type::Text | Type::Boolean, _) => None,
                _ => within(bounds).filter(|_| value.format.is_none()),
            };
            if let Some((test, path)) = test.zip(Relative::new(&path_to(&field_tree, *field), &Bindings::new()).ok()) {
                rows.narrow(&names_to(&field_tree, *field), test.clone())?;
                self.bounds.push(Bound { path, test });
            }
        }
        Ok(())
    }
}

/// `None` unless a bound is a number, a date or a timestamp.
fn within(bounds: &[Option<String>; 2]) -> Option<Test> {
    let [low, high] = bounds.each_ref().map(|bound| measure(Scalar::read(bound.as_ref()?.as_bytes())));
    let (quantity, _) = low.or(high)?;
    let end = |given: Option<(_, f64)>, open| given.filter(|one| one.0 == quantity).map_or(open, |one| one.1);
    Some(Test::Within(quantity, [end(low, f64::NEG_INFINITY), end(high, f64::INFINITY)]))
}

fn names_to(field_tree: &FieldTree, field: usize) -> Vec<&str> {
    field_tree.way_to(field).into_iter().map(|step| field_tree.name(step)).collect()
}
