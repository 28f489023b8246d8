//! Finds the groups in a payload, and reads and decodes those that are asked for.

use crate::backend::Coder;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::parallel;
use crate::layout::group::{self, Group};
use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::Range;

/// Tunable: two ranges with no more than this between them are read as one.
const MAX_GAP: usize = 8 << 10;
pub(super) const MISFIT: &str = "the streams do not fill their groups";

/// A block's payload, which need not be in memory.
pub(crate) trait Payload: Debug + Send + Sync {
    fn len(&self) -> usize;

    /// The range lies within it.
    fn read(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>, Fault>;
}

impl Payload for &[u8] {
    fn len(&self) -> usize {
        <[u8]>::len(self)
    }

    fn read(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>, Fault> {
        Ok(self[range].into())
    }
}

#[derive(Debug)]
pub(super) struct Groups<'a> {
    payload: Box<dyn Payload + 'a>,
    /// Where each starts, as far as that is known, and where the last of those ends.
    starts: Vec<usize>,
    /// Their decoded lengths, by the directory. Empty until that has been read.
    pub(super) lens: Vec<usize>,
    /// What the budget has paid for coders, which take turns.
    coder_memory: u64,
}

impl<'a> Groups<'a> {
    /// `sizes` are those of the first groups. Any others are found from header to header.
    pub(super) fn new(payload: Box<dyn Payload + 'a>, sizes: &[u32]) -> Self {
        let starts = std::iter::once(&0).chain(sizes).scan(0_usize, |start, &size| {
            *start = start.saturating_add(size as usize);
            Some(*start)
        });
        Self { payload, starts: starts.collect(), lens: Vec::new(), coder_memory: 0 }
    }

    /// Where a group lies that has been found.
    pub(super) fn range(&self, id: usize) -> Range<usize> {
        self.starts[id]..self.starts[id + 1]
    }

    fn find(&mut self, id: usize) -> Result<(), Fault> {
        let len = self.payload.len();
        while let Some(&start) = self.starts.last().filter(|_| self.starts.len() < id + 2) {
            ensure(start < len, MISFIT)?;
            let size = group::size(&self.payload.read(start..len.min(start + group::MAX_HEADER))?)?;
            self.starts.push(start.saturating_add(size));
        }
        let end = self.starts[id + 1];
        ensure(if id + 1 == self.lens.len() { end == len } else { end <= len }, MISFIT)
    }

    /// Decodes the groups of these numbers, which must rise, and takes their memory from the budget.
    pub(super) fn decode(
        &mut self,
        ids: &[usize],
        budget: &Budget,
        threads: usize,
    ) -> Result<Vec<(Coder, Vec<u8>)>, Fault> {
        ids.last().map_or(Ok(()), |&last| self.find(last))?;
        let runs = ids.chunk_by(|&before, &after| self.starts[after] - self.starts[before + 1] <= MAX_GAP);
        let read = |run: &'_ [usize]| self.payload.read(self.starts[run[0]]..self.starts[run[run.len() - 1] + 1]);
        let stretches = runs.clone().map(read).collect::<Result<Vec<_>, _>>()?;
        let mut groups = Vec::new();
        for (run, bytes) in runs.zip(&stretches) {
            for &id in run {
                let (range, first) = (self.range(id), self.starts[run[0]]);
                let group = Group::read(&bytes[range.start - first..range.end - first], budget)?;
                ensure(group.size() == range.len() && self.lens.get(id).is_none_or(|&len| len == group.len), MISFIT)?;
                groups.push(group);
            }
        }
        let hungriest = groups.iter().map(|group| group.coder.memory(group.len)).fold(self.coder_memory, u64::max);
        budget.take(hungriest - self.coder_memory)?;
        let decoded = parallel::map(threads, &groups, Group::size, |group| Ok((group.coder, group.decode()?)));
        self.coder_memory = hungriest;
        decoded.into_iter().collect()
    }
}
