//! Frames, blocks, the index and checksums; the streaming writer and reader.

pub(crate) mod public {}
