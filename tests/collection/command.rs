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
    let facts = r#""kind":"file","size":4,"time":"2023-11-14T22:13:20Z","mtime":1700000000,"mode":"0640"}"#;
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
