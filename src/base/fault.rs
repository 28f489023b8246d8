//! What can go wrong inside one block, and the memory budget that its decoders draw on.

use std::sync::atomic::{AtomicU64, Ordering};

/// A failure inside a block. The archive reader adds the block's place and makes it an `Error`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The bytes break the format; the text says how.
    Corrupt(&'static str),
    /// An id that a later release may have defined.
    Unsupported { what: &'static str, id: u8 },
    /// A coder could not get its memory.
    OutOfMemory,
}

/// Fails with `Fault::Corrupt(cause)` unless the condition holds.
#[inline]
pub(crate) fn ensure(holds: bool, cause: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Corrupt(cause)) }
}

/// What the format charges for one `T`. Headers declare sums of these, so `bytes` is a frozen number and the same on
/// every machine. In a constant, this stops the build if the type has outgrown its charge.
pub(crate) const fn charge_for<T>(bytes: u64) -> u64 {
    assert!(size_of::<T>() as u64 <= bytes, "a type has outgrown what the format charges for it");
    bytes
}

/// The memory that a block's header declares. A decoder draws on it before every allocation
/// whose size comes from the archive, so a forged block cannot use more than it declares.
#[derive(Debug)]
pub(crate) struct Budget(AtomicU64);

impl Budget {
    pub(crate) fn new(bytes: u64) -> Self {
        Self(AtomicU64::new(bytes))
    }

    /// Takes `bytes` for as long as the block is being decoded.
    pub(crate) fn take(&self, bytes: u64) -> Result<(), Fault> {
        self.0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes))
            .map(drop)
            .map_err(|_| Fault::Corrupt("a block needs more memory than its header declares"))
    }
}
