//! A log-linear model over the candidates for the next phrase. Each predictor adds a trained weight, looked up by its
//! count state, to its candidate's score, and 16 points double the odds. The format has frozen all numbers here.

use super::samples::NO_PHRASE;

/// The predictors that name a phrase: the field's two most frequent, its last in this document, and the match model.
pub(super) const CANDIDATES: usize = 4;
/// After them come three escapes, for any other phrase.
pub(super) const IN_FIELD: usize = CANDIDATES;
pub(super) const IN_FAMILY: usize = CANDIDATES + 1;
pub(super) const SPELT: usize = CANDIDATES + 2;
pub(crate) const PREDICTORS: usize = CANDIDATES + 3;
pub(crate) const POINTS_PER_BIT: i32 = 16;

/// For markup and for values, for each predictor, by its count state.
pub(crate) type Weights = [[[i8; 256]; PREDICTORS]; 2];
pub(crate) const NO_WEIGHTS: Weights = [[[0; 256]; PREDICTORS]; 2];

/// Two to the power of 1/16, in 65,536ths.
const SHARE_STEP: u64 = 68_438;
/// A candidate with so many points against it has the least share, 1; one with as many for it has the greatest.
const MAX_POINTS: usize = 160;
/// More than three predictors can give or take.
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

/// A count state: the numbers of hits and misses, each quantised to four bits.
#[inline(always)]
pub(crate) fn count_state(hits: u8, misses: u8) -> u8 {
    GRADES[usize::from(hits)] << 4 | GRADES[usize::from(misses)]
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct CandidateScores {
    pub(crate) is_value: bool,
    /// What each predictor votes for, or `NO_PHRASE`.
    pub(crate) ids: [u32; CANDIDATES],
    pub(crate) count_states: [u8; PREDICTORS],
}

impl CandidateScores {
    /// The cumulative frequencies of the predictors. Where several name one phrase, the first gets its whole
    /// frequency.
    #[inline(always)]
    pub(crate) fn starts(&self, weights: &Weights) -> [u32; PREDICTORS + 1] {
        let (weights, [first, second, latest, matcher]) = (&weights[usize::from(self.is_value)], self.ids);
        let vote = |predictor: usize| i32::from(weights[predictor][usize::from(self.count_states[predictor])]);
        let backing = |id: u32, other: u32, predictor: usize| vote(predictor) & -i32::from(id == other);
        let share = |points: i32, is_in: bool| {
            SHARES[(points + POINTS_BIAS as i32) as usize % SHARES.len()] & u32::from(is_in).wrapping_neg()
        };
        // The first two never agree.
        let is_new = |id: u32| (id != NO_PHRASE) & (id != first) & (id != second);
        let shares = [
            share(vote(0) + backing(first, latest, 2) + backing(first, matcher, 3), first != NO_PHRASE),
            share(vote(1) + backing(second, latest, 2) + backing(second, matcher, 3), second != NO_PHRASE),
            share(vote(2) + backing(latest, matcher, 3), is_new(latest)),
            share(vote(3), is_new(matcher) & (matcher != latest)),
            share(vote(IN_FIELD), true),
            share(vote(IN_FAMILY), true),
            share(vote(SPELT), true),
        ];
        let mut starts = [0; PREDICTORS + 1];
        for predictor in 0..PREDICTORS {
            starts[predictor + 1] = starts[predictor] + shares[predictor];
        }
        starts
    }
}
