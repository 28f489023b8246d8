//! Tokens to shapes, a structure stream and containers, and the weave that joins them again.
//!
//! A *shape* is some leading text and then one markup token, or one whole leaf element, with holes
//! for the values: `\n  <node id="•" lat="•"/>`, `•</p>`, `<title>•</title>`. Holes lie only in
//! text, attribute values and the bodies of comments and the like, at most one in each.

mod fold;
mod keys;
mod matcher;
mod names;
mod neighbours;
mod parsed;
mod periods;
mod skeleton;
mod splitter;
mod structure;
mod weave;

pub(crate) use neighbours::align;
pub(crate) use parsed::{ParsedShape, Slot};
pub(crate) use periods::periods;
pub(crate) use skeleton::{Hole, Shape, Skeleton, Step};
pub(crate) use splitter::split;
pub(crate) use weave::Weaver;

use crate::scan::{Nesting, Span};

/// A block taken apart.
#[derive(Debug)]
pub(crate) struct Split {
    pub(crate) skeleton: Skeleton,
    /// Each container's values, as spans of the block, in document order.
    pub(crate) containers: Vec<Vec<Span>>,
    pub(crate) nesting: Nesting,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SplitSettings {
    /// Without it, all values share one container, in document order.
    pub(crate) by_name: bool,
}

impl SplitSettings {
    pub(crate) const BY_NAME: Self = Self { by_name: true };
}

/// Splits a block for packing, and folds its keys.
pub(crate) fn take_apart(input: &[u8], settings: SplitSettings) -> Split {
    let mut split = split(input, settings.by_name);
    if settings.by_name {
        fold::fold(input, &mut split);
    }
    split
}

#[cfg(test)]
mod tests;
