//! What is asked of the rows, in terms of fields: which elements are rows, which of them pass, and
//! which of their values are wanted.

use super::Cause;
use super::outline::{Outline, ROW};
use super::refute::measure;
use crate::codec::Quantity;
use crate::layout::summary::Scalar;
use crate::query::automaton::{Automaton, Steps, Transition};
use crate::query::syntax::{Expr, NameTest, NodeKind, Operator, Step, to_number};
use memchr::memmem;

/// What a field's values are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    /// None: it only leads to other fields.
    Way,
    /// A predicate reads them, or a column takes some of them.
    Operand,
    Column,
}

/// How much is wanted of each column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Detail {
    /// Only where its values are.
    Places,
    Kinds,
    #[default]
    Values,
}

/// The fields to gather.
#[derive(Debug, Clone, Default)]
pub(crate) struct Projection {
    pub(crate) outline: Outline,
    /// A field past the end is a way.
    purposes: Vec<Purpose>,
    /// Whether every node that is met becomes a field.
    pub(crate) grows: bool,
    pub(crate) detail: Detail,
    /// Columns that take the nodes at the end of a trail, each with the field that stands for it.
    pub(super) trails: Vec<(usize, Trail)>,
}

/// A path of child and attribute steps: each step's field, and what its nodes must pass.
pub(super) type Trail = Vec<(usize, Vec<Test>)>;

/// A predicate.
#[derive(Debug, Clone)]
pub(super) enum Test {
    Or(Vec<Test>),
    And(Vec<Test>),
    Not(Box<Test>),
    /// Some node at the end of the trail passes, or just exists.
    Any(Trail, Option<Check>),
    /// The first one passes, or else the empty string does.
    First(Trail, Check),
}

/// A test of a string value against a constant.
#[derive(Debug, Clone)]
pub(super) enum Check {
    Equals(Vec<u8>),
    Differs(Vec<u8>),
    Number(Operator, f64),
    Contains(Box<memmem::Finder<'static>>),
    StartsWith(Vec<u8>),
    /// Its `measure` is of this quantity, and lies between these two, which are included.
    Within(Quantity, [f64; 2]),
}

impl Check {
    #[inline]
    pub(super) fn passes(&self, text: &[u8]) -> bool {
        match self {
            Self::Equals(constant) => text == constant,
            Self::Differs(constant) => text != constant,
            Self::Number(operator, constant) => operator.holds(to_number(text), *constant),
            Self::Contains(finder) => finder.find(text).is_some(),
            Self::StartsWith(constant) => text.starts_with(constant),
            Self::Within(quantity, [low, high]) => measure(Scalar::read(text))
                .is_some_and(|(own, value)| own == *quantity && (*low..=*high).contains(&value)),
        }
    }

    fn comparing(operator: Operator, constant: &Expr) -> Option<Self> {
        Some(match (constant, operator) {
            (Expr::String(text), Operator::Equal) => Self::Equals(text.clone().into()),
            (Expr::String(text), Operator::NotEqual) => Self::Differs(text.clone().into()),
            (Expr::String(text), _) => Self::Number(operator, to_number(text.as_bytes())),
            (Expr::Number(number), _) => Self::Number(operator, *number),
            _ => return None,
        })
    }
}

impl Projection {
    pub(super) fn purpose(&self, field: usize) -> Purpose {
        self.purposes.get(field).copied().unwrap_or(Purpose::Way)
    }

    fn serve(&mut self, field: usize, purpose: Purpose) {
        self.purposes.resize(self.outline.len(), Purpose::Way);
        self.purposes[field] = self.purposes[field].max(purpose);
    }

    pub(crate) fn make_column(&mut self, field: usize) {
        self.serve(field, Purpose::Column);
    }

    /// Adds the column of a path that has nothing but names, and returns its field.
    pub(crate) fn plain_column(&mut self, path: &[Step]) -> Option<usize> {
        let is_plain = path.iter().all(|step| step.predicates.is_empty() && field_name(step).is_some());
        let field = end_of(&self.trail(is_plain.then_some(path)?, ROW)?, ROW);
        self.make_column(field);
        Some(field)
    }

    /// Adds a column whose values are worked out, under a name that no node can have.
    pub(crate) fn computed_column(&mut self, number: usize) -> Result<usize, Cause> {
        let field = self.outline.add(ROW, format!("#{number}").as_bytes())?;
        self.make_column(field);
        Ok(field)
    }

    /// Has a computed column take the nodes of a path, if that can be followed a column at a time.
    pub(crate) fn follow(&mut self, column: usize, path: &[Step]) -> Option<()> {
        let trail = self.operand(path, ROW)?;
        self.trails.push((column, trail));
        Some(())
    }

    /// For rows that come with the values of all computed columns.
    pub(crate) fn without_trails(&self) -> Self {
        Self { trails: Vec::new(), ..self.clone() }
    }

    fn trail(&mut self, path: &[Step], mut field: usize) -> Option<Trail> {
        let leg = |step: &Step| {
            field = self.outline.add(field, field_name(step)?.as_bytes()).ok()?;
            Some((field, self.tests(&step.predicates, field)?))
        };
        path.iter().map(leg).collect()
    }

