//! The header of a compact frame. All of it is frozen.

use crate::archive::block::{MAX_MEMORY, OVER_ITS_LIMIT};
use crate::archive::chunk::{Intake, MAGIC, START_LEN};
use crate::base::error::{Error, ModelId};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, agree, put_size, put_varint};
use crate::layout::{Description, Layout, small};
use crate::model::{Model, SpeltBy};
use crate::scan::encoding::Encoding;
use std::io::Read;

/// Starts a frame that needs a model, in place of `MAGIC`.
pub(crate) const MODEL_MAGIC: [u8; 2] = [MAGIC[0], b'M'];
/// Set in both bytes after the magic number. No full frame has that, since its header would be too long.
const MARK: u8 = 0x80;
/// In the first of them: the header has a layout, an encoding and a memory.
const DESCRIBED: u8 = 0x40;
/// Added to the length, so that its first byte has the mark.
const LENGTH_BIAS: usize = MARK as usize;
/// The most bytes that a frame stands for, and the most in its payload.
pub(super) const MAX_LEN: usize = 1 << 20;
/// With every number as wide as a varint can be.
pub(crate) const MAX_HEADER: usize = 48;

/// CRC-8 with the polynomial 0x2F, which finds any three flipped bits in the usual header.
static CRC: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        let (mut crc, mut bit) = (byte as u8, 0);
        while bit < 8 {
            crc = (crc << 1) ^ ((crc >> 7) * 0x2f);
            bit += 1;
        }
        table[byte] = crc;
        byte += 1;
    }
    table
};

fn crc(bytes: &[u8]) -> u8 {
    bytes.iter().fold(u8::MAX, |crc, byte| CRC[usize::from(crc ^ byte)])
}

/// How the payload stands for the bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Stored,
    /// Deflate that starts from the common phrases of XML.
    Primed,
    /// As a block of a full frame.
    Layout,
    Modelled(ModelId, SpeltBy),
}

impl Method {
    /// Each magic number has ids of its own.
    fn id(self) -> u8 {
        match self {
            Self::Stored | Self::Modelled(_, SpeltBy::Copies) => 0,
            Self::Primed | Self::Modelled(_, SpeltBy::Mixing) => 1,
            Self::Layout => 2,
        }
    }

    fn from_id(id: u8, model: Option<ModelId>) -> Result<Self, Fault> {
        match (id, model) {
            (0, None) => Ok(Self::Stored),
            (1, None) => Ok(Self::Primed),
            (2, None) => Ok(Self::Layout),
            (0, Some(model)) => Ok(Self::Modelled(model, SpeltBy::Copies)),
            (1, Some(model)) => Ok(Self::Modelled(model, SpeltBy::Mixing)),
            _ => Err(Fault::Unsupported { what: "method of a compact frame", id }),
        }
    }

    pub(crate) fn model(self) -> Option<ModelId> {
        match self {
            Self::Modelled(model, _) => Some(model),
            Self::Stored | Self::Primed | Self::Layout => None,
        }
    }

