//! A lossless XML compressor, with queries on the archive.
//!
//! Any bytes go in and the same bytes come out; XML comes out smaller than from gzip or xz, and sooner.
//!
//! ```
//! let xml = br#"<stations><station id="17" lat="30.2785"/></stations>"#;
//! let archive = xwrt::compress(xml, &xwrt::Options::new().level(6))?;
//! assert_eq!(xwrt::decompress(&archive)?, xml);
//! # Ok::<(), xwrt::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Pack or unpack bytes in memory | [`compress`], [`decompress`] |
//! | Stream, in bounded memory | [`Encoder`], [`Decoder`] |
//! | Choose a level, threads or limits | [`Options`], [`DecodeOptions`] |
//! | Pack many small documents, each alone | [`Trainer`], [`Model`] |
//! | Pack one input on many machines | [`Spread`] |
//! | Seek in the original, or decode one block | [`Archive`] |
//! | Describe an archive, or salvage a damaged one | [`Listing`], [`recover`] |
//! | Unpack gzip, bzip2, xz or Zstandard | [`ForeignDecoder`] |
//! | Query, search or edit without unpacking | [`query`] |
//! | List and read the members of a tar or zip file | [`collection`] |
//! | Walk the tree of an indexed archive | [`xbw`] |
//! | Write repeated subtrees as references, in readable text | [`lzcs`] |
//!
//! The default feature, `cli`, builds the `xwrt` command. Without it the library has fewer dependencies.

mod archive;
mod backend;
mod base;
mod codec;
pub mod collection;
mod layout;
pub mod lzcs;
mod model;
mod options;
pub mod query;
mod scan;
mod split;
#[cfg(feature = "tables")]
pub mod table;
pub mod xbw;
mod xml;

pub use archive::public::*;
pub use backend::Backend;
pub use base::error::{Error, ModelId};
pub use layout::Usage;
pub use model::Model;
pub use options::{Form, Options, Part};
