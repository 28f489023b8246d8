//! Path queries, search and edits on archives and plain documents.
