//! Walks a block's structure. What a shape does in a place is worked out once, as a few operations,
//! and rows that repeat the one before are counted in bulk.

use super::Cause;
use super::boundary::BoundaryState;
use super::fields::ROW;
use super::gather::{Cell, Gatherer, Markup, ValueForm};
use super::repeats::Repeats;
use super::row_path::RowPath;
use super::shred::Walk;
use crate::query::blocks::Containers;
use crate::query::forward::automaton::Steps;
use crate::scan::{Kind, is_blank};
use crate::split::{ParsedShape, Slot};
use crate::xml::declared_prefix;
use ahash::AHashMap;
use std::ops::Range;

/// A block in which every end tag matches, and in whose last row nothing is left open.
pub(super) struct Shapes<'a> {
    pub(super) all: &'a [ParsedShape],
    /// For each, whether its element says that it is nil.
    pub(super) is_nil: &'a [bool],
    pub(super) path: &'a RowPath,
    /// At its first element.
    pub(super) boundary: &'a BoundaryState,
}

/// All that matters about an open element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct ElementState {
    steps: Steps,
    is_in_row: bool,
    field: Option<usize>,
    /// Whether its texts are part of a string value.
    is_joined: bool,
}

/// Where a slot's value is: its form, its container and its rank among the shape's values there.
#[derive(Debug, Clone, Copy)]
struct Pointer {
    form: u32,
    hole: Option<(u32, u32)>,
}

#[derive(Debug, Clone, Copy)]
enum Operation {
    Candidate,
    /// A node of a field, in a parent field, with its value.
    Node(usize, usize, Pointer),
    /// The same for an element that goes on.
    Begin(usize, usize),
    OwnText(usize, Pointer),
    Part(Pointer),
    Stray(Pointer),
    /// Into the place of this number.
    Enter(usize),
    Leave,
    /// Past a value of this container.
    Advance(u32),
}

#[derive(Debug, Clone, Copy)]
struct Open {
    place: usize,
    /// Where its start tag is in the structure, and its first text in the gatherer's parts.
    at: usize,
    first_part: usize,
}

/// A place's number, and whether the next row is left out.
type Situation = (usize, bool);

struct Compiler<'a> {
    shapes: &'a Shapes<'a>,
    places: Vec<ElementState>,
    numbers: AHashMap<ElementState, usize>,
    operations: Vec<Operation>,
    compiled: AHashMap<(Situation, u16), Range<usize>>,
}

