//! Fits the voters' weights to ballots whose winners are known, by gradient descent.

use crate::model::phrases::NO_PHRASE;
use crate::model::phrases::ballot::{Ballot, NO_WEIGHTS, POINTS_PER_BIT, VOTERS, Weights};

/// A weight is the sum of three terms: one for each half of a standing, and one for the whole.
const TERMS: usize = 16 + 16 + 256;

/// The size of each term's first steps, in bits. The last has the fewest ballots to learn from.
const RATES: [f32; 3] = [0.3, 0.3, 0.15];
/// More passes over the ballots gain nothing.
const EPOCHS: usize = 2;
/// A prime: steps of this length visit every ballot once, and mix the documents.
const STRIDE: u64 = 2_147_483_647;
/// What a grade of hits and a grade of misses are worth before any ballot, in bits.
const FIRST_WORTH: [f32; 2] = [0.25, -0.2];

fn terms(standing: u8) -> [usize; 3] {
    [usize::from(standing >> 4), 16 + usize::from(standing & 15), 32 + usize::from(standing)]
}

/// A term in bits, and the sum of the squares of its errors, by which its steps shrink.
#[derive(Debug, Clone, Copy)]
struct Term {
    bits: f32,
    errors: f32,
}

pub(super) fn fit(ballots: &[(Ballot, u8)]) -> Box<Weights> {
    let first = |term: usize| match term {
        ..16 => FIRST_WORTH[0] * term as f32,
        16..32 => FIRST_WORTH[1] * (term - 16) as f32,
        _ => 0.0,
    };
    let voter: [Term; TERMS] = std::array::from_fn(|term| Term { bits: first(term), errors: 1.0 });
    let mut all = vec![voter; 2 * VOTERS];
    let weight = |voter: &[Term; TERMS], standing: u8| {
        (terms(standing).map(|term| voter[term].bits).iter().sum::<f32>() * POINTS_PER_BIT as f32).round() as i8
    };
    let mut weights: Box<Weights> = Box::new(NO_WEIGHTS);
    for _ in 0..EPOCHS {
        for (ballot, winner) in
            (0..ballots.len()).map(|at| &ballots[(at as u64 * STRIDE % ballots.len() as u64) as usize])
        {
            let class = usize::from(ballot.is_value);
            let voters = &mut all[class * VOTERS..][..VOTERS];
            for (at, &standing) in ballot.standings.iter().enumerate() {
                weights[class][at][usize::from(standing)] = weight(&voters[at], standing);
            }
            let starts = ballot.starts(&weights);
            for (at, voter) in voters.iter_mut().enumerate() {
                let holder = match ballot.ids.get(at) {
                    Some(&NO_PHRASE) => continue,
                    Some(id) => ballot.ids.iter().position(|other| other == id).unwrap_or(at),
                    None => at,
                };
                let error = f32::from(holder == usize::from(*winner))
                    - (starts[holder + 1] - starts[holder]) as f32 / starts[VOTERS] as f32;
                for (term, rate) in terms(ballot.standings[at]).into_iter().zip(RATES) {
                    let term = &mut voter[term];
                    term.errors += error * error;
                    term.bits += rate * error / term.errors.sqrt();
                }
            }
        }
    }
    for (row, voter) in weights.as_flattened_mut().iter_mut().zip(&all) {
        *row = std::array::from_fn(|standing| weight(voter, standing as u8));
    }
    weights
}
