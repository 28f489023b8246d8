//! XPath queries, search and edits on archives and plain documents, without unpacking them.
//!
//! A tar or zip file is read as the [documents that it holds](crate::collection::Members::documents), in their order.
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

mod allowance;
mod blocks;
pub(crate) mod columns;
mod edit;
mod error;
mod expression;
mod forward;
mod goal;
mod hints;
pub(crate) mod index;
mod input;
mod matcher;
mod members;
mod passes;
mod paths;
mod plan;
mod records;
mod results;
#[cfg(feature = "tables")]
pub(crate) mod rows;
mod search;
mod summary;
pub(crate) mod syntax;
pub(crate) mod tree;
mod walk;
mod warning;

pub use crate::xml::Dtd;
pub use edit::Edit;
pub use error::Error;
pub use expression::{Match, Query, Scalar};
pub use goal::Goal;
pub use input::Input;
pub use paths::paths;
pub use results::{Found, Nodes};
pub use search::{Hit, Search};
pub use summary::Summary;
pub use syntax::Bindings;
pub use warning::Warning;
