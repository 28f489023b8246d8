//! Lowered paths as XPath again, for `explain`. A value that is not known before the query runs shows as `…`.

use super::{Predicate, Step, Test};
use crate::query::syntax::{NodeKind, number_text};
use std::fmt::{self, Display, Formatter};

/// Displays steps as a path from the document.
pub(crate) struct PathText<'a>(pub(crate) &'a [Step]);

impl Display for PathText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|step| write!(f, "{}{step}", if step.descendant { "//" } else { "/" }))
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = self.name.as_ref().map_or("*".into(), ToString::to_string);
        match self.kind {
            NodeKind::Element => f.write_str(&name),
            NodeKind::Attribute => write!(f, "@{name}"),
            NodeKind::Text => f.write_str("text()"),
            _ => f.write_str("node()"),
        }?;
        self.predicates.iter().try_for_each(|predicate| write!(f, "[{predicate}]"))
    }
}

impl Display for Predicate {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (steps, test) = match self {
            Self::Or(all) | Self::And(all) if !all.is_empty() => {
                let show = |one: &Self| match one {
                    Self::Or(inner) if inner.len() > 1 => format!("({one})"),
                    _ => one.to_string(),
                };
                let word = if matches!(self, Self::Or(_)) { " or " } else { " and " };
                return f.write_str(&all.iter().map(show).collect::<Vec<_>>().join(word));
            }
            Self::Or(_) | Self::And(_) | Self::Relation(..) => return f.write_str("…"),
            Self::Not(inner) => return write!(f, "not({inner})"),
            Self::Any(steps, test) => (steps, test.as_ref()),
            Self::First(steps, test) => (steps, Some(test)),
        };
        let path = format!(".{}", PathText(steps));
        let path = path.strip_prefix("./").filter(|rest| !rest.starts_with('/')).unwrap_or(&path);
        let text = String::from_utf8_lossy(test.and_then(Test::pattern).unwrap_or_default());
        match test {
            None => f.write_str(path),
            Some(Test::Equals(_)) => write!(f, "{path} = {text:?}"),
            Some(Test::Differs(_)) => write!(f, "{path} != {text:?}"),
            Some(Test::Number(operator, number)) if number.is_nan() => write!(f, "{path} {} …", operator.sign()),
            Some(Test::Number(operator, number)) => write!(f, "{path} {} {}", operator.sign(), number_text(*number)),
            Some(Test::Contains(_)) => write!(f, "contains({path}, {text:?})"),
            Some(Test::StartsWith(_)) => write!(f, "starts-with({path}, {text:?})"),
            Some(Test::Among(_) | Test::Within(..)) => write!(f, "{path} = …"),
        }
    }
}
