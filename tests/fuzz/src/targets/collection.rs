//! Any bytes are safe to read as a tar or zip file. They come back from an archive, which holds the same members.

use super::{input, limits};
use std::io::{self, Read};
use xwrt::collection::{Collection, Member, Members};
use xwrt::query::Query;
use xwrt::table::{Format, Table};
use xwrt::{Options, Source};

const CHECKSUM: std::ops::Range<usize> = 148..156;

/// Corrects the checksums of tar headers, which the fuzzer would hardly guess. A space in the last place marks one.
fn with_checksums(data: &[u8]) -> Vec<u8> {
    let mut bytes = data.to_vec();
    for header in bytes.chunks_exact_mut(512).filter(|header| header[CHECKSUM].ends_with(b"\0 ")) {
        header[CHECKSUM].fill(b' ');
        let sum: u32 = header.iter().map(|&byte| u32::from(byte)).sum();
        header[CHECKSUM].copy_from_slice(format!("{sum:06o}\0 ").as_bytes());
    }
    bytes
}

fn contents(mut members: Members<impl Read>) -> Option<Vec<(Member, Vec<u8>)>> {
    let mut all = Vec::new();
    while let Some(member) = members.next_member().ok()? {
        let mut bytes = Vec::new();
        members.read_to_end(&mut bytes).ok()?;
        all.push((member, bytes));
    }
    Some(all)
}

fn open(bytes: &[u8]) -> Option<Collection> {
    Collection::open(&Source::bytes(bytes.to_vec()), &limits()).ok()?
}

pub fn run(data: &[u8]) {
    let (bytes, choice) = (with_checksums(data), data.iter().fold(0, |sum, byte| sum ^ byte));
    let archive = xwrt::compress(&bytes, &Options::new().level((choice & 1).into()).block_size(2 << 10).threads(1));
    let archive = archive.unwrap();
    assert!(xwrt::decompress_with(&archive, &xwrt::DecodeOptions::new().threads(1)).unwrap() == bytes);

    let Some(collection) = open(&bytes) else { return };
    let members = collection.members().ok().and_then(contents);
    if let Some(members) = &members {
        let piped = Members::stream(&bytes[..], &limits()).ok().and_then(contents);
        let packed = open(&archive).and_then(|packed| packed.members().ok()).and_then(contents);
        assert!([piped, packed].iter().flatten().all(|others| others == members));
    }
    let form = if choice & 2 == 0 { bytes } else { archive };
    match choice / 4 % 4 {
        0 => drop(Query::new("//*[@id or $file = 'a']").map(|query| query.matches(input(&form), |_| Ok(())))),
        1 => {
            let table = Table::new("/*/*").unwrap().options(limits()).skip_broken(true).bytes("collection", form);
            drop(table.write(Format::JsonLines, io::sink()));
        }
        2 => drop(collection.members().map(|members| io::copy(&mut members.into_tar(), &mut io::sink()))),
        _ => drop(open(&form).map(|collection| (collection.parts(1000), collection.member("a.xml")))),
    }
}
