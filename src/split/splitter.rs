//! Takes a block apart into shapes and containers.

use super::matcher::{OUTSIDE, Role, ShapeMatcher, SplitState, end_tag_after, is_layout};
use super::skeleton::{MAX_CONTAINERS, MAX_HOLES, MAX_SHAPES};
use super::{Hole, Shape, Skeleton, Split, Step};
use crate::base::intern::Interner;
use crate::scan::{Kind, Nesting, OpenElements, Scanner, Span, Token, closed_by};
use ahash::AHashMap;

/// Tunable: the limits of the shape table, past which markup is stored as a value.
pub(super) const MAX_TEMPLATE: usize = 8 << 10;
pub(super) const MAX_TEMPLATE_BYTES: usize = 2 << 20;

/// Which container a hole's values go to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum ContainerKey {
    Text {
        element: u32,
    },
    Attribute {
        element: u32,
        name: u32,
    },
    /// Comments, processing instructions and document types.
    Aside,
    /// Raw markup, and every value that has no container of its own.
    Shared,
}

/// A shape as the slow path finds it, before it is looked up.
#[derive(Debug, Default)]
struct Draft {
    template: Vec<u8>,
    /// Each hole's place in the template, its value, and its attribute's name if it has one.
    holes: Vec<(u32, Span, Option<Span>)>,
    /// How much of the input the draft covers so far.
    end: usize,
}

impl Draft {
    fn literal_to(&mut self, input: &[u8], end: usize) {
        // A template past the limit is never used, so there is no need to copy all of it.
        self.template.extend_from_slice(&input[self.end..end.min(self.end + MAX_TEMPLATE + 1)]);
        self.end = end;
    }

    fn hole(&mut self, input: &[u8], value: Span, attribute: Option<Span>) {
        self.literal_to(input, value.start as usize);
        self.holes.push((self.template.len() as u32, value, attribute));
        self.end = value.range().end;
    }
}

struct Splitter<'a> {
    input: &'a [u8],
    by_name: bool,
    scanner: Scanner<'a>,
    matcher: ShapeMatcher,
    names: Interner<'a>,
    draft: Draft,
    key: Vec<u8>,
    shape_ids: AHashMap<Box<[u8]>, u16>,
    container_ids: AHashMap<ContainerKey, u32>,
    template_bytes: usize,
    raw_shape: Option<u16>,
    shapes: Vec<Shape>,
    state: SplitState,
    unmatched: OpenElements,
}

/// Splits a block. Without `by_name`, all values share one container, in document order.
pub(crate) fn split(input: &[u8], by_name: bool) -> Split {
    split_with::<true>(input, by_name)
}

pub(super) fn split_with<const GUESS: bool>(input: &[u8], by_name: bool) -> Split {
    let mut splitter = Splitter {
        input,
        by_name,
        scanner: Scanner::new(input).keeping_attributes(2 * MAX_HOLES),
        matcher: ShapeMatcher::default(),
        names: Interner::new(input),
        draft: Draft::default(),
        key: Vec::new(),
        shape_ids: AHashMap::new(),
        container_ids: AHashMap::new(),
        template_bytes: 0,
        raw_shape: None,
        shapes: Vec::new(),
        state: SplitState { structure: Vec::with_capacity(input.len() / 24), ..SplitState::default() },
        unmatched: OpenElements::default(),
    };
    let mut at = 0;
    while at < input.len() {
        let (shape, end) = splitter.scan(at);
        splitter.state.follow(shape, splitter.matcher.role(shape));
        at = if GUESS { splitter.matcher.run(input, end, &mut splitter.state) } else { end };
    }
    splitter.finish()
}

