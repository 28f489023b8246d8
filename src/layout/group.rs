//! A group: the bytes of one call to a back end, with a header and a checksum.

use crate::backend::{self, Coder, Uncoded};
use crate::base::column::SLACK;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::{Reader, agree, checksum, put_bytes, put_size};

// Frozen.
/// What a decoder holds for each group, besides its bytes.
const GROUP_COST: u64 = 256;
/// Spans into a group fit in 32 bits.
const MAX_LEN: usize = u32::MAX as usize - SLACK;
/// The coder and two lengths.
pub(super) const MAX_HEADER: usize = 21;
const CHECKSUM_LEN: usize = 4;

/// Groups in their written form, and what decoding them takes.
#[derive(Debug, Clone, Default)]
pub(super) struct Written {
    pub(super) bytes: Vec<u8>,
    decoded: u64,
    /// The need of the hungriest coder. Coders take turns.
    coder: u64,
}

impl Written {
    pub(super) fn new(source: &Uncoded<'_>) -> Result<Self, Fault> {
        let (coder, packed) = backend::encode(source)?;
        let mut bytes = Vec::with_capacity(packed.len() + 16);
        bytes.push(coder as u8);
        put_size(&mut bytes, source.bytes.len());
        put_bytes(&mut bytes, &packed);
        bytes.extend(checksum(&bytes).to_le_bytes());
        Ok(Self { bytes, decoded: source.bytes.len() as u64 + GROUP_COST, coder: coder.memory(source.bytes.len()) })
    }

    pub(super) fn append(&mut self, other: &Self) {
        self.bytes.extend_from_slice(&other.bytes);
        self.decoded += other.decoded;
        self.coder = self.coder.max(other.coder);
    }

    /// What `read_all` takes from the budget.
    pub(super) fn memory(&self) -> u64 {
        self.decoded + self.coder
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Group<'a> {
    pub(super) coder: Coder,
    pub(super) len: usize,
    packed: &'a [u8],
    /// The header and the packed bytes, which the checksum covers.
    covered: &'a [u8],
    sum: u32,
}

/// Finds a payload's groups, of which there is at least one, and takes their memory from the budget.
pub(super) fn read_all<'a>(mut payload: &'a [u8], budget: &Budget) -> Result<Vec<Group<'a>>, Fault> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    while groups.is_empty() || !payload.is_empty() {
        groups.push(Group::read(payload, budget)?);
        payload = &payload[groups[groups.len() - 1].size()..];
    }
    budget.take(groups.iter().map(|group| group.coder.memory(group.len)).max().unwrap_or(0))?;
    Ok(groups)
}

/// The size in the payload of the group that starts with `header`.
pub(super) fn size(header: &[u8]) -> Result<usize, Fault> {
    let mut reader = Reader::new(header);
    let (_, _, packed) = (reader.byte()?, reader.size(MAX_LEN)?, reader.size(usize::MAX)?);
    Ok(packed.saturating_add(header.len() - reader.rest().len() + CHECKSUM_LEN))
}

fn check(covered: &[u8], sum: u32) -> Result<(), Fault> {
    ensure(agree(sum, checksum(covered)), "a group fails its checksum")
}

impl<'a> Group<'a> {
    /// The group that `bytes` start with. Its memory, but not its coder's, is taken from the budget.
    pub(super) fn read(bytes: &'a [u8], budget: &Budget) -> Result<Self, Fault> {
        let mut reader = Reader::new(bytes);
        let (id, len, packed) = (reader.byte()?, reader.size(MAX_LEN)?, reader.bytes()?);
        let (covered, sum) = (&bytes[..bytes.len() - reader.rest().len()], reader.u32()?);
        // Damage must not pass for the work of a later release.
        let coder = Coder::from_id(id).or_else(|unknown| check(covered, sum).and(Err(unknown)))?;
        budget.take(len as u64 + GROUP_COST)?;
        Ok(Self { coder, len, packed, covered, sum })
    }

    /// Its size in the payload.
    pub(super) fn size(&self) -> usize {
        self.covered.len() + CHECKSUM_LEN
    }

    pub(super) fn decode(&self) -> Result<Vec<u8>, Fault> {
        check(self.covered, self.sum)?;
        self.coder.decompress(self.packed, self.len)
    }
}
