//! The work on one block, or one stretch of a plain document, that any thread can do. A row belongs
//! to the piece in which it starts.

use super::Cause;
use super::containers::{Containers, Packed};
use super::refute::rules_out;
use super::row_path::RowPath;
use super::setting::Setting;
use super::shapes::Shapes;
use super::shred::{Selection, Shred, shred};
use super::template::{Balance, Tag, Templates};
use super::tokens::{Tokens, Until};
use crate::archive::block::RawBlock;
use crate::layout::Opened;
use crate::scan::OpenElements;
use crate::scan::encoding::Encoding;
use crate::split;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

/// A plain piece, its containers and its batch take about this many times its length.
const PLAIN_MEMORY_FACTOR: u64 = 4;

#[derive(Debug)]
pub(super) struct Piece {
    pub(super) block: Option<RawBlock>,
    /// The document's bytes: from the start if there is no block, else once they have been needed.
    bytes: Option<Arc<Vec<u8>>>,
    pub(super) encoding: Encoding,
    pub(super) starts_frame: bool,
    /// The elements open at its end, if the next block's header names them.
    pub(super) next_open: Option<OpenElements>,
    pub(super) decoded_bytes: u64,
}

/// Each piece hands the setting at its end to the next, as early as it can tell.
#[derive(Debug)]
pub(super) struct Relay {
    pub(super) before: Receiver<Setting>,
    pub(super) after: Option<Sender<Setting>>,
}

impl Relay {
    /// Fails only after an earlier piece has, whose error is the one that is reported.
    fn receive(&self, piece: &Piece) -> Result<Setting, Cause> {
        let mut setting = self.before.recv().map_err(|_| Cause::Indivisible)?;
        if piece.starts_frame {
            setting.start_frame(piece.encoding);
        }
        Ok(setting)
    }

    fn send(&mut self, setting: impl FnOnce() -> Setting) {
        if let Some(after) = self.after.take() {
            _ = after.send(setting());
        }
    }
}

/// What all pieces are read for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) path: &'a RowPath,
    pub(super) selection: Selection<'a>,
    pub(super) memory_limit: Option<u64>,
}

/// The rows that start in a piece.
#[derive(Debug, Default)]
pub(super) struct Rows<'a> {
    pub(super) shreds: Vec<Shred>,
    /// The reader of a last row that goes on in the next piece.
    pub(super) unfinished: Option<Tokens<'a>>,
    pub(super) is_skipped: bool,
    pub(super) is_by_shapes: bool,
}

impl Task<'_> {
    /// Takes apart the rows that a reader has completed.
    pub(super) fn drain(&self, tokens: &mut Tokens<'_>) -> Result<Vec<Shred>, Cause> {
        tokens.flush();
        tokens.check_row()?;
        tokens.done.drain(..).map(|(recording, mut resolver)| recording.select(self.selection, &mut resolver)).collect()
    }
}

impl Piece {
    pub(super) fn plain(bytes: Vec<u8>, encoding: Encoding, starts_frame: bool) -> Self {
        let decoded_bytes = bytes.len() as u64;
        Self { block: None, bytes: Some(Arc::new(bytes)), encoding, starts_frame, next_open: None, decoded_bytes }
    }

    pub(super) fn block(raw: RawBlock, next_open: Option<OpenElements>) -> Self {
        let (encoding, starts_frame) = (raw.block.header.description.encoding, raw.block.offset_in_frame == 0);
        Self { block: Some(raw), bytes: None, encoding, starts_frame, next_open, decoded_bytes: 0 }
    }

    pub(super) fn len(&self) -> u64 {
        self.block.as_ref().map_or(self.decoded_bytes, |raw| raw.block.len())
    }

    pub(super) fn memory(&self) -> u64 {
        self.block.as_ref().map_or(self.len() * PLAIN_MEMORY_FACTOR, |raw| raw.block.memory())
    }

    pub(super) fn bytes(&mut self, threads: usize) -> Result<Arc<Vec<u8>>, Cause> {
        if let (None, Some(raw)) = (&self.bytes, &self.block) {
            (self.bytes, self.decoded_bytes) = (Some(Arc::new(raw.decode(threads)?)), raw.block.len());
        }
        Ok(self.bytes.clone().unwrap_or_default())
    }

    /// The buffer of a plain piece, for another.
    pub(super) fn into_buffer(self) -> Option<Vec<u8>> {
        self.bytes.filter(|_| self.block.is_none()).and_then(Arc::into_inner)
    }

