//! Match model: predicts the next phrase from the place in the samples that matches the document's latest phrases.
//! Where it is nearly always right, one binary decision (a *gate*) codes the phrase. The format has frozen all numbers
//! here.

use super::samples::NO_PHRASE;
use std::hint::select_unpredictable;

/// After a miss on markup, the match is recovered if that markup comes within this many phrases.
const REACH: usize = 8;
/// A phrase that occurs at most this often in the samples is distinctive: the match restarts after it.
const RARE: u32 = 32;
/// The highest confidence. Such a phrase is predictable anyway, so a hit on it stays out of the miss history.
pub(super) const SURE: u32 = 15;
pub(crate) const GATES: usize = 1 << 10;

/// For each gate, the chance that the match model is right; 0 if that is too low to ask.
pub(crate) type Gates = [u16; GATES];

/// How a phrase is used in the samples.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Occurrences {
    pub(super) count: u32,
    /// The position in the sample sequence after its last occurrence.
    pub(super) after: u32,
}

/// The samples' phrases in order.
#[derive(Debug)]
pub(super) struct SampleSequence {
    /// An id, and in the low four bits how sure that phrase is in its field.
    steps: Vec<u32>,
    uses: Vec<Occurrences>,
}

impl SampleSequence {
    /// `steps` gives each phrase's id and confidence.
    pub(super) fn new(steps: impl Iterator<Item = (u32, u32)>, phrases: usize) -> Self {
        let mut sequence = Self { steps: Vec::new(), uses: vec![Occurrences::default(); phrases] };
        for (id, confidence) in steps {
            sequence.steps.push(id << 4 | confidence);
            let uses = &mut sequence.uses[id as usize];
            *uses = Occurrences { count: uses.count + 1, after: sequence.steps.len() as u32 };
        }
        sequence.steps.extend([NO_PHRASE; REACH]);
        sequence
    }
}

#[derive(Debug)]
pub(super) struct MatchModel<'a> {
    sequence: &'a SampleSequence,
    at: usize,
    /// What the sequence holds there.
    step: u32,
    /// A set bit for each time that it was wrong, the latest lowest.
    misses: u32,
    /// The frequency class (0 to 3) of the phrase that started the match, times 16.
    frequency_class: u32,
}

impl<'a> MatchModel<'a> {
    pub(super) fn new(sequence: &'a SampleSequence) -> Self {
        Self { sequence, at: 0, step: sequence.steps[0], misses: 0, frequency_class: 3 << 4 }
    }

    #[inline(always)]
    pub(super) fn expected(&self) -> u32 {
        self.step >> 4
    }

    #[inline(always)]
    pub(super) fn count_state(&self) -> u8 {
        (self.frequency_class << 2 | self.misses & 63) as u8
    }

    #[inline(always)]
    pub(super) fn gate(&self) -> usize {
        (self.step << 6 | self.frequency_class | self.misses & 15) as usize % GATES
    }

    #[inline(always)]
    fn go_to(&mut self, at: usize) {
        (self.at, self.step) = (at, self.sequence.steps.get(at).copied().unwrap_or(NO_PHRASE));
    }

    /// Moves past the phrase that it expected.
    #[inline(always)]
    pub(super) fn follow(&mut self) {
        self.misses <<= u32::from(self.step & 15 != SURE);
        self.go_to(self.at + 1);
    }

    /// Recovers the match after a miss: skips ahead, or jumps to the phrase's last occurrence.
    #[inline(always)]
    pub(super) fn recover(&mut self, id: u32, is_value: bool) {
        self.misses = self.misses << 1 | 1;
        let Some(uses) = self.sequence.uses.get(id as usize) else {
            return self.go_to(self.at + usize::from(is_value));
        };
        let ahead = self.sequence.steps.get(self.at..).and_then(<[u32]>::first_chunk::<REACH>);
        // Bit mask of the upcoming positions at which the match can resume.
        let hits =
            ahead.map_or(0, |ahead| ahead.iter().rfold(0_u32, |hits, &step| hits << 1 | u32::from(step >> 4 == id)));
        let hits = hits | u32::from(is_value);
        let onward = (self.at + hits.trailing_zeros() as usize + 1, self.frequency_class);
        let anew = (uses.after as usize, ((uses.count | 1).ilog2() / 2).min(3) << 4);
        let at;
        (at, self.frequency_class) = select_unpredictable((hits != 0) & (uses.count > RARE), onward, anew);
        self.go_to(at);
    }
}
