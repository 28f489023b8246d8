//! How much time and memory a mixer spends.

use super::network::{MAX_ROWS, Size};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::Reader;

const MIN_SLOT_BITS: u8 = 12;
/// For each row of contexts.
const SLOTS_PER_BYTE: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Effort {
    /// Rows of eight contexts.
    pub(crate) rows: u8,
    /// A guess skips the network once it is right two to this power times for each miss.
    pub(crate) certainty_bits: u8,
    /// The table has at most two to this power slots.
    pub(crate) slot_bits: u8,
}

impl Effort {
    /// The most that the format allows in a group, and anywhere.
    pub(crate) const GROUP_LIMIT: Self = Self { rows: 2, certainty_bits: 15, slot_bits: 24 };
    pub(crate) const LIMIT: Self = Self { rows: MAX_ROWS as u8, certainty_bits: 15, slot_bits: 28 };

    pub(crate) fn certainty(self) -> u32 {
        1 << self.certainty_bits
    }

    /// The network for `len` bytes.
    pub(crate) fn size(self, len: usize) -> Size {
        let rows = usize::from(self.rows);
        let slots = len.saturating_mul(SLOTS_PER_BYTE * rows).clamp(1 << MIN_SLOT_BITS, 1 << self.slot_bits);
        Size { rows, slots: slots.next_power_of_two() }
    }

    pub(crate) fn write(self, out: &mut Vec<u8>) {
        out.extend([self.rows << 4 | self.certainty_bits, self.slot_bits]);
    }

    pub(crate) fn read(reader: &mut Reader<'_>, limit: Self) -> Result<Self, Fault> {
        let [head, slot_bits] = reader.array()?;
        let effort = Self { rows: head >> 4, certainty_bits: head & 15, slot_bits };
        let fits = (1..=limit.rows).contains(&effort.rows) && (MIN_SLOT_BITS..=limit.slot_bits).contains(&slot_bits);
        ensure(fits && effort.certainty_bits > 0, "a mixer's size is out of range").map(|()| effort)
    }
}
