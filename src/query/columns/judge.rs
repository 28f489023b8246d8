//! Judges predicates a column at a time.

use super::Cause;
use super::decoder::Decoder;
use super::gather::{Parents, Runs};
use super::predicate::{Test, Trail, end_of};

impl Decoder<'_, '_> {
    /// Whether each node of the field `context` passes.
    pub(super) fn judge(&mut self, test: &Test, context: usize) -> Result<Vec<bool>, Cause> {
        let count = self.gatherer.tracks[context].parents.len() as usize;
        match test {
            Test::Or(tests) => self.combine(tests, context, false),
            Test::And(tests) => self.combine(tests, context, true),
            Test::Not(test) => Ok(self.judge(test, context)?.into_iter().map(|passes| !passes).collect()),
            Test::Any(trail, check) => {
                let (owners, runs) = self.reach(trail, context)?;
                let passing = check.as_ref().map(|check| self.values(&runs)?.passing(check)).transpose()?;
                let mut all = vec![false; count];
                for node in 0..owners.len() {
                    all[owners.of(node) as usize] |= passing.as_ref().is_none_or(|passing| passing[node as usize]);
                }
                Ok(all)
            }
            Test::First(trail, check) => {
                let (owners, runs) = self.reach(trail, context)?;
                let (passing, mut all) = (self.values(&runs)?.passing(check)?, vec![check.passes(b""); count]);
                (0..owners.len()).rev().for_each(|node| all[owners.of(node) as usize] = passing[node as usize]);
                Ok(all)
            }
        }
    }

    /// `neutral` is what no tests give: true for all of them, false for any.
    fn combine(&mut self, tests: &[Test], context: usize, neutral: bool) -> Result<Vec<bool>, Cause> {
        let mut all = vec![neutral; self.gatherer.tracks[context].parents.len() as usize];
        for test in tests {
            if !all.contains(&neutral) {
                break;
            }
            let combine = |(all, one): (&mut bool, bool)| *all = if neutral { *all & one } else { *all | one };
            all.iter_mut().zip(self.judge(test, context)?).for_each(combine);
        }
        Ok(all)
    }

    /// The nodes at the end of a trail: which node of `context` each lies in, and their values.
    pub(super) fn reach(&mut self, trail: &Trail, context: usize) -> Result<(Parents, Runs), Cause> {
        let tracks = &self.gatherer.tracks;
        let end = &tracks[end_of(trail, context)];
        if let [(_, tests)] = &trail[..]
            && tests.is_empty()
        {
            return Ok((end.parents.clone(), end.values.clone()));
        }
        let mut owners: Vec<Option<u32>> = (0..tracks[context].parents.len()).map(Some).collect();
        for (field, tests) in trail {
            let (parents, passing) = (&tracks[*field].parents, self.combine(tests, *field, true)?);
            let owner = |(node, passes): (u32, bool)| owners[parents.of(node) as usize].filter(|_| passes);
            owners = (0..).zip(passing).map(owner).collect();
        }
        let (mut parents, mut runs) = (Parents::default(), Runs::default());
        owners.iter().flatten().for_each(|&owner| parents.push(owner));
        end.values.cells().zip(&owners).filter(|(_, owner)| owner.is_some()).for_each(|(cell, _)| runs.push(cell));
        Ok((parents, runs))
    }
}
