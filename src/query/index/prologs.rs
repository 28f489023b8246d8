//! Turns the bytes in an index into characters, by the declarations of the document that they are in.

use super::Error;
use super::Key;
use super::document::{Document, Node, Stretch};
use crate::layout::tree::alphabet::Role;
use crate::scan::{Kind, Scanner};
use crate::split::ParsedShape;
use crate::xml::check::{aside, is_sound, repeated};
use crate::xml::{BOM, Context, Reading, Resolver};

/// The most bytes of declarations that are held, over all documents.
const MAX_COPIED: usize = 64 << 20;

/// An archive can hold several documents, one after another.
pub(crate) struct Prologs {
    /// From each of these nodes on, the next resolver holds.
    starts: Vec<Node>,
    pub(crate) resolvers: Vec<Resolver>,
    /// Something that was read would draw a warning from the ordinary evaluator.
    is_in_doubt: bool,
}

impl Prologs {
    pub(crate) fn read(document: &Document<'_>, reading: &Reading) -> Result<Self, Error> {
        let (mut starts, mut resolvers) = (Vec::new(), Vec::new());
        let mut resolver = reading.resolver(document.encoding);
        // The outermost elements, counted up to this stretch and up to the resolver's last change.
        let (mut roots, mut served) = (0, 0);
        let (mut longest, mut copied, mut is_in_doubt) = (0, 0, false);
        let mut retire = |resolver: &Resolver, start: Node, roots: usize| {
            let has_served = std::mem::replace(&mut served, roots) < roots;
            if has_served {
                starts.push(start);
                resolvers.push(resolver.clone());
            }
            has_served
        };
        for &Stretch { block, ref nodes } in document.top() {
            let tree = &document.trees[block];
            if nodes.start == 0 && tree.starts_frame && retire(&resolver, Node { block, at: 0 }, roots) {
                resolver = reading.resolver(document.encoding);
            }
            for rank in tree.ranks(Key::Declaration, nodes)? {
                let (at, mut bytes) = (tree.select(Key::Declaration, rank)?, Vec::new());
                tree.put_node(at, true, &mut bytes)?;
                let Some(token) = Scanner::new(&bytes).markup_from(0) else { continue };
                let (body, is_doctype) = (token.inner.of(&bytes), token.kind == Kind::Doctype);
                if is_doctype || body.starts_with(b"xml") {
                    retire(
                        &resolver,
                        Node { block, at },
                        roots + tree.ranks(Key::AnyElement, &(nodes.start..at))?.len(),
                    );
                }
                if is_doctype {
                    resolver.doctype(body)?;
                } else {
                    is_in_doubt |= resolver.instruction(body, bytes.trim_ascii_start().starts_with(BOM))?;
                }
                is_in_doubt |=
                    resolver.stray_word().is_some() || (!is_doctype && aside(body, token.kind, &resolver).is_some());
                // Each document may get a copy of the longest declaration so far.
                longest = longest.max(body.len());
                copied += longest;
                if copied > MAX_COPIED {
                    return Err(Error::Irregular { block });
                }
            }
            roots += tree.ranks(Key::AnyElement, nodes)?.len();
        }
        resolvers.push(resolver);
        let share = usize::try_from(document.len / resolvers.len() as u64).unwrap_or(usize::MAX);
        resolvers.iter_mut().for_each(|resolver| resolver.allow_for(share));
        Ok(Self { starts, resolvers, is_in_doubt })
    }

    /// Whether the tree shows the document's nodes, and its markup and its first and last bytes draw no warning.
    pub(crate) fn show_all(&self, document: &Document<'_>) -> Result<bool, Error> {
        let mut has_brackets = false;
        for shape in
            document.trees.iter().flat_map(|tree| &tree.alphabet().labels).map(|label| ParsedShape::new(&label.shape))
        {
            has_brackets |= shape.is(&[Kind::Cdata, Kind::Doctype]);
            if shape.is_lax || repeated(&shape.attributes, |one| one.name, &shape.text).is_some() {
                return Ok(false);
            }
        }
        let nodes = || document.top().iter().flat_map(|top| top.nodes.clone().map(|at| Node { block: top.block, at }));
        for node in nodes().take(1).chain(nodes().rev().take(2)) {
            let (label, mut lead) = (document.label(node)?, Vec::new());
            if label.lead.1 > 0 || (label.shape.template.is_empty() && !label.shape.holes.is_empty()) {
                document.trees[node.block].put_value(node.at, 0, &mut lead)?;
            }
            let is_late = node.at == 0 && label.role == Role::Declaration && label.lead.0 > 0;
            if is_late || !lead.strip_prefix(BOM).unwrap_or(&lead).trim_ascii().is_empty() {
                return Ok(false);
            }
        }
        let has_element =
            document.trees.iter().flat_map(|tree| &tree.alphabet().labels).any(|label| label.element().is_some());
        Ok(has_element && !self.resolvers.iter().any(|resolver| resolver.needs_bytes(has_brackets)))
    }

    /// Takes note of an element's bytes, which are about to be used.
    pub(crate) fn examine(&mut self, document: &Document<'_>, element: Node, bytes: &[u8]) -> Result<(), Error> {
        self.is_in_doubt |= !is_sound(bytes, self.resolver(document, element)?);
        Ok(())
    }

    /// Whether the ordinary evaluator would have a warning for something that was read.
    pub(crate) fn is_in_doubt(&self) -> bool {
        self.is_in_doubt || self.resolvers.iter().any(|resolver| resolver.unread.references > 0)
    }

    pub(crate) fn resolver(&mut self, document: &Document<'_>, node: Node) -> Result<&mut Resolver, Error> {
        let root = if self.starts.is_empty() { node } else { document.lineage(node)?[0] };
        Ok(&mut self.resolvers[self.starts.partition_point(|&start| start <= root)])
    }

    /// The characters of the value in one of an element's holes, which is that of attribute `name`.
    pub(crate) fn attribute(
        &mut self,
        document: &Document<'_>,
        element: Node,
        name: &[u8],
        hole: usize,
    ) -> Result<Vec<u8>, Error> {
        let (mut raw, mut scratch) = (Vec::new(), Vec::new());
        document.trees[element.block].put_value(element.at, hole, &mut raw)?;
        self.examine(document, element, &raw)?;
        let value = self.resolver(document, element)?.attribute([document.name(element)?, name], &raw, &mut scratch);
        Ok(value?.to_vec())
    }

    /// All the characters in an element, given its bytes.
    pub(crate) fn text(&mut self, document: &Document<'_>, element: Node, bytes: &[u8]) -> Result<Vec<u8>, Error> {
        if u32::try_from(bytes.len()).is_err() {
            return Err(crate::Error::OutputLimit { limit: u32::MAX.into() }.into());
        }
        let (resolver, mut text, mut scratch) = (self.resolver(document, element)?, Vec::new(), Vec::new());
        for token in resolver.scanner(bytes) {
            let context = match token.kind {
                Kind::Text => Context::Text,
                Kind::Cdata => Context::Cdata,
                _ => continue,
            };
            text.extend(resolver.resolve(token.inner.of(bytes), context, &mut scratch)?);
        }
        Ok(text)
    }
}
