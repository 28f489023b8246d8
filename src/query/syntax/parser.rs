//! Reads an expression by recursive descent, and says where and why it is refused.

use super::tokens::Tokens;
use super::{Arithmetic, Bindings, Expression, Function, NodeSet, Operator, leading_number};
use crate::query::Error;

/// How deep brackets, calls and chained comparisons may nest. All work on an expression recurses so deep.
const MAX_NESTING: usize = 64;
/// How many comparisons may lie one inside the other. A chain deepens what stands before it, which nesting does not show.
const MAX_COMPARISONS: usize = 2 * MAX_NESTING + 2;
const TOO_DEEP: &str = "the expression nests too deeply";
/// In bytes. It is eight times what Linux lets one argument of a command have.
const MAX_LEN: usize = 1 << 20;
/// How much of an expression that is too long is shown in the error.
const SHOWN_CHARS: usize = 60;

const EQUALITIES: &[(&str, Operator)] = &[("=", Operator::Equal), ("!=", Operator::NotEqual)];
const ORDERINGS: &[(&str, Operator)] =
    &[("<=", Operator::LessOrEqual), ("<", Operator::Less), (">=", Operator::GreaterOrEqual), (">", Operator::Greater)];
const SUMS: &[(&str, Arithmetic)] = &[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)];
const PRODUCTS: &[(&str, Arithmetic)] =
    &[("*", Arithmetic::Multiply), ("div", Arithmetic::Divide), ("mod", Arithmetic::Remainder)];

/// The context of a whole expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    Document,
    AnyNode,
}

/// Works out a call or a calculation whose operands are constants, and leaves any other as it is.
type Simplify = fn(Expression) -> Expression;

pub(crate) fn parse(
    expression: &str,
    bindings: &Bindings,
    start: Start,
    simplify: Simplify,
) -> Result<Expression, Error> {
    if expression.len() > MAX_LEN {
        let expression = expression.chars().take(SHOWN_CHARS).collect();
        return Err(Error::Syntax { expression, at: 0, cause: "an expression may be at most 1 MiB long" });
    }
    let mut parser =
        Parser { tokens: Tokens { expression, at: 0 }, bindings, start, simplify, nesting: 0, comparisons: 0 };
    let parsed = parser.disjunction()?;
    if !parser.tokens.rest().is_empty() {
        return Err(parser.tokens.refuse("expected an operator, `/`, `[` or the end of the expression"));
    }
    Ok(parsed)
}

pub(super) struct Parser<'a> {
    pub(super) tokens: Tokens<'a>,
    pub(super) bindings: &'a Bindings,
    start: Start,
    simplify: Simplify,
    nesting: usize,
    /// The most comparisons inside each other, in the operands read so far.
    comparisons: usize,
}

type Rule<'a> = fn(&mut Parser<'a>) -> Result<Expression, Error>;

impl<'a> Parser<'a> {
    /// The context node.
    pub(super) fn context(&self) -> NodeSet {
        match self.start {
            Start::Document => NodeSet::Root,
            Start::AnyNode => NodeSet::Context,
        }
    }

    pub(super) fn predicates(&mut self) -> Result<Vec<Expression>, Error> {
        let (start, mut predicates) = (std::mem::replace(&mut self.start, Start::AnyNode), Vec::new());
        while self.tokens.eat("[") {
            predicates.push(self.nested()?);
            self.tokens.expect("]", "expected `]`")?;
        }
        self.start = start;
        Ok(predicates)
    }

