//! Fits the fields of some rows to a table's columns: converts their values, and checks that they have room.

use super::arrays::{Refusal, dictionary_array, spelt_array, typed_array};
use super::convert::{Adjusted, Origin, ValueType};
use super::regroup::regroup;
use super::schema::column::{self, Column, Columns, Content, Storage, full_name, path_to};
use super::slices::{Filled, Filling, Room, Slices, Way};
use super::{Cause, Note, Schema, notes, shreds};
use crate::DecodeOptions;
use crate::query::columns::{Entries, MAX_COLUMNS, Parents, ROW, Shred, Texts, Values};
use arrow_array::ArrayRef;
use arrow_schema::SchemaRef;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How the rows of one reading become batches.
#[derive(Debug)]
pub(super) struct Arrangement {
    pub(super) columns: Columns,
    pub(super) arrow: SchemaRef,
    room: Room,
    storage: Storage,
    /// For each field, how many columns take its values.
    readers: Vec<usize>,
    newcomers: Newcomers,
    seen: Mutex<Seen>,
}

/// What becomes of a column that the schema lacks.
#[derive(Debug)]
enum Newcomers {
    Ignored,
    Noted,
    /// It is an error, unless the schema has found its field to be a column.
    Refused(Vec<bool>),
}

/// The names for the notes.
#[derive(Debug, Default)]
struct Seen {
    new: BTreeSet<String>,
    cut: BTreeSet<String>,
    moved_to_utc: BTreeSet<String>,
    taken_for_utc: BTreeSet<String>,
}

/// The nodes of each of the columns' fields, in some rows.
struct Fields {
    /// With whether two nodes have one parent.
    parents: Vec<(Arc<Parents>, bool)>,
    values: Vec<Option<Values>>,
    readers: Vec<usize>,
}

impl Arrangement {
    /// `has_paths` says that the user has not chosen all of the columns.
    pub(super) fn new(
        schema: &Schema,
        has_paths: bool,
        columns: Columns,
        storage: Storage,
        options: &DecodeOptions,
    ) -> Self {
        let mut readers = vec![0; columns.field_tree.len()];
        columns.value_fields().into_iter().for_each(|field| readers[field] += 1);
        let newcomers = match schema.is_given() {
            _ if !has_paths || schema.requested.selected.is_some() => Newcomers::Ignored,
            true => Newcomers::Noted,
            false => Newcomers::Refused(schema.facts.iter().map(|facts| facts.is_column).collect()),
        };
        let (arrow, room) = (columns.arrow(storage), Room::new(&columns, options));
        Self { columns, arrow, room, storage, readers, newcomers, seen: Mutex::default() }
    }

