//! Joins the trees of an archive's blocks into the tree of the document.
//!
//! An element that is open at the end of a block has its further children at the top level of the
//! blocks that follow, up to its end tag.

use super::Error;
use super::{Key, Store, Tree};
use crate::base::fault::Fault;
use crate::layout::Layout;
use crate::layout::tree::alphabet::{Label, Role};
use crate::scan::encoding::Encoding;
use crate::scan::{Kind, Scanner};
use crate::split::Step;
use crate::{Archive, DecodeOptions};
use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::ops::Range;
use std::rc::Rc;

type Result<T, E = crate::Error> = std::result::Result<T, E>;

/// Among siblings, the order of nodes is document order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node {
    pub(crate) block: usize,
    pub(crate) at: usize,
}

/// Nodes that lie side by side in one block's sorted order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub(crate) block: usize,
    pub(crate) nodes: Range<usize>,
}

impl Node {
    pub(crate) fn alone(self) -> Stretch {
        Stretch { block: self.block, nodes: self.at..self.at + 1 }
    }
}

pub(crate) struct Document<'a> {
    pub(crate) store: Rc<Store<'a>>,
    pub(crate) trees: Vec<Tree<'a>>,
    pub(crate) encoding: Encoding,
    pub(crate) len: u64,
    pub(crate) trailing_data: Option<u64>,
    /// Every tag is closed in its place and in its frame, and every attribute has one value.
    pub(crate) is_tidy: bool,
    /// The stretches of the blocks' top levels that belong to each element; `None` is the document.
    sequels: BTreeMap<Option<Node>, Vec<Stretch>>,
    /// The same the other way round, by each stretch's first node.
    owners: BTreeMap<Node, Option<Node>>,
}

fn is_tidy(label: &Label) -> bool {
    let is_first = |&(name, hole): &(_, Option<usize>)| hole.is_some() && label.field(Some(name)) == hole;
    !matches!(label.shape.step, Step::Close(1..)) && label.attributes.iter().all(is_first)
}

impl<'a> Document<'a> {
    /// Reads the header and the head of each block.
    pub(crate) fn open(input: impl Read + Seek + 'a, options: &DecodeOptions) -> Result<Self, Error> {
        let mut archive = Archive::with_options(input, options)?;
        let mut blocks = Vec::new();
        for number in 0..archive.block_count() {
            let block = archive.block(number)?;
            if block.header.description.layout != Layout::Index {
                return Err(Error::NotIndexed { block: number });
            }
            options.check_memory(&block)?;
            blocks.push(block);
        }
        let (len, trailing_data, blocks) = (archive.original_len(), archive.trailing_data(), Rc::new(blocks));
        let shared = Rc::clone(&blocks);
        let fetch = Box::new(move |block: usize, range| archive.read_payload(&shared[block], range));
        let mut document = Self {
            store: Rc::new(Store::new(fetch, options.memory_limit.unwrap_or(u64::MAX))),
            trees: Vec::new(),
            encoding: blocks.first().map_or(Encoding::Bytes, |block| block.header.description.encoding),
            len,
            trailing_data,
            is_tidy: true,
            sequels: BTreeMap::new(),
            owners: BTreeMap::new(),
        };
        let mut open = Vec::new();
        for (number, block) in blocks.iter().enumerate() {
            let tree = Tree::open(Rc::clone(&document.store), number, block)?;
            let is_irregular = tree.alphabet().irregular || block.header.description.encoding != document.encoding;
            document.is_tidy &= tree.alphabet().labels.iter().all(is_tidy);
            document.is_tidy &= !tree.starts_frame || open.is_empty();
            document.trees.push(tree);
            if is_irregular || !document.link(number, &mut open, number + 1 < blocks.len())? {
                return Err(Error::Irregular { block: number });
            }
        }
        document.is_tidy &= open.is_empty();
        Ok(document)
    }

