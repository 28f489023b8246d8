//! The header of both word coders: the scheme of the codewords, and the words' classes.

use super::classes::Bands;
use super::copies::{self, Match, Occurrence};
use super::predictor::Lexicon;
use super::{Scheme, max_words};
use crate::backend::entropy::rans::adaptive_coder::{RansDecoder, RansEncoder};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_size};

/// Tunable, both. On a shorter stream, a coder of bytes learns faster.
const MIN_LEN: usize = 16 << 10;
const SAMPLE: usize = 4 << 10;

#[derive(Debug)]
pub(super) struct StreamHeader {
    pub(super) scheme: Scheme,
    pub(super) lexicon: Lexicon,
}

impl StreamHeader {
    /// The lexicon starts the section of `coder`, which must come next in `out`.
    pub(super) fn write(&mut self, coder: &mut RansEncoder, out: &mut Vec<u8>) {
        self.scheme.write(out);
        out.push(self.lexicon.reaches.len() as u8);
        put_size(out, self.lexicon.classes.len());
        self.lexicon.code(coder);
    }

    /// Returns the rest of the first section too. The words are to fill `len` bytes.
    pub(super) fn read(packed: &[u8], len: usize) -> Result<(Self, RansDecoder<'_>), Fault> {
        let mut reader = Reader::new(packed);
        let scheme = Scheme::read(&mut reader)?;
        let (classes, words) = (reader.byte()?, reader.size(max_words(len))?);
        ensure(
            classes > 0 && (1..=scheme.capacity()).contains(&words),
            "a stream has no words, or more than codewords",
        )?;
        let mut lexicon = Lexicon { reaches: vec![0; classes.into()], classes: vec![0; words] };
        let mut coder = RansDecoder::new(reader.rest())?;
        lexicon.code(&mut coder);
        Ok((Self { scheme, lexicon }, coder))
    }
}

/// What an encoder finds out about a stream.
#[derive(Debug)]
pub(super) struct Analysis {
    pub(super) header: StreamHeader,
    pub(super) uses: Vec<Occurrence>,
    pub(super) copies: Vec<Match>,
}

impl Analysis {
    /// Takes `bytes` as marked codewords if they are, and else each byte as a word.
    pub(super) fn of(bytes: &[u8]) -> Self {
        let read = |scheme: Scheme| read_words(bytes, scheme, max_words(bytes.len())).map(|words| (scheme, words));
        let words = Scheme::of_marked(bytes).and_then(read).or_else(|| read(Scheme::BYTES));
        let (scheme, (mut uses, counts)) = words.unwrap_or((Scheme::BYTES, (Vec::new(), vec![1])));
        let bands = Bands::new(&counts, bytes.len());
        let copies = copies::find(&mut uses, &counts, &bands.first_lexicon());
        Self { header: StreamHeader { scheme, lexicon: bands.cluster(&uses, &copies) }, uses, copies }
    }
}

/// The stream's words and how often each comes, if it has any and all are below `limit`.
fn read_words(bytes: &[u8], scheme: Scheme, limit: usize) -> Option<(Vec<Occurrence>, Vec<u32>)> {
    let mut counts = vec![0; limit];
    let mut uses = Vec::with_capacity(bytes.iter().filter(|&&byte| byte < scheme.first_suffix).count());
    let mut at = 0;
    while let Some(word) = scheme.entry(bytes, &mut at) {
        let count = counts.get_mut(word)?;
        uses.push(Occurrence { word: word as u32, turn: *count, link: 0 });
        *count += 1;
    }
    counts.truncate(counts.iter().rposition(|&count| count > 0)? + 1);
    Some((uses, counts))
}

/// Whether `bytes` start as marked codewords, and are enough to repay the classes of their dictionary.
pub(in crate::backend) fn suits(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.iter().take(SAMPLE).rposition(|&byte| byte < Scheme::MARKED).unwrap_or(0)];
    (MIN_LEN..copies::MAX_USES).contains(&bytes.len())
        && Scheme::of_marked(sample).and_then(|scheme| read_words(sample, scheme, max_words(bytes.len()))).is_some()
}
