//! Listing members and reading their bytes, through the library.

use crate::common;
use crate::make::{self, entry, header, pax, ustar};
use std::io::Read;
use tar::{EntryType, Header};
use xwrt::collection::{Collection, Member, MemberKind, Members, Patterns, Selection};
use xwrt::{DecodeOptions, Error, Options, Source};

pub fn sample() -> Vec<(String, Vec<u8>)> {
    vec![
        ("set/".into(), Vec::new()),
        ("set/README".into(), b"Read <me> first.\n".into()),
        ("set/a.xml".into(), common::records(1, 9000)),
        ("set/empty.xml".into(), Vec::new()),
        (format!("set/{}/żółw.nxml", "long".repeat(40)), common::prose(2, 3000)),
        ("set/image.xml".into(), common::noise(3, 5000)),
        ("set/wide".into(), common::utf16(&common::records(4, 1000), true)),
    ]
}

fn open(bytes: &[u8]) -> Collection {
    Collection::open(&Source::bytes(bytes.to_vec()), &DecodeOptions::new()).unwrap().expect("it is a collection")
}

fn read_all(mut members: Members<impl Read>) -> Result<Vec<(Member, Vec<u8>)>, Error> {
    let mut all = Vec::new();
    while let Some(member) = members.next_member()? {
        let mut bytes = Vec::new();
        members.read_to_end(&mut bytes)?;
        all.push((member, bytes));
    }
    Ok(all)
}

/// The names and bytes, which a file and a pipe must agree on; or the error's words.
fn contents(bytes: &[u8], selection: Selection) -> Result<Vec<(String, Vec<u8>)>, String> {
    let options = DecodeOptions::new().memory_limit(64 << 20);
    let from_file = Collection::open(&Source::bytes(bytes.to_vec()), &options)
        .and_then(|collection| read_all(collection.unwrap().select(selection.clone()).members()?));
    let from_pipe = Members::stream(bytes, &options).and_then(|members| read_all(members.select(selection)));
    let [from_file, from_pipe] = [from_file, from_pipe].map(|all| all.map_err(|error| error.to_string()));
    assert_eq!(from_file, from_pipe);
    Ok(from_file?.into_iter().map(|(member, bytes)| (member.name_lossy().into(), bytes)).collect())
}

#[test]
fn every_kind_of_file_gives_the_same_members() {
    let sample = sample();
    for (kind, bytes) in make::every_kind(&sample) {
        assert_eq!(contents(&bytes, Selection::new()).unwrap(), sample, "{kind}");
        let (member, _) = open(&bytes).member("set/a.xml").unwrap();
        let facts = (member.number, member.size, member.modified, member.mode);
        assert_eq!(facts, (2, sample[2].1.len() as u64, make::TIME as i64, 0o640), "{kind}");

        let mut documents = open(&bytes).members().unwrap().documents();
        let numbers: Vec<u64> = std::iter::from_fn(|| documents.next_member().unwrap()).map(|one| one.number).collect();
        assert_eq!(numbers, [2, 4, 6], "{kind}");
    }
}

#[test]
fn members_are_chosen_by_name_pattern_and_number() {
    let sample = sample();
    for (kind, bytes) in make::every_kind(&sample) {
        let chosen = |selection| contents(&bytes, selection);
        assert_eq!(chosen(Selection::new().member(&sample[4].0)).unwrap(), sample[4..5], "{kind}");
        assert_eq!(chosen(Selection::new().include(Patterns::new(["[a-e]*.xml"]).unwrap())).unwrap(), sample[2..4]);
        assert_eq!(chosen(Selection::new().numbers(3..6)).unwrap(), sample[3..6], "{kind}");
        assert_eq!(chosen(Selection::new().member("a.xml")).unwrap_err(), "there is no member named \"a.xml\"");
        assert!(chosen(Selection::new().member("set/")).unwrap_err().contains("is a folder"));

        let parts = open(&bytes).parts(2000).unwrap();
        let shared: Vec<_> =
            parts.iter().flat_map(|part| chosen(Selection::new().numbers(part.clone())).unwrap()).collect();
        assert_eq!(shared, sample, "{kind}");
        assert!(parts.len() > 1 || !["c.tar", "c.zip"].contains(&kind), "{kind}");
    }
}

