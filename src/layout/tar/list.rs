//! The list at the front of a tar block's payload: its sections, and its entries with their headers.

use super::header::{BLOCK, FORM_LEN, Fields, Form, TEXTS};
use crate::backend::{Backend, CoderSettings, Content, Uncoded};
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::{Reader, put_size, put_varint, unzigzag, zigzag};
use crate::layout::group::{self, Written};
use crate::layout::{Description, Layout};
use crate::scan::encoding::Encoding;
use ahash::AHashMap;
use std::ops::Range;

// Frozen.
/// In place of a form's number.
const NO_HEADER: usize = 0;
const NEW_FORM: usize = 1;
const FIRST_FORM: usize = 2;
/// In place of a section's number: the entry's bytes are in the list.
pub(super) const IN_LIST: u8 = 0;
const MAX_SECTIONS: usize = 16;
/// What a decoder holds for each entry, its texts included.
const ENTRY_COST: u64 = 320;
const MISFIT: &str = "a tar block's list does not fit its length";

/// The streams, in their order.
#[derive(Clone, Copy)]
enum Stream {
    Forms,
    Names,
    Extensions,
    Kinds,
    Times,
    HighSizes,
    LowSizes,
}
const STREAMS: usize = Stream::LowSizes as usize + 1;
/// Tunable: what the streams hold. A stream of at least `ALONE_FROM` bytes gets a group of its own.
const CONTENTS: [Content; STREAMS] = {
    use Content::{Markup, Noise, Structure, Symbols, Text};
    [Markup, Text, Text, Structure, Symbols, Symbols, Noise]
};
const ALONE_FROM: usize = 512;

/// The bytes of some members, packed like a block.
#[derive(Debug, Clone, Copy)]
pub(super) struct Section {
    pub(super) description: Description,
    pub(super) payload_len: usize,
}

impl Section {
    /// What it takes from its block's budget. Only containers of bytes are given out without being held whole.
    pub(super) fn memory(&self) -> u64 {
        let Description { layout, encoding, len, memory } = self.description;
        memory.saturating_add(if (layout, encoding) == (Layout::Containers, Encoding::Bytes) { 0 } else { len as u64 })
    }
}

#[derive(Default)]
pub(super) struct ListWriter {
    streams: [Vec<u8>; STREAMS],
    count: usize,
    forms: AHashMap<Form, usize>,
    /// The last texts of an entry whose bytes are in the list, and of any other: the two kinds take turns.
    texts: [[Vec<u8>; 2]; 2],
    time: u64,
}

impl ListWriter {
    /// Adds an entry whose `body` goes to `section`, counted from 1, or stays in the list.
    pub(super) fn push(&mut self, header: Option<&[u8; BLOCK]>, body: &[u8], section: u8) {
        let [forms, names, extensions, kinds, times, high_sizes, low_sizes] = &mut self.streams;
        self.count += 1;
        put_size(high_sizes, body.len() >> 8);
        low_sizes.push(body.len() as u8);
        if section == IN_LIST {
            extensions.extend_from_slice(body);
        }
        kinds.push(section);
        let Some(header) = header else { return put_size(kinds, NO_HEADER) };
        let (form, fields) = Form::of(header, body.len() as u64);
        if let Some(&number) = self.forms.get(&form) {
            put_size(kinds, FIRST_FORM + number);
        } else {
            put_size(kinds, NEW_FORM);
            forms.extend(form.0);
            self.forms.insert(form, self.forms.len());
        }
        // Front coding: the length shared with the last text, and the rest.
        for (last, text) in self.texts[usize::from(section == IN_LIST)].iter_mut().zip(fields.texts) {
            let shared = last.iter().zip(text).take_while(|(old, new)| old == new).count();
            names.push(shared as u8);
            names.extend(text[shared..].iter().chain(&[0]));
            last.clear();
            last.extend_from_slice(text);
        }
        if form.has_time() {
            put_varint(times, zigzag(fields.time as i64 - self.time as i64));
            self.time = fields.time;
        }
    }

