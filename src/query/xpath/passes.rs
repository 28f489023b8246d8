//! Takes an expression through as many passes over the input as it needs, each by the quickest route.

use super::evaluate::Standpoint;
use super::globals::Fold;
use super::language::{Expression, NodeSet};
use super::records::{Builder, Itinerary, Last, Outlet, Sizes};
use super::{NodeId, Tree};
use crate::query::select::{Matching, Node, Want};
use crate::query::syntax::to_number;
use crate::query::walk::{self, Focus};
use crate::query::xpath::Allowance;
use crate::query::{Error, Input, Summary};
use ahash::AHashSet;
use std::sync::Arc;

type Sink<'a> = &'a mut dyn FnMut(Node) -> Result<(), Error>;
type InTree<'a> = &'a mut dyn FnMut(&Tree, NodeId) -> Result<(), Error>;

pub(super) struct Passes<'i, 'a> {
    input: &'i mut Input<'a>,
    allowance: Allowance,
    /// Of all passes so far.
    summary: Option<Summary>,
}

/// What a pass is to find.
#[derive(Debug, Clone, Copy)]
pub(super) struct Errand<'a> {
    pub(super) set: &'a NodeSet,
    pub(super) want: Want,
    pub(super) columns: &'a [Expression],
    pub(super) first_only: bool,
    pub(super) is_standalone: bool,
}

impl<'a> Errand<'a> {
    pub(super) fn new(set: &'a NodeSet, want: Want) -> Self {
        Self { set, want, columns: &[], first_only: false, is_standalone: false }
    }

    fn first(set: &'a NodeSet, want: Want) -> Self {
        Self { first_only: true, ..Self::new(set, want) }
    }
}

impl<'i, 'a> Passes<'i, 'a> {
    pub(super) fn new(input: &'i mut Input<'a>) -> Self {
        Self { allowance: Allowance::new(&input.options), input, summary: None }
    }

    /// Its count is that of the last pass.
    pub(super) fn summary(self) -> Summary {
        self.summary.unwrap_or_default()
    }

    fn note(&mut self, mut summary: Summary) -> u64 {
        if let Some(earlier) = self.summary.take() {
            summary.absorb(earlier);
        }
        self.summary.insert(summary).count
    }

    /// Lets another pass follow the next.
    fn keep_input(&mut self) -> Result<(), Error> {
        self.input.spool(true)
    }

    /// Runs `work`, which hands each absolute node set in some expression to a folder. A first run
    /// on a copy counts them, so that a pipe is spooled only if it must be.
    pub(super) fn resolved<T: Clone>(
        &mut self,
        original: &T,
        is_last: bool,
        work: impl Fn(&mut T, &mut dyn FnMut(NodeSet, Fold) -> Result<Expression, Error>) -> Result<(), Error>,
    ) -> Result<T, Error> {
        let (mut passes, mut copy) = (usize::from(!is_last), original.clone());
        work(&mut copy, &mut |_, fold| {
            passes += 1;
            Ok(fold.of_nothing())
        })?;
        if passes > 1 {
            self.keep_input()?;
        }
        copy.clone_from(original);
        work(&mut copy, &mut |set, fold| self.fold(&set, fold))?;
        Ok(copy)
    }

    /// Counts the nodes of a set, in a pass that another will follow.
    #[cfg(feature = "tables")]
    pub(super) fn count_first(&mut self, set: &NodeSet) -> Result<u64, Error> {
        self.keep_input()?;
        self.each(Errand::new(set, Want::Count), &mut |_| Ok(()))
    }

    pub(super) fn fold(&mut self, set: &NodeSet, fold: Fold) -> Result<Expression, Error> {
        Ok(match fold {
            Fold::Exists => Expression::Boolean(self.each(Errand::first(set, Want::Count), &mut |_| Ok(()))? > 0),
            Fold::Count => Expression::Number(self.each(Errand::new(set, Want::Count), &mut |_| Ok(()))? as f64),
            Fold::Sum => {
                let mut sum = 0.0;
                self.texts(set, &mut |text| {
                    sum += to_number(text);
                    Ok(())
                })?;
                Expression::Number(sum)
            }
            Fold::Text => {
                let mut first = None;
                self.each(Errand::first(set, Want::Text), &mut |node| {
                    first.get_or_insert(node.bytes);
                    Ok(())
                })?;
                Expression::String(first.unwrap_or_default())
            }
            Fold::Name(function) => {
                let mut text = Vec::new();
                let columns = [Expression::Call(function, vec![Expression::Nodes(NodeSet::Context)])];
                self.in_trees(Errand { columns: &columns, ..Errand::first(set, Want::Count) }, &mut |tree, node| {
                    text = tree.string(&columns[0], Standpoint::alone(node)).into_owned();
                    Ok(())
                })?;
                Expression::String(text)
            }
            Fold::Among(other, mut values) => {
                let allowance = self.allowance;
                self.texts(set, &mut |text| {
                    values.insert(text);
                    allowance.check(values.memory())
                })?;
                self.allowance = allowance.after(values.memory());
                Expression::Among(other, Arc::new(values))
            }
        })
    }

