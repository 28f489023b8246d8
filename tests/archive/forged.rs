//! Archives built by hand from `docs/format.md`, with valid checksums and false claims.

use crate::{common, open, unpack};
use xwrt::{DecodeOptions, Error, Options};

fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value > 0x7f {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

fn take_varint(bytes: &mut &[u8]) -> u64 {
    let len = bytes.iter().position(|&byte| byte < 0x80).unwrap() + 1;
    bytes.split_off(..len).unwrap().iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f))
}

fn header(kind: u8, position: usize, payload_len: u64, fields: &[u8]) -> Vec<u8> {
    let body = [&varint(position as u64), &varint(payload_len), fields].concat();
    let start = [&[0xf8, b'X', b'W', kind][..], &varint(body.len() as u64), &body].concat();
    [&start[..], &twox_hash::XxHash3_64::oneshot(&start).to_le_bytes()[..4]].concat()
}

/// The fields of an archive of one block.
#[derive(Clone)]
struct Parts {
    frame: Vec<u8>,
    /// The kind of a chunk to put before the block.
    extra: Option<u8>,
    len: u64,
    layout: u8,
    encoding: u8,
    memory: u64,
    /// The checksum and the open elements.
    rest: Vec<u8>,
    payload_len: u64,
    payload: Vec<u8>,
    count: u64,
}

impl Parts {
    fn of(input: &[u8], options: &Options) -> Self {
        let archive = xwrt::compress(input, &options.clone().block_size(1 << 20)).unwrap();
        let mut block = &archive[15 + 4..];
        let body_len = take_varint(&mut block) as usize;
        let (mut body, after) = block.split_at(body_len);
        let [_position, payload_len, _offset, len] = [(); 4].map(|()| take_varint(&mut body));
        let [layout, encoding] = [(); 2].map(|()| *body.split_off_first().unwrap());
        let (memory, payload) = (take_varint(&mut body), after[4..][..payload_len as usize].to_vec());
        let (frame, rest) = (archive[7..11].to_vec(), body.to_vec());
        let parts = Self { frame, extra: None, len, layout, encoding, memory, rest, payload_len, payload, count: 1 };
        assert_eq!(parts.with(|_| {}), archive);
        parts
    }

    fn with(&self, change: impl FnOnce(&mut Self)) -> Vec<u8> {
        let mut parts = self.clone();
        change(&mut parts);
        let mut out = header(b'\n', 0, 0, &parts.frame);
        if let Some(kind) = parts.extra {
            out.extend([&header(kind, out.len(), 5, b"new")[..], b"extra"].concat());
        }
        let index = [varint(out.len() as u64), varint(parts.len)].concat();
        let fields = [vec![0], varint(parts.len), vec![parts.layout, parts.encoding], varint(parts.memory), parts.rest];
        out.extend([header(b'B', out.len(), parts.payload_len, &fields.concat()), parts.payload].concat());
        let totals = [varint(parts.len), varint(parts.count)].concat();
        let trailer = [header(b'T', out.len(), index.len() as u64 + 4, &totals), index].concat();
        [&out[..], &trailer, &(trailer.len() as u32 + 4).to_le_bytes()].concat()
    }
}

fn sample() -> (Vec<u8>, Parts) {
    let input = common::records(1, 3000);
    let parts = Parts::of(&input, &Options::new());
    (input, parts)
}

#[test]
fn unknown_ids_ask_for_a_newer_release() {
    let (_, parts) = sample();
    let cases = [
        (parts.with(|parts| parts.frame[0] = 99), "format version"),
        (parts.with(|parts| parts.extra = Some(99)), "chunk kind"),
        (parts.with(|parts| parts.layout = 99), "layout"),
        (parts.with(|parts| parts.encoding = 99), "encoding"),
    ];
    for (archive, wanted) in cases {
        assert!(matches!(unpack(&archive), Err(Error::Unsupported { what, id: 99, .. }) if what == wanted), "{wanted}");
    }
}

#[test]
fn skippable_chunks_and_further_fields_are_passed_over() {
    let (input, parts) = sample();
    let archive = parts.with(|parts| {
        parts.extra = Some(0x80);
        parts.frame = vec![1, 99, 99, 99, 99];
        parts.rest.push(99);
    });
    assert_eq!(unpack(&archive).unwrap(), input);
    let mut archive = open(&archive).unwrap();
    let block = archive.block(0).unwrap();
    assert_eq!(archive.decode_block(&block).unwrap(), input);
}

#[test]
fn sizes_out_of_range_are_refused() {
    let (_, parts) = sample();
    let changes: [fn(&mut Parts); 7] = [
        |parts| parts.len = 0,
        |parts| parts.len = (1 << 30) + 1,
        |parts| parts.memory = u64::MAX,
        |parts| parts.payload_len = u64::MAX,
        |parts| parts.count = u64::MAX,
        |parts| parts.rest = [&[0; 4][..], &varint(u64::MAX)].concat(),
        |parts| parts.rest[0] ^= 1,
    ];
    for (case, change) in changes.into_iter().enumerate() {
        let archive = parts.with(change);
        assert!(matches!(unpack(&archive), Err(Error::Corrupt { .. })), "{case}");
        let seeking = open(&archive).and_then(|mut archive| archive.block(0).and_then(|b| archive.decode_block(&b)));
        assert!(matches!(seeking, Err(Error::Corrupt { .. })), "{case}");
    }
}

#[test]
fn large_claims_meet_the_limits_before_anything_is_read() {
    let (_, parts) = sample();
    let limits = DecodeOptions::new().memory_limit(1 << 28).output_limit(1 << 20);
    let limited = |archive: Vec<u8>| xwrt::decompress_with(&archive, &limits);
    assert!(matches!(limited(parts.with(|parts| parts.memory = 1 << 35)), Err(Error::MemoryLimit { .. })));
    assert!(matches!(limited(parts.with(|parts| parts.payload_len = 1 << 32)), Err(Error::MemoryLimit { .. })));
    assert!(matches!(limited(parts.with(|parts| parts.len = 1 << 21)), Err(Error::OutputLimit { .. })));
    assert!(matches!(unpack(&parts.with(|parts| parts.payload_len = 1 << 32)), Err(Error::CutShort { .. })));
}

#[test]
fn no_level_or_form_goes_beyond_what_its_header_declares() {
    let input = common::records(2, 3000);
    for (flag, options) in common::every_recipe() {
        let parts = Parts::of(&input, &options);
        let changes: [fn(&mut Parts); 4] =
            [|parts| parts.memory = 1, |parts| parts.len -= 1, |parts| parts.len += 1, |parts| parts.len = 1 << 24];
        for (case, change) in changes.into_iter().enumerate() {
            let outcome = unpack(&parts.with(change)).map(|bytes| bytes.len());
            assert!(matches!(outcome, Err(Error::Corrupt { .. })), "{flag}, case {case}: {outcome:?}");
        }
    }
}
