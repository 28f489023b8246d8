//! The jobs. Their output is bytes, or a line of JSON for each result.

use crate::failure::Failure;
use crate::host::{self, Output};
use crate::request::Request;
use serde_json::{Value, json};
use std::io::{self, Read, Write};
use xwrt::collection::{Collection, Member, MemberKind, Members};
use xwrt::query::{self, Query, Scalar, Summary};
use xwrt::table::{Format, Table};
use xwrt::{Decoder, Encoder, Error, Listing, MAGIC};

/// What a step reads at once.
const CHUNK: usize = 1 << 20;

/// How a step has ended. After an error, which is reported, the job is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Step {
    Done,
    More,
    /// It needs the next chunk of a transform stream.
    Starved,
}

pub(crate) type Job = Box<dyn FnMut() -> Result<Step, Failure>>;

/// Does the whole job, or returns its further steps.
pub(crate) fn start(request: Request) -> Result<Option<Job>, Failure> {
    let request = &request;
    // A selection by numbers may be empty, but a member that is asked for must be there.
    if cfg!(feature = "queries") && request.number("member").is_some() && request.text("job") != "member" {
        chosen_member(request)?;
    }
    // Each module is linked with only its own jobs.
    let done = match (cfg!(feature = "queries"), request.text("job")) {
        (false, "pack") => return pack(request).map(Some),
        (false, "unpack") => return unpack(request).map(Some),
        (false, "isArchive") => is_archive(request),
        (false, "list") => list(request),
        (true, "member") => return member(request).map(Some),
        (true, "members") => members(request),
        (true, "paths") => paths(request),
        (true, "query") => evaluate(request),
        (true, "table") => table(request),
        (_, other) => unreachable!("no job is called {other}"),
    };
    done.map(|()| None)
}

fn pack(request: &Request) -> Result<Job, Failure> {
    let mut encoder = Encoder::new(Output, &request.packing()?)?;
    request.source().iter().for_each(|(source, _)| encoder.expect_len(source.len()));
    let (mut encoder, mut input, mut buffer) = (Some(encoder), request.reader(), vec![0; CHUNK]);
    Ok(Box::new(move || {
        let len = input.read(&mut buffer)?;
        if len == 0 {
            encoder.take().map(Encoder::finish).transpose()?;
            return Ok(Step::Done);
        }
        encoder.iter_mut().try_for_each(|encoder| encoder.write_all(&buffer[..len]))?;
        Ok(Step::More)
    }))
}

fn unpack(request: &Request) -> Result<Job, Failure> {
    // With one buffer for all the output, the host is spared a copy. A fault is left for the decoder to report.
    if request.flag("whole")
        && let Ok(listing) = Listing::skim(request.named_source().0.reader())
    {
        host::reserve(listing.original.min(request.number("outputLimit").unwrap_or(u64::MAX)));
    }
    let mut decoder = Decoder::with_options(request.reader(), &request.reading()?);
    Ok(Box::new(move || match decoder.next_chunk()? {
        Some(chunk) => Ok(Output.write_all(chunk).map(|()| Step::More)?),
        None => Ok(Step::Done),
    }))
}

fn collection(request: &Request) -> Result<Collection, Failure> {
    Ok(Collection::open(&request.named_source().0, &request.reading()?)?.ok_or(Error::NotACollection)?)
}

/// A reader of the member that has the given name or number.
fn chosen_member(request: &Request) -> Result<Members, Failure> {
    if let Some(name) = request.member() {
        return Ok(collection(request)?.member(name)?.1);
    }
    let mut members = collection(request)?.select(request.selection()).members()?;
    match members.next_member()? {
        Some(member) if member.kind == MemberKind::File => Ok(members),
        _ => Err(Failure::Named("MemberError", "no regular file has that number".into())),
    }
}

fn member(request: &Request) -> Result<Job, Failure> {
    let (mut member, mut buffer) = (chosen_member(request)?, vec![0; CHUNK]);
    Ok(Box::new(move || match member.read(&mut buffer)? {
        0 => Ok(Step::Done),
        len => Ok(Output.write_all(&buffer[..len]).map(|()| Step::More)?),
    }))
}

