//! Plain parts that know nothing of XML or of archives.

pub(crate) mod column;
pub(crate) mod digits;
pub(crate) mod error;
pub(crate) mod estimate;
pub(crate) mod fault;
pub(crate) mod intern;
pub(crate) mod pages;
pub(crate) mod parallel;
pub(crate) mod prefetch;
pub(crate) mod sort;
pub(crate) mod wire;
