//! All of XPath 1.0, in bounded memory.
//!
//! An expression is parsed (`language`), its absolute paths are folded into constants (`globals`),
//! and each node set is found by the streaming matcher if it is a forward path, and otherwise on the
//! trees of records (`records`). `passes` runs these in order.

mod allowance;
mod bindings;
mod census;
mod evaluate;
mod functions;
mod globals;
mod hints;
mod language;
mod passes;
mod records;
mod results;
#[cfg(feature = "tables")]
mod rows;
mod tree;
mod value;

pub(super) use allowance::Allowance;
pub use bindings::Bindings;
pub use census::paths;
pub use results::{Found, Nodes, Scalar};
#[cfg(feature = "tables")]
pub(crate) use rows::{Relative, Row};
pub(crate) use tree::{NodeId, Sort, Tree};
pub(crate) use value::Value;

use super::select::{Node, Want};
use super::syntax::Step;
use super::{Error, Input, Summary};
use language::{Expression, NodeSet, Start};
use passes::{Errand, Passes};

/// An expression whose context is the document.
#[derive(Debug, Clone)]
pub(super) struct Parsed(Expression);

impl Parsed {
    pub(super) fn new(expression: &str, bindings: &Bindings) -> Result<Self, Error> {
        language::parse(expression, bindings, Start::Document).map(Self)
    }

    pub(super) fn set(&self) -> Result<&NodeSet, Error> {
        if let Expression::Nodes(set) = &self.0 { Ok(set) } else { Err(Error::NotNodes) }
    }

    /// Its steps, if it is a forward path with at least one.
    pub(super) fn forward(&self) -> Option<Vec<Step>> {
        self.set().ok()?.forward(&NodeSet::Root).filter(|steps| !steps.is_empty())
    }

    pub(super) fn select(
        &self,
        input: &mut Input<'_>,
        want: Want,
        is_standalone: bool,
        sink: &mut dyn FnMut(Node) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        let mut passes = Passes::new(input);
        let set = passes.resolved(self.set()?, false, |set, folder| globals::resolve_predicates(set, folder))?;
        passes.each(Errand { is_standalone, ..Errand::new(&set, want) }, sink)?;
        Ok(passes.summary())
    }

    pub(super) fn value(&self, input: &mut Input<'_>) -> Result<(Scalar, Summary), Error> {
        let mut passes = Passes::new(input);
        let resolved =
            passes.resolved(&self.0, true, |one, folder| globals::resolve(one, globals::Fold::Text, folder))?;
        let tree = Tree::new();
        let scalar = match tree.value(&resolved, evaluate::Standpoint::alone(NodeId::DOCUMENT)) {
            Value::Number(number) => Scalar::Number(number),
            Value::Boolean(value) => Scalar::Boolean(value),
            text @ (Value::String(_) | Value::Nodes(_)) => {
                Scalar::String(String::from_utf8_lossy(&text.string(&tree)).into())
            }
        };
        Ok((scalar, Summary { count: 1, ..passes.summary() }))
    }
}
