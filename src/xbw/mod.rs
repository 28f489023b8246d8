//! The XBW forms: a document's nodes, sorted by their upward path.

mod alphabet;
mod buckets;
mod index;
mod part;
mod paths;
mod transform;
mod zip;

use crate::fault::{Budget, Fault};
use crate::layout::Share;

/// The two ways to store a sorted tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    Zip,
    Index,
}

impl Storage {
    /// A block's payload and the memory that decoding it takes; `None` if it has too many paths to sort.
    pub(crate) fn pack(self, text: &[u8], threads: usize) -> Result<Option<(Vec<u8>, u64)>, Fault> {
        let Some(sorted) = transform::forward(text)? else { return Ok(None) };
        let (payload, memory) = match self {
            Self::Zip => zip::pack(text, &sorted, threads)?,
            Self::Index => index::pack(text, &sorted, threads)?,
        };
        Ok(Some((payload, memory + sorted.alphabet.memory + sorted.census.memory() + text.len() as u64)))
    }

    /// The block's text, which may be up to `max_len` bytes long.
    pub(crate) fn unpack(self, payload: &[u8], max_len: usize, budget: &Budget, threads: usize) -> Result<Vec<u8>, Fault> {
        match self {
            Self::Zip => zip::unpack(payload, max_len, budget, threads),
            Self::Index => index::unpack(payload, max_len, budget, threads),
        }
    }

    /// Accounts for a payload's bytes without decoding its text.
    pub(crate) fn shares(self, payload: &[u8], max_len: usize, budget: &Budget) -> Result<Vec<Share>, Fault> {
        match self {
            Self::Zip => zip::shares(payload, max_len, budget),
            Self::Index => index::shares(payload, max_len, budget),
        }
    }
}

fn share(name: &str, codec: &'static str, original: usize, packed: usize) -> Share {
    Share { name: name.into(), codec, original: original as u64, packed: packed as u64 }
}

/// x
pub fn trial(text: &[u8], index: bool) -> usize {
    let s = if index { Storage::Index } else { Storage::Zip };
    let t = std::time::Instant::now();
    let (p, m) = s.pack(text, 1).unwrap().unwrap();
    eprint!("{:9.2?} ", t.elapsed());
    if index { assert!(s.unpack(&p, text.len(), &Budget::new(m), 1).unwrap() == text); }
    p.len()
}
