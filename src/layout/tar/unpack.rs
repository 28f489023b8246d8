//! Joins a tar block's list and sections into its bytes.

use super::list::{List, Piece, Section};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::Reader;
use crate::layout::{self, Description, Unpacked, Usage};

/// Tunable: bytes are made in steps of this length, which stay in the processor's cache.
pub(super) const STEP: usize = 256 << 10;

/// A decoded tar block, which gives out its bytes in order.
#[derive(Debug)]
pub(crate) struct Joiner {
    list: List,
    sections: Vec<Unpacked>,
    given: usize,
    chunk: Vec<u8>,
}

impl Joiner {
    /// The next `len` bytes, or all that are left.
    pub(in crate::layout) fn next_chunk(&mut self, len: usize) -> &[u8] {
        let mut chunk = std::mem::take(&mut self.chunk);
        chunk.clear();
        self.append(len, &mut chunk);
        self.chunk = chunk;
        &self.chunk
    }

    pub(in crate::layout) fn into_bytes(mut self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.list.len);
        while self.given < self.list.len {
            self.append(STEP, &mut bytes);
        }
        bytes
    }

    fn append(&mut self, len: usize, out: &mut Vec<u8>) {
        let range = self.given..self.list.len.min(self.given.saturating_add(len));
        self.given = range.end;
        // One call to each section: a call to the weave costs as much as a small member does.
        let needs = self.list.needs(range.clone());
        let mut chunks: Vec<&[u8]> =
            self.sections.iter_mut().zip(needs).map(|(one, len)| one.next_chunk(len)).collect();
        self.list.pieces(range, |piece| {
            out.extend_from_slice(match piece {
                Piece::Known(bytes) => bytes,
                // If a section comes out short, so does the block, which its reader refuses.
                Piece::InSection(section, part) => chunks[section].split_off(..part.len()).unwrap_or_default(),
            });
            true
        });
    }
}

/// Each section with its payload.
pub(super) fn sections<'a>(list: &List, payload: &'a [u8]) -> Result<Vec<(Description, &'a [u8])>, Fault> {
    let mut reader = Reader::new(&payload[list.packed_len..]);
    let take = |section: &Section| Ok((section.description, reader.take(section.payload_len)?));
    let sections = list.sections.iter().map(take).collect::<Result<_, Fault>>()?;
    ensure(reader.rest().is_empty(), "a tar block's sections do not fill it")?;
    Ok(sections)
}

pub(in crate::layout) fn unpack(description: &Description, payload: &[u8], threads: usize) -> Result<Unpacked, Fault> {
    let list = List::read(description, payload)?;
    let sections = sections(&list, payload)?.into_iter();
    let sections = sections.map(|(section, payload)| layout::unpack(&section, payload, threads));
    let sections = sections.collect::<Result<_, _>>()?;
    Ok(Unpacked::Tar(Box::new(Joiner { list, sections, given: 0, chunk: Vec::new() })))
}

pub(in crate::layout) fn shares(description: &Description, payload: &[u8]) -> Result<Vec<Usage>, Fault> {
    let list = List::read(description, payload)?;
    let original = list.len - list.sections.iter().map(|section| section.description.len).sum::<usize>();
    let (name, original, packed) = (b"(tar headers)".to_vec(), original as u64, list.packed_len as u64);
    let mut shares = vec![Usage { name, codec: "tar", backend: "", original, packed }];
    for (section, payload) in sections(&list, payload)? {
        shares.extend(layout::shares(&section, payload)?);
    }
    Ok(shares)
}
