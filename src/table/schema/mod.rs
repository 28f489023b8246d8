//! What the rows have shown of their columns, or what a user has given: which there are, which repeat, and their types.

pub(crate) mod column;
pub(crate) mod declared;
pub(crate) mod given;
mod inferred;
mod saved;

pub(crate) use saved::STAMP;

use super::{Cause, Error, shreds};
use crate::layout::summary::Kinds;
use crate::query::columns::{FieldTree, MAX_COLUMNS, ROW, Shred};
use arrow_schema::SchemaRef;
use column::{Column, Columns, Content, Storage};
use declared::Declared;
use std::fmt;

/// What is known of one field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Facts {
    pub(crate) is_column: bool,
    /// Whether it comes twice in one parent.
    pub(crate) repeats: bool,
    /// Whether it has text of its own that is not white space. Only a nested table finds that out.
    has_text: bool,
    kinds: Kinds,
}

const NO_FACTS: Facts = Facts { is_column: false, repeats: false, has_text: false, kinds: Kinds::ANY };

/// What a user asks of the columns.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Requested {
    pub(crate) is_nested: bool,
    /// A whole schema, in place of inference.
    pub(crate) schema: Option<Vec<(String, Declared)>>,
    /// The types of single columns.
    pub(crate) types: Vec<(String, Declared)>,
    /// The names of the columns to keep, in their new order.
    pub(crate) selected: Option<Vec<String>>,
}

/// A table's columns and their types. It displays as a line for each: the name, a tab and the type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schema {
    pub(crate) field_tree: FieldTree,
    pub(crate) facts: Vec<Facts>,
    /// The columns that have expressions, each with its field. With none, all go by their paths.
    pub(crate) picked: Vec<(String, usize)>,
    pub(crate) requested: Requested,
    rows: u64,
}

impl Schema {
    /// Of no rows.
    pub(crate) fn new(field_tree: FieldTree, picked: Vec<(String, usize)>, requested: Requested) -> Self {
        Self { facts: vec![NO_FACTS; field_tree.len()], field_tree, picked, requested, rows: 0 }
    }

    /// What some rows show, of a table that has this schema. It is only good for widening that.
    pub(crate) fn of(&self, shred: &Shred, is_all_text: bool) -> Result<Self, Cause> {
        let is_nested = self.requested.is_nested;
        let children = if is_nested { column::children(&shred.field_tree) } else { Vec::new() };
        let facts = shred.strands.iter().enumerate().map(|(field, strand)| {
            // Where no block needs an element's string value, none works it out.
            let is_text = is_all_text || ((self.picked.is_empty() || is_nested) && strand.has_children);
            let kinds = || strand.kinds.or_else(|| strand.values.as_ref().map(|values| values.kinds()));
            let kinds = if is_text { Kinds::TEXT } else { kinds().unwrap_or(Kinds::ANY) };
            let has_text = is_nested && strand.is_column && shreds::has_own_text(shred, &children, field)?;
            Ok(Facts { is_column: strand.is_column, repeats: strand.parents.repeat(), has_text, kinds })
        });
        Ok(Self {
            field_tree: shred.field_tree.clone(),
            facts: facts.collect::<Result<_, Cause>>()?,
            picked: self.picked.clone(),
            requested: Requested::default(),
            rows: shred.rows as u64,
        })
    }

    /// The number of rows that it was found in; 0 if it [was given](super::Table::schema_from).
    pub fn rows(&self) -> u64 {
        self.rows
    }

    pub(crate) fn is_given(&self) -> bool {
        self.requested.schema.is_some()
    }

    /// Widens it for the rows of `later`, which is the schema of a later part of the same table.
    pub fn merge(&mut self, later: &Self) -> Result<(), Error> {
        if self.requested != later.requested {
            return Err(Cause::SchemaMismatch.into());
        }
        Ok(self.widen(later)?)
    }

