//! The tar layout: a block of a tar file as a list of its headers, and its members' bytes joined by kind.
//!
//! Each kind is a *section*, packed like a block of its own. So the shapes see nothing but documents, and the members can
//! be listed without decoding any of them.

mod header;
mod list;
mod pack;
pub(crate) mod probe;
mod seek;
mod unpack;
mod walk;

pub(crate) use header::{BLOCK, is_header};
pub(crate) use list::List;
pub(crate) use pack::pack;
pub(crate) use seek::Seeker;
pub(crate) use unpack::Joiner;
pub(super) use unpack::{shares, unpack};
pub(crate) use walk::{Walk, starts_as_tar};
