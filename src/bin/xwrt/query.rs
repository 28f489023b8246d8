//! `--query`, `--grep`, `--range` and the edits.
