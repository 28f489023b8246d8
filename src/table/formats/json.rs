//! Cells and rows as JSON, straight from the nodes. A number keeps the digits that the document gives it.

use crate::query::columns::Parents;
use crate::table::schema::column::{Column, Content};
use crate::table::slices::{Filled, Filling};
use crate::table::types::Type;
use arrow_array::cast::AsArray;
use arrow_array::{Array, StringArray};
use std::ops::Range;

/// What is the same for a column in all rows.
#[derive(Debug)]
pub(super) struct Label {
    /// What stands before its value in an object.
    key: Vec<u8>,
    of: Type,
    fields: Vec<Self>,
}

impl Label {
    pub(super) fn of_all(columns: &[Column]) -> Vec<Self> {
        let label = |(number, column): (usize, &Column)| {
            let mut key = Vec::from_iter((number > 0).then_some(b','));
            write_string(&column.name, &mut key);
            key.push(b':');
            match &column.content {
                Content::Value(value) => Self { key, of: value.of, fields: Vec::new() },
                Content::Struct(fields) => Self { key, of: Type::Text, fields: Self::of_all(fields) },
            }
        };
        columns.iter().enumerate().map(label).collect()
    }
}

/// The text has grown past its room.
pub(super) struct Overflow;

/// Goes through a column's nodes in their order. Its values are as they are spelt.
pub(super) struct Cursor<'a> {
    label: &'a Label,
    steps: Vec<StepCursor<'a>>,
    /// `None` for a struct.
    texts: Option<&'a StringArray>,
    fields: Vec<Self>,
}

struct StepCursor<'a> {
    parents: &'a Parents,
    is_list: bool,
    next: u32,
}

impl StepCursor<'_> {
    #[inline]
    fn children(&mut self, parent: Option<u32>) -> Range<u32> {
        let first = self.next;
        while self.next < self.parents.len() && Some(self.parents.of(self.next)) == parent {
            self.next += 1;
        }
        first..self.next
    }
}

impl<'a> Cursor<'a> {
    /// For each column, from this row or node of their struct on.
    pub(super) fn of_all(labels: &'a [Label], columns: &'a [Filled], first: u32) -> Vec<Self> {
        let cursor = |(label, column): (&'a Label, &'a Filled)| {
            let mut next = first;
            let steps = column.way.iter().map(|(parents, is_list)| {
                next = parents.within(&(next..next)).start;
                StepCursor { parents, is_list: *is_list, next }
            });
            let steps = steps.collect();
            match &column.filling {
                Filling::Values(texts) => Self { label, steps, texts: Some(texts.as_string()), fields: Vec::new() },
                Filling::Struct(all) => {
                    Self { label, steps, texts: None, fields: Self::of_all(&label.fields, all, next) }
                }
            }
        };
        labels.iter().zip(columns).map(cursor).collect()
    }

    pub(super) fn value_type(&self) -> Type {
        self.label.of
    }

    /// Whether each cell is a single value.
    pub(super) fn is_single(&self) -> bool {
        self.texts.is_some() && !self.steps.iter().any(|step| step.is_list)
    }

    /// The next cell of a column that [is single](Self::is_single); `None` for a null.
    #[inline]
    pub(super) fn single(&mut self, row: u32) -> Option<&'a str> {
        let node = self.steps.iter_mut().try_fold(row, |node, step| step.children(Some(node)).next())?;
        self.text(node)
    }

    #[inline]
    fn text(&self, node: u32) -> Option<&'a str> {
        let (texts, node) = (self.texts?, node as usize);
        Some(texts.value(node)).filter(|text| !text.is_empty() || (self.label.of == Type::Text && texts.is_valid(node)))
    }

    /// Writes what lies in `node` after so many steps. Lists stop once `out` is longer than `room`.
    #[inline]
    pub(super) fn write(
        &mut self,
        done: usize,
        mut node: Option<u32>,
        room: u64,
        out: &mut Vec<u8>,
    ) -> Result<(), Overflow> {
        for step in done..self.steps.len() {
            let mut children = self.steps[step].children(node);
            if self.steps[step].is_list {
                return self.write_list(step + 1, children, room, out);
            }
            node = children.next();
        }
        match node {
            Some(node) if self.texts.is_none() => return write_object(&mut self.fields, node, room, out),
            _ => write_value(node.and_then(|node| self.text(node)), self.label.of, out),
        }
        Ok(())
    }

    fn write_list(&mut self, done: usize, items: Range<u32>, room: u64, out: &mut Vec<u8>) -> Result<(), Overflow> {
        out.push(b'[');
        for item in items.clone() {
            if out.len() as u64 > room {
                return Err(Overflow);
            }
            out.extend((item > items.start).then_some(b','));
            self.write(done, Some(item), room, out)?;
        }
        out.push(b']');
        Ok(())
    }
}

/// A row, or a struct's node.
pub(super) fn write_object(
    columns: &mut [Cursor<'_>],
    node: u32,
    room: u64,
    out: &mut Vec<u8>,
) -> Result<(), Overflow> {
    out.push(b'{');
    for column in columns {
        out.extend(&column.label.key);
        column.write(0, Some(node), room, out)?;
    }
    out.push(b'}');
    Ok(())
}

#[inline]
fn write_value(text: Option<&str>, of: Type, out: &mut Vec<u8>) {
    match (text, of) {
        (None, _) => out.extend(b"null"),
        (Some(text), Type::Integer | Type::Boolean) => out.extend(text.as_bytes()),
        // JSON has no number for NaN and infinity.
        (Some(text), Type::Float) if text.ends_with(|last: char| last.is_ascii_digit()) => {
            // It wants a digit before the point.
            let (sign, size) = text.split_at(usize::from(text.starts_with('-')));
            [sign, if size.starts_with('.') { "0" } else { "" }, size]
                .iter()
                .for_each(|part| out.extend(part.as_bytes()));
        }
        (Some(text), Type::Float | Type::Date | Type::Timestamp { .. } | Type::Text) => write_string(text, out),
    }
}

fn write_string(text: &str, out: &mut Vec<u8>) {
    serde_json::to_writer(out, text).expect("a vector takes any string");
}
