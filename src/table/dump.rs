//! An input that can be opened again and again, on any thread.

use super::Cause;
use super::error::unreadable;
use crate::query::Input;
use std::sync::Arc;
use std::{fmt, io};

type Opener = dyn Fn() -> io::Result<Input<'static>> + Send + Sync;

#[derive(Clone)]
pub(super) struct Dump {
    pub(super) name: String,
    open: Arc<Opener>,
}

impl Dump {
    /// What `open` gives must be able to seek.
    pub(super) fn new(name: String, open: impl Fn() -> io::Result<Input<'static>> + Send + Sync + 'static) -> Self {
        Self { name, open: Arc::new(open) }
    }

    pub(super) fn open(&self) -> Result<Input<'static>, Cause> {
        (self.open)().map_err(unreadable)
    }
}

impl fmt::Debug for Dump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}
