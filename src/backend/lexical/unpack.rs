//! Classes, ranks and copies back to codewords.

use super::header::StreamHeader;
use super::predictor::{ClassModel, Lexicon};
use super::{SECTION, Scheme, max_places, max_words};
use crate::backend::entropy::rans::adaptive_coder::{RansDecoder, RansState};
use crate::backend::table::Table;
use crate::backend::{BAD_DATA, buffer};
use crate::base::fault::{Fault, ensure};
use crate::base::prefetch::prefetch;

/// Tunable: so many words are read, then ranked, then written. Short loops keep their state in registers, and
/// each fetches what the next will need.
const BATCH: usize = 64;
const MAX_CODEWORD: usize = 3;

#[derive(Debug, Clone, Copy, Default)]
struct WordEntry {
    codeword: [u8; MAX_CODEWORD + 1],
    /// Where its ring of places starts, and one less than that holds.
    ring: u32,
    mask: u16,
    class: u8,
    /// How often it has come.
    uses: u32,
}

/// The stream so far, and where the last uses of each word ended in it.
struct WordWriter<'a> {
    /// With room for a codeword after the end.
    bytes: &'a mut [u8],
    end: usize,
    words: &'a mut [WordEntry],
    places: &'a mut [i32],
}

/// The words, and how many places their rings have in all.
fn words(scheme: Scheme, lexicon: &Lexicon) -> (Vec<WordEntry>, usize) {
    let mut places = 0;
    let word = |(id, &class): (usize, &u8)| {
        let (ring, ring_len) = (places, lexicon.reaches.get(usize::from(class)).map_or(0, |reach| 1_u16 << reach));
        places += u32::from(ring_len);
        WordEntry {
            codeword: scheme.codeword(id).to_le_bytes(),
            ring,
            mask: ring_len.saturating_sub(1),
            class,
            uses: 0,
        }
    };
    (lexicon.classes.iter().enumerate().map(word).collect(), places as usize)
}

impl WordWriter<'_> {
    #[inline(always)]
    fn push(&mut self, id: usize) -> Option<()> {
        let word = self.words.get_mut(id)?;
        let WordEntry { codeword, ring, mask, uses, .. } = *word;
        word.uses = uses + 1;
        self.bytes.get_mut(self.end..self.end + codeword.len())?.copy_from_slice(&codeword);
        self.end += usize::from(codeword[MAX_CODEWORD]);
        *self.places.get_mut((ring + (uses & u32::from(mask))) as usize)? = self.end as i32;
        Some(())
    }

    /// Repeats `count` words from a place in the stream, and returns the last.
    #[inline(always)]
    fn copy(&mut self, scheme: Scheme, mut from: usize, count: usize) -> Option<usize> {
        (0..count).try_fold(0, |_, _| scheme.entry(self.bytes, &mut from).filter(|&word| self.push(word).is_some()))
    }
}

/// Frozen, since headers declare it.
pub(in crate::backend) fn memory(len: usize) -> u64 {
    const WORD_COST: usize = 21;
    const { assert!(size_of::<WordEntry>() + 5 <= WORD_COST) };
    (ClassModel::MEMORY + max_words(len) * WORD_COST + 4 * max_places(len) + 64) as u64
}

/// Reads the class and rank of each word up to the next copy, or until `batch` is full. Returns how many.
#[inline(never)]
fn read_ranks(
    coder: &mut RansDecoder<'_>,
    predictor: &mut ClassModel,
    mut before: u8,
    batch: &mut [(u8, u32)],
) -> usize {
    let mut class = coder.peek(RansState::Classes, predictor.after(before));
    for (count, step) in batch.iter_mut().enumerate() {
        coder.pass(RansState::Classes, predictor.after(before), class, 0);
        if class >= predictor.copy_class() {
            return count;
        }
        // The next class is looked up early, so that the wait for its table overlaps the work on this rank.
        (before, class) = (class, coder.peek(RansState::Classes, predictor.after(class)));
        *step = (before, predictor.code_rank(coder, before, 0) as u32);
    }
    batch.len()
}

#[inline(never)]
pub(in crate::backend) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let (StreamHeader { scheme, lexicon }, coder) = StreamHeader::read(packed, len)?;
    let (mut words, places) = words(scheme, &lexicon);
    ensure(places <= max_places(len), "a stream of words reaches back too far")?;
    let (mut predictor, mut places, mut bytes) = (ClassModel::new(&lexicon), Table::new(places)?, buffer(len));
    bytes.resize(len + MAX_CODEWORD + 1, 0);
    let mut out = WordWriter { bytes: &mut bytes, end: 0, words: &mut words, places: places.words() };
    let (mut coder, mut last, mut left, mut batch) = (coder, WordEntry::default(), SECTION, [(0, 0); BATCH]);
    while out.end < len {
        if left == 0 {
            (coder, left) = (RansDecoder::new(coder.end_section()?)?, SECTION);
        }
        let room = BATCH.min(left).min((len - out.end).div_ceil(MAX_CODEWORD));
        let count = read_ranks(&mut coder, &mut predictor, last.class, &mut batch[..room]);
        for (class, rank) in &mut batch[..count] {
            *rank = predictor.promote(*class, *rank as usize)?.0;
            prefetch(out.words, *rank as usize);
        }
        batch[..count].iter().try_for_each(|&(_, word)| out.push(word as usize)).ok_or(BAD_DATA)?;
        last = batch[..count].last().map_or(last, |&(_, word)| out.words[word as usize]);
        left -= count;
        if count < room {
            let known = last.uses.min(u32::from(last.mask) + 1) as usize;
            let (count, skipped) = predictor.code_copy(&mut coder, known, 1, 0);
            ensure(skipped + 2 <= known, "a copy follows a use of a word that is not remembered")?;
            let turn = (last.uses as usize - 2 - skipped) & usize::from(last.mask);
            let from = out.places[last.ring as usize + turn] as u32 as usize;
            last = out.copy(scheme, from, count).map(|word| out.words[word]).ok_or(BAD_DATA)?;
            left -= 1;
        }
    }
    let is_whole = out.end == len && coder.end_section()?.is_empty();
    bytes.truncate(len);
    if is_whole { Ok(bytes) } else { Err(BAD_DATA) }
}
