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