    /// The front of the payload, and what reading it takes from the budget.
    pub(super) fn finish(self, sections: &[Section], mut coders: CoderSettings) -> Result<(Vec<u8>, u64), Fault> {
        let mut head = Vec::new();
        put_size(&mut head, sections.len());
        for Section { description, payload_len } in sections {
            head.extend([description.layout as u8, description.encoding as u8]);
            for number in [description.len as u64, description.memory, *payload_len as u64] {
                put_varint(&mut head, number);
            }
        }
        put_size(&mut head, self.count);
        self.streams.iter().for_each(|stream| put_size(&mut head, stream.len()));

        // A listing must not wait for a statistical coder.
        if coders.backend.is_statistical() {
            coders.backend = Backend::Lzma;
        }
        let mut pools = vec![(Content::Markup, head)];
        for (stream, content) in self.streams.into_iter().zip(CONTENTS) {
            match pools.last_mut().filter(|_| stream.len() < ALONE_FROM || content == Content::Markup) {
                Some((_, pool)) => pool.extend(stream),
                None => pools.push((content, stream)),
            }
        }
        let (mut written, mut memory) = (Written::default(), ENTRY_COST * self.count as u64);
        for (content, bytes) in &pools {
            written.append(&Written::new(&Uncoded {
                bytes,
                settings: &coders,
                content: *content,
                cuts: &[],
                threads: 1,
            })?);
            memory += bytes.len() as u64;
        }
        let mut front = Vec::new();
        put_size(&mut front, written.bytes.len());
        front.extend_from_slice(&written.bytes);
        Ok((front, memory + written.memory()))
    }
}

/// An entry: a header, its bytes, and zeros up to a multiple of 512 bytes or to the block's end.
#[derive(Debug, Clone)]
struct Entry {
    /// Where it starts in the block.
    start: u32,
    len: u32,
    form: Option<u32>,
    section: u8,
    /// Where its bytes start: in their section, or in the stream of extensions.
    offset: u32,
    /// Where its texts lie in `List::texts`, one after the other.
    texts: [u32; 3],
    time: u64,
}

/// A stretch of the block's bytes.
pub(super) enum Piece<'a> {
    Known(&'a [u8]),
    /// A section, counted from 0, and a range of its bytes.
    InSection(usize, Range<usize>),
}

/// All of a tar block but its members' bytes.
#[derive(Debug)]
pub(crate) struct List {
    pub(super) sections: Vec<Section>,
    /// The length of the payload's front, and of the block.
    pub(super) packed_len: usize,
    pub(super) len: usize,
    forms: Vec<Form>,
    entries: Vec<Entry>,
    texts: Vec<u8>,
    extensions: Vec<u8>,
}

impl List {
    /// So many of a payload's first bytes are enough for `packed_len`.
    pub(crate) const LEN_FIELD: u64 = 10;

    /// How many of a payload's first bytes `read` needs.
    pub(crate) fn packed_len(start: &[u8]) -> Result<u64, Fault> {
        let mut reader = Reader::new(start);
        Ok(reader.varint()?.saturating_add((start.len() - reader.rest().len()) as u64))
    }

    /// Reads the list from the front of a payload.
    pub(crate) fn read(description: &Description, front: &[u8]) -> Result<Self, Fault> {
        if description.encoding != Encoding::Bytes {
            return Err(Fault::Unsupported { what: "encoding of a tar block", id: description.encoding as u8 });
        }
        let (budget, mut reader) = (Budget::new(description.memory), Reader::new(front));
        let groups = group::read_all(reader.bytes()?, &budget)?;
        let total = groups.iter().map(|group| group.len as u64).sum();
        budget.take(total)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(total).unwrap_or(usize::MAX)).map_err(|_| Fault::OutOfMemory)?;
        for group in groups {
            bytes.extend(group.decode()?);
        }
        let (packed_len, len) = (front.len() - reader.rest().len(), description.len);