    pub(crate) fn widen(&mut self, later: &Self) -> Result<(), Cause> {
        if self.picked != later.picked {
            return Err(Cause::SchemaMismatch);
        }
        let numbers = self.field_tree.graft(&later.field_tree);
        self.facts.resize(self.field_tree.len(), NO_FACTS);
        for (field, new) in numbers?.into_iter().zip(&later.facts) {
            let Facts { is_column, repeats, has_text, kinds } = self.facts[field];
            self.facts[field] = Facts {
                is_column: is_column | new.is_column,
                repeats: repeats | new.repeats,
                has_text: has_text | new.has_text,
                kinds: kinds & new.kinds,
            };
        }
        self.rows = self.rows.saturating_add(later.rows);
        let is_too_wide = self.facts.iter().filter(|facts| facts.is_column).count() > MAX_COLUMNS;
        if is_too_wide { Err(Cause::TooManyColumns) } else { Ok(()) }
    }

    /// All columns, selected or not, and the names of the given types that no column has.
    pub(crate) fn all_columns(&self) -> Result<(Columns, Vec<&str>), Cause> {
        let mut field_tree = self.field_tree.clone();
        let mut all = match &self.requested.schema {
            None => inferred::columns(self),
            Some(schema) => {
                let mut named = Vec::new();
                for (number, (name, declared)) in schema.iter().enumerate() {
                    let picked = self.picked.get(number).map(|&(_, field)| Ok(field));
                    named.push((
                        &**name,
                        picked.unwrap_or_else(|| given::add_path(&mut field_tree, ROW, name))?,
                        declared,
                    ));
                }
                given::columns(&mut field_tree, ROW, &named)?
            }
        };
        let mut unknown = Vec::new();
        for (name, declared) in &self.requested.types {
            let Some(column) = find(&mut all, name) else {
                unknown.push(&**name);
                continue;
            };
            column.content = given::content(&mut field_tree, column.field, &declared.item)?;
            column.set_lists(declared.lists, &field_tree);
        }
        Ok((Columns { field_tree, all }, unknown))
    }

    /// The columns of the table's batches.
    pub(crate) fn columns(&self) -> Result<Columns, Cause> {
        let (Columns { field_tree, all }, _) = self.all_columns()?;
        let Some(names) = &self.requested.selected else { return Ok(Columns { field_tree, all }) };
        let select = |name: &String| all.iter().find(|one| one.name == *name).cloned().ok_or_else(|| lacks(&all, name));
        Ok(Columns { field_tree, all: names.iter().map(select).collect::<Result<_, _>>()? })
    }

    /// The same where no error can be told. A table hands out no schema that would give one.
    fn checked_columns(&self) -> Columns {
        self.columns().unwrap_or_else(|_| Columns { field_tree: FieldTree::default(), all: Vec::new() })
    }

    /// Whether a field is known to have no values, or only empty ones.
    pub(crate) fn is_empty(&self, field: usize) -> bool {
        self.facts[field].kinds == Kinds::ANY
    }

    /// The schema of the table's batches, unless they have [dictionaries](super::Table::dictionaries).
    pub fn arrow(&self) -> SchemaRef {
        self.checked_columns().arrow(Storage::Typed)
    }
}

/// The column of this name, or the field of a struct at this path. `id` stands for `@id` too, as in the header of CSV.
fn find<'a>(columns: &'a mut [Column], name: &str) -> Option<&'a mut Column> {
    let bare = name.strip_prefix("./").unwrap_or(name);
    let position = |name: &str| columns.iter().position(|column| column.name == name);
    if let Some(index) = position(name).or_else(|| position(bare)).or_else(|| position(&format!("@{name}"))) {
        return Some(&mut columns[index]);
    }
    columns.iter_mut().find_map(|Column { name: own, content, .. }| match content {
        Content::Struct(fields) => find(fields, name.strip_prefix(&**own)?.strip_prefix('/')?),
        Content::Value(_) => None,
    })
}

/// Says that no column has this name, and which has the nearest.
pub(crate) fn lacks(columns: &[Column], name: &str) -> Cause {
    let distance = |column: &&Column| strsim::osa_distance(&column.name.to_lowercase(), &name.to_lowercase());
    let near = columns.iter().min_by_key(distance).filter(|column| distance(column) <= name.len().div_ceil(3));
    let hint = near.map_or(String::new(), |column| format!("; did you mean \"{}\"?", column.name));
    Cause::BadSchema(format!("the table has no column \"{name}\"{hint}"))
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.checked_columns().all.iter().try_for_each(|column| writeln!(f, "{}\t{}", column.name, column.declared()))
    }
}
