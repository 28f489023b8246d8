//! The handle by which options carry a base.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// An earlier version of a document, against which a later one is packed as a *patch*, and which unpacking needs again.
///
/// It is known by its bytes alone, so it may be plain, in gzip, bzip2, xz or Zstandard, or an archive. One that is packed
/// is unpacked once, into a temporary file if it is large. A clone is another handle, and shares that work.
///
/// ```
/// use xwrt::{Base, DecodeOptions, Error, Options, Source};
///
/// let day = |last: u64| (0..last).map(|id| format!("<id>{:x}</id>\n", id.pow(5) % 999_983)).collect::<String>();
/// let (monday, tuesday) = (day(5000), day(5010));
/// let base = Base::new(Source::bytes(monday), "monday.xml");
///
/// let patch = xwrt::compress(tuesday.as_bytes(), &Options::new().patch_from(&base))?;
/// assert!(patch.len() < 200);
/// assert_eq!(xwrt::decompress_with(&patch, &DecodeOptions::new().patch_from(&base))?, tuesday.as_bytes());
/// assert!(matches!(xwrt::decompress(&patch), Err(Error::NeedsBase { .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Base {
    pub(crate) name: Arc<str>,
    /// A base can be an archive, so only the archive's floor knows what this is.
    pub(crate) state: Arc<dyn Any + Send + Sync + RefUnwindSafe>,
}

/// Whether two are handles to one base.
impl PartialEq for Base {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.state, &other.state)
    }
}

impl Eq for Base {}

impl fmt::Debug for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Base").field("name", &self.name).finish_non_exhaustive()
    }
}
