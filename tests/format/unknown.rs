//! An id, mode or flag that no release has defined asks for a newer xwrt, and is never called damage.

use crate::decoder::checksum;
use std::io::{Cursor, sink};
use xwrt::{DecodeOptions, Error};

/// Empty streams, more than any codec takes before it has read its header.
const STREAMS: usize = 8;

fn summed(parts: &[&[u8]]) -> Vec<u8> {
    [parts.concat(), checksum(&parts.concat()).to_le_bytes().into()].concat()
}

/// The start of an archive whose one block has these ids, and one container with this header.
/// Every length in it fits a `varint` of one byte.
pub fn probe(layout: u8, encoding: u8, coder: u8, header: &[u8]) -> Vec<u8> {
    let group = |coder, bytes: &[u8]| summed(&[&[coder, bytes.len() as u8, bytes.len() as u8], bytes]);
    let (one_shape, structure, dictionary) = ([1, 1, 0, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0; 3]);
    let container = [&[0, header.len() as u8], header, &[STREAMS as u8], &[0; STREAMS]].concat();
    let directory = [&one_shape[..], &structure, &dictionary, &container].concat();
    let payload = [group(coder, &directory), group(0, &[1])].concat();

    let frame_header = summed(&[b"\xF8XW\n", &[6, 0, 0, 1, 6, 0, 3]]);
    let (memory, checksum_and_names) = ([0xFF, 0xFF, 0x7F], [0; 6]);
    let body = [&[15, payload.len() as u8, 0, 100, layout, encoding][..], &memory, &checksum_and_names].concat();
    [frame_header, summed(&[b"\xF8XWB", &[body.len() as u8], &body]), payload].concat()
}

fn unknown<T>(outcome: Result<T, Error>) -> Result<(&'static str, u8), String> {
    match outcome {
        Err(Error::Unsupported { what, id, .. }) => Ok((what, id)),
        other => Err(other.err().map(|error| error.to_string()).unwrap_or_default()),
    }
}

#[test]
fn the_first_spare_value_of_each_field_of_a_codec() {
    let cases: [(&[u8], &str, u8); 13] = [
        (&[16], "codec", 16),
        (&[3, 7], "prediction", 7),
        (&[4, 4, 0], "number flags", 4),
        (&[4, 0, 0, 0, 1, 0, 0, 0, 1, 11], "series origin", 11),
        (&[5, 0, 0, 0, 1, 0], "date variant", 1),
        (&[6, 0, 0, 0, 4, 0], "date variant", 4),
        (&[14, 0, 0, 0, 4, 0], "date variant", 4),
        (&[8, 1, 1, 27], "list role", 27),
        (&[9, 1, 2, 5], "binary spelling", 5),
        (&[11, 1, 9], "float prediction", 9),
        (&[15, 1, 0, 1, 0, 0, 2], "path spacing", 2),
        (&[15, 1, 0, 1, 0, 0, 0, 1, 14, 0, 1], "path command", 14),
        (&[15, 1, 0, 1, 0, 0, 0, 1, 0, 4, 1], "path flags", 4),
    ];
    for (header, what, id) in cases {
        assert_eq!(unknown(xwrt::decompress(&probe(1, 0, 0, header))), Ok((what, id)));
    }
}

#[test]
fn a_tar_block_in_utf_16() {
    assert_eq!(unknown(xwrt::decompress(&probe(6, 1, 0, &[0]))), Ok(("encoding of a tar block", 1)));
}

#[test]
fn recovery_does_not_count_a_newer_block_as_lost() {
    let newer_frame = summed(&[b"\xF8XW\n", &[6, 0, 0, 99, 6, 0, 3]]);
    let cases = [
        (newer_frame, "format version"),
        (probe(99, 0, 0, &[0]), "layout"),
        (probe(1, 0, 99, &[0]), "back end"),
        (probe(1, 0, 0, &[99]), "codec"),
    ];
    for (archive, what) in cases {
        for before in [&b""[..], b"what is left of a frame"] {
            let outcome = xwrt::recover(Cursor::new([before, &archive].concat()), sink(), &DecodeOptions::new());
            assert_eq!(unknown(outcome), Ok((what, 99)));
        }
    }
}
