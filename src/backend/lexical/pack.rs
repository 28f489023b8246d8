//! Codewords to classes, ranks and copies.

use super::SECTION;
use super::outline::Survey;
use super::predictor::{FRONT, Predictor};
use super::states::{StateEncoder, SymbolCoder};
use crate::base::fault::Fault;

pub(in crate::backend) fn compress(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let (Survey { mut outline, uses, copies }, mut coder, mut out) =
        (Survey::of(bytes), StateEncoder::default(), Vec::new());
    outline.write(&mut coder, &mut out);
    let (mut predictor, lexicon) = (Predictor::new(&outline.lexicon), outline.lexicon);
    // The rank of each word that is not in the front of its class; the last is for the fillers there.
    let mut ranks = vec![0; lexicon.classes.len() + 1];
    let copy_class = predictor.copy_class();
    for class in 0..copy_class {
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
            coder.code_plain(predictor.after(before), copy_class);
            let known = (uses[at - 1].turn as usize + 1).min(1 << lexicon.reaches[usize::from(before)]);
            at += predictor.code_copy(&mut coder, known, copy.len as usize, copy.skipped as usize).0;
            before = class_at(at - 1);
            continue;
        }
        let (word, class) = (uses[at].word, class_at(at));
        coder.code_plain(predictor.after(before), class);
        if !predictor.is_lone(class) {
            let (front, far) = (&predictor.words(class)[..FRONT], std::mem::take(&mut ranks[word as usize]));
            ranks[(front[FRONT - 1] as usize).min(lexicon.classes.len())] = far;
            let near: u32 = (0..).zip(front).map(|(rank, &other)| if other == word { rank } else { 0 }).sum();
            predictor.code_rank(&mut coder, class, (far + near) as usize)?;
        }
        (at, before) = (at + 1, class);
    }
    coder.end_section(&mut out);
    Ok(out)
}
