//! Rows as a list of events. It takes any row, however it was found, and is the plain twin of the
//! walk by shapes.

use super::Cause;
use super::fields::ROW;
use super::gather::{Cell, Gatherer, Markup, ValueForm, ValueForms};
use super::projection::Projection;
use super::shred::{Selection, Shred, Walk, shred};
use crate::base::column::{Column, Span};
use crate::query::blocks::Containers;
use crate::scan::is_blank;
use crate::xml::{Reading, Resolver};
use std::sync::Arc;

/// The most that one recording holds. Spans have 32 bits, and one more token may be as long again.
const MAX_SIZE: u64 = 1 << 30;
/// A recording, what is gathered from it and the batch made of that take about this many times its size.
const MEMORY_FACTOR: u64 = 4;
/// The forms that every recording has, in the order of their numbers.
const COMMON: [Markup; 5] = [Markup::Text, Markup::Cdata, Markup::Attribute(None), Markup::Resolved, Markup::Nil];

/// Names are UTF-8, and an attribute's starts with `@`.
#[derive(Debug, Clone, Copy)]
enum Event {
    Open(Span),
    Attribute(Span, Cell),
    Text(Cell),
    /// The element just opened is null if it has no text.
    Nil,
    Close,
}

#[derive(Debug)]
pub(crate) struct Recording {
    events: Vec<Event>,
    names: Vec<u8>,
    /// The values, which are all in container 0.
    bytes: Vec<u8>,
    spans: Vec<Span>,
    forms: ValueForms,
    /// The first event of each row. One row may lie in another.
    pub(super) rows: Vec<usize>,
}

impl Default for Recording {
    fn default() -> Self {
        let mut forms = ValueForms::default();
        COMMON.into_iter().for_each(|markup| _ = forms.number(in_container(markup)));
        let (events, rows) = (Vec::new(), Vec::new());
        Self { events, names: Vec::new(), bytes: Vec::new(), spans: Vec::new(), forms, rows }
    }
}

fn in_container(markup: Markup) -> ValueForm {
    ValueForm { literal: Vec::new(), container: Some(0), markup }
}

impl Recording {
    /// About how many bytes it holds.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len() + self.names.len() + size_of_val(&self.events[..]) + size_of_val(&self.spans[..])
    }

    /// Fails if there is no room for it and `more` bytes.
    pub(crate) fn check_size(&self, more: usize, memory_limit: Option<u64>) -> Result<(), Cause> {
        let room = memory_limit.map_or(MAX_SIZE, |limit| MAX_SIZE.min(limit / MEMORY_FACTOR));
        if (self.size() + more) as u64 > room { Err(Cause::TooLarge) } else { Ok(()) }
    }

    /// The next element is a row.
    pub(crate) fn begin_row(&mut self) {
        self.rows.push(self.events.len());
    }

    fn name(&mut self, parts: [&[u8]; 2]) -> Span {
        let start = self.names.len();
        parts.into_iter().for_each(|part| self.names.extend_from_slice(part));
        Span::new(start, self.names.len())
    }

    #[inline]
    fn cell(&mut self, value: &[u8], markup: Markup) -> Cell {
        let common = COMMON.iter().position(|common| *common == markup).map(|number| number as u32);
        self.bytes.extend_from_slice(value);
        self.spans.push(Span::new(self.bytes.len() - value.len(), self.bytes.len()));
        let form = common.unwrap_or_else(|| self.forms.number(in_container(markup)));
        Cell { form, index: self.spans.len() as u32 - 1 }
    }

    pub(crate) fn open(&mut self, name: &[u8]) {
        let name = self.name([name, b""]);
        self.events.push(Event::Open(name));
    }

    /// An attribute or a computed value of the element just opened. Its field's name is in two parts.
    pub(crate) fn property(&mut self, name: [&[u8]; 2], value: &[u8], markup: Markup) {
        let event = Event::Attribute(self.name(name), self.cell(value, markup));
        self.events.push(event);
    }

    pub(crate) fn text(&mut self, value: &[u8], markup: Markup) {
        let cell = self.cell(value, markup);
        self.events.push(Event::Text(cell));
    }

    pub(crate) fn nil(&mut self) {
        self.events.push(Event::Nil);
    }

    /// Adds to the text that was recorded last.
    pub(super) fn go_on(&mut self, more: &[u8]) {
        self.bytes.extend_from_slice(more);
        self.spans.last_mut().into_iter().for_each(|span| span.len += more.len() as u32);
    }

    pub(crate) fn close(&mut self) {
        self.events.push(Event::Close);
    }

    /// Moves the rows from this one on, which lies in no other, into a recording of their own.
    pub(super) fn split_off(&mut self, row: usize) -> Self {
        let first = self.rows.get(row).copied().unwrap_or(self.events.len());
        let mut rest = Self { rows: self.rows.drain(row..).map(|start| start - first).collect(), ..Self::default() };
        let value = |cell: Cell| self.spans[cell.index as usize].of(&self.bytes);
        let markup = |cell: Cell| self.forms.all[cell.form as usize].markup.clone();
        for event in self.events.drain(first..) {
            match event {
                Event::Open(name) => rest.open(name.of(&self.names)),
                Event::Attribute(name, cell) => rest.property([name.of(&self.names), b""], value(cell), markup(cell)),
                Event::Text(cell) => rest.text(value(cell), markup(cell)),
                Event::Nil => rest.nil(),
                Event::Close => rest.close(),
            }
        }
        rest
    }

    /// Takes all the rows apart. Their values must be resolved already.
    pub(crate) fn into_shred(self, projection: &Projection) -> Result<Shred, Cause> {
        self.select(
            Selection { filter: None, projection: Some(projection) },
            &mut Reading::default().resolver(Default::default()),
        )
    }

    pub(super) fn select(mut self, selection: Selection<'_>, resolver: &mut Resolver) -> Result<Shred, Cause> {
        let column =
            Column { bytes: Arc::new(std::mem::take(&mut self.bytes)), spans: std::mem::take(&mut self.spans) };
        let blank = column.values().iter().map(|value| value.iter().all(|&byte| is_blank(byte))).collect();
        let replay = Replay {
            recording: &self,
            is_blank: blank,
            is_empty: column.spans.iter().map(|span| span.len == 0).collect(),
        };
        let shred = shred(selection, &replay, &mut Containers::of_columns([column].into_iter()), resolver)?;
        Ok(shred.expect("a recording can always be followed"))
    }
}

