//! Expands references, from text held in memory or from a file that is read only where needed.

use super::syntax::{ESCAPE, MAX_MARK, Mark, find_mark, read_mark};
use super::tokens::{self, GO_ON, Item};
use super::{Error, Options};
use crate::scan::{OpenElements, closed_by};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::{ControlFlow, Range};

const READ_SIZE: u64 = 4 << 10;
const WRITE_SIZE: usize = 128 << 10;

/// LZCS text that can be read at any offset.
pub(super) trait Addressable {
    /// The bytes of `range`, or a leading part of them that is longer than any mark.
    fn read(&mut self, range: Range<u64>) -> io::Result<&[u8]>;

    /// Where the node at `target` ends, which is no later than the reference `at`.
    fn node_end(&mut self, target: u64, at: u64) -> Result<u64, Error>;
}

/// Writes the expansion of `range` and returns its length.
pub(super) fn expand(
    text: &mut impl Addressable,
    range: Range<u64>,
    output: impl Write,
    options: &Options,
) -> Result<u64, Error> {
    let mut output = BufWriter::with_capacity(WRITE_SIZE, output);
    let (mut unfinished, mut written) = (vec![range], 0u64);
    while let Some(Range { start, end }) = unfinished.pop() {
        if start == end {
            continue;
        }
        let bytes = text.read(start..end)?;
        // A mark that begins in the last few bytes of a part may be cut short.
        let whole = if start + bytes.len() as u64 == end { bytes.len() } else { bytes.len() - MAX_MARK };
        let found = find_mark(bytes).filter(|&found| found < whole);
        let at = start + found.unwrap_or(whole) as u64;
        let mark = found.map(|found| read_mark(&bytes[found..], at)).transpose()?;
        let literal = &bytes[..found.unwrap_or(whole) + usize::from(matches!(mark, Some((Mark::Escape, _))))];
        written += literal.len() as u64;
        options.check_output(written)?;
        output.write_all(literal)?;
        unfinished.push(at + mark.map_or(0, |(_, len)| len as u64)..end);
        if let Some((Mark::Reference(target), _)) = mark {
            unfinished.push(target..text.node_end(target, at)?);
        }
    }
    output.flush()?;
    Ok(written)
}

#[derive(Debug, Clone, Copy)]
struct Node {
    start: u64,
    /// Zero until the node is complete.
    end: u64,
    /// The length of its expansion, as far as 64 bits count.
    expanded: u64,
}

/// A whole text in memory, with every reference checked.
#[derive(Debug)]
pub(super) struct Checked {
    pub(super) text: Vec<u8>,
    /// In order of their starts.
    nodes: Vec<Node>,
    pub(super) expanded: u64,
}

impl Checked {
    pub(super) fn read(input: impl Read, options: &Options) -> Result<Self, Error> {
        let mut text = Vec::new();
        input.take(options.memory_limit.saturating_add(1)).read_to_end(&mut text)?;
        let mut nodes = Vec::<Node>::new();
        // For each open element: its node, its name, and the length of the expansion before it.
        let mut open = Vec::<(usize, &[u8], u128)>::new();
        let (mut total, mut in_text) = (0u128, false);
        options.check_memory(text.len())?;
        tokens::of_lzcs(&text[..], 0, |item, bytes, start| {
            let end = start + bytes.len() as u64;
            let mut expanded = (bytes.len() - escapes(bytes) * (ESCAPE.len() - 1)) as u64;
            match item {
                Item::Start(name) => {
                    open.push((nodes.len(), &text[start as usize + 1..][..name.len()], total));
                    nodes.push(Node { start, end: 0, expanded: 0 });
                }
                Item::End(name) => {
                    let depth = open.len() - closed_by(open.iter(), |open| open.1 == name);
                    if let Some(&(node, _, before)) = open.get(depth) {
                        let len = u64::try_from(total + u128::from(expanded) - before).unwrap_or(u64::MAX);
                        (nodes[node].end, nodes[node].expanded) = (end, len);
                        open.truncate(depth);
                    }
                }
                Item::Reference(target) => {
                    let is_open = || open.binary_search_by_key(&target, |open| nodes[open.0].start).is_ok();
                    expanded = match find(&nodes, target) {
                        Some(node) => node.expanded,
                        None if target >= start || is_open() => return Err(Error::NotBackward { at: start, target }),
                        None => return Err(Error::NotANode { at: Some(start), target }),
                    };
                }
                Item::Text { .. } | Item::Leaf => match nodes.last_mut().filter(|_| in_text && item != Item::Leaf) {
                    Some(node) => (node.end, node.expanded) = (end, node.expanded + expanded),
                    None => nodes.push(Node { start, end, expanded }),
                },
            }
            in_text = matches!(item, Item::Text { .. });
            total += u128::from(expanded);
            options.check_memory(text.len() + size_of_val(&nodes[..]) + size_of_val(&open[..]))?;
            GO_ON
        })?;
        Ok(Self { text, nodes, expanded: u64::try_from(total).unwrap_or(u64::MAX) })
    }
}

