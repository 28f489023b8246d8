//! `--members`, `--member` and `--recompress` of a zip file.

use crate::make;
use crate::members::sample;
use crate::shell::Shell;

pub fn shell_with<N: AsRef<str>, B: AsRef<[u8]>>(members: &[(N, B)]) -> (Shell, Vec<&'static str>) {
    let (shell, files) = (Shell::new(), make::every_kind(members));
    files.iter().for_each(|(name, bytes)| shell.write(name, bytes));
    (shell, files.iter().map(|file| file.0).collect())
}

#[test]
fn members_are_listed() {
    let (shell, files) = shell_with(&[("d/", ""), ("d/a.xml", "<a/>"), ("two\nlines", "2")]);
    for file in files {
        assert_eq!(shell.ok(&format!("xwrt --members {file}")), "d/\nd/a.xml\ntwo\\nlines\n");
        assert_eq!(shell.ok(&format!("cat {file} | xwrt --members --null")), "d/\0d/a.xml\0two\nlines\0");
        assert_eq!(
            shell.ok(&format!("xwrt --members -v --include '*.xml' {file}")),
            "4\t2023-11-14T22:13:20Z\td/a.xml\n"
        );
    }
    let facts = r#""kind":"file","size":4,"time":"2023-11-14T22:13:20Z","modified":1700000000,"mode":"0640"}"#;
    let object = shell.ok("xwrt --members --json --member d/a.xml c.zip");
    assert_eq!(object, format!("{{\"file\":\"c.zip\",\"member\":\"d/a.xml\",{facts}\n"));
    assert_eq!(shell.ok("xwrt --members --include 'a*' c.tar c.zip"), "c.tar:d/a.xml\nc.zip:d/a.xml\n");
    shell.exits("xwrt --members a.xml", 1, "a.xml: not a tar or zip file");
}

#[test]
fn one_member_is_written_where_the_user_says() {
    let sample = sample();
    let (shell, files) = shell_with(&sample);
    shell.write("wanted", &sample[5].1);
    for file in files {
        shell.ok(&format!("xwrt -dc --member set/image.xml {file} | cmp - wanted"));
        shell.ok(&format!("cat {file} | xwrt -df --member set/image.xml -o got && cmp got wanted"));
        shell.changes_nothing(&format!("xwrt -d --member image.xml {file} -o out"), 1, "no member named \"image.xml\"");
    }
    shell.changes_nothing("xwrt -d --member set/a.xml c.tar.xwrt", 1, "use -c or -o");
    shell.changes_nothing("xwrt --member set/a.xml c.zip", 1, "--member goes with");
    shell.exits("xwrt -d --rm --member set/a.xml c.tar.xwrt -o out && test -f c.tar.xwrt", 0, "--rm has no effect");
}

#[test]
fn a_zip_is_recompressed_as_a_tar() {
    let (shell, sample) = (Shell::new(), sample());
    shell.write("c.zip", &make::zip(&sample));
    shell.ok("cp c.zip sheet.xlsx && xwrt --recompress c.zip sheet.xlsx && cmp c.tar.xwrt sheet.xlsx.tar.xwrt");
    shell.ok("cat c.zip | xwrt --recompress | cmp - c.tar.xwrt");
    assert_eq!(shell.ok("xwrt --members -v c.tar.xwrt"), shell.ok("xwrt --members -v c.zip"));
    shell.ok("xwrt -dc c.tar.xwrt | tar -xf - --no-same-owner set/a.xml");
    assert_eq!(shell.read("set/a.xml"), sample[2].1);
    shell.write("cut.zip", &shell.read("c.zip")[..2000]);
    shell.changes_nothing("xwrt --recompress --rm cut.zip", 1, "cut.zip: cannot read the zip file: it is cut short");
}

#[test]
fn a_recompressed_zip_is_removed_only_by_force() {
    let shell = Shell::new();
    shell.write("sheet.xlsx", &make::zip(&sample()));
    shell.exits("xwrt --recompress --rm sheet.xlsx", 2, "cannot give the zip file back, so it is not removed");
    shell.ok("test -f sheet.xlsx && xwrt -t sheet.xlsx.tar.xwrt");
    shell.ok("xwrt --recompress --rm -f sheet.xlsx && test ! -e sheet.xlsx");
}

const LAWS: [(&str, &[u8]); 4] = [
    ("README", b"See <law>."),
    ("1.xml", b"<?xml version='1.0' encoding='ISO-8859-1'?><law id='1'><p>caf\xe9</p><p>tea</p></law>"),
    ("2.nxml", "<law id='2'><p>café</p></law>".as_bytes()),
    ("3.xml", b"<law id='3'/>"),
];

