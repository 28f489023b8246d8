//! Puts matches back in document order.

use super::{Held, Node};
use crate::query::Error;

pub(super) type Sink<'a> = &'a mut dyn FnMut(Node) -> Result<(), Error>;

pub(super) struct Results<'a> {
    pub(super) count: u64,
    /// How many nodes are open or waiting that may yet match. They may come before those accepted.
    pub(super) in_doubt: u64,
    pub(super) accepted: Held,
    pub(super) sink: Sink<'a>,
}

impl Results<'_> {
    /// Gives out the accepted matches, unless an earlier one may still turn up.
    #[inline]
    pub(super) fn flush(&mut self) -> Result<(), Error> {
        if self.in_doubt > 0 || self.accepted.nodes.is_empty() {
            return Ok(());
        }
        self.accepted.sorted().drain(..).try_for_each(&mut self.sink)
    }
}
