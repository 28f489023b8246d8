//! Finds the place of a value that does not fit its type. Columns are read without offsets, so this asks a query.

use super::members::{member_at_fault, next_document};
use super::named_source::NamedSource;
use super::schema::column::{Column, Columns, Content, full_name};
use super::{Cause, Error, Table};
use crate::query::{self, Found, Query};
use std::io;

/// Stands for the value in the queries. A user's variable of this name would be hidden from them.
const VALUE: &str = "xwrt-misfit";
/// A query that would hold more than this is given up, and the error goes without an offset.
const MAX_MEMORY: u64 = 1 << 30;

/// A query, and the number of its matches to pass over.
type Search = (String, usize);

impl Table {
    /// Adds the input, the member and the offset to a [`Cause::Misfit`].
    pub(super) fn locate(&self, mut error: Error, columns: &Columns) -> Error {
        let Cause::Misfit { column, value, is_extra, .. } = &mut error.cause else { return error };
        let mut searches = Vec::new();
        columns.visit(&mut |path| {
            if searches.is_empty() && full_name(path) == *column {
                searches = self.searches(path, columns, *is_extra);
            }
        });
        let options = self.options.clone().memory_limit(self.options.memory_limit.unwrap_or(MAX_MEMORY));
        let find = |document: &NamedSource| {
            let bindings = self.bindings.clone().with_file(&document.name).variable(VALUE, &**value);
            searches.iter().find_map(|(expression, skipped)| {
                let input = self.input(document).ok()?.options(options.clone());
                nth_match(&Query::with_bindings(expression, &bindings).ok()?, input, *skipped)
            })
        };
        let in_input = |source: &NamedSource| {
            let Some(collection) = source.collection(&options).ok()? else { return Some((None, find(source)?)) };
            let mut members = collection.members().ok()?.documents();
            let documents = std::iter::from_fn(|| next_document(&mut members, &options).transpose());
            let documents =
                documents.take_while(|next| next.as_ref().err().is_none_or(|error| member_at_fault(error).is_some()));
            let mut suspects =
                documents.flatten().filter(|(one, _)| error.member.as_ref().is_none_or(|name| *name == one.name));
            suspects.find_map(|(member, _)| find(&member).map(|found| (Some(member.name), found)))
        };
        let mut suspects =
            self.sources.iter().filter(|source| error.input.as_ref().is_none_or(|name| *name == source.name));
        if let Some((source, (member, found))) = suspects.find_map(|source| Some((source, in_input(source)?))) {
            (error.input, error.member, error.offset) = (Some(source.name.clone()), member, Some(found.offset));
            if *is_extra && value.is_empty() {
                *value = found.text;
            }
        }
        error
    }

    /// Queries for the value of the last column of `path`, and then for its row.
    fn searches(&self, path: &[&Column], columns: &Columns, is_extra: bool) -> Vec<Search> {
        let rows = if self.rows_text.contains('|') { format!("({})", self.rows_text) } else { self.rows_text.clone() };
        let is_value = |expression: &str| format!("normalize-space({expression}) = normalize-space(${VALUE})");
        let column = path[path.len() - 1];
        let steps = columns.field_tree.way_to(column.field);
        let names = |steps: &[usize]| steps.iter().map(|&step| format!("/{}", columns.field_tree.name(step))).collect();
        // The steps after the last list lead to one value at most.
        let single = column.way.iter().rev().take_while(|step| !step.is_list).count();
        let (above, own): (String, String) = match steps.split_at(steps.len() - single) {
            _ if columns.field_tree.is_computed(column.field) => {
                (String::new(), format!("/{}", self.expression_of(&path[0].name)))
            }
            (above, own) => (names(above), names(own)),
        };
        let relative = own.strip_prefix('/').unwrap_or(".");
        if !is_extra {
            let value = format!("{rows}{above}{own}[{}]", is_value("."));
            return vec![(value, 0), (format!("{rows}{above}[{}]", is_value(relative)), 0)];
        }
        let is_same = match column.content {
            Content::Value(_) => format!(" and {}", is_value(&format!("({relative})[2]"))),
            Content::Struct(_) => String::new(),
        };
        let parent = format!("{rows}{above}[count({relative}) > 1{is_same}]");
        vec![(format!("{parent}{own}"), 1), (parent, 0)]
    }
}

fn nth_match(query: &Query, input: query::Input<'_>, mut skipped: usize) -> Option<Found> {
    let mut found = None;
    _ = query.nodes(input, |node| {
        if skipped > 0 {
            skipped -= 1;
            return Ok(());
        }
        found = Some(node.clone());
        Err(io::ErrorKind::Interrupted.into())
    });
    found
}
