//! A block's shapes, read as markup, and what they do to the open elements.

use crate::base::column::Span;
use crate::query::check::has_broken_attribute;
use crate::scan::{Kind, Scanner, Token, is_blank};
use crate::split::{Shape, Skeleton, periods};
use ahash::AHashMap;

/// Stands in a hole. It may be part of any value, and starts no name.
const PLACEHOLDER: u8 = b'*';

/// A value in a shape: literal bytes, and then perhaps a hole.
#[derive(Debug, Clone, Default)]
pub(super) struct Slot {
    pub(super) literal: Vec<u8>,
    /// The hole's container, and how many earlier holes of the shape have the same.
    pub(super) hole: Option<(u32, u32)>,
}

impl Slot {
    pub(super) fn is_empty(&self) -> bool {
        self.hole.is_none() && self.literal.is_empty()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.hole.is_none() && self.literal.iter().all(|&byte| is_blank(byte))
    }
}

/// What follows a shape's leading text. Names are numbered.
#[derive(Debug)]
pub(super) enum Tag {
    /// `text` is all of the content, if the element ends in this shape.
    Start {
        name: usize,
        attributes: Vec<(Vec<u8>, Slot)>,
        text: Option<Slot>,
    },
    End {
        name: usize,
    },
    Cdata(Slot),
    /// A processing instruction or a document type.
    Declaration(Kind, Slot),
    /// A comment, or the end of the block.
    Nothing,
}

impl Tag {
    pub(super) fn is_declaration(&self) -> bool {
        matches!(self, Self::Declaration(..))
    }

    /// Whether its end is found by brackets, which in some encodings can be half of a character.
    pub(super) fn has_brackets(&self) -> bool {
        matches!(self, Self::Cdata(_) | Self::Declaration(Kind::Doctype, _))
    }
}

#[derive(Debug)]
pub(super) struct Template {
    pub(super) lead: Slot,
    pub(super) tag: Tag,
    /// Of all its holes.
    pub(super) containers: Vec<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Templates {
    pub(super) all: Vec<Template>,
    pub(super) names: Vec<Vec<u8>>,
    numbers: AHashMap<Vec<u8>, usize>,
}

/// What a block does to the elements that are open before it.
#[derive(Debug, Default)]
pub(super) struct Balance {
    /// The names of those that it closes, innermost first, and of those that it leaves open.
    pub(super) closed: Vec<usize>,
    pub(super) opened: Vec<usize>,
    /// The most that had been closed at a declaration outside the block's own elements.
    pub(super) closed_at_declaration: Option<usize>,
}

impl Templates {
    /// `None` if the shapes may not be the document's markup.
    pub(super) fn new(skeleton: &Skeleton) -> Option<Self> {
        let mut templates = Self::default();
        for shape in Some(&skeleton.shapes).filter(|_| !skeleton.irregular)? {
            let template = templates.read(shape)?;
            templates.all.push(template);
        }
        Some(templates)
    }

    pub(super) fn has(&self, is_sought: impl Fn(&Tag) -> bool) -> bool {
        self.all.iter().any(|template| is_sought(&template.tag))
    }

