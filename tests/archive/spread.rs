//! Blocks that are packed apart join into one ordinary frame.

use crate::{common, open, small_blocks, unpack};
use std::io::Cursor;
use xwrt::{Error, Spread};

/// The outputs of `pack`, each of so many blocks.
fn shares(input: &[u8], blocks: u64) -> (Spread, Vec<Vec<u8>>) {
    let spread = Spread::new(input.len() as u64, &small_blocks()).unwrap();
    let pack = |first: u64| {
        let mut share = Vec::new();
        spread.pack(Cursor::new(input), first..first + blocks, &mut share).map(|()| share).unwrap()
    };
    let shares = (0..spread.block_count()).step_by(blocks as usize).map(pack).collect();
    (spread, shares)
}

fn join((spread, shares): &(Spread, Vec<Vec<u8>>)) -> Result<Vec<u8>, Error> {
    let mut archive = Vec::new();
    spread.join(&shares.concat()[..], &mut archive).map(|()| archive)
}

#[test]
fn any_bytes_come_back_however_the_work_is_shared() {
    let records = common::records(1, 30_000);
    let odd = [common::utf16(&records, true), vec![b'x']].concat();
    for input in [Vec::new(), vec![b' '; 8192], common::mangled(2, 30_000), common::noise(3, 9000), odd, records] {
        let archive = join(&shares(&input, 1)).unwrap();
        assert_eq!(unpack(&archive).unwrap(), input);
        assert_eq!(join(&shares(&input, 3)).unwrap(), archive);
    }
}

#[test]
fn headers_name_the_elements_that_other_shares_opened() {
    let rows = "<r>1</r>".repeat(1000);
    let archive = join(&shares(format!("<a><b>{rows}</b><c>{rows}</c></a>").as_bytes(), 1)).unwrap();
    let blocks = open(&archive).unwrap().blocks().unwrap();
    let open: Vec<Vec<u8>> = blocks.iter().map(|block| block.open_elements().collect::<Vec<_>>().concat()).collect();
    assert_eq!([&open[0][..], &open[1], &open[3]], [&b""[..], b"ab", b"ac"]);
}

#[test]
fn a_missing_repeated_or_damaged_share_is_an_error() {
    let input = common::records(1, 20_000);
    let changes: [fn(&mut Vec<Vec<u8>>); 5] = [
        |all| drop(all.remove(1)),
        |all| drop(all.pop()),
        |all| all.swap(1, 2),
        |all| all.push(all[0].clone()),
        |all| *all[1].iter_mut().nth_back(9).unwrap() ^= 1,
    ];
    for change in changes {
        let mut packed = shares(&input, 1);
        change(&mut packed.1);
        assert!(matches!(join(&packed), Err(Error::Corrupt { .. } | Error::CutShort { .. })));
    }
    let longer = Spread::new(input.len() as u64 + 1, &small_blocks()).unwrap();
    assert!(matches!(longer.pack(Cursor::new(&input), 0..u64::MAX, Vec::new()), Err(Error::Io(_))));
}
