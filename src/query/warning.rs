//! What is amiss in a document that can be read all the same.

use std::fmt;

/// A reason to doubt an answer. An input draws each kind once at most, for its first case, and
/// [`Input::strict`](super::Input::strict) makes it an error. Offsets count the document's own bytes.
///
/// ```
/// use xwrt::query::{Query, Warning};
///
/// let summary = Query::new("//v")?.count("<r><v>10</v><v>25")?;
/// assert_eq!(summary.count, 2);
/// assert!(matches!(summary.warnings[..], [Warning::CutShort { offset: 17, .. }]));
/// # Ok::<(), xwrt::query::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The document ends before its root does.
    #[non_exhaustive]
    CutShort {
        /// Where it ends.
        offset: u64,
        /// The innermost element that is open there, if the root has begun.
        element: Option<String>,
    },
    /// The document breaks a rule of XML.
    #[non_exhaustive]
    IllFormed {
        /// Where.
        offset: u64,
        /// Which rule.
        cause: String,
    },
    /// Some bytes are no characters in the document's encoding. They are read as U+FFFD.
    #[non_exhaustive]
    Undecodable {
        /// Where the first is.
        offset: u64,
        /// The encoding that they were taken to be in.
        encoding: &'static str,
    },
    /// The text of an entity is not known, so references to it stay as they are written.
    #[non_exhaustive]
    UnknownEntity {
        /// Its name, without `&` and `;`.
        name: String,
        /// Where it is used, if that is known without decoding more.
        offset: Option<u64>,
    },
    /// Junk follows the last whole member of gzip, bzip2, xz or Zstandard data, and is ignored.
    #[non_exhaustive]
    TrailingData {
        /// Where it starts in the compressed data.
        offset: u64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CutShort { offset, element: Some(name) } => {
                write!(f, "the document is cut short at byte {offset}, inside <{name}>")
            }
            Self::CutShort { offset, element: None } => {
                write!(f, "the document is cut short at byte {offset}, before its root element")
            }
            Self::TrailingData { offset } => write!(f, "junk follows the compressed data, from byte {offset}; ignored"),
            Self::IllFormed { offset, cause } => write!(f, "the document is not well-formed at byte {offset}: {cause}"),
            Self::Undecodable { offset, encoding } => write!(
                f,
                "byte {offset} is not valid {encoding}; if the document is in another encoding, such as ISO-8859-1, \
                 its XML declaration must say so"
            ),
            Self::UnknownEntity { name, offset } => {
                let place = offset.map_or(String::new(), |offset| format!(" at byte {offset}"));
                write!(f, "the entity &{name};{place} is unknown and stays as written; --dtd FILE can supply its text")
            }
        }
    }
}
