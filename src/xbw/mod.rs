//! The XBW forms: a document's nodes, sorted by their upward path.
//!
//! [`Form::Xbw`](crate::Form::Xbw) and [`Form::Index`](crate::Form::Index) are ordinary archives to
//! the rest of the library, and a [`Query`](crate::query::Query) uses an index by itself. This module
//! walks the elements of an index without unpacking it.
//!
//! ```
//! use xwrt::xbw::Index;
//! use xwrt::{Form, Options};
//!
//! let xml = r#"<shop><item id="6"/><item id="7"><name>Tea &amp; cups</name></item></shop>"#;
//! let archive = xwrt::compress(xml.as_bytes(), &Options::new().form(Form::Index))?;
//!
//! let index = Index::open(std::io::Cursor::new(archive))?;
//! let shop = index.roots()?.next().unwrap()?;
//! assert_eq!(shop.children()?.len(), 2);
//!
//! let item = shop.child(1)?.unwrap();
//! assert_eq!(item.name()?, "item");
//! assert_eq!(item.attributes()?, [("id".into(), "7".into())]);
//! assert_eq!(item.text()?, "Tea & cups");
//! assert_eq!(item.parent()?, Some(shop));
//! # Ok::<(), xwrt::xbw::Error>(())
//! ```

mod alphabet;
mod buckets;
mod cursor;
mod document;
mod error;
mod index;
mod part;
mod paths;
mod prologs;
mod route;
mod transform;
mod zip;

pub use cursor::{Cursor, Elements, Index};
pub use error::Error;
pub(crate) use route::route;

use crate::fault::{Budget, Fault};
use crate::layout::Share;
use crate::scan::Nesting;

/// The two ways to store a sorted tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    Zip,
    Index,
}

impl Storage {
    /// A block's payload, the memory that decoding it takes, and its nesting. `None` if it has too many paths to sort.
    pub(crate) fn pack(self, text: &[u8], threads: usize) -> Result<Option<(Vec<u8>, u64, Nesting)>, Fault> {
        let Some(sorted) = transform::forward(text)? else { return Ok(None) };
        let (payload, memory) = match self {
            Self::Zip => zip::pack(text, &sorted, threads)?,
            Self::Index => index::pack(text, &sorted, threads)?,
        };
        let memory = memory + sorted.alphabet.memory + sorted.census.memory() + text.len() as u64;
        Ok(Some((payload, memory, sorted.nesting)))
    }

    /// The block's text, which may be up to `max_len` bytes long.
    pub(crate) fn unpack(
        self,
        payload: &[u8],
        max_len: usize,
        budget: &Budget,
        threads: usize,
    ) -> Result<Vec<u8>, Fault> {
        match self {
            Self::Zip => zip::unpack(payload, max_len, budget, threads),
            Self::Index => index::unpack(payload, max_len, budget, threads),
        }
    }

    /// Accounts for a payload's bytes without decoding its text.
    pub(crate) fn shares(self, payload: &[u8], max_len: usize, budget: &Budget) -> Result<Vec<Share>, Fault> {
        match self {
            Self::Zip => zip::shares(payload, max_len, budget),
            Self::Index => index::shares(payload, max_len, budget),
        }
    }
}

fn share(name: &str, backend: &'static str, original: usize, packed: usize) -> Share {
    Share { name: name.into(), codec: "xbw", backend, original: original as u64, packed: packed as u64 }
}
