//! Narrows a reading to the columns and the blocks that are wanted.

use super::method::Method;
use super::types::Type;
use super::{Cause, Schema, Table};
use crate::layout::summary::Scalar;

impl Method {
    /// How to read the values that the schema has room for.
    pub(super) fn for_schema(table: &Table, schema: &Schema) -> Result<Self, Cause> {
        let (mut method, columns) = (Self::new(table)?, schema.columns());
        if method.picked != schema.picked {
            return Err(Cause::SchemaMismatch);
        }
        if method.projection.grows {
            method.projection.outline = schema.outline.clone();
            columns.iter().for_each(|column| method.projection.make_column(column.field));
        }
        // The walker, which any whole input may fall back on, knows no bounds.
        let is_run = table.part.as_ref().is_some_and(|part| part.run.is_some());
        let Some(path) = method.path.as_mut().filter(|_| is_run) else { return Ok(method) };
        for (name, bounds) in &table.bounds {
            let bounds = bounds.each_ref().map(|bound| Some(Scalar::read(bound.as_ref()?.as_bytes())));
            let column = columns.iter().find(|column| column.name == *name && column.of != Type::Text);
            if let Some(column) = column.filter(|column| !schema.outline.is_computed(column.field)) {
                path.narrow(&schema.names_to(column.field), bounds)?;
            }
        }
        Ok(method)
    }
}
