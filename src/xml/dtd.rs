//! A DTD that the caller supplies, since no file that a document names is ever opened.

use super::Charset;
use super::Error;
use super::doctype::Declarations;
use crate::scan::encoding::Encoding;
use crate::scan::{Kind, Scanner};
use std::fmt;
use std::sync::Arc;

/// The most text that parameter entities may add. The largest vocabularies in use take a tenth of it.
pub(super) const ALLOWANCE: u64 = 64 << 20;

/// Declarations that every document of an [`Input`](crate::query::Input) is read with, after those
/// in its own internal subset. Entities and the types and defaults of attributes count; nothing is validated.
///
/// ```
/// use xwrt::query::{Dtd, Input, Query};
///
/// let dtd = Dtd::new([r#"<!ENTITY % year "1999"> <!ENTITY own "Ours, %year;">"#])?;
/// let xml = r#"<!DOCTYPE d SYSTEM "d.dtd"><d>&own;</d>"#;
/// Query::new("/d")?.texts(Input::from(xml).dtd(&dtd), |text| Ok(assert_eq!(text, "Ours, 1999")))?;
/// # Ok::<(), xwrt::query::Error>(())
/// ```
#[derive(Clone)]
pub struct Dtd {
    /// In UTF-8, for a document whose parameter entities may change what they say.
    pub(super) files: Arc<[Arc<[u8]>]>,
    pub(super) declarations: Arc<Declarations>,
}

impl Dtd {
    pub(crate) fn read(files: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Self, Error> {
        let files: Arc<[_]> = files.into_iter().map(|file| to_utf8(file.as_ref())).collect::<Result<_, _>>()?;
        let (mut declarations, mut allowance) = (Declarations::default(), ALLOWANCE);
        for file in files.iter() {
            if let Some(word) = declarations.read(Arc::clone(file), &mut allowance)? {
                return Err(Error::Dtd(format!("`{word}` stands where a declaration is due")));
            }
        }
        declarations.find_nodes(None);
        Ok(Self { files, declarations: Arc::new(declarations) })
    }
}

fn to_utf8(file: &[u8]) -> Result<Arc<[u8]>, Error> {
    if u32::try_from(file.len()).is_err() {
        return Err(Error::Dtd("it is longer than 4 GiB".into()));
    }
    let text = match Encoding::detect(file) {
        Encoding::Bytes => {
            let first = Scanner::new(file).next().filter(|token| token.kind == Kind::Instruction);
            let body = first.map(|token| token.inner.of(file)).filter(|body| super::is_declaration(body));
            let charset = body.map_or(Ok(Charset::Utf8), Charset::declared)?;
            // Old DTDs have Latin-1 in their comments, and no declaration.
            if charset.first_invalid(file).is_some() && body.is_none() { Charset::Latin1 } else { charset }.decode(file)
        }
        utf16 => utf16.to_utf8(file).into(),
    };
    Ok(super::doctype::with_line_feeds(text.strip_prefix(super::BOM).unwrap_or(&text)))
}

impl fmt::Debug for Dtd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dtd").field("files", &self.files.len()).finish_non_exhaustive()
    }
}
