//! Dumps as they arrive: in gzip, bzip2, xz or Zstandard, often as several members.

use crate::shell::Shell;
use std::io::{Read, Write};

const FORMATS: [(&str, &str); 4] = [("gz", "gzip"), ("bz2", "bzip2"), ("xz", "xz"), ("zst", "Zstandard")];

fn member(extension: &str, bytes: &[u8]) -> Vec<u8> {
    let mut reader: Box<dyn Read> = match extension {
        "gz" => Box::new(flate2::read::GzEncoder::new(bytes, flate2::Compression::fast())),
        "bz2" => Box::new(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())),
        "xz" => Box::new(liblzma::read::XzEncoder::new(bytes, 0)),
        _ => {
            let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
            encoder.include_checksum(true).unwrap();
            encoder.write_all(bytes).unwrap();
            return encoder.finish().unwrap();
        }
    };
    let mut packed = Vec::new();
    reader.read_to_end(&mut packed).unwrap();
    packed
}

/// A shell with `dump.xml.EXTENSION`, which holds `big.xml` in three members.
fn with_dump(extension: &str) -> (Shell, Vec<u8>) {
    let shell = Shell::new();
    let dump: Vec<u8> = shell.read("big.xml").chunks(110_000).flat_map(|part| member(extension, part)).collect();
    shell.write(&format!("dump.xml.{extension}"), &dump);
    (shell, dump)
}

#[test]
fn queries_read_every_member_from_a_file_or_a_pipe() {
    for (extension, _) in FORMATS {
        let (shell, _) = with_dump(extension);
        for question in ["--query '/*/*'", "--grep 7"] {
            let plain = shell.ok(&format!("xwrt {question} big.xml"));
            assert!(shell.ok(&format!("xwrt {question} dump.xml.{extension}")) == plain);
            assert!(shell.ok(&format!("cat dump.xml.{extension} | xwrt {question}")) == plain);
        }
    }
}

#[test]
fn recompress_writes_the_plain_file_s_archive() {
    for (extension, _) in FORMATS {
        let (shell, _) = with_dump(extension);
        shell.ok(&format!("cat dump.xml.{extension} | xwrt -1 --recompress --verify | cmp - <(xwrt -1 < big.xml)"));
        shell.ok(&format!("xwrt -1 --recompress --rm dump.xml.{extension} && xwrt -dc dump.xml.xwrt | cmp - big.xml"));
        assert_eq!(shell.names(), ["a.xml", "big.xml", "dump.xml.xwrt"]);
    }
}

#[test]
fn a_cut_or_damaged_dump_is_an_error_and_leaves_no_output() {
    for (extension, name) in FORMATS {
        let (shell, dump) = with_dump(extension);
        let mut flipped = dump.clone();
        flipped[dump.len() / 2] ^= 0x10;
        for bad in [&dump[..dump.len() - 1], &dump[..dump.len() / 2], &flipped, &[&dump[..], b"junk"].concat()] {
            shell.write("bad", bad);
            let message = format!("bad: the {name} data is damaged");
            shell.changes_nothing("xwrt -1 --recompress --rm bad", 1, &message);
            if bad.len() > dump.len() {
                shell.exits("xwrt --query '//*' --count bad", 0, "bad: junk follows the compressed data");
            } else {
                shell.changes_nothing("xwrt --query '//*' --count bad -o out", 2, &message);
            }
        }
    }
    Shell::new().changes_nothing("xwrt --recompress a.xml", 1, "a.xml: not a gzip, bzip2, xz or Zstandard file");
}

#[test]
fn plain_packing_keeps_the_dump_s_own_bytes_and_gives_a_hint() {
    let (shell, dump) = with_dump("gz");
    shell.exits("xwrt -1 dump.xml.gz", 0, "is gzip data, which will not shrink; --recompress");
    assert!(xwrt::decompress(&shell.read("dump.xml.gz.xwrt")).unwrap() == dump);
    shell.changes_nothing("xwrt --query '/*/*' --delete dump.xml.gz", 2, "it is gzip data");
}

#[test]
fn folders_yield_their_dumps() {
    let shell = Shell::new();
    shell.ok("mkdir d; echo '<a/>' | tee d/UP.XML d/notes.txt > /dev/null");
    shell.write("d/a.xml.gz", &member("gz", b"<a><a/></a>"));
    shell.write("d/site.tgz", &member("gz", b"a tar file"));
    assert_eq!(shell.ok("xwrt -qr --query //a --count d"), "d/UP.XML:1\nd/a.xml.gz:2\n");
    assert_eq!(shell.ok("xwrt -r --recompress --rm d && ls d"), "UP.XML\na.xml.xwrt\nnotes.txt\nsite.tar.xwrt\n");
}

#[test]
fn a_window_beyond_the_memory_limit_is_named() {
    let shell = Shell::new();
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    encoder.write_all(b"<a/>").and_then(|()| encoder.flush()).unwrap();
    shell.write("long.zst", &encoder.finish().unwrap());
    assert_eq!(shell.ok("xwrt --query /a long.zst"), "<a/>\n");
    shell.exits("xwrt --query /a long.zst --memlimit 64M", 2, "use --memlimit 256M or more");
}
