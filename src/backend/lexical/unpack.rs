//! Classes, ranks and copies back to codewords.

use super::outline::Outline;
use super::predictor::{Lexicon, Predictor};
use super::states::{Lane, StateDecoder};
use super::{SECTION, Scheme, max_places, max_words};
use crate::backend::table::Table;
use crate::backend::{BAD_DATA, buffer};
use crate::base::fault::{Fault, ensure};

#[derive(Debug, Clone, Copy, Default)]
struct Word {
    codeword: u32,
    /// Where its ring of places starts, and how many that holds.
    ring: u32,
    ring_len: u16,
    /// How often it has come, less whole turns of the ring after the first.
    uses: u16,
    class: u8,
}

/// The stream so far, and where the last uses of each word ended in it.
struct Written {
    /// With room for a codeword after the end.
    bytes: Vec<u8>,
    end: usize,
    words: Vec<Word>,
    places: Table,
}

impl Written {
    fn new(scheme: Scheme, lexicon: &Lexicon, len: usize) -> Result<Self, Fault> {
        let mut places = 0;
        let word = |(id, &class): (usize, &u8)| {
            let ring_len = lexicon.reaches.get(usize::from(class)).map_or(0, |reach| 1 << reach);
            let ring = places;
            places += u32::from(ring_len);
            Word { codeword: scheme.codeword(id), ring, ring_len, uses: 0, class }
        };
        let words = lexicon.classes.iter().enumerate().map(word).collect();
        ensure(places as usize <= max_places(len), "a stream of words reaches back too far")?;
        let mut bytes = buffer(len);
        bytes.resize(len + size_of::<u32>(), 0);
        Ok(Self { bytes, end: 0, words, places: Table::new(places as usize)? })
    }

    #[inline(always)]
    fn push(&mut self, id: usize) -> Option<Word> {
        let word = self.words.get_mut(id).filter(|word| word.ring_len > 0)?;
        *self.bytes.get_mut(self.end..)?.first_chunk_mut()? = word.codeword.to_le_bytes();
        self.end += (word.codeword >> 24) as usize;
        self.places.words()[word.ring as usize + usize::from(word.uses & (word.ring_len - 1))] = self.end as i32;
        word.uses = ((word.uses + 1) & (2 * word.ring_len - 1)) | (word.uses & word.ring_len);
        Some(*word)
    }
}

pub(in crate::backend) fn memory(len: usize) -> u64 {
    (Predictor::MEMORY + max_words(len) * (size_of::<Word>() + 5) + 4 * max_places(len) + 64) as u64
}

pub(in crate::backend) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let (Outline { scheme, lexicon }, mut coder) = Outline::read(packed, len)?;
    let (mut predictor, mut out) = (Predictor::new(&lexicon), Written::new(scheme, &lexicon, len)?);
    let (mut last, mut left) = (Word::default(), SECTION);
    // Each class is looked up a step early, so that the wait for its tally overlaps the work on a rank.
    let mut ahead = coder.peek(Lane::Classes, predictor.after(0));
    while out.end < len {
        if left == 0 {
            (coder, left) = (StateDecoder::new(coder.end_section()?)?, SECTION);
            ahead = coder.peek(Lane::Classes, predictor.after(last.class));
        }
        left -= 1;
        let class = ahead;
        coder.pass(Lane::Classes, predictor.after(last.class), class, 0);
        if class != predictor.copy_class() {
            ahead = coder.peek(Lane::Classes, predictor.after(class));
            let word = predictor.code_rank(&mut coder, class, 0)?;
            // The class is known before the word has been fetched.
            last = Word { class, ..out.push(word as usize).ok_or(BAD_DATA)? };
            continue;
        }
        let known = last.uses.min(last.ring_len).into();
        let (count, skipped) = predictor.code_copy(&mut coder, known, 1, 0);
        ensure(skipped + 2 <= known, "a copy follows a use of a word that is not remembered")?;
        let turn = (usize::from(last.uses) - 2 - skipped) & usize::from(last.ring_len - 1);
        let mut from = out.places.words()[last.ring as usize + turn] as u32 as usize;
        for _ in 0..count {
            last = scheme.entry(&out.bytes, &mut from).and_then(|word| out.push(word)).ok_or(BAD_DATA)?;
        }
        ahead = coder.peek(Lane::Classes, predictor.after(last.class));
    }
    out.bytes.truncate(len);
    if out.end == len && coder.end_section()?.is_empty() { Ok(out.bytes) } else { Err(BAD_DATA) }
}
