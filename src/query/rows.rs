//! Evaluates several expressions for each node that a query finds, as the columns of a table need.

use super::columns::RowPath;
use super::forward::{Step, lower};
use super::passes::Passes;
use super::passes::globals::{Fold, resolve_predicates, resolve_within};
use super::plan::{Output, Properties, Request, Shortcut, plan};
use super::syntax::{Axis, AxisStep, Expression, Function, NameTest, NodeKind, NodeSet, NodeTest, Start, parse};
use super::tree::{EvalContext, NodeId, Tree, Value, simplify};
use super::{Bindings, Error, Input, Query, Summary, hints};

/// An expression whose context node is a row.
#[derive(Debug, Clone)]
pub(crate) struct Relative(Expression);

impl Relative {
    pub(crate) fn new(expression: &str, bindings: &Bindings) -> Result<Self, Error> {
        parse(expression, bindings, Start::AnyNode, simplify).map(Self)
    }

    /// The row and all in it. As a column it puts the row's whole subtree in the tree, with every value.
    pub(crate) fn everything() -> Self {
        let path = |axes: &[Axis]| {
            let steps = axes.iter().map(|&axis| AxisStep::new(axis, NodeTest::default(), Vec::new()));
            NodeSet::Path(Box::new(NodeSet::Context), steps.collect())
        };
        let below = [path(&[Axis::DescendantOrSelf]), path(&[Axis::DescendantOrSelf, Axis::Attribute])];
        Self(Expression::Nodes(NodeSet::Union(below.into())))
    }

    /// Why these columns may have no values.
    pub(crate) fn hints(columns: &[&Self], input: &mut Input<'_>) -> Vec<String> {
        hints::of(&Expression::Or(columns.iter().map(|column| column.0.clone()).collect()), input)
    }

    /// How many steps it has, if each leads to the children or attributes of one name, with no predicate.
    pub(crate) fn named_steps(&self) -> Option<usize> {
        let is_named = |step: &AxisStep| {
            matches!(step.axis, Axis::Child | Axis::Attribute)
                && matches!(step.test.kind, Some(NodeKind::Element | NodeKind::Attribute))
                && matches!(step.test.name, Some(NameTest::Exact(_) | NameTest::Local(_)))
                && step.predicates.is_empty()
        };
        Some(steps_of(&self.0)).filter(|steps| !steps.is_empty() && steps.iter().all(is_named)).map(<[_]>::len)
    }

    /// Its steps, if it is a forward path from the row. `.` has none.
    pub(crate) fn forward(&self) -> Option<Vec<Step>> {
        if let Expression::Nodes(set) = &self.0 { lower(set, &NodeSet::Context) } else { None }
    }
}

/// None, unless it is a path from the context node.
fn steps_of(expression: &Expression) -> &[AxisStep] {
    match expression {
        Expression::Nodes(NodeSet::Path(from, steps)) if **from == NodeSet::Context => steps,
        _ => &[],
    }
}

pub(crate) struct Row<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) node: NodeId,
    columns: &'a [Expression],
    at: EvalContext,
}

impl<'a> Row<'a> {
    /// An absolute path that finds a single node gives that node's string value.
    pub(crate) fn value(&self, column: usize) -> Value<'a> {
        self.tree.value(&self.columns[column], self.at)
    }

    /// What one of a column's [named steps](Relative::named_steps) reaches from a node.
    pub(crate) fn step(&self, column: usize, step: usize, from: NodeId) -> Vec<NodeId> {
        self.tree.follow(&[from], &steps_of(&self.columns[column])[step..=step], false)
    }
}

fn expressions<'a>(columns: impl IntoIterator<Item = &'a Relative>) -> Vec<Expression> {
    columns.into_iter().map(|column| column.0.clone()).collect()
}

impl Query {
    /// The path of its rows, if the planner reads a table with these columns by a column scan.
    pub(crate) fn row_path<'a>(
        &self,
        columns: impl IntoIterator<Item = &'a Relative>,
        is_strict: bool,
    ) -> Option<RowPath> {
        let (columns, properties) = (expressions(columns), Properties { layout: None, is_strict });
        let Shortcut::Columns(path) =
            plan(Request::new(self.set().ok()?, Output::Table(&columns)), properties).shortcut?
        else {
            return None;
        };
        Some(*path)
    }

    /// Says how one reading of a table with these columns would run. With none, it has all that is in its rows.
    pub(crate) fn explain_rows(
        &self,
        input: &mut Input<'_>,
        columns: &[Relative],
        is_scanned: bool,
    ) -> Result<String, Error> {
        let all = if columns.is_empty() { &[Relative::everything()] } else { columns };
        Passes::explain(input, |passes| match is_scanned {
            true => {
                passes.explain_scan(Request::new(self.set()?, Output::Table(&expressions(columns))), &expressions(all))
            }
            false => self.find_rows(passes, all, &mut |_| Ok(())),
        })
    }

    /// Hands each match to `take`, in document order. In a column, `position()` and `last()` count the rows.
    pub(crate) fn rows(
        &self,
        input: &mut Input<'_>,
        columns: &[Relative],
        take: &mut dyn FnMut(&Row<'_>) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        let mut passes = Passes::new(input);
        self.find_rows(&mut passes, columns, take).map(|()| passes.summary())
    }

    fn find_rows(
        &self,
        passes: &mut Passes<'_, '_>,
        columns: &[Relative],
        take: &mut dyn FnMut(&Row<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let original = (self.set()?.clone(), expressions(columns));
        let (set, mut columns) = passes.resolved(&original, false, |(set, columns), folder| {
            resolve_predicates(set, folder)?;
            columns.iter_mut().try_for_each(|column| resolve_within(column, folder))
        })?;
        for column in columns.iter_mut().filter(|column| column.is_absolute()) {
            let Expression::Nodes(set) = column else { continue };
            // Several nodes stay a list, for which the document must be the record.
            match passes.count_first(set)? {
                0 => *set = NodeSet::Union(Vec::new()),
                1 => *column = passes.fold(set, Fold::Text)?,
                _ => {}
            }
        }
        let asks_for_size = columns.iter().any(|column| column.calls(Function::Last));
        let (size, mut position) = (if asks_for_size { passes.count_first(&set)? } else { 0 }, 0);
        passes
            .in_trees(
                Request { set: &set, output: Output::Trees(&columns), limit: passes.limit() },
                &mut |tree, node| {
                    position += 1;
                    take(&Row { tree, node, columns: &columns, at: EvalContext { node, position, size } })
                },
            )
            .map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_reach_ancestors_siblings_and_the_whole_document() {
        let xml = "<db v='7'><unit>kg</unit><g><n>A</n><r>1</r><r>2</r></g><g><r>3</r><n>B</n></g></db>";
        let columns = [".", "../n", "ancestor::db/@v", "/db/unit", "//none", "last() - position()", ". div sum(//r)"];
        let columns = columns.map(|column| Relative::new(column, &Bindings::new()).unwrap());
        let mut lines = Vec::new();
        let outcome = Query::new("//r").unwrap().rows(&mut Input::stream(xml.as_bytes()), &columns, &mut |row| {
            let cells = (0..columns.len()).map(|column| row.value(column).string(row.tree));
            lines.push(String::from_utf8(cells.collect::<Vec<_>>().join(&b',')).unwrap());
            Ok(())
        });
        assert_eq!(outcome.unwrap().count, 3);
        assert_eq!(lines, ["1,A,7,kg,,2,0.16666666666666666", "2,A,7,kg,,1,0.3333333333333333", "3,B,7,kg,,0,0.5"]);
    }
}
