//! Turns tokens into the nodes of XPath's tree, and shows a visitor those that it listens for.

use super::findings::Findings;
use super::item::{Backing, Class, Item};
use super::outside::Documents;
use super::places::{Extent, Syntax, is_local};
use super::{Leaf, OpenElements, Visitor};
use crate::query::Error;
use crate::query::allowance::Allowance;
use crate::query::forward::automaton::{ALWAYS, Automaton, RAW, STRING, Steps};
use crate::query::syntax::NodeKind;
use crate::scan::encoding::Encoding;
use crate::scan::{Attribute, Kind, Span, Token, is_blank};
use crate::xml::{Context, Reading, Resolver};

/// A text node so far: adjacent text and CDATA sections are one node.
#[derive(Debug, Default)]
struct PendingText {
    /// Its start and end, if there is one.
    places: Option<[u64; 2]>,
    chars: Vec<u8>,
    raw: Vec<u8>,
}

pub(super) struct Walker<'a, V> {
    pub(super) automaton: &'a Automaton,
    pub(super) visitor: V,
    pub(super) resolver: Resolver,
    pub(super) open: OpenElements,
    pub(super) documents: Documents,
    pub(super) findings: Findings,
    /// How many bytes have been handed to it, those in work included.
    pub(super) seen: u64,
    pub(super) text_class: Steps,
    pub(super) attribute_steps: Steps,
    /// The steps that an attribute with a default may match.
    pub(super) default_class: Steps,
    pub(super) allowance: Allowance,
    /// The steps that nodes in entities may match, how many entities it is in, and the first that it entered.
    pub(super) entity_class: Steps,
    pub(super) entity_depth: usize,
    pub(super) entered: Option<String>,
    text: PendingText,
    pub(super) filled: Vec<u8>,
    pub(super) resolved: Vec<u8>,
}

impl<'a, V: Visitor> Walker<'a, V> {
    pub(super) fn new(automaton: &'a Automaton, allowance: Allowance, visitor: V, reading: &Reading) -> Self {
        Self {
            automaton,
            visitor,
            resolver: reading.resolver(Encoding::Bytes),
            open: OpenElements::default(),
            documents: Documents::new(reading.edit.is_some()),
            findings: Findings::default(),
            seen: 0,
            text_class: automaton.class(NodeKind::Text, b""),
            attribute_steps: automaton.steps_for(NodeKind::Attribute),
            default_class: 0,
            allowance,
            entity_class: 0,
            entity_depth: 0,
            entered: None,
            text: PendingText::default(),
            filled: Vec::new(),
            resolved: Vec::new(),
        }
    }

    /// A shape whose class has nothing in common with this may be skipped. Outside the root none is.
    #[inline]
    pub(super) fn listening(&self) -> Steps {
        let state = self.visitor.state();
        let hears_all = self.is_in_text() || self.open.depth() == 0 || state & self.default_class != 0;
        state | ALWAYS | if hears_all { STRING } else { 0 }
    }

    #[inline]
    pub(super) fn is_in_text(&self) -> bool {
        self.text.places.is_some()
    }

    /// Whether text that stands here can matter.
    #[inline]
    pub(super) fn hears_text(&self) -> bool {
        self.visitor.state() & (self.text_class | self.entity_class | STRING | RAW) != 0 || self.open.depth() == 0
    }

    /// Fails if there is no room for what it and its visitor hold, and for `more` bytes.
    pub(super) fn check_memory(&self, more: usize) -> Result<(), Error> {
        // Each block in work has a copy of the open elements.
        self.allowance.check_exact(self.text.chars.len() + self.text.raw.len() + 3 * self.open.size() + more)?;
        self.allowance.check(self.visitor.memory())
    }

    /// Whether a block's shapes may hide a node that matters, or show one that is not there.
    pub(super) fn needs_bytes(&self, has_brackets: bool) -> bool {
        self.entity_class != 0 || (has_brackets && self.resolver.charset().leads().is_some())
    }

    /// The places that must be made into offsets before the next block.
    pub(super) fn local_places(&mut self) -> Vec<&mut u64> {
        let mut places: Vec<_> = self.findings.local_places().collect();
        if let Some(held) = self.visitor.places() {
            places.extend(held.chain(self.text.places.iter_mut().flatten()).filter(|place| is_local(**place)));
        }
        places
    }

