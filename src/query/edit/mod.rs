//! Changes the nodes that a query finds, and no other byte.

mod fragment;
mod junctions;
mod splice;

use super::allowance::Allowance;
use super::input::Contents;
use super::walk::{Extent, Node, Syntax};
use super::{Error, Goal, Input, Query, Summary};
use crate::xml::{escape, in_encoding};
use fragment::{Demands, check_characters, check_xml, encode};
use splice::{Splice, splice_archive, splice_plain};
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

/// What [`Query::edit`] does to each match.
///
/// ```
/// use xwrt::query::{Edit, Query};
///
/// let mut edited = Vec::new();
/// Query::new("/list")?.edit(&Edit::append_child("<item/>")?, "<list n='0'/>", &mut edited)?;
/// assert_eq!(edited, b"<list n='0'><item/></list>");
/// assert!(Edit::append_child("<item>").is_err());
/// # Ok::<(), xwrt::query::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edit {
    action: Action,
    text: String,
    demands: Demands,
    verifies: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Action {
    Set,
    Delete,
    InsertAfter,
    AppendChild,
}

impl Edit {
    /// Makes `text`, escaped, an element's content, an attribute's value or a text node's text. A comment
    /// takes it as it is.
    pub fn set(text: &str) -> Result<Self, Error> {
        Self::new(Action::Set, text)
    }

    /// Removes the node. An attribute takes the white space before it along.
    pub fn delete() -> Self {
        Self { action: Action::Delete, text: String::new(), demands: Demands::default(), verifies: false }
    }

    /// Puts well-formed XML right after a node other than an attribute.
    pub fn insert_after(xml: &str) -> Result<Self, Error> {
        Self::new(Action::InsertAfter, xml)
    }

    /// Puts well-formed XML at the end of an element's content.
    pub fn append_child(xml: &str) -> Result<Self, Error> {
        Self::new(Action::AppendChild, xml)
    }

    /// Unpacks each block that the edit packs anew and compares it, before it is written.
    #[must_use]
    pub fn verify(self, verifies: bool) -> Self {
        Self { verifies, ..self }
    }

    fn new(action: Action, text: &str) -> Result<Self, Error> {
        check_characters(text)?;
        let demands = if action == Action::Set { Demands::default() } else { check_xml(text)? };
        Ok(Self { action, text: text.to_owned(), demands, verifies: false })
    }

    /// Whether it removes or adds a root, at a node outside all elements.
    fn changes_roots(&self, syntax: Syntax) -> bool {
        match self.action {
            Action::Delete => matches!(syntax, Syntax::Element | Syntax::EmptyTag),
            Action::InsertAfter => self.demands.has_elements,
            Action::Set | Action::AppendChild => false,
        }
    }

