//! A model file: a magic number, a version, three packed sections and a checksum.

use super::Tables;
use super::phrases::match_model::GATES;
use super::phrases::scores::NO_WEIGHTS;
use super::phrases::{Parameters, Samples};
use super::static_model::{ContextCounts, StaticModel};
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::{RangeDecoder, RangeEncoder};
use crate::backend::{Backend, Coder, CoderSettings, Content, Matching, Modelling, Uncoded};
use crate::base::estimate::histogram;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, agree, checksum, put_bytes, put_size};

// Frozen.
pub(super) const MAGIC: [u8; 4] = *b"\xf8XWM";
const VERSION: u8 = 1;
/// The most bytes in a section once it is unpacked. This bounds the time and the memory of loading.
pub(super) const MAX_SECTION: usize = 2 << 20;
/// Room for three sections that do not shrink.
pub(super) const MAX_FILE: usize = 4 * MAX_SECTION;
/// The coders that unpack quickly, in little memory.
const CODERS: [Coder; 4] = [Coder::Store, Coder::Deflate, Coder::Zstd, Coder::Lzma];

/// The parameters, and the prefix code that they give to the bytes of `text`.
pub(super) fn write_parameters(
    trained: &Parameters,
    context_counts: &[ContextCounts],
    text: &[u8],
) -> Result<(Vec<u8>, PrefixCode), Fault> {
    let weights = trained.weights.as_flattened().as_flattened().iter().map(|weight| weight.cast_unsigned());
    let mut parameters = trained.gates.iter().flat_map(|chance| chance.to_le_bytes()).chain(weights).collect();
    StaticModel::write(context_counts, &mut parameters);
    let mut coder = RangeEncoder::new();
    let code = PrefixCode::code(&mut coder, &histogram(text).map(|count| count + 1))?;
    parameters.extend(coder.finish());
    Ok((parameters, code))
}

pub(super) fn write(sections: [&[u8]; 3]) -> Result<Vec<u8>, Fault> {
    let settings =
        &CoderSettings { backend: Backend::Lzma, matching: Matching::SHALLOW, modelling: Modelling::SPARING };
    let mut file = [&MAGIC[..], &[VERSION]].concat();
    for bytes in sections {
        let coder = if bytes.is_empty() { Coder::Store } else { Coder::Lzma };
        file.push(coder as u8);
        put_size(&mut file, bytes.len());
        put_bytes(
            &mut file,
            &coder.compress(&Uncoded { bytes, settings, content: Content::Text, cuts: &[], threads: 1 })?,
        );
    }
    file.extend(checksum(&file).to_le_bytes());
    Ok(file)
}

pub(super) fn read(file: &[u8]) -> Result<Tables, Fault> {
    ensure(file.len() <= MAX_FILE, "it is too long")?;
    let (summed, sum) = file.split_last_chunk().ok_or(Fault::Corrupt("it is cut short"))?;
    ensure(agree(u32::from_le_bytes(*sum), checksum(summed)), "it is cut short or fails its checksum")?;
    let mut reader = Reader::new(summed);
    let [.., version] = reader.array::<{ MAGIC.len() + 1 }>()?;
    if version != VERSION {
        return Err(Fault::Unsupported { what: "model version", id: version });
    }
    let mut section = || {
        let (id, len) = (reader.byte()?, reader.size(MAX_SECTION)?);
        let coder = CODERS.into_iter().find(|&coder| coder as u8 == id);
        coder.ok_or(Fault::Unsupported { what: "back end in a model", id })?.decompress(reader.bytes()?, len)
    };
    let (text, rest, parameters) = (section()?, section()?, section()?);
    let (mut parameters, mut trained) =
        (Reader::new(&parameters), Box::new(Parameters { gates: [0; GATES], weights: NO_WEIGHTS }));
    for chance in &mut trained.gates {
        *chance = u16::from_le_bytes(parameters.array()?);
    }
    for row in trained.weights.as_flattened_mut() {
        *row = parameters.array()?.map(u8::cast_signed);
    }
    let odds = StaticModel::read(&mut parameters)?;
    let mut coder = RangeDecoder::new(parameters.rest());
    let code = PrefixCode::code(&mut coder, &[0; 256])?;
    coder.finish()?;
    ensure((0..=u8::MAX).all(|byte| code.marked_path(byte) != 0), "its prefix code lacks a byte")?;
    ensure(reader.rest().is_empty(), "it has bytes to spare")?;
    Ok(Tables::new(Samples::read(&text, &rest)?, trained, odds, code))
}
