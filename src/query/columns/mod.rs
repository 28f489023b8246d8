//! Reads records a column at a time, for tables and for counts with simple predicates.
//!
//! Threads take whole blocks (`run`, `piece`). A walk over a block's shapes (`shapes`), or where that
//! fails over its tokens (`tokens`, `recording`), notes which container holds each field's values
//! (`gather`). Only then are containers decoded (`decoder`), and predicates judged (`judge`).

#![cfg_attr(not(feature = "tables"), allow(dead_code, unused_imports))]

mod cause;
mod containers;
mod count;
mod decoder;
mod gather;
mod judge;
mod outline;
mod parts;
mod piece;
mod predicate;
mod projection;
mod recording;
mod refute;
mod repeats;
mod row_path;
mod run;
mod setting;
mod shapes;
mod shred;
mod template;
mod tokens;
mod values;

pub use cause::Cause;
pub(super) use count::count;
pub(crate) use gather::{Markup, Parents};
pub(crate) use outline::{MAX_COLUMNS, MAX_DEPTH, Outline, ROW};
pub(crate) use parts::{BlockRun, divide};
pub(crate) use projection::{Detail, Projection};
pub(crate) use recording::Recording;
pub(super) use refute::Refuter;
pub(crate) use row_path::RowPath;
pub(crate) use run::Scan;
pub(crate) use shred::Shred;
pub(crate) use values::{Entries, Texts, Values, map_picked, numbers_in};
