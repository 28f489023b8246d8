//! Takes the walker through the input, block by block, and carries what a block's edge has cut.

use super::Visitor;
use super::places::{locate, width};
use super::prepare::{Focus, Job, Prepared, Shaped};
use super::shapes::pieces;
use super::walker::Walker;
use crate::DecodeOptions;
use crate::archive::pool::for_each_ordered;
use crate::archive::reader::BlockReader;
use crate::options::MAX_BLOCK_SIZE;
use crate::query::chars::{Resolver, in_encoding};
use crate::query::input::{Contents, Input, for_each_chunk};
use crate::query::{Error, Summary};
use crate::scan::encoding::Encoding;
use std::borrow::Cow;
use std::io::Read;
use std::ops::ControlFlow;

/// Shows `visitor` the nodes of all the input.
pub(in crate::query) fn run(input: &mut Input<'_>, focus: Focus<'_>, visitor: impl Visitor) -> Result<Summary, Error> {
    let options = input.options.clone();
    let walker = Walker::new(focus.automaton, visitor);
    let mut run = Run { walker, focus, carry: Vec::new(), stalled: 0, offset: 0, summary: Summary::default() };
    match input.contents()? {
        Contents::Archive(reader) => run.archive(reader, &options)?,
        Contents::Plain(reader) => for_each_chunk(reader, |chunk| {
            if run.summary.original_bytes == 0 {
                run.walker.resolver = Resolver::new(Encoding::detect(chunk));
            }
            run.summary.decoded_bytes += chunk.len() as u64;
            run.count_in(chunk.len());
            run.feed(chunk)
        })?,
    }
    run.walk_carry(true)?;
    run.walker.finish(run.offset)?;
    run.end_document();
    run.walker.visitor.end_block()?;
    Ok(Summary { count: run.walker.visitor.count(), ..run.summary })
}

struct Run<'a, V> {
    walker: Walker<'a, V>,
    focus: Focus<'a>,
    /// Original bytes that have been read but not walked, and where they start.
    carry: Vec<u8>,
    offset: u64,
    /// How long the carry was when the walker last gave up on it.
    stalled: usize,
    summary: Summary,
}

impl<V: Visitor> Run<'_, V> {
    fn archive(&mut self, reader: impl Read, options: &DecodeOptions) -> Result<(), Error> {
        let mut blocks = BlockReader::new(reader, options).peekable();
        let jobs =
            std::iter::from_fn(|| Some(blocks.next()?.map(|raw| Job::new(raw, blocks.peek())).map_err(Error::Input)));
        let (focus, capacity) = (self.focus, options.capacity());
        let memory = |job: &Job| job.raw.block.memory();
        let prepare = |mut job: Job, threads| (job.prepare(focus, threads), job);
        let walked = for_each_ordered(capacity, jobs, memory, prepare, |(prepared, mut job)| {
            let threads = capacity.threads_for(memory(&job));
            self.block(&mut job, prepared?, threads)?;
            self.summary.decoded_bytes += job.decoded_bytes();
            Ok(ControlFlow::Continue(()))
        });
        if let Err(Error::Input(crate::Error::TrailingData { offset })) = walked {
            self.summary.trailing_data = Some(offset);
            return Ok(());
        }
        walked
    }

    fn count_in(&mut self, len: usize) {
        self.summary.original_bytes += len as u64;
        self.walker.resolver.allow_for(len);
    }

    fn end_document(&mut self) {
        self.summary.unread_references += self.walker.resolver.unread_references();
    }

    /// A frame starts a new document, with an encoding of its own, unless the last one is unfinished.
    fn start_frame(&mut self, encoding: Encoding) -> Result<(), Error> {
        self.walk_carry(false)?;
        let is_outside = self.walker.open.depth() == 0 && !self.walker.awaits_root;
        if is_outside && self.carry.iter().all(|byte| b" \t\r\n\0".contains(byte)) {
            self.walk_carry(true)?;
            self.walker.end_text()?;
            self.end_document();
            self.walker.resolver = Resolver::new(encoding);
        }
        Ok(())
    }

    fn block(&mut self, job: &mut Job, mut prepared: Prepared, threads: usize) -> Result<(), Error> {
        let description = job.raw.block.header.description;
        if job.raw.block.offset_in_frame == 0 {
            self.start_frame(description.encoding)?;
        }
        self.count_in(description.len);
        self.summary.blocks += 1;
        let is_cut = !self.carry.is_empty() || self.walker.is_in_text();
        let starts_afresh = !is_cut && description.encoding == self.walker.resolver.encoding();
        match prepared {
            Prepared::Bytes(_) => {}
            _ if !starts_afresh => prepared = Prepared::Bytes(job.bytes(threads)?),
            _ if job.open != self.walker.open => {
                (job.open, job.is_balanced) = (self.walker.open.clone(), false);
                prepared = job.prepare(self.focus, threads)?;
            }
            _ => {}
        }
        match prepared {
            Prepared::Bytes(bytes) => self.feed(&bytes),
            Prepared::Shaped(shaped) => self.shaped(job, shaped, threads),
            Prepared::Skipped => {
                self.summary.skipped_blocks += 1;
                self.offset += description.len as u64;
                Ok(())
            }
        }
    }

    fn shaped(&mut self, job: &mut Job, shaped: Shaped, threads: usize) -> Result<(), Error> {
        let Shaped { skeleton, shapes, mut columns, tail } = shaped;
        self.walker.shapes(&shapes, &skeleton.structure, &columns, self.focus.automaton)?;
        let encoding = self.walker.resolver.encoding();
        let places = self.walker.local_places();
        if !places.is_empty() {
            job.complete(&mut columns, threads)?;
            locate(places, self.offset, encoding, pieces(&skeleton, &columns));
        }
        self.carry = in_encoding(tail, encoding);
        self.offset += job.raw.block.len().saturating_sub(self.carry.len() as u64);
        self.walker.visitor.end_block()
    }

    fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.carry.is_empty() {
            let walked = self.walk(bytes, false)?;
            self.carry.extend_from_slice(&bytes[walked..]);
            return Ok(());
        }
        self.carry.extend_from_slice(bytes);
        // Waiting until it has doubled keeps the time for one huge comment linear.
        if self.carry.len() >= MAX_BLOCK_SIZE.min(2 * self.stalled) { self.walk_carry(false) } else { Ok(()) }
    }

    fn walk_carry(&mut self, is_last: bool) -> Result<(), Error> {
        let mut carry = std::mem::take(&mut self.carry);
        carry.drain(..self.walk(&carry, is_last)?);
        self.carry = carry;
        if self.stalled >= MAX_BLOCK_SIZE { Err(Error::TooLong { offset: self.offset }) } else { Ok(()) }
    }

    /// Walks as much of `bytes` as can be, and returns how much that is.
    fn walk(&mut self, bytes: &[u8], is_last: bool) -> Result<usize, Error> {
        let encoding = self.walker.resolver.encoding();
        let text = match encoding {
            Encoding::Bytes => Cow::Borrowed(bytes),
            _ => Cow::Owned(encoding.to_utf8(&bytes[..bytes.len() & !1])),
        };
        let text = &text[..self.walker.bytes(&text, is_last)?];
        locate(self.walker.local_places(), self.offset, encoding, std::iter::once((text, None)));
        let walked = if is_last { bytes.len() } else { width(text, encoding) };
        self.offset += walked as u64;
        self.stalled = bytes.len() - walked;
        self.walker.visitor.end_block()?;
        Ok(walked)
    }
}
