//! Cuts rows into batches of bounded size: a null for what is missing, a list for what repeats.
//!
//! Until then a missing value takes no room. A wide table that is mostly null can be a thousand times the size of
//! its document, so a batch's size is worked out before it is made.

use super::Cause;
use super::schema::column::Columns;
use crate::query::columns::Parents;
use crate::{DecodeOptions, query};
use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, ListArray, RecordBatch, RecordBatchOptions, StructArray, UInt32Array, new_null_array};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, SchemaRef};
use std::ops::Range;
use std::sync::Arc;

/// A batch has so many rows at most, and about so many bytes. Under a memory limit it takes this share of that.
const MAX_ROWS: usize = 64 << 10;
const MAX_BATCH: u64 = 8 << 20;
const BATCH_SHARE: u64 = 16;
/// The thread that has read a block makes so many of its batches, if those of all threads fit this share of the limit.
const MAX_EAGER: u64 = 8;
const EAGER_SHARE: u64 = 4;
/// The cells of one row, apart from their text, may take so much, and this share of the limit.
const MAX_ROW: u64 = 1 << 30;
const ROW_SHARE: u64 = 2;
/// About what a cell takes, and an array without any.
const CELL_SIZE: u64 = 8;
const ARRAY_SIZE: u64 = 256;
/// Quotes and escapes make a text about so many times as long at most.
const ESCAPE_FACTOR: u64 = 4;

/// For each step to a column's nodes, their parents and whether it makes a list.
pub(super) type Way = Vec<(Arc<Parents>, bool)>;

/// How large batches may be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Room {
    pub(super) batch: u64,
    /// What a batch takes whatever its rows.
    overhead: u64,
    limit: Option<u64>,
    /// How many batches of a block are made ahead.
    pub(super) eager: usize,
}

impl Room {
    pub(super) fn new(columns: &Columns, options: &DecodeOptions) -> Self {
        let (limit, mut overhead) = (options.memory_limit, 0);
        columns.visit(&mut |path| overhead += ARRAY_SIZE * (1 + path[path.len() - 1].lists() as u64));
        let batch = limit.map_or(MAX_BATCH, |limit| MAX_BATCH.min(limit / BATCH_SHARE)).max(overhead).max(1);
        let ahead =
            limit.map_or(MAX_EAGER * MAX_BATCH, |limit| limit / EAGER_SHARE / options.capacity().threads as u64);
        Self { batch, overhead, limit, eager: MAX_EAGER.min(ahead / (batch + overhead)) as usize }
    }

    /// The bytes that one row may take, if so many are for its text.
    fn row(&self, text: u64) -> u64 {
        self.limit.map_or(u64::MAX, |limit| limit / ROW_SHARE).min(MAX_ROW + text)
    }

    /// Why there is no room for a row of this size.
    pub(super) fn too_large(&self, size: u64) -> Cause {
        let (needed, limit) = (size * ROW_SHARE, self.limit.unwrap_or(u64::MAX));
        if needed > limit { query::Error::MemoryLimit { needed, limit }.into() } else { Cause::TooLarge }
    }

    /// The first of these rows that make one batch of these columns.
    pub(super) fn first_batch(&self, columns: &[Filled], rows: Range<u32>) -> Result<Range<u32>, Cause> {
        let mut len = rows.len().min(MAX_ROWS) as u64;
        loop {
            let first = rows.start..rows.start + len as u32;
            let Size { cells, text } = Size::sum(columns.iter().map(|one| one.size(first.clone(), len)));
            if len > 1 && cells + text > self.batch {
                // A little less than in proportion, so that the next try is likely to be the last.
                len = (len * self.batch / (cells + text) * 15 / 16).max(1);
                continue;
            }
            let needed = cells + self.overhead;
            return if needed > self.row(0) { Err(self.too_large(needed)) } else { Ok(first) };
        }
    }
}

/// The bytes that some cells take in a batch.
#[derive(Debug, Clone, Copy, Default)]
struct Size {
    cells: u64,
    text: u64,
}

impl Size {
    fn sum(all: impl Iterator<Item = Self>) -> Self {
        all.fold(Self::default(), |sum, one| Self { cells: sum.cells + one.cells, text: sum.text + one.text })
    }
}

/// A column's nodes in some rows.
#[derive(Debug, Clone)]
pub(super) struct Filled {
    pub(super) way: Way,
    pub(super) filling: Filling,
}

#[derive(Debug, Clone)]
pub(super) enum Filling {
    /// One for each node.
    Values(ArrayRef),
    Struct(Vec<Filled>),
}

/// The node in each place of an array, if some places have none.
type Places = Option<Vec<Option<u32>>>;

impl Filled {
    /// In these nodes of its parent, which are spread over so many places.
    fn size(&self, mut nodes: Range<u32>, mut places: u64) -> Size {
        let mut cells = places * CELL_SIZE;
        for (parents, is_list) in &self.way {
            nodes = parents.within(&nodes);
            if *is_list {
                places = nodes.len() as u64;
                cells += places * CELL_SIZE;
            }
        }
        let inner = match &self.filling {
            Filling::Struct(fields) => Size::sum(fields.iter().map(|field| field.size(nodes.clone(), places))),
            Filling::Values(values) => {
                let offsets = values.as_string_opt::<i32>().map(|texts| texts.value_offsets());
                let text = offsets.map_or(0, |offsets| offsets[nodes.end as usize] - offsets[nodes.start as usize]);
                Size { cells: 0, text: text as u64 }
            }
        };
        Size { cells: cells + inner.cells, ..inner }
    }