    #[inline]
    pub(super) fn item(&mut self, item: &Item, backing: &Backing<'_>) -> Result<(), Error> {
        match item.token.kind {
            Kind::Text if self.entity_class & self.visitor.state() != 0 => self.text_with_entities(item.token, backing),
            Kind::Text => self.text(item, Context::Text, backing),
            Kind::Cdata => self.text(item, Context::Cdata, backing),
            Kind::StartTag | Kind::EmptyTag => self.end_text().and_then(|()| self.start_tag(item, backing)),
            Kind::EndTag => self.end_text().and_then(|()| self.end_tag(item.token, backing)),
            Kind::Comment | Kind::Instruction | Kind::Doctype => {
                self.end_text().and_then(|()| self.aside(item, backing))
            }
        }
    }

    /// Takes a start tag, perhaps text, and the end tag. If nothing but the element's string value
    /// can matter, the visitor gets it in one call.
    #[inline]
    pub(super) fn leaf_element(&mut self, items: &[Item], backing: &Backing<'_>) -> Result<(), Error> {
        self.end_text()?;
        let (state, start) = (self.visitor.state(), &items[0]);
        let name = start.token.inner.of(backing.text);
        let class = self.class(start.class, NodeKind::Element, name);
        let inner = self.automaton.descend(state, state & class);
        let has_attributes = start.attributes.iter().any(|(_, class)| class.is_none_or(|class| class & inner != 0));
        if has_attributes
            || self.open.depth() == 0
            || inner & (self.text_class | self.default_class | RAW) != 0
            || !self.visitor.takes_whole(class)
        {
            return items.iter().try_for_each(|item| self.item(item, backing));
        }
        let chars = match items {
            [_, text, _] if inner & STRING != 0 => {
                let raw = backing.fill(text.token.span, &mut self.filled);
                self.resolver.resolve(raw, Context::Text, &mut self.resolved)?
            }
            _ => &[],
        };
        let extent = Extent { syntax: Syntax::Element, charset: self.resolver.charset(), ..Extent::default() };
        self.visitor.leaf(&Leaf { class, name, chars, raw: b"", extent, is_id: false }, &self.open)
    }

    #[inline(always)]
    fn class(&self, class: Class, kind: NodeKind, name: &[u8]) -> Steps {
        match class {
            Some(class) => class,
            None => self.class_by_name(kind, name),
        }
    }

    fn class_by_name(&self, kind: NodeKind, name: &[u8]) -> Steps {
        self.automaton.class(kind, &self.resolver.charset().decode(name))
    }

    /// For a node with this many elements around it.
    #[inline]
    pub(super) fn extent(&self, syntax: Syntax, places: [u64; 4], depth: usize) -> Extent {
        let (encoding, charset, suits_edit) =
            (self.resolver.encoding(), self.resolver.charset(), self.resolver.suits_edit());
        Extent {
            places,
            syntax,
            encoding,
            charset,
            outermost_in: (depth == 0).then_some(self.documents.number),
            suits_edit,
        }
    }

    #[inline(always)]
    pub(super) fn raw(&mut self, span: Span, backing: &Backing<'_>) {
        if self.visitor.state() & RAW != 0 {
            self.visitor.raw(backing.fill(span, &mut self.filled));
        }
    }

    #[inline(always)]
    pub(super) fn text(&mut self, item: &Item, context: Context, backing: &Backing<'_>) -> Result<(), Error> {
        if self.open.depth() == 0 {
            self.outer_text(item.token, backing);
        }
        self.raw(item.token.span, backing);
        let state = self.visitor.state();
        let matched = state & item.class.unwrap_or(self.text_class);
        if matched | state & STRING == 0 { Ok(()) } else { self.add_text(item.token, context, matched, backing) }
    }