    /// Shares a block's top level among the `open` elements, and brings those up to its end.
    /// Returns false if a tag may be cut there.
    fn link(&mut self, block: usize, open: &mut Vec<Node>, has_sequel: bool) -> Result<bool> {
        let tree = &self.trees[block];
        let mut group = tree.groups(0..1)?;
        let (mut owned, mut from) = (Vec::new(), 0);
        for rank in tree.ranks(Key::Stray, &group)? {
            let stray = Node { block, at: tree.select(Key::Stray, rank)? };
            let Some(&top) = open.last() else { break };
            if self.name(top)? == self.name(stray)? {
                owned.push((open.pop(), from..stray.at + 1));
                from = stray.at + 1;
            }
        }
        self.is_tidy &= owned.len() == tree.rank(Key::Stray, tree.census().nodes)?;
        owned.push((open.last().copied(), from..group.end));

        let mut last_text = Vec::new();
        while group.len() > 1 {
            let at = group.end - 2;
            let children = match tree.label(at)?.role {
                Role::Open(name) => tree.children(name, &(at..at + 1))?,
                Role::Other if has_sequel => {
                    tree.put_node(at, true, &mut last_text)?;
                    break;
                }
                _ => break,
            };
            if tree.label_id(children.end - 1)? != tree.alphabet().end() {
                break;
            }
            open.push(Node { block, at });
            group = children;
        }
        for (owner, nodes) in owned {
            self.owners.insert(Node { block, at: nodes.start }, owner);
            self.sequels.entry(owner).or_default().push(Stretch { block, nodes });
        }
        let last = Scanner::new(&last_text).last();
        Ok(!last.is_some_and(|token| token.kind == Kind::Text && token.span.of(&last_text).contains(&b'<')))
    }

    pub(crate) fn label(&self, node: Node) -> Result<&Label> {
        self.trees[node.block].label(node.at)
    }

    /// The name in a node's tag, as it is written.
    pub(crate) fn name(&self, node: Node) -> Result<&[u8]> {
        Ok(match self.label(node)?.role {
            Role::Open(name) | Role::Leaf(name) | Role::Stray(name) => {
                &self.trees[node.block].alphabet().names[name as usize]
            }
            _ => &[],
        })
    }

    /// The nodes outside all elements.
    pub(crate) fn top(&self) -> &[Stretch] {
        self.sequels.get(&None).map_or(&[], Vec::as_slice)
    }

    /// The elements in `stretch` that go on in later blocks, with their children there.
    pub(crate) fn sequels(&self, stretch: &Stretch) -> impl Iterator<Item = (Node, &[Stretch])> {
        let [start, end] = [stretch.nodes.start, stretch.nodes.end].map(|at| Some(Node { block: stretch.block, at }));
        self.sequels.range(start..end).filter_map(|(&owner, stretches)| Some((owner?, &stretches[..])))
    }

    /// In document order.
    pub(crate) fn children(&self, node: Node) -> Result<Vec<Stretch>> {
        let Role::Open(name) = self.label(node)?.role else { return Ok(Vec::new()) };
        let own = Stretch { block: node.block, nodes: self.trees[node.block].children(name, &node.alone().nodes)? };
        Ok([own].into_iter().chain(self.sequels.get(&Some(node)).into_iter().flatten().cloned()).collect())
    }

    pub(crate) fn parent(&self, node: Node) -> Result<Option<Node>> {
        Ok(match self.trees[node.block].parent(node.at)? {
            Some(at) => Some(Node { at, ..node }),
            None => self.owners.range(..=node).next_back().and_then(|(_, &owner)| owner),
        })
    }

    /// The node and its ancestors, outermost first. These lists sort in document order.
    pub(crate) fn lineage(&self, mut node: Node) -> Result<Vec<Node>> {
        let (mut lineage, mut in_block) = (vec![node], 0);
        while let Some(parent) = self.parent(node)? {
            in_block = if parent.block == node.block { in_block + 1 } else { 0 };
            if in_block > self.trees[node.block].census().nodes {
                return Err(self.trees[node.block].error(Fault::Corrupt("the sorted nodes do not form one tree")));
            }
            lineage.push(parent);
            node = parent;
        }
        lineage.reverse();
        Ok(lineage)
    }

    /// An element's bytes, in UTF-8 if the document is UTF-16. It stops soon after `limit` bytes.
    pub(crate) fn bytes(&self, element: Node, limit: usize) -> Result<Vec<u8>> {
        let (mut out, mut unfinished) = (Vec::new(), vec![element.alone()]);
        while let Some(stretch) = unfinished.last_mut().filter(|_| out.len() <= limit) {
            let Some(node) = stretch.nodes.next().map(|at| Node { block: stretch.block, at }) else {
                unfinished.pop();
                continue;
            };
            self.trees[node.block].put_node(node.at, !out.is_empty(), &mut out)?;
            unfinished.extend(self.children(node)?.into_iter().rev());
        }
        Ok(out)
    }
}
