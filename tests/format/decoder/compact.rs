//! The page `docs/format/compact.md`, less the methods that need a model.

use super::reader::{Reader, checksum};
use super::{Met, original, unpack};
use std::io::Read;

const STORED: u8 = 0;
const PRIMED: u8 = 1;
pub const LAYOUT: u8 = 2;

pub struct Frame<'a> {
    pub model: Option<&'a [u8]>,
    pub method: u8,
    len: usize,
    pub layout: u8,
    pub encoding: u8,
    check: &'a [u8],
    pub payload: Reader<'a>,
}

pub fn is_next(input: &Reader) -> bool {
    let rest = input.0.strip_prefix(b"\xF8XW\n").or(input.0.strip_prefix(b"\xF8M"));
    rest.is_some_and(|rest| rest[0] & rest[1] >= 0x80)
}

fn crc8(bytes: &[u8]) -> u8 {
    let step = |crc: u8, _| if crc >= 0x80 { crc << 1 ^ 0x2F } else { crc << 1 };
    bytes.iter().fold(0xFF, |crc, byte| (0..8).fold(crc ^ byte, step))
}

pub fn fields<'a>(input: &mut Reader<'a>, met: &mut Met) -> Frame<'a> {
    let (start, has_model) = (input.0, input.0[1] == b'M');
    input.take(if has_model { 2 } else { 4 });
    let (mode, len) = (input.u8(), input.size() - 128);
    let method = met.note(if has_model { "method with a model" } else { "method" }, mode >> 4 & 3);
    let payload_len = if !has_model && method == STORED { len } else { input.size() };
    let model = has_model.then(|| input.take(3));
    let (layout, encoding, _memory) =
        if mode & 0x40 != 0 { (input.u8(), input.u8(), input.varint()) } else { (0, 0, 0) };
    let check = input.take(3);
    assert_eq!(crc8(&start[..start.len() - input.0.len()]), input.u8());
    Frame { model, method, len, layout, encoding, check, payload: Reader(input.take(payload_len)) }
}

pub fn frame(input: &mut Reader, met: &mut Met) -> Vec<u8> {
    let Frame { model, method, len, layout, encoding, check, payload } = fields(input, met);
    let bytes = match (model, method) {
        (None, STORED) => payload.0.to_vec(),
        (None, PRIMED) => original(inflate_primed(payload.0), encoding, len, met),
        (None, LAYOUT) => unpack(layout, encoding, len, payload, met),
        _ => panic!("method {method}"),
    };
    let sum = checksum(&bytes) ^ (checksum(payload.0) / 256);
    assert_eq!((bytes.len(), &sum.to_le_bytes()[..3]), (len, check));
    bytes
}

/// A stored Deflate block puts the page's own primer in the window.
fn inflate_primed(stream: &[u8]) -> Vec<u8> {
    let listing = include_str!("../../../docs/format/compact.md").split("```text").nth(1).unwrap();
    let primer: String = listing.lines().skip(1).map_while(|line| line.strip_prefix('|')).collect();
    let (len, mut text) = (primer.len() as u16, Vec::new());
    let whole = [&[0][..], &len.to_le_bytes(), &(!len).to_le_bytes(), primer.as_bytes(), stream].concat();
    flate2::read::DeflateDecoder::new(&whole[..]).read_to_end(&mut text).unwrap();
    text.split_off(primer.len())
}
