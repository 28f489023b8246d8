//! The XBW transform and its index.
