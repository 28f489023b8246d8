//! What a query, a search or an edit reports about the reading.

use super::Warning;
use crate::xml::Unread;
use std::mem::discriminant;

/// So many warnings about members are kept, so that memory does not grow with their number.
const MAX_MEMBER_WARNINGS: usize = 10_000;

/// The outcome of a query, a search or an edit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of matches, or of values with a hit.
    pub count: u64,
    /// The length of the document.
    pub original_bytes: u64,
    /// How many bytes came out of the decoders. A block that is unpacked whole counts with its length.
    pub decoded_bytes: u64,
    /// The number of blocks in the archive; 0 for a plain document.
    pub blocks: u64,
    /// How many of them were ruled out by their shapes, their summaries or the values that a predicate reads.
    pub skipped_blocks: u64,
    /// How many of them an edit packed anew or dropped.
    pub rewritten_blocks: u64,
    /// How many references in the values that were read stayed as they are written, because the
    /// text of their entity is not known.
    pub unread_references: u64,
    /// Whether an archive in [`Form::Index`](crate::Form::Index) answered from its index.
    pub from_index: bool,
    /// Where junk starts in the archive, if any follows the last frame.
    pub trailing_data: Option<u64>,
    /// What is amiss in the parts of the document that were read.
    pub warnings: Vec<Warning>,
    /// How many members of a collection were read as documents.
    pub documents: u64,
    /// How many were passed over, because they do not start as XML or are no regular files.
    pub passed_over: u64,
    /// The first 10,000 warnings about members, each with its member's name.
    pub member_warnings: Vec<(String, Warning)>,
    /// For an edit: how many roots each document has.
    pub(crate) roots: Vec<u64>,
    /// For an edit: what the choice of nodes rests on, if that cannot be trusted.
    pub(crate) doubt: Option<String>,
    /// For a table: what was amiss in the values that were read, or may hide nodes. Warnings speak of more.
    pub(crate) unread: Unread,
}

impl Summary {
    /// All that was amiss, a sentence each: the warnings, those about members, and any junk after the archive.
    pub fn messages(&self) -> impl Iterator<Item = String> {
        let junk = self.trailing_data.map(|offset| format!("junk follows the archive, from byte {offset}"));
        let of_members = self.member_warnings.iter().map(|(member, warning)| format!("{member}: {warning}"));
        self.warnings.iter().map(ToString::to_string).chain(of_members).chain(junk)
    }

    /// Takes in the reading of a collection's next member.
    pub(crate) fn add_member(&mut self, name: &str, member: Self) {
        self.documents += 1;
        self.count += member.count;
        self.original_bytes += member.original_bytes;
        self.decoded_bytes += member.decoded_bytes;
        self.unread_references += member.unread_references;
        let warnings = member.warnings.into_iter().take(MAX_MEMBER_WARNINGS - self.member_warnings.len());
        self.member_warnings.extend(warnings.map(|warning| (name.to_owned(), warning)));
    }

    /// Takes in an earlier pass over the same input.
    pub(crate) fn absorb(&mut self, earlier: Self) {
        self.decoded_bytes += earlier.decoded_bytes;
        self.unread_references = self.unread_references.max(earlier.unread_references);
        self.doubt = self.doubt.take().or(earlier.doubt);
        self.unread.entity = self.unread.entity.take().or(earlier.unread.entity);
        self.unread.invalid_at = earlier.unread.invalid_at.or(self.unread.invalid_at);
        self.unread.has_invalid_bytes |= earlier.unread.has_invalid_bytes;
        for warning in earlier.warnings {
            if !self.warnings.iter().any(|known| discriminant(known) == discriminant(&warning)) {
                self.warnings.push(warning);
            }
        }
    }
}
