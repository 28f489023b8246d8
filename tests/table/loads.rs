//! The command in a daily load: a schema that holds, compressed files, and notes.

use crate::command::Folder;
use crate::{common, pack};
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use xwrt::{DecodeOptions, ForeignDecoder};

const MONDAY: &str = "<d><r id='1'><ref>a</ref><ref>b</ref></r></d>";
const TUESDAY: &str = "<d><r id='02' new='x'><ref>c</ref></r></d>";

fn week() -> Folder {
    let schema = "@id\tinteger\nref\tlist of text\n";
    let files =
        [("mon.xml", MONDAY), ("tue.xml", TUESDAY), ("wed.xml", "<d/>"), ("thu.xml", "<r id='x'/>"), ("s", schema)];
    Folder::with(&files.map(|(name, text)| (name, text.as_bytes())))
}

#[test]
fn one_schema_serves_every_day() {
    let folder = week();
    assert_eq!(folder.run("--table //r mon.xml --schema").1.as_bytes(), folder.read("s").unwrap());
    let (status, out, messages) = folder.run("--table //r tue.xml --schema-from s --format jsonl");
    assert_eq!((status, &*out), (0, "{\"@id\":2,\"ref\":[\"c\"]}\n"));
    assert!(messages.contains("`@new`"), "{messages}");

    assert_eq!(folder.run("--table //r wed.xml --schema-from s -o wed.parquet").0, 1);
    assert!(folder.read("wed.parquet").unwrap().ends_with(b"PAR1"));

    std::fs::create_dir(folder.0.path().join("none")).unwrap();
    let (status, out, _) = folder.run("--table //r -r none --schema-from s");
    assert_eq!((status, &*out), (1, "id,ref\n"));

    assert_eq!(folder.run("--table //r mon.xml thu.xml --schema-from s").1, "");
    let (status, _, messages) = folder.run("--table //r mon.xml thu.xml --schema-from s -o thu.csv");
    assert!(status == 2 && folder.read("thu.csv").is_none());
    assert!(messages.contains("thu.xml: at byte 3, column @id has \"x\""), "{messages}");

    std::fs::write(folder.0.path().join("wide"), common::utf16(b"@id\tfloat\r\n", false)).unwrap();
    assert_eq!(folder.run("--table //r mon.xml --schema-from wide -q").1, "id\n1\n");
    assert!(folder.run("--table //r mon.xml --schema-from mon.xml").2.starts_with("xwrt: mon.xml: line 1"));
}

#[test]
fn the_flags_reach_the_table() {
    let folder = Folder::with(&[("a.xml", b"<d><r on='1.3.2024'><p c='x'> 5 </p></r><r on='2.3.2024'/></d>")]);
    let out = |flags: &str| match folder.run(&format!("--table //r a.xml {flags}")) {
        (0, out, messages) if messages.is_empty() => out,
        other => panic!("{flags}: {other:?}"),
    };
    assert_eq!(out("--column @on --type @on=date:%d.%m.%Y"), "on\n2024-03-01\n2024-03-02\n");
    assert_eq!(out("--column p[@c='x'] --column count(p)=count(p) --trim --limit 1"), "p[@c='x'],count(p)\n5,1\n");
    assert_eq!(out("--nested --trim --schema"), "@on\ttext\np\tstruct {@c: text, #text: integer}\n");
}

#[test]
fn the_suffixes_name_the_format_and_the_compression() {
    let folder = week();
    for (name, flags) in
        [("a.csv.gz", ""), ("a.jsonl.zst", " --format jsonl"), ("a.TSV.GZ", " --format tsv"), ("a.gz", "")]
    {
        assert_eq!(folder.run(&format!("--table //r mon.xml -o {name}")), (0, String::new(), String::new()));
        let (bytes, mut text) = (folder.read(name).unwrap(), String::new());
        ForeignDecoder::new(&bytes[..], &DecodeOptions::new()).unwrap().read_to_string(&mut text).unwrap();
        assert_eq!(text, folder.run(&format!("--table //r mon.xml{flags}")).1);
    }
    for (name, start, has_note) in
        [("a.feather", b"ARRO", false), ("a.arrows", &[0xff; 4], false), ("a.arrow", &[0xff; 4], true)]
    {
        assert_eq!(folder.run(&format!("--table //r mon.xml -o {name}")).2.contains(".feather"), has_note);
        assert!(folder.read(name).unwrap().starts_with(start), "{name}");
    }
}

