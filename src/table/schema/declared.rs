//! The words for types, as a schema prints them and as a user gives them.

use crate::query::columns::{MAX_COLUMNS, MAX_DEPTH};
use crate::table::Cause;
use crate::table::convert::{Origin, ValueType};
use crate::table::time_format::TimeFormat;
use crate::table::types::Type;
use std::fmt;

const LIST: &str = "list of ";
const STRUCT: &str = "struct";
/// What ends a field's type in a struct.
const FIELD_ENDS: [char; 2] = [',', '}'];
const KNOWN: &str = "the types are integer, float, boolean, date, timestamp, timestamp (UTC), text, \
                     date:FORMAT, timestamp:FORMAT, list of TYPE and struct {NAME: TYPE, ...}";

/// A column's whole type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Declared {
    /// The levels of lists around its items.
    pub(crate) lists: usize,
    pub(crate) item: Item,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Item {
    Value(ValueType),
    Struct(Vec<(String, Declared)>),
}

impl Declared {
    /// The error is a reason.
    pub(crate) fn parse(words: &str, origin: Origin) -> Result<Self, String> {
        let mut parser = Parser { rest: words, origin, fields: 0 };
        let declared = parser.declared(0, false)?;
        if parser.rest.trim().is_empty() {
            Ok(declared)
        } else {
            Err(format!("\"{}\" is no type; {KNOWN}", words.trim()))
        }
    }

    /// The columns of a printed schema. Since editors turn tabs into spaces, a line without one is split at a space.
    pub(crate) fn parse_schema(text: &str) -> Result<Vec<(String, Self)>, Cause> {
        let mut columns: Vec<(String, Self)> = Vec::new();
        let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r')).map(str::trim);
        for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.is_empty()) {
            let fault = |why: String| Cause::BadSchema(format!("line {number} of the schema: {why}"));
            let pair = line.rsplit_once('\t').or_else(|| line.split_once(' '));
            let (name, words) = pair.ok_or_else(|| fault("it needs a name, a tab and a type".into()))?;
            let name = name.trim_end().to_owned();
            if columns.iter().any(|(other, _)| *other == name) {
                return Err(fault(Cause::RepeatedName(name).to_string()));
            }
            if columns.len() == MAX_COLUMNS {
                return Err(fault(Cause::TooManyColumns.to_string()));
            }
            columns.push((name, Self::parse(words, Origin::Schema).map_err(fault)?));
        }
        if columns.is_empty() { Err(Cause::BadSchema("the schema has no columns".into())) } else { Ok(columns) }
    }

    fn write(&self, is_field: bool, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.lists).try_for_each(|_| f.write_str(LIST))?;
        match &self.item {
            Item::Value(ValueType { of, origin: Origin::Inferred, .. }) => f.write_str(of.name()),
            Item::Value(ValueType { of, format: None, .. }) => f.write_str(of.full_name()),
            Item::Value(ValueType { of, format: Some(TimeFormat { text, .. }), .. }) => {
                let needs_quotes =
                    text.starts_with('"') || text.trim() != text || is_field && text.contains(FIELD_ENDS);
                let format = if needs_quotes { serde_json::Value::from(&**text).to_string() } else { text.clone() };
                write!(f, "{}:{format}", of.full_name())
            }
            Item::Struct(fields) => {
                for (number, (name, field)) in fields.iter().enumerate() {
                    if number == 0 { write!(f, "{STRUCT} {{{name}: ") } else { write!(f, ", {name}: ") }?;
                    field.write(true, f)?;
                }
                f.write_str("}")
            }
        }
    }
}

impl fmt::Display for Declared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(false, f)
    }
}

/// Recursive descent, to a depth that `MAX_DEPTH` bounds.
struct Parser<'a> {
    rest: &'a str,
    origin: Origin,
    /// How many values it has read the types of.
    fields: usize,
}

impl Parser<'_> {
    /// Passes over these words, in any letter case, if they come next.
    fn take(&mut self, words: &str) -> bool {
        let split = self.rest.trim_start().split_at_checked(words.len());
        split.filter(|(start, _)| start.eq_ignore_ascii_case(words)).map(|(_, rest)| self.rest = rest).is_some()
    }

    /// `depth` counts the steps from the row to the struct that it lies in.
    fn declared(&mut self, depth: usize, is_field: bool) -> Result<Declared, String> {
        let lists = std::iter::from_fn(|| self.take(LIST).then_some(())).count();
        let depth = depth + lists.max(1);
        // An element's text is one level below it.
        if depth > MAX_DEPTH + usize::from(is_field) {
            return Err(format!("the type nests more than {MAX_DEPTH} deep"));
        }
        let item =
            if self.take(STRUCT) { Item::Struct(self.fields(depth)?) } else { Item::Value(self.value(is_field)?) };
        Ok(Declared { lists, item })
    }

    fn fields(&mut self, depth: usize) -> Result<Vec<(String, Declared)>, String> {
        let (mut fields, malformed) =
            (Vec::<(String, Declared)>::new(), || "write struct {NAME: TYPE, ...}".to_owned());
        while self.take(if fields.is_empty() { "{" } else { "," }) {
            // A name may have a prefix, so only a colon with a space ends it.
            let (name, rest) = self.rest.split_once(": ").ok_or_else(malformed)?;
            let name = name.trim().to_owned();
            if fields.iter().any(|(other, _)| *other == name) {
                return Err(Cause::RepeatedName(name).to_string());
            }
            self.rest = rest;
            fields.push((name, self.declared(depth, true)?));
        }
        if !fields.is_empty() && self.take("}") { Ok(fields) } else { Err(malformed()) }
    }

    fn value(&mut self, is_field: bool) -> Result<ValueType, String> {
        self.fields += 1;
        if self.fields > MAX_COLUMNS {
            return Err(Cause::TooManyColumns.to_string());
        }
        // From the last, since `timestamp` begins the names of the others.
        let mut types = Type::BY_PREFERENCE.into_iter().chain([Type::Text]).rev();
        let Some(mut of) = types.find(|one| self.take(one.full_name())) else {
            let word = self.rest.split(FIELD_ENDS).next().unwrap_or_default().trim();
            return Err(format!("\"{word}\" is no type; {KNOWN}"));
        };
        let has_format = matches!(of, Type::Date | Type::Timestamp { .. }) && self.take(":");
        let format = has_format.then(|| self.format(is_field)).transpose()?;
        if let (Type::Timestamp { is_utc, .. }, Some(format)) = (&mut of, &format) {
            *is_utc |= format.has_zone();
        }
        Ok(ValueType { of, origin: self.origin, format })
    }

    /// A JSON string, or else all up to the type's end.
    fn format(&mut self, is_field: bool) -> Result<TimeFormat, String> {
        let rest = self.rest.trim_start();
        let mut quoted = serde_json::Deserializer::from_str(rest).into_iter::<String>();
        let (text, len) = match quoted.next() {
            Some(Ok(text)) => (text, quoted.byte_offset()),
            _ => {
                let len = rest.find(FIELD_ENDS).filter(|_| is_field).unwrap_or(rest.len());
                (rest[..len].trim_end().to_owned(), len)
            }
        };
        self.rest = &rest[len..];
        TimeFormat::new(&text).ok_or_else(|| format!("\"{text}\" is no format in strftime's codes, such as %d/%m/%Y"))
    }
}
