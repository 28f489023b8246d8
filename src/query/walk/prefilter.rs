//! The prefilter of a search. It rules out whole containers, from their codec's alphabet or from one pass over their bytes.

use crate::query::Error;
use crate::xml::case::{FOLDED_TO, fold};
use crate::xml::check::REFERENCE_REACH;
use crate::xml::{Reference, predefined, reference};
use aho_corasick::AhoCorasick;

/// Whether only a character reference can give this byte, besides the byte itself: it is the same in
/// every encoding, no white space, and no predefined entity's.
fn is_stable(byte: u8) -> bool {
    byte.is_ascii_graphic() && !b"<>&\"'".contains(&byte)
}

/// Errs towards letting values through.
#[derive(Debug, Clone)]
pub(crate) struct Prefilter {
    patterns: Vec<Vec<u8>>,
    ignores_case: bool,
    /// The bytes in the patterns, in lower case.
    uses: [bool; 256],
    /// Finds each pattern's longest run of stable bytes, if they all have one.
    cores: Option<AhoCorasick>,
    /// The same without the letters that characters beyond ASCII fold to.
    wary_cores: Option<AhoCorasick>,
}

impl Prefilter {
    /// The patterns are in lower case, if case is ignored.
    pub(crate) fn new(patterns: Vec<Vec<u8>>, ignores_case: bool) -> Result<Self, Error> {
        let finder = |keeps: fn(u8) -> bool| {
            let cores: Option<Vec<&[u8]>> = (patterns.iter())
                .map(|pattern| pattern.split(|&byte| !keeps(byte)).max_by_key(|run| run.len()))
                .map(|core| core.filter(|core| !core.is_empty()))
                .collect();
            let cores = cores.map(|cores| AhoCorasick::builder().ascii_case_insensitive(ignores_case).build(cores));
            cores.transpose().map_err(|_| Error::TooManyPatterns)
        };
        let cores = finder(is_stable)?;
        let wary_cores =
            if ignores_case { finder(|byte| is_stable(byte) && !FOLDED_TO.contains(&byte))? } else { cores.clone() };
        let mut uses = [false; 256];
        patterns.iter().flatten().for_each(|byte| uses[usize::from(byte.to_ascii_lowercase())] = true);
        Ok(Self { uses, cores, wary_cores, patterns, ignores_case })
    }

    /// Whether no value made of these bytes can hold a hit.
    pub(crate) fn rules_out_alphabet(&self, alphabet: &[bool; 256]) -> bool {
        let has = |byte: u8| alphabet[usize::from(byte)];
        let may_spell = |&byte: &u8| match byte {
            b' ' | b'\n' => b" \t\r\n".iter().any(|&blank| has(blank)),
            _ => has(byte) || (self.ignores_case && has(byte.to_ascii_uppercase())),
        };
        let stands_for_itself = !has(b'&') && !(0x80..=0xff).any(has);
        stands_for_itself && !self.patterns.iter().any(|pattern| pattern.iter().all(may_spell))
    }

    /// Whether no hit can overlap these bytes, whatever stands around them.
    pub(crate) fn avoids(&self, raw: &[u8]) -> bool {
        raw.iter().all(|&byte| is_stable(byte) && !self.uses[usize::from(byte.to_ascii_lowercase())])
    }

    /// Whether no value that is written as a part of `raw` can hold a hit.
    pub(crate) fn rules_out(&self, raw: &[u8]) -> bool {
        let is_harmless = |at: usize| match reference(&raw[at..]) {
            Some((Reference::Character(c), _)) => {
                !u8::try_from(if self.ignores_case { fold(c) } else { c }).is_ok_and(is_stable)
            }
            Some((Reference::Entity(name), _)) => predefined(name).is_some(),
            // Half a character in an entity's name can look like punctuation.
            None => raw[at..].iter().take(REFERENCE_REACH).take_while(|&&byte| byte > b' ').all(u8::is_ascii),
        };
        let cores = if self.ignores_case && !raw.is_ascii() { &self.wary_cores } else { &self.cores };
        cores.as_ref().is_some_and(|cores| !cores.is_match(raw)) && memchr::memchr_iter(b'&', raw).all(is_harmless)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hit_that_a_reference_hides_is_let_through() {
        let prefilter = Prefilter::new(vec!["a <fox>".into()], true).unwrap();
        for raw in ["A\n&lt;FOX>", "a <f&#111;x>", "a <&animal;>"] {
            assert!(!prefilter.rules_out(raw.as_bytes()), "{raw}");
        }
        assert!(prefilter.rules_out(b"a &lt;f&#233;x&gt; & a dog"));
        assert!(!Prefilter::new(vec!["é".into()], false).unwrap().rules_out(b"\xe9"));
    }
}
