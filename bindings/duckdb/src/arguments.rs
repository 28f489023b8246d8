//! A call's arguments as a table.

use crate::ffi::{Outcome, Value};
use crate::files::Files;
use libduckdb_sys::{
    DUCKDB_TYPE_DUCKDB_TYPE_ANY as ANY, DUCKDB_TYPE_DUCKDB_TYPE_BOOLEAN as BOOLEAN,
    DUCKDB_TYPE_DUCKDB_TYPE_UBIGINT as UBIGINT, DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR as VARCHAR, duckdb_type,
};
use xwrt::collection::{Patterns, Selection};
use xwrt::query::{Bindings, Dtd};
use xwrt::table::Table;
use xwrt::{Base, DecodeOptions, Model};

/// The files and the rows.
pub(crate) const POSITIONAL: [duckdb_type; 2] = [ANY, VARCHAR];

pub(crate) const NAMED: &[(&str, duckdb_type)] = &[
    ("columns", ANY),
    ("types", ANY),
    ("schema_from", VARCHAR),
    ("nested", BOOLEAN),
    ("trim", BOOLEAN),
    ("all_text", BOOLEAN),
    ("limit", UBIGINT),
    ("member", VARCHAR),
    ("include", ANY),
    ("skip_broken", BOOLEAN),
    ("namespaces", ANY),
    ("variables", ANY),
    ("dtd", ANY),
    ("strict", BOOLEAN),
    ("model", ANY),
    ("patch_from", ANY),
    ("memory_limit", UBIGINT),
];

/// The files that the first argument stands for.
pub(crate) fn paths(argument: Value, files: &Files) -> Outcome<Vec<String>> {
    let patterns = texts(argument).filter(|all| !all.is_empty());
    let patterns = patterns.ok_or("the files must be a path, a pattern or a list of them")?;
    Ok(patterns.iter().map(|pattern| files.expand(pattern)).collect::<Outcome<Vec<_>>>()?.concat())
}

/// Gives a named argument, or null.
pub(crate) struct Arguments<'a>(pub(crate) &'a dyn Fn(&str) -> Value);

impl Arguments<'_> {
    pub(crate) fn table(&self, paths: &[String], rows: Value, files: &Files, threads: usize) -> Outcome<Table> {
        let rows = rows.text().ok_or("the rows must be an XPath expression, such as '//row'")?;
        let mut table = Table::with_bindings(&rows, &self.bindings()?)?;
        for (name, expression) in self.columns()? {
            table = if name == expression { table.path_column(&name) } else { table.column(name, &expression) }?;
        }
        if let Some(path) = self.text("schema_from") {
            let text = String::from_utf8(files.contents(&path)?).map_err(|_| format!("{path}: it is not UTF-8"))?;
            table = table.schema_from(&text).map_err(|error| format!("{path}: {error}"))?;
        }
        for (name, words) in self.pairs("types")? {
            table = table.column_type(name, &words)?;
        }
        table = table.nested(self.flag("nested")).trim(self.flag("trim")).all_text(self.flag("all_text"));
        table = self.number("limit").into_iter().fold(table, Table::limit);
        table = table.strict(self.flag("strict")).options(self.decoding(files)?.threads(threads));
        let dtds = self.texts("dtd")?.iter().map(|path| files.contents(path)).collect::<Outcome<Vec<_>>>()?;
        if !dtds.is_empty() {
            table = table.dtd(&Dtd::new(&dtds)?);
        }
        table = table.select(self.selection()?).skip_broken(self.flag("skip_broken"));
        for path in paths {
            let source = files.source(path)?;
            table = table.source(path, move || Ok(source.clone()));
        }
        Ok(table)
    }

    fn bindings(&self) -> Outcome<Bindings> {
        let (namespaces, variables) = (self.pairs("namespaces")?.into_iter(), self.pairs("variables")?.into_iter());
        let bindings = namespaces.fold(Bindings::new(), |all, (prefix, uri)| all.namespace(prefix, uri));
        Ok(variables.fold(bindings, |all, (name, value)| all.variable(name, value)))
    }

    fn selection(&self) -> Outcome<Selection> {
        let (all, include) =
            (self.text("member").iter().fold(Selection::new(), Selection::member), self.texts("include")?);
        Ok(if include.is_empty() { all } else { all.include(Patterns::new(include)?) })
    }

    /// A bare path names itself.
    fn columns(&self) -> Outcome<Vec<(String, String)>> {
        if matches!(self.0("columns"), Value::Pairs(_)) {
            return self.pairs("columns");
        }
        Ok(self.texts("columns")?.into_iter().map(|path| (path.clone(), path)).collect())
    }

    fn decoding(&self, files: &Files) -> Outcome<DecodeOptions> {
        let mut options =
            self.number("memory_limit").into_iter().fold(DecodeOptions::new(), DecodeOptions::memory_limit);
        for path in self.texts("model")? {
            let model = Model::read(files.source(&path)?.reader()).map_err(|error| format!("{path}: {error}"))?;
            options = options.model(&model);
        }
        for path in self.texts("patch_from")? {
            options = options.patch_from(&Base::new(files.source(&path)?, &path));
        }
        Ok(options)
    }

    fn text(&self, name: &str) -> Option<String> {
        self.0(name).text()
    }

    fn flag(&self, name: &str) -> bool {
        self.text(name).is_some_and(|text| text == "true")
    }

    fn number(&self, name: &str) -> Option<u64> {
        self.text(name)?.parse().ok()
    }

    fn texts(&self, name: &str) -> Outcome<Vec<String>> {
        texts(self.0(name)).ok_or_else(|| format!("{name} must be a string or a list of strings").into())
    }

    fn pairs(&self, name: &str) -> Outcome<Vec<(String, String)>> {
        let pairs = match self.0(name) {
            Value::Null => Some(Vec::new()),
            Value::Pairs(pairs) => pairs.into_iter().map(|(key, value)| key.text().zip(value.text())).collect(),
            Value::Text(_) | Value::List(_) => None,
        };
        pairs.ok_or_else(|| format!("{name} must be a struct or a map of strings, as in {{'name': 'value'}}").into())
    }
}

fn texts(value: Value) -> Option<Vec<String>> {
    match value {
        Value::Null => Some(Vec::new()),
        Value::Text(text) => Some(vec![text]),
        Value::List(items) => items.into_iter().map(Value::text).collect(),
        Value::Pairs(_) => None,
    }
}
