//! Takes an expression through as many passes over the input as it needs, and runs the plan of each.

pub(crate) mod globals;

use super::allowance::Allowance;
use super::blocks::BlockPruner;
use super::columns::Scan;
use super::forward::automaton::Automaton;
use super::plan::{Output, Plan, Properties, Request, Shortcut, Walk, describe_input, plan};
use super::records::{Builder, Last, Probe, RecordPlan, Sink, Sizes};
use super::syntax::{Expression, NodeSet, to_number};
use super::tree::{EvalContext, NodeId, Tree};
use super::walk::{self, Extent, Focus, Node, NodeSink};
use super::{Error, Goal, Input, Summary, index, matcher};
use ahash::AHashSet;
use globals::Fold;
use std::sync::Arc;

const RESULTS: &str = "finds the results";

type InTree<'a> = &'a mut dyn FnMut(&Tree, NodeId) -> Result<(), Error>;
/// Those of the elements that are records.
type Names = AHashSet<Box<[u8]>>;

pub(crate) struct Passes<'i, 'a> {
    input: &'i mut Input<'a>,
    properties: Properties,
    allowance: Allowance,
    /// Of all passes so far.
    summary: Option<Summary>,
    /// What the next pass is for.
    purpose: &'static str,
    /// The passes in words, if they are explained in place of being run.
    explained: Option<Vec<String>>,
}

impl<'i, 'a> Passes<'i, 'a> {
    pub(crate) fn new(input: &'i mut Input<'a>) -> Self {
        let (properties, allowance) = (Properties::of(input), Allowance::new(&input.options));
        Self { input, properties, allowance, summary: None, purpose: RESULTS, explained: None }
    }

