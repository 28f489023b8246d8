//! Takes the walker through the input, block by block, and carries what a block's edge has cut.

use super::Visitor;
use super::places::{locate, width};
use super::prepare::{Focus, Job, Prepared, Shaped};
use super::shapes::{has_brackets, pieces};
use super::walker::Walker;
use crate::archive::foreign;
use crate::archive::pool::for_each_ordered;
use crate::archive::reader::BlockReader;
use crate::options::MAX_BLOCK_SIZE;
use crate::query::chars::{Unread, in_encoding};
use crate::query::input::{CHUNK, Contents, Input, for_each_chunk};
use crate::query::{Error, Summary};
use crate::scan::encoding::Encoding;
use crate::{DecodeOptions, MAGIC};
use std::borrow::Cow;
use std::io::Read;
use std::ops::ControlFlow;

/// Shows `visitor` the nodes of all the input, or of as much as it needs.
pub(in crate::query) fn run(input: &mut Input<'_>, focus: Focus<'_>, visitor: impl Visitor) -> Result<Summary, Error> {
    let (options, is_strict, checks_all) = (input.options.clone(), input.reading.is_strict, input.reading.checks_all);
    let walker = Walker::new(focus.automaton, visitor, &input.reading);
    let (carry, summary) = (Vec::new(), Summary::default());
    let mut run =
        Run { walker, focus, options: &options, is_strict, carry, stalled: 0, offset: 0, is_fresh: true, summary };
    run.walker.classify_entities();
    match input.contents()? {
        Contents::Archive(reader) => run.archive(reader, checks_all)?,
        Contents::Plain(reader) => for_each_chunk(reader, |chunk| {
            if run.is_fresh {
                run.walker.resolver.set_encoding(Encoding::detect(chunk));
            }
            run.summary.decoded_bytes += chunk.len() as u64;
            run.count_in(chunk.len());
            run.feed(chunk).map(|()| run.flow())
        })?,
    }
    if run.flow().is_continue() {
        run.walk_carry(false)?;
        run.walker.findings.is_at_end = true;
        run.walk_carry(true)?;
        run.walker.finish(run.offset)?;
        run.walker.findings.is_at_end = false;
        run.end_block()?;
    }
    Ok(run.into_summary())
}

/// What a document's first bytes say of its encoding, by appendix F of XML 1.0, if not that it is single bytes.
fn sniff(start: &[u8]) -> Result<Option<Encoding>, Error> {
    if let Some(looks_like) =
        foreign::identify(start).or(start.starts_with(&MAGIC).then_some("another xwrt archive, which `xwrt -d` reads"))
    {
        return Err(Error::StillPacked { looks_like });
    }
    let name = match start.first_chunk() {
        Some([0, 0, 0xfe, 0xff] | [0xff, 0xfe, 0, 0] | [0, 0, 0xff, 0xfe] | [0xfe, 0xff, 0, 0]) => "UTF-32",
        Some([0, 0, 0, b'<'] | [b'<', 0, 0, 0] | [0, 0, b'<', 0] | [0, b'<', 0, 0]) => "UTF-32",
        Some([0x4c, 0x6f, 0xa7, 0x94]) => "EBCDIC",
        _ => return Ok(Encoding::by_first_bytes(start)),
    };
    Err(Error::UnsupportedEncoding { name })
}

struct Run<'a, V> {
    walker: Walker<'a, V>,
    focus: Focus<'a>,
    options: &'a DecodeOptions,
    is_strict: bool,
    /// No byte of the current document has been seen.
    is_fresh: bool,
    /// Original bytes that have been read but not walked, and where they start.
    carry: Vec<u8>,
    offset: u64,
    /// How long the carry was when the walker last gave up on it.
    stalled: usize,
    summary: Summary,
}

