//! What `--list` and `-v` print.

use crate::shell::Shell;

#[test]
fn list_gives_a_row_for_each_archive() {
    let shell = Shell::with_archives();
    let table = shell.ok("cat big.xwrt | xwrt --list a.xwrt big.xwrt -");
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["Original", "Packed", "Ratio", "Level", "Blocks", "Memory", "Name"]);
    let (original, packed) = (shell.read("big.xml").len(), shell.read("big.xwrt").len());
    let wanted = format!("{original} {packed} {:.2}% 1 10", 100.0 * packed as f64 / original as f64);
    assert_eq!((rows.len(), rows[2][..5].join(" "), rows[2][7]), (4, wanted, "big.xwrt"));
    assert_eq!(rows[2][..7], rows[3][..7]);
}

#[test]
fn list_in_detail_names_the_containers() {
    let shell = Shell::with_archives();
    let table = shell.ok("xwrt --list -v big.xwrt");
    for name in ["price ", "order/@id ", "(framing) "] {
        assert!(table.lines().any(|row| row.starts_with(name)), "{table}");
    }
    assert!(table.contains(&"#".repeat(20)));
    assert!(shell.ok("xwrt --list -v --json big.xwrt").contains(r#"{"name":"order/@id","codec":""#));
}

#[test]
fn names_from_a_document_are_escaped() {
    let shell = Shell::new();
    let row = |number: u32| [&b"<a\x1b[2J\\\xff>"[..], number.to_string().as_bytes(), b"</a\x1b[2J\\\xff>\n"].concat();
    shell.write("odd\"", &(0..5000).flat_map(row).collect::<Vec<u8>>());
    let (table, json) = (shell.ok("xwrt odd* && xwrt --list -v *.xwrt"), shell.ok("xwrt --list -v --json *.xwrt"));
    assert!(table.contains(r"a\u{1b}[2J\\xff") && !table.contains('\x1b'), "{table}");
    assert!(json.starts_with(r#"{"name":"odd\".xwrt","#) && json.contains(r#""a\u001b[2J\\\ufffd""#), "{json}");
}

#[test]
fn verbose_reports_each_file_on_standard_error() {
    let shell = Shell::with_archives();
    let (original, packed) = (shell.read("a.xml").len(), shell.read("a.xwrt").len());
    assert_eq!(shell.exits("xwrt -v a.xml", 0, &format!("xwrt: a.xml: {original} -> {packed} bytes (")), "");
    shell.exits("xwrt -tv a.xwrt", 0, &format!("xwrt: a.xwrt: OK, {packed} -> {original} bytes ("));
}
