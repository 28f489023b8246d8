//! Tokens to shapes, a structure stream and containers, and the weave that joins them again.
