//! Raw LZMA2, with a window no larger than the data.

use super::{BAD_DATA, Content, Uncoded};
use crate::base::fault::Fault;
use liblzma::stream::{Action, Error, Filters, LzmaOptions, MatchFinder, Mode, Status, Stream};

/// Frozen: a decoder's window is the group's length, within these bounds.
const MIN_WINDOW: usize = 4 << 10;
const MAX_WINDOW: usize = 64 << 20;

/// Tunable: the match finder takes about eleven times its window.
const ENCODER_WINDOW: usize = 16 << 20;
/// Tunable: on so many letters of rare words, a deep search takes a tenth of the block's time and gains a five-hundredth.
const MANY_LETTERS: usize = 192 << 10;

#[derive(Debug, Clone, Copy)]
pub(super) enum LzmaSearch {
    Greedy,
    Shallow,
    Deep,
}

pub(super) fn memory(len: usize) -> u64 {
    len.clamp(MIN_WINDOW, MAX_WINDOW) as u64 + (64 << 10)
}

fn options(window: usize) -> Result<LzmaOptions, Fault> {
    let mut options = LzmaOptions::new_preset(6).map_err(|_| Fault::OutOfMemory)?;
    options.dict_size(window.max(MIN_WINDOW) as u32);
    Ok(options)
}

pub(super) fn compress(source: &Uncoded<'_>) -> Result<Vec<u8>, Fault> {
    let mut options = options(source.bytes.len().min(ENCODER_WINDOW))?;
    let literal_context = match source.content {
        Content::Noise => 0,
        Content::Text | Content::Markup => 3,
        // Contexts take data to learn.
        Content::Words if source.bytes.len() < 96 << 10 => 1,
        _ => 4,
    };
    options.literal_context_bits(literal_context).literal_position_bits(0).position_bits(0);
    // On numbers, a deep search doubles the time for a thousandth of the size.
    let is_numbers = matches!(source.content, Content::Symbols | Content::Noise);
    let gains_little = is_numbers
        || source.content == Content::Letters
            && source.bytes.len() >= MANY_LETTERS
            && !source.settings.matching.is_for_members;
    match source.settings.matching.lzma {
        LzmaSearch::Greedy => options.mode(Mode::Fast).match_finder(MatchFinder::HashChain4).nice_len(64).depth(16),
        LzmaSearch::Deep if !gains_little => options.nice_len(128).depth(32),
        LzmaSearch::Deep | LzmaSearch::Shallow => options.match_finder(MatchFinder::HashChain4).nice_len(32).depth(6),
    };
    let mut coder = Stream::new_raw_encoder(Filters::new().lzma2(&options)).map_err(|_| Fault::OutOfMemory)?;
    let mut out = Vec::new();
    loop {
        out.reserve(source.bytes.len() / 2 + 64);
        let rest = &source.bytes[coder.total_in() as usize..];
        if coder.process_vec(rest, &mut out, Action::Finish).map_err(|_| Fault::OutOfMemory)? == Status::StreamEnd {
            return Ok(out);
        }
    }
}

pub(super) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let options = options(len.min(MAX_WINDOW))?;
    let mut coder = Stream::new_raw_decoder(Filters::new().lzma2(&options)).map_err(|_| Fault::OutOfMemory)?;
    let mut out = super::buffer(len);
    match coder.process_vec(packed, &mut out, Action::Finish) {
        Ok(Status::StreamEnd) => Ok(out),
        Err(Error::Mem) => Err(Fault::OutOfMemory),
        _ => Err(BAD_DATA),
    }
}
