//! The work on one piece that any thread can do. A row belongs to the piece in which it starts.

use super::balance::{Balance, may_declare};
use super::boundary::BoundaryState;
use super::nil::nil_shapes;
use super::row_path::RowPath;
use super::shapes::Shapes;
use super::shred::{Selection, Shred, shred};
use super::tokens::{Tokens, Until};
use super::{Cause, Halt};
use crate::query::blocks::{Piece, Shaped};
use crate::scan::{Kind, Span};
use crate::split::ParsedShape;
use crate::xml::BOM;
use crate::xml::check::has_broken_attribute;
use std::sync::{Arc, OnceLock};

/// The state at one edge, once the piece before it can tell; `None` if that has failed.
pub(super) type Edge = Arc<OnceLock<Option<BoundaryState>>>;

/// Each piece hands the state at its end to the next, as early as it can.
#[derive(Debug)]
pub(super) struct Handoff {
    pub(super) before: Edge,
    pub(super) after: Edge,
}

impl Handoff {
    /// Fails only after an earlier piece has, whose error is the one that is reported.
    fn receive(&self, piece: &Piece) -> Result<BoundaryState, Halt> {
        let mut boundary = self.before.wait().clone().ok_or(Halt::Declined)?;
        if piece.starts_frame {
            boundary.start_frame(piece.encoding);
        }
        Ok(boundary)
    }

    fn send(&self, boundary: impl FnOnce() -> BoundaryState) {
        self.after.get_or_init(|| Some(boundary()));
    }
}

impl Drop for Handoff {
    fn drop(&mut self) {
        self.after.get_or_init(|| None);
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
    pub(super) is_by_shapes: bool,
}

impl<'a> Task<'a> {
    /// Takes apart the rows that a reader has completed.
    pub(super) fn drain(&self, tokens: &mut Tokens<'_>) -> Result<Vec<Shred>, Cause> {
        tokens.flush();
        tokens.check_row()?;
        tokens.done.drain(..).map(|(recording, mut resolver)| recording.select(self.selection, &mut resolver)).collect()
    }

    pub(super) fn read(&self, piece: &mut Piece, handoff: &Handoff, threads: usize) -> Result<Rows<'a>, Halt> {
        piece.read_shapes(true, threads)?;
        let is_broken = |shape: &ParsedShape| has_broken_attribute(&shape.attributes, &shape.text);
        let mut shaped = piece.shaped.take();
        let block = shaped.as_mut().filter(|block| !block.shapes.iter().any(is_broken));
        let (shreds, start) = match block {
            Some(block) => self.by_shapes(piece, block, handoff)?,
            None => (None, handoff.receive(piece)?),
        };
        piece.shaped = shaped;
        piece.release();
        // The row that it starts in needs the bytes, which are better decoded here than by the one thread that ends rows.
        if start.is_in_row(&start.open, self.path) {
            piece.bytes(threads)?;
        }
        if let Some(shreds) = shreds {
            return Ok(Rows { shreds, unfinished: None, is_by_shapes: true });
        }
        let mut tokens = Tokens::new(self.path, start, self.memory_limit);
        tokens.feed(&piece.bytes(threads)?, Until::Edge)?;
        handoff.send(|| tokens.boundary.clone());
        Ok(Rows {
            shreds: self.drain(&mut tokens)?,
            unfinished: Some(tokens).filter(Tokens::is_in_row),
            is_by_shapes: false,
        })
    }

