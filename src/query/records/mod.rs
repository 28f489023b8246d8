//! Finds the nodes of any set in one pass, a record at a time.
//!
//! The steps that a path starts with, as long as they only lead down, are followed as the document
//! streams by. These are its *stages*, and what the last of them finds are the *seeds*. A *record* is
//! the lowest element that holds all that the rest of the path can reach from a seed. It is built
//! as a tree of only the nodes that matter, the rest is evaluated on it, and it is dropped.

mod builder;
mod flow;
mod plan;
mod reach;

pub(crate) use builder::{Builder, Sink};
pub(crate) use flow::{Last, Sizes};
pub(crate) use plan::{Probe, RecordPlan};
