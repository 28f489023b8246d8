//! Prints the answer to a query, a search or `--paths`: as lines or as JSON, ended with a line feed or with NUL.

use super::hints::{Hints, Kept};
use super::{Answer, Question};
use crate::args::Args;
use crate::document;
use crate::output::Output;
use crate::progress::Progress;
use crate::report::{Context, Failure, printable};
use crate::source::{Input, Source};
use crate::target::Target;
use serde_json::Value;
use std::io::{self, BufWriter, IsTerminal, Write};
use xwrt::query::{self, Error, Query, Scalar, Search, Summary};

struct Printer<'a> {
    args: &'a Args,
    name: &'a str,
    /// What stands before each line: the source's name, where there are several.
    label: String,
    /// The source's name in JSON.
    file: Value,
    out: BufWriter<&'a mut Output>,
    progress: Progress,
}

pub fn run(
    args: &Args,
    question: &Question,
    source: &Source,
    limit: Option<u64>,
    hints: &mut Hints,
) -> Result<Answer, Failure> {
    let input = Input::open_archive(source, args)?;
    let mut output = Target::named(args)?.create(args, &input, false)?;
    let lists_names = args.collection.files_with_matches;
    let is_scalar = !lists_names && matches!(question, Question::Query(query) if !query.selects_nodes());
    // A bar would get in the way of results that are shown as they come.
    let is_hidden = output.file.is_terminal() && !(args.query.count || args.query.paths || is_scalar);
    let progress = if is_hidden { Progress::hidden() } else { Progress::new(args, &input.name, input.len()) };
    let kept = Kept::default();
    let (document, _) = document::open(args, source, &input, &progress, |pipe| kept.tap(pipe))?;
    let document = limit.into_iter().fold(document, query::Input::limit);
    let mut printer = Printer {
        args,
        name: &input.name,
        label: if args.files.len() > 1 || args.recursive { format!("{}:", input.name) } else { String::new() },
        file: source.path_lossy().into(),
        out: BufWriter::with_capacity(super::BUFFER, &mut output),
        progress,
    };
    let mut values = Values::default();
    let summary = match question {
        Question::Query(query) if lists_names => {
            query.documents_with_matches(document, |member| printer.document(member))
        }
        Question::Search(search) if lists_names => {
            search.documents_with_matches(document, |member| printer.document(member))
        }
        Question::Query(query) if is_scalar => query.values(document, |member, value| {
            values.note(&value);
            printer.scalar(member, value)
        }),
        Question::Query(query) => printer.nodes(query, document),
        Question::Search(search) => printer.hits(search, document),
        Question::Paths => printer.paths(document),
    };
    let summary = document::about(summary, &input.name)?;
    printer.out.flush().about(&input.name)?;
    drop(printer);
    output.commit(false)?;
    if let Question::Query(query) = question {
        let is_empty = if is_scalar { !values.has_something } else { summary.count == 0 && limit != Some(0) };
        hints.gather(args, query, is_empty, source, &input, &kept);
    }
    Ok(Answer { is_hit: if is_scalar { values.has_hit } else { summary.count > 0 }, summary })
}

/// What an expression that gives no nodes has given for a source's documents.
#[derive(Default)]
struct Values {
    /// Anything but false.
    has_hit: bool,
    /// Anything but what it gives when its paths find no nodes.
    has_something: bool,
}

impl Values {
    fn note(&mut self, value: &Scalar) {
        self.has_hit |= *value != Scalar::Boolean(false);
        self.has_something |= match value {
            Scalar::Number(number) => *number != 0.0 && !number.is_nan(),
            Scalar::String(text) => !text.is_empty(),
            Scalar::Boolean(holds) => *holds,
        };
    }
}

