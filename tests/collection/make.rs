//! Tar and zip files for the tests, and the ways in which they arrive.

use std::io::{Cursor, Write};
use tar::{EntryType, Header};
use xwrt::Options;
use zip::write::SimpleFileOptions;

pub const TIME: u64 = 1_700_000_000;

pub fn header(mut header: Header, kind: EntryType, size: usize) -> Header {
    header.set_entry_type(kind);
    header.set_size(size as u64);
    header.set_mode(0o640);
    header.set_mtime(TIME);
    header
}

/// A name that ends in `/` is a folder.
pub fn tar<N: AsRef<str>, B: AsRef<[u8]>>(members: &[(N, B)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in members.iter().map(|(name, bytes)| (name.as_ref(), bytes.as_ref())) {
        let kind = if name.ends_with('/') { EntryType::Directory } else { EntryType::Regular };
        tar.append_data(&mut header(Header::new_gnu(), kind, bytes.len()), name, bytes).unwrap();
    }
    tar.into_inner().unwrap()
}

/// A header that is written as it is, its bytes and their padding.
pub fn entry(mut header: Header, name: &str, bytes: &[u8]) -> Vec<u8> {
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_cksum();
    let mut entry = [header.as_bytes(), bytes].concat();
    entry.resize(entry.len().next_multiple_of(512), 0);
    entry
}

pub fn ustar(kind: EntryType, name: &str, bytes: &[u8]) -> Vec<u8> {
    entry(header(Header::new_ustar(), kind, bytes.len()), name, bytes)
}

pub fn pax(records: &[(&str, &str)]) -> Vec<u8> {
    let record = |(key, value): &(&str, &str)| {
        (1..).map(|len| (len, format!("{len} {key}={value}\n"))).find(|(len, text)| text.len() == *len).unwrap().1
    };
    ustar(EntryType::XHeader, "././@PaxHeader", records.iter().map(record).collect::<String>().as_bytes())
}

/// Members are stored and deflated in turn.
pub fn zip<N: AsRef<str>, B: AsRef<[u8]>>(members: &[(N, B)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let methods = [zip::CompressionMethod::Deflated, zip::CompressionMethod::Stored].into_iter().cycle();
    for ((name, bytes), method) in members.iter().zip(methods) {
        // This is `TIME`.
        let time = zip::DateTime::from_date_and_time(2023, 11, 14, 22, 13, 20).unwrap();
        let options = SimpleFileOptions::default().last_modified_time(time).unix_permissions(0o640);
        if name.as_ref().ends_with('/') {
            zip.add_directory(name.as_ref(), options).unwrap();
        } else {
            zip.start_file(name.as_ref(), options.compression_method(method)).unwrap();
            zip.write_all(bytes.as_ref()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn pack(bytes: &[u8], options: Options) -> Vec<u8> {
    xwrt::compress(bytes, &options).unwrap()
}

/// The same members in every kind of file, each with a name for it.
pub fn every_kind<N: AsRef<str>, B: AsRef<[u8]>>(members: &[(N, B)]) -> Vec<(&'static str, Vec<u8>)> {
    let (tar, zip, quick) = (tar(members), zip(members), || Options::new().level(1));
    vec![
        ("c.tar.gz", gzip(&tar)),
        ("c.tar.zst", zstd::encode_all(&tar[..], 1).unwrap()),
        ("c.tar.xwrt", pack(&tar, Options::new())),
        ("blocks.tar.xwrt", pack(&tar, quick().block_size(4096))),
        ("index.tar.xwrt", pack(&tar, quick().form(xwrt::Form::Index))),
        ("c.tar.xwrt.gz", gzip(&pack(&tar, quick()))),
        ("c.zip.xwrt", pack(&zip, quick())),
        ("c.tar", tar),
        ("c.zip", zip),
    ]
}
