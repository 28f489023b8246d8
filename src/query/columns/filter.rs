//! Evaluates predicates a column at a time.

use super::Cause;
use super::decoder::Decoder;
use super::gather::{Parents, Runs};
use super::projection::FieldPath;
use crate::query::forward::Predicate;

impl Decoder<'_> {
    /// Whether each node of the field `context` passes.
    pub(super) fn filter(&mut self, predicate: &Predicate<FieldPath>, context: usize) -> Result<Vec<bool>, Cause> {
        let count = self.gatherer.tracks[context].parents.len() as usize;
        match predicate {
            Predicate::Or(all) => self.combine(all, context, false),
            Predicate::And(all) => self.combine(all, context, true),
            Predicate::Not(inner) => Ok(self.filter(inner, context)?.into_iter().map(|passes| !passes).collect()),
            Predicate::Any(path, test) => {
                let (owners, runs) = self.reach(path, context)?;
                let passing = test.as_ref().map(|test| self.values(&runs)?.passing(test)).transpose()?;
                let mut all = vec![false; count];
                for node in 0..owners.len() {
                    all[owners.of(node) as usize] |= passing.as_ref().is_none_or(|passing| passing[node as usize]);
                }
                Ok(all)
            }
            Predicate::First(path, test) => {
                let (owners, runs) = self.reach(path, context)?;
                let (passing, mut all) = (self.values(&runs)?.passing(test)?, vec![test.passes(b""); count]);
                (0..owners.len()).rev().for_each(|node| all[owners.of(node) as usize] = passing[node as usize]);
                Ok(all)
            }
            Predicate::Relation(..) => unreachable!("a projection takes no relation"),
        }
    }

    /// `neutral` is what no predicates give: true for all of them, false for any.
    fn combine(
        &mut self,
        predicates: &[Predicate<FieldPath>],
        context: usize,
        neutral: bool,
    ) -> Result<Vec<bool>, Cause> {
        let mut all = vec![neutral; self.gatherer.tracks[context].parents.len() as usize];
        for predicate in predicates {
            if !all.contains(&neutral) {
                break;
            }
            let combine = |(all, one): (&mut bool, bool)| *all = if neutral { *all & one } else { *all | one };
            all.iter_mut().zip(self.filter(predicate, context)?).for_each(combine);
        }
        Ok(all)
    }

    /// The nodes at the end of a path: which node of `context` each lies in, and their values.
    pub(super) fn reach(&mut self, path: &FieldPath, context: usize) -> Result<(Parents, Runs), Cause> {
        let tracks = &self.gatherer.tracks;
        let end = &tracks[path.end(context)];
        if let [(_, predicates)] = &path.0[..]
            && predicates.is_empty()
        {
            return Ok((end.parents.clone(), end.values.clone()));
        }
        let mut owners: Vec<Option<u32>> = (0..tracks[context].parents.len()).map(Some).collect();
        for (field, predicates) in &path.0 {
            let (parents, passing) = (&tracks[*field].parents, self.combine(predicates, *field, true)?);
            let owner = |(node, passes): (u32, bool)| owners[parents.of(node) as usize].filter(|_| passes);
            owners = (0..).zip(passing).map(owner).collect();
        }
        let (mut parents, mut runs) = (Parents::default(), Runs::default());
        owners.iter().flatten().for_each(|&owner| parents.push(owner));
        end.values.cells().zip(&owners).filter(|(_, owner)| owner.is_some()).for_each(|(cell, _)| runs.push(cell));
        Ok((parents, runs))
    }
}
