//! Why a query has found nothing. The library tells from a second look at the first sources.

use crate::args::Args;
use crate::document;
use crate::report::{note, printable};
use crate::source::{Input, Source};
use std::cell::RefCell;
use std::io::{self, Read};
use xwrt::query::{self, Query};

/// A pipe of up to this many bytes can be looked at again.
const MAX_KEPT: usize = 4 << 20;
/// So many sources are looked at again.
const MAX_LOOKS: usize = 16;

/// The lines about the first source that gives any, for as long as no source has had a result.
#[derive(Default)]
pub struct Hints {
    lines: Vec<String>,
    looks: usize,
}

impl Hints {
    pub fn gather(&mut self, args: &Args, query: &Query, is_empty: bool, source: &Source, input: &Input, kept: &Kept) {
        if !is_empty || args.quiet {
            *self = Self { lines: Vec::new(), looks: MAX_LOOKS };
        }
        if !self.lines.is_empty() || self.looks == MAX_LOOKS {
            return;
        }
        let kept = kept.0.borrow();
        let again = match &kept[..] {
            [] if input.stat.is_file() => match input.file.try_clone().and_then(xwrt::Source::file) {
                Ok(file) => file.into(),
                Err(_) => return,
            },
            // Part of a document cannot show that a name occurs nowhere.
            bytes => query::Input::from(if bytes.len() <= MAX_KEPT { bytes } else { &[] }),
        };
        let hints = query.hints(document::configure(args, source, again));
        self.lines = hints.iter().map(|hint| format!("{}: {}", input.name, printable(hint.as_bytes()))).collect();
        self.looks += 1;
    }

    pub fn print(self, args: &Args) {
        self.lines.into_iter().for_each(|line| note(args, line));
    }
}

/// The start of a pipe, up to the first read that passes `MAX_KEPT`.
#[derive(Default)]
pub struct Kept(RefCell<Vec<u8>>);

impl Kept {
    pub fn tap<R: Read>(&self, pipe: R) -> impl Read {
        Tap { pipe, kept: self }
    }
}

struct Tap<'a, R> {
    pipe: R,
    kept: &'a Kept,
}

impl<R: Read> Read for Tap<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (len, mut kept) = (self.pipe.read(buffer)?, self.kept.0.borrow_mut());
        if kept.len() <= MAX_KEPT {
            kept.extend_from_slice(&buffer[..len]);
        }
        Ok(len)
    }
}
