//! Cuts, concatenation, junk, threads and limits, from files and from pipes.

use crate::common;
use crate::shell::{SMALL_BLOCKS, Shell};
use std::io::Write;

#[test]
fn every_proper_prefix_is_cut_short() {
    let shell = Shell::with_archives();
    shell.ok("echo '<a/>' | xwrt -1 > tiny.xwrt");
    let (tiny, big) = (shell.read("tiny.xwrt"), shell.read("big.xwrt"));
    let ends = shell.blocks("big.xwrt").into_iter().map(|block| &big[..block.archive_range().end as usize]);
    for prefix in (0..tiny.len()).map(|len| &tiny[..len]).chain(ends) {
        shell.write("cut", prefix);
        let said = shell.ok("for t in 1 2; do xwrt -tT$t cut; echo $?; cat cut | xwrt -dT$t >out; echo $?; done 2>&1");
        let message = format!("cut short after {} bytes", prefix.len());
        assert_eq!((said.matches(&message).count(), said.matches("\n1\n").count()), (4, 4), "{said}");
    }
}

#[test]
fn concatenated_archives_are_one() {
    let shell = Shell::with_archives();
    shell.ok("cat a.xml big.xml > both; cat a.xwrt big.xwrt | tee both.xwrt | xwrt -d | cmp - both");
    shell.ok("xwrt -1 -c a.xml big.xml | xwrt -d | cmp - both");
    let listing = shell.ok("xwrt --list --json both.xwrt");
    assert!(listing.contains(&format!("\"original\":{},", shell.read("both").len())), "{listing}");
    assert!(listing.contains(r#""levels":[6,1],"forms":["containers"],"frames":2,"blocks":11,"#), "{listing}");
}

#[test]
fn junk_is_a_warning_and_padding_is_nothing() {
    let shell = Shell::with_archives();
    let message = format!("junk follows the archive, from byte {}", shell.read("big.xwrt").len());
    shell.ok("(cat big.xwrt; echo junk) > junk.xwrt; (cat big.xwrt; head -c 10240 /dev/zero) > padded.xwrt");
    for script in ["xwrt -d junk.xwrt", "xwrt -dT2 < junk.xwrt > piped", "xwrt -t junk.xwrt", "xwrt --list junk.xwrt"] {
        shell.exits(script, 2, &message);
    }
    shell.exits("xwrt -qt junk.xwrt", 2, "");
    shell.ok(
        "xwrt --list padded.xwrt && xwrt -d padded.xwrt && cmp junk big.xml && cmp piped big.xml && cmp padded big.xml",
    );
}

#[test]
#[ignore = "takes a minute"]
fn five_gib_go_through_a_pipe_in_a_small_address_space() {
    let shell = Shell::new();
    let source = "head -c $((5 << 30)) < <(yes '<row><id>7</id><name>seven</name></row>')";
    shell.ok(&format!("ulimit -v 1000000; {source} | xwrt -1 | tee huge.xwrt | xwrt -d | cmp - <({source})"));
    assert!(shell.ok("xwrt --list --json huge.xwrt").contains(r#""original":5368709120,"#));
    shell.ok(&format!("xwrt --range 5368709000: huge.xwrt | cmp - <({source} | tail -c 120)"));
}

#[test]
fn lengths_around_a_block_come_back() {
    let shell = Shell::new();
    for filler in ["<tag a='v'>", "&amp;", "\u{20ac}", "\r\n"] {
        shell.write("text", filler.repeat(1000).as_bytes());
        let round_trip = "head -c $len text > part; xwrt -c --block-size 1K part | xwrt -d | cmp - part || exit";
        shell.ok(&format!("for len in {{1021..1027}}; do {round_trip}; done"));
    }
}

#[test]
fn threads_and_pipes_do_not_change_the_archive() {
    let shell = Shell::new();
    for flags in [format!("-2 {SMALL_BLOCKS}"), "-6".into()] {
        shell.ok(&format!("xwrt {flags} -T1 -c big.xml > wanted"));
        for threads in [1, 2, 7] {
            shell.ok(&format!("xwrt {flags} -T{threads} -c big.xml | cmp - wanted"));
            let mut child = shell.start(&format!("xwrt {flags} -T{threads} | cmp - wanted"));
            shell.read("big.xml").chunks(13).for_each(|piece| child.stdin.as_ref().unwrap().write_all(piece).unwrap());
            assert!(child.wait().unwrap().success());
            shell.ok(&format!("xwrt -d -T{threads} < wanted | cmp - big.xml"));
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn many_threads_fit_themselves_to_a_limit() {
    let shell = Shell::new();
    shell.write("long.xml", &common::records(2, 3_000_000));
    shell.ok("xwrt -3 -T1 --block-size 64K long.xml");
    for (limit, flag) in [("ulimit -v 300000", ""), ("ulimit -v 900000", ""), ("true", "--memlimit 100M")] {
        shell.ok(&format!("{limit}; xwrt -3 -T64 --block-size 64K {flag} < long.xml | cmp - long.xml.xwrt"));
        shell.ok(&format!("{limit}; xwrt -d -T64 {flag} < long.xml.xwrt | cmp - long.xml"));
    }
}

#[test]
fn every_level_decodes_by_default_and_names_its_need_under_a_limit() {
    let shell = Shell::new();
    for (flag, _) in common::every_recipe() {
        shell.ok(&format!("xwrt {flag} -c a.xml | tee packed | xwrt -d | cmp - a.xml"));
        let needed = xwrt::Listing::read(&shell.read("packed")[..]).unwrap().memory;
        let (kib, mib) = (needed.div_ceil(1 << 10), needed.div_ceil(1 << 20));
        let message = format!("needs {kib} KiB of memory, over the limit of 1 KiB; use --memlimit {mib}M or more");
        shell.exits("xwrt -t --memlimit 1K packed", 1, &message);
        shell.ok(&format!("xwrt -t --memlimit {mib}M packed"));
    }
    shell.changes_nothing("xwrt --memlimit 1K a.xml", 1, "--memlimit");
}

#[test]
fn other_formats_are_named() {
    let shell = Shell::new();
    let cases: [(&[u8], &str); 5] = [
        (b"\x1f\x8b\x08\0\0\0\0\0", "a gzip file, which `gzip -d` reads"),
        (b"\xfd7zXZ\0\0\x04", "an xz file, which `xz -d` reads"),
        (b"\x28\xb5\x2f\xfd\x24\0", "a Zstandard file, which `zstd -d` reads"),
        (b"XWRC\x03\x96", "an XWRC file, which the XWRT 3 program of 2007 reads"),
        (b"<a/>", "other.xwrt: not an xwrt archive\n"),
    ];
    for (start, message) in cases {
        shell.write("other.xwrt", start);
        shell.changes_nothing("xwrt -d other.xwrt", 1, message);
    }
    shell.write("a.gz", cases[0].0);
    shell.changes_nothing("xwrt -d a.gz", 1, cases[0].1);
}

#[test]
fn recover_writes_what_is_intact_and_says_what_is_lost() {
    let shell = Shell::with_archives();
    let (block, mut archive, mut wanted) =
        (&shell.blocks("big.xwrt")[3], shell.read("big.xwrt"), shell.read("big.xml"));
    archive[block.archive_range().start as usize..][..512].fill(0);
    shell.write("bad.xwrt", &archive);
    let (start, end) = (block.range().start, block.range().end);
    wanted.drain(start as usize..end as usize);
    for script in ["xwrt --recover bad.xwrt", "rm bad; cat bad.xwrt | xwrt -d --recover > bad"] {
        shell.exits(script, 2, &format!("lost bytes {start} to {} ({} bytes)", end - 1, end - start));
        assert!(shell.read("bad") == wanted);
    }
    let cut = block.archive_range().start + 2;
    shell.exits(
        &format!("head -c {cut} big.xwrt | xwrt --recover > most"),
        2,
        &format!("whatever followed from byte {start}"),
    );
    shell.ok(&format!("head -c {start} big.xml | cmp - most && xwrt --recover -c big.xwrt | cmp - big.xml"));
}

#[test]
fn a_range_is_the_same_from_a_file_and_a_pipe() {
    let shell = Shell::with_archives();
    let big = shell.read("big.xml");
    for source in ["big.xwrt", "<(cat big.xwrt)"] {
        shell.ok(&format!("xwrt --range 30000:70K {source} | cmp - <(head -c 101680 big.xml | tail -c 71680)"));
        assert_eq!(shell.ok(&format!("xwrt --range {}:99 {source}", big.len() - 10)), "</orders>\n");
        assert_eq!(shell.ok(&format!("xwrt --range {}: {source}", big.len())), "");
        shell.exits(&format!("xwrt --range 1G:1 {source}"), 1, &format!("past the end; it holds {} bytes", big.len()));
    }
}
