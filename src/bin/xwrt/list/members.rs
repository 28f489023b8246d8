//! `--members`: the names in a tar or zip file, one a line or as JSON.

use crate::args::Args;
use crate::output::{Output, STDOUT};
use crate::progress::Progress;
use crate::report::{Context, Failure, printable};
use crate::source::{Input, Source, collection};
use serde_json::Value;
use std::io::{self, BufWriter, Read, Write};
use xwrt::collection::{Member, Members};

const BUFFER: usize = 64 << 10;

pub fn list(args: &Args, source: &Source) -> Result<(), Failure> {
    let input = Input::open_archive(source, args)?;
    match collection::members_of_file(args, &input, &Progress::hidden()).about(&input.name)? {
        Some(members) => print(args, source, members),
        None => print(args, source, Members::stream(&input.file, &args.decode_options()).about(&input.name)?),
    }
}

fn print(args: &Args, source: &Source, members: Members<impl Read>) -> Result<(), Failure> {
    let mut members = members.select(args.collection.selection(source.is_included).map_err(Failure::error)?);
    let label = if args.files.len() > 1 || args.recursive { format!("{}:", source.name) } else { String::new() };
    let file = Value::from(source.path_lossy());
    let mut out = BufWriter::with_capacity(BUFFER, Output::stdout()?);
    while let Some(member) = members.next_member().about(&source.name)? {
        let written = if args.json { object(&file, &member, &mut out) } else { line(args, &label, &member, &mut out) };
        written.and_then(|()| out.write_all(if args.query.null { b"\0" } else { b"\n" })).about(STDOUT)?;
    }
    out.flush().about(STDOUT)?;
    collection::check_end(&members, &source.name)
}

fn line(args: &Args, label: &str, member: &Member, out: &mut impl Write) -> io::Result<()> {
    out.write_all(label.as_bytes())?;
    if args.verbose {
        write!(out, "{}\t{}\t", member.size, time(member))?;
    }
    // A script that takes NUL for the end gets the name that `--member` needs.
    let is_raw = args.query.null || member.name.iter().all(|byte| matches!(byte, b' '..=b'~'));
    if is_raw { out.write_all(&member.name) } else { out.write_all(printable(&member.name).as_bytes()) }
}

fn object(file: &Value, member: &Member, out: &mut impl Write) -> io::Result<()> {
    let Member { kind, size, modified, mode, link, .. } = member;
    let (name, kind, time) = (Value::from(member.name_lossy()), kind.name(), time(member));
    write!(out, r#"{{"file":{file},"member":{name},"kind":"{kind}","size":{size},"#)?;
    write!(out, r#""time":"{time}","modified":{modified},"mode":"{mode:04o}""#)?;
    if let Some(link) = link {
        write!(out, r#","link":{}"#, Value::from(String::from_utf8_lossy(link)))?;
    }
    out.write_all(b"}")
}

/// In UTC; in seconds if it is too far off for a date.
fn time(member: &Member) -> String {
    let time = chrono::DateTime::from_timestamp(member.modified, 0);
    time.map_or_else(|| member.modified.to_string(), |time| time.to_rfc3339_opts(chrono::SecondsFormat::Secs, true))
}
