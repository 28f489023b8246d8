//! Every cut and every flipped bit of a compact frame is an error, and costs only that frame.

use crate::{MODEL, common, frames, message, pack, pack_with, train, unpack, with_model};
use std::io::{Cursor, Read};
use xwrt::{Archive, DecodeOptions, Error, Listing};

fn compact_frames() -> Vec<(Vec<u8>, Vec<u8>)> {
    let mut frames = frames();
    *frames.last_mut().unwrap() = (pack(b"", 6), Vec::new());
    frames
}

fn seek_and_read(archive: &[u8]) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    Archive::with_options(Cursor::new(archive), &with_model())?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

type Lost = Vec<(u64, Option<u64>)>;

fn recover(archive: &[u8]) -> (Vec<u8>, Lost) {
    let mut output = Vec::new();
    let recovery = xwrt::recover(Cursor::new(archive), &mut output, &with_model()).unwrap();
    assert!(recovery.damaged && recovery.recovered == output.len() as u64);
    (output, recovery.lost.iter().map(|loss| (loss.start, loss.end)).collect())
}

#[test]
fn every_prefix_is_cut_short() {
    let first = pack(b"<a/>", 6);
    for (frame, _) in compact_frames() {
        for cut in (1..frame.len()).flat_map(|len| [frame[..len].to_vec(), [&first, &frame[..len]].concat()]) {
            let listed = [Listing::read(&cut[..]), Listing::skim(Cursor::new(&cut))].map(|listing| listing.map(drop));
            for outcome in [unpack(&cut).map(drop), seek_and_read(&cut).map(drop)].into_iter().chain(listed) {
                assert!(
                    matches!(outcome, Err(Error::CutShort { offset, .. }) if offset == cut.len() as u64),
                    "{outcome:?}"
                );
            }
        }
    }
}

#[test]
fn every_flipped_bit_is_called_damage() {
    for (mut frame, _) in compact_frames() {
        let listing = Listing::read(&frame[..]).unwrap();
        for bit in 0..frame.len() * 8 {
            frame[bit / 8] ^= 1 << (bit % 8);
            for outcome in [unpack(&frame), seek_and_read(&frame)] {
                match outcome {
                    Err(Error::NotAnArchive { .. }) => assert!(bit < 32),
                    Err(Error::Corrupt { .. } | Error::CutShort { .. }) => {}
                    other => panic!("bit {bit} of {frame:x?}: {other:?}"),
                }
            }
            assert!(Listing::read(&frame[..]).ok().is_none_or(|listed| listed == listing), "bit {bit}");
            frame[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn a_missing_or_wrong_model_is_named() {
    let (archive, other) = (pack_with(&message(200), 6, &MODEL), train((0..20).map(message)).model);
    let (needed, wrong) = (MODEL.id(), other.id());
    let error = |options| xwrt::decompress_with(&archive, &options).unwrap_err().to_string();
    assert_eq!(error(DecodeOptions::new()), format!("the archive needs the model {needed}, and none was given"));
    assert_eq!(error(DecodeOptions::new().model(&other)), format!("the archive needs the model {needed}, not {wrong}"));
    let recovery = xwrt::recover(Cursor::new(&archive), std::io::sink(), &DecodeOptions::new());
    assert!(matches!(recovery, Err(Error::NeedsModel { needed: id, .. }) if id == needed));

    let both = [archive.clone(), pack_with(&message(201), 6, &other)].concat();
    let bytes = xwrt::decompress_with(&both, &with_model().model(&other)).unwrap();
    assert!(bytes == [message(200), message(201)].concat());
}

#[test]
fn recovery_loses_only_the_frame_that_was_hit() {
    let (archives, originals): (Vec<_>, Vec<_>) = frames().into_iter().unzip();
    for (last, hit) in [(7, 0), (7, 1), (7, 3), (7, 5), (5, 4)] {
        let (archives, originals) = (&archives[..last], &originals[..last]);
        let (before, start) = (archives[..hit].concat().len(), originals[..hit].concat().len() as u64);
        let kept = [originals[..hit].concat(), originals[hit + 1..].concat()].concat();
        let payload = archives[hit].len()
            - Listing::read_in_detail(&archives[hit][..], &with_model())
                .unwrap()
                .usage
                .iter()
                .filter(|usage| usage.original > 0)
                .map(|usage| usage.packed as usize)
                .sum::<usize>();
        for at in (0..payload + 2).chain([archives[hit].len() - 1]) {
            let mut archive = archives.concat();
            archive[before + at] ^= 0x24;
            let end = (at >= payload).then_some(start + originals[hit].len() as u64);
            assert!(recover(&archive) == (kept.clone(), vec![(start, end)]), "byte {at} of frame {hit}");
        }
    }
}

#[test]
fn recovery_goes_on_after_a_cut_frame_and_passes_over_junk() {
    let (first, second) = (pack_with(&message(1), 6, &MODEL), pack(&message(2), 6));
    let lost = vec![(0, Some(message(1).len() as u64))];
    assert!(recover(&[&first[..first.len() - 3], &second].concat()) == (message(2), lost));
    assert!(recover(&[&first[..], &[0; 9], &second, b"junk"].concat()) == ([message(1), message(2)].concat(), vec![]));
}

#[test]
fn recovery_does_not_unpack_an_archive_that_a_damaged_frame_stores() {
    let bytes = [common::noise(1, 50), pack(b"<inner/>", 6), common::noise(2, 50)].concat();
    let mut archive = pack(&bytes, 0);
    archive[20] ^= 1;
    assert_eq!(recover(&archive), (Vec::new(), vec![(0, Some(bytes.len() as u64))]));
}

#[test]
fn any_payload_under_a_sound_header_is_an_error() {
    for level in [6, 12] {
        let frame = pack_with(&common::records(1, 1500), level, &train([common::records(2, 9000)]).model);
        let model = train([common::records(2, 9000)]).model;
        for seed in 0..if level == 6 { 600 } else { 30 } {
            let kept = 16 + seed as usize % (frame.len() - 24);
            let forged = [&frame[..kept], &common::raw_bytes(seed, frame.len() - kept)].concat();
            let outcome = xwrt::decompress_with(&forged, &DecodeOptions::new().model(&model));
            assert!(matches!(outcome, Err(Error::Corrupt { .. })), "{seed}: {outcome:?}");
        }
    }
}
