//! Codewords to classes, ranks and copies.

use super::classes::Bands;
use super::copies::{self, Use};
use super::predictor::{FRONT, Predictor};
use super::states::StateEncoder;
use super::{SECTION, Scheme, max_words};
use crate::base::fault::Fault;
use crate::base::wire::put_size;

/// Tunable, both. On a shorter stream, a match finder learns faster.
const MIN_LEN: usize = 16 << 10;
const SAMPLE: usize = 4 << 10;

/// The stream's words and how often each comes, if it has any and all are below `limit`.
fn read_words(bytes: &[u8], scheme: Scheme, limit: usize) -> Option<(Vec<Use>, Vec<u32>)> {
    let mut counts = vec![0; limit];
    let mut uses = Vec::with_capacity(bytes.iter().filter(|&&byte| byte < scheme.first_suffix).count());
    let mut at = 0;
    while let Some(word) = scheme.entry(bytes, &mut at) {
        let count = counts.get_mut(word)?;
        uses.push(Use { word: word as u32, turn: *count, link: 0 });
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

/// Takes `bytes` as marked codewords if they are, and else each byte as a word.
pub(in crate::backend) fn compress(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let read = |scheme: Scheme| read_words(bytes, scheme, max_words(bytes.len())).map(|words| (scheme, words));
    let words = Scheme::of_marked(bytes).and_then(read).or_else(|| read(Scheme::BYTES));
    let (scheme, (mut uses, counts)) = words.unwrap_or((Scheme::BYTES, (Vec::new(), vec![1])));
    let bands = Bands::new(&counts, bytes.len());
    let copies = copies::find(&mut uses, &counts, &bands.first_lexicon());
    let mut lexicon = bands.cluster(&uses, &copies);

    let mut out = Vec::new();
    scheme.write(&mut out);
    out.push(lexicon.reaches.len() as u8);
    put_size(&mut out, counts.len());
    let (mut coder, mut predictor) = (StateEncoder::default(), Predictor::new(&lexicon));
    lexicon.code(&mut coder);
    // The rank of each word that is not in the front of its class; the last is for the fillers there.
    let mut ranks = vec![0; counts.len() + 1];
    for class in 0..predictor.copy_class() {
        (0..).zip(predictor.words(class)).skip(FRONT).for_each(|(rank, &word)| ranks[word as usize] = rank);
    }
    let class_at = |at: usize| lexicon.classes[uses[at].word as usize];
    let (mut copies, mut at, mut before, mut left) = (copies.iter().peekable(), 0, 0, SECTION);
    while at < uses.len() {
        if left == 0 {
            coder.end_section(&mut out);
            left = SECTION;
        }
        left -= 1;
        if let Some(copy) = copies.next_if(|copy| copy.start as usize == at) {
            predictor.code_class(&mut coder, before, predictor.copy_class());
            let known = (uses[at - 1].turn as usize + 1).min(1 << lexicon.reaches[usize::from(before)]);
            at += predictor.code_copy(&mut coder, known, copy.len as usize, copy.skipped as usize).0;
            before = class_at(at - 1);
            continue;
        }
        let (word, class) = (uses[at].word, class_at(at));
        predictor.code_class(&mut coder, before, class);
        if predictor.only_word(class).is_none() {
            let (front, far) = (&predictor.words(class)[..FRONT], std::mem::take(&mut ranks[word as usize]));
            ranks[(front[FRONT - 1] as usize).min(counts.len())] = far;
            let near: u32 = (0..).zip(front).map(|(rank, &other)| if other == word { rank } else { 0 }).sum();
            predictor.code_rank(&mut coder, class, (far + near) as usize)?;
        }
        (at, before) = (at + 1, class);
    }
    coder.end_section(&mut out);
    Ok(out)
}
