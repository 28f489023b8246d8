//! Gives the most frequent symbols the shortest codewords.

use super::codebook;
use super::spell::{Speller, Symbol};
use crate::backend::lexical::Scheme;
use crate::base::sort;
use crate::codec::Output;

/// Tunable. Each band of two-byte codewords is this many times as wide as the one before.
const BAND_GROWTH: usize = 4;

/// The split of first bytes that makes the text shortest. `uses` is in falling order.
fn fit_scheme(uses: &[u32], first_suffix: u8) -> Scheme {
    let firsts = if first_suffix == 0 { 256 } else { usize::from(first_suffix) };
    let suffixes = Scheme { first_suffix, ..Scheme::default() }.suffixes();
    // How many uses there are from each rank on.
    let mut tails: Vec<u64> = vec![0; uses.len() + 1];
    (0..uses.len()).rev().for_each(|rank| tails[rank] = tails[rank + 1] + u64::from(uses[rank]));
    let tail = |rank: usize| tails[rank.min(uses.len())];
    let schemes = (0..=firsts).filter_map(|twos| {
        let holds_all = |ones: &usize| ones + (twos + (firsts - twos - ones) * suffixes) * suffixes >= uses.len();
        (0..=firsts - twos).rfind(holds_all).map(|ones| Scheme { first_suffix, ones, twos })
    });
    schemes.min_by_key(|scheme| tail(scheme.ones) + tail(scheme.ones + scheme.twos * suffixes)).unwrap_or_default()
}

/// Writes the codebook of the symbols in use, and returns every symbol's codeword.
pub(super) fn rank(speller: &Speller<'_>, uses: &[u32], first_suffix: u8, out: &mut Output) -> Vec<u32> {
    let mut ranked: Vec<Symbol> = (0..).zip(uses).filter(|&(_, &uses)| uses > 0).map(|(id, _)| Symbol(id)).collect();
    sort::by_falling_key(&mut ranked, |symbol| uses[symbol.0 as usize].into());
    let scheme = fit_scheme(&ranked.iter().map(|symbol| uses[symbol.0 as usize]).collect::<Vec<_>>(), first_suffix);
    // Codewords with one first byte should be about equally frequent, since the back end learns
    // little of what follows it. Within such a band, the order of the alphabet shrinks the codebook.
    let longest = scheme.ones + scheme.twos * scheme.suffixes();
    let (mut start, mut end, mut width) = (0, scheme.ones, scheme.suffixes());
    while start < ranked.len() {
        let band = start..end.min(ranked.len());
        ranked[band].sort_by_cached_key(|&symbol| {
            // Most entries differ in their first bytes, which then compare as one number.
            let (class, text) = speller.entry(symbol);
            (class, text.iter().chain(&[0; 8]).take(8).fold(0, |start, &byte| start << 8 | u64::from(byte)), text)
        });
        (start, end) = (end, if end < longest { longest.min(end + width) } else { usize::MAX });
        width *= BAND_GROWTH;
    }
    codebook::write(scheme, ranked.iter().map(|&symbol| speller.entry(symbol)), out);
    let mut codewords = vec![0; uses.len()];
    ranked.iter().enumerate().for_each(|(id, symbol)| codewords[symbol.0 as usize] = scheme.codeword(id));
    codewords
}
