//! Lays an expression's steps out as bits, and decides what must be collected for each.

use super::predicate::Term;
use crate::query::automaton::{Automaton, RAW, STRING, Steps, Transition};
use crate::query::syntax::{Expr, NameTest, NodeKind, Step};

/// What is wanted of each match.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Want {
    #[default]
    Count,
    Bytes,
    Text,
    /// Its offsets, and an element's name.
    Extent,
    /// Its bytes, its offsets, its text and its path.
    All,
}

impl Want {
    /// What the walk must collect of a match.
    pub(in crate::query) fn flags(self) -> Steps {
        match self {
            Self::Bytes => RAW,
            Self::Text => STRING,
            Self::All => RAW | STRING,
            Self::Count | Self::Extent => 0,
        }
    }

    pub(in crate::query) fn has_places(self) -> bool {
        matches!(self, Self::Extent | Self::All)
    }
}

/// What a node at the end of a path gives to the predicate that the path is in.
#[derive(Debug, Clone)]
pub(super) enum Yield {
    /// That it exists, if it passes the test.
    Existence(Option<Term>),
    /// Its string value.
    Value,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Filter {
    /// Each with the index of the counter that gives its position, if it asks for that.
    pub(super) predicates: Vec<(Term, Option<usize>)>,
    /// How many of them, from the first on, need no more of an element than its start tag.
    pub(super) early: usize,
    /// For the last step of a path in a predicate.
    pub(super) yields: Option<Yield>,
}

/// The steps of each path are neighbouring bits, in order.
#[derive(Debug, Clone, Default)]
pub(in crate::query) struct Program {
    pub(in crate::query) automaton: Automaton,
    pub(super) want: Want,
    pub(super) filters: Vec<Filter>,
    /// The last step of the main path, and those of all paths.
    pub(super) result: Steps,
    pub(super) last: Steps,
    /// The steps that have predicates for the start tag, and those that have any for later.
    pub(super) early: Steps,
    pub(super) late: Steps,
    /// The steps of the paths of which only the first node counts.
    pub(super) first_only: Steps,
    pub(super) counters: usize,
    /// The strings in the predicates, if string values are tested against nothing but constants.
    pub(super) constants: Option<Vec<Box<[u8]>>>,
}

/// What one predicate needs.
#[derive(Debug, Default)]
struct Needs {
    follows: Steps,
    position: bool,
    content: bool,
}

fn is_boolean(expr: &Expr) -> bool {
    match expr {
        Expr::Or(_) | Expr::And(_) | Expr::Not(_) | Expr::Compare(..) | Expr::Contains(_) | Expr::StartsWith(_) => true,
        Expr::Path(_) | Expr::String(_) | Expr::Number(_) | Expr::Position => false,
    }
}

impl Program {
    pub(in crate::query) fn new(path: &[Step], want: Want) -> Self {
        let automaton = Automaton { start: 1, main: (1 << path.len()) - 1, ..Automaton::default() };
        let result = 1 << (path.len() - 1);
        let mut program = Self { automaton, want, result, constants: Some(Vec::new()), ..Self::default() };
        program.path(path, None, want.flags());
        program
    }

    /// Adds a path that is not empty, and returns its first step.
    fn path(&mut self, path: &[Step], yields: Option<Yield>, flags: Steps) -> Steps {
        let (first, last) = (self.filters.len(), self.filters.len() + path.len() - 1);
        for (index, step) in (first..).zip(path) {
            let follows = if index == last { flags } else { 2 << index };
            self.automaton.steps.push(Transition {
                kind: step.kind,
                name: step.name.clone().map(NameTest::Exact),
                follows,
            });
            self.automaton.descendant |= Steps::from(step.descendant) << index;
            self.filters.push(Filter::default());
        }
        self.last |= 1 << last;
        self.filters[last].yields = yields;
        for (index, step) in (first..).zip(path) {
            step.predicates.iter().for_each(|predicate| self.predicate(index, predicate));
        }
        1 << first
    }