    fn intern(&mut self, name: &[u8]) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_vec(), self.names.len());
            self.names.push(name.to_vec());
            self.names.len() - 1
        })
    }

    fn read(&mut self, shape: &Shape) -> Option<Template> {
        let text = shape.pieces().map(|(piece, _)| piece).collect::<Vec<_>>().join(&PLACEHOLDER);
        let containers: Vec<u32> = shape.holes.iter().map(|hole| hole.container).collect();
        let places: Vec<usize> = shape.holes.iter().enumerate().map(|(index, hole)| hole.at as usize + index).collect();
        let slot = |span: Span| {
            let (first, end) = (places.partition_point(|&at| at < span.start as usize), span.range().end);
            let Some(&at) = places.get(first).filter(|&&at| at < end) else {
                return Some(Slot { literal: span.of(&text).to_vec(), hole: None });
            };
            let earlier = containers[..first].iter().filter(|&&other| other == containers[first]).count();
            let literal = text[span.start as usize..at].to_vec();
            (at + 1 == end).then_some(Slot { literal, hole: Some((containers[first], earlier as u32)) })
        };
        let mut scanner = Scanner::new(&text);
        let Some(Token { kind, span, inner }) = scanner.markup_from(0) else {
            // Any other text at the block's end may hold the start of a tag.
            let lead = slot(Span::new(0, text.len())).filter(Slot::is_blank)?;
            return Some(Template { lead, tag: Tag::Nothing, containers });
        };
        let (lead, mut end) = (slot(Span::new(0, span.start as usize))?, span.range().end);
        let tag = match kind {
            Kind::StartTag | Kind::EmptyTag if has_broken_attribute(scanner.attributes(), &text) => return None,
            Kind::StartTag | Kind::EmptyTag => {
                let all = scanner.attributes().iter();
                let attributes =
                    all.map(|one| Some((one.name.of(&text).to_vec(), slot(one.value.unwrap_or_default())?)));
                let attributes = attributes.collect::<Option<_>>()?;
                let content = match scanner.markup_from(end) {
                    _ if kind == Kind::EmptyTag => Some(Slot::default()),
                    Some(closer) if closer.kind == Kind::EndTag && closer.inner.of(&text) == inner.of(&text) => {
                        let start = std::mem::replace(&mut end, closer.span.range().end);
                        Some(slot(Span::new(start, closer.span.start as usize))?)
                    }
                    _ => None,
                };
                Tag::Start { name: self.intern(inner.of(&text)), attributes, text: content }
            }
            Kind::EndTag => Tag::End { name: self.intern(inner.of(&text)) },
            Kind::Cdata => Tag::Cdata(slot(inner)?),
            Kind::Instruction | Kind::Doctype => Tag::Declaration(kind, slot(inner)?),
            Kind::Comment | Kind::Text => Tag::Nothing,
        };
        (end == text.len()).then_some(Template { lead, tag, containers })
    }

    /// How many shapes at the start of `structure` come before any tag.
    pub(super) fn prolog_len(&self, structure: &[u16]) -> usize {
        let is_aside = |id: &&u16| matches!(self.all[usize::from(**id)].tag, Tag::Declaration(..) | Tag::Nothing);
        structure.iter().take_while(is_aside).count()
    }

    /// `None` if an end tag does not match the element that `structure` has opened last.
    pub(super) fn balance(&self, structure: &[u16]) -> Option<Balance> {
        let matters =
            |one: &Template| matches!(one.tag, Tag::Start { text: None, .. } | Tag::End { .. } | Tag::Declaration(..));
        let (matters, mut balance) = (self.all.iter().map(matters).collect::<Vec<_>>(), Balance::default());
        for (stretch, times) in periods(structure) {
            let mut steady = 0;
            for _ in 0..times {
                let before = (balance.opened.len(), balance.closed.len());
                let mut tags = stretch.iter().map(|&id| usize::from(id)).filter(|&id| matters[id]);
                tags.try_for_each(|id| balance.follow(&self.all[id].tag))?;
                // The first turn may replace open elements; the second shows that the new ones match.
                steady = if before == (balance.opened.len(), balance.closed.len()) { steady + 1 } else { 0 };
                if steady == 2 {
                    break;
                }
            }
        }
        Some(balance)
    }
}

impl Balance {
    #[inline]
    fn follow(&mut self, tag: &Tag) -> Option<()> {
        match *tag {
            Tag::Start { name, .. } => self.opened.push(name),
            Tag::End { name } => match self.opened.pop() {
                None => self.closed.push(name),
                Some(top) => return (top == name).then_some(()),
            },
            Tag::Declaration(..) if self.opened.is_empty() => self.closed_at_declaration = Some(self.closed.len()),
            Tag::Declaration(..) | Tag::Cdata(_) | Tag::Nothing => {}
        }
        Some(())
    }
}
