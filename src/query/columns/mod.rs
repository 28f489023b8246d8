//! The column scan: reads records a column at a time, for tables and for counts with simple predicates.
//!
//! Threads take whole pieces (`run`, `piece`). A walk over a piece's shapes (`shapes`), or where that fails over its
//! tokens (`tokens`, `recording`), notes which container holds each field's values (`gather`). Only then are containers
//! decoded (`decoder`), and predicates evaluated (`filter`).

#![cfg_attr(not(feature = "tables"), allow(dead_code, unused_imports))]

mod balance;
mod boundary;
mod cause;
mod decoder;
mod fields;
mod filter;
mod gather;
mod nil;
mod parts;
mod piece;
mod projection;
mod recording;
mod repeats;
mod row_path;
mod run;
mod shapes;
mod shred;
mod tokens;
mod values;

pub(crate) use super::blocks::{map_picked, numbers_in};
pub(crate) use super::forward::{Test, measure};
pub use cause::Cause;
pub(crate) use cause::Halt;
pub(crate) use fields::{FieldTree, MAX_COLUMNS, MAX_DEPTH, ROW};
pub(crate) use gather::{Markup, Parents};
pub(crate) use parts::{BlockRun, divide};
pub(crate) use projection::{Detail, Projection};
pub(crate) use recording::Recording;
pub(crate) use row_path::RowPath;
pub(crate) use run::{Converted, Scan};
pub(crate) use shred::Shred;
pub(crate) use values::{Entries, Texts, Values};
