//! One run of a forward path over an input.

use super::evaluator::Evaluator;
use super::program::Program;
use super::results::Sink;
use super::{Node, Want};
use crate::query::syntax::Step;
use crate::query::walk::{self, Extent, Focus};
use crate::query::xpath::Allowance;
use crate::query::{Error, Input, Summary, columns, index};
use std::io;

#[derive(Debug, Clone, Copy)]
pub(in crate::query) struct Matching<'a> {
    /// There is at least one.
    pub(in crate::query) steps: &'a [Step],
    pub(in crate::query) want: Want,
    /// Whether it may stop at any time after the first match.
    pub(in crate::query) first_only: bool,
    pub(in crate::query) allowance: Allowance,
}

impl Matching<'_> {
    /// Asks the input's index, if it has one that suits the path, and otherwise walks the document.
    pub(in crate::query) fn run(self, input: &mut Input<'_>, sink: Sink<'_>) -> Result<Summary, Error> {
        let (options, reading) = (input.options.clone(), input.reading.clone());
        if let Some(reader) = input.seeker().filter(|_| !self.want.has_places())
            && let Some(answer) = index::route(reader, (&options, &reading), self.steps, self.want)?
        {
            let extent = Extent { encoding: answer.encoding, ..Extent::default() };
            answer.matches.into_iter().try_for_each(|bytes| sink(Node::new(bytes, extent, None)))?;
            return Ok(answer.summary);
        }
        let counted = (self.want == Want::Count && !self.first_only).then(|| columns::count(self.steps, input));
        counted.flatten().map_or_else(|| self.walk(input, sink), Ok)
    }

    fn walk(self, input: &mut Input<'_>, sink: Sink<'_>) -> Result<Summary, Error> {
        let program = Program::new(self.steps, self.want);
        let refuter = columns::Refuter::new(self.steps).filter(|_| !input.reading.is_strict);
        let focus = Focus { automaton: &program.automaton, sieve: None, refuter: refuter.as_ref() };
        let (may_shed, mut given, mut lacks_one) = (input.seeker().is_some(), 0_u64, false);
        let mut until_one_lacks = |node: Node| {
            lacks_one = node.is_shed;
            given += u64::from(!lacks_one);
            if lacks_one { Err(Error::Output(io::ErrorKind::Interrupted.into())) } else { sink(node) }
        };
        let outcome = walk::run(input, focus, Evaluator::new(&program, self, may_shed, &mut until_one_lacks));
        if !lacks_one {
            return outcome;
        }
        // A huge element has matched after all, so the walk starts again and holds everything.
        let mut earlier = 0..given;
        let mut the_rest = |node| if earlier.next().is_some() { Ok(()) } else { sink(node) };
        walk::run(input, focus, Evaluator::new(&program, self, false, &mut the_rest))
    }
}
