//! Weighs the candidates for the next phrase. Each voter gives its candidate a trained number of
//! points, by how well it stands, and a candidate's odds double with every 16 points.
//! The format has frozen all numbers here.

use super::samples::NO_PHRASE;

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

/// Two to the power of 1/16, in 65,536ths.
const SHARE_STEP: u64 = 68_438;
/// A candidate with so many points against it has the least share, 1; one with as many for it has the greatest.
const MAX_POINTS: usize = 160;
/// More than three voters can give or take.
const POINTS_BIAS: usize = 512;

/// A candidate's share of the odds, by its points plus the bias.
static SHARES: [u32; 2 * POINTS_BIAS] = {
    let (mut shares, mut share, mut at) = ([0; 2 * POINTS_BIAS], 1 << 16, 0);
    while at < shares.len() {
        shares[at] = (share >> 16) as u32;
        if at + MAX_POINTS >= POINTS_BIAS && at < POINTS_BIAS + MAX_POINTS {
            share = (share * SHARE_STEP) >> 16;
        }
        at += 1;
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
        let (weights, [first, second, memo, guide]) = (&weights[usize::from(self.is_value)], self.ids);
        let vote = |voter: usize| i32::from(weights[voter][usize::from(self.standings[voter])]);
        let backing = |id: u32, other: u32, voter: usize| vote(voter) & -i32::from(id == other);
        let share = |points: i32, is_in: bool| {
            SHARES[(points + POINTS_BIAS as i32) as usize % SHARES.len()] & u32::from(is_in).wrapping_neg()
        };
        // The first two never agree.
        let is_new = |id: u32| (id != NO_PHRASE) & (id != first) & (id != second);
        let shares = [
            share(vote(0) + backing(first, memo, 2) + backing(first, guide, 3), first != NO_PHRASE),
            share(vote(1) + backing(second, memo, 2) + backing(second, guide, 3), second != NO_PHRASE),
            share(vote(2) + backing(memo, guide, 3), is_new(memo)),
            share(vote(3), is_new(guide) & (guide != memo)),
            share(vote(IN_FIELD), true),
            share(vote(IN_FAMILY), true),
            share(vote(SPELT), true),
        ];
        let mut starts = [0; VOTERS + 1];
        for voter in 0..VOTERS {
            starts[voter + 1] = starts[voter] + shares[voter];
        }
        starts
    }
}