    /// About how many bytes it holds. Columns may share parents, which are counted for the last step only.
    fn memory(&self) -> usize {
        let inner = match &self.filling {
            Filling::Struct(fields) => fields.iter().map(Self::memory).sum(),
            Filling::Values(values) => values.get_array_memory_size(),
        };
        ARRAY_SIZE as usize + size_of_val(&self.way[..]) + self.way.last().map_or(0, |last| last.0.size()) + inner
    }

    /// The same with only one field in each struct, by their indexes from the outside in.
    pub(super) fn only(&self, fields: &[usize]) -> Self {
        let filling = match (&self.filling, fields) {
            (Filling::Struct(all), [index, rest @ ..]) => Filling::Struct(vec![all[*index].only(rest)]),
            (filling, _) => filling.clone(),
        };
        Self { way: self.way.clone(), filling }
    }

    /// Its cells in these rows, of the type `of`.
    pub(super) fn array(&self, of: &DataType, rows: Range<u32>) -> ArrayRef {
        self.array_in(of, rows, None)
    }

    fn array_in(&self, mut of: &DataType, mut nodes: Range<u32>, mut places: Places) -> ArrayRef {
        let mut lists = Vec::new();
        for (parents, is_list) in &self.way {
            let above = nodes;
            nodes = parents.within(&above);
            if !is_list && places.is_none() && nodes.len() == above.len() {
                continue;
            }
            let mut next = nodes.start;
            let children = places.take().unwrap_or_else(|| above.map(Some).collect()).into_iter().map(|parent| {
                let first = next;
                while next < nodes.end && Some(parents.of(next)) == parent {
                    next += 1;
                }
                first..next
            });
            match of {
                DataType::List(item) if *is_list => {
                    lists.push((item, OffsetBuffer::<i32>::from_lengths(children.map(|children| children.len()))));
                    of = item.data_type();
                }
                _ => places = Some(children.map(|mut children| children.next()).collect()),
            }
        }
        let innermost: ArrayRef = match (&self.filling, of, places) {
            (Filling::Struct(filled), DataType::Struct(fields), places) => {
                let pairs = filled.iter().zip(fields);
                let arrays = pairs.map(|(one, field)| one.array_in(field.data_type(), nodes.clone(), places.clone()));
                let nulls = places.as_ref().map(|places| places.iter().map(Option::is_some).collect());
                Arc::new(StructArray::new(fields.clone(), arrays.collect(), nulls))
            }
            (Filling::Struct(_), ..) => unreachable!("the columns follow the schema"),
            (Filling::Values(values), _, None) => values.slice(nodes.start as usize, nodes.len()),
            (Filling::Values(_), _, Some(places)) if nodes.is_empty() => new_null_array(of, places.len()),
            (Filling::Values(values), _, Some(places)) => {
                arrow_select::take::take(values, &UInt32Array::from(places), None).expect("each node is taken once")
            }
        };
        let wrap =
            |items, (item, offsets)| Arc::new(ListArray::new(Arc::clone(item), offsets, items, None)) as ArrayRef;
        lists.into_iter().rev().fold(innermost, wrap)
    }
}

/// Some rows, as an iterator of batches.
#[derive(Debug, Clone)]
pub(super) struct Slices {
    pub(super) columns: Arc<[Filled]>,
    /// Those that are left.
    pub(super) rows: Range<u32>,
    arrow: SchemaRef,
    pub(super) room: Room,
}

impl Slices {
    pub(super) fn new(columns: Vec<Filled>, rows: u32, arrow: SchemaRef, room: Room) -> Self {
        Self { columns: columns.into(), rows: 0..rows, arrow, room }
    }

    /// About how many bytes it holds.
    pub(super) fn memory(&self) -> usize {
        self.columns.iter().map(Filled::memory).sum()
    }

    /// The bytes that a piece of text may take with its last row.
    pub(super) fn room_for_lines(&self) -> u64 {
        self.room.row(self.memory() as u64 * ESCAPE_FACTOR)
    }

    /// Takes a batch from the rows that are left.
    pub(super) fn next_batch(&mut self) -> Result<RecordBatch, Cause> {
        let rows = self.room.first_batch(&self.columns, self.rows.clone())?;
        self.rows.start = rows.end;
        let columns = self.columns.iter().zip(self.arrow.fields());
        let arrays = columns.map(|(column, field)| column.array(field.data_type(), rows.clone()));
        let options = RecordBatchOptions::new().with_row_count(Some(rows.len()));
        let batch = RecordBatch::try_new_with_options(self.arrow.clone(), arrays.collect(), &options);
        Ok(batch.expect("the columns follow the schema"))
    }
}

impl Iterator for Slices {
    type Item = Result<RecordBatch, Cause>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.rows.is_empty()).then(|| self.next_batch())
    }
}
