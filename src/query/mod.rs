//! XPath queries, search and edits on archives and plain documents, without unpacking them.
//!
//! ```
//! use xwrt::query::{Edit, Query, Search};
//!
//! let xml = r#"<shop><item id="7"><name>Tea &amp; cups</name><price>12</price></item></shop>"#;
//! let archive = xwrt::compress(xml.as_bytes(), &xwrt::Options::new())?;
//!
//! let mut names = Vec::new();
//! Query::new("//item[price < 20]/name")?.texts(&archive, |text| Ok(names.push(text.to_owned())))?;
//! assert_eq!(names, ["Tea & cups"]);
//!
//! assert_eq!(Search::new(["& cup"])?.count(&archive)?.count, 1);
//!
//! let mut edited = Vec::new();
//! Query::new("//item[@id=7]/price")?.edit(&Edit::set("9.50")?, &archive, &mut edited)?;
//! assert_eq!(xwrt::decompress(&edited)?, xml.replace("12", "9.50").as_bytes());
//! # Ok::<(), xwrt::query::Error>(())
//! ```

mod automaton;
pub(crate) mod chars;
mod check;
pub(crate) mod columns;
mod edit;
mod error;
pub(crate) mod index;
pub(crate) mod input;
mod path;
mod search;
mod select;
mod summary;
pub(crate) mod syntax;
mod walk;
mod warning;
pub(crate) mod xpath;

pub use chars::Dtd;
pub use edit::Edit;
pub use error::Error;
pub use input::Input;
pub use path::{Match, Query};
pub use search::{Hit, Search};
pub(crate) use select::Want;
pub use summary::Summary;
pub use warning::Warning;
pub use xpath::{Bindings, Found, Nodes, Scalar, paths};
