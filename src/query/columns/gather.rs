//! Notes, for each field, which parent each of its nodes has and where its value lies. No value is
//! decoded for that.

use super::Cause;
use super::fields::{FieldTree, ROW};
use super::projection::{Projection, Purpose};
use ahash::AHashMap;
use std::ops::Range;

/// What the bytes of a value mean.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Markup {
    Text,
    /// The text of an element that is null if it has none.
    Nil,
    Cdata,
    /// With the names of the element and of the attribute, if the document declares types for any.
    Attribute(Option<[Vec<u8>; 2]>),
    /// Nothing more: they are its characters.
    Resolved,
}

/// How a kind of value is written: literal bytes, and then perhaps a value from a container.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct ValueForm {
    pub(super) literal: Vec<u8>,
    pub(super) container: Option<u32>,
    pub(super) markup: Markup,
}

/// ValueForms, numbered.
#[derive(Debug, Clone, Default)]
pub(super) struct ValueForms {
    pub(super) all: Vec<ValueForm>,
    numbers: AHashMap<ValueForm, u32>,
}

impl ValueForms {
    pub(super) fn number(&mut self, form: ValueForm) -> u32 {
        *self.numbers.entry(form).or_insert_with_key(|form| {
            self.all.push(form.clone());
            self.all.len() as u32 - 1
        })
    }
}

/// In place of a form: the value is made of parts, and its index is one in `Gatherer::joined`.
pub(super) const JOINED: u32 = u32::MAX;

/// One value: its form, and its place in that form's container.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub(super) form: u32,
    pub(super) index: u32,
}

/// Values that follow each other in one container. In regular rows a whole column is one run.
#[derive(Debug, Clone)]
pub(super) struct Run {
    pub(super) form: u32,
    pub(super) indexes: Range<u32>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Runs(pub(super) Vec<Run>);

impl Runs {
    #[inline(always)]
    pub(super) fn push(&mut self, Cell { form, index }: Cell) {
        match self.0.last_mut() {
            Some(last) if last.form == form && last.indexes.end == index => last.indexes.end += 1,
            _ => self.0.push(Run { form, indexes: index..index + 1 }),
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.0.iter().flat_map(|run| run.indexes.clone().map(|index| Cell { form: run.form, index }))
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|run| run.indexes.len()).sum()
    }
}

/// For each node of a field, which node of the parent field it lies in. The numbers never fall.
#[derive(Debug, Clone, Default)]
pub(crate) struct Parents {
    len: u32,
    /// Empty as long as each node's parent has the node's own number.
    listed: Vec<u32>,
}

impl Parents {
    #[inline(always)]
    pub(crate) fn push(&mut self, parent: u32) {
        if !self.listed.is_empty() {
            self.listed.push(parent);
        } else if parent != self.len {
            self.listed.extend((0..self.len).chain([parent]));
        }
        self.len += 1;
    }

    /// Adds one node to each of the next `count` parents.
    pub(super) fn go_on(&mut self, count: u32) {
        if let Some(&last) = self.listed.last() {
            self.listed.extend(last + 1..=last + count);
        }
        self.len += count;
    }

    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    pub(crate) fn size(&self) -> usize {
        size_of_val(&self.listed[..])
    }

    #[inline]
    pub(crate) fn of(&self, node: u32) -> u32 {
        self.listed.get(node as usize).copied().unwrap_or(node)
    }

    /// The nodes that lie in these parents.
    pub(crate) fn within(&self, parents: &Range<u32>) -> Range<u32> {
        let first = |parent: u32| match &self.listed[..] {
            [] => parent.min(self.len),
            listed => listed.partition_point(|&one| one < parent) as u32,
        };
        first(parents.start)..first(parents.end)
    }

