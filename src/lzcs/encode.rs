//! Replaces repeated nodes with references, in one pass.
//!
//! A node is known by the offset of its first copy. An element's *signature* is its tags with its
//! children's offsets between them, so equal elements have equal signatures and each byte of the
//! input is hashed once. An element is written out as it arrives, and taken back if its signature
//! turns out to be known. That cannot unwrite a first copy: an element with a new child is new.

use super::syntax::{find_unescaped, put_escaped, put_reference, reference_len};
use super::tokens::{self, GO_ON, Item};
use super::{Error, Options};
use crate::base::wire::put_varint;
use crate::scan::closed_by;
use ahash::AHashMap;
use std::io::{Read, Write};
use std::ops::Range;

/// Tunable: the table takes no more nodes once it is this large, and later first copies stay unknown.
const MAX_TABLE_BYTES: usize = 512 << 20;
/// What the hash table spends on a node, spare room included.
const BYTES_PER_NODE: usize = 48;
const WRITE_SIZE: usize = 128 << 10;
/// In a signature, these set a child's offset and a leaf's bytes apart from a tag.
const CHILD: u8 = 0;
const LEAF: u8 = 1;

/// The first copy of each node, by signature.
#[derive(Debug, Default)]
struct Table {
    /// From a signature's hash to its place in `signatures`, and the node's offset.
    nodes: AHashMap<u64, (Range<u32>, u64)>,
    signatures: Vec<u8>,
    /// The size at which it is full.
    room: usize,
}

impl Table {
    /// The offset of the first copy. Failing that, the node is recorded as being at `offset`, if given.
    fn find_or_add(&mut self, signature: &[u8], offset: Option<u64>) -> Option<u64> {
        let hash = twox_hash::XxHash3_64::oneshot(signature);
        if let Some((place, first)) = self.nodes.get(&hash) {
            return (self.signatures[place.start as usize..place.end as usize] == *signature).then_some(*first);
        }
        let offset = offset.filter(|_| self.has_room(signature.len()))?;
        let start = self.signatures.len() as u32;
        self.signatures.extend_from_slice(signature);
        self.nodes.insert(hash, (start..self.signatures.len() as u32, offset));
        None
    }

    fn has_room(&self, len: usize) -> bool {
        self.size() + len < self.room
    }

    fn size(&self) -> usize {
        self.signatures.len() + self.nodes.len() * BYTES_PER_NODE
    }
}

#[derive(Debug)]
struct Open {
    offset: u64,
    /// Its start tag in `Nodes::signatures`, which its signature begins with.
    tag: Range<usize>,
    name_len: usize,
}

/// Follows the nodes of the output and recognises repeats.
#[derive(Debug, Default)]
pub(super) struct Nodes {
    table: Table,
    open: Vec<Open>,
    /// The signatures so far of the open elements, outermost first.
    signatures: Vec<u8>,
    /// The output ends with text, so more text would not be a node of its own.
    in_text: bool,
    /// The length of the output.
    len: u64,
    /// The output before this offset will not be taken back.
    settled: u64,
}

/// A node that has just ended.
struct Ended {
    offset: u64,
    /// The offset of an earlier copy.
    first: Option<u64>,
}

impl Nodes {
    pub(super) fn new(options: &Options) -> Self {
        // A hash table that grows is there twice for a moment.
        let room = (options.memory_limit / 2).min(MAX_TABLE_BYTES as u64) as usize;
        Self { table: Table { room, ..Table::default() }, ..Self::default() }
    }

    fn size(&self) -> usize {
        // A stack that grows is there twice for a moment.
        self.table.size() + self.signatures.len() + 2 * size_of_val(&self.open[..])
    }

    /// Learns the nodes of existing text, which has been checked.
    pub(super) fn of(text: &[u8], options: &Options) -> Result<Self, Error> {
        let mut nodes = Self::new(options);
        tokens::of_lzcs(text, 0, |item, bytes, start| {
            // A sequel could close such markup, and so hide the references in between.
            if let Some(at) = matches!(item, Item::Text { .. }).then(|| find_unescaped(bytes)).flatten() {
                return Err(Error::UnfinishedMarkup { at: start + at as u64 });
            }
            nodes.push(item, bytes);
            options.check_memory(text.len() + nodes.size())?;
            GO_ON
        })?;
        nodes.settled = nodes.len;
        Ok(nodes)
    }

