//! Deflate for small documents, primed with the phrases that XML of every kind has in common.

use crate::base::fault::{Fault, ensure};
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};

/// What unpacking takes besides its output.
pub(crate) const MEMORY: u64 = 64 << 10;

/// Frozen. The likelier phrases come later, where they cost less to reach.
const PRIMER: &str = concat!(
    r#"<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Transitional//EN" "http://www.w3.org/1999/xhtml">"#,
    r#"<![CDATA[]]><?xml-stylesheet type="text/xsl" href="https://www."#,
    r#" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/""#,
    r#" xmlns="http://schemas.openxmlformats.org/" xmlns="http://schemas.microsoft.com/" xmlns="urn:"#,
    r#"<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Header><soap:Body>"#,
    r#" xmlns:atom="http://www.w3.org/2005/Atom" xmlns:xlink="http://www.w3.org/1999/xlink""#,
    r#"<svg xmlns="http://www.w3.org/2000/svg" width="" height="" xml:lang="en" xml:space="preserve""#,
    r#" Copyright the License for and with that this from &lt;&gt;&quot;&amp;"#,
    r#"<description></title><item><value>true</value>false</name> class="" value="" type="" name="" id=""#,
    r#"<?xml version='1.0' encoding='ISO-8859-1'?><?xml version="1.0" encoding="utf-8" standalone="yes"?>"#,
    r#" xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#,
    r#" xsi:schemaLocation="http://www.<?xml version="1.0" encoding="utf-8"?>"#,
    r#"<!-- --><?xml version="1.0" encoding="UTF-8"?>"#,
);

pub(crate) fn pack(text: &[u8]) -> Result<Vec<u8>, Fault> {
    let mut coder = Compress::new(Compression::best(), false);
    coder.set_dictionary(PRIMER.as_bytes()).map_err(|_| Fault::OutOfMemory)?;
    // Deflate's fixed codes take at most nine bits for a byte.
    let mut packed = Vec::with_capacity(text.len() + text.len() / 4 + 64);
    match coder.compress_vec(text, &mut packed, FlushCompress::Finish) {
        Ok(Status::StreamEnd) => Ok(packed),
        _ => Err(Fault::OutOfMemory),
    }
}

/// A text of at most `max_len` bytes.
pub(crate) fn unpack(packed: &[u8], max_len: usize) -> Result<Vec<u8>, Fault> {
    let (mut coder, mut text) = (Decompress::new(false), Vec::with_capacity(max_len + 1));
    coder.set_dictionary(PRIMER.as_bytes()).map_err(|_| Fault::OutOfMemory)?;
    let has_ended = matches!(coder.decompress_vec(packed, &mut text, FlushDecompress::Finish), Ok(Status::StreamEnd));
    ensure(has_ended && coder.total_in() == packed.len() as u64, "a frame's data does not decode").map(|()| text)
}
