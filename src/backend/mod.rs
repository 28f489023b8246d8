//! General-purpose coders behind one small interface.

pub(crate) mod ppmd;
