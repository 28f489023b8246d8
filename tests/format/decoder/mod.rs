//! A decoder for levels 0 to 6 that follows `docs/format.md` and shares no code with the library.
//! It is written to be read beside that page, and panics on anything that the page does not allow.

mod codecs;
mod compact;
mod containers;
mod geometry;
mod group;
mod lexical;
mod mixing;
mod numbers;
mod patch;
mod reader;
mod tar;
mod words;

pub use reader::checksum;

use reader::Reader;
use std::collections::{BTreeMap, BTreeSet};

/// The ids that the decoder has met, by the name of their field, and the base of any patch that it may meet.
#[derive(Default)]
pub struct Met {
    ids: BTreeMap<&'static str, BTreeSet<usize>>,
    pub base: Vec<u8>,
}

impl Met {
    fn note<T: Copy + Into<usize>>(&mut self, field: &'static str, id: T) -> T {
        self.ids.entry(field).or_default().insert(id.into());
        id
    }

    pub fn ids(&self, field: &str) -> Vec<usize> {
        self.ids.get(field).into_iter().flatten().copied().collect()
    }
}

struct Chunk<'a> {
    kind: u8,
    position: usize,
    fields: Reader<'a>,
    payload: Reader<'a>,
}

fn chunk<'a>(input: &mut Reader<'a>) -> Chunk<'a> {
    let start = *input;
    assert_eq!(input.take(3), [0xF8, 0x58, 0x57]);
    let kind = input.u8();
    let mut fields = Reader(input.bytes());
    input.check_since(start);
    let (position, payload_len) = (fields.size(), fields.size());
    Chunk { kind, position, fields, payload: Reader(input.take(payload_len)) }
}

pub fn decode(archive: &[u8], met: &mut Met) -> Vec<u8> {
    let (mut input, mut output) = (Reader(archive), Vec::new());
    while !input.0.is_empty() {
        output.extend(if compact::is_next(&input) { compact::frame(&mut input, met) } else { frame(&mut input, met) });
        input.skip_zeros();
    }
    output
}

fn frame(input: &mut Reader, met: &mut Met) -> Vec<u8> {
    let (start, mut output, mut index) = (input.0.len(), Vec::new(), Vec::new());
    let mut header = chunk(input);
    assert_eq!((header.kind, header.position, header.fields.u8()), (0x0A, 0, 1));
    loop {
        let position = start - input.0.len();
        let Chunk { kind, position: stated, mut fields, mut payload } = chunk(input);
        assert_eq!(stated, position);
        match kind {
            b'B' => {
                assert_eq!(fields.size(), output.len());
                let bytes = block(fields, payload, met);
                index.push((position, bytes.len()));
                output.extend(bytes);
            }
            b'T' => {
                assert_eq!((fields.size(), fields.size()), (output.len(), index.len()));
                let mut before = 0;
                for (position, len) in index {
                    assert_eq!((payload.size(), payload.size()), (position - before, len));
                    before = position;
                }
                assert_eq!(payload.u32() as usize, start - input.0.len() - position);
                payload.finish();
                return output;
            }
            _ => assert!(kind >= 0x80, "chunk kind {kind}"),
        }
    }
}

fn block(mut fields: Reader, payload: Reader, met: &mut Met) -> Vec<u8> {
    let (len, layout, encoding, _memory) = (fields.size(), fields.u8(), fields.u8(), fields.varint());
    let bytes = unpack(layout, encoding, len, payload, met);
    assert_eq!((bytes.len(), checksum(&bytes)), (len, fields.u32()));
    bytes
}

fn unpack(layout: u8, encoding: u8, len: usize, mut payload: Reader, met: &mut Met) -> Vec<u8> {
    let bytes = match met.note("layout", layout) {
        0 => group::read(&mut payload, met),
        1 => original(containers::text(&mut payload, met), encoding, len, met),
        5 => original(patch::text(&mut payload, encoding, met), encoding, len, met),
        6 => tar::block(&mut payload, len, met),
        _ => panic!("layout {layout}"),
    };
    payload.finish();
    bytes
}

fn original(text: Vec<u8>, encoding: u8, len: usize, met: &mut Met) -> Vec<u8> {
    match met.note("encoding", encoding) {
        0 => text,
        1 => utf16(&text, len, u16::to_le_bytes),
        2 => utf16(&text, len, u16::to_be_bytes),
        _ => panic!("encoding {encoding}"),
    }
}

fn utf16(text: &[u8], len: usize, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    let (mut text, mut units) = (Reader(text), Vec::new());
    while !text.0.is_empty() {
        let first = text.u8();
        let ones = first.leading_ones() as usize;
        let more = text.take(ones.saturating_sub(1));
        let point = more.iter().fold(u32::from(first & 0x7F >> ones), |point, byte| point << 6 | u32::from(byte & 63));
        match point.checked_sub(0x1_0000) {
            Some(above) => units.extend([0xD800 + (above >> 10) as u16, 0xDC00 + (above & 1023) as u16]),
            None => units.push(point as u16),
        }
    }
    let mut bytes: Vec<u8> = units.into_iter().flat_map(order).collect();
    bytes.truncate(bytes.len() - len % 2);
    bytes
}

/// Notes the layouts, encodings and coders of an archive. Returns whether the page covers them all.
pub fn survey(archive: &[u8], met: &mut Met) -> bool {
    let (mut input, mut is_covered) = (Reader(archive), true);
    while !input.0.is_empty() {
        let block = if compact::is_next(&input) {
            let compact::Frame { model, method, layout, encoding, payload, .. } = compact::fields(&mut input, met);
            is_covered &= model.is_none();
            (model.is_none() && method == compact::LAYOUT).then_some((layout, encoding, payload))
        } else {
            let Chunk { kind, mut fields, payload, .. } = chunk(&mut input);
            (kind == b'B').then(|| {
                let (_offset, _len) = (fields.size(), fields.size());
                (fields.u8(), fields.u8(), payload)
            })
        };
        input.skip_zeros();
        if let Some((layout, encoding, mut payload)) = block {
            if met.note("layout", layout) != 0 {
                met.note("encoding", encoding);
            }
            is_covered &=
                layout <= 1 || layout == 5 || (layout == 6 && tar::layouts(payload).iter().all(|&inner| inner <= 1));
            while layout <= 1 && !payload.0.is_empty() {
                is_covered &= matches!(met.note("coder", group::fields(&mut payload).0), 0..=4 | 8);
            }
        }
    }
    is_covered
}
