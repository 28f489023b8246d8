//! What a table's user should know, though it is no error.

use super::convert::{Origin, ValueType};
use super::schema::column::{Column, Columns, Content, full_name};
use super::types::Type;
use std::collections::BTreeMap;
use std::fmt;

/// A message lists so many names, and counts the rest.
const MAX_LISTED: usize = 20;

/// Something about a table that may surprise its user. Most hold the names of the columns that they are true of.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// These names differ only in letter case, which SQL engines ignore.
    SimilarNames(Vec<String>),
    /// These timestamps are in nanoseconds, which Spark refuses.
    Nanoseconds(Vec<String>),
    /// The rows have these columns, but the [given schema](super::Table::schema_from) does not. They are left out.
    NewColumns(Vec<String>),
    /// The given schema has these timestamps in microseconds, and finer digits were cut.
    CutToMicroseconds(Vec<String>),
    /// These timestamps were given a type without a zone, and a value that has one is in UTC.
    MovedToUtc(Vec<String>),
    /// These timestamps were given the zone UTC, and a value without a zone was taken to be in it.
    TakenForUtc(Vec<String>),
    /// These names were [given a type](super::Table::column_type), but the rows that were read have no such columns.
    UnusedTypes(Vec<String>),
    /// A document that cannot be read was [left out](super::Table::skip_broken).
    #[non_exhaustive]
    Skipped {
        /// The name of the input.
        input: String,
        /// The member of that input, if it is a collection.
        member: Option<String>,
        /// What is wrong with it.
        cause: String,
    },
    /// So many more were left out, after the first 10,000.
    MoreSkipped(u64),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (before, names, after) = match self {
            Self::Skipped { input, member, cause } => {
                [input].into_iter().chain(member).try_for_each(|name| write!(f, "{name}: "))?;
                return write!(f, "skipped: {cause}");
            }
            Self::MoreSkipped(count) => return write!(f, "{count} more documents cannot be read, and were skipped"),
            Self::SimilarNames(names) => {
                ("the columns ", names, " differ only in case, so DuckDB may give the wrong one and Spark refuses them")
            }
            Self::Nanoseconds(names) => ("the times of ", names, " are in nanoseconds, which Spark refuses"),
            Self::NewColumns(names) => ("new in the rows, and left out because the schema lacks them: ", names, ""),
            Self::CutToMicroseconds(names) => ("the times of ", names, " were cut to microseconds"),
            Self::MovedToUtc(names) => ("the type of ", names, " has no zone, so times that have one are given in UTC"),
            Self::TakenForUtc(names) => ("times without a zone in ", names, " were taken to be in UTC"),
            Self::UnusedTypes(names) => ("a type is given for ", names, ", which the rows that were read do not have"),
        };
        f.write_str(before)?;
        for (number, name) in names.iter().take(MAX_LISTED).enumerate() {
            let joint = if number + 1 == names.len() { " and " } else { ", " };
            write!(f, "{}`{name}`", if number == 0 { "" } else { joint })?;
        }
        if names.len() > MAX_LISTED {
            write!(f, " and {} more", names.len() - MAX_LISTED)?;
        }
        f.write_str(after)
    }
}

/// The note, unless there are no names.
pub(super) fn about(note: fn(Vec<String>) -> Note, names: impl IntoIterator<Item = String>) -> Option<Note> {
    Some(names.into_iter().collect::<Vec<_>>()).filter(|names| !names.is_empty()).map(note)
}

/// One note for each set of columns, or of fields in one struct, whose names are alike.
pub(super) fn similar_names(columns: &Columns) -> Vec<Note> {
    let mut notes = Vec::new();
    let mut compare = |above: &[&Column], siblings: &[Column]| {
        let mut alike = BTreeMap::<String, Vec<&Column>>::new();
        siblings.iter().for_each(|one| alike.entry(one.name.to_lowercase()).or_default().push(one));
        let names = |set: Vec<&Column>| set.into_iter().map(|one| full_name(&[above, &[one]].concat())).collect();
        notes.extend(alike.into_values().filter(|set| set.len() > 1).map(names).map(Note::SimilarNames));
    };
    compare(&[], &columns.all);
    columns.visit(&mut |path| {
        if let [.., Column { content: Content::Struct(fields), .. }] = path {
            compare(path, fields);
        }
    });
    notes
}

/// Of the timestamps that nobody has asked to be in nanoseconds.
pub(super) fn nanoseconds(columns: &Columns) -> Vec<Note> {
    let mut names = Vec::new();
    columns.visit(&mut |path| {
        if let [.., Column { content: Content::Value(ValueType { of, origin: Origin::Inferred, .. }), .. }] = path
            && matches!(of, Type::Timestamp { has_nanos: true, .. })
        {
            names.push(full_name(path));
        }
    });
    about(Note::Nanoseconds, names).into_iter().collect()
}