#[test]
fn queries_print_by_member() {
    let (shell, files) = shell_with(&LAWS);
    for file in files {
        assert_eq!(shell.ok(&format!("xwrt --query //p {file}")), "<p>café</p>\n<p>tea</p>\n<p>café</p>\n");
        assert_eq!(shell.ok(&format!("cat {file} | xwrt --query 'count(//p)'")), "1.xml:2\n2.nxml:1\n3.xml:0\n");
    }
    let cases = [
        ("--query //p --count c.tar c.zip", "c.tar:3\nc.zip:3\n"),
        ("--query //p --text --limit 4 c.tar c.zip c.tar", "c.tar:café\nc.tar:tea\nc.tar:café\nc.zip:café\n"),
        ("--grep café --include '2*' c.tar", "2.nxml:15\t/law/p\tcafé\n"),
        ("--grep café --member 2.nxml c.tar", "15\t/law/p\tcafé\n"),
        ("--grep caf --count --limit 1 c.tar", "1\n"),
        (
            "--query 'string(//@id)' --include '*.xml' c.tar c.zip",
            "c.tar:1.xml:1\nc.tar:3.xml:3\nc.zip:1.xml:1\nc.zip:3.xml:3\n",
        ),
        ("--query 'string(//@id)' --member 2.nxml c.tar.xwrt", "2\n"),
        ("--query '$file' --include 3.xml c.zip a.xml", "c.zip:3.xml:3.xml\na.xml:a.xml\n"),
        ("--query '$file' --var file=mine --member 3.xml c.zip", "mine\n"),
        ("--paths c.zip", "3\t/law\n3\t/law/@id\n3\t/law/p\n"),
        ("--grep café --files-with-matches c.tar.gz", "1.xml\n2.nxml\n"),
        ("--query 'count(/*/*) > 1' --files-with-matches c.zip a.xml", "c.zip:1.xml\na.xml\n"),
        ("--grep tea --files-with-matches --json c.zip", "{\"file\":\"c.zip\",\"member\":\"1.xml\"}\n"),
        ("-r --include c.zip --query //p --count .", "./c.zip:3\n"),
    ];
    for (flags, wanted) in cases {
        assert_eq!(shell.ok(&format!("xwrt {flags}")), wanted, "{flags}");
    }
    for flags in ["--query //p", "--grep caf", "--query 'count(//p)'"] {
        assert!(shell.ok(&format!("xwrt {flags} --json c.zip")).starts_with(r#"{"file":"c.zip","member":"1.xml","#));
    }
    assert!(shell.ok("xwrt --query '//p[$file]' --explain c.zip").starts_with("input: a collection"));
    let plan = |flag: &str| shell.ok(&format!("xwrt --query //p {flag} --explain c.zip"));
    assert_eq!(plan("--files-with-matches"), plan("--count"));
    assert!(shell.ok("xwrt --table //p --explain c.zip").starts_with("input: a collection"));
    shell.exits("xwrt -v --query //p c.tar", 0, "3 found in 3 documents of 125 bytes; passed over 1 other member");
    shell.exits("xwrt --grep coffee --files-with-matches c.tar", 1, "");
    shell.exits("xwrt --query //P c.tar.xwrt", 1, "did you mean `p`?");
    for work in ["--query //p", "--grep tea", "--table //p"] {
        shell.exits(&format!("xwrt {work} --member README c.tar"), 1, "no member that was chosen starts as XML");
        shell.exits(&format!("xwrt {work} --include '*.tei' c.tar"), 1, "c.tar: --include chooses no file in it");
        shell.ok(&format!("! xwrt {work} --include '*.tei' a.xml 2>&1 | grep -e '--include chooses'"));
    }
    shell.exits("xwrt --query 'count(//p)' --limit 1 c.tar", 0, "--limit has no effect");
    shell.exits("xwrt --query //p --member 4.xml c.tar", 2, "c.tar: there is no member named \"4.xml\"");
    shell.exits("xwrt --query //p --member 4.xml a.xml", 2, "a.xml: not a tar or zip file");
}

#[test]
fn faults_name_their_member_and_edits_are_refused() {
    let (shell, files) = shell_with(&[("cut.xml", "<a><b/>"), ("whole.xml", "<a><b/></a>")]);
    assert_eq!(shell.exits("xwrt --query //b --count c.zip", 0, "c.zip: cut.xml: the document is cut short"), "2\n");
    shell.exits("xwrt --query //b --strict c.zip", 2, "c.zip: cut.xml: the document is cut short");
    shell.exits("(cat c.tar.gz; echo) | xwrt --query //b --member whole.xml", 0, "junk follows the compressed data");
    for file in files {
        shell.changes_nothing(&format!("xwrt --query //b --delete {file}"), 2, "cannot edit: it is a tar or zip file");
    }
}
