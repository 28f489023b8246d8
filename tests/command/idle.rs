//! A flag that has no effect in a mode draws a note, and changes nothing else.

use crate::shell::Shell;

#[test]
fn an_idle_flag_draws_a_note_and_keeps_the_result() {
    let shell = Shell::with_archives();
    let cases = [
        ("--query '/*' --count a.xwrt", "-9", "--level has no effect with --query"),
        ("--query '/*' --count a.xwrt", "--verify", "--verify has no effect with --query"),
        ("--grep e a.xwrt", "--index", "--index has no effect with --grep"),
        ("--query '/*' --set 1 -c a.xml", "--json", "--json has no effect on an edit"),
        ("--list a.xwrt", "--null", "--null has no effect with --list"),
        ("--list a.xwrt", "-T2", "--threads has no effect with --list"),
        ("--range 0:9 a.xwrt", "-v", "--verbose has no effect with --range"),
        ("-t a.xwrt", "-o out", "--output has no effect with --test"),
        ("-c a.xml", "--rm", "--rm has no effect unless one file is written from another"),
        ("--lzcs -c a.xml", "--no-numbers", "--no-numbers has no effect when writing LZCS text"),
        ("--man", "-r", "--recursive has no effect with --man"),
    ];
    for (flags, idle, note) in cases {
        let plain = shell.ok(&format!("xwrt {flags}"));
        assert_eq!(shell.exits(&format!("xwrt {flags} {idle}"), 0, note), plain);
    }
    shell.ok("xwrt -q -9 --list a.xwrt");
}

#[test]
fn the_flags_that_tar_passes_with_d_draw_none() {
    let shell = Shell::with_archives();
    shell.ok("xwrt -9 -T2 --verify --block-size 1M --backend zstd --no-numbers -d < a.xwrt | cmp - a.xml");
    shell.ok("xwrt --lzcs --min-length 9 < a.xml | xwrt --lzcs --min-length 9 -d | cmp - a.xml");
}