#[test]
fn a_document_is_no_collection() {
    let mut xml = common::records(1, 70_000);
    xml.resize(xml.len().next_multiple_of(512), b'\n');
    let marked = ["\u{feff}".as_bytes(), &xml].concat();
    let packed = [&xml, &marked].map(|xml| make::pack(xml, Options::new().level(1)));
    for bytes in [Vec::new(), make::gzip(&xml), xml].into_iter().chain(packed) {
        assert!(matches!(Members::stream(&bytes[..], &DecodeOptions::new()), Err(Error::NotACollection)));
        assert!(Collection::open(&Source::bytes(bytes), &DecodeOptions::new()).unwrap().is_none());
    }
    assert_eq!(contents(&[0; 10240], Selection::new()).unwrap(), []);
}

#[test]
fn the_last_member_of_a_name_counts_and_joined_files_are_read_whole() {
    let joined = [make::tar(&[("a", "old"), ("b", "other")]), make::tar(&[("a", "new"), ("c", "")])].concat();
    assert_eq!(contents(&joined, Selection::new()).unwrap().len(), 4);
    assert_eq!(contents(&joined, Selection::new().member("a")).unwrap(), [("a".into(), b"new".into())]);
    assert_eq!(contents(&[&joined[..], b"junk"].concat(), Selection::new()).unwrap().len(), 4);
}

/// Pax and ustar names, links, and a sparse file in each of GNU's four forms.
pub fn odd_tar() -> Vec<u8> {
    let link = |kind, name| {
        let mut link = header(Header::new_ustar(), kind, 0);
        link.set_link_name("target").unwrap();
        entry(link, name, b"")
    };
    let mut prefixed = header(Header::new_ustar(), EntryType::Regular, 1);
    prefixed.as_ustar_mut().unwrap().prefix[..6].copy_from_slice(b"prefix");
    let mut old_sparse = header(Header::new_gnu(), EntryType::GNUSparse, 4);
    let gnu = old_sparse.as_gnu_mut().unwrap();
    gnu.set_real_size(9);
    for (piece, offset) in gnu.sparse.iter_mut().zip([1, 6]) {
        piece.set_offset(offset);
        piece.set_length(2);
    }
    let map_in_data = [&b"2\n1\n2\n6\n2\n"[..], &[0; 502], b"abcd"].concat();
    let (size, offset, len) = ("GNU.sparse.size", "GNU.sparse.offset", "GNU.sparse.numbytes");
    [
        ustar(EntryType::XGlobalHeader, "pax_global_header", b"15 comment=abc\n"),
        pax(&[("path", "pax/żółw"), ("mtime", "-86400.5"), ("size", "3")]),
        entry(header(Header::new_ustar(), EntryType::Regular, 0), "short", b"pax"),
        entry(prefixed, "name", b"u"),
        entry(header(Header::new_old(), EntryType::Regular, 2), "old", b"v7"),
        link(EntryType::Symlink, "soft"),
        link(EntryType::Link, "hard"),
        entry(old_sparse, "sparse", b"abcd"),
        pax(&[(size, "9"), (offset, "1"), (len, "2"), (offset, "6"), (len, "2")]),
        ustar(EntryType::Regular, "sparse", b"abcd"),
        pax(&[(size, "9"), ("GNU.sparse.name", "sparse"), ("GNU.sparse.map", "1,2,6,2,9,0")]),
        ustar(EntryType::Regular, "GNUSparseFile.1/sparse", b"abcd"),
        pax(&[("GNU.sparse.major", "1"), ("GNU.sparse.name", "sparse"), ("GNU.sparse.realsize", "9")]),
        ustar(EntryType::Regular, "GNUSparseFile.1/sparse", &map_in_data),
        vec![0; 1024],
    ]
    .concat()
}

#[test]
fn all_dialects_of_tar_are_read() {
    let wanted = [("pax/żółw", "pax"), ("prefix/name", "u"), ("old", "v7"), ("soft", ""), ("hard", "")];
    let wanted = wanted.into_iter().chain([("sparse", "\0ab\0\0\0cd\0"); 4]);
    let wanted: Vec<(String, Vec<u8>)> = wanted.map(|(name, text)| (name.into(), text.into())).collect();
    for bytes in [odd_tar(), make::pack(&odd_tar(), Options::new().block_size(2048))] {
        assert_eq!(contents(&bytes, Selection::new()).unwrap(), wanted);
        let all = read_all(open(&bytes).members().unwrap()).unwrap();
        assert_eq!(all[0].0.modified, -86400);
        assert_eq!((all[3].0.kind, all[3].0.link.as_deref()), (MemberKind::SymbolicLink, Some(&b"target"[..])));
    }
}

