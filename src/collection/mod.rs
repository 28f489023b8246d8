//! Tar and zip files as the documents that they hold.

mod patterns;

pub use patterns::Patterns;
