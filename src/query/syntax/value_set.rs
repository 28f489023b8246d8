//! One side of a comparison of two node sets, kept so that each node of the other side costs one look-up.

use super::{Operator, to_number};
use ahash::AHashSet;

/// What a value takes in the table besides its bytes: a pointer, a length, slack, and the allocator's share.
const COST_PER_VALUE: usize = 64;

/// Tells whether `x operator value` holds for any of its values.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ValueSet {
    operator: Operator,
    as_numbers: bool,
    /// For `=`, all the values; for `!=`, the first two that differ. A number is there as its bits.
    values: AHashSet<Box<[u8]>>,
    /// For the other operators, the number that is easiest to pass.
    bound: f64,
    memory: usize,
}

/// Both zeros have the same.
fn bits(number: f64) -> [u8; 8] {
    (number + 0.0).to_le_bytes()
}

impl ValueSet {
    /// `against_number` says that `x` will be a number, and not a string or a node.
    pub(crate) fn new(operator: Operator, against_number: bool) -> Self {
        let as_numbers = against_number || !operator.is_equality();
        Self { operator, as_numbers, values: AHashSet::new(), bound: f64::NAN, memory: 0 }
    }

    pub(crate) fn insert(&mut self, text: &[u8]) {
        match self.operator {
            Operator::Less | Operator::LessOrEqual => self.bound = self.bound.max(to_number(text)),
            Operator::Greater | Operator::GreaterOrEqual => self.bound = self.bound.min(to_number(text)),
            Operator::NotEqual if self.values.len() > 1 => {}
            Operator::Equal | Operator::NotEqual => {
                let value = if self.as_numbers { &bits(to_number(text)) } else { text };
                if !self.values.contains(value) {
                    self.memory += value.len() + COST_PER_VALUE;
                    self.values.insert(value.into());
                }
            }
        }
    }

    pub(crate) fn memory(&self) -> usize {
        self.memory
    }

    pub(crate) fn passes(&self, text: &[u8]) -> bool {
        if self.as_numbers { self.passes_number(to_number(text)) } else { self.passes_value(text) }
    }

    pub(crate) fn passes_number(&self, number: f64) -> bool {
        match self.operator {
            Operator::Equal | Operator::NotEqual if number.is_nan() => {
                self.operator == Operator::NotEqual && !self.values.is_empty()
            }
            Operator::Equal | Operator::NotEqual => self.passes_value(&bits(number)),
            operator => operator.holds(number, self.bound),
        }
    }

    fn passes_value(&self, value: &[u8]) -> bool {
        let is_there = self.values.contains(value);
        if self.operator == Operator::Equal { is_there } else { self.values.len() > usize::from(is_there) }
    }
}

/// Up to this many values on the right, comparing each pair is quicker than building a set.
const FEW: usize = 8;

/// Whether the operator holds for any pair of string values, in time linear in their number.
pub(crate) fn any_pair<'a>(
    mut left: impl Iterator<Item = &'a [u8]>,
    operator: Operator,
    right: impl Iterator<Item = &'a [u8]> + Clone,
) -> bool {
    if right.clone().nth(FEW).is_none() {
        let holds = |left, right| match operator.is_equality() {
            true => operator.holds_for_strings(left, right),
            false => operator.holds(to_number(left), to_number(right)),
        };
        return left.any(|left| right.clone().any(|right| holds(left, right)));
    }
    let mut set = ValueSet::new(operator, false);
    right.for_each(|value| set.insert(value));
    left.any(|value| set.passes(value))
}

#[cfg(test)]
mod tests {
    use super::Operator::*;
    use super::*;

    #[test]
    fn a_set_answers_as_its_values_would() {
        let words: [&[u8]; 7] = [b"0", b"-0", b"1", b"1.0", b"2", b"x", b""];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let values: Vec<_> = (0..rng.usize(..4)).map(|_| words[rng.usize(..words.len())]).collect();
            for operator in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
                let [mut texts, mut numbers] = [false, true].map(|against| ValueSet::new(operator, against));
                values
                    .iter()
                    .for_each(|value| [&mut texts, &mut numbers].into_iter().for_each(|set| set.insert(value)));
                for word in words {
                    let by_number = values.iter().any(|value| operator.holds(to_number(word), to_number(value)));
                    assert_eq!(numbers.passes_number(to_number(word)), by_number);
                    assert_eq!(texts.passes(word), any_pair([word].into_iter(), operator, values.iter().copied()));
                }
            }
        }
    }
}
