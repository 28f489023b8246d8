//! The entropy-coding primitives that the back ends, the statistical layout and trained models are built from.
//!
//! Where there are several of a kind, the format has frozen each one's rounding. A new coder reuses one of them.

pub(crate) mod lanes;
pub(crate) mod logistic;
pub(crate) mod mixer;
pub(crate) mod normalise;
pub(crate) mod prefix;
pub(crate) mod range;
pub(crate) mod rans;
