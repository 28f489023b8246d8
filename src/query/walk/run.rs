//! Takes the walker through the input, block by block, and carries what a block's edge has cut.

use super::Visitor;
use super::findings::FaultPlace;
use super::places::{locate, width};
use super::prepare::{Focus, Prepared, Start};
use super::shapes::pieces;
use super::walker::Walker;
use crate::MAGIC;
use crate::archive::foreign;
use crate::layout::tar::starts_as_tar;
use crate::options::MAX_BLOCK_SIZE;
use crate::query::blocks::{self, Cut, Piece};
use crate::query::forward::automaton::Steps;
use crate::query::{Error, Input, Summary};
use crate::scan::encoding::Encoding;
use crate::xml::{Unread, in_encoding};
use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::ControlFlow;

/// Shows `visitor` the nodes of all the input, or of as much as it needs.
pub(crate) fn run(input: &mut Input<'_>, focus: Focus<'_>, visitor: impl Visitor) -> Result<Summary, Error> {
    let (is_strict, checks_all) = (input.reading.is_strict, input.reading.checks_all);
    let (walker, chunk) =
        (Walker::new(focus.automaton, focus.allowance, visitor, &input.reading), Cut::Anywhere.len(&input.options));
    let run =
        RefCell::new(Run { walker, focus, is_strict, chunk, carry: Vec::new(), stalled: 0, offset: 0, is_fresh: true });
    run.borrow_mut().walker.classify_declared();
    let guess = |piece: &Piece| run.borrow().guess(piece).filter(|_| !checks_all);
    let prepare = |piece: &mut Piece, start, threads| match start {
        Some(start) => Prepared::new(piece, start, focus, threads),
        None => piece.bytes(threads).map(|_| None),
    };
    let walk = |piece: &mut Piece, prepared, threads| {
        let mut run = run.borrow_mut();
        run.piece(piece, prepared, threads).map(|()| run.flow())
    };
    let summary = blocks::read(input, Cut::Anywhere, guess, prepare, walk)?;
    let mut run = run.into_inner();
    if run.flow().is_continue() {
        run.walk_carry(false)?;
        run.walker.findings.is_at_end = true;
        run.walk_carry(true)?;
        run.walker.finish(run.offset)?;
        run.walker.findings.is_at_end = false;
        run.end_block()?;
    }
    Ok(run.into_summary(summary))
}

