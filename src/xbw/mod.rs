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

mod cursor;

pub use crate::query::index::Error;
pub use cursor::{Cursor, Elements, Index};
