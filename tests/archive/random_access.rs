//! The `Read + Seek` view and the block list.

use crate::{BLOCK, common, open, pack};
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use xwrt::Error;

#[test]
fn any_range_reads_as_it_does_in_the_original() {
    let (first, second) = (common::records(1, 30_000), common::mangled(1, 20_000));
    let input = [&first[..], &second].concat();
    let frames = [pack(&first), pack(b""), pack(&second)].concat();
    let mut rng = fastrand::Rng::with_seed(1);
    for tail in [&b""[..], &[0; 512], b"junk"] {
        let file = [&frames, tail].concat();
        let mut archive = open(&file).unwrap();
        assert_eq!(archive.original_len(), input.len() as u64);
        assert_eq!(archive.trailing_data(), (tail == b"junk").then_some(frames.len() as u64));
        for _ in 0..100 {
            let (start, len, mut bytes) = (rng.usize(..input.len() + 500), rng.usize(..3 * BLOCK), Vec::new());
            archive.seek(SeekFrom::End(start as i64 - input.len() as i64)).unwrap();
            archive.by_ref().take(len as u64).read_to_end(&mut bytes).unwrap();
            assert!(bytes == input[start.min(input.len())..(start + len).min(input.len())]);
        }
        assert_eq!(archive.seek(SeekFrom::Current(i64::MIN)).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn blocks_tile_the_input_and_know_their_open_elements() {
    let text = [&b"<all>"[..], &common::records(2, 20_000), &common::prose(2, 20_000), b"</all>"].concat();
    for (input, is_wide) in [(common::utf16(&text, true), true), (text, false)] {
        let file = pack(&input);
        let (mut archive, mut joined) = (open(&file).unwrap(), Vec::new());
        for block in archive.blocks().unwrap() {
            assert_eq!(block.range().start, joined.len() as u64);
            let units: Vec<u16> = joined.as_chunks().0.iter().map(|&unit| u16::from_be_bytes(unit)).collect();
            let before =
                if is_wide { String::from_utf16(&units).unwrap() } else { String::from_utf8(joined.clone()).unwrap() };
            let is_open =
                |name: &&str| before.contains(&format!("<{name}>")) && !before.contains(&format!("</{name}>"));
            let wanted: Vec<&[u8]> = ["all", "orders", "book"].into_iter().filter(is_open).map(str::as_bytes).collect();
            assert_eq!((block.open_elements().collect(), block.depth()), (wanted.clone(), wanted.len() as u64));
            joined.extend(archive.decode_block(&block).unwrap());
        }
        assert!(joined == input && archive.block_count() >= input.len() / BLOCK);
    }
}

#[test]
fn deep_nesting_costs_each_header_a_bounded_amount() {
    let file = xwrt::compress("<a>".repeat(100_000).as_bytes(), &crate::small_blocks().block_size(60_000)).unwrap();
    let block = open(&file).unwrap().block(4).unwrap();
    assert_eq!(block.depth(), block.range().start / 3);
    assert!((500..1000).contains(&block.open_elements().len()));
}

#[test]
fn damage_in_one_block_does_not_reach_the_others() {
    let input = common::records(3, 20_000);
    let mut file = pack(&input);
    let second = open(&file).unwrap().block(1).unwrap();
    file[second.archive_range().start as usize..second.archive_range().end as usize].fill(0xff);
    let (mut archive, mut rest) = (open(&file).unwrap(), Vec::new());
    assert!(matches!(archive.read_to_end(&mut Vec::new()).map_err(Error::from), Err(Error::Corrupt { .. })));
    archive.seek(SeekFrom::Start(second.range().end)).unwrap();
    archive.read_to_end(&mut rest).unwrap();
    assert!(rest == input[second.range().end as usize..]);
}
