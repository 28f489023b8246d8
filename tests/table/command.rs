//! What `--table` prints, how it exits, and what becomes of the files.

use crate::pack;
use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use tempfile::TempDir;

const SHOP: &str = "<shop><item id='7'><name>=Tea</name><price>12.50</price></item><item id='8'/></shop>";

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    fn shop() -> Self {
        Self::with(&[
            ("shop.xml", SHOP.as_bytes()),
            ("shop.xwrt", &pack(SHOP.as_bytes(), 1024)),
            ("cut.xml", &SHOP.as_bytes()[..40]),
        ])
    }

    /// The exit status, the output and the messages. The shop comes through a pipe.
    pub fn run(&self, line: &str) -> (i32, String, String) {
        self.run_with(&line.split(' ').collect::<Vec<_>>(), SHOP.as_bytes())
    }

    /// The same with other bytes in the pipe.
    pub fn run_with(&self, args: &[&str], piped: &[u8]) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
        command.args(args).current_dir(self.0.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // It may have ended without reading.
        _ = child.stdin.take().unwrap().write_all(piped);
        let output = child.wait_with_output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.path().join(name)).ok()
    }
}

#[test]
fn csv_is_the_default_from_a_file_an_archive_or_a_pipe() {
    for source in ["shop.xml", "shop.xwrt", "-"] {
        let (status, out, messages) = Folder::shop().run(&format!("--table //item {source}"));
        assert_eq!((status, &*out), (0, "id,name,price\n7,'=Tea,12.50\n8,,\n"));
        assert!(messages.contains("1 cell") && messages.contains("--verbatim"), "{messages}");
    }
}

#[test]
fn the_flags_shape_the_table() {
    let folder = Folder::shop();
    let out = |flags: &str| match folder.run(&format!("--table //item shop.xwrt {flags}")) {
        (0, out, messages) if messages.is_empty() => out,
        other => panic!("{flags}: {other:?}"),
    };
    assert_eq!(out("--schema"), "@id\tinteger\nname\ttext\nprice\tfloat\n");
    assert_eq!(out("--schema --all-text --column n=@id"), "n\ttext\n");
    assert_eq!(
        out("--verbatim --format tsv --column a=name[.='=Tea'] --column b=name(..)"),
        "a\tb\n=Tea\tshop\n\tshop\n"
    );
    assert_eq!(out("--column n=@id shop.xml"), "n\n7\n8\n7\n8\n");
    assert_eq!(out("--column n=$x --var x=y --format jsonl"), "{\"n\":\"y\"}\n".repeat(2));
}

#[test]
fn the_suffix_names_the_format_and_nothing_is_overwritten_unasked() {
    let folder = Folder::shop();
    for (name, start) in [
        ("a.parquet", &b"PAR1"[..]),
        ("a.arrow", b"\xff\xff\xff\xff"),
        ("a.JSONL", b"{"),
        ("a.tsv", b"id\t"),
        ("a.txt", b"id,"),
    ] {
        assert_eq!(folder.run(&format!("--table //item shop.xml shop.xwrt -o {name}")).0, 0);
        assert!(folder.read(name).unwrap().starts_with(start), "{name}");
    }
    assert_eq!(folder.run("--table //name shop.xml -o a.txt").0, 2);
    assert!(folder.read("a.txt").unwrap().starts_with(b"id,"));
    assert_eq!(folder.run("--table //item shop.xwrt shop.xml -f -o shop.xml").0, 2);
    assert_eq!(folder.read("shop.xml").unwrap(), SHOP.as_bytes());
}

#[test]
fn a_failure_names_its_cause_and_leaves_no_file() {
    let wide: String = (0..2001).map(|number| format!("<c{number}/>")).collect();
    let folder = Folder::shop();
    fs::write(folder.0.path().join("wide.xml"), format!("<item>{wide}</item>")).unwrap();
    for (line, expected, words) in [
        ("//item shop.xml cut.xml", 2, "cut.xml: the document is cut short"),
        ("//item shop.xml absent.xml", 2, "absent.xml"),
        ("//item wide.xml", 2, "--column"),
        ("//Item shop.xwrt", 1, "item"),
        ("count(//item) shop.xml", 2, "node set"),
        ("//item[ shop.xml", 2, "^"),
        ("//item shop.xml --column =price", 2, "NAME=XPATH"),
        ("//item shop.xml --column a=@id --column a=name", 2, "two columns"),
        ("//item shop.xml --json", 2, "use --format jsonl"),
    ] {
        let (status, out, messages) = folder.run(&format!("-o out.csv --table {line}"));
        assert!(status == expected && out.is_empty() && messages.contains(words), "{line}: {status}, {messages}");
        assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 4, "{line}");
    }
}

#[test]
fn the_schema_comes_with_warnings_and_an_unknown_suffix_with_a_note() {
    let folder = Folder::with(&[("odd.xml", b"<d><r><a>1</b></a></r></d>")]);
    let (status, out, messages) = folder.run("--table //r odd.xml --schema");
    assert!(status == 0 && out == "a\tinteger\n" && messages.contains("not well-formed"), "{out} {messages}");
    assert!(folder.run("--table //item -o rows.json").2.contains("no format has the suffix .json"));
}

#[cfg(unix)]
#[test]
fn a_table_of_several_files_is_as_private_as_any() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::shop();
    for (name, mode) in [("shop.xml", 0o644), ("shop.xwrt", 0o600)] {
        fs::set_permissions(folder.0.path().join(name), fs::Permissions::from_mode(mode)).unwrap();
    }
    assert_eq!(folder.run("--table //item shop.xml shop.xwrt shop.xml -o all.csv").0, 0);
    assert_eq!(fs::metadata(folder.0.path().join("all.csv")).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 4);
}

#[test]
fn odd_inputs_and_empty_columns_are_pointed_out() {
    let files = [("shop.xml", SHOP), ("empty.xml", ""), ("other.xml", "<d/>"), ("twice.xml", "<item id='1' id='2'/>")];
    let folder = Folder::with(&files.map(|(name, text)| (name, text.as_bytes())));
    for (line, expected, words) in [
        (
            "--table //item shop.xml empty.xml",
            0,
            "empty.xml: the document is not well-formed at byte 0: it has no element",
        ),
        ("--table //item twice.xml", 0, "the attribute id is given twice"),
        ("--table //item shop.xml --column n=@id --column p=Price", 0, "did you mean `price`?"),
        ("--table //Item other.xml shop.xml", 1, "did you mean `item`?"),
        ("--query //Item other.xml shop.xml", 1, "shop.xml: no element is named `Item`"),
        ("--table //item - -", 2, "named twice"),
    ] {
        let (status, _, messages) = folder.run(line);
        assert!(status == expected && messages.contains(words), "{line}: {status}, {messages}");
    }
}