        let mut reader = Reader::new(&bytes);
        let sections = (0..reader.size(MAX_SECTIONS)?).map(|_| read_section(&mut reader, len));
        let sections: Vec<Section> = sections.collect::<Result<_, _>>()?;
        sections.iter().try_for_each(|section| budget.take(section.memory()))?;
        let count = reader.size(len.div_ceil(BLOCK))?;
        budget.take(ENTRY_COST * count as u64)?;
        let lens: Vec<usize> = (0..STREAMS).map(|_| reader.size(bytes.len())).collect::<Result<_, _>>()?;
        let mut streams: [Reader<'_>; STREAMS] = Default::default();
        for (stream, len) in streams.iter_mut().zip(lens) {
            *stream = Reader::new(reader.take(len)?);
        }
        ensure(reader.rest().is_empty(), MISFIT)?;

        let extensions = std::mem::take(&mut streams[Stream::Extensions as usize]).rest().to_vec();
        let (forms, entries, texts) = (Vec::new(), Vec::with_capacity(count), Vec::new());
        let mut list = Self { sections, packed_len, len, forms, entries, texts, extensions };
        list.read_entries(count, streams)?;
        Ok(list)
    }

    fn read_entries(&mut self, count: usize, mut streams: [Reader<'_>; STREAMS]) -> Result<(), Fault> {
        let (mut at, mut time, mut last_texts) = (0, 0_u64, [[0; 3]; 2]);
        let mut filled = vec![0; 1 + self.sections.len()];
        for _ in 0..count {
            let mut size = |stream: Stream, max| streams[stream as usize].size(max);
            let section = size(Stream::Kinds, self.sections.len())? as u8;
            let code = size(Stream::Kinds, FIRST_FORM + self.forms.len() - 1)?;
            let len =
                size(Stream::HighSizes, self.len >> 8)? << 8 | usize::from(streams[Stream::LowSizes as usize].byte()?);
            if code == NEW_FORM {
                self.forms.push(Form(streams[Stream::Forms as usize].array::<FORM_LEN>()?));
            }
            let form = (code != NO_HEADER).then(|| code.checked_sub(FIRST_FORM).unwrap_or(self.forms.len() - 1));
            let mut texts = [0; 3];
            if let Some(form) = form.map(|number| &self.forms[number]) {
                ensure(form.is_valid(), "a tar header's number is wider than its field")?;
                if form.has_time() {
                    time = time.wrapping_add_signed(unzigzag(streams[Stream::Times as usize].varint()?));
                }
                let last = &mut last_texts[usize::from(section == IN_LIST)];
                texts = self.read_texts(&mut streams[Stream::Names as usize], *last)?;
                *last = texts;
            }
            let (end, offset) = (at + form.map_or(0, |_| BLOCK) + len, &mut filled[usize::from(section)]);
            ensure(at < end && end <= self.len, MISFIT)?;
            let (start, form) = (at as u32, form.map(|number| number as u32));
            self.entries.push(Entry { start, len: len as u32, form, section, offset: *offset as u32, texts, time });
            *offset += len;
            at = end.next_multiple_of(BLOCK).min(self.len);
        }
        let lens = [self.extensions.len()].into_iter().chain(self.sections.iter().map(|one| one.description.len));
        ensure(at == self.len && lens.eq(filled) && streams.iter().all(|stream| stream.rest().is_empty()), MISFIT)
    }

    fn read_texts(&mut self, names: &mut Reader<'_>, last: [u32; 3]) -> Result<[u32; 3], Fault> {
        let mut bounds = [self.texts.len() as u32; 3];
        for (index, field) in TEXTS.iter().enumerate() {
            let shared = usize::from(names.byte()?);
            let rest = names.take(memchr::memchr(0, names.rest()).unwrap_or(usize::MAX))?;
            names.byte()?;
            let old = last[index] as usize..last[index + 1] as usize;
            ensure(shared <= old.len() && shared + rest.len() <= field.len(), "a tar header's name is too long")?;
            self.texts.extend_from_within(old.start..old.start + shared);
            self.texts.extend_from_slice(rest);
            bounds[index + 1] = self.texts.len() as u32;
        }
        Ok(bounds)
    }

    /// Shows `visit` the pieces that make up a range of the block, for as long as it returns true.
    pub(super) fn pieces(&self, range: Range<usize>, mut visit: impl FnMut(Piece<'_>) -> bool) {
        let first = self.entries.partition_point(|entry| entry.start as usize <= range.start).saturating_sub(1);
        for entry in self.entries[first..].iter().take_while(|entry| (entry.start as usize) < range.end) {
            let (start, offset) = (entry.start as usize, entry.offset as usize);
            let body = start + entry.form.map_or(0, |_| BLOCK);
            let padding = body + entry.len as usize;
            // The part of `from..to` that is in the range, counted from `from`.
            let within = |from: usize, to: usize| {
                Some(range.start.clamp(from, to) - from..range.end.clamp(from, to) - from)
                    .filter(|part| !part.is_empty())
            };
            let goes_on = within(start, body).is_none_or(|part| visit(Piece::Known(&self.header(entry)[part])))
                && within(body, padding).map(|part| offset + part.start..offset + part.end).is_none_or(|part| {
                    visit(match entry.section {
                        IN_LIST => Piece::Known(&self.extensions[part]),
                        section => Piece::InSection(usize::from(section) - 1, part),
                    })
                })
                && within(padding, padding.next_multiple_of(BLOCK).min(self.len))
                    .is_none_or(|part| visit(Piece::Known(&[0; BLOCK][part])));
            if !goes_on {
                return;
            }
        }
    }

    fn header(&self, entry: &Entry) -> [u8; BLOCK] {
        let [name, prefix, end] = entry.texts.map(|at| at as usize);
        let texts = [&self.texts[name..prefix], &self.texts[prefix..end]];
        let fields = Fields { texts, size: entry.len.into(), time: entry.time };
        entry.form.map_or([0; BLOCK], |number| self.forms[number as usize].print(fields))
    }

    /// How many of the block's bytes from each section lie in a range of it.
    pub(super) fn needs(&self, range: Range<usize>) -> Vec<usize> {
        let mut needs = vec![0; 1 + self.sections.len()];
        let first = self.entries.partition_point(|entry| entry.start as usize <= range.start).saturating_sub(1);
        for entry in self.entries[first..].iter().take_while(|entry| (entry.start as usize) < range.end) {
            let body = entry.start as usize + entry.form.map_or(0, |_| BLOCK);
            needs[usize::from(entry.section)] +=
                (body.max(range.start)..(body + entry.len as usize).min(range.end)).len();
        }
        needs.split_off(1)
    }

    /// Fills `buffer` with the block's bytes from `at` on, up to the first that is in a section. Returns how many.
    pub(crate) fn read_at(&self, at: usize, buffer: &mut [u8]) -> usize {
        let mut len = 0;
        self.pieces(at..self.len.min(at.saturating_add(buffer.len())), |piece| {
            let Piece::Known(bytes) = piece else { return false };
            buffer[len..][..bytes.len()].copy_from_slice(bytes);
            len += bytes.len();
            true
        });
        len
    }
}

fn read_section(reader: &mut Reader<'_>, max_len: usize) -> Result<Section, Fault> {
    let (layout, encoding) = (Layout::from_id(reader.byte()?)?, Encoding::from_id(reader.byte()?)?);
    let description = Description { layout, encoding, len: reader.size(max_len)?, memory: reader.varint()? };
    ensure(description.len > 0, "a section is empty")?;
    if !matches!(layout, Layout::Plain | Layout::Containers | Layout::Statistical) {
        return Err(Fault::Unsupported { what: "layout of a section", id: layout as u8 });
    }
    Ok(Section { description, payload_len: reader.size(usize::MAX)? })
}
