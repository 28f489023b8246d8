//! How much a query may hold besides the blocks in work: matches in doubt, a record's tree, the values of a join.

use crate::DecodeOptions;
use crate::archive::pool::Capacity;
use crate::query::Error;

/// What is held counts so often against a caller's limit: itself, the buffers that it has outgrown, the copy
/// that is given out, and a share for the blocks.
const WEIGHT: u64 = 4;
/// Below this, with no limit set, it is not worth asking the system how much memory it has.
const TRIFLING: u64 = 64 << 20;
/// The results of a piece of flat input stay below this, and leave at its end.
const USUAL_BURST: usize = 12 << 20;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    limit: Option<u64>,
    /// What earlier passes have left in memory.
    spent: u64,
}

impl Allowance {
    pub(crate) fn new(options: &DecodeOptions) -> Self {
        Self { limit: options.memory_limit, spent: 0 }
    }

    pub(crate) fn after(self, held: usize) -> Self {
        Self { spent: self.spent + held as u64, ..self }
    }

    #[inline]
    pub(crate) fn check(self, held: usize) -> Result<(), Error> {
        let held = self.spent + held as u64;
        let (needed, limit) = match self.limit {
            Some(limit) => (WEIGHT * held, limit),
            None if held < TRIFLING => return Ok(()),
            None => (held, machine_memory()),
        };
        if needed > limit { Err(Error::MemoryLimit { needed, limit }) } else { Ok(()) }
    }

    /// The same for bytes that take no more than their length, such as a list that grows in place.
    pub(crate) fn check_exact(self, held: usize) -> Result<(), Error> {
        self.check(if self.limit.is_some() { held / 2 } else { held })
    }

    /// For results that pile up between two calls of `check`, as nested ones do: each has its own copy of its bytes and its path.
    #[inline]
    pub(crate) fn check_burst(self, held: usize) -> Result<(), Error> {
        if held < USUAL_BURST { Ok(()) } else { self.check_exact(held) }
    }

    /// For a tree that can have no more nodes, whatever the limit.
    pub(crate) fn exhausted(held: usize) -> Error {
        Error::MemoryLimit { needed: WEIGHT * held as u64, limit: held as u64 }
    }
}

fn machine_memory() -> u64 {
    static MEMORY: std::sync::OnceLock<u64> = std::sync::OnceLock::new();
    // With one thread, a capacity does not ask the system.
    *MEMORY.get_or_init(|| Capacity::new(2, None).memory)
}
