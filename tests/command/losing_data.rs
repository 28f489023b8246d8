//! No mistake, signal or failure costs the user a file.

use crate::shell::{Shell, wait_for};
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;

#[test]
fn rm_removes_the_source_in_both_directions() {
    let shell = Shell::new();
    let original = shell.read("a.xml");
    shell.ok("xwrt --rm a.xml");
    assert_eq!(shell.names(), ["a.xml.xwrt", "big.xml"]);
    shell.ok("xwrt -d --rm a.xml.xwrt");
    assert_eq!((shell.names(), shell.read("a.xml")), (vec!["a.xml".to_owned(), "big.xml".to_owned()], original));
}

#[test]
#[ignore = "needs strace"]
fn rm_verifies_syncs_renames_and_syncs_before_it_removes() {
    let shell = Shell::new();
    let trace = shell.ok("strace -y -o trace xwrt -T1 --rm a.xml && cat trace");
    let folder = format!("{}>", shell.path("").canonicalize().unwrap().display());
    let steps = [
        ("write", ".xwrt-"),
        ("read", ".xwrt-"),
        ("fsync", ".xwrt-"),
        ("rename", "a.xml.xwrt"),
        ("fsync", &folder),
        ("stat", "\"a.xml\""),
        ("unlink", "\"a.xml\""),
    ];
    let mut lines = trace.lines();
    for (call, file) in steps {
        assert!(lines.any(|line| line.contains(call) && line.contains(file)), "no {call} of {file} in order:\n{trace}");
    }
}

#[test]
fn rm_keeps_a_source_that_changed_meanwhile() {
    let shell = Shell::new();
    // With standard error clogged, the report of -v holds the command just before the removal.
    let (mut listener, clogged) = UnixStream::pair().unwrap();
    clogged.set_nonblocking(true).unwrap();
    while (&clogged).write(b" ").is_ok() {}
    clogged.set_nonblocking(false).unwrap();
    let mut child = shell.command("xwrt -v --rm a.xml").stderr(OwnedFd::from(clogged)).spawn().unwrap();
    wait_for(|| shell.path("a.xml.xwrt").exists().then_some(()));
    shell.ok("echo more >> a.xml");
    let mut said = String::new();
    listener.read_to_string(&mut said).unwrap();
    assert!(said.ends_with("a.xml: changed while it was being read, not removed\n"), "{}", said.trim());
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(shell.read("a.xml").ends_with(b"more\n"));
}

#[test]
fn an_archive_that_does_not_verify_is_discarded() {
    let shell = Shell::new();
    let child = shell.start("xwrt -1 -T1 --block-size 8K --verify -o out");
    child.stdin.as_ref().unwrap().write_all(&shell.read("big.xml")).unwrap();
    let temporary = shell.temporary_file();
    wait_for(|| (temporary.metadata().unwrap().len() > 100).then_some(()));
    shell.ok("printf spoiled 1<> .xwrt-*");
    let outcome = child.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&outcome.stderr).contains("failed verification"), "{outcome:?}");
    assert_eq!((outcome.status.code(), shell.names().len()), (Some(1), 2));
}

#[test]
fn a_target_that_appears_meanwhile_is_not_overwritten() {
    let shell = Shell::new();
    let child = shell.start("xwrt -o late");
    shell.temporary_file();
    shell.write("late", b"theirs");
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(1));
    assert_eq!((shell.read("late"), shell.names().len()), (b"theirs".to_vec(), 3));
}

#[test]
fn the_source_is_never_the_target() {
    let shell = Shell::with_archives();
    shell.ok("ln a.xml hard && ln -s a.xml soft && ln -s a.xml a.xml.xwrt");
    let scripts = ["a.xml -o a.xml", "a.xml -o hard", "a.xml -o soft", "soft -o a.xml", "a.xml", "-o a.xml < a.xml"];
    for script in scripts.into_iter().chain(["-c a.xml >> a.xml", "-d a.xwrt -o ./a.xwrt"]) {
        shell.changes_nothing(&format!("xwrt -f --rm {script}"), 1, "the same file");
    }
}

#[test]
fn nothing_is_overwritten_without_force() {
    let shell = Shell::with_archives();
    shell.ok("echo old > a.xml.xwrt && echo old > a && ln -s nowhere dangling");
    for script in ["xwrt --rm a.xml", "xwrt -d a.xwrt", "xwrt a.xml -o dangling"] {
        shell.changes_nothing(script, 1, "already exists; -f overwrites it");
    }
    shell.ok("xwrt -f a.xml && cmp a.xml.xwrt a.xwrt && xwrt -df a.xwrt && cmp a a.xml");
}

