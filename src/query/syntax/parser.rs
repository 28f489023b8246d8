//! Reads an expression by recursive descent, and says where and why it is refused.

use super::number::leading_number;
use super::{Expr, MAX_STEPS, NodeKind, Operator, Step};
use crate::query::Error;

/// How deep brackets, calls and chained comparisons may nest.
const MAX_NESTING: usize = 64;

const EQUALITIES: &[(&str, Operator)] = &[("=", Operator::Equal), ("!=", Operator::NotEqual)];
const ORDERINGS: &[(&str, Operator)] =
    &[("<=", Operator::LessOrEqual), ("<", Operator::Less), (">=", Operator::GreaterOrEqual), (">", Operator::Greater)];

/// The steps of a path from the document's root; there is at least one.
pub(crate) fn parse(expression: &str) -> Result<Vec<Step>, Error> {
    let mut parser = Parser { expression, at: 0, steps: 0, nesting: 0 };
    let descendant = parser.separator().unwrap_or(false);
    let steps = parser.path(descendant)?;
    if !parser.rest().is_empty() {
        return Err(parser.unexpected("expected `/`, `[` or the end of the path"));
    }
    if steps.is_empty() {
        return Err(parser.refuse("the path must name an element, an attribute or text()"));
    }
    Ok(steps)
}

struct Parser<'a> {
    expression: &'a str,
    at: usize,
    steps: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    /// What is left, after any white space.
    fn rest(&mut self) -> &'a str {
        let rest = self.expression[self.at..].trim_start_matches([' ', '\t', '\r', '\n']);
        self.at = self.expression.len() - rest.len();
        rest
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn expect(&mut self, token: &str, cause: &'static str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(cause)) }
    }

    fn refuse(&self, cause: &'static str) -> Error {
        Error::Syntax { expression: self.expression.to_owned(), at: self.at, cause }
    }

    /// Names the XPath operator that stands here, if there is one.
    fn unexpected(&mut self, otherwise: &'static str) -> Error {
        let cause = match (self.rest().chars().next(), self.name()) {
            (Some('|'), _) => "unions are not supported",
            (Some('+' | '-' | '*'), _) | (_, "div" | "mod") => "arithmetic is not supported",
            _ => otherwise,
        };
        self.refuse(cause)
    }

    /// The name that stands here, with its prefix; it is not consumed.
    fn name(&mut self) -> &'a str {
        let starts = |c: char| c.is_ascii_alphabetic() || c == '_' || !(c.is_ascii() || is_typographic(c));
        let part = |text: &str| match text.starts_with(starts) {
            true => text.find(|c| !(starts(c) || matches!(c, '0'..='9' | '-' | '.'))).unwrap_or(text.len()),
            false => 0,
        };
        let rest = self.rest();
        let first = part(rest);
        let local = rest[first..].strip_prefix(':').filter(|_| first > 0).map_or(0, part);
        &rest[..if local > 0 { first + 1 + local } else { first }]
    }

    /// What follows the name that stands here.
    fn after_name(&mut self) -> &'a str {
        self.rest()[self.name().len()..].trim_start()
    }

    /// Consumes `/` or `//`, and says whether it was the latter.
    fn separator(&mut self) -> Option<bool> {
        if self.eat("//") { Some(true) } else { self.eat("/").then_some(false) }
    }

    fn path(&mut self, mut descendant: bool) -> Result<Vec<Step>, Error> {
        let mut steps = Vec::new();
        loop {
            if self.rest().starts_with("..") {
                return Err(self.refuse("the parent step is not supported; put the rest in a predicate, as in a[b]"));
            }
            if !self.eat(".") {
                steps.push(self.step(std::mem::take(&mut descendant))?);
            }
            match self.separator() {
                Some(double) => descendant |= double,
                None if descendant => return Err(self.refuse("a path cannot end in `//.`")),
                None => return Ok(steps),
            }
        }
    }

    fn step(&mut self, descendant: bool) -> Result<Step, Error> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(self.refuse("an expression may have at most 60 steps"));
        }
        let mut kind = if self.eat("@") { NodeKind::Attribute } else { NodeKind::Element };
        let (word, after) = (self.name(), self.after_name());
        let name = match word {
            "" if self.eat("*") => None,
            "" => return Err(self.refuse("expected a name, `*`, `@name` or text()")),
            _ if after.starts_with("::") => return Err(self.refuse("axes are not supported; use `/`, `//` and `@`")),
            _ if after.starts_with(":*") => return Err(self.refuse("`prefix:*` is not supported")),
            "text" if kind == NodeKind::Element && after.starts_with('(') => {
                self.at = self.expression.len() - after.len() + 1;
                self.expect(")", "expected `)`")?;
                kind = NodeKind::Text;
                None
            }
            _ if after.starts_with('(') => return Err(self.refuse("text() is the only function allowed as a step")),
            _ => {
                self.at += word.len();
                Some(word.to_owned())
            }
        };
        let mut predicates = Vec::new();
        while self.eat("[") {
            predicates.push(match self.disjunction()? {
                number @ Expr::Number(_) => Expr::Compare(Operator::Equal, Box::new([Expr::Position, number])),
                predicate => predicate,
            });
            self.expect("]", "expected `]`")?;
        }
        Ok(Step { descendant, kind, name, predicates })
    }

    fn descend(&mut self) -> Result<(), Error> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING { Err(self.refuse("the expression nests too deeply")) } else { Ok(()) }
    }

    fn disjunction(&mut self) -> Result<Expr, Error> {
        self.descend()?;
        let equality = |parser: &mut Self| parser.chain(EQUALITIES, |parser| parser.chain(ORDERINGS, Self::operand));
        let expr = self.list("or", Expr::Or, |parser| parser.list("and", Expr::And, equality))?;
        self.nesting -= 1;
        Ok(expr)
    }

    fn list(
        &mut self,
        keyword: &str,
        join: fn(Vec<Expr>) -> Expr,
        item: impl Fn(&mut Self) -> Result<Expr, Error>,
    ) -> Result<Expr, Error> {
        let mut items = vec![item(self)?];
        while self.name() == keyword {
            self.at += keyword.len();
            items.push(item(self)?);
        }
        Ok(if items.len() == 1 { items.remove(0) } else { join(items) })
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: impl Fn(&mut Self) -> Result<Expr, Error>,
    ) -> Result<Expr, Error> {
        let (nesting, mut left) = (self.nesting, operand(self)?);
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.eat(token)) {
            self.descend()?;
            left = Expr::Compare(operator, Box::new([left, operand(self)?]));
        }
        self.nesting = nesting;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr, Error> {
        let negative = self.eat("-");
        let rest = self.rest();
        if let Some((number, len)) = leading_number(rest.as_bytes()) {
            self.at += len;
            return Ok(Expr::Number(if negative { -number } else { number }));
        }
        match rest.chars().next() {
            _ if negative => Err(self.refuse("expected a number; arithmetic is not supported")),
            Some(quote @ ('"' | '\'')) => {
                let len = rest[1..].find(quote).ok_or_else(|| self.refuse("this string is never closed"))?;
                self.at += len + 2;
                Ok(Expr::String(rest[1..=len].to_owned()))
            }
            Some('(') => self.arguments().map(|[inner]| inner),
            Some('/') => Err(self.refuse("a path in a predicate must be relative, as in `a` or `.//a`")),
            Some('$') => Err(self.refuse("variables are not supported")),
            Some('.' | '@' | '*') => self.path(false).map(Expr::Path),
            _ if self.name().is_empty() => Err(self.refuse("expected a path, a number or a string in ' or \"")),
            _ if self.name() != "text" && self.after_name().starts_with('(') => self.call(),
            _ => self.path(false).map(Expr::Path),
        }
    }

    fn call(&mut self) -> Result<Expr, Error> {
        let name = self.name();
        let start = self.at;
        self.at += name.len();
        match name {
            "not" => self.arguments().map(|[inner]| Expr::Not(Box::new(inner))),
            "contains" => self.arguments().map(|pair| Expr::Contains(Box::new(pair))),
            "starts-with" => self.arguments().map(|pair| Expr::StartsWith(Box::new(pair))),
            "position" => self.arguments().map(|[]| Expr::Position),
            _ => {
                self.at = start;
                Err(self.refuse("the supported functions are contains, starts-with, not, position and text"))
            }
        }
    }

    fn arguments<const N: usize>(&mut self) -> Result<[Expr; N], Error> {
        self.expect("(", "expected `(`")?;
        let mut arguments = [const { Expr::Position }; N];
        for (index, argument) in arguments.iter_mut().enumerate() {
            if index > 0 {
                self.expect(",", "expected `,` and a second argument")?;
            }
            *argument = self.disjunction()?;
        }
        self.expect(")", "expected `)`")?;
        Ok(arguments)
    }
}

