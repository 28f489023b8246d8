//! Clusters texts into *families* that share a statistical model: those with many 5-grams in common, and those too
//! small to train a model of their own.

use crate::backend::mix::fold;
use crate::backend::{Backend, CoderSettings, Content};
use crate::base::sort;
use crate::codec::{Output, Stream};
use ahash::AHashSet;

// Tunable.
/// A vocabulary is the set of a text's strings of this length, thinned out by their hashes.
const GRAM: usize = 5;
const THINNING_BITS: u32 = 3;
/// Only this much of a text is looked at.
const MAX_SAMPLE: usize = 512 << 10;
/// A text joins the family that knows most of its vocabulary, if that is more than this.
const MIN_SHARED_PERCENT: usize = 15;
/// A smaller text starts no family.
const MIN_FOUNDER: usize = 8 << 10;
const MAX_FAMILIES: usize = 32;

/// The family of each stream, if it is text and the back end is statistical or the block holds a tar file's members.
pub(super) fn of_streams(outputs: &[Output], coders: CoderSettings) -> Vec<Option<usize>> {
    let backend = coders.backend;
    if !backend.is_statistical() && !coders.matching.is_for_members {
        return Vec::new();
    }
    let streams = || outputs.iter().flat_map(|output| &output.streams);
    let is_text = |stream: &Stream| matches!(stream.content, Content::Text | Content::Words);
    let texts: Vec<&[u8]> = streams().map(|stream| if is_text(stream) { &stream.bytes[..] } else { &[] }).collect();
    // The mixer tells its streams apart by itself, and a match finder gains from all of them.
    let families = if matches!(backend, Backend::Bwt | Backend::Ppmd) { assign(&texts) } else { vec![0; texts.len()] };
    streams().zip(families).map(|(stream, family)| is_text(stream).then_some(family)).collect()
}

/// Numbers each text's family. Family 0 takes the small texts that are like no other.
fn assign(texts: &[&[u8]]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..texts.len()).filter(|&index| !texts[index].is_empty()).collect();
    sort::by_falling_key(&mut order, |&index| texts[index].len() as u64);
    let (mut vocabularies, mut families) = (Vec::<AHashSet<u32>>::new(), vec![0; texts.len()]);
    for index in order {
        let own = vocabulary(texts[index]);
        let shared = |known: &AHashSet<u32>| own.iter().filter(|gram| known.contains(gram)).count();
        let closest = vocabularies.iter().map(shared).zip(0..).max();
        let family = match closest {
            Some((shared, family)) if 100 * shared > MIN_SHARED_PERCENT * own.len() => family,
            _ if texts[index].len() < MIN_FOUNDER || vocabularies.len() == MAX_FAMILIES => continue,
            _ => {
                vocabularies.push(AHashSet::new());
                vocabularies.len() - 1
            }
        };
        vocabularies[family].extend(own);
        families[index] = family + 1;
    }
    families
}

fn vocabulary(text: &[u8]) -> AHashSet<u32> {
    let mut last = 0_u64;
    let grams = text.iter().take(MAX_SAMPLE).map(|&byte| {
        last = last << 8 | u64::from(byte);
        fold(last << (64 - 8 * GRAM))
    });
    grams.filter(|gram| gram >> (32 - THINNING_BITS) == 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_go_together_by_vocabulary_or_for_want_of_size() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut text = |letters: &[u8], len| (0..len).map(|_| letters[rng.usize(..letters.len())]).collect::<Vec<u8>>();
        let texts = [text(b"abcd", 90_000), text(b"0123", 80_000), text(b"abcd", 3000), text(b"wxyz", 900)];
        assert_eq!(assign(&texts.each_ref().map(Vec::as_slice)), [1, 2, 1, 0]);
    }
}
