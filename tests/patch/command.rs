//! `--patch-from`.

use crate::series;
use crate::shell::Shell;

/// With `old.xml`, `new.xml`, and the patch between them as `new.xwrt`, in several blocks.
fn shell() -> Shell {
    let (shell, (old, new)) = (Shell::new(), series::stamped(500));
    shell.write("old.xml", &old);
    shell.write("new.xml", &new);
    shell.ok("xwrt --patch-from old.xml --block-size 32K new.xml -o new.xwrt");
    shell
}

#[test]
fn every_reading_mode_works_through_a_patch() {
    let shell = shell();
    shell.ok("gzip -k old.xml && xwrt new.xml -o whole.xwrt && xwrt -t --patch-from <(cat old.xml) new.xwrt");
    let modes = ["-dc", "--recover -c", "--range 40000:99", "--query 'sum(//price)'", "--query //entry/@line"];
    let more = ["--query '//entry[@line > 900]' --count", "--grep kalo", "--paths", "--table //entry"];
    for mode in modes.into_iter().chain(more) {
        let expected = shell.ok(&format!("xwrt {mode} --patch-from a.xml whole.xwrt"));
        assert_eq!(shell.ok(&format!("xwrt {mode} --patch-from old.xml.gz new.xwrt")), expected, "{mode}");
        assert_eq!(shell.ok(&format!("cat new.xwrt | xwrt {mode} --patch-from old.xml")), expected, "{mode}");
        let message = shell.ok(&format!("! xwrt {mode} new.xwrt 2>&1"));
        assert!(message.contains("--patch-from") && message.contains("old.xml"), "{mode}: {message}");
    }
}

#[test]
fn a_missing_or_wrong_base_changes_nothing() {
    let shell = shell();
    let needed = format!("old.xml ({} bytes)", shell.read("old.xml").len());
    shell.changes_nothing("xwrt -d --rm new.xwrt", 1, &format!("needs its base, {needed}; name it with --patch-from"));
    shell.changes_nothing(
        "xwrt -d --rm --patch-from a.xml new.xwrt",
        1,
        &format!("wrong base: the patch needs {needed}"),
    );
    shell.changes_nothing("xwrt --patch-from absent new.xml", 1, "No such file");
    shell.changes_nothing("xwrt --patch-from new.xwrt new.xml", 1, "name that first");
    shell.changes_nothing("xwrt --patch-from old.xml --index new.xml", 1, "cannot be used with");
}

#[test]
fn an_edit_is_refused() {
    for path in ["//price", "(//price)[last()]"] {
        let edit = format!("xwrt --patch-from old.xml --query '{path}' --set 1 new.xwrt");
        shell().changes_nothing(&edit, 2, "new.xwrt: cannot edit: it is a patch");
    }
}

#[test]
fn a_listing_names_the_base() {
    let shell = shell();
    let size = shell.read("old.xml").len();
    assert!(shell.ok("xwrt --list new.xwrt").contains(&format!("needs the base old.xml, {size} bytes")));
    assert!(
        shell.ok("xwrt --list --json new.xwrt").contains(&format!(r#""bases":[{{"name":"old.xml","size":{size}}}]"#))
    );
}

#[test]
fn a_base_is_neither_removed_nor_overwritten() {
    let shell = shell();
    shell.changes_nothing("xwrt -f --patch-from old.xml new.xml -o ./old.xml", 1, "is a base");
    shell.changes_nothing("xwrt -df --patch-from old.xml new.xwrt -o old.xml", 1, "is a base");
    shell.ok(
        "ln -s old.xml link && ! xwrt -q --rm --patch-from link old.xml new.xml && test -f old.xml && ! test -f new.xml",
    );
    shell.ok("xwrt -t --patch-from old.xml new.xml.xwrt");
}

#[test]
fn the_recipe_in_the_manual_keeps_every_day() {
    let (shell, page) = (shell(), include_str!("../../docs/versions.md"));
    let script = page.split("```shell\n").nth(1).unwrap().split("```").next().unwrap();
    shell.write("keep", script.as_bytes());
    shell.ok("cp old.xml feed.xml && sh keep 2024-03-01 && cp new.xml feed.xml && sh keep 2024-03-02");
    shell.ok("xwrt -dc --patch-from feed/2024-03.xml.xwrt feed/2024-03-01.xml.xwrt | cmp - old.xml");
    shell.ok("xwrt -dc --patch-from feed/2024-03.xml.xwrt feed/2024-03-02.xml.xwrt | cmp - new.xml");
    assert!(shell.read("feed/2024-03-02.xml.xwrt").len() < 400);
}
