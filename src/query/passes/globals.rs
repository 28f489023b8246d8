//! An absolute path has one value in the whole document. So each is folded into a constant by a pass
//! of its own, innermost first, and what remains can be evaluated a record at a time.

use crate::query::Error;
use crate::query::syntax::{Expression, Function, NodeSet, Operator, Type, Use, ValueSet};
use crate::query::tree::simplify;

/// What is made of all the nodes of a set.
#[derive(Debug, Clone)]
pub(crate) enum Fold {
    Exists,
    Count,
    Sum,
    /// The first node's string value.
    Text,
    /// What this function says of the first node's name.
    Name(Function),
    /// A comparison of this expression with their values, which go into the set.
    Among(Box<Expression>, ValueSet),
}

impl Fold {
    /// What it is for, in words.
    pub(crate) fn purpose(&self) -> &'static str {
        match self {
            Self::Exists => "looks for a first node",
            Self::Count => "counts nodes",
            Self::Sum => "sums values",
            Self::Text | Self::Name(_) => "reads a first node",
            Self::Among(..) => "collects the values of a join",
        }
    }

    /// Stands for its result, where the input is not read.
    pub(crate) fn placeholder(self) -> Expression {
        match self {
            Self::Exists => Expression::Boolean(true),
            Self::Count | Self::Sum => Expression::Number(f64::NAN),
            Self::Text | Self::Name(_) => Expression::String("…".into()),
            Self::Among(other, values) => Expression::Among(other, values.into()),
        }
    }
}

type Folder<'a> = &'a mut dyn FnMut(NodeSet, Fold) -> Result<Expression, Error>;

fn take(expression: &mut Expression) -> Expression {
    std::mem::replace(expression, Expression::Boolean(false))
}

/// Takes the expression's node set out of it, if it is an absolute one.
fn take_absolute(expression: &mut Expression) -> Option<NodeSet> {
    let is_absolute = expression.gives() == Type::Nodes && expression.is_absolute();
    match expression {
        Expression::Nodes(set) if is_absolute => Some(std::mem::replace(set, NodeSet::Context)),
        _ => None,
    }
}

/// Folds the absolute sets in an expression, and by `fold` the expression itself if it is one.
pub(crate) fn resolve(expression: &mut Expression, fold: Fold, folder: Folder<'_>) -> Result<(), Error> {
    resolve_within(expression, folder)?;
    if let Some(set) = take_absolute(expression) {
        *expression = folder(set, fold)?;
    }
    Ok(())
}

/// Folds the absolute sets that stand in the predicates of a set.
pub(crate) fn resolve_predicates(set: &mut NodeSet, folder: Folder<'_>) -> Result<(), Error> {
    let (from, predicates): (_, Vec<&mut Expression>) = match set {
        NodeSet::Root | NodeSet::Context => return Ok(()),
        NodeSet::Id(ids) => return resolve_within(ids, folder),
        NodeSet::Union(all) => return all.iter_mut().try_for_each(|one| resolve_predicates(one, folder)),
        NodeSet::Filter(from, predicates) => (from, predicates.iter_mut().collect()),
        NodeSet::Path(from, steps) => (from, steps.iter_mut().flat_map(|step| &mut step.predicates).collect()),
    };
    resolve_predicates(from, folder)?;
    predicates.into_iter().try_for_each(|predicate| resolve(predicate, Fold::Exists, folder))
}

/// Folds the absolute sets in an expression, but not the expression itself.
pub(crate) fn resolve_within(expression: &mut Expression, folder: Folder<'_>) -> Result<(), Error> {
    match expression {
        Expression::String(_) | Expression::Number(_) | Expression::Boolean(_) | Expression::Among(..) => return Ok(()),
        Expression::Nodes(set) => return resolve_predicates(set, folder),
        Expression::Or(all) | Expression::And(all) => {
            all.iter_mut().try_for_each(|one| resolve(one, Fold::Exists, folder))?;
        }
        Expression::Calculate(first, rest) => {
            resolve(first, Fold::Text, folder)?;
            rest.iter_mut().try_for_each(|(_, one)| resolve(one, Fold::Text, folder))?;
        }
        Expression::Compare(operator, pair) => {
            pair.iter_mut().try_for_each(|one| resolve_within(one, folder))?;
            *expression = compare(*operator, pair.each_mut().map(take), folder)?;
        }
        Expression::Call(function, arguments) => {
            let takes = function.signature().takes;
            let fold = match takes {
                Use::Exists => Fold::Exists,
                Use::Text => Fold::Text,
                Use::Count => Fold::Count,
                Use::Name => Fold::Name(*function),
                Use::Texts => Fold::Sum,
            };
            arguments.iter_mut().try_for_each(|argument| resolve(argument, fold.clone(), folder))?;
            // These three folds have done the function's work.
            if takes.needs_nodes() && arguments[0].gives() != Type::Nodes {
                *expression = take(&mut arguments[0]);
            }
        }
    }
    *expression = simplify(take(expression));
    Ok(())
}

fn compare(
    operator: Operator,
    [mut left, mut right]: [Expression; 2],
    folder: Folder<'_>,
) -> Result<Expression, Error> {
    let (mut other, operator, set) = match take_absolute(&mut right) {
        Some(set) => (left, operator, set),
        None => match take_absolute(&mut left) {
            Some(set) => (right, operator.mirrored(), set),
            None => return Ok(Expression::Compare(operator, Box::new([left, right]))),
        },
    };
    let own = Expression::Nodes(NodeSet::Context);
    if other.gives() == Type::Boolean {
        return Ok(Expression::Compare(operator, Box::new([other, folder(set, Fold::Exists)?])));
    }
    if other.is_constant() {
        return folder(set.narrowed(Expression::Compare(operator, Box::new([other, own]))), Fold::Exists);
    }
    let values = ValueSet::new(operator, other.gives() == Type::Number);
    match take_absolute(&mut other) {
        Some(other) => {
            let among = folder(set, Fold::Among(Box::new(own), values))?;
            folder(other.narrowed(among), Fold::Exists)
        }
        None => folder(set, Fold::Among(Box::new(other), values)),
    }
}
