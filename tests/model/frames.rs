//! Compact frames behave as any others do.

use crate::{MODEL, common, frames, message, pack, pack_with, unpack, with_model};
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use xwrt::query::{Edit, Input, Query};
use xwrt::{Archive, DecodeOptions, Encoder, Error, Form, Listing, Options};

fn joined() -> (Vec<u8>, Vec<u8>) {
    let (archives, originals): (Vec<_>, Vec<_>) = frames().into_iter().unzip();
    (archives.concat(), originals.concat())
}

#[test]
fn the_samples_use_every_method() {
    let modes: Vec<_> =
        frames().iter().map(|(frame, _)| (frame[1], frame[if frame[1] == b'M' { 2 } else { 4 }] >> 4)).collect();
    assert_eq!(modes, [(b'X', 8), (b'X', 9), (b'X', 14), (b'M', 8), (b'M', 9), (b'M', 12), (b'X', 0)]);
}

#[test]
fn a_frame_costs_eleven_bytes_and_starts_with_the_magic_number() {
    for (len, level) in [0, 1, 100, 3000].into_iter().flat_map(|len| [0, 1, 6, 14].map(|level| (len, level))) {
        let bytes = common::noise(2, len);
        let archive = pack(&bytes, level);
        assert!(archive.len() == len + 11 && archive.starts_with(&xwrt::MAGIC), "{len} at level {level}");
        assert_eq!(xwrt::decompress(&archive).unwrap(), bytes);
    }
}

#[test]
fn an_option_that_it_cannot_record_gives_a_full_frame() {
    for options in [Options::new().backend(xwrt::Backend::Zstd), Options::new().form(Form::Index).model(&MODEL)] {
        assert!(xwrt::compress(&message(1), &options).unwrap().starts_with(b"\xf8XW\n\x06"));
    }
}

#[test]
fn a_stream_gives_the_same_bytes_as_one_call() {
    for (len, options) in
        [(300, Options::new()), (32 << 10, Options::new().level(1)), ((32 << 10) + 1, Options::new().level(1))]
    {
        for options in [options.clone(), options.model(&MODEL)] {
            let (bytes, mut encoder) =
                (&common::records(3, 2 * len)[..len], Encoder::new(Vec::new(), &options).unwrap());
            bytes.chunks(77).for_each(|chunk| encoder.write_all(chunk).and_then(|()| encoder.flush()).unwrap());
            assert!(encoder.finish().unwrap() == xwrt::compress(bytes, &options).unwrap(), "{len}");
        }
    }
}

#[test]
fn joined_frames_unpack_and_list() {
    let (archive, original) = joined();
    let archive = [archive, vec![0; 5], pack(b"", 3)].concat();
    assert!(unpack(&archive).unwrap() == original);
    let listing = Listing::read(&archive[..]).unwrap();
    assert_eq!((listing.original, listing.packed), (original.len() as u64, archive.len() as u64));
    assert_eq!((listing.frames, listing.blocks, &listing.levels[..]), (8, 7, &[6, 12, 3][..]));
    assert_eq!((&listing.forms[..], &listing.models[..]), (&[Form::Containers][..], &[MODEL.id()][..]));
    assert_eq!(Listing::skim(Cursor::new(&archive)).unwrap(), listing);
    let usage = Listing::read_in_detail(&archive[..], &DecodeOptions::new()).unwrap().usage;
    assert!(usage.iter().any(|usage| usage.codec == "model") && usage.iter().any(|usage| usage.name == b"n"));
    assert!(matches!(unpack(&[&archive[..], b"junk"].concat()), Err(Error::TrailingData { .. })));
}

#[test]
fn any_range_can_be_read() {
    let (archive, original) = joined();
    let mut archive = Archive::with_options(Cursor::new(archive), &with_model()).unwrap();
    for start in (0..original.len() - 90).step_by(331).rev() {
        let mut bytes = [0; 90];
        archive.seek(SeekFrom::Start(start as u64)).and_then(|_| archive.read_exact(&mut bytes)).unwrap();
        assert_eq!(bytes, original[start..][..90]);
    }
}

#[test]
fn a_stored_archive_is_not_taken_for_the_outer_one() {
    let inner = xwrt::compress(&common::noise(4, 2000), &Options::new().block_size(1024)).unwrap();
    let outer = pack(&inner, 0);
    assert!(outer.ends_with(&inner));
    let mut bytes = Vec::new();
    Archive::open(Cursor::new(outer)).unwrap().read_to_end(&mut bytes).unwrap();
    assert!(bytes == inner);
}

#[test]
fn limits_hold() {
    for (archive, original) in frames() {
        let (len, memory) = (original.len() as u64, Listing::read(&archive[..]).unwrap().memory);
        let attempt = |options: DecodeOptions| xwrt::decompress_with(&archive, &options);
        assert!(attempt(with_model().output_limit(len).memory_limit(memory)).is_ok());
        assert!(matches!(attempt(with_model().output_limit(len - 1)), Err(Error::OutputLimit { .. })));
        assert!(matches!(attempt(with_model().memory_limit(memory - 1)), Err(Error::MemoryLimit { .. })));
    }
}

#[test]
fn queries_read_every_frame() {
    let (query, archive) = (Query::new("/order/buyer").unwrap(), joined().0);
    let archive = &archive[frames()[0].0.len()..];
    assert_eq!(query.count(Input::stream(archive).options(with_model())).unwrap().count, 5);
    assert_eq!(query.count(Input::seekable(Cursor::new(archive)).options(with_model())).unwrap().count, 5);
    assert!(matches!(query.count(archive), Err(xwrt::query::Error::Input(Error::NeedsModel { .. }))));
}

#[test]
fn an_edit_packs_a_frame_as_it_was_packed_and_copies_the_others() {
    let (query, other) = (Query::new("/order/buyer").unwrap(), pack(b"<other/>", 2));
    let edit = |input: &[u8], text: &str| {
        let mut edited = Vec::new();
        query.edit(&Edit::set(text).unwrap(), Input::stream(input).options(with_model()), &mut edited).unwrap();
        edited
    };
    let three = |bytes: &[u8]| [pack_with(bytes, 12, &MODEL), other.clone(), pack(bytes, 3)].concat();
    assert!(edit(&three(&message(5)), "somebody") == three(&edit(&message(5), "somebody")));
    let long = "too long for a compact frame ".repeat(2000);
    assert!(unpack(&edit(&pack(&message(5), 1), &long)).unwrap() == edit(&message(5), &long));
}
