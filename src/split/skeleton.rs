//! A block without its values: the shapes and the order in which they come.

use crate::fault::{Budget, Fault, ensure};
use crate::wire::{Reader, put_bytes, put_size};

pub(super) const MAX_SHAPES: usize = 60_000;
pub(super) const MAX_CONTAINERS: usize = 16_384;
pub(super) const MAX_HOLES: usize = 255;

/// Structure code: the element on top is closed by the shape that closed its like last time.
const END_TAG: u8 = 0;
/// Structure code: the first use of the next shape in the table.
const NEW_SHAPE: u8 = 1;
/// Codes from here on name a shape: in one byte below `TWO_BYTES`, in three at `THREE_BYTES`.
const FIRST_ID: u8 = 2;
const TWO_BYTES: u8 = 224;
const THREE_BYTES: u8 = 255;
const ONE_BYTE_IDS: usize = (TWO_BYTES - FIRST_ID) as usize;
const TWO_BYTE_IDS: usize = (THREE_BYTES - TWO_BYTES) as usize * 256;

/// What a decoder holds for each shape and each hole, in the skeleton and in the weaver.
const SHAPE_COST: usize = 128;
const HOLE_COST: usize = 32;
/// Two bytes in the structure and two on the stack of open shapes.
const SYMBOL_COST: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hole {
    /// The place in the template where the value goes.
    pub(crate) at: u32,
    pub(crate) container: u32,
}

/// What a shape does to the stack of open elements.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// A leaf, an empty tag, a comment, an end tag that matches nothing in the block, ...
    Stay,
    Open,
    /// Closes one element and the given number of unclosed ones above it.
    Close(u8),
}

impl Step {
    pub(super) fn id(self) -> u8 {
        match self {
            Self::Stay => 0,
            Self::Open => 1,
            Self::Close(unclosed) => 2 + unclosed,
        }
    }

    fn from_id(id: u8) -> Self {
        match id {
            0 => Self::Stay,
            1 => Self::Open,
            _ => Self::Close(id - 2),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) template: Vec<u8>,
    pub(crate) holes: Vec<Hole>,
    pub(crate) step: Step,
}

impl Shape {
    /// The template in pieces, each with the container whose value follows it; the last has none.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (&[u8], Option<u32>)> {
        (0..=self.holes.len()).map(|index| {
            let start = index.checked_sub(1).map_or(0, |before| self.holes[before].at as usize);
            let hole = self.holes.get(index);
            let end = hole.map_or(self.template.len(), |hole| hole.at as usize);
            (&self.template[start..end], hole.map(|hole| hole.container))
        })
    }

    fn memory(&self) -> u64 {
        (SHAPE_COST + HOLE_COST * self.holes.len() + 3 * self.template.len()) as u64
    }
}

/// Shapes and containers are both numbered in order of first use.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Skeleton {
    pub(crate) shapes: Vec<Shape>,
    /// The block's shapes, in document order.
    pub(crate) structure: Vec<u16>,
    /// How many containers the holes name.
    pub(crate) containers: usize,
    /// The shapes may not be the document's markup: the tables overflowed, so some values hold raw
    /// markup, or the block ends inside a comment or the like.
    pub(crate) irregular: bool,
}

/// Follows the open shapes, to say which shape an `END_TAG` code stands for.
struct Closers {
    steps: Vec<Step>,
    open: Vec<u16>,
    closed_by: Vec<Option<u16>>,
}

impl Closers {
    fn new(shapes: &[Shape]) -> Self {
        let steps = shapes.iter().map(|shape| shape.step).collect();
        Self { steps, open: Vec::new(), closed_by: vec![None; shapes.len()] }
    }

    #[inline]
    fn expected(&self) -> Option<u16> {
        self.closed_by[usize::from(*self.open.last()?)]
    }

    #[inline]
    fn follow(&mut self, shape: u16) {
        match self.steps[usize::from(shape)] {
            Step::Stay => {}
            Step::Open => self.open.push(shape),
            Step::Close(unclosed) => {
                if let Some(top) = self.open.pop() {
                    self.closed_by[usize::from(top)] = Some(shape);
                }
                self.open.truncate(self.open.len().saturating_sub(unclosed.into()));
            }
        }
    }
}

