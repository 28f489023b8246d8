//! Walks a block's structure. What a shape does in a place is worked out once, as a few operations,
//! and rows that repeat the one before are counted in bulk.

use super::Cause;
use super::containers::Containers;
use super::gather::{Cell, Gatherer, Markup, Spelling};
use super::outline::ROW;
use super::repeats::Repeats;
use super::row_path::RowPath;
use super::setting::{Setting, declares_namespace};
use super::shred::Walk;
use super::template::{Slot, Tag, Template, Templates};
use crate::query::automaton::Steps;
use crate::split::Skeleton;
use ahash::AHashMap;
use std::ops::Range;

/// A block in which every end tag matches, and in whose last row nothing is left open.
pub(super) struct Shapes<'a> {
    pub(super) templates: &'a Templates,
    pub(super) path: &'a RowPath,
    /// At its first element.
    pub(super) setting: &'a Setting,
}

/// All that matters about an open element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    steps: Steps,
    is_in_row: bool,
    field: Option<usize>,
    /// Whether its texts are part of a string value.
    is_joined: bool,
}

/// Where a slot's value is: its spelling, its container and its rank among the shape's values there.
#[derive(Debug, Clone, Copy)]
struct Pointer {
    spelling: u32,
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
    places: Vec<Place>,
    numbers: AHashMap<Place, usize>,
    operations: Vec<Operation>,
    compiled: AHashMap<(Situation, u16), Range<usize>>,
}

impl Compiler<'_> {
    fn number(&mut self, place: Place) -> usize {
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
        let Template { lead, tag, containers } = &self.shapes.templates.all[usize::from(id)];
        self.text(lead, Markup::Text, place, gatherer);
        if lead.hole.is_some() && (place.field.is_some() || !place.is_in_row && place.steps != 0) {
            self.operations.push(Operation::Stray(point(lead, Markup::Text, gatherer)));
        }
        match tag {
            Tag::Start { name, attributes, text } => {
                if !self.element(situation, *name, attributes, text.as_ref(), gatherer)? {
                    return Ok(None);
                }
            }
            Tag::End { .. } => self.operations.push(Operation::Leave),
            Tag::Cdata(slot) => self.text(slot, Markup::Cdata, place, gatherer),
            Tag::Declaration(..) | Tag::Nothing => {}
        }
        self.operations.extend(containers.iter().map(|&container| Operation::Advance(container)));
        self.compiled.insert((situation, id), first..self.operations.len());
        Ok(Some(first..self.operations.len()))
    }

    fn text(&mut self, slot: &Slot, markup: Markup, place: Place, gatherer: &mut Gatherer) {
        let owner =
            place.field.filter(|&field| gatherer.grows && !gatherer.tracks[field].is_column && !slot.is_blank());
        if !slot.is_empty() && (owner.is_some() || place.is_joined) {
            let pointer = point(slot, markup, gatherer);
            self.operations.extend(owner.map(|field| Operation::OwnText(field, pointer)));
            self.operations.extend(place.is_joined.then_some(Operation::Part(pointer)));
        }
    }

    fn element(
        &mut self,
        (parent, is_left_out): Situation,
        name: usize,
        attributes: &[(Vec<u8>, Slot)],
        text: Option<&Slot>,
        gatherer: &mut Gatherer,
    ) -> Result<bool, Cause> {
        let (parent, setting, written) = (self.places[parent], self.shapes.setting, &self.shapes.templates.names[name]);
        let name = setting.name(written);
        let (steps, is_row) = self.shapes.path.descend(parent.steps, &name);
        let field = match parent.field {
            _ if is_row && parent.is_in_row => return Ok(false),
            Some(parent) => gatherer.field(parent, &name)?,
            None => Some(ROW).filter(|_| is_row && !is_left_out),
        };
        self.operations.extend(is_row.then_some(Operation::Candidate));
        let mut place = Place { steps, is_in_row: parent.is_in_row || is_row, field, is_joined: parent.is_joined };
        if let Some(field) = field {
            let above = parent.field.unwrap_or(ROW);
            if let Some(text) = text {
                gatherer.describe(field, false);
                self.operations.push(Operation::Node(field, above, point(text, Markup::Text, gatherer)));
            } else {
                place.is_joined |= gatherer.tracks[field].joins;
                self.operations.push(Operation::Begin(field, above));
            }
            for (name, value) in attributes.iter().filter(|(name, _)| !declares_namespace(name)) {
                if let Some(own) = gatherer.field(field, &[b"@", &*setting.name(name)].concat())? {
                    let pointer = point(value, setting.attribute(written, name), gatherer);
                    self.operations.push(Operation::Node(own, field, pointer));
                }
            }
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
}

fn point(slot: &Slot, markup: Markup, gatherer: &mut Gatherer) -> Pointer {
    let spelling = Spelling { literal: slot.literal.clone(), container: slot.hole.map(|hole| hole.0), markup };
    Pointer { spelling: gatherer.spellings.number(spelling), hole: slot.hole }
}

impl Pointer {
    /// A literal has no index, so it takes `otherwise`.
    #[inline(always)]
    fn cell(self, cursors: &[u32], otherwise: u32) -> Cell {
        let index = self.hole.map_or(otherwise, |(container, earlier)| cursors[container as usize] + earlier);
        Cell { spelling: self.spelling, index }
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
    fn recent(&self, template: &Template) -> Recent {
        let may_be_row = |name: usize| self.path.may_select(&self.setting.name(&self.templates.names[name]));
        let may_be_row = matches!(template.tag, Tag::Start { name, .. } if may_be_row(name));
        Recent { may_be_row, situation: (usize::MAX, false), operations: 0..0 }
    }

    #[inline]
    fn leave(&self, open: Open, place: Place, before: &[u16], gatherer: &mut Gatherer) {
        let Some(field) = place.field else { return };
        let is_element = |&id: &u16| matches!(self.templates.all[usize::from(id)].tag, Tag::Start { .. });
        gatherer.describe(field, before[open.at + 1..].iter().any(is_element));
        if gatherer.tracks[field].joins {
            gatherer.join(field, open.first_part);
        } else {
            gatherer.tracks[field].lacks_values = true;
        }
    }
}

impl Walk for Shapes<'_> {
    fn walk(&self, block: &Containers<'_>, gatherer: &mut Gatherer, kept: Option<&[bool]>) -> Result<bool, Cause> {
        let Skeleton { structure, containers, .. } = block.skeleton();
        let (places, numbers, compiled) = (Vec::new(), AHashMap::new(), AHashMap::new());
        let mut compiler = Compiler { shapes: self, places, numbers, operations: Vec::new(), compiled };
        // A row that began in an earlier block is not this one's.
        let outside = |(steps, _)| Place { steps, is_in_row: false, field: None, is_joined: false };
        let open = |state| Open { place: compiler.number(outside(state)), at: 0, first_part: 0 };
        let mut stack: Vec<Open> = self.setting.states(&self.setting.open, self.path).into_iter().map(open).collect();
        let mut top = stack.pop().expect("the document has a state");
        let mut recent: Vec<Recent> = self.templates.all.iter().map(|template| self.recent(template)).collect();
        let (mut cursors, mut repeats, mut at) = (vec![0_u32; *containers], Repeats::new(structure, kept), 0);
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