struct Replay<'a> {
    recording: &'a Recording,
    /// For each value.
    is_blank: Vec<bool>,
    is_empty: Vec<bool>,
}

impl Replay<'_> {
    fn row(&self, events: &[Event], gatherer: &mut Gatherer) -> Result<(), Cause> {
        let names = &self.recording.names;
        // Each open element's field, its first text and whether it says that it is nil.
        let (mut stack, mut has_children) = (Vec::<(Option<usize>, usize, bool)>::new(), false);
        for &event in events {
            let parent = stack.last().and_then(|top| top.0);
            let mut field_of = |name: Span| parent.map_or(Ok(None), |parent| gatherer.field(parent, name.of(names)));
            match event {
                Event::Open(name) => {
                    let field = if stack.is_empty() { Some(ROW) } else { field_of(name)? };
                    field.into_iter().for_each(|field| _ = gatherer.begin(field, parent.unwrap_or(ROW)));
                    stack.push((field, gatherer.parts.len(), false));
                    has_children = false;
                }
                Event::Attribute(name, cell) => {
                    if let Some((field, parent)) = field_of(name)?.zip(parent) {
                        gatherer.begin(field, parent);
                        gatherer.tracks[field].values.push(cell);
                    }
                }
                Event::Text(cell) => {
                    gatherer.parts.push(cell);
                    let owner = parent.filter(|_| gatherer.grows && !self.is_blank[cell.index as usize]);
                    if let Some(track) = owner.map(|field| &mut gatherer.tracks[field]).filter(|one| !one.is_column) {
                        track.own_texts.push(cell);
                    }
                }
                Event::Nil => stack.last_mut().into_iter().for_each(|top| top.2 = true),
                Event::Close => {
                    if let Some((Some(field), first_part, is_nil)) = stack.pop() {
                        gatherer.describe(field, has_children);
                        if is_nil
                            && !has_children
                            && gatherer.parts[first_part..].iter().all(|&part| self.is_empty[part.index as usize])
                        {
                            let form = gatherer.forms.number(ValueForm {
                                literal: Vec::new(),
                                container: None,
                                markup: Markup::Nil,
                            });
                            gatherer.tracks[field].values.push(Cell { form, index: 0 });
                        } else {
                            gatherer.join(field, first_part);
                        }
                    }
                    if stack.is_empty() {
                        break;
                    }
                    has_children = true;
                }
            }
        }
        Ok(())
    }
}

impl Walk for Replay<'_> {
    fn walk(&self, _: &Containers, gatherer: &mut Gatherer, kept: Option<&[bool]>) -> Result<bool, Cause> {
        let Recording { events, rows, forms, .. } = self.recording;
        gatherer.forms = forms.clone();
        let mut rows = rows.iter().enumerate().filter(|&(row, _)| kept.is_none_or(|kept| kept[row]));
        rows.try_for_each(|(_, &first)| self.row(&events[first..], gatherer)).map(|()| true)
    }
}
