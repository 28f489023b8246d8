//! Path queries, search and edits on archives and plain documents.

pub(crate) mod chars;
mod error;
pub(crate) mod syntax;

pub use error::Error;
