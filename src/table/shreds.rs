//! Work on rows that have been taken apart by field: trimming their values, and cutting them off at a limit.

use super::Cause;
use super::schema::column::children;
use crate::query::columns::{Entries, FieldTree, Parents, Projection, ROW, Shred, Texts, Values};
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

/// Gives each row one node of a computed field, with this text.
pub(super) fn fill(shred: &mut Shred, field: usize, text: &str) -> Result<(), Cause> {
    let (strand, mut texts) = (&mut shred.strands[field], Texts::with_capacity(1));
    texts.bytes.extend(text.as_bytes());
    texts.end_value()?;
    (0..shred.rows as u32).for_each(|row| strand.parents.push(row));
    let values = Values { entries: Entries::Texts(texts), picks: Some(vec![0; shred.rows]), nils: Vec::new() };
    (strand.kinds, strand.values) = (None, Some(values));
    Ok(())
}

/// The fields of the child elements among `children`.
fn elements<'a>(field_tree: &'a FieldTree, children: &'a [usize]) -> impl Iterator<Item = usize> {
    children.iter().copied().filter(|&child| !field_tree.name(child).starts_with('@') && !field_tree.is_computed(child))
}

/// The bytes other than white space in the string values of a field's nodes; `None` if a column among them has not
/// been decoded. A field that is no column has no text of its own.
fn visible_len(shred: &Shred, children: &[Vec<usize>], field: usize) -> Result<Option<usize>, Cause> {
    match &shred.strands[field].values {
        Some(values) => Ok(Some(values.clone().into_texts()?.bytes.iter().filter(|&&byte| !is_blank(byte)).count())),
        None if shred.strands[field].is_column => Ok(None),
        None => visible_len_below(shred, children, field),
    }
}

fn visible_len_below(shred: &Shred, children: &[Vec<usize>], field: usize) -> Result<Option<usize>, Cause> {
    elements(&shred.field_tree, &children[field]).map(|child| visible_len(shred, children, child)).sum()
}

/// Whether the shred's values show that a node of this field has text that is neither white space nor in a child.
pub(super) fn has_own_text(shred: &Shred, children: &[Vec<usize>], field: usize) -> Result<bool, Cause> {
    let strand = &shred.strands[field];
    Ok(match strand.values.as_ref().map(|values| &values.entries) {
        None => false,
        Some(_) if strand.has_children => {
            let below = visible_len_below(shred, children, field)?;
            below.is_some() && visible_len(shred, children, field)? > below
        }
        Some(Entries::Texts(texts)) => !texts.bytes.iter().all(|&byte| is_blank(byte)),
        Some(Entries::Numbers(..)) => strand.parents.len() > 0,
    })
}

/// Keeps the first `rows` rows. What the shred says of the fields that `projection` has found is then true of those
/// rows alone.
pub(super) fn truncate(shred: &mut Shred, rows: usize, projection: &Projection) -> Result<(), Cause> {
    if rows >= shred.rows {
        return Ok(());
    }
    shred.rows = rows;
    for field in 0..shred.strands.len() {
        let above =
            if field == ROW { rows as u32 } else { shred.strands[shred.field_tree.parent(field)].parents.len() };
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
    if projection.grows { describe_again(shred) } else { Ok(()) }
}

/// Works out which fields have children, and which are columns.
fn describe_again(shred: &mut Shred) -> Result<(), Cause> {
    let children = children(&shred.field_tree);
    for field in 0..shred.strands.len() {
        let mut has_child = vec![false; shred.strands[field].parents.len() as usize];
        for parents in elements(&shred.field_tree, &children[field]).map(|child| &shred.strands[child].parents) {
            (0..parents.len()).for_each(|node| has_child[parents.of(node) as usize] = true);
        }
        shred.strands[field].has_children = has_child.contains(&true);
        let is_column = (field != ROW && has_child.contains(&false)) || has_own_text(shred, &children, field)?;
        shred.strands[field].is_column &= is_column;
    }
    Ok(())
}
