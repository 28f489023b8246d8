//! The command among other Unix programs: pipes, terminals, modes, links and odd names.

use crate::shell::Shell;
use std::fs::{self, File};
use std::io::Read;
use std::os::fd::FromRawFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::ptr::null_mut;

/// A new pseudo-terminal: the screen's end and the program's.
#[allow(unsafe_code)]
fn terminal() -> (File, File) {
    let (mut screen, mut program) = (0, 0);
    // SAFETY: the call fills in two new descriptors, which nothing else owns.
    unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut program, null_mut(), null_mut(), null_mut()), 0);
        (File::from_raw_fd(screen), File::from_raw_fd(program))
    }
}

/// What a script shows when its three streams are a terminal, up to its exit status.
fn on_terminal(shell: &Shell, script: &str) -> String {
    let (mut screen, program) = terminal();
    let mut command = shell.command(&format!("{script}; echo \"status $?.\"; echo THE END"));
    command.stdin(program.try_clone().unwrap()).stdout(program.try_clone().unwrap()).stderr(program);
    let (mut child, mut shown) = (command.env("TERM", "xterm").spawn().unwrap(), Vec::new());
    while !shown.ends_with(b"THE END\r\n") {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    child.wait().unwrap();
    String::from_utf8_lossy(&shown).replace("THE END\r\n", "").trim_end().to_owned()
}

#[test]
fn a_closed_pipe_ends_it_in_silence() {
    let shell = Shell::with_archives();
    // The input never ends, so only the closed pipe can stop it.
    let script = "while cat big.xwrt; do :; done 2>&- | xwrt -dc | head -c1; echo \" ${PIPESTATUS[1]}\"";
    assert_eq!(shell.ok(script), format!("< {}\n", 128 + libc::SIGPIPE));
}

#[test]
fn a_terminal_gets_text_but_no_archive() {
    let shell = Shell::with_archives();
    for script in ["xwrt -c a.xml", "xwrt < a.xml", "xwrt"] {
        let shown = on_terminal(&shell, script);
        assert!(shown.contains("not written to a terminal") && shown.ends_with("status 1."), "{shown}");
    }
    assert!(on_terminal(&shell, "xwrt -d").contains("not read from a terminal"));
    let forced = on_terminal(&shell, "xwrt -cf a.xml");
    assert!(forced.starts_with("\u{fffd}XW") && forced.ends_with("status 0."));
    assert!(on_terminal(&shell, "xwrt -dc a.xwrt").ends_with("</book>\r\nstatus 0."));
    assert!(
        on_terminal(&shell, "xwrt -q a.xml && xwrt -qd a.xwrt && cmp a a.xml && cmp a.xwrt a.xml.xwrt") == "status 0."
    );
}

#[test]
fn long_work_shows_progress_on_a_terminal_only() {
    let shell = Shell::new();
    let slow = "(cat big.xml; sleep 2) | xwrt -1 --block-size 8K";
    let shown = on_terminal(&shell, &format!("{slow} -q -o quiet & {slow} -o silent 2> log & {slow} -o shown; wait"));
    assert!(shown.contains("(standard input)"), "{shown:?}");
    shell.ok("cmp quiet shown && cmp silent shown && test ! -s log");
}

#[test]
fn tar_uses_it_as_a_filter() {
    let shell = Shell::new();
    shell.ok(
        "mkdir dir back && cp *.xml dir && tar --use-compress-program xwrt -cf t.tar.xwrt dir && xwrt -t t.tar.xwrt",
    );
    shell.ok("tar --use-compress-program xwrt -xf t.tar.xwrt -C back && diff -r dir back/dir");
}

#[test]
fn the_output_takes_the_mode_owner_and_time_of_its_source() {
    let shell = Shell::new();
    // Only root can give a file away; for others the owner is the same anyway.
    shell.ok("chown 12:34 a.xml 2>&-; chmod 640 a.xml; touch -t 200102030405 a.xml");
    shell.ok("xwrt a.xml && xwrt -d a.xml.xwrt -o back");
    let facts = |name| fs::metadata(shell.path(name)).map(|m| (m.mode(), m.uid(), m.gid(), m.mtime())).unwrap();
    assert_eq!([facts("a.xml.xwrt"), facts("back")], [facts("a.xml"); 2]);
    shell.ok("umask 002; xwrt -o piped < a.xml");
    assert_eq!(facts("piped").0 & 0o777, 0o664);
}

#[test]
fn the_output_is_private_while_it_is_written() {
    let shell = Shell::new();
    // Far too long to be finished before it is killed, and all one hole.
    File::create(shell.path("long")).unwrap().set_len(1 << 36).unwrap();
    let mut child = shell.start("umask 0; chmod 644 long; exec xwrt -T1 long");
    let mode = shell.temporary_file().metadata().map(|metadata| metadata.mode() & 0o777);
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(mode.unwrap(), 0o600);
}

#[test]
fn a_fifo_is_only_written_to() {
    let shell = Shell::with_archives();
    shell.ok("mkfifo -m 622 fifo");
    shell.ok("for flag in -k -f --rm; do xwrt $flag a.xml -o fifo & cmp fifo a.xwrt && wait $! || exit; done");
    let fifo = fs::metadata(shell.path("fifo")).unwrap();
    assert!(fifo.file_type().is_fifo() && fifo.mode() & 0o777 == 0o622 && shell.path("a.xml").exists());
    shell.changes_nothing("xwrt fifo", 2, "not a regular file");
}

#[test]
fn links_and_substitutions_are_read() {
    let shell = Shell::with_archives();
    shell.ok("ln -s a.xml link; xwrt -c link | cmp - a.xwrt && xwrt -c <(cat a.xml) | cmp - a.xwrt");
    shell.ok("echo old > real; ln -s real through; xwrt -f a.xml -o through && test -L through && cmp real a.xwrt");
}

#[test]
fn recursion_follows_no_links() {
    let shell = Shell::new();
    shell.ok("mkdir -p top/sub outside; cp a.xml top/1; cp a.xml top/sub/2; cp a.xml outside/3; mkfifo top/fifo");
    shell.ok("ln -s .. top/sub/loop; ln -s ../outside top/out; ln -s ../a.xml top/link");
    let files = || shell.ok("find top outside -type f | sort | xargs");
    shell.exits("xwrt top", 2, "is a folder");
    shell.ok("xwrt -r --rm top && xwrt -r top && xwrt -rt top");
    assert_eq!(files(), "outside/3 top/1.xwrt top/sub/2.xwrt\n");
    shell.ok("xwrt -dr --rm top && xwrt -dr top && cmp top/sub/2 a.xml");
    assert_eq!(files(), "outside/3 top/1 top/sub/2\n");
}

#[test]
#[cfg(target_os = "linux")]
fn odd_names_are_kept_exactly() {
    let shell = Shell::new();
    for name in [r"$'caf\xe9\xff.xml'", "-9", "--rm", r"$'two\nlines'", "$(printf %0250d 0)"] {
        shell.ok(&format!(
            "n={name}; cp a.xml ./\"$n\"; xwrt --rm -- \"$n\" && xwrt -d -- \"$n.xwrt\" && cmp a.xml ./\"$n\""
        ));
    }
    shell.exits(r"xwrt $'\e[31m\xff'", 1, r"xwrt: \u{1b}[31m\xff: No such file");
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let shell = Shell::new();
    shell.exits("xwrt -1 a.xml missing . big.xml", 1, "xwrt: missing: No such file or directory\n");
    shell.ok("xwrt -t a.xml.xwrt big.xml.xwrt");
}