    /// The rows, unless they must be read by tokens, and the state at the piece's start.
    fn by_shapes(
        &self,
        piece: &mut Piece,
        block: &mut Shaped,
        handoff: &Handoff,
    ) -> Result<(Option<Vec<Shred>>, BoundaryState), Halt> {
        let suits = |state: &BoundaryState, block: &Shaped| {
            state.is_clean()
                && state.resolver.encoding() == piece.encoding
                && !state.resolver.needs_bytes(block.has_brackets())
        };
        let start = handoff.receive(piece)?;
        let mut boundary = start.clone();
        let is_inside = start.open.depth() > 0 && suits(&start, block) && !block.shapes.iter().any(may_declare);
        // The next header spares reading the structure, and keeps the next piece from waiting for this one.
        let told =
            piece.next_open.clone().filter(|end| is_inside && end.depth() > 0 && piece.open() == Some(&start.open));
        let mut is_pruned = false;
        if let Some(open) = told.filter(|end| !start.is_in_row(end, self.path)) {
            handoff.send(|| BoundaryState { open, awaits_root: false, ..start.clone() });
            if self.is_barren(block, &start, true)? {
                piece.is_skipped = true;
                return Ok((Some(Vec::new()), start));
            }
            is_pruned = true;
        }
        block.containers.read_structure()?;
        let prolog = if start.open.depth() == 0 && start.is_clean() { read_prolog(block, &mut boundary)? } else { 0 };
        let structure = block.containers.structure();
        let end = Balance::new(&block.shapes, &structure[prolog..]).and_then(|balance| balance.after(&start.open));
        let Some(open) = end.filter(|_| suits(&boundary, block)) else { return Ok((None, start)) };
        let (awaits_root, ends_in_row) =
            (boundary.awaits_root && prolog == structure.len(), boundary.is_in_row(&open, self.path));
        handoff.send(|| BoundaryState { open, awaits_root, ..boundary.clone() });
        if ends_in_row {
            return Ok((None, start));
        }
        if !is_pruned && self.is_barren(block, &boundary, false)? {
            piece.is_skipped = true;
            return Ok((Some(Vec::new()), start));
        }
        let is_nil = match self.selection.projection {
            Some(_) => nil_shapes(block, &boundary)?,
            None => Some(vec![false; block.shapes.len()]),
        };
        let Some(is_nil) = &is_nil else { return Ok((None, start)) };
        let shapes = Shapes { all: &block.shapes, is_nil, path: self.path, boundary: &boundary };
        let shred = shred(self.selection, &shapes, &mut block.containers, &mut boundary.resolver_for(piece.len))?;
        Ok((shred.map(|shred| vec![shred]), start))
    }

    /// Whether no element that lies wholly in the block is a row.
    fn is_barren(&self, block: &mut Shaped, boundary: &BoundaryState, may_decode: bool) -> Result<bool, Cause> {
        let mut elements = block.shapes.iter().filter_map(ParsedShape::element);
        Ok(!elements.any(|name| self.path.may_select(&boundary.name(name)))
            || self.path.pruner.rule_out(block, &boundary.resolver, may_decode)? != 0)
    }
}

/// Follows the declarations before a piece's first tag, and takes note of that. Returns how many shapes come before it.
fn read_prolog(Shaped { shapes, containers }: &mut Shaped, boundary: &mut BoundaryState) -> Result<usize, Halt> {
    let mut cursors = vec![0; containers.len()];
    for at in 0..containers.structure().len() {
        let shape = &shapes[usize::from(containers.structure()[at])];
        let mut value = |span: Span| {
            let slot = shape.slot(span);
            let Some((container, earlier)) = slot.hole else { return Ok::<_, Halt>(slot.literal.to_vec()) };
            containers.fetch([container], false)?;
            Ok([slot.literal, containers.text(container)?.values().get(cursors[container as usize] + earlier as usize)]
                .concat())
        };
        match shape.markup {
            Some(token) if may_declare(shape) => {
                boundary.is_marked |= value(shape.lead)?.trim_ascii_start().starts_with(BOM);
                boundary.declare(token.kind, &value(token.inner)?)?;
            }
            Some(token) if token.kind != Kind::Comment => {
                let named = shape
                    .attributes
                    .iter()
                    .zip(shape.attribute_names())
                    .filter(|(_, name)| name.starts_with(b"xmlns:"));
                let declared = named.map(|(one, name)| Ok((name, value(one.value.unwrap_or_default())?)));
                let declared = declared.collect::<Result<Vec<_>, Halt>>()?;
                boundary.begin_root(declared.iter().map(|(name, uri)| (*name, &uri[..])));
                return Ok(at);
            }
            _ => {}
        }
        shape.holes.iter().for_each(|hole| cursors[hole.container as usize] += 1);
    }
    Ok(containers.structure().len())
}
