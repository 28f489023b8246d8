//! Moves about one block's tree by rank and select, decoding only the pieces on the way.

use super::fm::Fm;
use super::store::Store;
use crate::base::fault::{Budget, Fault};
use crate::layout::tree::alphabet::{Alphabet, Label, Name, Role};
use crate::layout::tree::index::bwt::Table;
use crate::layout::tree::index::head::{self, Head, PIECE, PREFIX};
use crate::layout::tree::transform::Census;
use crate::{Block, Error};
use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

/// Something that a label has, perhaps more than once, and that can be counted and found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Last,
    Stray,
    Declaration,
    AnyElement,
    Element(Name),
    Open(Name),
    /// An element with a value for this attribute, or with `None` a leaf with a hole for text.
    Field(Name, Option<Name>),
    /// A hole for this container.
    Value(u32),
}

impl Key {
    fn count_in(self, label: &Label) -> usize {
        usize::from(match self {
            Self::Last => label.role == Role::Last,
            Self::Stray => matches!(label.role, Role::Stray(_)),
            Self::Declaration => label.role == Role::Declaration,
            Self::AnyElement => label.element().is_some(),
            Self::Element(name) => label.element() == Some(name),
            Self::Open(name) => label.role == Role::Open(name),
            Self::Field(name, attribute) => label.element() == Some(name) && label.field(attribute).is_some(),
            Self::Value(container) => return label.shape.holes.iter().filter(|h| h.container == container).count(),
        })
    }
}

/// Nodes are known by their place in sorted order.
pub(crate) struct Tree<'a> {
    pub(crate) store: Rc<Store<'a>>,
    /// The block's number, and its place in the archive.
    pub(crate) number: usize,
    at: u64,
    pub(crate) starts_frame: bool,
    head: Head,
    tables: Vec<OnceCell<Box<Table>>>,
}

impl<'a> Tree<'a> {
    /// Reads the head of the block with this number.
    pub(crate) fn open(store: Rc<Store<'a>>, number: usize, block: &Block) -> Result<Self, Error> {
        let (at, description) = (block.at, &block.header.description);
        let payload_len = usize::try_from(block.payload_len()).map_err(|_| Error::OutOfMemory)?;
        let extent = head::extent(&store.fetch(number, 0..PREFIX)?, payload_len).map_err(|fault| fault.at(at))?;
        let (part, budget) = (store.fetch(number, extent)?, Budget::new(description.memory));
        let head = Head::decode(&part, payload_len, description.max_text_len(), &budget).map_err(|f| f.at(at))?;
        let tables = head.buckets.iter().map(|_| OnceCell::new()).collect();
        Ok(Self { store, number, at, starts_frame: block.offset_in_frame == 0, head, tables })
    }

    pub(crate) fn alphabet(&self) -> &Alphabet {
        &self.head.alphabet
    }

    pub(crate) fn census(&self) -> &Census {
        &self.head.census
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        fault.at(self.at)
    }

    fn piece(&self, piece: usize) -> Result<Rc<Vec<u16>>, Error> {
        self.store.labels.get((self.number, piece), || {
            let entry = &self.head.pieces[piece];
            let labels = entry.decode(&self.store.fetch(self.number, entry.extent.clone())?);
            self.store.note_decoded(PIECE.min(self.census().nodes - piece * PIECE));
            Ok((2 * PIECE, labels.map_err(|fault| self.error(fault))?))
        })
    }

    pub(crate) fn label_id(&self, node: usize) -> Result<u16, Error> {
        Ok(self.piece(node / PIECE)?[node % PIECE])
    }

    pub(crate) fn label(&self, node: usize) -> Result<&Label, Error> {
        Ok(self.alphabet().label(self.label_id(node)?))
    }

    fn totals(&self, key: Key) -> Result<Rc<Vec<u32>>, Error> {
        self.store.totals.get((self.number, key), || {
            let count = |&(label, uses): &(u16, u16)| key.count_in(self.alphabet().label(label)) * usize::from(uses);
            let mut totals = vec![0];
            for piece in &self.head.pieces {
                totals.push(totals[totals.len() - 1] + piece.uses.iter().map(count).sum::<usize>() as u32);
            }
            Ok((4 * totals.len(), totals))
        })
    }

    fn places(&self, piece: usize, key: Key) -> Result<Rc<Vec<u16>>, Error> {
        self.store.places.get((self.number, piece, key), || {
            let uses = &self.head.pieces[piece].uses;
            let lowest = uses[0].0;
            let mut counts = vec![0_u8; usize::from(uses[uses.len() - 1].0 - lowest) + 1];
            for &(label, _) in uses {
                counts[usize::from(label - lowest)] = key.count_in(self.alphabet().label(label)) as u8;
            }
            let mut places = Vec::new();
            for (place, &label) in self.piece(piece)?.iter().enumerate() {
                (0..counts[usize::from(label - lowest)]).for_each(|_| places.push(place as u16));
            }
            Ok((2 * places.capacity(), places))
        })
    }

    /// How often `key` occurs before `node`.
    pub(crate) fn rank(&self, key: Key, node: usize) -> Result<usize, Error> {
        let (totals, piece) = (self.totals(key)?, node / PIECE);
        if node == self.census().nodes {
            return Ok(totals[totals.len() - 1] as usize);
        }
        let mut rank = totals[piece] as usize;
        if !node.is_multiple_of(PIECE) && totals[piece] < totals[piece + 1] {
            rank += self.places(piece, key)?.partition_point(|&place| usize::from(place) < node % PIECE);
        }
        Ok(rank)
    }