    /// Whether two nodes have one parent.
    pub(crate) fn repeat(&self) -> bool {
        self.listed.windows(2).any(|pair| pair[0] == pair[1])
    }
}

/// The nodes of one field.
#[derive(Debug, Clone, Default)]
pub(super) struct FieldNodes {
    pub(super) parents: Parents,
    /// One for each node, unless `lacks_values`.
    pub(super) values: Runs,
    /// Texts that make the field a column unless they are all white space.
    pub(super) own_texts: Runs,
    pub(super) is_column: bool,
    pub(super) has_children: bool,
    /// Whether the texts in its elements are joined into string values, which most fields do not repay.
    pub(super) joins: bool,
    /// An element needed that, and did not get it.
    pub(super) lacks_values: bool,
}

#[derive(Debug)]
pub(super) struct Gatherer {
    pub(super) field_tree: FieldTree,
    pub(super) grows: bool,
    /// The first field that is only noticed, if any are.
    pub(super) noticed_from: Option<usize>,
    pub(super) tracks: Vec<FieldNodes>,
    pub(super) forms: ValueForms,
    /// The texts in the elements that are joined, and each such element's stretch of them.
    pub(super) parts: Vec<Cell>,
    pub(super) joined: Vec<Range<usize>>,
    /// Texts between tags, in which a broken tag may have been a row or a field.
    pub(super) strays: Runs,
    /// How many elements the row path has selected, whether or not they were kept.
    pub(super) candidates: usize,
}

impl Gatherer {
    pub(super) fn new(projection: &Projection) -> Self {
        let track = |field| {
            let purpose = projection.purpose(field);
            FieldNodes {
                is_column: purpose == Purpose::Column,
                joins: purpose != Purpose::Ancestor,
                ..FieldNodes::default()
            }
        };
        Self {
            field_tree: projection.field_tree.clone(),
            grows: projection.grows,
            noticed_from: projection.only_notices.then(|| projection.field_tree.len()),
            tracks: (0..projection.field_tree.len()).map(track).collect(),
            forms: ValueForms::default(),
            parts: Vec::new(),
            joined: Vec::new(),
            strays: Runs::default(),
            candidates: 0,
        }
    }

    /// For each field, whether its values are wanted.
    pub(super) fn wanted(&self) -> impl Iterator<Item = (&FieldNodes, bool)> + Clone {
        let end = self.noticed_from.unwrap_or(usize::MAX);
        self.tracks.iter().enumerate().map(move |(field, track)| (track, track.is_column && field < end))
    }

    /// Forgets the nodes for another walk, which joins the texts of all that have turned out to be columns.
    pub(super) fn start_again(&mut self) {
        for track in &mut self.tracks {
            let is_column = track.is_column;
            *track = FieldNodes { is_column, joins: is_column || track.joins, ..FieldNodes::default() };
        }
        (self.parts, self.joined, self.candidates) = (Vec::new(), Vec::new(), 0);
    }

    /// The field of a node in `parent`, if it is gathered.
    #[inline]
    pub(super) fn field(&mut self, parent: usize, name: &[u8]) -> Result<Option<usize>, Cause> {
        match self.field_tree.child(parent, name) {
            None if self.grows => {
                let field = match self.field_tree.add(parent, name) {
                    Err(_) if self.noticed_from.is_some() => return Ok(None),
                    added => added?,
                };
                self.tracks.push(FieldNodes { is_column: name.starts_with(b"@"), ..FieldNodes::default() });
                Ok(Some(field))
            }
            known => Ok(known),
        }
    }

    /// Starts a node, and returns its number.
    #[inline(always)]
    pub(super) fn begin(&mut self, field: usize, parent: usize) -> u32 {
        let parent = self.tracks[parent].parents.len - u32::from(field != ROW);
        let parents = &mut self.tracks[field].parents;
        parents.push(parent);
        parents.len - 1
    }

    /// Notes what an element is like. One with no children makes a column, unless it is the row.
    #[inline]
    pub(super) fn describe(&mut self, field: usize, has_children: bool) {
        let track = &mut self.tracks[field];
        track.has_children |= has_children;
        track.is_column |= self.grows && !has_children && field != ROW;
    }

    /// Gives the field's last node the texts from `first_part` on as its value.
    #[inline]
    pub(super) fn join(&mut self, field: usize, first_part: usize) {
        let cell = match self.parts[first_part..] {
            [only] => only,
            _ => {
                self.joined.push(first_part..self.parts.len());
                Cell { form: JOINED, index: self.joined.len() as u32 - 1 }
            }
        };
        self.tracks[field].values.push(cell);
    }
}
