//! The route for any expression and any document: the walker finds each row, on one thread.

use super::method::Method;
use super::{Cause, Table};
use crate::query::columns::{Markup, ROW, Recording, Shred};
use crate::query::rows::{Relative, Row};
use crate::query::syntax::NodeKind;
use crate::query::tree::{NodeId, Tree, Value};
use crate::query::{self, Input, Summary, Warning};
use crate::xml::Unread;
use std::io;
use std::ops::Range;

/// Rows are taken apart when so many bytes of them are recorded.
const RECORDING_SIZE: usize = 4 << 20;

/// Hands `take` the rows, apart from the first `skipped`.
pub(super) fn read(
    table: &Table,
    method: &Method,
    input: &mut Input<'_>,
    mut skipped: usize,
    take: &mut dyn FnMut(Shred) -> Result<(), Cause>,
) -> Result<Summary, Cause> {
    let (projection, outline) = (method.projection.without_paths(), &method.projection.outline);
    // The lists on the way to a deeper field line up only if the row is there with its structure.
    let is_deep = |field: usize| outline.parent(field) != ROW && !outline.is_computed(field);
    let is_whole =
        table.columns.is_empty() || projection.grows || method.picked.iter().any(|&(_, field)| is_deep(field));
    let (mut fields, mut expressions) = (Vec::new(), Vec::new());
    for (&(_, field), (_, expression)) in method.picked.iter().zip(&table.columns) {
        if !fields.iter().any(|&(known, _)| known == field) && (!is_whole || outline.is_computed(field)) {
            fields.push((field, outline.way_to(field).len()));
            expressions.push(expression.clone());
        }
    }
    expressions.extend(is_whole.then(Relative::everything));

    let (mut recording, mut failure) = (Recording::default(), None);
    let mut record = |row: &Row<'_>| {
        recording.begin_row();
        recording.open(b"");
        for (column, &(field, depth)) in fields.iter().enumerate() {
            let name = outline.name(field).as_bytes();
            if depth > 1 {
                record_steps(row, row.node, (column, 0..depth), name, &mut recording);
                continue;
            }
            for_each_text(row.value(column), row.tree, |text, markup| match field {
                ROW if markup == Markup::Nil => recording.nil(),
                ROW => recording.text(text, markup),
                _ => recording.property([name, b""], text, markup),
            });
        }
        if is_whole {
            record_content(row.tree, row.node, &mut recording);
        }
        recording.close();
        if recording.size() < RECORDING_SIZE {
            return Ok(());
        }
        recording.check_size(0, None)?;
        take(std::mem::take(&mut recording).into_shred(&projection)?)
    };
    let outcome = table.rows.rows(input, &expressions, &mut |row| {
        if skipped > 0 {
            skipped -= 1;
            return Ok(());
        }
        failure = record(row).err();
        if failure.is_some() { Err(query::Error::Output(io::ErrorKind::Interrupted.into())) } else { Ok(()) }
    });
    let summary = failure.map_or(outcome.map_err(Cause::from), Err)?;
    if summary.warnings.iter().any(|warning| matches!(warning, Warning::CutShort { .. })) {
        return Err(Cause::CutShort);
    }
    match &summary.unread {
        Unread { has_invalid_bytes: true, .. } => return Err(Cause::BadBytes),
        Unread { entity: Some(name), .. } => return Err(Cause::UnknownEntity(name.clone())),
        Unread { .. } => {}
    }
    if recording.size() > 0 {
        take(recording.into_shred(&projection)?)?;
    }
    Ok(summary)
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