impl Compiler<'_> {
    fn number(&mut self, place: ElementState) -> usize {
        *self.numbers.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.places.len() - 1
        })
    }

    /// The operations of a shape; `None` for a row in a row.
    #[inline(never)]
    fn get(&mut self, situation: Situation, id: u16, gatherer: &mut Gatherer) -> Result<Option<Range<usize>>, Cause> {
        if let Some(known) = self.compiled.get(&(situation, id)) {
            return Ok(Some(known.clone()));
        }
        let (first, place) = (self.operations.len(), self.places[situation.0]);
        let shape = &self.shapes.all[usize::from(id)];
        let lead = shape.slot(shape.lead);
        self.text(lead, Markup::Text, place, gatherer);
        if lead.hole.is_some() && (place.field.is_some() || !place.is_in_row && place.steps != 0) {
            self.operations.push(Operation::Stray(point(lead, Markup::Text, gatherer)));
        }
        match shape.markup.map(|token| (token.kind, token.inner)) {
            Some((Kind::StartTag | Kind::EmptyTag, _)) if !self.element(situation, id.into(), gatherer)? => {
                return Ok(None);
            }
            Some((Kind::EndTag, _)) => self.operations.push(Operation::Leave),
            Some((Kind::Cdata, body)) => self.text(shape.slot(body), Markup::Cdata, place, gatherer),
            _ => {}
        }
        self.operations.extend(shape.holes.iter().map(|hole| Operation::Advance(hole.container)));
        self.compiled.insert((situation, id), first..self.operations.len());
        Ok(Some(first..self.operations.len()))
    }

    fn text(&mut self, slot: Slot<'_>, markup: Markup, place: ElementState, gatherer: &mut Gatherer) {
        let is_blank = slot.hole.is_none() && slot.literal.iter().all(|&byte| is_blank(byte));
        let owner = place.field.filter(|&field| gatherer.grows && !gatherer.tracks[field].is_column && !is_blank);
        if (slot.hole.is_some() || !slot.literal.is_empty()) && (owner.is_some() || place.is_joined) {
            let pointer = point(slot, markup, gatherer);
            self.operations.extend(owner.map(|field| Operation::OwnText(field, pointer)));
            self.operations.extend(place.is_joined.then_some(Operation::Part(pointer)));
        }
    }

    /// False for a row in a row.
    fn element(&mut self, (parent, is_left_out): Situation, id: usize, gatherer: &mut Gatherer) -> Result<bool, Cause> {
        let (parent, boundary, shape) = (self.places[parent], self.shapes.boundary, &self.shapes.all[id]);
        let (written, text) = (shape.element().unwrap_or_default(), shape.content.map(|content| shape.slot(content)));
        let name = boundary.name(written);
        let (steps, is_row) = self.shapes.path.descend(parent.steps, &name);
        let field = match parent.field {
            _ if is_row && parent.is_in_row => return Ok(false),
            Some(parent) => gatherer.field(parent, &name)?,
            None => Some(ROW).filter(|_| is_row && !is_left_out),
        };
        self.operations.extend(is_row.then_some(Operation::Candidate));
        let mut place =
            ElementState { steps, is_in_row: parent.is_in_row || is_row, field, is_joined: parent.is_joined };
        if let Some(field) = field {
            let above = parent.field.unwrap_or(ROW);
            if let Some(text) = text {
                gatherer.describe(field, false);
                let markup = if self.shapes.is_nil[id] { Markup::Nil } else { Markup::Text };
                self.operations.push(Operation::Node(field, above, point(text, markup, gatherer)));
            } else {
                place.is_joined |= gatherer.tracks[field].joins;
                self.operations.push(Operation::Begin(field, above));
            }
            self.attributes(shape, field, gatherer)?;
        }
        match text {
            Some(text) => self.text(text, Markup::Text, place, gatherer),
            None => {
                let number = self.number(place);
                self.operations.push(Operation::Enter(number));
            }
        }
        Ok(true)
    }

    fn attributes(&mut self, shape: &ParsedShape, field: usize, gatherer: &mut Gatherer) -> Result<(), Cause> {
        let (boundary, element) = (self.shapes.boundary, shape.element().unwrap_or_default());
        let mut add = |name: &[u8], value: Slot<'_>, markup: Markup, gatherer: &mut Gatherer| {
            let own = gatherer.field(field, &[b"@", name].concat())?;
            self.operations.extend(own.map(|own| Operation::Node(own, field, point(value, markup, gatherer))));
            Ok::<_, Cause>(())
        };
        for (attribute, name) in shape.attributes.iter().zip(shape.attribute_names()) {
            if declared_prefix(name).is_none() {
                add(
                    &boundary.name(name),
                    shape.slot(attribute.value.unwrap_or_default()),
                    boundary.attribute(element, name),
                    gatherer,
                )?;
            }
        }
        let is_gathered =
            |name: &[u8]| gatherer.grows || gatherer.field_tree.child(field, &[b"@", name].concat()).is_some();
        for [name, literal] in boundary.defaults(element, shape.attribute_names(), is_gathered)? {
            add(&name, Slot { literal: &literal, hole: None }, Markup::Resolved, gatherer)?;
        }
        Ok(())
    }
}

fn point(slot: Slot<'_>, markup: Markup, gatherer: &mut Gatherer) -> Pointer {
    let form = ValueForm { literal: slot.literal.to_vec(), container: slot.hole.map(|hole| hole.0), markup };
    Pointer { form: gatherer.forms.number(form), hole: slot.hole }
}

impl Pointer {
    /// A literal has no index, so it takes `otherwise`.
    #[inline(always)]
    fn cell(self, cursors: &[u32], otherwise: u32) -> Cell {
        let index = self.hole.map_or(otherwise, |(container, earlier)| cursors[container as usize] + earlier);
        Cell { form: self.form, index }
    }
}

