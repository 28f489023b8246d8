//! Weighs the candidates for the next phrase. Each voter gives its candidate a trained number of
//! points, by how well it stands, and a candidate's odds double with every 16 points.
//! The format has frozen all numbers here.

use super::samples::NO_PHRASE;
use std::array::from_fn;

/// The voters that name a phrase: the field's two most frequent, its last in this document, and the guide.
pub(super) const CANDIDATES: usize = 4;
/// After them come three ways to give any other phrase.
pub(super) const IN_FIELD: usize = CANDIDATES;
pub(super) const IN_FAMILY: usize = CANDIDATES + 1;
pub(super) const SPELT: usize = CANDIDATES + 2;
pub(crate) const VOTERS: usize = CANDIDATES + 3;
pub(crate) const POINTS_PER_BIT: i32 = 16;

/// For markup and for values, for each voter, by its standing.
pub(crate) type Weights = [[[i8; 256]; VOTERS]; 2];
pub(crate) const NO_WEIGHTS: Weights = [[[0; 256]; VOTERS]; 2];

/// Two to the power of -1/16, in 65,536ths.
const SHARE_STEP: u64 = 62_757;
/// The share of a voter that has no candidate of its own.
const NO_SHARE: usize = 256;

/// A candidate's share, by how many points it is behind the best.
static SHARES: [u16; NO_SHARE + 1] = {
    let (mut shares, mut share, mut behind) = ([0; NO_SHARE + 1], 0xffff << 16, 0);
    while behind < NO_SHARE {
        shares[behind] = (share >> 16) as u16;
        share = (share * SHARE_STEP) >> 16;
        behind += 1;
    }
    shares
};

/// The least count of each grade.
const GRADE_STARTS: [u8; 16] = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192];

static GRADES: [u8; 256] = {
    let (mut grades, mut grade, mut count) = ([0; 256], 0, 0);
    while count < grades.len() {
        grade += (grade < 15 && GRADE_STARTS[grade + 1] as usize == count) as usize;
        grades[count] = grade as u8;
        count += 1;
    }
    grades
};

/// How often a voter has seen its candidate, and how often something else, in a byte.
#[inline(always)]
pub(crate) fn standing(hits: u8, misses: u8) -> u8 {
    GRADES[usize::from(hits)] << 4 | GRADES[usize::from(misses)]
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Ballot {
    pub(crate) is_value: bool,
    /// What each voter votes for, or `NO_PHRASE`.
    pub(crate) ids: [u32; CANDIDATES],
    pub(crate) standings: [u8; VOTERS],
}

impl Ballot {
    /// Where each voter's share of the odds starts, and then their total. Of those that agree, the first has it all.
    #[inline(always)]
    pub(crate) fn starts(&self, weights: &Weights) -> [u32; VOTERS + 1] {
        let (weights, ids) = (&weights[usize::from(self.is_value)], self.ids);
        let mut points: [i32; VOTERS] = from_fn(|at| weights[at][usize::from(self.standings[at])].into());
        // A mask for each voter that has no share.
        let mut out: [i32; VOTERS] = from_fn(|at| -i32::from(ids.get(at) == Some(&NO_PHRASE)));
        // The first two never agree.
        for (first, second) in [(0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
            let agree = -i32::from(ids[first] == ids[second]);
            points[first] += points[second] & agree;
            out[second] |= agree;
        }
        let best = (0..VOTERS).fold(i32::MIN, |best, at| best.max(points[at] + (out[at] << 16)));
        let mut starts = [0; VOTERS + 1];
        for at in 0..VOTERS {
            let behind = ((best - points[at]).min(NO_SHARE as i32 - 1) | out[at]) as u32;
            starts[at + 1] = starts[at] + u32::from(SHARES[(behind as usize).min(NO_SHARE)]);
        }
        starts
    }
}