/// The quotes, dashes and spaces that a word processor puts into a pasted expression.
fn is_typographic(c: char) -> bool {
    matches!(c, '\u{80}'..='\u{b6}' | '\u{bb}' | '\u{2000}'..='\u{200b}' | '\u{2010}'..='\u{202f}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_path_agree() {
        let same = [
            ("//a[2]", " // a [ position ( ) = 2.0 ] "),
            ("/a/b", "./a/./b"),
            ("/a//b", "a//./b"),
            ("a[b or c and d]", "a[(b) or (c and d)]"),
            ("a[b = c < d]", "a[b = (c < d)]"),
            ("or[or or and]", "or[(or) or (and)]"),
        ];
        for (left, right) in same {
            assert_eq!(parse(left).unwrap(), parse(right).unwrap());
        }
    }

    #[test]
    fn a_refusal_points_at_its_place() {
        let refused = [
            ("", 0, "expected a name"),
            ("//a/", 4, "expected a name"),
            ("//a[b", 5, "expected `]`"),
            ("//a[last()]", 4, "supported functions"),
            ("count(//a)", 0, "only function"),
            ("//a/..", 4, "parent"),
            ("//a | //b", 4, "unions"),
            ("//a[b + 1]", 6, "arithmetic"),
            ("//a/child::b", 4, "axes"),
            ("//a[//b]", 4, "relative"),
            ("//é[.='x]", 7, "never closed"),
            ("//a[.=“x”]", 6, "string in"),
            ("//a[contains(.)]", 14, "second argument"),
            (&format!("a[{}", "(".repeat(9999)), 66, "too deeply"),
            (&"/a".repeat(61), 121, "60 steps"),
        ];
        for (expression, place, words) in refused {
            let error = parse(expression).unwrap_err();
            assert!(
                matches!(error, Error::Syntax { at, cause, .. } if at == place && cause.contains(words)),
                "{error}"
            );
        }
    }
}
