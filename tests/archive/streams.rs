//! Round trips through the encoder and the decoder, however the bytes arrive.

use crate::{BLOCK, common, pack, small_blocks, unpack};
use std::io::{self, Read, Write};
use xwrt::{DecodeOptions, Decoder, Encoder, Error, Listing, Options};

/// Gives 13 bytes at a time, and is interrupted before each.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { Read::take(&mut self.0, 13).read(buffer) }
    }
}

/// Has only the bytes that were pushed, and no end until it is closed.
#[derive(Default)]
struct Pushed<'a> {
    bytes: &'a [u8],
    is_closed: bool,
}

impl Read for Pushed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes.is_empty() && !self.is_closed {
            Err(io::ErrorKind::WouldBlock.into())
        } else {
            self.bytes.read(buffer)
        }
    }
}

fn unpack_pushed(archive: &[u8], step: usize, threads: usize) -> Result<Vec<u8>, Error> {
    let mut decoder = Decoder::with_options(Pushed::default(), &DecodeOptions::new().threads(threads));
    let (mut pieces, mut output) = (archive.chunks(step), Vec::new());
    while let Err(error) = decoder.read_to_end(&mut output) {
        if error.kind() != io::ErrorKind::WouldBlock {
            return Err(error.into());
        }
        let piece = pieces.next();
        *decoder.get_mut() = Pushed { bytes: piece.unwrap_or_default(), is_closed: piece.is_none() };
    }
    Ok(output)
}

#[test]
fn pushed_bytes_give_what_pulled_ones_do() {
    let small = xwrt::compress(b"<a>a compact frame</a>", &Options::new()).unwrap();
    let joined = [pack(&common::records(6, 9000)), vec![0; 9], small, pack(b""), vec![0; 3]].concat();
    let golden = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/archives")).unwrap();
    let golden = golden.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).filter(|file| file.len() < 1000);
    let cut = (0..joined.len()).filter(|len| len % 97 == 0 || *len < 60 || len + 100 > joined.len());
    for archive in golden.chain(cut.map(|len| joined[..len].to_vec())) {
        let wanted = unpack(&archive).map_err(|error| error.to_string());
        for (step, threads) in [(1, 1), (7, 3)] {
            assert_eq!(unpack_pushed(&archive, step, threads).map_err(|error| error.to_string()), wanted);
        }
    }
}

#[test]
fn a_buffer_of_the_bound_holds_input_that_would_grow() {
    let text: String = (0..300).filter_map(|at| char::from_u32(0x4e00 + at * 61)).collect();
    let input = common::utf16(format!("<r>{}</r>", format!("<a>{text}</a>").repeat(2000)).as_bytes(), false);
    let (options, mut buffer) = (Options::new().level(0).block_size(1024), vec![0; xwrt::compress_bound(input.len())]);
    assert!(xwrt::compress(&input, &options).unwrap().len() > buffer.len());
    let len = xwrt::compress_into(&input, &options, &mut buffer).unwrap();
    assert!(unpack(&buffer[..len]).unwrap() == input);
    let summary = xwrt::query::Query::new(&format!("/r/a[. = '{text}']")).unwrap().count(&buffer[..len]).unwrap();
    assert_eq!((summary.count, summary.messages().count()), (2000, 0));
    assert!(matches!(xwrt::compress_into(&input, &options, &mut buffer[..len - 1]), Err(Error::OutputLimit { .. })));
}

#[test]
fn every_kind_of_input_comes_back_from_several_blocks() {
    for (seed, (flag, options)) in (0..).zip(common::every_recipe()) {
        let generators = [common::records, common::prose, common::odd_spellings, common::mangled, common::raw_bytes];
        let wide = common::utf16(&common::prose(seed, 3000), seed % 2 == 0);
        for input in generators.map(|generate| generate(seed, 5000)).into_iter().chain([wide, Vec::new()]) {
            let archive = xwrt::compress(&input, &options.clone().block_size(2047)).unwrap();
            assert!(unpack(&archive).unwrap() == input, "{flag}");
        }
    }
}

#[test]
fn lengths_around_a_block_and_cuts_inside_anything_come_back() {
    let fillers = ["<tag attribute='value'", "&entity;", "\u{1f600}", "\r\n", "<!--", "<a>"];
    for text in fillers.map(|filler| filler.repeat(BLOCK * 2)) {
        for bytes in [common::utf16(text.as_bytes(), false), text.into_bytes()] {
            for len in (BLOCK - 3..=BLOCK + 3).chain(2 * BLOCK - 3..=2 * BLOCK + 3) {
                let archive = pack(&bytes[..len]);
                assert!(unpack(&archive).unwrap() == bytes[..len]);
                assert_eq!(Listing::read(&archive[..]).unwrap().blocks == 1, len <= BLOCK);
            }
        }
    }
}

