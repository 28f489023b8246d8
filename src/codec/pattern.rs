//! Values that are fixed text around numbers: `120-148`, `10.1109/ICWS.2005.91`.
//!
//! Each value selects a *template* or is odd. Each field of each template is a column of its own,
//! whose partner is the field before it.

use super::choose::{Chooser, Neighbour, ValueKind};
use super::codes::{self, Codes};
use super::input::Printer;
use super::{Codec, Decoded, Input, MaybePartner, Output, Partner};
use crate::base::column::{Column, Values};
use crate::base::fault::Fault;
use crate::base::sort;
use crate::base::wire::{put_bytes, put_size};
use crate::scan::Span;
use ahash::AHashMap;

// Frozen by the format.
const MAX_TEMPLATES: usize = 64;
const MAX_FIELDS: usize = 12;
/// Stands for a run of digits in a template, which can hold no other digit.
const FIELD: u8 = b'0';

// Tunable.
const MAX_VALUE: usize = 200;
/// A template with fewer uses does not repay its columns.
const MIN_USES: usize = 48;
const MAX_CANDIDATES: usize = 4096;

/// Writes a value's template and the spans of its fields. Returns false if it can have none.
fn take_apart(bytes: &[u8], span: Span, template: &mut Vec<u8>, fields: &mut Vec<Span>) -> bool {
    template.clear();
    fields.clear();
    if span.len as usize > MAX_VALUE {
        return false;
    }
    for at in span.range() {
        match (bytes[at].is_ascii_digit(), fields.last_mut()) {
            (false, _) => template.push(bytes[at]),
            (true, Some(field)) if field.range().end == at => field.len += 1,
            (true, _) => {
                template.push(FIELD);
                fields.push(Span::new(at, at + 1));
            }
        }
    }
    (1..=MAX_FIELDS).contains(&fields.len())
}

/// The frequent templates, most frequent first, if they cover half of the values.
pub(super) fn templates(values: Values<'_>) -> Option<Vec<Vec<u8>>> {
    let mut uses: AHashMap<Vec<u8>, usize> = AHashMap::new();
    let (mut template, mut fields) = (Vec::new(), Vec::new());
    for span in values.fetched() {
        if take_apart(values.bytes, span, &mut template, &mut fields) {
            if let Some(uses) = uses.get_mut(&template) {
                *uses += 1;
            } else if uses.len() < MAX_CANDIDATES {
                uses.insert(template.clone(), 1);
            }
        }
    }
    let mut frequent: Vec<_> = uses.into_iter().filter(|&(_, uses)| uses >= MIN_USES).collect();
    sort::by(&mut frequent, |a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    frequent.truncate(MAX_TEMPLATES);
    let covered: usize = frequent.iter().map(|template| template.1).sum();
    (covered * 2 >= values.len()).then(|| frequent.into_iter().map(|template| template.0).collect())
}

pub(super) fn encode(values: Values<'_>, templates: &[Vec<u8>], chooser: Chooser<'_>, out: &mut Output) {
    let ids: AHashMap<&[u8], usize> = templates.iter().map(Vec::as_slice).zip(0..).collect();
    let mut columns: Vec<Vec<Vec<Span>>> = vec![Vec::new(); templates.len()];
    let (mut template, mut fields) = (Vec::new(), Vec::new());
    let select = |&span: &Span| {
        let id = take_apart(values.bytes, span, &mut template, &mut fields).then(|| ids.get(template.as_slice()));
        let Some(&id) = id.flatten() else { return templates.len() as u8 };
        columns[id].resize(fields.len(), Vec::new());
        columns[id].iter_mut().zip(&fields).for_each(|(column, &field)| column.push(field));
        id as u8
    };
    let selectors: Vec<u8> = values.spans.iter().map(select).collect();
    out.begin(Codec::Pattern, values.len());
    out.claim(values.size());
    put_size(&mut out.header, templates.len());
    templates.iter().for_each(|template| put_bytes(&mut out.header, template));
    codes::write(selectors.iter().map(|&selector| selector.into()), out);
    for fields in &columns {
        for (index, field) in fields.iter().enumerate() {
            let before =
                index.checked_sub(1).map(|before| Neighbour { values: values.with(&fields[before]), profile: None });
            chooser.encode_items(ValueKind::Number, values.with(field), before.as_slice(), out);
        }
    }
    chooser.encode_odd(values, selectors.iter().map(|&selector| usize::from(selector) == templates.len()), out);
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    let mut printer = Printer::new(input.claim()?, count);
    let mut templates: Vec<Vec<&[u8]>> = Vec::new();
    for _ in 0..input.header.size(MAX_TEMPLATES)? {
        templates.push(input.header.bytes()?.splitn(MAX_FIELDS + 1, |&byte| byte == FIELD).collect());
    }
    let mut selectors = Codes::read(input)?;
    let uses = selectors.histogram(count, templates.len() + 1)?;
    let mut columns: Vec<Vec<Column>> = Vec::new();
    for (pieces, &uses) in templates.iter().zip(&uses) {
        let mut fields: Vec<Decoded> = Vec::new();
        for _ in pieces.iter().skip(1).filter(|_| uses > 0) {
            fields.push(input.decoded(uses, fields.last().map(Partner::from).as_ref())?);
        }
        columns.push(fields.into_iter().map(Decoded::into_text).collect::<Result<_, _>>()?);
    }
    // An odd value is the one field of a template with no text.
    templates.push(vec![b"", b""]);
    columns.push(vec![input.column_if_any(uses[columns.len()])?]);
    let mut columns: Vec<Vec<Values<'_>>> =
        columns.iter().map(|fields| fields.iter().map(Column::values).collect()).collect();
    for _ in 0..count {
        let id = selectors.next() as usize;
        printer.put(templates[id][0])?;
        for (field, piece) in columns[id].iter_mut().zip(&templates[id][1..]) {
            printer.put_next(field)?;
            printer.put(piece)?;
        }
        printer.end_value();
    }
    Ok(printer.finish())
}