impl Skeleton {
    /// How often each shape is used.
    pub(crate) fn shape_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.shapes.len()];
        for &shape in &self.structure {
            counts[usize::from(shape)] += 1;
        }
        counts
    }

    /// How many values each container holds, and the length of the block without them.
    pub(crate) fn measure(&self) -> (Vec<usize>, usize) {
        let (mut counts, mut markup) = (vec![0_usize; self.containers], 0_usize);
        for (shape, uses) in self.shapes.iter().zip(self.shape_counts()) {
            markup = markup.saturating_add(shape.template.len().saturating_mul(uses));
            for hole in &shape.holes {
                counts[hole.container as usize] = counts[hole.container as usize].saturating_add(uses);
            }
        }
        (counts, markup)
    }

    /// What `read_shapes` and `read_structure` take from the budget, given the structure's codes.
    pub(crate) fn memory(&self, codes: &[u8]) -> u64 {
        self.shapes.iter().map(Shape::memory).sum::<u64>() + (SYMBOL_COST * codes.len()) as u64
    }

    pub(crate) fn write_shapes(&self, out: &mut Vec<u8>) {
        out.push(self.irregular.into());
        put_size(out, self.shapes.len());
        let mut containers = 0;
        for shape in &self.shapes {
            out.extend([shape.step.id(), shape.holes.len() as u8]);
            for (piece, container) in shape.pieces() {
                put_bytes(out, piece);
                match container {
                    Some(container) if container == containers => {
                        containers += 1;
                        out.push(0);
                    }
                    Some(container) => put_size(out, container as usize + 1),
                    None => {}
                }
            }
        }
    }

    /// The counterpart of `write_shapes`. The structure is left empty.
    pub(crate) fn read_shapes(reader: &mut Reader<'_>, budget: &Budget) -> Result<Self, Fault> {
        let mut skeleton = Self { irregular: reader.size(1)? == 1, ..Self::default() };
        for _ in 0..reader.size(MAX_SHAPES)? {
            let [step, holes] = reader.array()?;
            let mut shape = Shape { template: reader.bytes()?.to_vec(), holes: Vec::new(), step: Step::from_id(step) };
            for _ in 0..holes {
                let container = reader.size(skeleton.containers)?.checked_sub(1).unwrap_or(skeleton.containers);
                skeleton.containers = skeleton.containers.max(container + 1);
                shape.holes.push(Hole { at: shape.template.len() as u32, container: container as u32 });
                shape.template.extend_from_slice(reader.bytes()?);
            }
            ensure(skeleton.containers <= MAX_CONTAINERS, "a block has too many containers")?;
            budget.take(shape.memory())?;
            skeleton.shapes.push(shape);
        }
        Ok(skeleton)
    }

    /// The structure as a stream of prefix codes.
    pub(crate) fn write_structure(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.structure.len());
        let (mut closers, mut seen) = (Closers::new(&self.shapes), 0);
        for &shape in &self.structure {
            let id = usize::from(shape);
            if id == seen {
                seen += 1;
                out.push(NEW_SHAPE);
            } else if closers.expected() == Some(shape) {
                out.push(END_TAG);
            } else if id < ONE_BYTE_IDS {
                out.push(FIRST_ID + id as u8);
            } else if id < ONE_BYTE_IDS + TWO_BYTE_IDS {
                let [high, low] = (shape - ONE_BYTE_IDS as u16).to_be_bytes();
                out.extend([TWO_BYTES + high, low]);
            } else {
                out.push(THREE_BYTES);
                out.extend(shape.to_be_bytes());
            }
            closers.follow(shape);
        }
        out
    }

    pub(crate) fn read_structure(&mut self, codes: &[u8], budget: &Budget) -> Result<(), Fault> {
        const UNKNOWN: Fault = Fault::Corrupt("the structure names a shape that does not exist");
        budget.take((SYMBOL_COST * codes.len()) as u64)?;
        let mut structure = Vec::with_capacity(codes.len());
        let (mut reader, mut closers, mut seen) = (Reader::new(codes), Closers::new(&self.shapes), 0);
        while let Ok(code) = reader.byte() {
            let shape = match code {
                FIRST_ID..TWO_BYTES => u16::from(code - FIRST_ID),
                END_TAG => closers.expected().ok_or(UNKNOWN)?,
                NEW_SHAPE => {
                    seen += 1;
                    seen - 1
                }
                THREE_BYTES => u16::from_be_bytes(reader.array()?),
                _ => ONE_BYTE_IDS as u16 + u16::from_be_bytes([code - TWO_BYTES, reader.byte()?]),
            };
            if usize::from(shape) >= self.shapes.len() {
                return Err(UNKNOWN);
            }
            closers.follow(shape);
            structure.push(shape);
        }
        self.structure = structure;
        Ok(())
    }
}
