//! Command lines that do something other than what was probably meant draw a note.

use crate::common;
use crate::shell::Shell;
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr::null_mut;

#[test]
fn a_second_table_and_the_c_of_grep() {
    let shell = Shell::new();
    let last = shell.ok("xwrt --table //chapter/title a.xml");
    assert_eq!(shell.exits("xwrt --table //p --table=//chapter/title a.xml", 0, "only the last --table counts"), last);
    assert_eq!(shell.exits("xwrt --grep the -c a.xml", 0, "use --count"), shell.ok("xwrt --grep the a.xml"));
    shell.ok("xwrt --grep the -c --count a.xml");
}

#[test]
fn a_model_with_a_file_too_large_for_it() {
    let shell = Shell::new();
    shell.write("most.xml", &common::records(1, 300_000)[..256 << 10]);
    shell.ok("xwrt -q --train a.xml -o model && xwrt -1 -D model most.xml && echo >> most.xml");
    shell.exits("xwrt -1f -D model most.xml", 0, "most.xml: is over 256 KiB, so it is packed without the model");
    shell.ok("xwrt -t most.xml.xwrt");
}

/// The two ends of a new terminal.
#[allow(unsafe_code)]
fn terminal() -> [OwnedFd; 2] {
    let (mut master, mut slave) = (0, 0);
    // SAFETY: the first two pointers are valid, the others may be null, and nothing else owns the new descriptors.
    unsafe {
        assert_eq!(libc::openpty(&mut master, &mut slave, null_mut(), null_mut(), null_mut()), 0);
        [master, slave].map(|descriptor| OwnedFd::from_raw_fd(descriptor))
    }
}

#[test]
fn a_file_name_where_the_expression_belongs() {
    let shell = Shell::with_archives();
    for (flag, what) in [("table", "XPATH"), ("query", "XPATH"), ("grep", "STRING")] {
        let [_master, slave] = terminal();
        let output = shell.command(&format!("xwrt --{flag} a.xwrt")).stdin(slave).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(&format!("write --{flag} {what} a.xwrt")));
    }
    shell.exits("xwrt --table a.xwrt < a.xml", 1, "write --table XPATH a.xwrt");
    shell.ok("touch book; xwrt --query book --count < a.xml");
}
