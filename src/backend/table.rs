//! Large zeroed tables that are read at random.

use crate::base::fault::Fault;
use crate::base::pages::ask_for_huge_pages;

const LINE: usize = 64;
const WORDS_PER_LINE: usize = LINE / size_of::<i32>();

/// Words that start on a cache line.
#[derive(Debug)]
pub(crate) struct Table {
    words: Vec<i32>,
    start: usize,
}

impl Table {
    pub(crate) fn new(len: usize) -> Result<Self, Fault> {
        let mut words = Vec::<i32>::new();
        words.try_reserve_exact(len + WORDS_PER_LINE).map_err(|_| Fault::OutOfMemory)?;
        ask_for_huge_pages(&mut words);
        let start = words.as_ptr().addr().wrapping_neg() % LINE / size_of::<i32>();
        words.resize(start + len, 0);
        Ok(Self { words, start })
    }

    #[inline(always)]
    pub(crate) fn words(&mut self) -> &mut [i32] {
        &mut self.words[self.start..]
    }
}
