//! The attributes that a start tag lacks and the DTD supplies (XML 1.0, section 5.1).

use super::item::{Backing, Item};
use super::walker::Walker;
use super::{Leaf, Syntax, Visitor};
use crate::query::Error;
use crate::query::syntax::NodeKind;
use crate::xml::escape;

impl<V: Visitor> Walker<'_, V> {
    /// Shows the visitor those that it listens for, after the attributes that are written.
    #[cold]
    pub(super) fn defaults(&mut self, item: &Item, backing: &Backing<'_>) -> Result<(), Error> {
        let (automaton, state, element) = (self.automaton, self.visitor.state(), item.token.inner.of(backing.text));
        let class_of = |name: &[u8]| automaton.class(NodeKind::Attribute, name);
        let written = item.attributes.iter().map(|(attribute, _)| attribute.name.of(backing.text));
        let end = item.attributes.last().map_or(item.token.inner.range().end, |(last, _)| {
            last.value.unwrap_or(last.name).range().end + usize::from(last.quote.is_some())
        });
        let places = [item.token.span.start as usize, end, end, end].map(|at| backing.place(at));
        let extent = self.extent(Syntax::Default, places, self.open.depth());
        for [name, chars] in self.resolver.defaults(element, written, |name| class_of(name) & state != 0)? {
            let (class, mut raw) = (class_of(&name), Vec::new());
            extent.charset.encode(&String::from_utf8_lossy(&name), &mut raw);
            let name_len = raw.len();
            extent.charset.encode(&format!("=\"{}\"", escape(&String::from_utf8_lossy(&chars), Some(b'"'))), &mut raw);
            let (name, raw) = (&raw[..name_len], &raw);
            let is_id = self.resolver.is_id([element, name]);
            self.visitor.leaf(&Leaf { class, name, chars: &chars, raw, extent, is_id }, &self.open)?;
        }
        Ok(())
    }
}
