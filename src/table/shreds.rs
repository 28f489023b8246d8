//! Work on rows that have been taken apart by field: trimming their values, and cutting them off at a limit.

use super::Cause;
use super::schema::column::children;
use crate::query::columns::{Entries, FieldTree, Parents, ROW, Shred, Texts, Values};
use crate::scan::is_blank;

/// Strips white space from both ends of each value.
pub(super) fn trim(shred: &mut Shred) {
    for values in shred.strands.iter_mut().filter_map(|strand| strand.values.as_mut()) {
        let Entries::Texts(Texts { bytes, offsets }) = &mut values.entries else { continue };
        let (mut start, mut len) = (0, 0);
        for offset in &mut offsets[1..] {
            let text = &bytes[start..*offset as usize];
            let first = text.iter().position(|&byte| !is_blank(byte)).unwrap_or(0);
            let end = text.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1);
            bytes.copy_within(start + first..start + end, len);
            (start, len) = (*offset as usize, len + end - first);
            *offset = len as i32;
        }
        bytes.truncate(len);
    }
}

/// The fields of the child elements among `children`.
fn elements<'a>(outline: &'a FieldTree, children: &'a [usize]) -> impl Iterator<Item = usize> {
    children.iter().copied().filter(|&child| !outline.name(child).starts_with('@') && !outline.is_computed(child))
}

/// The bytes other than white space in the string values of a field's nodes. One that is no column has no text
/// of its own.
fn visible_len(shred: &Shred, children: &[Vec<usize>], field: usize) -> Result<usize, Cause> {
    match &shred.strands[field].values {
        Some(values) => Ok(values.clone().into_texts()?.bytes.iter().filter(|&&byte| !is_blank(byte)).count()),
        None => visible_len_below(shred, children, field),
    }
}

fn visible_len_below(shred: &Shred, children: &[Vec<usize>], field: usize) -> Result<usize, Cause> {
    elements(&shred.outline, &children[field]).map(|child| visible_len(shred, children, child)).sum()
}

/// Whether a node of this field has text that is neither white space nor in a child. The shred must have the values
/// of all that is in its rows.
pub(super) fn has_own_text(shred: &Shred, children: &[Vec<usize>], field: usize) -> Result<bool, Cause> {
    let strand = &shred.strands[field];
    Ok(match strand.values.as_ref().map(|values| &values.entries) {
        None => false,
        Some(_) if strand.has_children => {
            visible_len(shred, children, field)? > visible_len_below(shred, children, field)?
        }
        Some(Entries::Texts(texts)) => !texts.bytes.iter().all(|&byte| is_blank(byte)),
        Some(Entries::Numbers(..)) => strand.parents.len() > 0,
    })
}

/// Keeps the first `rows` rows. If the shred `has_all` that is in them, what it says of the fields is then true
/// of those rows alone.
pub(super) fn truncate(shred: &mut Shred, rows: usize, has_all: bool) -> Result<(), Cause> {
    if rows >= shred.rows {
        return Ok(());
    }
    shred.rows = rows;
    for field in 0..shred.strands.len() {
        let above = if field == ROW { rows as u32 } else { shred.strands[shred.outline.parent(field)].parents.len() };
        let (strand, mut parents) = (&mut shred.strands[field], Parents::default());
        strand.parents.within(&(0..above)).for_each(|node| parents.push(strand.parents.of(node)));
        let nils =
            strand.values.iter().flat_map(|all| &all.nils).copied().filter(|&node| node < parents.len()).collect();
        if let Some(mut texts) = strand.values.take().map(Values::into_texts).transpose()? {
            texts.offsets.truncate(parents.len() as usize + 1);
            texts.bytes.truncate(texts.offsets.last().map_or(0, |&end| end as usize));
            strand.values = Some(Values { entries: Entries::Texts(texts), picks: None, nils });
        }
        strand.parents = parents;
    }
    if has_all { describe_again(shred) } else { Ok(()) }
}

/// Works out which fields have children, and which are columns.
fn describe_again(shred: &mut Shred) -> Result<(), Cause> {
    let children = children(&shred.outline);
    for field in 0..shred.strands.len() {
        let mut has_child = vec![false; shred.strands[field].parents.len() as usize];
        for parents in elements(&shred.outline, &children[field]).map(|child| &shred.strands[child].parents) {
            (0..parents.len()).for_each(|node| has_child[parents.of(node) as usize] = true);
        }
        shred.strands[field].has_children = has_child.contains(&true);
        let is_column = (field != ROW && has_child.contains(&false)) || has_own_text(shred, &children, field)?;
        shred.strands[field].is_column &= is_column;
    }
    Ok(())
}
