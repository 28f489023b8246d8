//! Spells a new phrase as single bytes, and copies of words from the samples and from the document.

mod index;
mod read;
mod search;
mod steps;
mod words;
mod write;

pub(super) use index::SuffixIndex;
pub(super) use read::CopyReader;
pub(crate) use search::SearchEffort;
pub(super) use words::class;
pub(super) use write::CopyWriter;
