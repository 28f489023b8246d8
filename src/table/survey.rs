//! Finds a table's schema, and keeps the values on the way if they are few.

use super::inputs::Scanned;
use super::method::Method;
use super::schema::{Requested, given, lacks};
use super::{Cause, Error, Note, Schema, Table, notes};
use crate::query::columns::{Detail, Shred};
use std::sync::atomic::Ordering::Relaxed;

/// So many bytes of values are kept while the schema is found, if the memory limit is this many times as high.
const MAX_KEPT: u64 = 64 << 20;
const KEPT_MEMORY_FACTOR: u64 = 4;
/// Of an input that is longer than that, only a look-up is likely to fit. Values that do not are decoded in vain.
const LOOK_UP_ROWS: usize = 1000;

/// A table whose schema is known.
#[derive(Debug)]
pub(super) struct Surveyed {
    /// With an expression for each column, or for none.
    pub(super) table: Table,
    /// Whether some columns go by their paths, and not by the user's choice.
    pub(super) has_paths: bool,
    pub(super) schema: Schema,
    pub(super) notes: Vec<Note>,
    /// What the search for the schema has shown, if there was one.
    pub(super) scanned: Scanned,
    /// The values, if they have been kept.
    pub(super) kept: Option<Vec<Shred>>,
}

impl Table {
    /// Finds the columns and their types, from all of the rows. Block summaries spare most of the decoding.
    /// A [given](Self::schema_from) schema is returned without any reading.
    pub fn schema(&self) -> Result<Schema, Error> {
        self.survey(false).map(|surveyed| surveyed.schema)
    }

    pub(super) fn survey(&self, wants_values: bool) -> Result<Surveyed, Error> {
        let (table, left_out) = self.with_given_columns()?;
        let mut method = Method::for_schema(&table, &self.requested)?;
        let schema = Schema::new(method.projection.field_tree.clone(), method.picked.clone(), self.requested.clone());
        let notes = notes::about(Note::NewColumns, left_out).into_iter().collect();
        let is_path = |name: &String| given::is_path(name) && self.columns.iter().all(|(own, _)| own != name);
        let has_paths = table.columns.is_empty() || table.columns.iter().any(|(name, _)| is_path(name));
        let mut surveyed = Surveyed { table, has_paths, schema, notes, scanned: Scanned::default(), kept: None };
        match self.schema.get() {
            Some(known) if known.picked != method.picked => return Err(Cause::SchemaMismatch.into()),
            Some(known) => surveyed.schema = known.clone(),
            None if surveyed.schema.is_given() => {}
            None => surveyed.infer(&mut method, wants_values)?,
        }
        if self.requested.selected.is_some() {
            surveyed.schema.requested.selected.clone_from(&self.requested.selected);
        }
        surveyed.check_names()?;
        self.schema.get_or_init(|| surveyed.schema.clone());
        Ok(surveyed)
    }

    /// Under a given schema, the same table with the expressions of that schema's columns, unless all of those go by
    /// their paths; and the names of the columns that this leaves out.
    pub(super) fn with_given_columns(&self) -> Result<(Self, Vec<String>), Error> {
        let given = self.schema.get().map_or(&self.requested, |known| &known.requested).schema.as_ref();
        let needs_expressions =
            |names: &&Vec<(String, _)>| !self.columns.is_empty() || !names.iter().all(|(name, _)| given::is_path(name));
        let Some(given) = given.filter(needs_expressions) else { return Ok((self.clone(), Vec::new())) };
        let mut table = self.clone();
        table.columns.clear();
        for (name, _) in given {
            let unknown =
                |_| Cause::BadSchema(format!("the schema's column \"{name}\" is no path, and has no expression"));
            table = table.add_column(name.clone(), self.expression_of(name)).map_err(unknown)?;
        }
        let names = self.columns.iter().map(|(name, _)| name);
        Ok((table, names.filter(|&name| !given.iter().any(|(own, _)| own == name)).cloned().collect()))
    }

    /// Whether its documents are known to be. One in gzip or the like counts as short, since a second reading of it
    /// would cost more than its first values do.
    fn is_longer_than(&self, len: u64) -> bool {
        let mut lens = self.sources.iter().map(|source| source.open().ok().and_then(|mut input| input.original_len()));
        lens.try_fold(len, |left, own| left.checked_sub(own.unwrap_or(0))).is_none()
    }
}

impl Method {
    /// How to find the schema.
    pub(super) fn for_schema(table: &Table, requested: &Requested) -> Result<Self, Cause> {
        let mut method = Self::new(table)?;
        // A chosen column may be a struct of all that lies in it.
        let has_paths = method.picked.iter().any(|&(_, field)| !method.projection.field_tree.is_computed(field));
        method.projection.grows |= requested.is_nested && has_paths;
        Ok(method)
    }
}

impl Surveyed {
    fn infer(&mut self, method: &mut Method, wants_values: bool) -> Result<(), Error> {
        let Self { table, schema, kept, .. } = self;
        let (is_nested, projection) = (schema.requested.is_nested, &mut method.projection);
        let mut room = table.options.memory_limit.map_or(MAX_KEPT, |limit| MAX_KEPT.min(limit / KEPT_MEMORY_FACTOR));
        projection.detail = match table.is_all_text {
            // Summaries tell nothing of white space, of faults in values, or of the first rows of a block alone.
            _ if is_nested || table.trims || table.skips_broken || table.limit.is_some() => Detail::Values,
            true => Detail::Places,
            false => Detail::Kinds,
        };
        let spare_rows = &method.projection.spare_rows;
        if wants_values {
            spare_rows.store(
                if table.limit.is_none() && table.is_longer_than(room) { LOOK_UP_ROWS } else { usize::MAX },
                Relaxed,
            );
            *kept = Some(Vec::new());
        }
        let blank = schema.clone();
        let convert = |shred: Shred| Ok((blank.of(&shred, table.is_all_text)?, shred));
        self.scanned = table.shreds(method, &convert, &mut |(found, shred)| {
            match (kept.as_mut(), room.checked_sub(shred.size() as u64)) {
                (Some(kept), Some(left)) if shred.detail == Detail::Values => {
                    kept.push(shred);
                    room = left;
                }
                _ => {
                    *kept = None;
                    spare_rows.store(0, Relaxed);
                }
            }
            schema.widen(&found)
        })?;
        Ok(())
    }

    /// Fails if a name with a given type, or a selected one, is no column's. Some rows alone may well lack a column.
    fn check_names(&mut self) -> Result<(), Cause> {
        let Self { table, schema, notes, .. } = self;
        let (columns, unknown) = schema.all_columns()?;
        match unknown[..] {
            _ if schema.rows() == 0 && !schema.is_given() => {}
            [name, ..] if schema.is_given() || (table.part.is_none() && table.limit.is_none()) => {
                return Err(lacks(&columns.all, name));
            }
            _ => notes.extend(notes::about(Note::UnusedTypes, unknown.into_iter().map(str::to_owned))),
        }
        if schema.requested.selected.is_some() { schema.columns().map(drop) } else { Ok(()) }
    }
}
