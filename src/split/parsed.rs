//! A shape read as markup, for all that look into one: queries, the tree forms and the names of containers.

use super::{Hole, Shape, Step};
use crate::scan::{Attribute, Kind, Scanner, Span, Token};

/// Stands in a hole. It may be part of any value, and starts no name.
pub(super) const PLACEHOLDER: u8 = b'*';

/// Spans and holes refer to `text`.
#[derive(Debug)]
pub(crate) struct ParsedShape {
    /// The template, with one byte in each hole.
    pub(crate) text: Vec<u8>,
    pub(crate) holes: Vec<Hole>,
    pub(crate) step: Step,
    /// The text before the markup.
    pub(crate) lead: Span,
    /// Only a block's last shape can be without.
    pub(crate) markup: Option<Token>,
    pub(crate) attributes: Vec<Attribute>,
    /// All of the content, if the markup starts an element that ends in this shape; and its end tag, if it has one.
    pub(crate) content: Option<Span>,
    pub(crate) end_tag: Option<Token>,
    /// Its markup may break a rule of XML.
    pub(crate) is_lax: bool,
}

/// A value in a shape: literal bytes, and then perhaps a hole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub(crate) literal: &'a [u8],
    /// The hole's container, and how many earlier holes of the shape have the same.
    pub(crate) hole: Option<(u32, u32)>,
}

impl ParsedShape {
    pub(crate) fn new(shape: &Shape) -> Self {
        let text = shape.pieces().map(|(piece, _)| piece).collect::<Vec<_>>().join(&PLACEHOLDER);
        let holes = shape.holes.iter().zip(0..).map(|(hole, before)| Hole { at: hole.at + before, ..*hole }).collect();
        let mut scanner = Scanner::new(&text);
        let markup = scanner.markup_from(0);
        let lead = Span::new(0, markup.map_or(text.len(), |token| token.span.start as usize));
        let (mut attributes, mut content, mut end_tag) = (Vec::new(), None, None);
        if let Some(tag) = markup.filter(|token| matches!(token.kind, Kind::StartTag | Kind::EmptyTag)) {
            let (end, ends_it) = (tag.span.range().end, |token: &Token| token.inner.of(&text) == tag.inner.of(&text));
            attributes = scanner.attributes().to_vec();
            if tag.kind == Kind::EmptyTag {
                content = Some(Span::new(end, end));
            } else {
                end_tag = scanner.markup_from(end).filter(|token| token.kind == Kind::EndTag && ends_it(token));
                content = end_tag.map(|token| Span::new(end, token.span.start as usize));
            }
        }
        let is_lax = scanner.is_lax_from(0) || matches!(shape.step, Step::Close(1..));
        Self { holes, step: shape.step, lead, markup, attributes, content, end_tag, is_lax, text }
    }

    /// Whether it is as the splitter makes them: nothing follows its markup, its step is that of its markup, and each
    /// hole ends a value.
    pub(crate) fn is_regular(&self) -> bool {
        let body = self.markup.filter(|_| !self.is(&[Kind::StartTag, Kind::EmptyTag, Kind::EndTag]));
        let values = self.attributes.iter().filter_map(|attribute| attribute.value);
        let values = values.chain([self.lead]).chain(self.content).chain(body.map(|token| token.inner));
        let ends_with_hole =
            |span: &Span| self.holes_in(*span).last().is_some_and(|hole| hole.at + 1 == span.start + span.len);
        values.filter(ends_with_hole).count() == self.holes.len()
            && self.tokens().last().map_or(0, |token| token.span.range().end) == self.text.len()
            && match self.step {
                Step::Close(_) => self.is(&[Kind::EndTag]),
                step => (step == Step::Open) == (self.is(&[Kind::StartTag]) && self.content.is_none()),
            }
    }

    /// Whether its markup is of one of these kinds.
    #[inline]
    pub(crate) fn is(&self, kinds: &[Kind]) -> bool {
        self.markup.is_some_and(|token| kinds.contains(&token.kind))
    }

    /// The name of the element that it starts, as written.
    #[inline]
    pub(crate) fn element(&self) -> Option<&[u8]> {
        self.markup.filter(|_| self.is(&[Kind::StartTag, Kind::EmptyTag])).map(|tag| tag.inner.of(&self.text))
    }

    /// The name in its end tag, if that closes no element of the same block.
    pub(crate) fn closes_earlier(&self) -> Option<&[u8]> {
        self.markup
            .filter(|tag| tag.kind == Kind::EndTag && self.step == Step::Stay)
            .map(|tag| tag.inner.of(&self.text))
    }

    pub(crate) fn attribute_names(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.attributes.iter().map(|attribute| attribute.name.of(&self.text))
    }

    pub(crate) fn tokens(&self) -> impl Iterator<Item = Token> {
        let text = |span: Span| (span.len > 0).then_some(Token { kind: Kind::Text, span, inner: span });
        [text(self.lead), self.markup, self.content.and_then(text), self.end_tag].into_iter().flatten()
    }

    /// As `Shape::pieces`.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (&[u8], Option<u32>)> {
        let starts = std::iter::once(0).chain(self.holes.iter().map(|hole| hole.at as usize + 1));
        let ends =
            self.holes.iter().map(|hole| (hole.at as usize, Some(hole.container))).chain([(self.text.len(), None)]);
        starts.zip(ends).map(|(start, (end, container))| (&self.text[start..end], container))
    }

    pub(crate) fn holes_in(&self, span: Span) -> &[Hole] {
        let before = |at: usize| self.holes.partition_point(|hole| (hole.at as usize) < at);
        &self.holes[before(span.start as usize)..before(span.range().end)]
    }

    /// One of the values of a regular shape.
    pub(crate) fn slot(&self, span: Span) -> Slot<'_> {
        let Some(hole) = self.holes_in(span).first() else { return Slot { literal: span.of(&self.text), hole: None } };
        let earlier = self.holes.iter().filter(|other| other.container == hole.container && other.at < hole.at).count();
        Slot {
            literal: &self.text[span.start as usize..hole.at as usize],
            hole: Some((hole.container, earlier as u32)),
        }
    }
}
