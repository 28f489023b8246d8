//! Memoises paths that start by climbing, such as `../a/@ref`. All siblings share the result, so a predicate that joins
//! them with it stays linear.

use super::{EvalContext, NodeId, Tree};
use crate::query::syntax::{Axis, Expression, NodeSet, Operator, ValueSet};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// Tunable: in a smaller tree, looking again is quicker.
const MIN_NODES: usize = 64;

/// The latest for each path, until the tree changes.
pub(super) type Memos = RefCell<Vec<Rc<Memo>>>;

#[derive(Debug)]
pub(super) struct Memo {
    /// The path's address, the size of the tree, and the nodes that the climb has reached.
    key: (usize, usize, Vec<NodeId>),
    pub(super) nodes: Vec<NodeId>,
    values: OnceCell<ValueSet>,
    sum: OnceCell<f64>,
}

impl Memo {
    /// A path has one use, so these arguments never change.
    pub(super) fn values(&self, operator: Operator, against_number: bool, tree: &Tree) -> &ValueSet {
        self.values.get_or_init(|| {
            let mut set = ValueSet::new(operator, against_number);
            self.nodes.iter().for_each(|&node| set.insert(tree.text(node)));
            set
        })
    }

    pub(super) fn sum(&self, tree: &Tree) -> f64 {
        *self.sum.get_or_init(|| tree.sum(&self.nodes))
    }
}

impl Tree {
    /// The nodes of an expression, if it is a path that climbs from the context node and then goes on.
    #[inline]
    pub(super) fn memo(&self, expression: &Expression, at: EvalContext) -> Option<Rc<Memo>> {
        let Expression::Nodes(NodeSet::Path(from, steps)) = expression else { return None };
        let climbs = steps.iter().take_while(|step| matches!(step.axis, Axis::Parent | Axis::Ancestor)).count();
        if climbs == 0 || climbs == steps.len() || self.len() < MIN_NODES || **from != NodeSet::Context {
            return None;
        }
        let key = (steps.as_ptr().addr(), self.len(), self.follow(&[at.node], &steps[..climbs], false));
        let known = self.memos.borrow().iter().find(|memo| memo.key == key).cloned();
        known.or_else(|| {
            let nodes = self.follow(&key.2, &steps[climbs..], false);
            let mut memos = self.memos.borrow_mut();
            memos.retain(|memo| memo.key.0 != key.0);
            memos.push(Rc::new(Memo { key, nodes, values: OnceCell::new(), sum: OnceCell::new() }));
            memos.last().cloned()
        })
    }
}
