//! Turns the rows of one stretch of a document into fields of values. A first walk gathers what the
//! predicates read, which are then evaluated a column at a time; a second gathers the rows that pass.

use super::Cause;
use super::decoder::Decoder;
use super::fields::{FieldTree, MAX_COLUMNS, ROW};
use super::gather::{Gatherer, Parents, Runs};
use super::projection::{Detail, FieldPath, Projection};
use super::values::Values;
use crate::layout::summary::Kinds;
use crate::query::blocks::Containers;
use crate::query::forward::Predicate;
use crate::scan::is_blank;
use crate::xml::Resolver;

/// About what a field takes in a field tree, with a strand that has no nodes.
const FIELD_SIZE: usize = 300;

/// Shows rows to a gatherer: by a block's shapes, or from a recording.
pub(super) trait Walk {
    /// `kept` says which of the rows to show, if not all. Returns false if this walk cannot follow them.
    fn walk(&self, containers: &Containers, gatherer: &mut Gatherer, kept: Option<&[bool]>) -> Result<bool, Cause>;
}

/// The nodes of one field in some rows.
#[derive(Debug)]
pub(crate) struct Strand {
    pub(crate) parents: Parents,
    pub(crate) is_column: bool,
    pub(crate) has_children: bool,
    /// Of a column, if the projection asks for kinds.
    pub(crate) kinds: Option<Kinds>,
    /// Of a column, if it asks for values.
    pub(crate) values: Option<Values>,
}

/// Some rows, taken apart by field.
#[derive(Debug, Default)]
pub(crate) struct Shred {
    pub(crate) rows: usize,
    pub(crate) field_tree: FieldTree,
    /// One for each field; none if there are no rows, or if they were only counted.
    pub(crate) strands: Vec<Strand>,
    pub(crate) detail: Detail,
}

impl Shred {
    /// About how many bytes it holds.
    pub(crate) fn size(&self) -> usize {
        let size = |one: &Strand| FIELD_SIZE + one.parents.size() + one.values.as_ref().map_or(0, Values::size);
        self.strands.iter().map(size).sum()
    }
}

/// What is wanted of the elements that a row path selects.
#[derive(Debug, Clone, Copy)]
pub(super) struct Selection<'a> {
    pub(super) filter: Option<&'a (Predicate<FieldPath>, Projection)>,
    /// `None` to count them.
    pub(super) projection: Option<&'a Projection>,
}

/// `None` if the walk cannot follow the rows, or a broken tag may have been one.
pub(super) fn shred(
    Selection { filter, projection }: Selection<'_>,
    rows: &impl Walk,
    containers: &mut Containers,
    resolver: &mut Resolver,
) -> Result<Option<Shred>, Cause> {
    let mut kept = None;
    if let Some((predicate, read)) = filter {
        let mut gatherer = Gatherer::new(read);
        if !rows.walk(containers, &mut gatherer, None)? {
            return Ok(None);
        }
        let mut decoder = Decoder { gatherer: &gatherer, containers, resolver };
        if projection.is_some() && decoder.has_broken_tag()? {
            return Ok(None);
        }
        let passing = decoder.filter(predicate, ROW)?;
        let count = passing.iter().filter(|&&passes| passes).count();
        if count == 0 || projection.is_none() {
            return Ok(Some(Shred { rows: count, ..Shred::default() }));
        }
        kept = Some(passing);
    }
    let nothing = Projection::default();
    let projection = projection.unwrap_or(&nothing);
    let mut gatherer = Gatherer::new(projection);
    if !rows.walk(containers, &mut gatherer, kept.as_deref())?
        || (Decoder { gatherer: &gatherer, containers, resolver }).has_broken_tag()?
    {
        return Ok(None);
    }
    find_own_texts(&mut gatherer, containers, resolver)?;
    if !projection.only_notices && gatherer.tracks.iter().filter(|track| track.is_column).count() > MAX_COLUMNS {
        return Err(Cause::TooManyColumns);
    }
    // Even if these rows are blank, others may make their text a column.
    let row = &mut gatherer.tracks[ROW];
    let has_own_text = row.is_column;
    row.is_column |= projection.grows && !row.has_children;
    let detail = projection.detail_for(row.parents.len() as usize);
    if detail != Detail::Places && gatherer.wanted().any(|(one, is_wanted)| is_wanted && one.lacks_values) {
        gatherer.start_again();
        rows.walk(containers, &mut gatherer, kept.as_deref())?;
    }
    for (column, path) in &projection.paths {
        let (parents, values) = Decoder { gatherer: &gatherer, containers, resolver }.reach(path, ROW)?;
        (gatherer.tracks[*column].parents, gatherer.tracks[*column].values) = (parents, values);
    }
    let mut shred = strands(gatherer, detail, containers, resolver)?;
    shred.strands[ROW].is_column = has_own_text;
    Ok(Some(shred))
}

/// Makes a column of each field whose elements have text of their own.
fn find_own_texts(gatherer: &mut Gatherer, containers: &mut Containers, resolver: &mut Resolver) -> Result<(), Cause> {
    for field in 0..gatherer.tracks.len() {
        let own = std::mem::take(&mut gatherer.tracks[field].own_texts);
        if !gatherer.tracks[field].is_column && !own.0.is_empty() {
            if gatherer.noticed_from.is_some_and(|first| field >= first) {
                continue;
            }
            let texts = Decoder { gatherer, containers, resolver }.values(&own)?.into_texts()?;
            gatherer.tracks[field].is_column = !texts.bytes.iter().all(|&byte| is_blank(byte));
        }
    }
    Ok(())
}

fn strands(
    gatherer: Gatherer,
    detail: Detail,
    containers: &mut Containers,
    resolver: &mut Resolver,
) -> Result<Shred, Cause> {
    let mut decoder = Decoder { gatherer: &gatherer, containers, resolver };
    let tracks = gatherer.wanted();
    let columns =
        tracks.map(|(track, is_wanted)| Some(&track.values).filter(|_| is_wanted && detail != Detail::Places));
    let told = |runs: Option<&Runs>| runs.filter(|_| detail == Detail::Kinds).and_then(|runs| decoder.summarized(runs));
    let told: Vec<Option<Kinds>> = columns.clone().map(told).collect();
    let unread = columns.zip(&told).map(|(runs, told)| runs.filter(|_| told.is_none()));
    decoder.fetch(unread.clone().flatten())?;
    let mut read = Vec::new();
    for (runs, &told) in unread.zip(&told) {
        let values = runs.map(|runs| decoder.values(runs)).transpose()?;
        read.push(if detail == Detail::Kinds {
            (told.or(values.map(|all| all.kinds())), None)
        } else {
            (None, values)
        });
    }
    let rows = gatherer.tracks[ROW].parents.len() as usize;
    let strands = gatherer.tracks.into_iter().zip(read).map(|(track, (kinds, values))| Strand {
        parents: track.parents,
        is_column: track.is_column,
        has_children: track.has_children,
        kinds,
        values,
    });
    Ok(Shred { rows, field_tree: gatherer.field_tree, strands: strands.collect(), detail })
}
