//! The route for any expression and any document: the walker finds each row, on one thread.

use super::method::{Expressions, Method, Sink};
use super::{Cause, Table};
use crate::query::columns::{Markup, Projection, ROW, Recording, Shred};
use crate::query::rows::{Relative, Row};
use crate::query::syntax::NodeKind;
use crate::query::tree::{NodeId, Tree, Value};
use crate::query::{self, Input, Summary, Warning};
use crate::xml::Unread;
use std::io;
use std::ops::Range;

/// Rows are taken apart when so many bytes of them are recorded, or this share of the memory limit.
const RECORDING_SIZE: u64 = 4 << 20;
const RECORDING_SHARE: u64 = 16;

/// Records rows, of one document or of many small ones, and takes them apart together.
pub(super) struct Walker<'a> {
    pub(super) method: &'a Method,
    projection: Projection,
    /// The columns that are evaluated: each one's number, its field and that field's depth.
    evaluated: Vec<(usize, usize, usize)>,
    /// Whether all that lies in a row is recorded.
    is_whole: bool,
    recording: Recording,
    most: usize,
}

impl<'a> Walker<'a> {
    pub(super) fn new(table: &Table, method: &'a Method) -> Self {
        let (projection, field_tree) = (method.projection.without_paths(), &method.projection.field_tree);
        // The lists on the way to a deeper field line up only if the row is there with its structure.
        let is_deep = |field: usize| field_tree.parent(field) != ROW && !field_tree.is_computed(field);
        let is_whole =
            projection.grows || method.has_unpicked || method.picked.iter().any(|&(_, field)| is_deep(field));
        let mut evaluated = Vec::new();
        for (column, &(_, field)) in method.picked.iter().enumerate() {
            if !evaluated.iter().any(|&(_, known, _)| known == field) && (!is_whole || field_tree.is_computed(field)) {
                evaluated.push((column, field, field_tree.way_to(field).len()));
            }
        }
        let most =
            table.options.memory_limit.map_or(RECORDING_SIZE, |limit| RECORDING_SIZE.min(limit / RECORDING_SHARE));
        Self { method, projection, evaluated, is_whole, recording: Recording::default(), most: most as usize }
    }

    /// Records the rows, apart from the first `skipped`, and hands them to `take` whenever there are enough.
    pub(super) fn read(
        &mut self,
        Expressions { rows, columns }: &Expressions<'_>,
        input: &mut Input<'_>,
        mut skipped: usize,
        take: Sink<'_, Shred>,
    ) -> Result<Summary, Cause> {
        let (bounds, mut failure) = (&self.method.bounds, None);
        let evaluated = self.evaluated.iter().map(|&(column, ..)| &*columns[column]);
        let mut expressions: Vec<Relative> = evaluated.chain(bounds.iter().map(|bound| &bound.path)).cloned().collect();
        expressions.extend(self.is_whole.then(Relative::everything));
        let (first_bound, mut left_out) = (self.evaluated.len(), 0);
        let outcome = rows.rows(input, &expressions, &mut |row| {
            // The column scan that has given the skipped rows has kept to the bounds.
            if !bounds.iter().zip(first_bound..).all(|(bound, column)| bound.admits(row.value(column), row.tree)) {
                left_out += 1;
            } else if skipped > 0 {
                skipped -= 1;
            } else {
                failure = self.record(row, take).err();
            }
            if failure.is_some() { Err(query::Error::Output(io::ErrorKind::Interrupted.into())) } else { Ok(()) }
        });
        let summary = failure.map_or(outcome.map_err(Cause::from), Err)?;
        if summary.warnings.iter().any(|warning| matches!(warning, Warning::CutShort { .. })) {
            return Err(Cause::CutShort);
        }
        match &summary.unread {
            Unread { has_invalid_bytes: true, .. } => Err(Cause::BadBytes),
            Unread { entity: Some(name), .. } => Err(Cause::UnknownEntity(name.clone())),
            Unread { .. } => Ok(Summary { count: summary.count - left_out, ..summary }),
        }
    }

    fn record(&mut self, row: &Row<'_>, take: Sink<'_, Shred>) -> Result<(), Cause> {
        let recording = &mut self.recording;
        recording.begin_row();
        recording.open(b"");
        for (column, &(_, field, depth)) in self.evaluated.iter().enumerate() {
            let name = self.projection.field_tree.name(field).as_bytes();
            if depth > 1 {
                record_steps(row, row.node, (column, 0..depth), name, recording);
                continue;
            }
            for_each_text(row.value(column), row.tree, |text, markup| match field {
                ROW if markup == Markup::Nil => recording.nil(),
                ROW => recording.text(text, markup),
                _ => recording.property([name, b""], text, markup),
            });
        }
        if self.is_whole {
            record_content(row.tree, row.node, recording);
        }
        recording.close();
        if recording.size() < self.most {
            return Ok(());
        }
        recording.check_size(0, None)?;
        self.finish(take)
    }

    /// Hands `take` the rows that are recorded.
    pub(super) fn finish(&mut self, take: Sink<'_, Shred>) -> Result<(), Cause> {
        match std::mem::take(&mut self.recording) {
            recording if recording.size() > 0 => take(recording.into_shred(&self.projection)?),
            _ => Ok(()),
        }
    }
}

/// The string value of each node, or the one value as a string. NaN is no value.
fn for_each_text(value: Value<'_>, tree: &Tree, mut take: impl FnMut(&[u8], Markup)) {
    match value {
        Value::Nodes(nodes) => nodes.iter().for_each(|&node| take(tree.text(node), markup(tree, node))),
        Value::Number(number) if number.is_nan() => {}
        other => take(&other.string(tree), Markup::Resolved),
    }
}

fn markup(tree: &Tree, node: NodeId) -> Markup {
    if tree.is_nil(node) { Markup::Nil } else { Markup::Resolved }
}

/// Records what these steps of a column reach from a node, each node inside the one before.
fn record_steps(
    row: &Row<'_>,
    from: NodeId,
    (column, mut steps): (usize, Range<usize>),
    name: &[u8],
    to: &mut Recording,
) {
    for node in steps.next().map_or(Vec::new(), |step| row.step(column, step, from)) {
        if steps.is_empty() {
            to.property([name, b""], row.tree.text(node), markup(row.tree, node));
        } else {
            to.open(name);
            record_steps(row, node, (column, steps.clone()), name, to);
            to.close();
        }
    }
}

/// Records all that lies in a row. One that is no element has nothing but its text.
fn record_content(tree: &Tree, row: NodeId, recording: &mut Recording) {
    if !matches!(tree.kind(row), NodeKind::Element | NodeKind::Document) {
        return recording.text(tree.text(row), Markup::Resolved);
    }
    let enter = |element, recording: &mut Recording| {
        for attribute in tree.attributes(element) {
            recording.property([b"@", tree.name(attribute)], tree.text(attribute), Markup::Resolved);
        }
        if tree.is_nil(element) {
            recording.nil();
        }
        tree.children(element)
    };
    let mut open = vec![enter(row, recording)];
    while let Some(children) = open.last_mut() {
        let Some(node) = children.next() else {
            open.pop();
            open.last().into_iter().for_each(|_| recording.close());
            continue;
        };
        match tree.kind(node) {
            NodeKind::Element => {
                recording.open(tree.name(node));
                open.push(enter(node, recording));
            }
            NodeKind::Text => recording.text(tree.text(node), Markup::Resolved),
            NodeKind::Document
            | NodeKind::Attribute
            | NodeKind::Comment
            | NodeKind::Instruction
            | NodeKind::Namespace => {}
        }
    }
}