#[test]
fn a_bad_archive_leaves_the_old_target() {
    let shell = Shell::with_archives();
    let mut archive = shell.read("big.xwrt");
    shell.write("cut.xwrt", &archive[..archive.len() - 1]);
    archive[shell.blocks("big.xwrt")[8].archive_range().end as usize - 9] ^= 4;
    shell.write("bad.xwrt", &archive);
    shell.changes_nothing("xwrt -d --rm bad.xwrt", 1, "bad.xwrt: the archive is damaged");
    shell.ok("echo old > bad && echo old > cut");
    shell.changes_nothing("xwrt -df --rm bad.xwrt", 1, "bad.xwrt: the archive is damaged");
    shell.changes_nothing("xwrt -df --rm cut.xwrt", 1, "cut.xwrt: the archive is cut short");
}

#[test]
fn a_signal_leaves_no_partial_file() {
    let shell = Shell::with_archives();
    shell.write("old", b"old");
    let before = shell.names();
    for (mode, source) in [("-1 --block-size 8K", "big.xml"), ("-d", "big.xwrt")] {
        // A failed allocation ends in SIGABRT.
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGABRT] {
            let mut child = shell.start(&format!("ulimit -c 0; exec xwrt {mode} -T2 -f -o old"));
            let mut stdin = child.stdin.take().unwrap();
            stdin.write_all(shell.read(source).split_last().unwrap().1).unwrap();
            shell.temporary_file();
            // A signal that this test inherits as ignored stays so, as under nohup. SIGTERM then ends it.
            shell.ok(&format!("kill -{signal} {0}; kill {0} 2>&-; true", child.id()));
            assert!([Some(signal), Some(libc::SIGTERM)].contains(&child.wait().unwrap().signal()));
            assert_eq!((shell.names(), shell.read("old")), (before.clone(), b"old".to_vec()));
        }
    }
}

#[test]
fn a_hangup_that_is_ignored_stays_ignored() {
    let shell = Shell::new();
    let child = shell.start("trap '' HUP; exec xwrt -o out");
    shell.temporary_file();
    shell.ok(&format!("kill -HUP {}", child.id()));
    assert!(child.wait_with_output().unwrap().status.success());
    shell.ok("xwrt -t out");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_is_an_error() {
    let shell = Shell::with_archives();
    for script in ["-c a.xml", "-dc a.xwrt", "--list a.xwrt", "--range 0:1 a.xwrt", "--verify -c a.xml", "--man"] {
        shell.changes_nothing(&format!("xwrt {script} > /dev/full"), 1, "(standard output): No space left on device");
    }
}

#[test]
fn a_file_size_limit_leaves_nothing_partial() {
    let shell = Shell::with_archives();
    shell.changes_nothing("ulimit -f 8; xwrt -0 --rm big.xml", 1, "big.xml.xwrt: File too large");
    shell.changes_nothing("ulimit -f 8; xwrt -df --rm big.xwrt -o a.xml", 1, "a.xml: File too large");
}

#[test]
fn rm_removes_nothing_unless_a_file_holds_everything() {
    let shell = Shell::with_archives();
    let scripts = ["-t a.xwrt", "-c a.xml", "-dc a.xwrt", "--list a.xwrt", "a.xml -o -", "--range 0:5 a.xwrt"];
    for script in scripts {
        shell.changes_nothing(&format!("xwrt --rm {script}"), 0, "--rm has no effect");
    }
    shell.changes_nothing("xwrt --rm a.xml -o missing/out", 1, "missing/out: No such file");
    shell.ok(
        "xwrt --rm -k a.xml && xwrt -q --rm --recover a.xwrt && xwrt -q --rm --range 0:5 a.xwrt -o five && ls a.xml a.xwrt",
    );
    shell.exits("echo junk >> big.xwrt; xwrt -d --rm big.xwrt", 2, "junk");
    shell.exits("ln -s a.xml link; xwrt --rm link", 2, "not removed");
    shell.ok("cmp big big.xml && ls big.xwrt link link.xwrt");
}

#[test]
fn words_names_and_values_of_any_length_are_safe() {
    let shell = Shell::new();
    let item = |len: usize| format!("<{0} {0}='{0}'>{0} {0}</{0}>", "w".repeat(len)).repeat(7);
    shell.write("long.xml", [1, 127, 128, 255, 256, 257, 65_535, 65_537].map(item).concat().as_bytes());
    shell.ok("for level in 2 6; do xwrt -$level --verify < long.xml | xwrt -d | cmp - long.xml || exit; done");
}
