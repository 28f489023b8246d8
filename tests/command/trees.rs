//! The flags of the tree forms.

use crate::shell::Shell;

#[test]
fn lzcs_text_is_written_appended_to_and_expanded() {
    let shell = Shell::new();
    shell.write("one.xml", b"<r><a>hello world</a><a>hello world</a></r>");
    shell.write("two.xml", b"<s><b>hello world</b></s>");
    assert_eq!(shell.ok("xwrt --lzcs one.xml && cat one.xml.lzcs"), "<r><a>hello world</a><@3></r>");
    shell.ok("xwrt --lzcs --append-to one.xml.lzcs two.xml - < one.xml");
    assert_eq!(shell.read("one.xml.lzcs"), b"<r><a>hello world</a><@3></r><s><b><@6></b></s><@0>");
    shell.ok("xwrt -dc --lzcs one.xml.lzcs | cmp - <(cat one.xml two.xml one.xml)");
    assert_eq!(shell.ok("xwrt --lzcs --node 32 one.xml.lzcs"), "<b>hello world</b>");
    assert_eq!(shell.ok("cat one.xml two.xml | xwrt --lzcs --min-length 12 | tail -c 25"), "<s><b>hello world</b></s>");
}

#[test]
fn bad_lzcs_requests_change_nothing() {
    let shell = Shell::new();
    shell.write("bad.lzcs", b"<a><@9></a>");
    shell.ok("xwrt --lzcs a.xml -o a.lzcs");
    shell.changes_nothing("xwrt -d --lzcs bad.lzcs", 1, "bad.lzcs: the reference at byte 3 points at byte 9");
    shell.changes_nothing("xwrt --lzcs --append-to bad.lzcs a.xml", 1, "bad.lzcs: the reference at byte 3");
    shell.changes_nothing("xwrt --lzcs --append-to a.lzcs big.xml none.xml", 1, "none.xml: No such file");
    shell.changes_nothing("xwrt --lzcs --append-to a.lzcs a.lzcs", 1, "cannot be appended to itself");
    shell.changes_nothing("xwrt -d --lzcs --max-output 1K a.lzcs", 1, "over the output limit of 1024 bytes");
    shell.changes_nothing("xwrt --lzcs --node 2 a.lzcs", 1, "a.lzcs: no node begins at byte 2");
    shell.changes_nothing("cat a.lzcs | xwrt --lzcs --node 0", 1, "--node needs a regular file");
}

#[test]
fn every_mode_works_on_both_xbw_forms() {
    let shell = Shell::new();
    for form in ["xbw", "index"] {
        shell.ok(&format!("xwrt -f --{form} big.xml -o t.xwrt && xwrt -t t.xwrt && xwrt -dc t.xwrt | cmp - big.xml"));
        assert!(shell.ok("xwrt --list -v t.xwrt").contains("(labels)"));
        shell.ok("xwrt --range 100:50 t.xwrt | cmp - <(head -c 150 big.xml | tail -c 50)");
        for question in ["--query '/orders/*' --count", "--query '//*[@id=\"7\"]'", "--grep paid --count"] {
            assert_eq!(shell.ok(&format!("xwrt {question} t.xwrt")), shell.ok(&format!("xwrt {question} big.xml")));
        }
    }
}
