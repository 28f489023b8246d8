//! `recover` saves every intact block and accounts for the rest.

use crate::{common, open, pack};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use xwrt::{Block, DecodeOptions, Error};

type Lost = Vec<(u64, Option<u64>)>;

fn recover(archive: impl Read + Seek) -> (Vec<u8>, Lost) {
    let mut output = Vec::new();
    let recovery = xwrt::recover(archive, &mut output, &DecodeOptions::new().threads(1)).unwrap();
    assert!(recovery.damaged && recovery.recovered == output.len() as u64);
    (output, recovery.lost.iter().map(|loss| (loss.start, loss.end)).collect())
}

fn sample(input: Vec<u8>) -> (Vec<u8>, Vec<u8>, Vec<Block>) {
    let archive = pack(&input);
    let blocks = open(&archive).unwrap().blocks().unwrap();
    (input, archive, blocks)
}

/// What recovery should give when the archive's bytes in `damage` are spoiled.
fn expected(input: &[u8], blocks: &[Block], damage: Range<usize>) -> (Vec<u8>, Lost) {
    let is_hit = |block: &&Block| {
        block.archive_range().start < damage.end as u64 && (damage.start as u64) < block.archive_range().end
    };
    let lost = blocks.iter().filter(is_hit).map(Block::range).reduce(|first, last| first.start..last.end);
    let Some(Range { start, end }) = lost else { return (input.to_vec(), Vec::new()) };
    ([&input[..start as usize], &input[end as usize..]].concat(), vec![(start, Some(end))])
}

#[test]
fn a_bad_stretch_costs_only_the_blocks_that_it_touches() {
    let (input, archive, blocks) = sample(common::records(1, 30_000));
    let trailer = blocks.last().unwrap().archive_range().end as usize;
    for start in (0..trailer - 300).step_by(37) {
        for damage in [start..start + 1, start..start + 300] {
            let mut spoiled = archive.clone();
            spoiled[damage.clone()].iter_mut().for_each(|byte| *byte = !*byte);
            assert!(recover(Cursor::new(spoiled)) == expected(&input, &blocks, damage.clone()), "{damage:?}");
        }
    }
}

#[test]
fn dropped_bytes_cost_one_block() {
    let (input, mut archive, blocks) = sample(common::records(2, 30_000));
    let start = blocks[3].archive_range().start as usize + 60;
    archive.drain(start..start + 50);
    assert!(recover(Cursor::new(archive)) == expected(&input, &blocks, start..start + 50));
}

#[test]
fn a_cut_frame_keeps_its_whole_blocks_and_the_next_frame_is_found() {
    let (input, archive, blocks) = sample(common::records(3, 30_000));
    let (cut, kept) = (blocks[4].archive_range().start as usize, blocks[4].range().start);
    let (output, lost) = recover(Cursor::new([&archive[..cut + 9], &pack(b"<next/>")].concat()));
    assert!(output == [&input[..kept as usize], b"<next/>"].concat());
    assert_eq!(lost, [(kept, None)]);
}

#[test]
fn an_archive_stored_inside_a_block_is_not_unpacked() {
    let inner = pack(b"inner");
    let (input, mut archive, blocks) = sample([common::noise(4, 6000), inner.clone(), common::noise(5, 9000)].concat());
    assert!(archive.windows(inner.len()).any(|window| window == inner));
    let holder = blocks.iter().find(|block| block.range().contains(&6000)).unwrap();
    let (cut, kept) = (holder.archive_range().end as usize, holder.range().end);
    assert!(recover(Cursor::new(&archive[..cut])) == (input[..kept as usize].to_vec(), vec![(kept, None)]));
    let start = holder.archive_range().start as usize;
    archive[start] = 0;
    assert!(recover(Cursor::new(archive)) == expected(&input, &blocks, start..start + 1));
}

#[test]
fn a_sector_that_cannot_be_read_is_passed_over() {
    const BAD: Range<u64> = 8192..12_288;
    struct Disk(Cursor<Vec<u8>>);
    impl Read for Disk {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            match self.0.position() {
                at if BAD.contains(&at) => Err(io::Error::other("bad sector")),
                at => self.0.by_ref().take(BAD.start.wrapping_sub(at)).read(buffer),
            }
        }
    }
    impl Seek for Disk {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }
    let (input, archive, blocks) = sample(common::noise(6, 30_000));
    assert!(recover(Disk(Cursor::new(archive))) == expected(&input, &blocks, BAD.start as usize..BAD.end as usize));
}

#[test]
fn a_sound_archive_is_not_damaged_and_other_data_is_no_archive() {
    let attempt = |bytes: Vec<u8>| xwrt::recover(Cursor::new(bytes), io::sink(), &DecodeOptions::new());
    let recovery = attempt([pack(b"<a/>"), pack(b""), pack(b"<b/>")].concat()).unwrap();
    assert_eq!((recovery.damaged, recovery.recovered), (false, 8));
    assert!(matches!(attempt(common::records(7, 1000)), Err(Error::NotAnArchive { .. })));
}
