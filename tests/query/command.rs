//! What the command prints, how it exits, and what becomes of the files.

use crate::pack;
use std::fs::{self, File};
use std::process::{Command, Stdio};
use tempfile::TempDir;

const SHOP: &str = "<shop><item id='7'><name>Tea &amp;\ncups</name><price>12</price></item><item id='8'/></shop>";

/// A folder that holds the shop as `shop.xml` and as `shop.xwrt`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("shop.xml", SHOP.as_bytes());
        folder.write("shop.xwrt", &pack(SHOP.as_bytes(), 1024));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// The exit status, the output and the messages. Standard input is the archive.
    fn run(&self, args: &[&str]) -> (i32, String, String) {
        let stdin = Stdio::from(File::open(self.0.path().join("shop.xwrt")).unwrap());
        let output =
            Command::new(env!("CARGO_BIN_EXE_xwrt")).args(args).current_dir(&self.0).stdin(stdin).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        (output.status.code().unwrap(), stdout, stderr)
    }
}

#[test]
fn results_and_exit_status() {
    let cases: [(&[&str], i32, &str); 11] = [
        (&["--query", "//item[2]", "shop.xwrt"], 0, "<item id='8'/>\n"),
        (&["--query", "//name", "--text", "shop.xml"], 0, "Tea &\ncups\n"),
        (&["--query", "//@id"], 0, "id='7'\nid='8'\n"),
        (&["--query", "//none"], 1, ""),
        (&["--query", "//none", "--count"], 1, "0\n"),
        (&["--query", "//item", "--count", "shop.xwrt", "shop.xml"], 0, "shop.xwrt:2\nshop.xml:2\n"),
        (&["--query", "//item", "--count", "missing", "shop.xml"], 2, "shop.xml:2\n"),
        (
            &["--grep", "& ", "--grep", "8", "--grep", "cup"],
            0,
            "25\t/shop/item/name\tTea &\\ncups\n80\t/shop/item/@id\t8\n",
        ),
        (&["--grep", "TEA", "--count"], 1, "0\n"),
        (&["--grep", "TEA", "--count", "-i"], 0, "1\n"),
        (&["--grep", "-1"], 1, ""),
    ];
    let folder = Folder::new();
    for (args, status, output) in cases {
        let (code, stdout, stderr) = folder.run(args);
        assert_eq!((code, stdout.as_str(), stderr.is_empty()), (status, output, status != 2), "{args:?}: {stderr}");
    }
    assert!(folder.run(&["--query", "//item", "-v"]).2.contains("2 found; decoded "));
}

#[test]
fn errors_name_their_cause() {
    let folder = Folder::new();
    let archive = folder.read("shop.xwrt");
    folder.write("cut.xwrt", &archive[..archive.len() - 1]);
    folder.write("headless.xwrt", &archive[1..]);
    folder.write("junk.xwrt", &[&archive[..], b"junk"].concat());
    folder.write("shop.gz", b"\x1f\x8b\x08\0\0\0");
    let cases: [(&[&str], &str); 9] = [
        (&["--query", "//item/]"], "  //item/]\nxwrt:          ^"),
        (&["--query", "//item", "cut.xwrt"], "cut.xwrt: the archive is cut short"),
        (&["--query", "//item", "headless.xwrt"], "headless.xwrt: not an xwrt archive"),
        (&["--query", "//item", "junk.xwrt"], "junk.xwrt: junk follows"),
        (&["--grep", "a", "shop.gz"], "gzip"),
        (&["--query", "//item", "--grep", "a"], "cannot be used with"),
        (&["--query", "//item", "--delete", "--set", "1", "shop.xwrt"], "cannot be used with"),
        (&["--query", "//item", "--append-child", "<a>", "shop.xwrt"], "never closed"),
        (&["--query", "//@id", "--append-child", "<a/>", "shop.xwrt"], "shop.xwrt: cannot edit"),
    ];
    for (args, words) in cases {
        let (code, _, stderr) = folder.run(args);
        assert!(code == 2 && stderr.contains(words), "{args:?}: {code}, {stderr}");
    }
    assert_eq!((folder.read("shop.xwrt"), fs::read_dir(&folder.0).unwrap().count()), (archive, 6));
}

#[test]
fn an_edit_replaces_the_file_unless_told_otherwise() {
    let (folder, expected) = (Folder::new(), SHOP.replace("12", "-9.50"));
    let set = |more: &[&str]| folder.run(&[&["--query", "//item[@id=7]/price", "--set", "-9.50"], more].concat());
    assert_eq!(set(&["-c", "shop.xml"]), (0, expected.clone(), String::new()));
    assert_eq!(set(&["-o", "new.xwrt"]).0, 0);
    assert_eq!(folder.run(&["--query", "//none", "--delete", "shop.xml"]).0, 1);
    assert_eq!(folder.read("shop.xml"), SHOP.as_bytes());

    assert_eq!(set(&["shop.xml", "shop.xwrt"]), (0, String::new(), String::new()));
    assert_eq!(folder.read("shop.xml"), expected.as_bytes());
    assert_eq!(xwrt::decompress(&folder.read("shop.xwrt")).unwrap(), expected.as_bytes());
    assert_eq!((folder.read("new.xwrt"), fs::read_dir(&folder.0).unwrap().count()), (folder.read("shop.xwrt"), 3));
}