impl Printer<'_> {
    fn nodes(&mut self, query: &Query, input: query::Input<'_>) -> Result<Summary, Error> {
        let flags = &self.args.query;
        if flags.count {
            self.count(query.count(input)?)
        } else if self.args.json {
            query.nodes(input, |node| {
                let [path, text, xml] = [&node.path, &node.text, &node.xml].map(|text| text.as_str().into());
                self.object(
                    node.member.as_deref(),
                    [("path", path), ("offset", node.offset.into()), ("text", text), ("xml", xml)],
                )
            })
        } else if flags.text {
            query.texts(input, |text| self.line(text.as_bytes()))
        } else if flags.null || !self.label.is_empty() {
            // Labels are UTF-8 and the sources may differ; UTF-16 is full of NULs.
            query.matches(input, |one| self.line(&one.to_utf8()))
        } else {
            query.matches(input, |one| {
                // So may the members.
                if one.member().is_some() && self.args.collection.member().is_none() {
                    return self.line(&one.to_utf8());
                }
                self.out.write_all(one.bytes()).and_then(|()| self.out.write_all(one.line_feed()))
            })
        }
    }

    fn scalar(&mut self, member: Option<&str>, value: Scalar) -> io::Result<()> {
        let text = value.to_string();
        self.progress = Progress::hidden();
        if !self.args.json {
            return self.line_of(member, &text);
        }
        let json = match value {
            // XPath prints a finite number as JSON does. The others become null.
            Scalar::Number(_) => text.parse().unwrap_or(Value::Null),
            Scalar::String(text) => text.into(),
            Scalar::Boolean(holds) => holds.into(),
        };
        self.object(member, [("text", text.into()), ("value", json)])
    }

    /// Prints the name of a member or a loose file. A script that takes NUL for the end gets it without escapes.
    fn document(&mut self, member: Option<&str>) -> io::Result<()> {
        match member {
            _ if self.args.json => self.object(member, []),
            Some(name) if self.args.query.null => self.line(name.as_bytes()),
            Some(name) => self.line(printable(name.as_bytes()).as_bytes()),
            None => {
                let name = self.file.as_str().filter(|_| self.args.query.null).unwrap_or(self.name);
                self.out.write_all(&[name.as_bytes(), &[self.end()]].concat())
            }
        }
    }

    fn hits(&mut self, search: &Search, input: query::Input<'_>) -> Result<Summary, Error> {
        if self.args.query.count {
            return self.count(search.count(input)?);
        }
        search.hits(input, |hit| {
            let texts = [&hit.path, &hit.value];
            if self.args.json {
                let [path, text] = texts.map(|text| text.as_str().into());
                return self
                    .object(hit.member.as_deref(), [("path", path), ("offset", hit.offset.into()), ("text", text)]);
            }
            let [path, value] = texts.map(|text| printable(text.as_bytes()));
            self.line_of(hit.member.as_deref(), &format!("{}\t{path}\t{value}", hit.offset))
        })
    }

    fn paths(&mut self, input: query::Input<'_>) -> Result<Summary, Error> {
        query::paths(input, |path, count| {
            let line = format!("{count}\t{}", printable(path.as_bytes()));
            self.last(&line, [("path", path.into()), ("count", count.into())])
        })
    }

    fn count(&mut self, summary: Summary) -> Result<Summary, Error> {
        let count = summary.count;
        self.last(&count.to_string(), [("count", count.into())]).map(|()| summary).map_err(Error::Output)
    }

    /// Prints a result that comes once the reading is over.
    fn last<const N: usize>(&mut self, line: &str, fields: [(&str, Value); N]) -> io::Result<()> {
        self.progress = Progress::hidden();
        if self.args.json { self.object(None, fields) } else { self.line(line.as_bytes()) }
    }

    fn object<const N: usize>(&mut self, member: Option<&str>, fields: [(&str, Value); N]) -> io::Result<()> {
        write!(self.out, "{{\"file\":{}", self.file)?;
        member.into_iter().try_for_each(|name| write!(self.out, ",\"member\":{}", Value::from(name)))?;
        fields.iter().try_for_each(|(key, value)| write!(self.out, ",\"{key}\":{value}"))?;
        self.out.write_all(&[b'}', self.end()])
    }

    /// Prints a line after its member's name, unless `--member` has said which that is.
    fn line_of(&mut self, member: Option<&str>, text: &str) -> io::Result<()> {
        match member.filter(|_| self.args.collection.member().is_none()) {
            Some(name) => self.line(format!("{}:{text}", printable(name.as_bytes())).as_bytes()),
            None => self.line(text.as_bytes()),
        }
    }

    fn line(&mut self, bytes: &[u8]) -> io::Result<()> {
        [self.label.as_bytes(), bytes, &[self.end()]].iter().try_for_each(|part| self.out.write_all(part))
    }

    fn end(&self) -> u8 {
        if self.args.query.null { 0 } else { b'\n' }
    }
}
