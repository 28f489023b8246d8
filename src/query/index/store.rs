//! Fetches parts of an archive's payloads, and keeps the pieces that were decoded from them.

use super::tree::Key;
use crate::Error;
use crate::layout::tree::index::runs::Runs;
use ahash::AHashMap;
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::ops::Range;
use std::rc::Rc;

/// The most that one cache holds, unless the memory limit is lower.
const CACHE_BYTES: u64 = 96 << 20;
const CACHES: u64 = 4;
/// What an entry takes besides its contents.
const ENTRY_COST: usize = 96;

/// A map that starts afresh when it is full.
pub(crate) struct Cache<K, V> {
    entries: RefCell<AHashMap<K, Rc<V>>>,
    held: Cell<usize>,
    capacity: usize,
}

impl<K: Hash + Eq, V> Cache<K, V> {
    fn new(capacity: usize) -> Self {
        Self { entries: RefCell::default(), held: Cell::new(0), capacity }
    }

    /// `make` gives a missing entry's size, and the entry.
    #[inline]
    pub(crate) fn get(&self, key: K, make: impl FnOnce() -> Result<(usize, V), Error>) -> Result<Rc<V>, Error> {
        if let Some(entry) = self.entries.borrow().get(&key) {
            return Ok(Rc::clone(entry));
        }
        let (size, entry) = make()?;
        let (entry, mut entries) = (Rc::new(entry), self.entries.borrow_mut());
        if self.held.get() > self.capacity {
            entries.clear();
            self.held.set(0);
        }
        self.held.set(self.held.get() + size + ENTRY_COST);
        entries.insert(key, Rc::clone(&entry));
        Ok(entry)
    }
}

/// Reads a range of the payload of the block with the given number.
type Fetch<'a> = Box<dyn FnMut(usize, Range<u64>) -> Result<Vec<u8>, Error> + 'a>;

/// One for all the blocks of an archive. Every key starts with a block's number.
pub(crate) struct Store<'a> {
    fetch: RefCell<Fetch<'a>>,
    fetched: Cell<u64>,
    decoded: Cell<u64>,
    /// By a bucket's offset and a piece's number.
    pub(crate) runs: Cache<(usize, usize, usize), Runs>,
    /// By a piece's number.
    pub(crate) labels: Cache<(usize, usize), Vec<u16>>,
    /// Where a key occurs in a piece.
    pub(crate) places: Cache<(usize, usize, Key), Vec<u16>>,
    /// How often a key occurs before each piece, and in all.
    pub(crate) totals: Cache<(usize, Key), Vec<u32>>,
}

impl<'a> Store<'a> {
    /// The caches share `memory` bytes.
    pub(crate) fn new(fetch: Fetch<'a>, memory: u64) -> Self {
        let capacity = CACHE_BYTES.min(memory / CACHES) as usize;
        Self {
            fetch: RefCell::new(fetch),
            fetched: Cell::new(0),
            decoded: Cell::new(0),
            runs: Cache::new(capacity),
            labels: Cache::new(capacity),
            places: Cache::new(capacity),
            totals: Cache::new(capacity),
        }
    }

    pub(crate) fn fetch(&self, block: usize, range: Range<usize>) -> Result<Vec<u8>, Error> {
        self.fetched.set(self.fetched.get() + range.len() as u64);
        (self.fetch.borrow_mut())(block, range.start as u64..range.end as u64)
    }

    pub(crate) fn note_decoded(&self, len: usize) {
        self.decoded.set(self.decoded.get() + len as u64);
    }

    /// How many labels and bytes of text the pieces decoded so far stand for.
    pub(crate) fn decoded(&self) -> u64 {
        self.decoded.get()
    }

    /// How many bytes of payloads have been read.
    pub(crate) fn fetched(&self) -> u64 {
        self.fetched.get()
    }
}
