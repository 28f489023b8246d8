//! The order of a block's shapes as a stream of prefix codes, and back.

use super::skeleton::SYMBOL_COST;
use super::{Shape, Skeleton, Step, periods};
use crate::base::fault::{Budget, Fault};

// Frozen.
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

/// A fixed point: after this many equal records that leave the nesting as it was, the predicted end tags no longer
/// change, so the remaining repeats are copied.
const SETTLED: usize = 3;
/// Tunable: the most records that are copied at once.
const MAX_COPIED: usize = 64;

/// No shape has this id.
const NO_SHAPE: u16 = u16::MAX;

/// Follows the open shapes, to say which shape an `END_TAG` code stands for.
struct EndTagPredictor {
    /// For each shape, its step and the shape that closed it last.
    shapes: Vec<(Step, u16)>,
    open: Vec<u16>,
    expected: u16,
}

impl EndTagPredictor {
    fn new(shapes: &[Shape]) -> Self {
        Self {
            shapes: shapes.iter().map(|shape| (shape.step, NO_SHAPE)).collect(),
            open: Vec::new(),
            expected: NO_SHAPE,
        }
    }

    /// Returns `None` if there is no such shape.
    #[inline(always)]
    fn follow(&mut self, shape: u16) -> Option<()> {
        match *self.shapes.get(usize::from(shape))? {
            (Step::Stay, _) => {}
            (Step::Open, closer) => {
                self.open.push(shape);
                self.expected = closer;
            }
            (Step::Close(unclosed), _) => {
                if let Some(top) = self.open.pop() {
                    self.shapes[usize::from(top)].1 = shape;
                }
                self.open.truncate(self.open.len().saturating_sub(unclosed.into()));
                self.expected = self.open.last().map_or(NO_SHAPE, |&top| self.shapes[usize::from(top)].1);
            }
        }
        Some(())
    }
}

impl Skeleton {
    pub(crate) fn write_structure(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.structure.len());
        let (mut end_tags, mut seen) = (EndTagPredictor::new(&self.shapes), 0);
        for (stretch, times) in periods(&self.structure) {
            let mut alike = 0;
            for ahead in (0..times).rev() {
                let (first, before) = (out.len(), (end_tags.open.len(), end_tags.expected, seen));
                for &shape in stretch {
                    put_shape(shape, end_tags.expected, &mut seen, &mut out);
                    end_tags.follow(shape);
                }
                let is_steady = before == (end_tags.open.len(), end_tags.expected, seen);
                alike = if is_steady && out[..first].ends_with(&out[first..]) { alike + 1 } else { 0 };
                if alike == SETTLED {
                    let record = first..out.len();
                    (0..ahead).for_each(|_| out.extend_from_within(record.clone()));
                    break;
                }
            }
        }
        out
    }

    /// Returns how often each shape is used.
    pub(crate) fn read_structure(&mut self, codes: &[u8], budget: &Budget) -> Result<Vec<usize>, Fault> {
        budget.take((SYMBOL_COST * codes.len()) as u64)?;
        let (structure, uses) =
            read(codes, &self.shapes).ok_or(Fault::Corrupt("the structure names a shape that does not exist"))?;
        self.structure = structure;
        Ok(uses)
    }
}

fn read(codes: &[u8], shapes: &[Shape]) -> Option<(Vec<u16>, Vec<usize>)> {
    let (mut structure, mut uses) = (Vec::with_capacity(codes.len()), vec![0; shapes.len()]);
    // `left` codes follow the stretch in hand. One of several bytes may reach into them.
    let (mut rest, mut left, mut end_tags, mut seen) = (codes.iter(), codes.len(), EndTagPredictor::new(shapes), 0);
    for (stretch, times) in periods(codes) {
        let mut alike = 0;
        for ahead in (0..times).rev() {
            let first = structure.len();
            let before = (end_tags.open.len(), end_tags.expected, seen, rest.len() - stretch.len().min(rest.len()));
            left -= stretch.len();
            while rest.len() > left {
                let shape = next_shape(&mut rest, end_tags.expected, &mut seen)?;
                *uses.get_mut(usize::from(shape))? += 1;
                end_tags.follow(shape)?;
                structure.push(shape);
            }
            let is_steady = before == (end_tags.open.len(), end_tags.expected, seen, left) && rest.len() == left;
            let (earlier, record) = structure.split_at(first);
            alike = if is_steady && earlier.ends_with(record) { alike + 1 } else { 0 };
            if alike == SETTLED {
                record.iter().for_each(|&shape| uses[usize::from(shape)] += ahead);
                // The copies double in length, as long as their source stays in the processor's cache.
                let (end, most) = (structure.len() + ahead * record.len(), MAX_COPIED * record.len());
                while structure.len() < end {
                    let len = (structure.len() - first).min(most).min(end - structure.len());
                    structure.extend_from_within(first..first + len);
                }
                left -= ahead * stretch.len();
                rest = codes[codes.len() - left..].iter();
                break;
            }
        }
    }
    Some((structure, uses))
}

#[inline(always)]
fn put_shape(shape: u16, closer: u16, seen: &mut u16, out: &mut Vec<u8>) {
    let id = usize::from(shape);
    if shape == *seen {
        *seen += 1;
        out.push(NEW_SHAPE);
    } else if shape == closer {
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
}

#[inline(always)]
fn next_shape(codes: &mut std::slice::Iter<'_, u8>, closer: u16, seen: &mut u16) -> Option<u16> {
    let code = *codes.next()?;
    Some(if (FIRST_ID..TWO_BYTES).contains(&code) {
        u16::from(code - FIRST_ID)
    } else if code == END_TAG {
        closer
    } else if code == NEW_SHAPE {
        *seen += 1;
        *seen - 1
    } else if code == THREE_BYTES {
        u16::from_be_bytes([*codes.next()?, *codes.next()?])
    } else {
        ONE_BYTE_IDS as u16 + u16::from_be_bytes([code - TWO_BYTES, *codes.next()?])
    })
}
