//! The containers layout: a directory group, then the groups that hold every stream.

mod directory;
mod families;
mod open;
mod pack;
mod payload;
mod pool;
mod shares;
mod streams;

pub(crate) use open::Opened;
pub(super) use pack::{Outcome, pack};
pub(crate) use payload::Payload;

/// What a decoder holds for each value of a container that has a partner. Frozen by the format.
const PARTNER_COST: u64 = 24;