/// What a document's first bytes say of its encoding, by appendix F of XML 1.0, if not that it is single bytes.
fn sniff(start: &[u8]) -> Result<Option<Encoding>, Error> {
    if let Some(looks_like) =
        foreign::identify(start).or(start.starts_with(&MAGIC).then_some("another xwrt archive, which `xwrt -d` reads"))
    {
        return Err(Error::StillPacked { looks_like });
    }
    if starts_as_tar(start) {
        let looks_like = "a tar file that is cut short or followed by junk, which a pipe from `xwrt -dc` reads";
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
    is_strict: bool,
    /// Bytes are walked in chunks of this length, after each of which results leave and memory is checked.
    chunk: usize,
    /// No byte of the current document has been seen.
    is_fresh: bool,
    /// Original bytes that have been read but not walked, and where they start.
    carry: Vec<u8>,
    offset: u64,
    /// How long the carry was when the walker last gave up on it.
    stalled: usize,
}

impl<V: Visitor> Run<'_, V> {
    fn start(&self) -> Start {
        let Walker { open, resolver, visitor, default_class, .. } = &self.walker;
        let (live_state, holds_ancestors) = (visitor.live_state(), visitor.holds_ancestors());
        Start {
            open: open.clone(),
            resolver: resolver.clone(),
            live_state,
            holds_ancestors,
            default_class: *default_class,
        }
    }

    /// Where the walk will stand when it comes to a block: as it does now, if the same names are open.
    fn guess(&self, piece: &Piece) -> Option<Start> {
        let (open, automaton) = (piece.open()?, self.focus.automaton);
        if *open == self.walker.open {
            return Some(self.start());
        }
        let live_state: Steps = automaton.states(open)[open.depth()] & automaton.main;
        let (resolver, default_class) = (self.walker.resolver.clone(), self.walker.default_class);
        Some(Start { open: open.clone(), resolver, live_state, holds_ancestors: false, default_class })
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
        self.walker.visitor.end_block()?;
        self.walker.check_memory(0)
    }

    fn into_summary(self, read: Summary) -> Summary {
        let Walker { visitor, resolver, findings, documents, entered, .. } = self.walker;
        let unread = &resolver.unread;
        let unknown = |name| format!("the entity &{name};, which is unknown; --dtd FILE can supply its text");
        let doubt = (unread.entity.as_ref().map(unknown))
            .or(entered.map(|name| format!("nodes inside the entity &{name};")))
            .or(unread.has_invalid_bytes.then(|| format!("bytes that are not valid {}", resolver.encoding_name())));
        Summary {
            count: visitor.count(),
            unread_references: unread.references,
            warnings: findings.warnings(unread).chain(read.warnings).collect(),
            roots: documents.earlier.map_or(Vec::new(), |earlier| [earlier, vec![documents.roots]].concat()),
            doubt: doubt.filter(|_| resolver.is_for_edit()),
            unread: Unread {
                entity: unread.entity.clone().or(findings.file.clone()),
                invalid_at: findings.invalid_value.map(FaultPlace::offset),
                ..*unread
            },
            ..read
        }
    }

    /// Takes the first bytes of a document, and returns whether they change its encoding.
    fn begin(&mut self, start: &[u8]) -> Result<bool, Error> {
        let is_first = std::mem::take(&mut self.is_fresh);
        let found = if is_first { sniff(start)? } else { None };
        let other = found.filter(|_| self.walker.resolver.encoding() == Encoding::Bytes);
        Ok(other.map(|encoding| self.walker.resolver.restart(encoding)).is_some())
    }

    /// A frame starts a new document, with an encoding of its own, unless the last one is unfinished.
    fn start_frame(&mut self, encoding: Encoding) -> Result<(), Error> {
        self.walk_carry(false)?;
        let is_outside = self.walker.open.depth() == 0 && !self.walker.documents.awaits_root;
        if is_outside && self.carry.iter().all(|byte| b" \t\r\n\0".contains(byte)) {
            self.walk_carry(true)?;
            self.walker.end_text()?;
            self.walker.resolver.restart(encoding);
            self.walker.classify_declared();
            self.is_fresh = true;
        }
        Ok(())
    }

    fn piece(&mut self, piece: &mut Piece, mut prepared: Option<Prepared>, threads: usize) -> Result<(), Error> {
        if piece.starts_frame {
            self.start_frame(piece.encoding)?;
        }
        self.walker.seen += piece.len as u64;
        self.walker.resolver.allow_for(piece.len);
        let is_cut = !self.carry.is_empty() || self.walker.is_in_text();
        let is_clean = !is_cut && !self.walker.needs_bytes(false) && piece.encoding == self.walker.resolver.encoding();
        let Some(block) = piece.shaped.as_mut().filter(|_| is_clean) else { return self.feed(&piece.bytes(threads)?) };
        block.containers.set_threads(threads);
        let needs_bytes = self.walker.needs_bytes(block.has_brackets());
        let is_right =
            |guess: &Start| guess.open == self.walker.open && guess.resolver.reads_like(&self.walker.resolver);
        if prepared.as_ref().is_some_and(|prepared| {
            !is_right(&prepared.start) || prepared.start.default_class != self.walker.default_class
        }) {
            prepared = Prepared::new(piece, self.start(), self.focus, threads)?;
        }
        let Some(prepared) = prepared.filter(|_| !needs_bytes) else { return self.feed(&piece.bytes(threads)?) };
        piece.is_skipped = prepared.is_idle(&self.start(), self.focus.automaton);
        if !piece.is_skipped {
            return self.shaped(piece, prepared, threads);
        }
        if self.walker.open.depth() == 0 {
            self.walker.documents.begin_root();
            self.walker.documents.awaits_root = false;
        }
        self.is_fresh = false;
        self.offset += piece.len as u64;
        Ok(())
    }

    fn shaped(&mut self, piece: &mut Piece, mut prepared: Prepared, threads: usize) -> Result<(), Error> {
        let block = piece.shaped.as_mut().expect("a prepared piece has its shapes");
        prepared.decode(block, self.focus)?;
        // White space after the last markup is carried into the next block.
        let last = block.containers.structure().last().map(|&id| &block.shapes[usize::from(id)]);
        let tail = last.filter(|shape| shape.markup.is_none()).map(|shape| shape.text.clone());
        let len = block.containers.structure().len() - usize::from(tail.is_some());
        let (structure, columns) = (&block.containers.structure()[..len], block.containers.texts()?);
        let first = pieces(&block.shapes, structure, &columns).next();
        if self.begin(first.and_then(|(literal, value)| value.filter(|_| literal.is_empty())).unwrap_or_default())? {
            return self.feed(&piece.bytes(threads)?);
        }
        let mut rest = self.walker.shapes(block, &prepared.items, structure)?;
        let encoding = self.walker.resolver.encoding();
        let mut places = self.walker.local_places();
        places.extend(&mut rest);
        if !places.is_empty() {
            block.containers.fetch(0..block.containers.len() as u32, true)?;
            let (structure, columns) = (&block.containers.structure()[..len], block.containers.texts()?);
            locate(places, self.offset, encoding, pieces(&block.shapes, structure, &columns));
        }
        self.end_block()?;
        if let Some(rest) = rest {
            let walked = rest - std::mem::replace(&mut self.offset, rest);
            return self.feed(piece.bytes(threads)?.get(walked as usize..).unwrap_or_default());
        }
        self.carry = in_encoding(tail.unwrap_or_default(), encoding);
        self.offset += piece.len.saturating_sub(self.carry.len()) as u64;
        Ok(())
    }

    fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.begin(bytes)?;
        for bytes in bytes.chunks(self.chunk) {
            if self.walker.visitor.is_done() {
                break;
            }
            // Undecided markup is held twice in UTF-16, and may be read as a value.
            self.walker.check_memory(2 * self.carry.len())?;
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