fn escapes(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'@', bytes).filter(|&at| at > 0 && bytes[at - 1..].starts_with(ESCAPE)).count()
}

/// The complete node that begins at `start`.
fn find(nodes: &[Node], start: u64) -> Option<Node> {
    let index = nodes.binary_search_by_key(&start, |node| node.start).ok()?;
    Some(nodes[index]).filter(|node| node.end != 0)
}

impl Addressable for Checked {
    fn read(&mut self, range: Range<u64>) -> io::Result<&[u8]> {
        Ok(&self.text[range.start as usize..range.end as usize])
    }

    fn node_end(&mut self, target: u64, at: u64) -> Result<u64, Error> {
        find(&self.nodes, target).map(|node| node.end).ok_or(Error::NotANode { at: Some(at), target })
    }
}

/// A file that is read only where the node and its references lead.
#[derive(Debug)]
pub(super) struct Lazy<R> {
    file: R,
    buffer: Vec<u8>,
}

impl<R: Read + Seek> Lazy<R> {
    pub(super) fn new(file: R) -> Self {
        Self { file, buffer: Vec::new() }
    }

    /// Where the node or reference at `target` ends. `at` is the reference that led here, if one did.
    pub(super) fn extent(&mut self, target: u64, at: Option<u64>) -> Result<u64, Error> {
        let not_a_node = Error::NotANode { at, target };
        if target >= self.file.seek(SeekFrom::End(0))? {
            return Err(not_a_node);
        }
        let follows_markup = target == 0 || self.read(target - 1..target)? == b">";
        self.file.seek(SeekFrom::Start(target))?;
        let (mut open, mut end, mut cut) = (OpenElements::default(), None, false);
        let room = at.map_or(u64::MAX, |at| at - target);
        tokens::of_lzcs(self.file.by_ref().take(room), target, |item, bytes, start| {
            let is_text = matches!(item, Item::Text { .. });
            match item {
                _ if cut && !is_text => return Ok(ControlFlow::Break(())),
                Item::Start(name) => open.push(name),
                Item::End(name) if open.depth() > 0 => _ = open.close(name),
                _ if open.depth() > 0 => {}
                Item::Text { complete } if follows_markup => cut = !complete,
                Item::Reference(_) if at.is_none() => {}
                Item::Leaf => {}
                _ => return Ok(ControlFlow::Break(())),
            }
            end = (open.depth() == 0).then_some(start + bytes.len() as u64);
            if open.depth() == 0 && !cut { Ok(ControlFlow::Break(())) } else { GO_ON }
        })?;
        match at {
            Some(at) if open.depth() > 0 => Err(Error::NotBackward { at, target }),
            _ => end.ok_or(not_a_node),
        }
    }
}

impl<R: Read + Seek> Addressable for Lazy<R> {
    fn read(&mut self, range: Range<u64>) -> io::Result<&[u8]> {
        self.buffer.resize((range.end - range.start).min(READ_SIZE) as usize, 0);
        self.file.seek(SeekFrom::Start(range.start))?;
        self.file.read_exact(&mut self.buffer)?;
        Ok(&self.buffer)
    }

    fn node_end(&mut self, target: u64, at: u64) -> Result<u64, Error> {
        if target >= at { Err(Error::NotBackward { at, target }) } else { self.extent(target, Some(at)) }
    }
}
