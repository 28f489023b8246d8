//! The LZCS text form: repeated subtrees become references.