impl<V: Visitor> Run<'_, V> {
    fn archive(&mut self, reader: impl Read, checks_all: bool) -> Result<(), Error> {
        let options = self.options;
        let mut blocks = BlockReader::new(reader, options).peekable();
        let jobs =
            std::iter::from_fn(|| Some(blocks.next()?.map(|raw| Job::new(raw, blocks.peek())).map_err(Error::Input)));
        let (focus, capacity) = (self.focus, options.capacity());
        let memory = |job: &Job| job.raw.block.memory();
        let prepare = |mut job: Job, threads| {
            (if checks_all { job.bytes(threads).map(Prepared::Bytes) } else { job.prepare(focus, threads) }, job)
        };
        let walked = for_each_ordered(capacity, jobs, memory, prepare, |(prepared, mut job)| {
            let threads = capacity.threads_for(memory(&job));
            self.block(&mut job, prepared?, threads)?;
            self.summary.decoded_bytes += job.decoded_bytes();
            options.check_held(self.walker.held())?;
            Ok(self.flow())
        });
        if let Err(Error::Input(crate::Error::TrailingData { offset })) = walked {
            self.summary.trailing_data = Some(offset);
            return Ok(());
        }
        walked
    }

    fn count_in(&mut self, len: usize) {
        self.summary.original_bytes += len as u64;
        self.walker.seen += len as u64;
        self.walker.resolver.allow_for(len);
    }

    fn flow(&self) -> ControlFlow<()> {
        if self.walker.visitor.is_done() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Lets the visitor give out what it has, once every place is an offset.
    fn end_block(&mut self) -> Result<(), Error> {
        let Walker { findings, resolver, .. } = &self.walker;
        // What is wrong with the last bytes is known only when it is known whether they are cut.
        if self.is_strict
            && !findings.is_at_end
            && let Some(warning) = findings.warnings(&resolver.unread).next()
        {
            return Err(Error::Strict(warning));
        }
        self.walker.visitor.end_block()
    }

    fn into_summary(self) -> Summary {
        let Walker { visitor, resolver, findings, documents, entered, .. } = self.walker;
        let unread = &resolver.unread;
        let unknown = |name| format!("the entity &{name};, which is unknown; --dtd FILE can supply its text");
        let doubt = (resolver.unknown_entity().map(unknown))
            .or(entered.map(|name| format!("nodes inside the entity &{name};")))
            .or(unread.has_invalid_bytes.then(|| format!("bytes that are not valid {}", resolver.encoding_name())));
        Summary {
            count: visitor.count(),
            unread_references: unread.references,
            warnings: findings.warnings(unread).collect(),
            roots: documents.earlier.map_or(Vec::new(), |earlier| [earlier, vec![documents.roots]].concat()),
            doubt: doubt.filter(|_| resolver.is_for_edit()),
            unread: Unread { entity: unread.entity.clone().or(findings.file.clone()), ..*unread },
            ..self.summary
        }
    }

    /// Takes the first bytes of a document, and returns whether they change its encoding.
    fn begin(&mut self, start: &[u8]) -> Result<bool, Error> {
        let is_first = std::mem::take(&mut self.is_fresh);
        let found = if is_first { sniff(start)? } else { None };
        let other = found.filter(|_| self.walker.resolver.encoding() == Encoding::Bytes);
        Ok(other.map(|encoding| self.walker.resolver.set_encoding(encoding)).is_some())
    }

    /// A frame starts a new document, with an encoding of its own, unless the last one is unfinished.
    fn start_frame(&mut self, encoding: Encoding) -> Result<(), Error> {
        self.walk_carry(false)?;
        let is_outside = self.walker.open.depth() == 0 && !self.walker.documents.awaits_root;
        if is_outside && self.carry.iter().all(|byte| b" \t\r\n\0".contains(byte)) {
            self.walk_carry(true)?;
            self.walker.end_text()?;
            self.walker.resolver.restart(encoding);
            self.walker.classify_entities();
            self.is_fresh = true;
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
        let starts_afresh =
            !is_cut && !self.walker.needs_bytes(false) && description.encoding == self.walker.resolver.encoding();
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
                self.walker.documents.roots += u64::from(self.walker.open.depth() == 0);
                self.walker.documents.awaits_root &= self.walker.open.depth() > 0;
                self.is_fresh = false;
                self.offset += description.len as u64;
                Ok(())
            }
        }
    }

    fn shaped(&mut self, job: &mut Job, shaped: Shaped, threads: usize) -> Result<(), Error> {
        let Shaped { skeleton, shapes, mut columns, tail } = shaped;
        let start =
            pieces(&skeleton, &columns).next().and_then(|(literal, value)| value.filter(|_| literal.is_empty()));
        if self.begin(start.unwrap_or_default())? || self.walker.needs_bytes(has_brackets(&shapes)) {
            return self.feed(&job.bytes(threads)?);
        }
        let mut rest = self.walker.shapes(&shapes, &skeleton.structure, &columns, self.focus.automaton)?;
        let encoding = self.walker.resolver.encoding();
        let mut places = self.walker.local_places();
        places.extend(&mut rest);
        if !places.is_empty() {
            job.complete(&mut columns, threads)?;
            locate(places, self.offset, encoding, pieces(&skeleton, &columns));
        }
        if let Some(rest) = rest {
            drop((skeleton, columns));
            let walked = rest - std::mem::replace(&mut self.offset, rest);
            return self.feed(job.bytes(threads)?.get(walked as usize..).unwrap_or_default());
        }
        self.carry = in_encoding(tail, encoding);
        self.offset += job.raw.block.len().saturating_sub(self.carry.len() as u64);
        self.end_block()
    }

    fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.begin(bytes)?;
        // A block is walked in pieces, so that results leave, and memory is checked, as often as in a plain document.
        for bytes in bytes.chunks(CHUNK as usize) {
            // Undecided markup is held twice in UTF-16, and may be read as a value.
            self.options.check_held(self.walker.held() + 2 * self.carry.len())?;
            if self.carry.is_empty() {
                let walked = self.walk(bytes, false)?;
                self.carry.extend_from_slice(&bytes[walked..]);
                continue;
            }
            self.carry.extend_from_slice(bytes);
            // Waiting until it has doubled keeps the time for one huge comment linear.
            if self.carry.len() >= MAX_BLOCK_SIZE.min(2 * self.stalled) {
                self.walk_carry(false)?;
            }
        }
        Ok(())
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
        self.end_block()?;
        Ok(walked)
    }
}
