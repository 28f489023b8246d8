//! One run of a forward path over an input.

use super::Program;
use super::evaluator::Evaluator;
use crate::query::walk::{self, Focus, Node, NodeSink};
use crate::query::{Error, Input, Summary};
use std::io;

/// Gives out at most `limit` matches.
pub(crate) fn run(
    program: &Program,
    focus: Focus<'_>,
    limit: u64,
    input: &mut Input<'_>,
    sink: NodeSink<'_>,
) -> Result<Summary, Error> {
    let (may_shed, mut given, mut lacks_one) = (input.seeker().is_some(), 0_u64, false);
    let mut until_one_lacks = |node: Node| {
        lacks_one = node.is_shed;
        given += u64::from(!lacks_one);
        if lacks_one { Err(Error::Output(io::ErrorKind::Interrupted.into())) } else { sink(node) }
    };
    let outcome =
        walk::run(input, focus, Evaluator::new(program, limit, focus.allowance, may_shed, &mut until_one_lacks));
    if !lacks_one {
        return outcome;
    }
    // A huge element has matched after all, so the walk starts again and holds everything.
    let mut earlier = 0..given;
    let mut the_rest = |node| if earlier.next().is_some() { Ok(()) } else { sink(node) };
    walk::run(input, focus, Evaluator::new(program, limit, focus.allowance, false, &mut the_rest))
}
