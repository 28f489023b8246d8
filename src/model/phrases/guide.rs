//! A place in the samples that have gone as the document has of late. Where what comes next there is nearly always
//! right, one decision at a gate settles a phrase. The format has frozen all numbers here.

use super::samples::NO_PHRASE;
use std::hint::select_unpredictable;

/// How far ahead it looks for markup that it did not expect.
const REACH: usize = 8;
/// A phrase that the samples use no more often tells which of them the document is like.
const RARE: u32 = 32;
/// The highest sureness. To be right about such a phrase says nothing of the guide.
pub(super) const SURE: u32 = 15;
pub(crate) const GATES: usize = 1 << 10;

/// For each gate, the chance that the guide is right; 0 if that is too low to ask.
pub(crate) type Gates = [u16; GATES];

/// How a phrase is used in the samples.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Use {
    pub(super) count: u32,
    /// Where the trail goes on after the last time.
    pub(super) after: u32,
}

/// The samples' phrases in order.
#[derive(Debug)]
pub(super) struct Trail {
    /// An id, and in the low four bits how sure that phrase is in its field.
    steps: Vec<u32>,
    uses: Vec<Use>,
}

impl Trail {
    /// `steps` gives each phrase's id and sureness.
    pub(super) fn new(steps: impl Iterator<Item = (u32, u32)>, phrases: usize) -> Self {
        let mut trail = Self { steps: Vec::new(), uses: vec![Use::default(); phrases] };
        for (id, sureness) in steps {
            trail.steps.push(id << 4 | sureness);
            let uses = &mut trail.uses[id as usize];
            *uses = Use { count: uses.count + 1, after: trail.steps.len() as u32 };
        }
        trail.steps.extend([NO_PHRASE; REACH]);
        trail
    }
}

#[derive(Debug)]
pub(super) struct Guide<'a> {
    trail: &'a Trail,
    at: usize,
    /// What the trail holds there.
    step: u32,
    /// A set bit for each time that it was wrong, the latest lowest.
    misses: u32,
    /// From 0 to 3, how common the phrase is that led there; times 16.
    vagueness: u32,
}

impl<'a> Guide<'a> {
    pub(super) fn new(trail: &'a Trail) -> Self {
        Self { trail, at: 0, step: trail.steps[0], misses: 0, vagueness: 3 << 4 }
    }

    #[inline(always)]
    pub(super) fn expected(&self) -> u32 {
        self.step >> 4
    }

    #[inline(always)]
    pub(super) fn standing(&self) -> u8 {
        (self.vagueness << 2 | self.misses & 63) as u8
    }

    #[inline(always)]
    pub(super) fn gate(&self) -> usize {
        (self.step << 6 | self.vagueness | self.misses & 15) as usize % GATES
    }

    #[inline(always)]
    fn go_to(&mut self, at: usize) {
        (self.at, self.step) = (at, self.trail.steps.get(at).copied().unwrap_or(NO_PHRASE));
    }

    /// Moves past the phrase that it expected.
    #[inline(always)]
    pub(super) fn follow(&mut self) {
        self.misses <<= u32::from(self.step & 15 != SURE);
        self.go_to(self.at + 1);
    }

    /// Moves past any other phrase.
    #[inline(always)]
    pub(super) fn steer(&mut self, id: u32, is_value: bool) {
        self.misses = self.misses << 1 | 1;
        let Some(uses) = self.trail.uses.get(id as usize) else { return self.go_to(self.at + usize::from(is_value)) };
        let ahead = self.trail.steps.get(self.at..).and_then(<[u32]>::first_chunk::<REACH>);
        // A set bit for each place ahead that will do.
        let hits =
            ahead.map_or(0, |ahead| ahead.iter().rfold(0_u32, |hits, &step| hits << 1 | u32::from(step >> 4 == id)));
        let hits = hits | u32::from(is_value);
        let onward = (self.at + hits.trailing_zeros() as usize + 1, self.vagueness);
        let anew = (uses.after as usize, ((uses.count | 1).ilog2() / 2).min(3) << 4);
        let at;
        (at, self.vagueness) = select_unpredictable((hits != 0) & (uses.count > RARE), onward, anew);
        self.go_to(at);
    }
}