    /// The ranks of the occurrences of `key` in `nodes`.
    pub(crate) fn ranks(&self, key: Key, nodes: &Range<usize>) -> Result<Range<usize>, Error> {
        Ok(self.rank(key, nodes.start)?..self.rank(key, nodes.end)?)
    }

    /// The node with the occurrence of `key` that has `rank` before it. There must be one.
    pub(crate) fn select(&self, key: Key, rank: usize) -> Result<usize, Error> {
        let totals = self.totals(key)?;
        let piece = totals.partition_point(|&total| total as usize <= rank) - 1;
        Ok(piece * PIECE + usize::from(self.places(piece, key)?[rank - totals[piece] as usize]))
    }

    /// The names of the elements in `nodes`, and how many labels were looked at.
    pub(crate) fn names_in(&self, nodes: &Range<usize>) -> Result<(Vec<Name>, usize), Error> {
        let (mut labels, mut node) = (Vec::new(), nodes.start);
        while node < nodes.end {
            let (piece, inside) = (node / PIECE, node % PIECE);
            let (uses, len) = (&self.head.pieces[piece].uses, (nodes.end - node).min(PIECE - inside));
            if len == PIECE {
                labels.extend(uses.iter().map(|&(label, _)| label));
            } else {
                labels.extend(self.piece(piece)?[inside..inside + len].chunk_by(u16::eq).map(|equal| equal[0]));
            }
            node += len;
        }
        let mut names: Vec<Name> = labels.iter().filter_map(|&id| self.alphabet().label(id).element()).collect();
        names.sort_unstable();
        names.dedup();
        Ok((names, labels.len()))
    }

    /// The nodes of a range of groups.
    pub(crate) fn groups(&self, groups: Range<usize>) -> Result<Range<usize>, Error> {
        let start = |group: usize| group.checked_sub(1).map_or(Ok(0), |g| self.select(Key::Last, g).map(|n| n + 1));
        Ok(start(groups.start)?..start(groups.end)?)
    }

    /// The children of all elements in `nodes` that have this name: they lie side by side.
    pub(crate) fn children(&self, name: Name, nodes: &Range<usize>) -> Result<Range<usize>, Error> {
        let (ranks, first) = (self.ranks(Key::Open(name), nodes)?, self.census().first_group[name as usize]);
        if ranks.is_empty() { Ok(0..0) } else { self.groups(first + ranks.start..first + ranks.end) }
    }

    /// `None` at the top level of the block.
    pub(crate) fn parent(&self, node: usize) -> Result<Option<usize>, Error> {
        let (group, firsts) = (self.rank(Key::Last, node)?, &self.census().first_group);
        let Some(name) = firsts.partition_point(|&first| first <= group).checked_sub(1) else { return Ok(None) };
        if name + 1 == firsts.len() {
            return Err(self.error(Fault::Corrupt("the sorted nodes do not form one tree")));
        }
        self.select(Key::Open(name as Name), group - firsts[name]).map(Some)
    }

    /// The place, among all values, of the one in a node's hole.
    pub(crate) fn value_in(&self, node: usize, hole: usize) -> Result<usize, Error> {
        let holes = &self.label(node)?.shape.holes;
        let container = holes[hole].container;
        let earlier = holes[..hole].iter().filter(|hole| hole.container == container).count();
        Ok(self.census().first_value[container as usize] + self.rank(Key::Value(container), node)? + earlier)
    }

    /// The FM-index of the bucket that holds a value.
    pub(crate) fn text_of(&self, value: usize) -> Result<Fm<'_, 'a>, Error> {
        let number = self.head.buckets.partition_point(|bucket| bucket.first_value <= value) - 1;
        let (bucket, cell) = (&self.head.buckets[number], &self.tables[number]);
        let table = match cell.get() {
            Some(table) => table,
            None => {
                let part = self.store.fetch(self.number, bucket.offset..bucket.offset + bucket.sizes.table)?;
                let table = Table::decode(&part, &bucket.sizes).map_err(|fault| self.error(fault))?;
                cell.get_or_init(|| Box::new(table))
            }
        };
        Ok(Fm::new(self, bucket, table))
    }

    /// Appends the value in a node's hole.
    pub(crate) fn put_value(&self, node: usize, hole: usize, out: &mut Vec<u8>) -> Result<(), Error> {
        let value = self.value_in(node, hole)?;
        self.text_of(value)?.put_value(value, out)
    }

    /// Appends a node's own bytes, with or without the text before its tag.
    pub(crate) fn put_node(&self, node: usize, with_lead: bool, out: &mut Vec<u8>) -> Result<(), Error> {
        let label = self.label(node)?;
        let (mut from, first_hole) = if with_lead { (0, 0) } else { label.lead };
        for (index, hole) in label.shape.holes.iter().enumerate().skip(first_hole) {
            out.extend_from_slice(&label.shape.template[from..hole.at as usize]);
            self.put_value(node, index, out)?;
            from = hole.at as usize;
        }
        out.extend_from_slice(&label.shape.template[from..]);
        Ok(())
    }
}
