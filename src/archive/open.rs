//! The elements open at a block's start: how the writer tracks them and how a header stores them.

use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size, put_varint};
use crate::scan::{Nesting, OpenElements};

/// Frozen: the most that a header spends on names, each counted with `NAME_OVERHEAD`.
const MAX_STORED: usize = 2048;
/// Tunable: the most that the writer remembers, counted likewise. Deeper elements are only counted.
const MAX_TRACKED: usize = 1 << 20;
const NAME_OVERHEAD: usize = 2;

/// A stack of open elements, of which only the outermost may be known by name.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Ancestors {
    pub(crate) names: OpenElements,
    /// How many more are open inside the last of `names`.
    pub(crate) unnamed: u64,
}

fn cost(name: &[u8]) -> usize {
    name.len() + NAME_OVERHEAD
}

impl Ancestors {
    /// Moves from the start of a block to its end.
    pub(crate) fn advance(&mut self, nesting: Nesting) {
        for name in nesting.closed.iter() {
            if self.unnamed > 0 {
                self.unnamed -= 1;
            } else {
                self.names.close(name);
            }
        }
        let mut tracked: usize = self.names.iter().map(cost).sum();
        for name in nesting.opened.iter() {
            tracked += cost(name);
            if self.unnamed == 0 && tracked <= MAX_TRACKED {
                self.names.push(name);
            } else {
                self.unnamed = self.unnamed.saturating_add(1);
            }
        }
    }

    /// As much as a header holds.
    pub(super) fn abridged(&self) -> Self {
        let mut stored = 0;
        let fits = |name: &&[u8]| {
            stored += cost(name);
            stored <= MAX_STORED
        };
        let names: OpenElements = self.names.iter().take_while(fits).collect();
        Self { unnamed: self.unnamed.saturating_add((self.names.depth() - names.depth()) as u64), names }
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        put_size(out, self.names.depth());
        self.names.iter().for_each(|name| put_bytes(out, name));
        put_varint(out, self.unnamed);
    }

    pub(super) fn read(reader: &mut Reader) -> Result<Self, Fault> {
        let count = reader.size(MAX_STORED / NAME_OVERHEAD)?;
        let names: OpenElements = (0..count).map(|_| reader.bytes()).collect::<Result<_, _>>()?;
        ensure(names.iter().map(cost).sum::<usize>() <= MAX_STORED, "a header names too many elements")?;
        Ok(Self { names, unnamed: reader.varint()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deep_nesting_is_counted_and_unwinds_to_the_named_elements() {
        let mut open = Ancestors::default();
        open.advance(Nesting::of(format!("<r><s>{}", "<a>".repeat(1_000_000)).as_bytes()));
        let header = open.abridged();
        assert_eq!(header.names.depth(), MAX_STORED / 3);
        assert_eq!(header.names.depth() as u64 + header.unnamed, 1_000_002);
        open.advance(Nesting::of(format!("{}</s></stray><t>", "</a>".repeat(1_000_000)).as_bytes()));
        assert_eq!(open, Ancestors { names: Nesting::of(b"<r><t>").opened, unnamed: 0 });
    }
}
