//! `--list`: a table for people, or JSON for scripts.

mod members;

use crate::args::Args;
use crate::output::{Output, STDOUT};
use crate::report::{Context, Failure, printable};
use crate::sizes::{display, percent};
use crate::source::{Input, Source};
use std::cell::Cell;
use std::io::Write;
use xwrt::{BaseId, Form, Listing, Usage};

const BAR_WIDTH: u64 = 20;
/// Longer names push their row's columns aside and leave the other rows alone.
const MAX_NAME_WIDTH: usize = 40;

/// Lists one source a call, with a heading before the first.
pub fn lister(args: &Args) -> impl Fn(&Source) -> Result<(), Failure> {
    let is_first = Cell::new(true);
    move |source| if args.collection.members { members::list(args, source) } else { list(args, source, &is_first) }
}

fn list(args: &Args, source: &Source, is_first: &Cell<bool>) -> Result<(), Failure> {
    let (input, name) = (Input::open_archive(source, args)?, &source.name);
    let listing = if args.verbose {
        Listing::read_in_detail(&input.file, &args.decode_options())
    } else if input.is_seekable() {
        Listing::skim(&input.file)
    } else {
        Listing::read(&input.file)
    };
    let listing = listing.about(name)?;
    let text = if args.json {
        json(source.path.as_ref().map_or(b"-", |path| path.as_os_str().as_encoded_bytes()), &listing)
    } else {
        table(name, &listing, is_first.take() || args.verbose)
    };
    Output::stdout()?.write_all(text.as_bytes()).about(STDOUT)?;
    match listing.trailing_data {
        Some(offset) => Err(Failure::warning(format_args!("{name}: junk follows the archive, from byte {offset}"))),
        None => Ok(()),
    }
}

fn form_name(form: Form) -> String {
    format!("{form:?}").to_lowercase()
}

fn table(name: &str, listing: &Listing, has_heading: bool) -> String {
    let row = |[original, packed, ratio, level, blocks, memory, name]: [&str; 7]| {
        format!("{original:>13} {packed:>12} {ratio:>8} {level:>7} {blocks:>6} {memory:>10}  {name}\n")
    };
    let tree_forms = listing.forms.iter().filter(|&&form| form != Form::Containers).map(|&form| form_name(form));
    let levels: Vec<String> = listing.levels.iter().map(u32::to_string).chain(tree_forms).collect();
    let Listing { original, packed, blocks, memory, .. } = *listing;
    let mut text = String::new();
    if has_heading {
        text += &row(["Original", "Packed", "Ratio", "Level", "Blocks", "Memory", "Name"]);
    }
    let (ratio, levels, memory) = (percent(packed, original), levels.join(","), display(memory));
    let name = listing.models.iter().fold(name.to_owned(), |name, model| format!("{name} (model {model})"));
    let name = listing.bases.iter().fold(name, |name, base| {
        format!("{name} (needs the base {}, {} bytes)", printable(base.name().as_bytes()), base.size())
    });
    text += &row([&original.to_string(), &packed.to_string(), &ratio, &levels, &blocks.to_string(), &memory, &name]);
    if !listing.usage.is_empty() {
        text += &usage_table(listing);
    }
    text
}

fn usage_table(listing: &Listing) -> String {
    let names: Vec<String> = listing.usage.iter().map(|usage| printable(&usage.name)).collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(MAX_NAME_WIDTH);
    let codec_width = listing.usage.iter().map(|usage| usage.codec.len()).fold("Codec".len(), usize::max);
    let row = |[name, codec, backend, original, packed, share, bar]: [&str; 7]| {
        let row =
            format!("{name:width$}  {codec:codec_width$}  {backend:8} {original:>11} {packed:>10} {share:>7} {bar}");
        format!("{}\n", row.trim_end())
    };
    let largest = listing.usage.iter().map(|usage| usage.packed).fold(1, u64::max);
    let mut text = format!("\n{}", row(["Container", "Codec", "Back end", "Original", "Packed", "Share", ""]));
    for (&Usage { codec, backend, original, packed, .. }, name) in listing.usage.iter().zip(&names) {
        let bar = "#".repeat((BAR_WIDTH as f64 * packed as f64 / largest as f64).round() as usize);
        let share = percent(packed, listing.packed);
        text += &row([name, codec, backend, &original.to_string(), &packed.to_string(), &share, &bar]);
    }
    text + "\n"
}

/// One object on one line.
fn json(name: &[u8], listing: &Listing) -> String {
    let Listing { original, packed, frames, blocks, memory, levels, .. } = listing;
    let ratio = if *original == 0 { "null".into() } else { format!("{:.6}", *packed as f64 / *original as f64) };
    let forms: Vec<String> = listing.forms.iter().map(|&form| form_name(form)).collect();
    let [levels, forms] = [format!("{levels:?}"), format!("{forms:?}")].map(|list| list.replace(' ', ""));
    let mut text = format!(r#"{{"name":{},"original":{original},"packed":{packed},"ratio":{ratio},"#, quoted(name));
    text += &format!(r#""levels":{levels},"forms":{forms},"frames":{frames},"blocks":{blocks},"memory":{memory}"#);
    if !listing.models.is_empty() {
        let models: Vec<String> = listing.models.iter().map(|model| format!(r#""{model}""#)).collect();
        text += &format!(r#","models":[{}]"#, models.join(","));
    }
    if !listing.bases.is_empty() {
        let object = |base: &BaseId| format!(r#"{{"name":{},"size":{}}}"#, quoted(base.name().as_bytes()), base.size());
        text += &format!(r#","bases":[{}]"#, listing.bases.iter().map(object).collect::<Vec<_>>().join(","));
    }
    if !listing.usage.is_empty() {
        let object = |Usage { name, codec, backend, original, packed, .. }: &Usage| {
            let name = quoted(name);
            format!(
                r#"{{"name":{name},"codec":"{codec}","backend":"{backend}","original":{original},"packed":{packed}}}"#
            )
        };
        text += &format!(r#","containers":[{}]"#, listing.usage.iter().map(object).collect::<Vec<_>>().join(","));
    }
    text + "}\n"
}

/// A JSON string in plain ASCII. Bytes that are not UTF-8 become U+FFFD.
fn quoted(bytes: &[u8]) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ (b'"' | b'\\')) => format!("\\{}", char::from(byte)),
        Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", String::from_utf8_lossy(bytes).encode_utf16().map(escape).collect::<String>())
}