    fn operand(&mut self, path: &[Step], context: usize) -> Option<Trail> {
        self.trail(path, context).inspect(|trail| self.serve(end_of(trail, context), Purpose::Operand))
    }

    fn tests(&mut self, all: &[Expr], context: usize) -> Option<Vec<Test>> {
        all.iter().map(|one| self.test(one, context)).collect()
    }

    fn test(&mut self, expr: &Expr, context: usize) -> Option<Test> {
        Some(match expr {
            Expr::Or(all) => Test::Or(self.tests(all, context)?),
            Expr::And(all) => Test::And(self.tests(all, context)?),
            Expr::Not(inner) => Test::Not(Box::new(self.test(inner, context)?)),
            Expr::Path(path) => Test::Any(self.trail(path, context)?, None),
            Expr::Compare(operator, pair) => match (&**pair, *operator, operator.mirrored()) {
                ([Expr::Path(path), constant], operator, _) | ([constant, Expr::Path(path)], _, operator) => {
                    Test::Any(self.operand(path, context)?, Some(Check::comparing(operator, constant)?))
                }
                _ => return None,
            },
            Expr::Contains(pair) | Expr::StartsWith(pair) => {
                let [Expr::Path(path), Expr::String(text)] = &**pair else { return None };
                let check = if matches!(expr, Expr::Contains(_)) {
                    Check::Contains(Box::new(memmem::Finder::new(text).into_owned()))
                } else {
                    Check::StartsWith(text.clone().into())
                };
                Test::First(self.operand(path, context)?, check)
            }
            Expr::String(_) | Expr::Number(_) | Expr::Position => return None,
        })
    }
}

pub(super) fn end_of(trail: &Trail, context: usize) -> usize {
    trail.last().map_or(context, |leg| leg.0)
}

fn field_name(step: &Step) -> Option<String> {
    match (step.kind, step.name.as_ref().filter(|_| !step.descendant)?) {
        (NodeKind::Element, name) => Some(name.to_owned()),
        (NodeKind::Attribute, name) => Some(format!("@{name}")),
        (NodeKind::Text | NodeKind::Comment | NodeKind::Instruction, _) => None,
    }
}

/// A path to elements that their names and their own content decide on, so that a block can be
/// judged with no more than the names of the elements open at its start.
#[derive(Debug, Clone)]
pub(crate) struct RowPath {
    automaton: Automaton,
    last: Steps,
    /// The last step's predicates, and the fields that they read.
    pub(super) filter: Option<(Test, Projection)>,
}

impl RowPath {
    pub(crate) fn new(path: &[Step]) -> Option<Self> {
        let (last, way) = path.split_last()?;
        if path.iter().any(|step| step.kind != NodeKind::Element) || way.iter().any(|step| !step.predicates.is_empty())
        {
            return None;
        }
        let mut automaton = Automaton { start: 1, ..Automaton::default() };
        for (index, step) in path.iter().enumerate() {
            let follows = if index < way.len() { 2 << index } else { 0 };
            automaton.steps.push(Transition { kind: step.kind, name: step.name.clone().map(NameTest::Exact), follows });
            automaton.descendant |= Steps::from(step.descendant) << index;
        }
        let mut read = Projection::default();
        let tests = read.tests(&last.predicates, ROW)?;
        Some(Self { automaton, last: 1 << way.len(), filter: (!tests.is_empty()).then_some((Test::And(tests), read)) })
    }

    /// Also leaves out the rows with no value at the end of these names, or one that is plainly not
    /// between the bounds. Does nothing unless those are numbers, dates or timestamps.
    pub(crate) fn narrow(&mut self, names: &[&str], bounds: [Option<Scalar>; 2]) -> Result<(), Cause> {
        let [low, high] = bounds.map(|bound| bound.and_then(measure));
        let Some((quantity, _)) = low.or(high) else { return Ok(()) };
        let bound =
            |given: Option<(Quantity, f64)>, open| given.filter(|one| one.0 == quantity).map_or(open, |one| one.1);
        let check = Check::Within(quantity, [bound(low, f64::NEG_INFINITY), bound(high, f64::INFINITY)]);
        let (test, mut read) = self.filter.take().unwrap_or_else(|| (Test::And(Vec::new()), Projection::default()));
        let mut trail = Trail::new();
        for name in names {
            trail.push((read.outline.add(end_of(&trail, ROW), name.as_bytes())?, Vec::new()));
        }
        read.serve(end_of(&trail, ROW), Purpose::Operand);
        self.filter = Some((Test::And(vec![test, Test::Any(trail, Some(check))]), read));
        Ok(())
    }

    /// The state of the document.
    pub(super) fn start(&self) -> Steps {
        self.automaton.start
    }

    /// The state of an element whose name is in UTF-8, and whether it is a row if it passes the filter.
    #[inline]
    pub(super) fn descend(&self, parent: Steps, name: &[u8]) -> (Steps, bool) {
        let matched = parent & self.automaton.class(NodeKind::Element, name);
        (self.automaton.descend(parent, matched), matched & self.last != 0)
    }

    /// Whether an element of this name is a row in some place.
    pub(super) fn may_select(&self, name: &[u8]) -> bool {
        self.descend(self.last, name).1
    }
}
