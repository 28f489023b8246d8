//! Range asymmetric numeral systems (rANS): a static coder of bytes, and an adaptive coder of symbols.

pub(crate) mod adaptive_coder;
pub(crate) mod adaptive_table;
pub(crate) mod static_coder;
mod static_table;
