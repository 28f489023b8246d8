//! The tree's labels. A label is a shape, so one node stands for a tag with all of its attributes.
//!
//! An end tag is the last child of its element, which makes the last-child bit part of the label.
//! One more label, with no bytes, ends the block's top level and the elements that are never closed.

use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::Reader;
use crate::scan::Kind;
use crate::split::{ParsedShape, Shape, Skeleton, Step};
use ahash::AHashMap;

/// The number of an element's or attribute's name, in order of first appearance among the shapes.
pub(crate) type Name = u32;

/// Frozen: what an alphabet holds beside its shapes, as a multiple of what they take.
const COST_FACTOR: u64 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// An element whose content is a group of nodes.
    Open(Name),
    /// An element that is all in one node.
    Leaf(Name),
    /// The last node of a group.
    Last,
    /// An end tag that closes nothing in its block.
    Stray(Name),
    /// A processing instruction or a document type declaration.
    Declaration,
    /// Text alone, a comment, a CDATA section and so on.
    Other,
}

#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) shape: Shape,
    pub(crate) role: Role,
    /// The text before the tag: how many bytes of the template it takes, and how many holes.
    pub(crate) lead: (usize, usize),
    /// Each attribute's name, and its hole if it has a value.
    pub(crate) attributes: Vec<(Name, Option<usize>)>,
    /// The hole for a leaf's text.
    pub(crate) content: Option<usize>,
}

impl Label {
    /// The name, if this is an element.
    pub(crate) fn element(&self) -> Option<Name> {
        match self.role {
            Role::Open(name) | Role::Leaf(name) => Some(name),
            _ => None,
        }
    }

    /// The hole for an attribute's value, or with `None` for a leaf's text.
    pub(crate) fn field(&self, attribute: Option<Name>) -> Option<usize> {
        match attribute {
            Some(wanted) => self.attributes.iter().find(|&&(name, _)| name == wanted)?.1,
            None => self.content,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Alphabet {
    pub(crate) labels: Vec<Label>,
    pub(crate) names: Vec<Box<[u8]>>,
    ids: AHashMap<Box<[u8]>, Name>,
    /// The containers, in the order in which their values are stored.
    pub(crate) containers: Vec<u32>,
    /// Some markup is inside values, so the tree does not show all of the document's.
    pub(crate) irregular: bool,
    /// What `read` takes from the budget.
    pub(crate) memory: u64,
}

impl Alphabet {
    /// Reads what `Skeleton::write_shapes` wrote.
    pub(crate) fn read(reader: &mut Reader<'_>, budget: &Budget) -> Result<Self, Fault> {
        let skeleton = Skeleton::read_shapes(reader, budget)?;
        let cost = skeleton.memory(&[]);
        budget.take(COST_FACTOR * cost)?;
        let mut alphabet = Self {
            containers: container_order(&skeleton),
            irregular: skeleton.irregular,
            memory: (COST_FACTOR + 1) * cost,
            ..Self::default()
        };
        let end = Shape { template: Vec::new(), holes: Vec::new(), step: Step::Close(0) };
        for shape in skeleton.shapes.into_iter().chain([end]) {
            let label = alphabet.describe(shape)?;
            alphabet.labels.push(label);
        }
        Ok(alphabet)
    }

    /// The label that ends a group without an end tag.
    pub(crate) fn end(&self) -> u16 {
        self.labels.len() as u16 - 1
    }

    #[inline]
    pub(crate) fn label(&self, id: u16) -> &Label {
        &self.labels[usize::from(id)]
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<Name> {
        self.ids.get(name).copied()
    }

    fn intern(&mut self, name: &[u8]) -> Name {
        self.find(name).unwrap_or_else(|| {
            self.ids.insert(name.into(), self.names.len() as Name);
            self.names.push(name.into());
            self.names.len() as Name - 1
        })
    }

    fn describe(&mut self, shape: Shape) -> Result<Label, Fault> {
        let parsed = ParsedShape::new(&shape);
        let hole_at = |at: u32| parsed.holes.binary_search_by_key(&at, |hole| hole.at).ok();
        let mut label = Label { shape, role: Role::Other, lead: (0, 0), attributes: Vec::new(), content: None };
        if let Some(token) = parsed.markup {
            let (name, lead_holes) = (token.inner.of(&parsed.text), parsed.holes_in(parsed.lead).len());
            label.lead = (parsed.lead.len as usize - lead_holes, lead_holes);
            label.role = match (token.kind, label.shape.step) {
                (Kind::StartTag, Step::Open) => Role::Open(self.intern(name)),
                (Kind::StartTag | Kind::EmptyTag, Step::Stay) => Role::Leaf(self.intern(name)),
                (Kind::EndTag, Step::Stay) => Role::Stray(self.intern(name)),
                (Kind::Instruction | Kind::Doctype, Step::Stay) => Role::Declaration,
                _ => Role::Other,
            };
            if label.element().is_some() {
                label.content = hole_at(token.span.start + token.span.len);
                for (attribute, name) in parsed.attributes.iter().zip(parsed.attribute_names()) {
                    label.attributes.push((self.intern(name), attribute.value.and_then(|value| hole_at(value.start))));
                }
            }
        }
        match label.shape.step {
            Step::Close(_) => label.role = Role::Last,
            Step::Open => ensure(label.role != Role::Other, "a shape opens an element without a start tag")?,
            Step::Stay => {}
        }
        Ok(label)
    }
}

/// Sorts the containers by the bytes before their first hole, read backwards. That puts the same
/// attribute of different elements side by side, as the upward path does.
fn container_order(skeleton: &Skeleton) -> Vec<u32> {
    let mut before = vec![None; skeleton.containers];
    for (piece, container) in skeleton.shapes.iter().flat_map(Shape::pieces) {
        if let Some(container) = container {
            before[container as usize].get_or_insert(piece);
        }
    }
    let backwards = |container: u32| before[container as usize].unwrap_or_default().iter().rev();
    let mut order: Vec<u32> = (0..skeleton.containers as u32).collect();
    order.sort_by(|&a, &b| backwards(a).cmp(backwards(b)));
    order
}