    /// A document keeps a root, and one that has a single root gets no second.
    fn check_roots(&self, changes: &BTreeMap<u32, u64>, roots: &[u64]) -> Result<(), Error> {
        for (&document, &changed) in changes {
            let roots = roots.get(document as usize).copied().unwrap_or(0);
            match self.action {
                Action::Delete if changed >= roots => {
                    return Err(Error::Edit("it would leave a document with no root".into()));
                }
                Action::InsertAfter if roots <= 1 => {
                    return Err(Error::Edit("it would give a document a second root".into()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The range of the document to replace for one match, and the bytes to put there.
    fn change(&self, node: &Node) -> Result<(Range<u64>, Vec<u8>), Error> {
        let Extent {
            places: [start, inner_start, inner_end, end],
            syntax,
            encoding,
            charset,
            outermost_in,
            suits_edit,
        } = node.extent;
        let refuse = |cause: &str| Err(Error::Edit(format!("the match at byte {start} {cause}")));
        let range = match (self.action, syntax) {
            _ if start == end => return refuse("lies inside an entity"),
            // Such as HTML's `<br>`, which would take all that follows it along.
            (_, Syntax::Element) if inner_end == end => return refuse("has no end tag"),
            (Action::Delete, Syntax::Default) => {
                return refuse("is an attribute that only the DTD supplies, so there is nothing to delete");
            }
            (Action::InsertAfter, Syntax::Attribute { .. } | Syntax::Default) => {
                return refuse("is an attribute, which XML cannot follow");
            }
            (Action::InsertAfter, _) if outermost_in.is_some() && self.demands.has_text => {
                return refuse("is outside every element, where no text can stand");
            }
            _ if !suits_edit => {
                let names: Vec<_> = self.demands.entities.iter().map(|(name, _)| format!("&{name};")).collect();
                let names = names.join(" or ");
                return refuse(&format!(
                    "is in a document that is not known to declare {names} with a well-formed text for such use; write the characters, or give its DTD with --dtd FILE"
                ));
            }
            (Action::Set, Syntax::Instruction) => {
                return refuse("is a processing instruction; insert another after it and delete it");
            }
            (Action::Set, Syntax::Comment) => start..end,
            (
                Action::AppendChild,
                Syntax::Attribute { .. } | Syntax::Default | Syntax::Text | Syntax::Comment | Syntax::Instruction,
            ) => return refuse("is not an element"),
            (Action::Delete, _) => start..end,
            (Action::InsertAfter, _) => end..end,
            (Action::AppendChild, Syntax::Element) => inner_end..inner_end,
            (Action::Set | Action::AppendChild, _) => inner_start..inner_end,
        };
        let text = match (self.action, syntax) {
            (Action::Set, Syntax::Attribute { quote: None, has_value }) => {
                &format!("{}\"{}\"", if has_value { "" } else { "=" }, escape(&self.text, Some(b'"')))
            }
            (Action::Set, Syntax::Default) => {
                let name = node.bytes.split(|&byte| byte == b'=').next().unwrap_or_default();
                &format!(" {}=\"{}\"", charset.lossy(name), escape(&self.text, Some(b'"')))
            }
            (Action::Set, Syntax::Attribute { quote, .. }) => &escape(&self.text, quote),
            (Action::Set, Syntax::Comment) if self.text.contains("--") || self.text.ends_with('-') => {
                return refuse("is a comment, which cannot hold `--` or end with `-`");
            }
            (Action::Set, Syntax::Comment) => &format!("<!--{}-->", self.text),
            (Action::Set, _) => &escape(&self.text, None),
            _ => &self.text,
        };
        if syntax == Syntax::Default {
            encode(&format!("<a{text}/>"), charset)?;
        }
        let mut bytes = encode(text, charset)?;
        if syntax == Syntax::EmptyTag && matches!(self.action, Action::Set | Action::AppendChild) {
            bytes = if bytes.is_empty() { b"/>".into() } else { [b">", &bytes[..], b"</", &node.bytes, b">"].concat() };
        }
        Ok((range, in_encoding(bytes, encoding)))
    }
}

impl Query {
    /// Writes the input to `output` with every match changed. An archive stays an archive: the
    /// blocks that a change touches are packed anew, at their frame's level, and the others are copied.
    ///
    /// Of matches inside each other, `set` and `delete` change the outermost. Nothing is written
    /// until every match has been found fit for the edit. A later failure, such as a change that would
    /// join `]]` and `>`, or two line ends into one, leaves a part of the output, which is to be thrown away.
    pub fn edit<'a>(&self, edit: &Edit, input: impl Into<Input<'a>>, mut output: impl Write) -> Result<Summary, Error> {
        self.rewrite(edit, &mut input.into(), &mut output)
    }

    fn rewrite(&self, edit: &Edit, input: &mut Input<'_>, output: &mut dyn Write) -> Result<Summary, Error> {
        if input.is_collection()? {
            let advice = "unpack it with tar or unzip, edit the files, and pack them again";
            return Err(Error::Edit(format!(
                "it is a tar or zip file, whose headers would no longer fit its members; {advice}"
            )));
        }
        if let Some(format) = input.foreign()? {
            return Err(Error::Edit(format!("it is {format} data; unpack it, or recompress it as an archive")));
        }
        input.reading.edit = Some(edit.demands.entities.as_slice().into());
        let (options, allowance) = (input.options.clone(), Allowance::new(&input.options));
        let (mut splices, mut new_bytes) = (Vec::<Splice>::new(), 0);
        // For each document, how many of its roots go, or how many places outside them get an element.
        let mut outermost = BTreeMap::<u32, u64>::new();
        let mut summary = self.select(input, Goal::Edit, &mut |node| {
            let replaces = matches!(edit.action, Action::Set | Action::Delete);
            let start = node.extent.places[usize::from(node.extent.syntax == Syntax::Default)];
            if replaces && splices.last().is_some_and(|last| start < last.range.end) {
                return Ok(());
            }
            let (range, bytes) = edit.change(&node)?;
            let shared = splices.last().map(|last| &last.bytes).filter(|last| ***last == bytes).cloned();
            new_bytes += if shared.is_some() { 0 } else { bytes.len() + size_of::<Arc<[u8]>>() };
            splices.push(Splice {
                range,
                bytes: shared.unwrap_or_else(|| bytes.into()),
                encoding: node.extent.encoding,
            });
            if let Some(document) = node.extent.outermost_in.filter(|_| edit.changes_roots(node.extent.syntax)) {
                *outermost.entry(document).or_default() += 1;
            }
            allowance.check_exact(size_of_val(&splices[..]) + new_bytes)
        })?;
        if let Some(offset) = summary.trailing_data {
            return Err(Error::Edit(format!("junk follows the archive, from byte {offset}, and would be lost")));
        }
        if let Some(doubt) = summary.doubt.take() {
            return Err(Error::Edit(format!("the choice of nodes rests on {doubt}")));
        }
        edit.check_roots(&outermost, &std::mem::take(&mut summary.roots))?;
        // Matches come in the order of their starts, and insertions go to their ends.
        if !splices.is_sorted_by_key(|splice| splice.range.start) {
            splices.sort_by_key(|splice| splice.range.start);
        }
        match input.contents()? {
            Contents::Archive(reader) => {
                summary.rewritten_blocks = splice_archive(&splices, reader, output, &options, edit.verifies)?;
            }
            Contents::Plain(reader) => splice_plain(&splices, reader, output)?,
        }
        Ok(summary)
    }
}
