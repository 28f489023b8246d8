//! Values as they are: each followed by a zero byte, or, if they hold zeros, with their lengths.

use super::codes::{self, Codes};
use super::input::OVERRUN;
use super::{Codec, Input, MaybePartner, Output};
use crate::backend::Content;
use crate::base::column::{Column, SLACK, Values, copy_span};
use crate::base::fault::Fault;
use crate::scan::{Span, find_either};

pub(super) fn encode(values: Values<'_>, out: &mut Output) {
    let size = values.size() + values.len();
    let (mut bytes, mut at) = (vec![0; size + SLACK], 0);
    for span in values.fetched() {
        copy_span(values.bytes, span, &mut bytes, at);
        at += span.len as usize;
        bytes[at] = 0;
        at += 1;
    }
    bytes.truncate(size);
    if memchr::memchr_iter(0, &bytes).count() == values.len() {
        out.begin(Codec::Text, values.len());
    } else {
        out.begin(Codec::Sized, values.len());
        codes::write(values.spans.iter().map(|span| span.len.into()), out);
        bytes.clear();
        values.iter().for_each(|value| bytes.extend_from_slice(value));
    }
    out.stream(Content::Text, bytes);
}

pub(super) fn decode_terminated(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    let stream = input.stream()?;
    let text = &stream.group[..stream.span.range().end];
    let (mut spans, mut start) = (Vec::with_capacity(count), stream.span.start as usize);
    while start < text.len() && spans.len() < count {
        let end = find_either(text, start, 0, 0);
        spans.push(Span::new(start, end));
        start = end + 1;
    }
    Ok(Column { bytes: stream.group.clone(), spans })
}

pub(super) fn decode_sized(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    let (mut lengths, stream) = (Codes::read(input)?, input.stream()?);
    let mut rest = stream.span;
    let mut next = || {
        let len = u32::try_from(lengths.next()).ok().filter(|&len| len <= rest.len).ok_or(OVERRUN)?;
        rest = Span { start: rest.start + len, len: rest.len - len };
        Ok(Span { start: rest.start - len, len })
    };
    let spans = (0..count).map(|_| next()).collect::<Result<_, Fault>>()?;
    Ok(Column { bytes: stream.group.clone(), spans })
}