    /// Takes note of the next item of the output.
    fn push(&mut self, item: Item, bytes: &[u8]) -> Option<Ended> {
        let (mut offset, mut start) = (self.len, self.signatures.len());
        self.len += bytes.len() as u64;
        let was_in_text = std::mem::replace(&mut self.in_text, matches!(item, Item::Text { .. }));
        let mut is_node = true;
        match item {
            Item::Start(name) => {
                self.signatures.extend_from_slice(bytes);
                self.open.push(Open { offset, tag: start..self.signatures.len(), name_len: name.len() });
                return None;
            }
            Item::End(name) => {
                self.signatures.extend_from_slice(bytes);
                let names = self.open.iter().map(|open| &self.signatures[open.tag.start + 1..][..open.name_len]);
                let depth = self.open.len() - closed_by(names, |open| open == name);
                (offset, start) = self.open.get(depth).map(|open| (open.offset, open.tag.start))?;
                self.open.truncate(depth);
            }
            Item::Reference(target) => {
                self.add_child(target);
                return None;
            }
            Item::Leaf | Item::Text { .. } => {
                is_node = item == Item::Leaf || (item == Item::Text { complete: true } && !was_in_text);
                self.signatures.push(LEAF);
                self.signatures.extend_from_slice(bytes);
            }
        }
        let first = self.table.find_or_add(&self.signatures[start..], is_node.then_some(offset));
        self.signatures.truncate(start);
        if first.is_none() {
            self.settled = self.len;
            // The parent can never be recorded now, so its signature need not go on growing.
            if let Some(parent) = self.open.last().filter(|_| !self.table.has_room(0)) {
                self.signatures.truncate(parent.tag.end);
            }
        }
        self.add_child(first.unwrap_or(offset));
        Some(Ended { offset, first })
    }

    fn add_child(&mut self, offset: u64) {
        if self.open.is_empty() {
            self.signatures.clear();
        } else {
            self.signatures.push(CHILD);
            put_varint(&mut self.signatures, offset);
        }
    }

    /// How much of the output is final: all but the open elements that may yet prove to be repeats.
    fn final_len(&self) -> u64 {
        let undecided = self.open.partition_point(|open| open.offset < self.settled);
        self.open.get(undecided).map_or(self.len, |open| open.offset)
    }

    /// Writes the LZCS text of `input`, as a sequel to what is already known. Returns its length.
    pub(super) fn encode(mut self, input: impl Read, mut output: impl Write, options: &Options) -> Result<u64, Error> {
        let start = self.len;
        // The output from offset `written` on.
        let (mut pending, mut written) = (Vec::new(), start);
        tokens::of_document(input, options, |item, bytes| {
            let (from, is_text) = (pending.len(), matches!(item, Item::Text { .. }));
            match item {
                Item::Start(_) | Item::End(_) => pending.extend_from_slice(bytes),
                _ => put_escaped(&mut pending, bytes, is_text),
            }
            if let Some(Ended { offset, first: Some(first) }) = self.push(item, &pending[from..])
                && offset >= self.settled
                && reference_len(first) as u64 <= self.len - offset
                && !(is_text && bytes.len() < options.min_length)
            {
                pending.truncate((offset - written) as usize);
                put_reference(&mut pending, first);
                (self.len, self.in_text) = (written + pending.len() as u64, false);
            }
            options.check_memory(self.size() + pending.len() + bytes.len())?;
            if pending.len() >= WRITE_SIZE {
                let ready = (self.final_len() - written) as usize;
                if ready >= pending.len() / 2 {
                    output.write_all(&pending[..ready])?;
                    pending.drain(..ready);
                    written += ready as u64;
                }
            }
            GO_ON
        })?;
        output.write_all(&pending)?;
        output.flush()?;
        Ok(self.len - start)
    }
}
