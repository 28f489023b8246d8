//! `--include` under `-r`.

use crate::shell::Shell;

fn folder() -> Shell {
    let shell = Shell::new();
    shell
        .ok("mkdir -p d/sub; for name in a.xml b.nxml sub/c.nxml sub/d.osm; do echo '<a><b>1</b></a>' > d/$name; done");
    shell
}

#[test]
fn files_that_are_passed_over_are_counted() {
    let (shell, note) = (folder(), "d: passed over 3 files with another suffix; --include GLOB");
    assert_eq!(shell.exits("xwrt -r --query //b --count d", 0, note), "d/a.xml:1\n");
    assert_eq!(shell.exits("xwrt -r --table //a d", 0, note), "b\n1\n");
    shell.exits("xwrt -r --grep 1 d/sub", 1, "passed over 2 files");
    shell.ok("xwrt -qr --paths d");
}

#[test]
fn patterns_choose_by_name_or_by_path() {
    let shell = folder();
    let chosen = |flags: &str| shell.ok(&format!("xwrt -r {flags} --query //b --count d | cut -d: -f1 | xargs"));
    assert_eq!(chosen("--include '*.nxml'"), "d/b.nxml d/sub/c.nxml\n");
    assert_eq!(chosen("--include '*.osm' --include 'a.*'"), "d/a.xml d/sub/d.osm\n");
    assert_eq!(chosen("--include '[!ab].{osm,xml}'"), "d/sub/d.osm\n");
    assert_eq!(chosen("--include 'sub/*'"), "d/sub/c.nxml d/sub/d.osm\n");
    assert_eq!(chosen("--include 'd/sub/c*'"), "d/sub/c.nxml\n");
    assert_eq!(shell.ok("xwrt -r --include '*.osm' --query //b --count d/a.xml"), "d/a.xml:1\n");
    shell.exits("xwrt -r --include '*.svg' --paths d", 1, "d: --include chooses no file");
    shell.exits("xwrt -r --include '[a' --paths d", 2, "bad pattern \"[a\"");
    shell.exits("xwrt --include '*.xml' a.xml", 0, "--include has no effect without -r");
}

#[test]
fn patterns_hold_in_every_mode() {
    let shell = folder();
    let files = || shell.ok("find d -type f | sort | xargs");
    assert_eq!(shell.ok("xwrt -r --include '*.nxml' --table //a d"), "b\n1\n1\n");
    shell.ok("xwrt -r --include '*.osm' --query //b --set 2 d");
    assert_eq!(shell.ok("grep -rl 2 d"), "d/sub/d.osm\n");
    shell.exits("xwrt --train --include '*.nxml' d -o model", 0, " of 2 samples");
    shell.ok("xwrt -r --rm --include '*.nxml' d");
    assert_eq!(files(), "d/a.xml d/b.nxml.xwrt d/sub/c.nxml.xwrt d/sub/d.osm\n");
    assert_eq!(shell.ok("xwrt -r --include 'sub/*' --list --json d | wc -l").trim(), "1");
    shell.ok("xwrt -dr --rm --include '[ab]*' d");
    assert_eq!(files(), "d/a.xml d/b.nxml d/sub/c.nxml.xwrt d/sub/d.osm\n");
}