fn print(value: Value) -> io::Result<()> {
    let mut line = serde_json::to_vec(&value)?;
    line.push(b'\n');
    Output.write_all(&line)
}

fn warn(summary: &Summary) {
    summary.messages().for_each(|text| host::report("warning", &text));
}

fn is_archive(request: &Request) -> Result<(), Failure> {
    let mut start = Vec::new();
    request.reader().take(MAGIC.len() as u64).read_to_end(&mut start)?;
    Ok(print(xwrt::is_archive(&start).into())?)
}

fn list(request: &Request) -> Result<(), Failure> {
    let reader = request.named_source().0.reader();
    let listing = if request.flag("usage") {
        Listing::read_in_detail(reader, &request.reading()?)
    } else {
        Listing::skim(reader)
    };
    let Listing { original, packed, blocks, levels, usage, trailing_data, .. } = listing?;
    let mut summary = Summary::default();
    summary.trailing_data = trailing_data;
    warn(&summary);
    print(json!([original, packed, blocks, levels]))?;
    for part in usage {
        print(json!([String::from_utf8_lossy(&part.name), part.codec, part.backend, part.original, part.packed]))?;
    }
    Ok(())
}

fn members(request: &Request) -> Result<(), Failure> {
    let Some(collection) = Collection::open(&request.named_source().0, &request.reading()?)? else { return Ok(()) };
    let mut members = collection.members()?;
    while let Some(member) = members.next_member()? {
        let Member { number, kind, size, modified, mode, link, .. } = &member;
        let link = link.as_deref().map(String::from_utf8_lossy);
        print(json!([number, member.name_lossy(), kind.name(), size, modified, mode, link]))?;
    }
    Ok(())
}

fn paths(request: &Request) -> Result<(), Failure> {
    warn(&query::paths(request.input()?, |path, count| print(json!([path, count])))?);
    Ok(())
}

/// The first line says whether nodes follow, or each document's value.
fn evaluate(request: &Request) -> Result<(), Failure> {
    let query = Query::with_bindings(request.text("expression"), &request.bindings())?;
    let (query, input) = (query.standalone(request.flag("standalone")), request.input()?);
    let gives_nodes = query.selects_nodes() || request.flag("needsNodes");
    print(gives_nodes.into())?;
    warn(&match (gives_nodes, request.flag("text")) {
        (true, true) => query.texts(input, |text| print(text.into())),
        (true, false) => query.nodes(input, |one| print(json!([one.path, one.offset, one.text, one.xml, one.member]))),
        (false, _) => query.values(input, |member, value| match value {
            // JSON lacks NaN and the infinities.
            Scalar::Number(_) => print(json!([member, [value.to_string()]])),
            Scalar::String(text) => print(json!([member, text])),
            Scalar::Boolean(holds) => print(json!([member, holds])),
        }),
    }?);
    Ok(())
}

fn table(request: &Request) -> Result<(), Failure> {
    let (source, name) = request.named_source();
    let table = Table::with_bindings(request.text("expression"), &request.bindings())?
        .select(request.selection())
        .source(name, move || Ok(source.clone()))
        .options(request.reading()?)
        .nested(request.flag("nested"))
        .trim(request.flag("trim"))
        .all_text(request.flag("allText"))
        .skip_broken(request.flag("skipBroken"))
        .strict(request.flag("strict"));
    let table = request.pairs("columns").try_fold(table, |table, (name, expression)| match name == expression {
        true => table.path_column(name),
        false => table.column(name, expression),
    })?;
    let table = request.pairs("types").try_fold(table, |table, (name, words)| table.column_type(name, words))?;
    let table = request.dtd()?.iter().fold(table, Table::dtd);
    let table = request.number("limit").into_iter().fold(table, Table::limit);
    // The optimiser sees that no other format is asked for, and leaves Parquet's and Arrow's writers out.
    let format = match request.text("format") {
        "schema" => return Ok(print(table.schema()?.to_string().into())?),
        "csv" => Format::Csv,
        "tsv" => Format::Tsv,
        _ => Format::JsonLines,
    };
    let written = table.write(format, Output)?;
    written.summaries.iter().for_each(warn);
    written.notes.iter().for_each(|note| host::report("warning", &note.to_string()));
    Ok(())
}