/// What a shape did the last time.
#[derive(Debug, Clone)]
struct Recent {
    may_be_row: bool,
    situation: Situation,
    operations: Range<usize>,
}

impl Shapes<'_> {
    fn recent(&self, shape: &ParsedShape) -> Recent {
        let may_be_row = shape.element().is_some_and(|name| self.path.may_select(&self.boundary.name(name)));
        Recent { may_be_row, situation: (usize::MAX, false), operations: 0..0 }
    }

    #[inline]
    fn leave(&self, open: Open, place: ElementState, before: &[u16], gatherer: &mut Gatherer) {
        let Some(field) = place.field else { return };
        let is_element = |&id: &u16| self.all[usize::from(id)].element().is_some();
        gatherer.describe(field, before[open.at + 1..].iter().any(is_element));
        if gatherer.tracks[field].joins {
            gatherer.join(field, open.first_part);
        } else {
            gatherer.tracks[field].lacks_values = true;
        }
    }
}

impl Walk for Shapes<'_> {
    fn walk(&self, block: &Containers, gatherer: &mut Gatherer, kept: Option<&[bool]>) -> Result<bool, Cause> {
        let structure = block.structure();
        let (places, numbers, compiled) = (Vec::new(), AHashMap::new(), AHashMap::new());
        let mut compiler = Compiler { shapes: self, places, numbers, operations: Vec::new(), compiled };
        // A row that began in an earlier block is not this one's.
        let outside = |(steps, _)| ElementState { steps, is_in_row: false, field: None, is_joined: false };
        let open = |state| Open { place: compiler.number(outside(state)), at: 0, first_part: 0 };
        let mut stack: Vec<Open> = self.boundary.states(&self.boundary.open, self.path).into_iter().map(open).collect();
        let mut top = stack.pop().expect("the document has a state");
        let mut recent: Vec<Recent> = self.all.iter().map(|shape| self.recent(shape)).collect();
        let (mut cursors, mut repeats, mut at) = (vec![0_u32; block.len()], Repeats::new(structure, kept), 0);
        while let Some(&id) = structure.get(at) {
            let recent = &mut recent[usize::from(id)];
            let mut situation = (top.place, false);
            if recent.may_be_row && !compiler.places[top.place].is_in_row {
                let skipped = repeats.skip(at, (stack.len(), top.at), gatherer, &mut cursors);
                if skipped > 0 {
                    at += skipped;
                    continue;
                }
                situation.1 = kept.is_some_and(|kept| kept.get(gatherer.candidates) == Some(&false));
            }
            if recent.situation != situation {
                let Some(operations) = compiler.get(situation, id, gatherer)? else { return Ok(false) };
                (recent.situation, recent.operations) = (situation, operations);
            }
            for operation in &compiler.operations[recent.operations.clone()] {
                match *operation {
                    Operation::Advance(container) => cursors[container as usize] += 1,
                    Operation::Node(field, parent, pointer) => {
                        let number = gatherer.begin(field, parent);
                        gatherer.tracks[field].values.push(pointer.cell(&cursors, number));
                    }
                    Operation::Candidate => gatherer.candidates += 1,
                    Operation::Begin(field, parent) => _ = gatherer.begin(field, parent),
                    Operation::OwnText(field, pointer) => {
                        gatherer.tracks[field].own_texts.push(pointer.cell(&cursors, 0))
                    }
                    Operation::Part(pointer) => gatherer.parts.push(pointer.cell(&cursors, 0)),
                    Operation::Stray(pointer) => gatherer.strays.push(pointer.cell(&cursors, 0)),
                    Operation::Enter(place) => {
                        stack.push(std::mem::replace(&mut top, Open { place, at, first_part: gatherer.parts.len() }));
                    }
                    Operation::Leave => {
                        self.leave(top, compiler.places[top.place], &structure[..at], gatherer);
                        let Some(parent) = stack.pop() else { return Ok(false) };
                        top = parent;
                    }
                }
            }
            at += 1;
        }
        Ok(!compiler.places[top.place].is_in_row)
    }
}
