//! What an edit does to its file, beside the bytes.

use crate::shell::Shell;

#[test]
fn edits_at_once_all_take_effect() {
    let shell = Shell::new();
    shell.ok("echo '<r/>' > r.xml && xwrt r.xml && xwrt --lzcs r.xml");
    for file in ["r.xml", "r.xml.xwrt"] {
        shell.ok(&format!(
            "for n in 1 2 3 4 5 6 7 8; do xwrt --query /r --append-child \"<e>$n</e>\" {file} & done; wait"
        ));
        assert_eq!(shell.ok(&format!("xwrt --query //e --text {file} | sort | xargs")), "1 2 3 4 5 6 7 8\n");
    }
    shell.ok("for n in 1 2 3 4 5 6 7 8; do echo \"<e>$n</e>\" | xwrt --lzcs --append-to r.xml.lzcs & done; wait");
    assert_eq!(shell.ok("xwrt --lzcs -dc r.xml.lzcs | grep -c '<e>'"), "8\n");
}

#[test]
fn extended_attributes_stay_and_hard_links_draw_a_note() {
    let shell = Shell::new();
    shell.ok("echo '<r>1</r>' > r.xml; ln r.xml other.xml");
    // Not every file system has them.
    let tag = xattr::set(shell.path("r.xml"), "user.origin", b"feed").ok().map(|()| b"feed".to_vec());
    shell.exits("xwrt --query /r --set 2 r.xml", 0, "r.xml: had other hard links, which keep the old contents");
    assert_eq!(shell.ok("cat r.xml other.xml"), "<r>2</r>\n<r>1</r>\n");
    assert_eq!(xattr::get(shell.path("r.xml"), "user.origin").ok().flatten(), tag);
}

#[test]
fn lzcs_text_is_not_appended_to_an_archive() {
    Shell::with_archives().changes_nothing("xwrt --lzcs --append-to a.xwrt a.xml", 1, "a.xwrt: is compressed");
}
