//! A result as the evaluators give it out.

use super::Extent;
use crate::query::Goal;
use crate::query::forward::automaton::{RAW, STRING, Steps};

impl Goal {
    /// What the walk must collect of a match.
    pub(crate) fn flags(self) -> Steps {
        match self {
            Self::Matches => RAW,
            Self::Texts => STRING,
            Self::Nodes => RAW | STRING,
            Self::Count | Self::Edit => 0,
        }
    }

    pub(crate) fn has_places(self) -> bool {
        matches!(self, Self::Edit | Self::Nodes)
    }
}

pub(crate) type NodeSink<'a> = &'a mut dyn FnMut(Node) -> Result<(), crate::query::Error>;

/// A match, or a value that a predicate needs.
#[derive(Debug, Default)]
pub(crate) struct Node {
    /// Its rank in document order.
    pub(crate) ordinal: u64,
    /// What the goal asks for; for an edit, an element's name.
    pub(crate) bytes: Vec<u8>,
    pub(crate) extent: Extent,
    /// It grew too large while in doubt, so its bytes are missing.
    pub(crate) is_shed: bool,
    pub(crate) detail: Option<Box<Detail>>,
}

/// What `Goal::Nodes` asks for besides the bytes, in UTF-8.
#[derive(Debug, Default)]
pub(crate) struct Detail {
    pub(crate) path: Vec<u8>,
    pub(crate) text: Vec<u8>,
}

impl Node {
    pub(crate) fn new(bytes: Vec<u8>, extent: Extent, detail: Option<Box<Detail>>) -> Self {
        Self { ordinal: 0, bytes, extent, is_shed: false, detail }
    }

    pub(crate) fn memory(&self) -> usize {
        let detail =
            self.detail.as_ref().map_or(0, |detail| size_of::<Detail>() + detail.path.len() + detail.text.len());
        size_of::<Self>() + self.bytes.len() + detail
    }
}
