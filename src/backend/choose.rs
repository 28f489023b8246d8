//! Picks the coder for one group.

use super::{Coder, Content, Source, ans, quick_size};
use crate::fault::Fault;
use crate::options::Backend;

/// Codes a group with the recipe's back end, or with a simpler coder where that does better.
pub(crate) fn encode(source: &Source<'_>, backend: Backend) -> Result<(Coder, Vec<u8>), Fault> {
    let coder = match backend {
        Backend::Store => return Ok((Coder::Store, source.bytes.to_vec())),
        Backend::Deflate => Coder::Deflate,
        Backend::Zstd => Coder::Zstd,
        Backend::Lzma | Backend::Bwt | Backend::Ppmd | Backend::Mix => Coder::Lzma,
    };
    let (coder, packed) = match source.content {
        Content::Symbols | Content::Noise => matches_or_counts(source, coder)?,
        _ => (coder, coder.compress(source)?),
    };
    // Storing is the fastest to decode, so a coder must gain something.
    let gains = packed.len() + packed.len() / 256 < source.bytes.len();
    Ok(if gains { (coder, packed) } else { (Coder::Store, source.bytes.to_vec()) })
}

/// Numbers seldom repeat in runs; where they do not, counting them beats a match finder.
fn matches_or_counts(source: &Source<'_>, matcher: Coder) -> Result<(Coder, Vec<u8>), Fault> {
    let bytes = source.bytes;
    let model = ans::Model::new(bytes, source.content == Content::Symbols && source.level > 1);
    let counted = model.size.min(bytes.len());
    let is_cheap = matcher == Coder::Zstd && source.level <= 2;
    let margin = if source.content == Content::Noise { 0 } else { counted / 4 };
    if is_cheap || quick_size(bytes)? < counted + margin {
        let packed = matcher.compress(source)?;
        if packed.len() <= counted {
            return Ok((matcher, packed));
        }
    }
    let gains = model.size + model.size / 128 < bytes.len();
    Ok(if gains { (Coder::Ans, model.compress(bytes)) } else { (Coder::Store, bytes.to_vec()) })
}
