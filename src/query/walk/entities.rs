//! Walks into the entities that hold nodes, where a query may match those.

use super::Visitor;
use super::item::{Backing, Item};
use super::walker::Walker;
use crate::query::Error;
use crate::query::syntax::NodeKind;
use crate::scan::{Kind, Scanner, Span, Token};
use crate::xml::check::REFERENCE_REACH;
use crate::xml::{Context, Reference, reference};

impl<V: Visitor> Walker<'_, V> {
    /// Works out the steps that nodes in entities and defaulted attributes may match, after a declaration.
    pub(super) fn classify_declared(&mut self) {
        let (automaton, mut class) = (self.automaton, 0);
        for text in self.resolver.texts_with_nodes() {
            let mut scanner = Scanner::new(text);
            while let Some(token) = scanner.next() {
                class |= self.text_class | super::steps_of(automaton, token.kind);
                if matches!(token.kind, Kind::StartTag | Kind::EmptyTag) {
                    class |= automaton.class(NodeKind::Element, token.inner.of(text));
                    let names = scanner.attributes().iter().map(|attribute| attribute.name.of(text));
                    class = names.fold(class, |class, name| class | automaton.class(NodeKind::Attribute, name));
                }
            }
        }
        let defaults = self.resolver.default_names().map(|name| automaton.class(NodeKind::Attribute, name));
        self.default_class = defaults.fold(0, |all, one| all | one);
        // An element in an entity gets defaults too.
        self.entity_class = class | self.resolver.texts_with_nodes().next().map_or(0, |_| self.default_class);
    }

    /// Takes text that has no holes, with the tokens of each such entity in place of its reference.
    #[cold]
    pub(super) fn text_with_entities(&mut self, token: Token, backing: &Backing<'_>) -> Result<(), Error> {
        let (charset, mut from, end) = (self.resolver.charset(), token.span.start as usize, token.span.range().end);
        let text = |span| Item { token: Token { span, inner: span, ..token }, class: None, attributes: Vec::new() };
        for at in memchr::memchr_iter(b'&', token.span.of(backing.text)).map(|at| at + token.span.start as usize) {
            let near = &backing.text[at..end.min(at + REFERENCE_REACH)];
            let Some(len) = memchr::memchr(b';', near).map(|last| last + 1) else { continue };
            let written = charset.decode(&near[..len]);
            let Some((Reference::Entity(name), _)) = reference(&written) else { continue };
            let Some(replacement) = self.resolver.text_with_nodes(name) else { continue };
            self.text(&text(Span::new(from, at)), Context::Text, backing)?;
            from = at + len;

            self.resolver.spend(name, replacement.len(), self.entity_depth)?;
            self.entered.get_or_insert_with(|| String::from_utf8_lossy(name).into_owned());
            let mut spelled = Vec::new();
            charset.encode(&String::from_utf8_lossy(&replacement), &mut spelled);
            self.entity_depth += 1;
            self.tokens(&Backing { text: &spelled, holes: &[], base: backing.place(at), is_entity: true }, true)?;
            self.entity_depth -= 1;
        }
        self.text(&text(Span::new(from, end)), Context::Text, backing)
    }
}
