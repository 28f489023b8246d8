//! Large zeroed tables that are read at random.

use crate::base::fault::Fault;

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

/// With small pages, most reads of a large table also miss the address cache.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(words: &mut Vec<i32>) {
    const HUGE_PAGE: usize = 2 << 20;
    let spare = words.spare_capacity_mut();
    let skip = spare.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let len = size_of_val(spare).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies inside the vector's allocation, and the advice changes no byte.
        // A refusal only costs speed.
        unsafe { libc::madvise(spare.as_mut_ptr().byte_add(skip).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &mut Vec<i32>) {}
