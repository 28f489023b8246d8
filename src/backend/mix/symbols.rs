//! Predicts streams of small numbers, a byte each.

use super::history::History;
use super::network::Network;
use super::stream::{PooledStream, total_len};
use super::{Effort, Gate, fold, hash};
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::BitCoder;
use crate::base::estimate::histogram;
use crate::base::fault::Fault;

const GATES: usize = 1 << 10;

/// A decoder passes no bytes.
pub(super) fn code_symbols<C: BitCoder>(
    coder: &mut C,
    effort: Effort,
    streams: &[PooledStream],
    bytes: &[u8],
) -> Result<History, Fault> {
    let code = PrefixCode::code(coder, &histogram(bytes))?;
    let len = total_len(streams);
    let (mut network, mut history) = (Network::new(effort.size(len))?, History::new(len)?);
    for (field, stream) in (0..).zip(streams) {
        let mut gates = [Gate::default(); GATES];
        // A running mean of the bytes, in 16ths.
        let mut mean = 0;
        for at in stream.range.clone() {
            coder.check()?;
            let byte = bytes.get(at).copied().unwrap_or(0);
            let (predicted, grade) = (history.at(history.matches[0]), history.matches[0].grade());
            let situation = hash(history.last(0) as u32 & 0xffff, (grade / 4) << 8 | u32::from(predicted));
            let gate = &mut gates[situation as usize % GATES];
            let verdict = gate.ask(coder, effort.certainty(), byte == predicted);
            let byte = if verdict == Some(true) {
                predicted
            } else {
                let (query, missed_gate) = (&mut network.query, verdict.is_some());
                for (to, &context) in query.contexts.iter_mut().zip(contexts(&history, mean).as_flattened()) {
                    *to = hash(context, field);
                }
                for (lane, pointer) in history.matches.into_iter().enumerate() {
                    query.guesses[lane] = if pointer.at == 0 { 0 } else { code.marked_path(history.at(pointer)) };
                    let confidence = if missed_gate { 64 } else { pointer.confidence() };
                    query.confidences[lane] = hash(field, confidence << 1 | lane as u32);
                }
                query.selectors = [field as usize, if missed_gate { 16 } else { grade as usize }];
                network.code_byte(coder, &code, byte)
            };
            gate.count(byte == predicted);
            mean = mean - mean / 8 + 2 * u32::from(byte);
            history.push(byte);
        }
    }
    Ok(history)
}

#[inline]
fn contexts(history: &History, mean: u32) -> [[u32; 8]; 2] {
    let (last, expected) = (history.last(0), history.at(history.matches[0]).into());
    let [o1, o2, o3, o4, o5, o6, o8] = [1, 2, 3, 4, 5, 6, 8].map(|bytes| fold(last << (64 - 8 * bytes)));
    let [a, b, c, d] = [0xff00, 0xff_ff00, 0xffff_0000, 0xff_00ff].map(|mask| fold(last & mask));
    [
        [0, o1, mean / 8, o2, o3, o4, o6, hash(o8, history.last(8) as u32)],
        [o5, o8, a, b, c, hash(mean / 16, o1), hash(expected, o1), d],
    ]
}