    /// Says what `work` would do with the input, of which only headers are read.
    pub(crate) fn explain(
        input: &'i mut Input<'a>,
        work: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<String, Error> {
        let described = describe_input(input)?;
        let mut passes = Self { explained: Some(Vec::new()), ..Self::new(input) };
        work(&mut passes)?;
        let all = passes.explained.unwrap_or_default();
        let numbered: String = (1..).zip(&all).map(|(number, pass)| format!("pass {number} {pass}")).collect();
        Ok(format!("input: {described}\npasses: {}\n{numbered}", all.len()))
    }

    /// Explains a table's column scan, which reads the same containers as a walk for `columns` would.
    #[cfg(feature = "tables")]
    pub(crate) fn explain_scan(&mut self, request: Request<'_>, columns: &[Expression]) -> Result<(), Error> {
        let walk = plan(Request { output: Output::Trees(columns), ..request }, self.properties).walk;
        self.run(request, Plan { walk, ..plan(request, self.properties) }, Sink::InTree(&mut |_, _| Ok(()))).map(drop)
    }

    /// Its count is that of the last pass.
    pub(crate) fn summary(self) -> Summary {
        self.summary.unwrap_or_default()
    }

    /// The limit that the caller has set on matches.
    pub(crate) fn limit(&self) -> u64 {
        self.input.limit
    }

    fn note(&mut self, mut summary: Summary) -> u64 {
        if let Some(earlier) = self.summary.take() {
            summary.absorb(earlier);
        }
        self.summary.insert(summary).count
    }

    /// Lets another pass follow the next.
    fn keep_input(&mut self) -> Result<(), Error> {
        if self.explained.is_none() && self.input.seeker().is_none() {
            self.input.spool(true)?;
            self.properties = Properties::of(self.input);
        }
        Ok(())
    }

    /// Runs `work`, which hands each absolute node set in some expression to a folder. A first run
    /// on a copy counts them, so that a pipe is spooled only if it must be.
    pub(crate) fn resolved<T: Clone>(
        &mut self,
        original: &T,
        is_last: bool,
        work: impl Fn(&mut T, &mut dyn FnMut(NodeSet, Fold) -> Result<Expression, Error>) -> Result<(), Error>,
    ) -> Result<T, Error> {
        let (mut passes, mut copy) = (usize::from(!is_last), original.clone());
        work(&mut copy, &mut |_, fold| {
            passes += 1;
            Ok(fold.placeholder())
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
    pub(crate) fn count_first(&mut self, set: &NodeSet) -> Result<u64, Error> {
        self.keep_input()?;
        self.purpose = Fold::Count.purpose();
        self.nodes(Request::new(set, Output::Nodes(Goal::Count)), &mut |_| Ok(()))
    }

    pub(crate) fn fold(&mut self, set: &NodeSet, fold: Fold) -> Result<Expression, Error> {
        let all = |goal| Request::new(set, Output::Nodes(goal));
        let (placeholder, mut text) = (fold.clone().placeholder(), Vec::new());
        self.purpose = fold.purpose();
        let folded = match fold {
            Fold::Exists => {
                Expression::Boolean(self.nodes(Request { limit: 1, ..all(Goal::Count) }, &mut |_| Ok(()))? > 0)
            }
            Fold::Count => Expression::Number(self.nodes(all(Goal::Count), &mut |_| Ok(()))? as f64),
            Fold::Sum => {
                let mut sum = 0.0;
                self.nodes(all(Goal::Texts), &mut |node| {
                    sum += to_number(&node.bytes);
                    Ok(())
                })?;
                Expression::Number(sum)
            }
            Fold::Text => {
                self.nodes(Request { limit: 1, ..all(Goal::Texts) }, &mut |node| {
                    text = node.bytes;
                    Ok(())
                })?;
                Expression::String(text)
            }
            Fold::Name(function) => {
                let columns = [Expression::Call(function, vec![Expression::Nodes(NodeSet::Context)])];
                self.in_trees(Request { set, output: Output::Trees(&columns), limit: 1 }, &mut |tree, node| {
                    text = tree.string(&columns[0], EvalContext::alone(node)).into_owned();
                    Ok(())
                })?;
                Expression::String(text)
            }
            Fold::Among(other, mut values) => {
                let allowance = self.allowance;
                self.nodes(all(Goal::Texts), &mut |node| {
                    values.insert(&node.bytes);
                    allowance.check(values.memory())
                })?;
                self.allowance = allowance.after(values.memory());
                Expression::Among(other, Arc::new(values))
            }
        };
        Ok(if self.explained.is_some() { placeholder } else { folded })
    }

    /// Gives out the nodes of a set with no absolute paths left in its predicates, and counts them.
    pub(crate) fn nodes(&mut self, request: Request<'_>, sink: NodeSink<'_>) -> Result<u64, Error> {
        let plan = plan(request, self.properties);
        match request.output {
            Output::Nodes(Goal::Count) if matches!(plan.walk, Walk::Records(_)) => {
                self.run(request, plan, Sink::InTree(&mut |_, _| Ok(())))
            }
            output => self.run(request, plan, Sink::Copied(sink, matches!(output, Output::Standalone(_)))),
        }
    }

    /// The same, with each node in its record's tree.
    pub(crate) fn in_trees(&mut self, request: Request<'_>, take: InTree<'_>) -> Result<u64, Error> {
        self.run(request, plan(request, self.properties), Sink::InTree(take))
    }

    fn run(&mut self, request: Request<'_>, mut plan: Plan<'_>, mut sink: Sink<'_>) -> Result<u64, Error> {
        let purpose = std::mem::replace(&mut self.purpose, RESULTS);
        let described = self.explained.is_some().then(|| plan.describe(request, self.properties));
        let mut names = Names::new();
        if let Walk::Records(records) = &mut plan.walk {
            names = self.probe(records)?;
            self.learn_sizes(request.set, records, &plan.pruner, &names)?;
        }
        if let Some((explained, lines)) = self.explained.as_mut().zip(described) {
            explained
                .push(format!("{purpose}\n{}", lines.map(|(label, text)| format!("  {label}: {text}\n")).concat()));
            return Ok(1);
        }
        if let Sink::Copied(sink, _) = &mut sink
            && let Some(summary) = self.shortcut(request, &plan, sink)?
        {
            return Ok(self.note(summary));
        }
        let focus = self.focus(plan.walk.automaton(), &plan.pruner);
        let summary = match (&plan.walk, sink.reborrow()) {
            (Walk::Stream(_, program), Sink::Copied(sink, _)) => {
                matcher::run(program, focus, request.limit, self.input, sink)?
            }
            (Walk::Records(records), sink) => {
                self.walk(focus, &mut Builder::new(records, &names, request.limit, self.allowance, sink))?
            }
            (Walk::Stream(..), Sink::InTree(_)) => unreachable!("trees are planned as records"),
        };
        Ok(self.note(summary))
    }

    /// `None` if the plan has none, or that declines.
    fn shortcut(
        &mut self,
        request: Request<'_>,
        plan: &Plan<'_>,
        sink: NodeSink<'_>,
    ) -> Result<Option<Summary>, Error> {
        let (options, reading) = (self.input.options.clone(), self.input.reading.clone());
        match (&plan.shortcut, request.output, self.input.seeker()) {
            (Some(Shortcut::Index(steps)), Output::Nodes(goal), Some(reader)) => {
                let Some(answer) = index::route(reader, (&options, &reading), steps, goal)? else { return Ok(None) };
                let extent = Extent { encoding: answer.encoding, ..Extent::default() };
                (0..request.limit)
                    .zip(answer.matches)
                    .try_for_each(|(_, bytes)| sink(Node::new(bytes, extent, None)))?;
                Ok(Some(Summary { count: answer.summary.count.min(request.limit), ..answer.summary }))
            }
            // Whatever is amiss in the input, the walk has the right warning or error.
            (Some(Shortcut::Columns(path)), ..) => {
                let limit = std::mem::replace(&mut self.input.limit, request.limit);
                let counted = Scan { path, projection: None, convert: &|_| Ok(Box::new(())), sink: &mut |_, _| Ok(()) }
                    .whole(self.input);
                self.input.limit = limit;
                Ok(counted.ok())
            }
            _ => Ok(None),
        }
    }

    fn focus<'p>(&self, automaton: &'p Automaton, pruner: &'p BlockPruner) -> Focus<'p> {
        Focus {
            automaton,
            allowance: self.allowance,
            prefilter: None,
            pruner: Some(pruner).filter(|_| !self.properties.is_strict),
        }
    }

    fn walk(&mut self, focus: Focus<'_>, builder: &mut Builder<'_>) -> Result<Summary, Error> {
        let summary = walk::run(self.input, focus, &mut *builder)?;
        Ok(Summary { count: builder.finish()?, ..summary })
    }

    /// Finds the names of the records where only the document can tell, as for `//price/..`.
    fn probe(&mut self, records: &mut RecordPlan<'_>) -> Result<Names, Error> {
        let (mut names, mut is_whole) = (Names::new(), false);
        for Probe { path, up, pruner } in std::mem::take(&mut records.probes) {
            self.keep_input()?;
            self.purpose = "learns the names of the records; to spare it, name them in the path";
            let request = Request::new(&path, Output::Trees(&[]));
            let mut note = |tree: &Tree, node| {
                match tree.lineage(node).nth(up) {
                    Some(NodeId::DOCUMENT) | None => is_whole = true,
                    Some(record) if !names.contains(tree.name(record)) => _ = names.insert(tree.name(record).into()),
                    Some(_) => {}
                }
                Ok(())
            };
            self.run(request, Plan { pruner, ..plan(request, self.properties) }, Sink::InTree(&mut note))?;
        }
        if is_whole {
            records.hold_whole();
        }
        Ok(names)
    }

    /// Learns what `last()` is for each counter that needs it, in a pass that collects nothing of the results.
    fn learn_sizes(
        &mut self,
        set: &NodeSet,
        full: &mut RecordPlan<'_>,
        pruner: &BlockPruner,
        names: &Names,
    ) -> Result<(), Error> {
        for counter in 0..full.counters.len() {
            if !matches!(full.counters[counter].last, Last::Unknown) {
                continue;
            }
            if let Some(explained) = &mut self.explained {
                explained.push("counts nodes for last(), by the route of the next\n".into());
                continue;
            }
            let mut records = RecordPlan::new(set, Goal::Count, &[], false);
            if full.is_whole && !records.probes.is_empty() {
                records.hold_whole();
            }
            records.counters.clone_from(&full.counters);
            records.counters[counter].last = Last::Learning(Sizes::default());
            self.keep_input()?;
            let mut ignore = |_: &Tree, _| Ok(());
            let mut builder = Builder::new(&records, names, u64::MAX, self.allowance, Sink::InTree(&mut ignore));
            let summary = self.walk(self.focus(&records.automaton, pruner), &mut builder)?;
            self.note(summary);
            full.counters[counter].last = Last::Known(builder.counters.swap_remove(counter).last.into_sizes());
        }
        Ok(())
    }
}
