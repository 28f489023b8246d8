//! The flags that choose among many documents: the files under `-r`, and the members of a tar or zip file.

#[derive(Debug, clap::Args)]
pub struct CollectionArgs {}