    /// The description of a block that needs no layout. To the rest of the program it is a plain one.
    pub(super) fn describe(self, encoding: Encoding, len: usize) -> Description {
        let description = Description { layout: Layout::Plain, encoding, len, memory: 0 };
        let own = match self {
            Self::Stored | Self::Layout => 0,
            Self::Primed => small::MEMORY,
            Self::Modelled(..) => Model::memory(description.max_text_len()),
        };
        Description { memory: own + description.transcoding_memory(), ..description }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Header {
    pub(crate) level: u8,
    pub(crate) method: Method,
    pub(crate) description: Description,
    pub(crate) payload_len: usize,
    /// 24 bits, of the original bytes and the payload together.
    pub(super) check: u32,
}

/// The fields as they are written.
struct Fields {
    mode: u8,
    len: u64,
    payload_len: Option<u64>,
    model: Option<ModelId>,
    described: Option<([u8; 2], u64)>,
    check: [u8; 3],
    crc: u8,
}

/// The length of the magic number, if these bytes start a compact frame.
pub(crate) fn starts_frame(bytes: &[u8]) -> Option<usize> {
    let rest = bytes.strip_prefix(&MAGIC).or_else(|| bytes.strip_prefix(&MODEL_MAGIC))?;
    matches!(rest, [MARK..=u8::MAX, MARK..=u8::MAX, ..]).then_some(bytes.len() - rest.len())
}

/// The fields, and how many bytes they take. If that is more than there are, they take at least so many.
#[inline]
fn fields(bytes: &[u8]) -> Result<(Fields, usize), Fault> {
    let magic = starts_frame(bytes).ok_or(Fault::Corrupt("a header lacks its marker"))?;
    let (mut padded, len) = ([0; MAX_HEADER], bytes.len().min(MAX_HEADER));
    padded[..len].copy_from_slice(&bytes[..len]);
    let (mut reader, has_model) = (Reader::new(&padded[magic..]), magic == MODEL_MAGIC.len());
    let (mode, len) = (reader.byte()?, reader.varint()?);
    let payload_len = if has_model || mode >> 4 & 3 != Method::Stored.id() { Some(reader.varint()?) } else { None };
    let model = if has_model { Some(ModelId(reader.array()?)) } else { None };
    let described = if mode & DESCRIBED != 0 { Some((reader.array()?, reader.varint()?)) } else { None };
    let fields = Fields { mode, len, payload_len, model, described, check: reader.array()?, crc: reader.byte()? };
    Ok((fields, MAX_HEADER - reader.rest().len()))
}

impl Header {
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let (start, Description { layout, encoding, len, memory }) = (out.len(), self.description);
        let is_described = self.method == Method::Layout || encoding != Encoding::Bytes;
        out.extend_from_slice(if self.method.model().is_some() { &MODEL_MAGIC } else { &MAGIC });
        out.push(MARK | if is_described { DESCRIBED } else { 0 } | self.method.id() << 4 | self.level);
        put_size(out, len + LENGTH_BIAS);
        if self.method != Method::Stored {
            put_size(out, self.payload_len);
        }
        out.extend(self.method.model().iter().flat_map(|model| model.0));
        if is_described {
            out.extend([layout as u8, encoding as u8]);
            put_varint(out, if self.method == Method::Layout { memory } else { 0 });
        }
        out.extend(&self.check.to_le_bytes()[..3]);
        out.push(crc(&out[start..]));
    }

    /// The header at the front of `bytes`, and its length.
    #[inline]
    pub(crate) fn parse(bytes: &[u8]) -> Result<(Self, usize), Fault> {
        let (Fields { mode, len, payload_len, model, described, check: [a, b, c], crc: stated }, size) = fields(bytes)?;
        let is_sound = size <= bytes.len() && agree(stated.into(), crc(&bytes[..size - 1]).into());
        ensure(is_sound, "a header fails its checksum")?;
        let method = Method::from_id(mode >> 4 & 3, model)?;
        let ([layout, encoding], memory) = described.unwrap_or_default();
        let (layout, encoding) = (Layout::from_id(layout)?, Encoding::from_id(encoding)?);
        let len = len.wrapping_sub(LENGTH_BIAS as u64);
        let payload_len = payload_len.unwrap_or(len);
        ensure(len.max(payload_len) <= MAX_LEN as u64 && memory <= MAX_MEMORY, OVER_ITS_LIMIT)?;
        ensure(len > 0 || method == Method::Stored, "a block is empty")?;
        let description = if method == Method::Layout {
            Description { layout, encoding, len: len as usize, memory }
        } else {
            ensure(layout == Layout::Plain && memory == 0, "a header describes a layout that it does not use")?;
            method.describe(encoding, len as usize)
        };
        let (payload_len, check) = (payload_len as usize, u32::from_le_bytes([a, b, c, 0]));
        Ok((Self { level: mode & 15, method, description, payload_len, check }, size))
    }

    pub(crate) fn read(source: &mut Intake<impl Read>) -> Result<Self, Error> {
        let start = source.bytes(START_LEN as u64)?;
        Self::read_rest(source, start)
    }

    /// Reads on from the first bytes of a header.
    pub(crate) fn read_rest(source: &mut Intake<impl Read>, mut bytes: Vec<u8>) -> Result<Self, Error> {
        let start = source.at - bytes.len() as u64;
        loop {
            match fields(&bytes).map_err(|fault| fault.at(start))?.1.saturating_sub(bytes.len()) {
                0 => return Ok(Self::parse(&bytes).map_err(|fault| fault.at(start))?.0),
                missing => source.append(missing as u64, &mut bytes)?,
            }
        }
    }
}
