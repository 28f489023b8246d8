//! Decodes a block in document order, or accounts for its bytes.

use super::plan::Rule;
use super::{MAX_LEN, ShapePredictor, ValuePredictor, code_tables, predictor_memory};
use crate::backend::entropy::range::{BitCoder, RangeDecoder};
use crate::backend::mix::Effort;
use crate::backend::mix::prefix_codes::{ByteCounts, PrefixCodes};
use crate::backend::mix::text::BytePredictor;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::{Reader, agree, checksum};
use crate::layout::{Usage, WRONG_LENGTH};
use crate::split::Skeleton;

/// The parts of a block that come before its containers.
const TABLES: usize = 0;
const STRUCTURE: usize = 1;
const FIRST_CONTAINER: usize = 2;

/// Decodes at most `max_len` bytes.
pub(in crate::layout) fn unpack(payload: &[u8], max_len: usize, budget: &Budget) -> Result<Vec<u8>, Fault> {
    let mut out = Vec::new();
    out.try_reserve_exact(max_len).map_err(|_| Fault::OutOfMemory)?;
    decode(payload, max_len, budget, false, |_, bytes, _| out.extend_from_slice(bytes))?;
    Ok(out)
}

pub(in crate::layout) fn shares(payload: &[u8], max_len: usize, budget: &Budget) -> Result<Vec<Usage>, Fault> {
    let (mut sizes, mut before) = (Vec::new(), 0);
    let (skeleton, rules) = decode(payload, max_len, budget, true, |part, bytes, coder| {
        sizes.resize(sizes.len().max(part + 1), (0, 0));
        let (original, cost) = &mut sizes[part];
        *original += bytes.len() as u64;
        *cost += coder.position() - std::mem::replace(&mut before, coder.position());
    })?;
    let names = [b"(shapes)".to_vec(), b"(structure)".to_vec()].into_iter().chain(skeleton.container_names());
    let codecs = rules.iter().map(|rule| if rule.reach > 0 { "steps" } else { "text" });
    // Running totals are scaled, so that the shares add up to the payload.
    let (mut spent, mut given) = (0, 0);
    let share = |((name, codec), (original, cost)): (_, (u64, u64))| {
        spent += u128::from(cost);
        let total = (spent * payload.len() as u128 / u128::from(before.max(1))) as u64;
        Usage { name, codec, backend: "mix", original, packed: total - std::mem::replace(&mut given, total) }
    };
    Ok(names.zip(["none"; FIRST_CONTAINER].into_iter().chain(codecs)).zip(sizes).map(share).collect())
}

/// Gives `emit` the text in pieces, each with the part of the block that it came from. The
/// structure is needed only to name the containers.
fn decode(
    payload: &[u8],
    max_len: usize,
    budget: &Budget,
    keeps_structure: bool,
    mut emit: impl FnMut(usize, &[u8], &RangeDecoder<'_>),
) -> Result<(Skeleton, Vec<Rule>), Fault> {
    let mut reader = Reader::new(payload);
    ensure(agree(reader.u32()?, checksum(reader.rest())), "a block's payload fails its checksum")?;
    let effort = Effort::read(&mut reader, Effort::LIMIT)?;
    // Every value but the last stands before some markup, which is no shorter than its zero.
    let (tables_len, values_len) = (reader.size(MAX_LEN)?, reader.size(MAX_LEN.min(2 * max_len))?);
    let symbols = reader.size(max_len)?;
    budget.take(BytePredictor::memory(effort, tables_len + values_len))?;
    let mut coder = RangeDecoder::new(reader.rest());
    let mut predictor =
        BytePredictor::new(effort, tables_len + values_len, PrefixCodes::code(&mut coder, &ByteCounts::new())?)?;
    code_tables(&mut coder, &mut predictor, &[], tables_len)?;
    emit(TABLES, &[], &coder);
    let mut tables = Reader::new(&predictor.history.bytes()[predictor.history.end() as usize - tables_len..]);
    let mut skeleton = Skeleton::read_shapes(&mut tables, budget)?;
    budget.take(predictor_memory(&skeleton))?;
    let rules = (0..skeleton.containers).map(|container| Rule::read(container, skeleton.containers, &mut tables));
    let rules = rules.collect::<Result<Vec<_>, _>>()?;
    ensure(tables.rest().is_empty(), "bytes follow a block's rules")?;

    let mut values = ValuePredictor::new(predictor, &rules, values_len);
    let mut structure = ShapePredictor::new(skeleton.shapes.len(), effort.certainty());
    let mut room = max_len;
    let mut emit = |part, bytes: &[u8], coder: &RangeDecoder<'_>| {
        room = room.checked_sub(bytes.len()).ok_or(Fault::Corrupt(WRONG_LENGTH))?;
        emit(part, bytes, coder);
        coder.check()
    };
    for _ in 0..symbols {
        let shape = structure.code(&mut coder, &mut values, &skeleton.shapes, 0)?;
        if keeps_structure {
            skeleton.structure.push(shape);
        }
        for (piece, container) in skeleton.shapes[usize::from(shape)].pieces() {
            emit(STRUCTURE, piece, &coder)?;
            if let Some(container) = container.map(|container| container as usize) {
                let span = values.code(&mut coder, container, &[], structure.surroundings())?;
                emit(FIRST_CONTAINER + container, span.of(values.text.history.bytes()), &coder)?;
            }
        }
    }
    coder.finish().map(|()| (skeleton, rules))
}
