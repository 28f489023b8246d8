//! rANS with two interleaved 64-bit states, over adaptive tables. Frozen by the format.

use super::adaptive_table::{AdaptiveTable, SHARE_BITS};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::Reader;
use std::hint::select_unpredictable;

/// A state is at least this, and less than 2^32 times as much.
const MIN_STATE: u64 = 1 << 31;

/// Classes have a state to themselves, so that the next need not wait for a rank.
#[derive(Debug, Clone, Copy)]
pub(crate) enum RansState {
    Classes,
    Numbers,
}

/// One direction of the coder, so that the predictor is written once for both.
pub(crate) trait SymbolCoder {
    /// Writes `symbol` and then as many low bits of `rest` as `width` gives for it, up to 16. Or reads both in their place.
    fn code(
        &mut self,
        lane: RansState,
        table: &mut AdaptiveTable,
        symbol: u8,
        rest: u32,
        width: impl Fn(u8) -> u32,
    ) -> (u8, u32);

    /// The same for a symbol of the classes' lane, with no more bits.
    #[inline(always)]
    fn code_plain(&mut self, table: &mut AdaptiveTable, symbol: u8) -> u8 {
        self.code(RansState::Classes, table, symbol, 0, |_| 0).0
    }
}

#[derive(Debug, Clone, Copy)]
struct BufferedSymbol {
    start: u16,
    share: u16,
    rest: u16,
    width: u8,
    lane: RansState,
}

/// Keeps a section's symbols, since they are coded from the last to the first.
#[derive(Debug, Default)]
pub(crate) struct RansEncoder(Vec<BufferedSymbol>);

impl SymbolCoder for RansEncoder {
    #[inline(always)]
    fn code(
        &mut self,
        lane: RansState,
        table: &mut AdaptiveTable,
        symbol: u8,
        rest: u32,
        width: impl Fn(u8) -> u32,
    ) -> (u8, u32) {
        let ((start, share), width) = (table.take(symbol), width(symbol));
        let rest = rest & ((1 << width) - 1);
        self.0.push(BufferedSymbol { start, share, rest: rest as u16, width: width as u8, lane });
        (symbol, rest)
    }
}

impl RansEncoder {
    pub(crate) fn end_section(&mut self, out: &mut Vec<u8>) {
        let (mut states, mut words, mut len) = ([MIN_STATE; 2], vec![0_u32; self.0.len()], 0);
        for BufferedSymbol { start, share, rest, width, lane } in self.0.drain(..).rev() {
            let (state, share) = (states[lane as usize], u64::from(share));
            let is_full = state >= share << (63 - SHARE_BITS - u32::from(width));
            words[len] = state as u32;
            len += usize::from(is_full);
            let state = select_unpredictable(is_full, state >> 32, state) << width | u64::from(rest);
            states[lane as usize] = ((state / share) << SHARE_BITS) + state % share + u64::from(start);
        }
        out.extend(states.into_iter().flat_map(u64::to_le_bytes));
        out.extend(words[..len].iter().rev().flat_map(|word| word.to_le_bytes()));
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct RansDecoder<'a> {
    states: [u64; 2],
    input: &'a [u8],
    /// How many words of the input have been read.
    at: usize,
}

impl SymbolCoder for RansDecoder<'_> {
    #[inline(always)]
    fn code(
        &mut self,
        lane: RansState,
        table: &mut AdaptiveTable,
        _: u8,
        _: u32,
        width: impl Fn(u8) -> u32,
    ) -> (u8, u32) {
        let symbol = self.peek(lane, table);
        (symbol, self.pass(lane, table, symbol, width(symbol)))
    }
}

impl<'a> RansDecoder<'a> {
    /// Starts on the section at the front of `input`.
    pub(crate) fn new(input: &'a [u8]) -> Result<Self, Fault> {
        let mut reader = Reader::new(input);
        let states = [reader.array()?, reader.array()?].map(u64::from_le_bytes);
        Ok(Self { states, input: reader.rest(), at: 0 })
    }

    #[inline(always)]
    fn slot(&self, lane: RansState) -> u16 {
        self.states[lane as usize] as u16 & ((1 << SHARE_BITS) - 1)
    }

    /// The lane's next symbol, if it comes from `table`.
    #[inline(always)]
    pub(crate) fn peek(&self, lane: RansState, table: &AdaptiveTable) -> u8 {
        table.owner(self.slot(lane))
    }

    /// Moves past the symbol that `peek` gave, and returns the `width` bits that follow it.
    #[inline(always)]
    pub(crate) fn pass(&mut self, lane: RansState, table: &mut AdaptiveTable, symbol: u8, width: u32) -> u32 {
        let (start, share) = table.take(symbol);
        let state = u64::from(share) * (self.states[lane as usize] >> SHARE_BITS) + u64::from(self.slot(lane) - start);
        let (rest, state) = (state as u32 & ((1 << width) - 1), state >> width);
        let word = self.input.as_chunks().0.get(self.at).map_or(0, |&word| u32::from_le_bytes(word));
        self.at += usize::from(state < MIN_STATE);
        self.states[lane as usize] = select_unpredictable(state < MIN_STATE, state << 32 | u64::from(word), state);
        rest
    }

    /// Checks that the section is used up, and returns what follows it.
    #[inline(always)]
    pub(crate) fn end_section(self) -> Result<&'a [u8], Fault> {
        ensure(
            self.states == [MIN_STATE; 2] && 4 * self.at <= self.input.len(),
            "a section of words does not end as it must",
        )?;
        Ok(&self.input[4 * self.at..])
    }
}