    /// Whether it must see the fields that no column has.
    pub(super) fn minds_newcomers(&self) -> bool {
        !matches!(self.newcomers, Newcomers::Ignored)
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What has been noticed since the last call.
    pub(super) fn take_notes(&self) -> impl Iterator<Item = Note> + use<> {
        let Seen { new, cut, moved_to_utc, taken_for_utc } = std::mem::take(&mut *self.seen());
        let all = [
            notes::about(Note::NewColumns, new),
            notes::about(Note::CutToMicroseconds, cut),
            notes::about(Note::MovedToUtc, moved_to_utc),
            notes::about(Note::TakenForUtc, taken_for_utc),
        ];
        all.into_iter().flatten()
    }

    /// The columns' field for each of the shred's.
    fn fields_of(&self, shred: &Shred) -> Vec<Option<usize>> {
        let mut fields = vec![Some(ROW)];
        for field in 1..shred.field_tree.len() {
            let (parent, name) = (fields[shred.field_tree.parent(field)], shred.field_tree.name(field));
            fields.push(parent.and_then(|parent| self.columns.field_tree.child(parent, name.as_bytes())));
        }
        fields
    }

    /// Whether a shred that was made before the schema was known has the values of all its columns.
    pub(super) fn is_served_by(&self, shred: &Shred) -> bool {
        let mut strands = shred.strands.iter().zip(self.fields_of(shred));
        strands.all(|(strand, field)| strand.values.is_some() || field.is_none_or(|field| self.readers[field] == 0))
    }

    fn check_newcomers(&self, shred: &Shred, fields: &[Option<usize>]) -> Result<(), Cause> {
        let strands = shred.strands.iter().zip(fields).enumerate();
        let mut unread = strands.filter_map(|(own, (strand, &field))| {
            let is_read = field.is_some_and(|field| self.readers[field] > 0);
            (strand.is_column && strand.parents.len() > 0 && !is_read).then_some((own, field))
        });
        match &self.newcomers {
            Newcomers::Ignored => {}
            Newcomers::Refused(is_column) => {
                if unread.any(|(_, field)| field.and_then(|field| is_column.get(field)) != Some(&true)) {
                    return Err(Cause::SchemaMismatch);
                }
            }
            Newcomers::Noted => {
                let children = column::children(&shred.field_tree);
                for (own, field) in unread {
                    // An element on the way to a column is no news if it is merely empty.
                    let is_new = field.is_none() || own == ROW || shreds::has_own_text(shred, &children, own)?;
                    let new = &mut self.seen().new;
                    new.extend((is_new && new.len() < MAX_COLUMNS).then(|| path_to(&shred.field_tree, own)));
                }
            }
        }
        Ok(())
    }

    pub(super) fn slices(&self, shred: Shred) -> Result<Slices, Cause> {
        let (numbers, count) = (self.fields_of(&shred), self.readers.len());
        self.check_newcomers(&shred, &numbers)?;
        let (parents, values) = (vec![(Arc::default(), false); count], vec![None; count]);
        let mut fields = Fields { parents, values, readers: self.readers.clone() };
        for (strand, field) in shred.strands.into_iter().zip(numbers) {
            let Some(field) = field else { continue };
            let repeats = strand.parents.repeat();
            (fields.parents[field], fields.values[field]) = ((strand.parents.into(), repeats), strand.values);
        }
        let rows = shred.rows as u32;
        let filled = self.columns.all.iter().map(|column| self.fill(&[column], rows, &mut fields));
        Ok(Slices::new(filled.collect::<Result<_, _>>()?, rows, self.arrow.clone(), self.room))
    }

    /// The last column of `path`, in so many rows or nodes of its struct.
    fn fill(&self, path: &[&Column], above: u32, fields: &mut Fields) -> Result<Filled, Cause> {
        let column = path[path.len() - 1];
        let way = self.way(path, above, fields)?;
        let nodes = if column.way.is_empty() { above } else { fields.parents[column.field].0.len() };
        let filling = match &column.content {
            Content::Value(to) => Filling::Values(self.array(path, to, fields.take(column.field))?),
            Content::Struct(inner) => {
                let filled = inner.iter().map(|field| self.fill(&[path, &[field]].concat(), nodes, fields));
                Filling::Struct(filled.collect::<Result<_, _>>()?)
            }
        };
        Ok(Filled { way, filling })
    }

    fn way(&self, path: &[&Column], above: u32, fields: &Fields) -> Result<Way, Cause> {
        let column = path[path.len() - 1];
        let steps = || column.way.iter().map(|step| (step, &fields.parents[step.field]));
        let mut way: Way = steps().map(|(step, (parents, _))| (parents.clone(), step.is_list)).collect();
        if steps().any(|(step, &(_, repeats))| repeats && !step.is_list) {
            if matches!(&column.content, Content::Value(ValueType { origin: Origin::Inferred, .. })) {
                return Err(Cause::SchemaMismatch);
            }
            way = regroup(&column.way, &way, above).map_err(|node| {
                let texts = fields.values[column.field].clone().and_then(|values| values.into_texts().ok());
                let value = texts.as_ref().and_then(|texts| texts.iter().nth(node as usize));
                misfit(path, value.unwrap_or_default(), true)
            })?;
        }
        // A step to one node in each parent leads nowhere new.
        let mut len = above;
        way.retain(|(parents, is_list)| std::mem::replace(&mut len, parents.len()) != parents.len() || *is_list);
        if column.extra_lists > 0 {
            let mut own = Parents::default();
            (0..len).for_each(|node| own.push(node));
            way.resize(way.len() + column.extra_lists, (own.into(), true));
        }
        Ok(way)
    }

    fn array(&self, path: &[&Column], to: &ValueType, values: Values) -> Result<ArrayRef, Cause> {
        let mut adjusted = Adjusted::default();
        let array = match path {
            [column] if column.is_dictionary(self.storage) => return dictionary_array(values),
            _ if self.storage == Storage::Spelt => spelt_array(values, to, &mut adjusted),
            _ => typed_array(values, to, &mut adjusted),
        };
        if adjusted.is_cut && to.origin == Origin::Schema {
            self.seen().cut.insert(full_name(path));
        }
        if adjusted.is_rezoned {
            let seen = &mut *self.seen();
            if to.of.is_utc() { &mut seen.taken_for_utc } else { &mut seen.moved_to_utc }.insert(full_name(path));
        }
        array.map_err(|refusal| match refusal {
            Refusal::Misfit(value) => misfit(path, &value, false),
            Refusal::Other(cause) => cause,
        })
    }
}

impl Fields {
    /// A field's values, which are copied for all of its columns but the last.
    fn take(&mut self, field: usize) -> Values {
        self.readers[field] -= 1;
        let values = if self.readers[field] == 0 { self.values[field].take() } else { self.values[field].clone() };
        values.unwrap_or_else(|| Values {
            entries: Entries::Texts(Texts::with_capacity(0)),
            picks: None,
            nils: Vec::new(),
        })
    }
}

fn misfit(path: &[&Column], value: &[u8], is_extra: bool) -> Cause {
    let (expected, value) = (path[path.len() - 1].declared().to_string(), String::from_utf8_lossy(value).into_owned());
    Cause::Misfit { column: full_name(path), expected, value, is_extra }
}
