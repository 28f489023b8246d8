//! Narrows a reading to the columns and the blocks that are wanted.

use super::convert::ValueType;
use super::method::Method;
use super::schema::column::{Columns, Content};
use super::types::Type;
use super::{Cause, Schema, Table};
use crate::layout::summary::Scalar;
use crate::query::columns::{FieldTree, ROW};

impl Table {
    /// The same table with the expressions of these columns alone.
    pub(super) fn with_only(&self, columns: &Columns) -> Self {
        let mut table = self.clone();
        table.columns.retain(|(name, _)| columns.all.iter().any(|column| column.name == *name));
        table
    }
}

impl Method {
    /// How to read the values of these columns and no others, for a table [with only](Table::with_only) them.
    pub(super) fn for_columns(table: &Table, schema: &Schema, columns: &mut Columns) -> Result<Self, Cause> {
        let mut method = Self::new(table)?;
        // Computed fields are named by their column's number, which has changed if others were left out.
        let numbers = columns.outline.graft(&method.projection.outline)?;
        for column in columns.all.iter_mut().filter(|column| columns.outline.is_computed(column.field)) {
            let picked = method.picked.iter().find(|(name, _)| *name == column.name);
            column.field = numbers[picked.ok_or(Cause::SchemaMismatch)?.1];
            column
                .way
                .iter_mut()
                .zip(columns.outline.way_to(column.field))
                .for_each(|(step, field)| step.field = field);
        }
        let has_structs = columns.all.iter().any(|column| matches!(column.content, Content::Struct(_)));
        method.projection.grows = has_structs && !table.columns.is_empty();
        for field in columns.value_fields() {
            let outline = &mut method.projection.outline;
            let own =
                names_to(&columns.outline, field).iter().try_fold(ROW, |at, name| outline.add(at, name.as_bytes()));
            method.projection.make_column(own?);
        }
        method.narrow(table, schema).map(|()| method)
    }

    /// Leaves out the rows, and so the blocks, that the table's bounds rule out.
    fn narrow(&mut self, table: &Table, schema: &Schema) -> Result<(), Cause> {
        // The walker, which any whole input may fall back on, knows no bounds.
        let is_run = table.part.as_ref().is_some_and(|part| part.run.is_some());
        let Some(path) = self.path.as_mut().filter(|_| is_run && !table.bounds.is_empty()) else { return Ok(()) };
        let (Columns { outline, all }, _) = schema.all_columns()?;
        for (name, bounds) in &table.bounds {
            let bounds = bounds.each_ref().map(|bound| Some(Scalar::read(bound.as_ref()?.as_bytes())));
            let column = all.iter().find(|column| column.name == *name && !outline.is_computed(column.field));
            if let Some(column) = column
                && matches!(column.content, Content::Value(ValueType { of, format: None, origin: super::convert::Origin::Inferred }) if of != Type::Text && !table.trims)
            {
                path.narrow(&names_to(&outline, column.field), bounds)?;
            }
        }
        Ok(())
    }
}

fn names_to(outline: &FieldTree, field: usize) -> Vec<&str> {
    outline.way_to(field).into_iter().map(|step| outline.name(step)).collect()
}
