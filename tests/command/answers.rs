//! Answers for programs and for people: JSON, NUL, scalars, paths, warnings and hints.

use crate::shell::Shell;
use serde_json::{Value, json};

const SHOP: &str =
    "<shop xmlns:p='urn:p'><item id='7'>Tea &amp;\n\"cups\"</item><item id='8'><p:n>2</p:n></item></shop>";

fn shop() -> Shell {
    let shell = Shell::new();
    shell.write("s.xml", SHOP.as_bytes());
    shell.ok("xwrt s.xml");
    shell
}

#[test]
fn json_has_an_object_a_line() {
    let shell = shop();
    let (text, xml) = ("Tea &\n\"cups\"", "<item id='7'>Tea &amp;\n\"cups\"</item>");
    for file in ["s.xml", "s.xml.xwrt"] {
        let cases = [
            (
                "--query '//item[1]'",
                json!({"file": file, "path": "/shop/item", "offset": 22, "text": text, "xml": xml}),
            ),
            ("--grep cups", json!({"file": file, "path": "/shop/item", "offset": 35, "text": text})),
            ("--query //item --count", json!({"file": file, "count": 2})),
            ("--query 'sum(//@id) div 2'", json!({"file": file, "text": "7.5", "value": 7.5})),
            ("--query '1 div 0'", json!({"file": file, "text": "Infinity", "value": null})),
            ("--paths | head -1", json!({"file": "-", "path": "/shop", "count": 1})),
        ];
        for (flags, expected) in cases {
            let source = if flags.contains('|') { format!("< {file}") } else { file.into() };
            let line = shell.ok(&format!("xwrt {source} --json {flags}"));
            assert_eq!((serde_json::from_str::<Value>(&line).unwrap(), line.lines().count()), (expected, 1));
        }
    }
}

#[test]
fn null_ends_each_result() {
    let shell = shop();
    assert_eq!(shell.ok("xwrt --query //item --text --null s.xml"), "Tea &\n\"cups\"\x002\0");
    assert_eq!(shell.ok("xwrt --grep 8 --null s.xml"), "68\t/shop/item/@id\t8\0");
}

#[test]
fn several_sources_come_out_in_one_encoding() {
    let shell = Shell::new();
    let utf16: Vec<u8> = "\u{feff}<a>é</a>".encode_utf16().flat_map(u16::to_le_bytes).collect();
    shell.write("wide", &utf16);
    shell.write("latin", b"<?xml version='1.0' encoding='latin1'?><a>\xe9</a>");
    assert_eq!(shell.ok("xwrt --query /a wide latin wide"), "wide:<a>é</a>\nlatin:<a>é</a>\nwide:<a>é</a>\n");
    shell.ok("xwrt --query /a wide > one");
    assert_eq!(shell.read("one"), [&utf16[2..], b"\n\0"].concat());
}

#[test]
fn a_scalar_fails_only_when_it_is_false() {
    let shell = shop();
    for (expression, code, line) in [("count(//item)", 0, "2\n"), ("1 - 1", 0, "0\n"), ("//@id = 9", 1, "false\n")] {
        assert_eq!(shell.exits(&format!("xwrt --query '{expression}' s.xml.xwrt"), code, ""), line);
    }
    for flag in ["--count", "--delete"] {
        shell.changes_nothing(&format!("xwrt --query 'count(//item)' {flag} s.xml"), 2, "node");
    }
}

#[test]
fn bindings_reach_queries_edits_and_tables() {
    let shell = shop();
    let bound = "--namespace q=urn:p --var \"id=8\"";
    let found = shell.ok(&format!("xwrt {bound} --query '//item[@id = $id]/q:n' --standalone s.xml"));
    assert!(found.starts_with("<p:n xmlns:p=") && found.contains("urn:p"), "{found}");
    shell.ok(&format!("xwrt {bound} --query '//item[@id = $id]/q:n' --set 3 --verify s.xml.xwrt"));
    assert_eq!(shell.ok(&format!("xwrt {bound} --table '//item[@id = $id]' --column n=q:n s.xml.xwrt")), "n\n3\n");
    shell.exits("xwrt --query '$id' --var id s.xml", 2, "expected a name, =, and its value");
}

#[test]
fn a_warning_keeps_the_status_unless_strict() {
    let shell = Shell::new();
    shell.ok("printf '<r><v>10</v><v>25' > cut.xml; echo '<!ENTITY own \"ours\">' > d.dtd");
    shell.write("e.xml", b"<!DOCTYPE d SYSTEM 'd.dtd'><d>&own; M&uuml;ller</d>");
    assert_eq!(shell.exits("xwrt --query //v --count cut.xml", 0, "cut.xml: the document is cut short"), "2\n");
    shell.exits("xwrt --query //v --count --strict cut.xml", 2, "cut short");
    assert_eq!(shell.exits("xwrt --query /d --text e.xml", 0, "--dtd"), "&own; Müller\n");
    assert_eq!(shell.ok("xwrt --query /d --text --dtd d.dtd --strict e.xml"), "ours Müller\n");
    shell.exits("xwrt --query /d --dtd missing.dtd e.xml", 2, "missing.dtd: No such file");
    assert_eq!(shell.exits("xwrt --query //x --query 'name(/*)' e.xml", 0, "only the last --query counts"), "d\n");
}

#[test]
fn a_hint_comes_when_no_source_has_a_match() {
    let shell = shop();
    for script in
        ["xwrt --query //Item s.xml.xwrt", "cat s.xml | xwrt --query //Item", "xwrt --query //Item --delete s.xml"]
    {
        shell.changes_nothing(script, 1, "did you mean `item`?");
    }
    shell.ok("echo '<Item/>' | xwrt --query //Item s.xml -");
    shell.exits("xwrt -q --query //Item s.xml", 1, "");
}