#[test]
fn a_cut_or_damaged_tar_is_an_error() {
    let (tar, fault) = (make::tar(&[("a", [b'a'; 600]), ("b", [b'b'; 600])]), |tar: &[u8]| {
        contents(tar, Selection::new()).unwrap_err()
    });
    assert_eq!(fault(&tar[..2300]), "cannot read the member \"b\" of the tar file: it is cut short");
    assert_eq!(fault(&tar[..1600]), "cannot read the tar file: it is cut short");
    let mut damaged = tar.clone();
    damaged[1536] ^= 1;
    assert_eq!(fault(&damaged), "cannot read the tar file: the header at byte 1536 is damaged");
    damaged[1536..2048].fill(0);
    assert!(fault(&damaged).contains("damaged"));
    let endless_name = entry(header(Header::new_gnu(), EntryType::GNULongName, 1 << 30), "././@LongLink", b"");
    assert!(fault(&endless_name).contains("over 1 MiB"));

    // Bytes that are passed over are missed too.
    let mut members = open(&tar[..2300]).members().unwrap();
    assert_eq!(
        [(); 4].map(|()| members.next_member().map(|one| one.is_some()).ok()),
        [Some(true), Some(true), None, Some(false)]
    );
}

#[test]
fn a_zip_that_is_encrypted_cut_or_lies_is_an_error() {
    let zip = make::zip(&[("a.xml", common::records(1, 5000)), ("b.xml", b"<b/>".into())]);
    let directory = zip.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    let forged = |at: usize, bytes: &[u8]| {
        let mut zip = zip.clone();
        zip[directory + at..][..bytes.len()].copy_from_slice(bytes);
        zip
    };
    let cases = [
        (forged(8, &[1]), "the member \"a.xml\" of the zip file: it is encrypted"),
        (forged(10, &[14]), "a method that xwrt lacks, LZMA"),
        (forged(16, &[0; 4]), "fails its checksum"),
        (forged(20, &[0, 0, 0, 0x70]), "past the end"),
        (forged(20, &[9, 0, 0, 0]), "a.xml"),
        (forged(24, &[9, 0, 0, 0]), "more bytes than the directory says"),
        (forged(24, &[0, 0, 0, 0x70]), "fewer bytes than the directory says"),
        (zip[..zip.len() - 30].to_vec(), "cut short"),
    ];
    for (zip, cause) in cases {
        let error = contents(&zip, Selection::new()).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    let mut documents = open(&forged(8, &[1])).members().unwrap().documents();
    assert!(documents.next_member().is_err());
    assert_eq!(documents.next_member().unwrap().unwrap().name, b"b.xml");
}

#[test]
fn limits_hold_for_a_zip() {
    let many: Vec<_> = (0..12_000).map(|number| (format!("{number}/"), "")).collect();
    let error = Collection::open(&Source::bytes(make::zip(&many)), &DecodeOptions::new().memory_limit(1 << 20));
    assert!(error.unwrap_err().to_string().contains("its directory needs about"));
    let bomb = make::zip(&[("a", vec![0; 1 << 20])]);
    let members = Members::stream(&bomb[..], &DecodeOptions::new().output_limit(1000)).unwrap();
    assert!(matches!(read_all(members), Err(Error::OutputLimit { .. })));
}

#[test]
fn a_zip_becomes_a_tar_with_the_same_members() {
    let zip = open(&make::zip(&sample()));
    let mut tar = Vec::new();
    zip.members().unwrap().into_tar().read_to_end(&mut tar).unwrap();
    assert_eq!(read_all(open(&tar).members().unwrap()).unwrap(), read_all(zip.members().unwrap()).unwrap());
    let mut theirs = tar::Archive::new(&tar[..]);
    let names = theirs.entries().unwrap().map(|entry| entry.unwrap().path_bytes().into_owned());
    assert!(names.eq(sample().into_iter().map(|(name, _)| name.into_bytes())));
}
