//! Fits the predictors' weights to the recorded choices, by stochastic gradient descent (AdaGrad).

use crate::model::phrases::NO_PHRASE;
use crate::model::phrases::scores::{CandidateScores, NO_WEIGHTS, POINTS_PER_BIT, PREDICTORS, Weights};

/// A weight is the sum of three terms: one for each half of a count state, and one for the whole.
const TERMS: usize = 16 + 16 + 256;

/// The size of each term's first steps, in bits. The last has the fewest choices to learn from.
const RATES: [f32; 3] = [0.3, 0.3, 0.15];
/// More passes over the choices gain nothing.
const EPOCHS: usize = 2;
/// A prime: steps of this length visit every choice once, and mix the documents.
const STRIDE: u64 = 2_147_483_647;
/// What a grade of hits and a grade of misses are worth before any training, in bits.
const FIRST_WORTH: [f32; 2] = [0.25, -0.2];

fn terms(count_state: u8) -> [usize; 3] {
    [usize::from(count_state >> 4), 16 + usize::from(count_state & 15), 32 + usize::from(count_state)]
}

/// A term in bits, and the sum of the squares of its errors, by which its steps shrink.
#[derive(Debug, Clone, Copy)]
struct Term {
    bits: f32,
    errors: f32,
}

pub(super) fn fit(choices: &[(CandidateScores, u8)]) -> Box<Weights> {
    let first = |term: usize| match term {
        ..16 => FIRST_WORTH[0] * term as f32,
        16..32 => FIRST_WORTH[1] * (term - 16) as f32,
        _ => 0.0,
    };
    let predictor: [Term; TERMS] = std::array::from_fn(|term| Term { bits: first(term), errors: 1.0 });
    let mut all = vec![predictor; 2 * PREDICTORS];
    let weight = |predictor: &[Term; TERMS], count_state: u8| {
        (terms(count_state).map(|term| predictor[term].bits).iter().sum::<f32>() * POINTS_PER_BIT as f32).round() as i8
    };
    let mut weights: Box<Weights> = Box::new(NO_WEIGHTS);
    for _ in 0..EPOCHS {
        for (scores, winner) in
            (0..choices.len()).map(|at| &choices[(at as u64 * STRIDE % choices.len() as u64) as usize])
        {
            let class = usize::from(scores.is_value);
            let predictors = &mut all[class * PREDICTORS..][..PREDICTORS];
            for (at, &count_state) in scores.count_states.iter().enumerate() {
                weights[class][at][usize::from(count_state)] = weight(&predictors[at], count_state);
            }
            let starts = scores.starts(&weights);
            for (at, predictor) in predictors.iter_mut().enumerate() {
                let holder = match scores.ids.get(at) {
                    Some(&NO_PHRASE) => continue,
                    Some(id) => scores.ids.iter().position(|other| other == id).unwrap_or(at),
                    None => at,
                };
                let error = f32::from(holder == usize::from(*winner))
                    - (starts[holder + 1] - starts[holder]) as f32 / starts[PREDICTORS] as f32;
                for (term, rate) in terms(scores.count_states[at]).into_iter().zip(RATES) {
                    let term = &mut predictor[term];
                    term.errors += error * error;
                    term.bits += rate * error / term.errors.sqrt();
                }
            }
        }
    }
    for (row, predictor) in weights.as_flattened_mut().iter_mut().zip(&all) {
        *row = std::array::from_fn(|count_state| weight(predictor, count_state as u8));
    }
    weights
}
