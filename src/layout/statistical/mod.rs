//! The layout that codes a block in document order, with one mixer for its shapes and all of its values.
//! Each number in this folder is frozen by the format unless it or its file is marked tunable.

mod numeral;
mod pack;
mod plan;
mod steps;
mod structure;
mod trial;
mod unpack;
mod values;

pub(super) use pack::pack;
pub(crate) use pack::pack_memory;
pub(super) use unpack::{shares, unpack};

use crate::backend::entropy::range::BitCoder;
use crate::backend::mix::text::{BytePredictor, ValueContext};
use crate::base::fault::Fault;
use crate::split::Skeleton;
use structure::ShapePredictor;
use values::ValuePredictor;

/// No block has more bytes of values, or of shapes and rules, than this.
const MAX_LEN: usize = 1 << 30;

/// What the predictors of the structure and the values take, besides that of bytes.
fn predictor_memory(skeleton: &Skeleton) -> u64 {
    ShapePredictor::memory(skeleton.shapes.len()) + skeleton.containers as u64 * ValuePredictor::FIELD_MEMORY
}

/// The shapes and the rules go through the mixer as one long value. A decoder passes no tables.
fn code_tables(
    coder: &mut impl BitCoder,
    predictor: &mut BytePredictor,
    tables: &[u8],
    len: usize,
) -> Result<(), Fault> {
    predictor.begin_value(ValueContext { field: u32::MAX, prose: true, ..ValueContext::default() });
    for at in 0..len {
        coder.check()?;
        predictor.code(coder, tables.get(at).copied().unwrap_or(0));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