    fn descend(&mut self) -> Result<(), Error> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING { Err(self.tokens.refuse(TOO_DEEP)) } else { Ok(()) }
    }

    fn nested(&mut self) -> Result<Expression, Error> {
        self.descend()?;
        let expression = self.disjunction()?;
        self.nesting -= 1;
        Ok(expression)
    }

    fn disjunction(&mut self) -> Result<Expression, Error> {
        self.list("or", Expression::Or, |parser| parser.list("and", Expression::And, Self::equality))
    }

    fn equality(&mut self) -> Result<Expression, Error> {
        self.comparisons(EQUALITIES, |parser| parser.comparisons(ORDERINGS, Self::sum))
    }

    fn sum(&mut self) -> Result<Expression, Error> {
        self.calculation(SUMS, |parser| parser.calculation(PRODUCTS, Self::signed))
    }

    fn list(
        &mut self,
        word: &str,
        join: fn(Vec<Expression>) -> Expression,
        item: Rule<'a>,
    ) -> Result<Expression, Error> {
        let mut items = vec![item(self)?];
        while self.tokens.eat(word) {
            items.push(item(self)?);
        }
        Ok(if items.len() == 1 { items.remove(0) } else { join(items) })
    }

    fn comparisons(&mut self, operators: &[(&str, Operator)], operand: Rule<'a>) -> Result<Expression, Error> {
        let (nesting, beside) = (self.nesting, std::mem::take(&mut self.comparisons));
        let mut left = operand(self)?;
        while let Some(operator) = self.tokens.one_of(operators) {
            self.descend()?;
            left = Expression::Compare(operator, Box::new([left, operand(self)?]));
            self.comparisons += 1;
            if self.comparisons > MAX_COMPARISONS {
                return Err(self.tokens.refuse(TOO_DEEP));
            }
        }
        (self.nesting, self.comparisons) = (nesting, self.comparisons.max(beside));
        Ok(left)
    }

    fn calculation(&mut self, operators: &[(&str, Arithmetic)], operand: Rule<'a>) -> Result<Expression, Error> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(operator) = self.tokens.one_of(operators) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { (self.simplify)(Expression::Calculate(Box::new(first), rest)) })
    }

    fn signed(&mut self) -> Result<Expression, Error> {
        let mut factor = None;
        while self.tokens.eat("-") {
            factor = Some(-factor.unwrap_or(1.0));
        }
        let operand = self.union()?;
        let Some(factor) = factor else { return Ok(operand) };
        Ok((self.simplify)(Expression::Calculate(
            Box::new(operand),
            vec![(Arithmetic::Multiply, Expression::Number(factor))],
        )))
    }

    fn union(&mut self) -> Result<Expression, Error> {
        let (mut at, mut one, mut all) = (self.here(), self.path()?, Vec::new());
        while self.tokens.eat("|") {
            all.push(self.nodes(one, at)?);
            (at, one) = (self.here(), self.path()?);
        }
        if all.is_empty() {
            return Ok(one);
        }
        all.push(self.nodes(one, at)?);
        Ok(Expression::Nodes(NodeSet::Union(all)))
    }

    pub(super) fn here(&mut self) -> usize {
        self.tokens.rest();
        self.tokens.at
    }

    /// Requires the expression that starts at `at` to be a node set.
    pub(super) fn nodes(&self, expression: Expression, at: usize) -> Result<NodeSet, Error> {
        match expression {
            Expression::Nodes(set) => Ok(set),
            _ => Err(self.tokens.refuse_at(at, "a node set is needed here, not a number, a string or a boolean")),
        }
    }

    /// A constant, a variable, a call or an expression in brackets, if one stands here.
    pub(super) fn primary(&mut self) -> Result<Option<Expression>, Error> {
        let at = self.here();
        Ok(Some(if let Some((number, len)) = leading_number(self.tokens.rest().as_bytes()) {
            self.tokens.at += len;
            Expression::Number(number)
        } else if let Some(text) = self.tokens.literal()? {
            Expression::String(text.into())
        } else if self.tokens.eat("$") {
            let name = self.tokens.name();
            self.tokens.at += name.len();
            let value = self.bindings.variables.get(name);
            Expression::String(
                value.ok_or_else(|| self.tokens.refuse_at(at, "this variable has no value"))?.clone().into(),
            )
        } else if self.tokens.eat("(") {
            let inner = self.nested()?;
            self.tokens.expect(")", "expected `)`")?;
            inner
        } else if self.is_at_call() {
            self.call()?
        } else {
            return Ok(None);
        }))
    }

    fn call(&mut self) -> Result<Expression, Error> {
        let name = self.tokens.name();
        let function = Function::named(name);
        if function.is_none() && name != "id" {
            return Err(self.tokens.refuse("XPath 1.0 has no function of this name"));
        }
        self.tokens.at += name.len();
        let Some(function) = function else {
            return Ok(Expression::Nodes(NodeSet::Id(Box::new(self.arguments([1, 1], false)?.remove(0)))));
        };
        let signature = function.signature();
        let mut arguments = self.arguments(signature.arguments, signature.takes.needs_nodes())?;
        if arguments.is_empty() && signature.arguments == [0, 1] {
            arguments.push(Expression::Nodes(self.context()));
        }
        Ok(match (function, self.start) {
            (Function::Position | Function::Last, Start::Document) => Expression::Number(1.0),
            (Function::Lang, Start::Document) => Expression::Boolean(false),
            _ => (self.simplify)(Expression::Call(function, arguments)),
        })
    }

    fn arguments(&mut self, [least, most]: [usize; 2], are_nodes: bool) -> Result<Vec<Expression>, Error> {
        self.tokens.expect("(", "expected `(`")?;
        let mut arguments = Vec::new();
        while !self.tokens.rest().starts_with(')') || arguments.len() < least {
            if self.tokens.rest().starts_with(')') {
                return Err(self.tokens.refuse("this function needs another argument"));
            }
            if arguments.len() == most {
                return Err(self.tokens.refuse("expected `)`; this function takes no more arguments"));
            }
            if !arguments.is_empty() {
                self.tokens.expect(",", "expected `,` or `)`")?;
            }
            let (at, argument) = (self.here(), self.nested()?);
            arguments.push(if are_nodes { Expression::Nodes(self.nodes(argument, at)?) } else { argument });
        }
        self.tokens.at += 1;
        Ok(arguments)
    }
}
