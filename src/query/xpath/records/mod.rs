//! Finds the nodes of any set in one pass, a record at a time.
//!
//! The steps that a path starts with, as long as they only lead down, are followed as the document
//! streams by. These are its *stages*, and what the last of them finds are the *seeds*. A *record* is
//! the lowest element that holds all that the rest of the path can reach from a seed. It is built
//! as a tree of only the nodes that matter, the rest is evaluated on it, and it is dropped.

mod builder;
mod flow;
mod itinerary;
mod reach;

pub(super) use builder::{Builder, Outlet};
pub(super) use flow::{Last, Sizes};
pub(super) use itinerary::Itinerary;