    fn add_text(&mut self, token: Token, context: Context, matched: Steps, backing: &Backing<'_>) -> Result<(), Error> {
        let Token { span, inner, .. } = token;
        let start = self.text.places.map_or(backing.place(span.start as usize), |[start, _]| start);
        self.text.places = Some([start, backing.place(span.range().end)]);
        let raw = backing.fill(inner, &mut self.filled);
        // Unless its characters are needed, all that matters is whether it has any.
        let is_read = (self.visitor.state() | self.automaton.follows(matched)) & STRING != 0;
        if is_read || raw.starts_with(b"&") && context == Context::Text {
            let unread = (!is_read).then(|| self.resolver.unread.clone());
            self.text.chars.extend_from_slice(self.resolver.resolve(raw, context, &mut self.resolved)?);
            unread.into_iter().for_each(|unread| self.resolver.unread = unread);
        } else if self.text.chars.is_empty() {
            self.text.chars.extend(raw.first());
        }
        if self.automaton.follows(matched) & RAW != 0 {
            self.text.raw.extend_from_slice(backing.fill(span, &mut self.filled));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn end_text(&mut self) -> Result<(), Error> {
        match self.text.places {
            Some(places) => self.give_text(places),
            None => Ok(()),
        }
    }

    fn give_text(&mut self, [start, end]: [u64; 2]) -> Result<(), Error> {
        self.text.places = None;
        if !self.text.chars.is_empty() {
            let extent = self.extent(Syntax::Text, [start, start, end, end], self.open.depth());
            let leaf = Leaf {
                class: self.text_class,
                name: b"",
                chars: &self.text.chars,
                raw: &self.text.raw,
                extent,
                is_id: false,
            };
            self.visitor.leaf(&leaf, &self.open)?;
        }
        self.text.chars.clear();
        self.text.raw.clear();
        Ok(())
    }

    #[inline]
    fn start_tag(&mut self, item: &Item, backing: &Backing<'_>) -> Result<(), Error> {
        let Token { kind, span, inner } = item.token;
        let name = inner.of(backing.text);
        if self.open.depth() == 0 {
            self.documents.begin_root();
        }
        self.open.push(name);
        self.visitor.open(self.class(item.class, NodeKind::Element, name));
        let hears_attributes = self.visitor.state() & self.attribute_steps != 0;
        for (attribute, class) in item.attributes.iter().take_while(|_| hears_attributes) {
            let class = self.class(*class, NodeKind::Attribute, attribute.name.of(backing.text));
            if class & self.visitor.state() != 0 {
                self.attribute(name, attribute, class, backing)?;
            }
        }
        if self.visitor.state() & self.default_class != 0 {
            self.defaults(item, backing)?;
        }
        let end = backing.place(span.range().end);
        let (syntax, inner_start) = if kind == Kind::EmptyTag {
            (Syntax::EmptyTag, backing.place(span.range().end - b"/>".len()))
        } else {
            (Syntax::Element, end)
        };
        self.visitor.enter(
            name,
            &self.extent(syntax, [backing.place(span.start as usize), inner_start, end, end], self.open.depth() - 1),
        );
        self.raw(span, backing);
        if kind == Kind::EmptyTag { self.close([end; 2]) } else { Ok(()) }
    }

    fn attribute(
        &mut self,
        element: &[u8],
        attribute: &Attribute,
        class: Steps,
        backing: &Backing<'_>,
    ) -> Result<(), Error> {
        let (name, quote) = (attribute.name.range(), attribute.quote);
        let value = attribute.value.unwrap_or(Span::new(name.end, name.end));
        let end = value.range().end + usize::from(quote.is_some());
        let start = backing.text[..name.start].iter().rposition(|&byte| !is_blank(byte)).map_or(0, |at| at + 1);
        let places = [start, value.start as usize, value.range().end, end].map(|at| backing.place(at));
        let extent =
            self.extent(Syntax::Attribute { quote, has_value: attribute.value.is_some() }, places, self.open.depth());

        let needs = self.automaton.follows(class & self.visitor.state());
        let mut whole = Vec::new();
        let raw = if needs & RAW == 0 { &[] } else { backing.fill(Span::new(name.start, end), &mut whole) };
        let name = &backing.text[name];
        let chars = match needs & STRING {
            0 => &[],
            _ => self.resolver.attribute([element, name], backing.fill(value, &mut self.filled), &mut self.resolved)?,
        };
        let is_id = self.resolver.is_id([element, name]);
        self.visitor.leaf(&Leaf { class, name, chars, raw, extent, is_id }, &self.open)
    }

    #[inline]
    fn end_tag(&mut self, token: Token, backing: &Backing<'_>) -> Result<(), Error> {
        let start = backing.place(token.span.start as usize);
        let closed = self.open.closed_by(token.inner.of(backing.text));
        if closed != 1 {
            self.misnested(token.inner.of(backing.text), closed, start);
        }
        (1..closed).try_for_each(|_| self.close([start; 2]))?;
        self.raw(token.span, backing);
        if closed > 0 { self.close([start, backing.place(token.span.range().end)]) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn close(&mut self, end_tag: [u64; 2]) -> Result<(), Error> {
        self.open.pop();
        self.documents.awaits_root = false;
        self.visitor.close(end_tag)
    }
}
