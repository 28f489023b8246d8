//! Codewords to classes, ranks and copies.

use super::SECTION;
use super::header::Analysis;
use super::predictor::ClassModel;
use crate::backend::entropy::rans::adaptive_coder::{RansEncoder, SymbolCoder};
use crate::base::fault::Fault;

pub(in crate::backend) fn compress(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let (Analysis { mut header, uses, copies }, mut coder, mut out) =
        (Analysis::of(bytes), RansEncoder::default(), Vec::new());
    header.write(&mut coder, &mut out);
    let (mut predictor, lexicon) = (ClassModel::new(&header.lexicon), header.lexicon);
    // Where each word is in the list of its class.
    let mut places = vec![0_u32; lexicon.classes.len()];
    let copy_class = predictor.copy_class();
    for class in 0..copy_class {
        (0..).zip(predictor.words(class)).for_each(|(place, &word)| places[word as usize] = place);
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
            let old = places[word as usize] as usize;
            let rank = predictor.code_rank(&mut coder, class, predictor.front(class).rank(old));
            let (_, new) = predictor.promote(class, rank)?;
            places[predictor.words(class)[old] as usize] = old as u32;
            places[word as usize] = new as u32;
        }
        (at, before) = (at + 1, class);
    }
    coder.end_section(&mut out);
    Ok(out)
}