impl Splitter<'_> {
    fn finish(self) -> Split {
        let SplitState { structure, containers, open } = self.state;
        let irregular = self.raw_shape.is_some();
        let nesting = if irregular {
            Nesting::of(self.input)
        } else {
            let opened = open.iter().map(|&name| self.names.span(name).of(self.input)).collect();
            Nesting { closed: self.unmatched, opened }
        };
        let irregular = irregular || self.scanner.is_unfinished();
        let skeleton = Skeleton { shapes: self.shapes, structure, containers: containers.len(), irregular };
        Split { skeleton, containers, nesting }
    }

    /// The slow path: scans the shape at `start`, files its values, and returns it with its end.
    #[inline(never)]
    fn scan(&mut self, start: usize) -> (u16, usize) {
        let (previous, top) = (self.state.structure.last().copied(), self.state.top());
        let token = self.scanner.markup_from(start);
        let lead = Span::new(start, token.map_or(self.input.len(), |token| token.span.start as usize));
        let has_lead = !is_layout(lead.of(self.input));
        self.draft.template.clear();
        self.draft.holes.clear();
        self.draft.end = start;
        if has_lead {
            self.draft.hole(self.input, lead, None);
        }
        let (step, guessable, end) = token.map_or((Step::Stay, false, self.input.len()), |token| self.draft(token));
        self.draft.literal_to(self.input, end);

        let in_parent = has_lead || token.is_some_and(|token| token.kind == Kind::Cdata);
        self.key.clear();
        self.key.extend_from_slice(&self.draft.template);
        self.key.extend(self.draft.holes.iter().flat_map(|hole| hole.0.to_le_bytes()));
        self.key.extend((self.draft.holes.len() as u32).to_le_bytes());
        self.key.extend(if in_parent { top } else { 0 }.to_le_bytes());
        self.key.push(step.id());
        let role = Role { step, name: OUTSIDE, parent: has_lead.then_some(top), guessable };
        let known = self.shape_ids.get(self.key.as_slice()).copied();
        let Some(shape) = known.or_else(|| self.add_shape(token, role, top)) else {
            return (self.raw(Span::new(start, end)), end);
        };
        for (hole, &(_, value, _)) in self.shapes[usize::from(shape)].holes.iter().zip(&self.draft.holes) {
            self.state.containers[hole.container as usize].push(value);
        }
        if let Some(previous) = previous {
            self.matcher.remember(previous, shape);
        }
        (shape, end)
    }

    /// Drafts a token's holes. Returns its step, whether the fast path can check it, and its end.
    fn draft(&mut self, token: Token) -> (Step, bool, usize) {
        let (input, end) = (self.input, token.span.range().end);
        match token.kind {
            Kind::StartTag | Kind::EmptyTag => {
                let mut quoted = true;
                for attribute in self.scanner.attributes() {
                    if let Some(value) = attribute.value {
                        quoted &= attribute.quote.is_some();
                        self.draft.hole(input, value, Some(attribute.name));
                    }
                }
                if token.kind == Kind::EmptyTag {
                    return (Step::Stay, quoted, end);
                }
                let closer = end_tag_after(input, end).and_then(|next| {
                    let closer = self.scanner.markup_from(next)?;
                    (closer.span.start as usize == next && closer.inner.of(input) == token.inner.of(input))
                        .then_some(closer.span)
                });
                let Some(closer) = closer else { return (Step::Open, quoted, end) };
                self.draft.hole(input, Span::new(end, closer.start as usize), None);
                (Step::Stay, quoted, closer.range().end)
            }
            Kind::EndTag => {
                let name = self.names.get(token.inner);
                let above = closed_by(self.state.open.iter(), |&open| Some(open) == name).checked_sub(1);
                if above.is_none() && self.raw_shape.is_none() {
                    self.unmatched.push(token.inner.of(input));
                }
                (above.map_or(Step::Stay, |above| Step::Close(above as u8)), above == Some(0), end)
            }
            _ => {
                self.draft.hole(input, token.inner, None);
                (Step::Stay, false, end)
            }
        }
    }

    /// Enters the draft in the shape table, unless that is full.
    #[cold]
    fn add_shape(&mut self, token: Option<Token>, mut role: Role, top: u32) -> Option<u16> {
        let len = self.draft.template.len();
        // The last id is kept for the raw shape.
        if self.shapes.len() + 1 >= MAX_SHAPES
            || self.draft.holes.len() > MAX_HOLES
            || len > MAX_TEMPLATE
            || self.template_bytes + len > MAX_TEMPLATE_BYTES
        {
            return None;
        }
        self.template_bytes += len;
        let kind = token.map_or(Kind::Text, |token| token.kind);
        if let Some(token) = token.filter(|_| matches!(kind, Kind::StartTag | Kind::EmptyTag | Kind::EndTag)) {
            role.name = self.names.intern(token.inner);
        }
        let mut holes = Vec::with_capacity(self.draft.holes.len());
        for index in 0..self.draft.holes.len() {
            let (at, _, attribute) = self.draft.holes[index];
            let place = match (attribute, kind) {
                (Some(name), _) => ContainerKey::Attribute { element: role.name, name: self.names.intern(name) },
                _ if index == 0 && role.parent.is_some() => ContainerKey::Text { element: top },
                (_, Kind::Cdata) => ContainerKey::Text { element: top },
                (_, Kind::StartTag) => ContainerKey::Text { element: role.name },
                _ => ContainerKey::Aside,
            };
            holes.push(Hole { at, container: self.container(place) });
        }
        let id = self.push_shape(Shape { template: self.draft.template.clone(), holes, step: role.step }, role);
        self.shape_ids.insert(self.key.as_slice().into(), id);
        Some(id)
    }

    fn push_shape(&mut self, shape: Shape, role: Role) -> u16 {
        self.matcher.learn(&shape, role);
        self.shapes.push(shape);
        self.shapes.len() as u16 - 1
    }

    fn container(&mut self, place: ContainerKey) -> u32 {
        // The last id is kept for the shared container.
        let has_room = self.state.containers.len() + 1 < MAX_CONTAINERS || self.container_ids.contains_key(&place);
        let place = if self.by_name && has_room { place } else { ContainerKey::Shared };
        *self.container_ids.entry(place).or_insert_with(|| {
            self.state.containers.push(Vec::new());
            self.state.containers.len() as u32 - 1
        })
    }

    /// Stores a stretch of input, markup and all, as one value.
    fn raw(&mut self, span: Span) -> u16 {
        let container = self.container(ContainerKey::Shared);
        self.state.containers[container as usize].push(span);
        let shape = self.raw_shape.unwrap_or_else(|| {
            let shape = Shape { template: Vec::new(), holes: vec![Hole { at: 0, container }], step: Step::Stay };
            self.push_shape(shape, Role { step: Step::Stay, name: OUTSIDE, parent: None, guessable: false })
        });
        *self.raw_shape.insert(shape)
    }
}
