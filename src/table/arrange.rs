//! Lays fields out as the columns of batches: a null for what is missing, a list for what repeats.

use super::arrays::{array, text_array};
use super::schema::{Column, arrow_schema};
use super::types::Type;
use super::{Cause, Schema};
use crate::query::columns::{Parents, ROW, Shred};
use arrow_array::{ArrayRef, ListArray, RecordBatch, RecordBatchOptions, UInt32Array, new_empty_array, new_null_array};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{Field, SchemaRef};
use std::ops::Range;
use std::sync::Arc;

/// A batch has about this many cells at most, and this many rows.
const MAX_CELLS: usize = 1 << 20;
const MAX_ROWS: usize = 64 << 10;

#[derive(Debug)]
pub(super) struct Arrangement {
    schema: Schema,
    pub(super) columns: Vec<Column>,
    pub(super) arrow: SchemaRef,
    /// Whether the batches hold every value as the document spells it, for the text formats.
    is_spelt: bool,
}

impl Arrangement {
    pub(super) fn new(schema: &Schema, is_spelt: bool) -> Self {
        let columns = schema.columns();
        let stored =
            columns.iter().map(|column| Column { of: if is_spelt { Type::Text } else { column.of }, ..column.clone() });
        Self { schema: schema.clone(), arrow: arrow_schema(&stored.collect::<Vec<_>>()), columns, is_spelt }
    }

    /// The schema's field for each of the shred's.
    fn fields_of(&self, shred: &Shred) -> Vec<Option<usize>> {
        let mut fields = vec![Some(ROW)];
        for field in 1..shred.outline.len() {
            let (parent, name) = (fields[shred.outline.parent(field)], shred.outline.name(field));
            fields.push(parent.and_then(|parent| self.schema.outline.child(parent, name.as_bytes())));
        }
        fields
    }

    /// Whether a shred that was made before the schema was known has the values of all its columns.
    pub(super) fn is_served_by(&self, shred: &Shred) -> bool {
        let is_column = |field: usize| self.schema.picked.is_empty() && self.schema.facts[field].is_column;
        let mut strands = shred.strands.iter().zip(self.fields_of(shred));
        strands.all(|(strand, field)| strand.values.is_some() || !field.is_some_and(is_column))
    }

    pub(super) fn slices(&self, shred: Shred) -> Result<Slices<'_>, Cause> {
        let (fields, count) = (self.fields_of(&shred), self.schema.outline.len());
        let (mut parents, mut values): (_, Vec<_>) =
            (vec![Parents::default(); count], (0..count).map(|_| None).collect());
        for (strand, field) in shred.strands.into_iter().zip(fields).filter(|(strand, _)| strand.parents.len() > 0) {
            let (field, facts) = field.map(|field| (field, self.schema.facts[field])).ok_or(Cause::SchemaMismatch)?;
            let has_room = || facts.is_column || self.columns.iter().any(|column| column.field == field);
            if (strand.is_column && !has_room()) || (!facts.repeats && strand.parents.repeat()) {
                return Err(Cause::SchemaMismatch);
            }
            (parents[field], values[field]) = (strand.parents, strand.values);
        }
        let mut arrays: Vec<Option<ArrayRef>> = vec![None; count];
        for Column { field, of, .. } in &self.columns {
            match values[*field].take() {
                Some(values) if !self.is_spelt => arrays[*field] = Some(array(values, *of)?),
                Some(values) if *of == Type::Text || values.kinds().has(of.kind()) => {
                    arrays[*field] = Some(text_array(values)?)
                }
                Some(_) => return Err(Cause::SchemaMismatch),
                None => {}
            }
        }
        let array = |column: &Column| {
            let of = if self.is_spelt { Type::Text } else { column.of };
            arrays[column.field].clone().unwrap_or_else(|| new_empty_array(&of.arrow()))
        };
        Ok(Slices {
            arrangement: self,
            parents,
            arrays: self.columns.iter().map(array).collect(),
            rows: 0..shred.rows as u32,
        })
    }
}

/// Cuts a shred into batches.
#[derive(Debug)]
pub(super) struct Slices<'a> {
    arrangement: &'a Arrangement,
    /// For each field.
    parents: Vec<Parents>,
    /// For each column, the values of its field's nodes.
    arrays: Vec<ArrayRef>,
    rows: Range<u32>,
}

impl Slices<'_> {
    pub(super) fn is_done(&self) -> bool {
        self.rows.is_empty()
    }

    fn column(&self, column: &Column, values: &ArrayRef, rows: Range<u32>) -> ArrayRef {
        // The nodes of the field that has been reached; and the node in each place, if some places have none.
        let (mut nodes, mut places): (_, Option<Vec<Option<u32>>>) = (rows, None);
        let mut lists = Vec::new();
        for &(field, repeats) in &column.way {
            let (parents, above) = (&self.parents[field], nodes);
            nodes = parents.within(&above);
            if !repeats && places.is_none() && nodes.len() == above.len() {
                continue;
            }
            let mut next = nodes.start;
            let children = places.take().unwrap_or_else(|| above.map(Some).collect()).into_iter().map(|parent| {
                let first = next;
                while next < nodes.end && Some(parents.of(next)) == parent {
                    next += 1;
                }
                first..next
            });
            if repeats {
                lists.push(OffsetBuffer::<i32>::from_lengths(children.map(|children| children.len())));
            } else {
                places = Some(children.map(|mut children| children.next()).collect());
            }
        }
        let innermost = match places {
            None => values.slice(nodes.start as usize, nodes.len()),
            Some(places) if nodes.is_empty() => new_null_array(values.data_type(), places.len()),
            Some(places) => {
                arrow_select::take::take(values, &UInt32Array::from(places), None).expect("each node is taken once")
            }
        };
        lists.into_iter().rev().fold(innermost, |items, offsets| {
            let field = Arc::new(Field::new_list_field(items.data_type().clone(), true));
            Arc::new(ListArray::new(field, offsets, items, None))
        })
    }
}

impl Iterator for Slices<'_> {
    type Item = RecordBatch;

    fn next(&mut self) -> Option<RecordBatch> {
        let Arrangement { columns, arrow, .. } = self.arrangement;
        let len = self.rows.len().min(MAX_ROWS).min(MAX_CELLS / columns.len().max(1));
        let rows = Some(self.rows.start..self.rows.start + len as u32).filter(|_| len > 0)?;
        self.rows.start = rows.end;
        let arrays = columns.iter().zip(&self.arrays).map(|(column, values)| self.column(column, values, rows.clone()));
        let options = RecordBatchOptions::new().with_row_count(Some(len));
        Some(
            RecordBatch::try_new_with_options(arrow.clone(), arrays.collect(), &options)
                .expect("the columns follow the schema"),
        )
    }
}
