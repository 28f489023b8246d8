//! Tar files come back exactly, and their archives are small and can be read in part.

use crate::members::{odd_tar, sample};
use crate::{common, make};
use std::io::{Cursor, Read, Write};
use xwrt::collection::Collection;
use xwrt::{Archive, DecodeOptions, Encoder, Options, Source};

fn laws(count: u64) -> Vec<(String, Vec<u8>)> {
    (0..count).map(|number| (format!("laws/{number:05}.xml"), common::records(number, 700))).collect()
}

/// Also through a writer, in pieces and on threads, which must not change the archive.
#[track_caller]
fn round_trip(tar: &[u8], options: &Options) -> Vec<u8> {
    let archive = make::pack(tar, options.clone().threads(1));
    assert!(xwrt::decompress(&archive).unwrap() == tar, "{options:?}");
    let mut encoder = Encoder::new(Vec::new(), &options.clone().threads(3)).unwrap();
    tar.chunks(777).for_each(|piece| encoder.write_all(piece).unwrap());
    assert!(encoder.finish().unwrap() == archive, "{options:?}");
    archive
}

#[test]
fn every_back_end_gives_a_tar_file_back() {
    let tar = [make::tar(&sample()), odd_tar()].concat();
    // The others differ from these in a coder's settings alone.
    let flags = ["-l0", "-l2", "-l6", "-l7", "-l8", "-l11", "--xbw", "--index"];
    for (_, options) in common::every_recipe().into_iter().filter(|(flag, _)| flags.contains(&flag.as_str())) {
        round_trip(&tar, &options.block_size(24 << 10));
    }
}

#[test]
fn so_does_every_block_size_after_a_cut_junk_or_damage() {
    let (tar, mut rng) = ([odd_tar(), make::tar(&sample())].concat(), fastrand::Rng::with_seed(1));
    for round in 0..120 {
        let mut bytes = tar.clone();
        match round % 4 {
            0 => bytes.truncate(rng.usize(..tar.len())),
            1 => bytes.extend(common::raw_bytes(round, rng.usize(..3000))),
            2 => (0..3).for_each(|_| bytes[rng.usize(..tar.len())] = rng.u8(..)),
            _ => {}
        }
        round_trip(&bytes, &Options::new().level(1).block_size(1024 << rng.u32(..7) | rng.usize(..1024)));
    }
}

#[test]
fn headers_cost_little_and_other_members_leave_the_documents_alone() {
    let (mut members, options) = (laws(300), Options::new().level(2));
    let joined: Vec<u8> = members.iter().flat_map(|member| member.1.clone()).collect();
    let (alone, in_tar) =
        (make::pack(&joined, options.clone()).len(), round_trip(&make::tar(&members), &options).len());
    assert!(in_tar < alone + 4 * members.len(), "{in_tar} against {alone}");

    let noise = [&b"\0<!-- <![CDATA["[..], &common::noise(1, 5000)].concat();
    members.insert(3, ("logo.png".into(), noise));
    assert!(round_trip(&make::tar(&members), &options).len() < in_tar + 5200);
}

#[test]
fn a_list_needs_no_section_and_a_member_only_its_own_block() {
    let mut members = laws(60);
    members[20].1 = common::utf16(&common::prose(1, 30_000), false);
    let mut archive = round_trip(&make::tar(&members), &Options::new().level(1).block_size(16 << 10));
    let blocks = Archive::open(Cursor::new(&archive)).unwrap().blocks().unwrap();
    // The last byte of a block is in its last section.
    let spoilt = &blocks[..blocks.len() - 2];
    spoilt.iter().for_each(|block| archive[block.archive_range().end as usize - 1] ^= 1);

    let collection = Collection::open(&Source::bytes(archive), &DecodeOptions::new()).unwrap().unwrap();
    let mut listing = collection.members().unwrap();
    let names = std::iter::from_fn(|| listing.next_member().unwrap()).map(|member| member.name);
    assert!(names.eq(members.iter().map(|member| member.0.clone().into_bytes())));
    let read = |name: &str| {
        let mut bytes = Vec::new();
        collection.member(name).unwrap().1.read_to_end(&mut bytes).map(|_| bytes)
    };
    assert_eq!(read(&members[58].0).unwrap(), members[58].1);
    assert!(read(&members[0].0).unwrap_err().to_string().contains("damaged"));

    let parts = collection.parts(1).unwrap();
    assert!(parts.len() > 5 && parts.len() <= blocks.len(), "{parts:?}");
}

#[test]
fn no_damaged_byte_gives_a_wrong_name_or_member() {
    let members = laws(3);
    let archive = make::pack(&make::tar(&members), Options::new().level(1).block_size(1 << 20));
    let read = |archive: Vec<u8>| -> Result<Option<Vec<u8>>, xwrt::Error> {
        let Some(collection) = Collection::open(&Source::bytes(archive), &DecodeOptions::new())? else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        collection.member(&members[1].0)?.1.read_to_end(&mut bytes)?;
        Ok(Some(bytes))
    };
    assert_eq!(read(archive.clone()).unwrap().unwrap(), members[1].1);
    for at in 0..archive.len() {
        let mut damaged = archive.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(xwrt::decompress(&damaged).is_err(), "byte {at}");
        assert!(read(damaged).ok().flatten().is_none_or(|bytes| bytes == members[1].1), "byte {at}");
    }
}