#[test]
fn the_archive_depends_on_the_bytes_alone() {
    let input = common::mangled(1, 300_000);
    for block_size in [BLOCK, 100_000, 1 << 20] {
        let options = small_blocks().block_size(block_size);
        let wanted = xwrt::compress(&input, &options).unwrap();
        for (threads, hint) in [(1, None), (2, Some(0)), (2, Some(5000)), (7, None), (7, Some(u64::MAX))] {
            let mut encoder = Encoder::new(Vec::new(), &options.clone().threads(threads)).unwrap();
            hint.into_iter().for_each(|len| encoder.expect_len(len));
            let (written, read) = input.split_at(120_001);
            encoder.write_all(written).unwrap();
            encoder.flush().unwrap();
            assert_eq!(encoder.read_from(Trickle(read, false)).unwrap(), read.len() as u64);
            assert!(encoder.finish().unwrap() == wanted, "{block_size} {threads} {hint:?}");
        }
    }
}

#[test]
fn reads_and_chunks_can_be_mixed() {
    let input = common::records(2, 1_500_000);
    let archive = xwrt::compress(&input, &small_blocks().block_size(600_000)).unwrap();
    for threads in [1, 2, 7] {
        let mut decoder = Decoder::with_options(Trickle(&archive, false), &DecodeOptions::new().threads(threads));
        let mut output = Vec::new();
        while decoder.by_ref().take(100).read_to_end(&mut output).unwrap() > 0 {
            output.extend_from_slice(decoder.next_chunk().unwrap().unwrap_or_default());
        }
        assert!(output == input);
    }
}

#[test]
fn frames_concatenate_with_or_without_padding() {
    let (first, second) = (common::records(3, 10_000), common::prose(3, 100));
    let archive = [pack(&first), pack(b""), vec![0; 700], pack(&second), vec![0; 10_000]].concat();
    assert!(unpack(&archive).unwrap() == [&first[..], &second].concat());
    let listing = Listing::read(&archive[..]).unwrap();
    assert_eq!((listing.frames, listing.original), (3, (first.len() + second.len()) as u64));
    assert_eq!(Listing::skim(io::Cursor::new(&archive)).unwrap(), listing);
}

#[test]
fn junk_is_an_error_that_comes_after_all_the_data() {
    let input = common::records(4, 20_000);
    let archive = pack(&input);
    let (with_junk, mut output) = ([&archive[..], b"junk"].concat(), Vec::new());
    let error = Decoder::with_options(&with_junk[..], &DecodeOptions::new().threads(3)).read_to_end(&mut output);
    assert!(matches!(error.unwrap_err().into(), Error::TrailingData { offset, .. } if offset == archive.len() as u64));
    assert!(output == input);
}

#[test]
fn an_encoder_that_lost_a_block_cannot_be_finished() {
    struct FailsOnce(bool);
    impl Write for FailsOnce {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if std::mem::take(&mut self.0) { Err(io::ErrorKind::StorageFull.into()) } else { Ok(bytes.len()) }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut encoder = Encoder::new(FailsOnce(true), &small_blocks()).unwrap();
    assert_eq!(encoder.write_all(&[b'x'; 3 * BLOCK]).unwrap_err().kind(), io::ErrorKind::StorageFull);
    assert!(matches!(encoder.finish(), Err(Error::Io(_))));
}

#[test]
fn limits_hold_to_the_byte() {
    let input = common::records(5, 20_000);
    let (archive, len) = (pack(&input), input.len() as u64);
    let memory = Listing::read(&archive[..]).unwrap().memory;
    let within = |memory, len| {
        xwrt::decompress_with(&archive, &DecodeOptions::new().threads(7).memory_limit(memory).output_limit(len))
    };
    assert!(within(memory, len).unwrap() == input);
    assert!(matches!(within(memory - 1, len), Err(Error::MemoryLimit { needed, .. }) if needed == memory));
    assert!(matches!(within(memory, len - 1), Err(Error::OutputLimit { .. })));
    let packed = xwrt::compress(&input, &Options::new().memory_limit(1000));
    assert!(matches!(packed, Err(Error::MemoryLimit { limit: 1000, .. })));
}

#[test]
fn framing_is_small() {
    assert!(pack(b"").len() <= 32);
    let listing = Listing::read_in_detail(&pack(b"<a>hello</a>")[..], &DecodeOptions::new()).unwrap();
    assert!(listing.usage.iter().find(|usage| usage.name == b"(framing)").unwrap().packed <= 64);
}

#[test]
fn an_encoder_can_be_used_where_panics_are_caught() {
    let mut encoder = Encoder::new(Vec::new(), &Options::new()).unwrap();
    encoder.write_all(b"<a/>").unwrap();
    let archive = std::panic::catch_unwind(|| encoder.finish().unwrap()).unwrap();
    assert_eq!(xwrt::decompress(&archive).unwrap(), b"<a/>");
}
