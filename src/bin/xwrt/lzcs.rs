//! The LZCS text form.

use crate::args::Args;
use std::io::{self, Read, Write};
use xwrt::Error;

#[derive(Debug, clap::Args)]
pub struct LzcsArgs {}

impl LzcsArgs {
    /// Whether `pack` and `unpack` take the place of the archive's encoder and decoder.
    pub fn is_requested(&self) -> bool {
        false
    }
}

pub fn pack(_args: &Args, _input: &mut dyn Read, _output: &mut dyn Write) -> Result<(), Error> {
    Err(Error::Io(io::ErrorKind::Unsupported.into()))
}

pub fn unpack(_args: &Args, _input: &mut dyn Read, _output: &mut dyn Write) -> Result<(), Error> {
    Err(Error::Io(io::ErrorKind::Unsupported.into()))
}