    pub(super) fn read<'a>(&mut self, task: Task<'a>, mut relay: Relay, threads: usize) -> Result<Rows<'a>, Cause> {
        let (rows, setting) = match self.by_block(task, &mut relay, threads)? {
            Some(outcome) => outcome,
            None => {
                let bytes = self.bytes(threads)?;
                let text =
                    if self.encoding == Encoding::Bytes { bytes } else { Arc::new(self.encoding.to_utf8(&bytes)) };
                let mut containers = Containers::of_split(split::split(&text, true), &text);
                self.by_shapes(task, &mut containers, &mut relay)?
            }
        };
        // The row that it starts in needs the bytes, which are better decoded here than by the one thread that ends rows.
        if setting.is_in_row(&setting.open, task.path) {
            self.bytes(threads)?;
        }
        if let Some(rows) = rows {
            return Ok(rows);
        }
        let mut tokens = Tokens::new(task.path, setting, task.memory_limit);
        tokens.feed(&self.bytes(threads)?, Until::Edge)?;
        relay.send(|| tokens.setting.clone());
        Ok(Rows {
            shreds: task.drain(&mut tokens)?,
            unfinished: Some(tokens).filter(Tokens::is_in_row),
            ..Rows::default()
        })
    }

    /// `None` unless it is a block of the containers layout.
    fn by_block(&mut self, task: Task<'_>, relay: &mut Relay, threads: usize) -> Result<Option<Attempt>, Cause> {
        let Some(RawBlock { block, payload }) = &self.block else { return Ok(None) };
        let opened = Opened::new(&block.header.description, payload).map_err(|fault| fault.at(block.at))?;
        let Some(opened) = opened else { return Ok(None) };
        let room = block.header.description.max_text_len();
        let mut containers =
            Containers::of_block(Packed { opened, summary: &block.header.summary, at: block.at, threads, room });
        let attempt = self.by_shapes(task, &mut containers, relay)?;
        self.decoded_bytes = containers.decoded_bytes();
        Ok(Some(attempt))
    }

    fn by_shapes(&self, task: Task<'_>, containers: &mut Containers<'_>, relay: &mut Relay) -> Result<Attempt, Cause> {
        let is_whole = self.encoding == Encoding::Bytes || self.len().is_multiple_of(2);
        let Some(templates) = Templates::new(containers.skeleton()).filter(|_| is_whole) else {
            return Ok((None, relay.receive(self)?));
        };
        let is_barren = rules_out(task.path, &templates, containers.summary());
        let mut known = None;
        if is_barren && let Some(end) = self.next_open.as_ref().filter(|_| !templates.has(Tag::is_declaration)) {
            let setting = relay.receive(self)?;
            let agrees = self.block.as_ref().is_some_and(|raw| raw.block.header.open.names == setting.open);
            if agrees && self.suits(&setting, &templates) && !setting.is_in_row(end, task.path) && end.depth() > 0 {
                relay.send(|| Setting { open: end.clone(), awaits_root: false, ..setting.clone() });
                return Ok((Some(Rows { is_skipped: true, is_by_shapes: true, ..Rows::default() }), setting));
            }
            known = Some(setting);
        }
        containers.read_structure()?;
        let prolog = templates.prolog_len(&containers.skeleton().structure);
        let balance = templates.balance(&containers.skeleton().structure[prolog..]);
        let start = known.map_or_else(|| relay.receive(self), Ok)?;
        let mut setting = start.clone();
        if start.open.depth() == 0 && start.is_clean() {
            read_prolog(&templates, prolog, containers, &mut setting)?;
        }
        let end = balance
            .filter(|_| self.suits(&setting, &templates))
            .and_then(|balance| after(&setting, &balance, &templates));
        let Some(open) = end else { return Ok((None, start)) };
        let awaits_root = setting.awaits_root && prolog == containers.skeleton().structure.len();
        let ends_in_row = setting.is_in_row(&open, task.path);
        relay.send(|| Setting { open, awaits_root, ..setting.clone() });
        if ends_in_row {
            return Ok((None, start));
        }
        let mut rows = Rows { is_skipped: is_barren, is_by_shapes: true, ..Rows::default() };
        if !is_barren {
            let shapes = Shapes { templates: &templates, path: task.path, setting: &setting };
            let resolver = &mut setting.resolver_for(self.len() as usize);
            let Some(shred) = shred(task.selection, &shapes, containers, resolver)? else { return Ok((None, start)) };
            rows.shreds.push(shred);
        }
        Ok((Some(rows), start))
    }

    /// Whether its shapes are the document's markup in this setting.
    fn suits(&self, setting: &Setting, templates: &Templates) -> bool {
        let needs_bytes = setting.resolver.needs_bytes(templates.has(Tag::has_brackets));
        setting.is_clean() && setting.resolver.encoding() == self.encoding && !needs_bytes
    }
}

/// The rows, unless they must be read by tokens, and the setting at the piece's start.
type Attempt = (Option<Rows<'static>>, Setting);

/// Follows the declarations in the first `len` shapes.
fn read_prolog(
    templates: &Templates,
    len: usize,
    containers: &mut Containers<'_>,
    setting: &mut Setting,
) -> Result<(), Cause> {
    let mut cursors = vec![0; containers.skeleton().containers];
    for at in 0..len {
        let template = &templates.all[usize::from(containers.skeleton().structure[at])];
        if let Tag::Declaration(kind, slot) = &template.tag {
            let mut body = slot.literal.clone();
            if let Some((container, earlier)) = slot.hole {
                containers.fetch([container].into_iter())?;
                body.extend(containers.text(container)?.values().get(cursors[container as usize] + earlier as usize));
            }
            setting.declare(*kind, &body)?;
        }
        template.containers.iter().for_each(|&container| cursors[container as usize] += 1);
    }
    Ok(())
}

/// The elements open after a block; `None` if an end tag does not match, or another document begins.
fn after(setting: &Setting, balance: &Balance, templates: &Templates) -> Option<OpenElements> {
    let mut open = setting.open.clone();
    if balance.closed_at_declaration == Some(open.depth()) {
        return None;
    }
    for &name in &balance.closed {
        (open.closed_by(&templates.names[name]) == 1).then(|| open.pop())?;
    }
    balance.opened.iter().for_each(|&name| open.push(&templates.names[name]));
    Some(open)
}
