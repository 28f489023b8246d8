//! Puts matches back in document order.

use super::Held;
use crate::query::Error;
use crate::query::walk::NodeSink;

pub(super) struct Results<'a> {
    pub(super) count: u64,
    /// How many nodes are open or waiting that may yet match. They may come before those accepted.
    pub(super) in_doubt: u64,
    pub(super) accepted: Held,
    /// How many more may be given out.
    pub(super) room: u64,
    pub(super) sink: NodeSink<'a>,
}

impl Results<'_> {
    /// Gives out the accepted matches, unless an earlier one may still turn up.
    #[inline]
    pub(super) fn flush(&mut self) -> Result<(), Error> {
        if self.in_doubt > 0 || self.accepted.nodes.is_empty() {
            return Ok(());
        }
        let taken = self.room.min(self.accepted.nodes.len() as u64);
        self.room -= taken;
        self.accepted.sorted().drain(..).take(taken as usize).try_for_each(&mut self.sink)
    }
}
