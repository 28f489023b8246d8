//! Changes the nodes that a query finds, and no other byte.

mod fragment;
mod splice;

use super::chars::in_encoding;
use super::input::Contents;
use super::select::{Node, Want};
use super::walk::{Extent, Spelling};
use super::{Error, Input, Query, Summary};
use fragment::{check_balanced, check_characters, encode, escape};
use splice::{Splice, splice_archive, splice_plain};
use std::io::Write;
use std::ops::Range;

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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Action {
    Set,
    Delete,
    InsertAfter,
    AppendChild,
}

impl Edit {
    /// Makes `text`, escaped, an element's content, an attribute's value or a text node's text.
    pub fn set(text: &str) -> Result<Self, Error> {
        Self::new(Action::Set, text)
    }

    /// Removes the node. An attribute takes the white space before it along.
    pub fn delete() -> Self {
        Self { action: Action::Delete, text: String::new() }
    }

    /// Puts balanced XML right after an element or a text node.
    pub fn insert_after(xml: &str) -> Result<Self, Error> {
        check_balanced(xml).and_then(|()| Self::new(Action::InsertAfter, xml))
    }

    /// Puts balanced XML at the end of an element's content.
    pub fn append_child(xml: &str) -> Result<Self, Error> {
        check_balanced(xml).and_then(|()| Self::new(Action::AppendChild, xml))
    }

    fn new(action: Action, text: &str) -> Result<Self, Error> {
        check_characters(text).map(|()| Self { action, text: text.to_owned() })
    }

    /// The range of the document to replace for one match, and the bytes to put there.
    fn change(&self, node: &Node) -> Result<(Range<u64>, Vec<u8>), Error> {
        let Extent { places: [start, inner_start, inner_end, end], spelling, encoding, charset } = node.extent;
        let refuse = |cause: &str| Err(Error::Edit(format!("the match at byte {start} {cause}")));
        let range = match (self.action, spelling) {
            // Such as HTML's `<br>`, which would take all that follows it along.
            (_, Spelling::Element) if inner_end == end => return refuse("has no end tag"),
            (Action::InsertAfter, Spelling::Attribute { .. }) => {
                return refuse("is an attribute, which XML cannot follow");
            }
            (Action::AppendChild, Spelling::Attribute { .. } | Spelling::Text) => return refuse("is not an element"),
            (Action::Delete, _) => start..end,
            (Action::InsertAfter, _) => end..end,
            (Action::AppendChild, Spelling::Element) => inner_end..inner_end,
            (Action::Set | Action::AppendChild, _) => inner_start..inner_end,
        };
        let text = match (self.action, spelling) {
            (Action::Set, Spelling::Attribute { quote: None, has_value }) => {
                &format!("{}\"{}\"", if has_value { "" } else { "=" }, escape(&self.text, Some(b'"')))
            }
            (Action::Set, Spelling::Attribute { quote, .. }) => &escape(&self.text, quote),
            (Action::Set, _) => &escape(&self.text, None),
            _ => &self.text,
        };
        let mut bytes = encode(text, charset)?;
        if spelling == Spelling::EmptyTag && matches!(self.action, Action::Set | Action::AppendChild) {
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
    /// until every match has been found fit for the edit.
    pub fn edit<'a>(&self, edit: &Edit, input: impl Into<Input<'a>>, mut output: impl Write) -> Result<Summary, Error> {
        self.rewrite(edit, &mut input.into(), &mut output)
    }

    fn rewrite(&self, edit: &Edit, input: &mut Input<'_>, output: &mut dyn Write) -> Result<Summary, Error> {
        if let Some(format) = input.foreign()? {
            return Err(Error::Edit(format!("it is {format} data; unpack it, or recompress it as an archive")));
        }
        let mut splices: Vec<Splice> = Vec::new();
        let mut summary = self.select(input, Want::Extent, &mut |node| {
            let replaces = matches!(edit.action, Action::Set | Action::Delete);
            if !(replaces && splices.last().is_some_and(|last| node.extent.places[0] < last.range.end)) {
                let (range, bytes) = edit.change(&node)?;
                let shared = splices.last().map(|last| &last.bytes).filter(|last| ***last == bytes).cloned();
                splices.push(Splice { range, bytes: shared.unwrap_or_else(|| bytes.into()) });
            }
            Ok(())
        })?;
        if let Some(offset) = summary.trailing_data {
            return Err(Error::Edit(format!("junk follows the archive, from byte {offset}, and would be lost")));
        }
        // Matches come in the order of their starts, and insertions go to their ends.
        splices.sort_by_key(|splice| splice.range.start);
        let options = input.options.clone();
        match input.contents()? {
            Contents::Archive(reader) => summary.rewritten_blocks = splice_archive(&splices, reader, output, &options)?,
            Contents::Plain(reader) => splice_plain(&splices, reader, output)?,
        }
        Ok(summary)
    }
}
