//! The planner: the one place that chooses how a pass over the input finds its nodes.

mod explain;

pub(crate) use explain::describe_input;

use super::blocks::BlockPruner;
use super::columns::{Projection, RowPath};
use super::forward::automaton::Automaton;
use super::forward::{Step, lower};
use super::matcher::Program;
use super::records::RecordPlan;
use super::syntax::{Expression, NodeSet};
use super::{Goal, Input};
use crate::archive::stored::StoredBlock;
use crate::layout::Layout;

/// What a pass is to find.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) set: &'a NodeSet,
    pub(crate) output: Output<'a>,
    /// The most nodes to find.
    pub(crate) limit: u64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Output<'a> {
    /// Each node on its own.
    Nodes(Goal),
    /// The same, with the namespace declarations that an element inherits.
    Standalone(Goal),
    /// Each node in a tree, in which these expressions can be evaluated for it.
    Trees(&'a [Expression]),
    /// A table with these columns.
    #[cfg_attr(not(feature = "tables"), expect(dead_code))]
    Table(&'a [Expression]),
}

impl<'a> Request<'a> {
    pub(crate) fn new(set: &'a NodeSet, output: Output<'a>) -> Self {
        Self { set, output, limit: u64::MAX }
    }
}

/// What the planner knows of an input.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Properties {
    /// Of its first block, if it is an archive that can be read again.
    pub(crate) layout: Option<Layout>,
    /// Every fault in what the query could read must be found.
    pub(crate) is_strict: bool,
}

impl Properties {
    pub(crate) fn of(input: &mut Input<'_>) -> Self {
        let (options, is_strict) = (input.options.clone(), input.reading.is_strict);
        let first = input
            .seeker()
            .and_then(|reader| reader.rewind().ok().and_then(|()| StoredBlock::first_header(reader, &options)));
        Self { layout: first.map(|block| block.header.description.layout), is_strict }
    }
}

#[derive(Debug)]
pub(crate) struct Plan<'a> {
    /// It is tried first, and may decline: for a broken document, or one in which it would be slower.
    pub(crate) shortcut: Option<Shortcut>,
    pub(crate) walk: Walk<'a>,
    pub(crate) pruner: BlockPruner,
}

#[derive(Debug)]
pub(crate) enum Shortcut {
    /// The archive's index answers this path.
    Index(Vec<Step>),
    /// Rows are read a column at a time.
    Columns(Box<RowPath>),
}

/// What evaluates the nodes of a walk over the document.
#[derive(Debug)]
pub(crate) enum Walk<'a> {
    /// The streaming matcher, for a forward path.
    Stream(Vec<Step>, Program),
    /// A tree of one record at a time, for any expression.
    Records(RecordPlan<'a>),
}

impl Walk<'_> {
    pub(crate) fn automaton(&self) -> &Automaton {
        match self {
            Self::Stream(_, program) => &program.automaton,
            Self::Records(records) => &records.automaton,
        }
    }
}

pub(crate) fn plan(request: Request<'_>, input: Properties) -> Plan<'_> {
    let steps = lower(request.set, &NodeSet::Root).filter(|steps| !steps.is_empty());
    let row_path = || RowPath::new(steps.as_ref().filter(|_| !input.is_strict)?).map(Box::new);
    let shortcut = match (request.output, input.layout) {
        (Output::Nodes(goal), Some(Layout::Index)) if !goal.has_places() => steps.clone().map(Shortcut::Index),
        // Plain text gets the walk's checks, and the other layouts are too slow to risk decoding twice.
        (Output::Nodes(Goal::Count), Some(Layout::Containers)) if request.limit == u64::MAX => {
            row_path().filter(|path| path.has_filter()).map(Shortcut::Columns)
        }
        (Output::Table(columns), _) => row_path().filter(|_| columns.iter().all(is_field)).map(Shortcut::Columns),
        _ => None,
    };
    let walk = match (request.output, steps) {
        (Output::Nodes(goal), Some(steps)) => Walk::Stream(steps.clone(), Program::new(&steps, goal)),
        (Output::Nodes(goal), None) => Walk::Records(RecordPlan::new(request.set, goal, &[], false)),
        (Output::Standalone(goal), _) => Walk::Records(RecordPlan::new(request.set, goal, &[], true)),
        (Output::Trees(columns) | Output::Table(columns), _) => {
            Walk::Records(RecordPlan::new(request.set, Goal::Count, columns, false))
        }
    };
    let pruner = match &walk {
        _ if input.is_strict => BlockPruner::default(),
        Walk::Stream(steps, _) => BlockPruner::of_path(steps),
        Walk::Records(records) => records.pruner(),
    };
    Plan { shortcut, walk, pruner }
}

/// Whether the column scan can give a column's values.
fn is_field(column: &Expression) -> bool {
    let Expression::Nodes(set) = column else { return false };
    lower(set, &NodeSet::Context).is_some_and(|steps| Projection::default().follow(0, &steps).is_some())
}