    fn predicate(&mut self, step: usize, predicate: &Expr) {
        let mut needs = Needs::default();
        let term = self.condition(predicate, &mut needs);
        let filter = &mut self.filters[step];
        if needs.content || self.late >> step & 1 == 1 {
            self.late |= 1 << step;
        } else {
            self.early |= 1 << step;
            filter.early += 1;
        }
        filter.predicates.push((term, needs.position.then_some(self.counters)));
        self.counters += usize::from(needs.position);
        self.automaton.counted |= Steps::from(needs.position) << step;
        self.automaton.steps[step].follows |= needs.follows;
    }

    fn inner_path(&mut self, path: &[Step], yields: Yield, needs: &mut Needs) -> Steps {
        let flags = if matches!(yields, Yield::Existence(None)) { 0 } else { STRING };
        let first = self.path(path, Some(yields), flags);
        needs.follows |= first;
        needs.content |= path[0].kind != NodeKind::Attribute || path[0].descendant;
        first
    }

    /// An expression as a boolean.
    fn condition(&mut self, expr: &Expr, needs: &mut Needs) -> Term {
        match expr {
            Expr::Or(all) => Term::Or(all.iter().map(|one| self.condition(one, needs)).collect()),
            Expr::And(all) => Term::And(all.iter().map(|one| self.condition(one, needs)).collect()),
            Expr::Not(inner) => Term::Not(Box::new(self.condition(inner, needs))),
            Expr::Contains(pair) => Term::Contains(self.arguments(pair, needs)),
            Expr::StartsWith(pair) => Term::StartsWith(self.arguments(pair, needs)),
            Expr::Path(path) if path.is_empty() => Term::And(Vec::new()),
            Expr::Path(path) => Term::Reaches(self.inner_path(path, Yield::Existence(None), needs)),
            Expr::String(_) | Expr::Number(_) | Expr::Position => self.operand(expr, needs),
            Expr::Compare(operator, pair) => match (&**pair, *operator, operator.mirrored()) {
                // Each node is compared where it is met, so that no value has to be kept.
                ([Expr::Path(path), constant @ (Expr::String(_) | Expr::Number(_))], operator, _)
                | ([constant @ (Expr::String(_) | Expr::Number(_)), Expr::Path(path)], _, operator)
                    if !path.is_empty() =>
                {
                    let test = Term::Compare(operator, Box::new([Term::Own, self.operand(constant, needs)]));
                    Term::Reaches(self.inner_path(path, Yield::Existence(Some(test)), needs))
                }
                (pair, operator, _) => {
                    self.constants.take_if(|_| matches!(pair, [Expr::Path(_), Expr::Path(_)]));
                    let side = if pair.iter().any(is_boolean) { Self::condition } else { Self::operand };
                    Term::Compare(operator, Box::new(pair.each_ref().map(|one| side(self, one, needs))))
                }
            },
        }
    }

    /// An expression with its own type.
    fn operand(&mut self, expr: &Expr, needs: &mut Needs) -> Term {
        match expr {
            Expr::Path(path) if path.is_empty() => {
                needs.follows |= STRING;
                needs.content = true;
                Term::Own
            }
            Expr::Path(path) => Term::Nodes(self.inner_path(path, Yield::Value, needs)),
            Expr::String(text) => {
                self.constants.iter_mut().for_each(|constants| constants.push(text.as_bytes().into()));
                Term::String(text.as_bytes().into())
            }
            Expr::Number(number) => Term::Number(*number),
            Expr::Position => {
                needs.position = true;
                Term::Position
            }
            Expr::Or(_) | Expr::And(_) | Expr::Not(_) | Expr::Compare(..) | Expr::Contains(_) | Expr::StartsWith(_) => {
                self.condition(expr, needs)
            }
        }
    }

    /// The two arguments of a string function.
    fn arguments(&mut self, pair: &[Expr; 2], needs: &mut Needs) -> Box<[Term; 2]> {
        self.constants.take_if(|_| !matches!(pair[1], Expr::String(_)));
        Box::new(pair.each_ref().map(|argument| {
            let term = self.operand(argument, needs);
            if let (Term::Nodes(first), Expr::Path(path)) = (&term, argument) {
                self.first_only |= (first << path.len()) - first;
            }
            term
        }))
    }
}
