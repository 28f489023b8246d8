//! A block without its values: the shapes and the order in which they come.

use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};

// Frozen: the limits, and the costs that headers declare.
pub(super) const MAX_SHAPES: usize = 60_000;
pub(super) const MAX_CONTAINERS: usize = 16_384;
pub(super) const MAX_HOLES: usize = 255;

/// What a decoder holds for each shape and each hole, in the skeleton and in the weaver.
const SHAPE_COST: usize = 256;
const HOLE_COST: usize = 104;
/// Two bytes in the structure and two on the stack of open shapes.
pub(super) const SYMBOL_COST: usize = 4;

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

impl Skeleton {
    /// How many values each container holds, and the length of the block without them, if each shape has so many `uses`.
    pub(crate) fn measure(&self, uses: &[usize]) -> (Vec<usize>, usize) {
        let (mut counts, mut markup) = (vec![0_usize; self.containers], 0_usize);
        for (shape, &uses) in self.shapes.iter().zip(uses) {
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
}