#[test]
fn what_other_readers_stumble_over_is_noted() {
    let folder = Folder::with(&[("a.xml", b"<r><ID>1</ID><id>2</id><t>2024-03-01T08:00:00.1234567</t></r>")]);
    let (status, _, messages) = folder.run("--table //r a.xml -o a.parquet");
    let has = |words: [&str; 2]| messages.lines().any(|line| words.iter().all(|word| line.contains(word)));
    assert!(
        status == 0 && has(["`ID` and `id`", "--column"]) && has(["`t` are in nanoseconds", "--type"]),
        "{messages}"
    );
    assert_eq!(folder.run("--table //r a.xml --column t --type t=timestamp -o b.parquet").2, "");
}

#[test]
fn a_limit_ends_the_reading_of_a_pipe() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xwrt"));
    command.args(["--table", "//a", "--limit", "2", "-T2"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut pipe, rows) = (child.stdin.take().unwrap(), "<a>1</a>".repeat(1 << 16));
    pipe.write_all(b"<d>").unwrap();
    assert!((0..100).any(|_| pipe.write_all(rows.as_bytes()).is_err()));
    drop(pipe);
    assert_eq!(child.wait_with_output().unwrap().stdout, b".\n1\n1\n");
}

#[test]
fn the_members_of_a_collection_are_chosen_named_and_skipped() {
    let members =
        [("a.xml", "<r id='1'/>"), ("README", "No XML."), ("cut.xml", "<r id='2'>"), ("odd.txt", "<r id='3'></b></r>")];
    let (tar, loose) = (crate::collections::tar(&members), "<r id='4'/>");
    let folder = Folder::with(&[("c.tar", &tar), ("d.xml", loose.as_bytes())]);
    let (status, out, messages) = folder.run("--table //r c.tar d.xml --column f=$file --column @id --skip-broken -v");
    assert_eq!((status, &*out), (0, "f,id\na.xml,1\nodd.txt,3\nd.xml,4\n"));
    for words in [
        "c.tar: cut.xml: skipped: the document is cut short",
        "c.tar: odd.txt: the document is not well",
        "1 other member",
    ] {
        assert!(messages.contains(words), "{messages}");
    }
    let (status, _, messages) = folder.run("--table //r c.tar");
    assert!(status == 2 && messages.contains("c.tar: cut.xml: the document is cut short"), "{messages}");
    for flags in [&["--member", "a.xml"][..], &["--include", "a*"], &["--limit", "1"]] {
        for source in ["c.tar", "-"] {
            assert_eq!(folder.run_with(&[&["--table", "//r", source], flags].concat(), &tar).1, "id\n1\n", "{flags:?}");
        }
    }
    assert!(folder.run("--table //r c.tar --member b.xml").2.contains("no member named \"b.xml\""));
    assert!(folder.run("--table //r d.xml --member b.xml").2.contains("not a tar or zip file"));
    assert_eq!(folder.run("--table //r d.xml --column f=$file --var file=own").1, "f\nown\n");
}

#[test]
fn a_pipe_is_read_as_a_file_is() {
    let (folder, archive) = (week(), pack(MONDAY.as_bytes(), 1024));
    let xml = format!("<d>{}</d>", "<a>1</a>".repeat(31_000));
    let (status, out, _) = folder.run_with(&["--table", "//a", "--memlimit", "32M", "--schema"], xml.as_bytes());
    assert_eq!((status, &*out), (0, ".\tinteger\n"));
    for (bytes, expected, words) in [(&archive[..3], 2, "cut short after 3 bytes"), (&[], 1, "it has no element")] {
        std::fs::write(folder.0.path().join("stump"), bytes).unwrap();
        for source in ["stump", "-"] {
            let (status, _, messages) = folder.run_with(&["--table", "//r", source], bytes);
            assert!(status == expected && messages.contains(words), "{source}: {status}, {messages}");
        }
    }
}