    fn texts(&mut self, set: &NodeSet, take: &mut dyn FnMut(&[u8]) -> Result<(), Error>) -> Result<u64, Error> {
        self.each(Errand::new(set, Want::Text), &mut |node| take(&node.bytes))
    }

    /// Gives out the nodes of a set with no absolute paths left in its predicates, and counts them.
    pub(super) fn each(&mut self, errand: Errand<'_>, sink: Sink<'_>) -> Result<u64, Error> {
        let forward = errand.set.forward(&NodeSet::Root).filter(|steps| !steps.is_empty() && !errand.is_standalone);
        let Some(steps) = forward else {
            return match errand.want {
                Want::Count => self.in_trees(errand, &mut |_, _| Ok(())),
                _ => self.by_records(errand, Outlet::Copied(sink, errand.is_standalone)),
            };
        };
        let matching =
            Matching { steps: &steps, want: errand.want, first_only: errand.first_only, allowance: self.allowance };
        let summary = matching.run(self.input, sink)?;
        Ok(self.note(summary))
    }

    pub(super) fn in_trees(&mut self, errand: Errand<'_>, take: InTree<'_>) -> Result<u64, Error> {
        self.by_records(errand, Outlet::InTree(take))
    }

    fn by_records(&mut self, errand: Errand<'_>, outlet: Outlet<'_>) -> Result<u64, Error> {
        let mut itinerary = Itinerary::new(errand.set, errand.want, errand.columns, errand.is_standalone);
        let names = self.probe(&mut itinerary)?;
        for index in 0..itinerary.tallies.len() {
            if matches!(itinerary.tallies[index].last, Last::Unknown) {
                itinerary.tallies[index].last = Last::Known(self.sizes(errand.set, &itinerary, index, &names)?);
            }
        }
        let mut builder = Builder::new(&itinerary, &names, self.allowance, outlet.reborrow());
        builder.first_only = errand.first_only;
        self.walk(&itinerary, &mut builder)
    }

    fn walk(&mut self, itinerary: &Itinerary<'_>, builder: &mut Builder<'_>) -> Result<u64, Error> {
        let mut summary = walk::run(
            self.input,
            Focus { automaton: &itinerary.automaton, sieve: None, refuter: None },
            &mut *builder,
        )?;
        summary.count = builder.finish()?;
        Ok(self.note(summary))
    }

    /// Finds the names of the records where only the document can tell, as for `//price/..`.
    fn probe(&mut self, itinerary: &mut Itinerary<'_>) -> Result<AHashSet<Box<[u8]>>, Error> {
        let (mut names, mut is_whole) = (AHashSet::new(), false);
        for (path, up) in std::mem::take(&mut itinerary.probes) {
            self.keep_input()?;
            self.in_trees(Errand::new(&path, Want::Count), &mut |tree, node| {
                match tree.lineage(node).nth(up) {
                    Some(NodeId::DOCUMENT) | None => is_whole = true,
                    Some(record) if !names.contains(tree.name(record)) => _ = names.insert(tree.name(record).into()),
                    Some(_) => {}
                }
                Ok(())
            })?;
        }
        if is_whole {
            itinerary.hold_whole();
        }
        Ok(names)
    }

    /// Learns what `last()` is for one tally, in a pass that collects nothing of the results.
    fn sizes(
        &mut self,
        set: &NodeSet,
        full: &Itinerary<'_>,
        tally: usize,
        names: &AHashSet<Box<[u8]>>,
    ) -> Result<Sizes, Error> {
        let mut itinerary = Itinerary::new(set, Want::Count, &[], false);
        if full.is_whole && !itinerary.probes.is_empty() {
            itinerary.hold_whole();
        }
        itinerary.tallies.clone_from(&full.tallies);
        itinerary.tallies[tally].last = Last::Learning(Sizes::default());
        self.keep_input()?;
        let mut ignore = |_: &Tree, _| Ok(());
        let mut builder = Builder::new(&itinerary, names, self.allowance, Outlet::InTree(&mut ignore));
        self.walk(&itinerary, &mut builder)?;
        Ok(builder.tallies.swap_remove(tally).last.into_sizes())
    }
}
