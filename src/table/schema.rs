//! What the rows have shown of their columns: which there are, which repeat, and their types.

use super::types::Type;
use super::{Cause, Error};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size, put_varint};
use crate::layout::summary::Kinds;
use crate::query::columns::{MAX_COLUMNS, Outline, ROW, Shred};
use arrow_schema::{DataType, Field, SchemaRef};
use std::fmt;
use std::sync::Arc;

/// Begins the bytes of a schema or a part, which only the version that wrote them reads.
pub(super) const STAMP: &[u8] = env!("CARGO_PKG_VERSION").as_bytes();

/// What is known of one field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Facts {
    pub(super) is_column: bool,
    /// Whether it comes twice in one parent.
    pub(super) repeats: bool,
    kinds: Kinds,
}

const NO_FACTS: Facts = Facts { is_column: false, repeats: false, kinds: Kinds::ANY };

#[derive(Debug, Clone)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) field: usize,
    /// The fields from the row down to its own, and whether each makes a list.
    pub(super) way: Vec<(usize, bool)>,
    pub(super) of: Type,
}

impl Column {
    fn lists(&self) -> impl Iterator {
        self.way.iter().filter(|(_, repeats)| *repeats)
    }
}

/// A table's columns and their types. It displays as a line for each: the name, a tab and the type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schema {
    pub(super) outline: Outline,
    pub(super) facts: Vec<Facts>,
    /// The columns that were asked for, each with its field. With none, all are wanted.
    pub(super) picked: Vec<(String, usize)>,
    rows: u64,
}

impl Schema {
    /// Of no rows.
    pub(super) fn new(outline: Outline, picked: Vec<(String, usize)>) -> Self {
        Self { facts: vec![NO_FACTS; outline.len()], outline, picked, rows: 0 }
    }

    /// What some rows show, of a table that has this schema.
    pub(super) fn of(&self, shred: &Shred, is_all_text: bool) -> Self {
        let facts = shred.strands.iter().map(|strand| {
            // Where no block needs an element's string value, none works it out.
            let is_text = is_all_text || (self.picked.is_empty() && strand.has_children);
            let kinds = || strand.kinds.or_else(|| strand.values.as_ref().map(|values| values.kinds()));
            let kinds = if is_text { Kinds::TEXT } else { kinds().unwrap_or(Kinds::ANY) };
            Facts { is_column: strand.is_column, repeats: strand.parents.repeat(), kinds }
        });
        Self {
            outline: shred.outline.clone(),
            facts: facts.collect(),
            picked: self.picked.clone(),
            rows: shred.rows as u64,
        }
    }

    /// The number of rows that it was found in.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Widens it for the rows of `later`, which is the schema of a later part of the same table.
    pub fn merge(&mut self, later: &Self) -> Result<(), Error> {
        Ok(self.widen(later)?)
    }

    pub(super) fn widen(&mut self, later: &Self) -> Result<(), Cause> {
        if self.picked != later.picked {
            return Err(Cause::SchemaMismatch);
        }
        let numbers = self.outline.graft(&later.outline);
        self.facts.resize(self.outline.len(), NO_FACTS);
        for (field, new) in numbers?.into_iter().zip(&later.facts) {
            let Facts { is_column, repeats, kinds } = self.facts[field];
            self.facts[field] = Facts {
                is_column: is_column | new.is_column,
                repeats: repeats | new.repeats,
                kinds: kinds & new.kinds,
            };
        }
        self.rows = self.rows.saturating_add(later.rows);
        let is_too_wide = self.facts.iter().filter(|facts| facts.is_column).count() > MAX_COLUMNS;
        if is_too_wide { Err(Cause::TooManyColumns) } else { Ok(()) }
    }

    pub(super) fn columns(&self) -> Vec<Column> {
        let column = |name: String, field: usize| {
            let way = self.outline.way_to(field).into_iter().map(|step| (step, self.facts[step].repeats)).collect();
            Column { name, field, way, of: Type::of(self.facts[field].kinds) }
        };
        if !self.picked.is_empty() {
            return self.picked.iter().map(|(name, field)| column(name.clone(), *field)).collect();
        }
        let fields = (1..self.outline.len()).filter(|&field| self.facts[field].is_column);
        let mut columns: Vec<Column> = fields.map(|field| column(self.names_to(field).join("/"), field)).collect();
        if self.facts[ROW].is_column || (columns.is_empty() && self.rows > 0) {
            let attributes = columns.iter().take_while(|column| column.name.starts_with('@')).count();
            columns.insert(attributes, column(".".into(), ROW));
        }
        columns
    }

    /// Whether a field is known to have no values, or only empty ones.
    pub(super) fn is_empty(&self, field: usize) -> bool {
        self.facts[field].kinds == Kinds::ANY
    }

    pub(super) fn names_to(&self, field: usize) -> Vec<&str> {
        self.outline.way_to(field).into_iter().map(|step| self.outline.name(step)).collect()
    }

    /// The schema of the table's batches.
    pub fn arrow(&self) -> SchemaRef {
        arrow_schema(&self.columns())
    }

    /// Bytes to hand to another process that has the same version of this library.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        put_bytes(&mut out, STAMP);
        put_varint(&mut out, self.rows);
        put_size(&mut out, self.facts.len());
        for (field, facts) in self.facts.iter().enumerate() {
            put_size(&mut out, self.outline.parent(field));
            put_bytes(&mut out, self.outline.name(field).as_bytes());
            out.extend([facts.is_column.into(), facts.repeats.into(), facts.kinds.0]);
        }
        for (name, field) in &self.picked {
            put_bytes(&mut out, name.as_bytes());
            put_size(&mut out, *field);
        }
        out
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::read(&mut Reader::new(bytes)).map_err(|_| Cause::NotSaved.into())
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Fault> {
        ensure(reader.bytes()? == STAMP, "another version's")?;
        let mut schema = Self { rows: reader.varint()?, ..Self::new(Outline::default(), Vec::new()) };
        for field in 0..reader.size(usize::MAX)? {
            let (parent, name) = (reader.size(field.saturating_sub(1))?, reader.bytes()?);
            ensure(field == ROW || schema.outline.add(parent, name).is_ok_and(|added| added == field), "no outline")?;
            let [is_column, repeats, kinds] = reader.array()?;
            schema.facts.truncate(field);
            schema.facts.push(Facts { is_column: is_column != 0, repeats: repeats != 0, kinds: Kinds(kinds) });
        }
        while !reader.rest().is_empty() {
            let name = String::from_utf8_lossy(reader.bytes()?).into_owned();
            schema.picked.push((name, reader.size(schema.facts.len() - 1)?));
        }
        Ok(schema)
    }
}

pub(super) fn arrow_schema(columns: &[Column]) -> SchemaRef {
    let field = |column: &Column| {
        let of = column.lists().fold(column.of.arrow(), |item, _| DataType::new_list(item, true));
        Field::new(&column.name, of, true)
    };
    Arc::new(arrow_schema::Schema::new(columns.iter().map(field).collect::<Vec<_>>()))
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.columns().iter().try_for_each(|column| {
            writeln!(f, "{}\t{}{}", column.name, "list of ".repeat(column.lists().count()), column.of.name())
        })
    }
}
