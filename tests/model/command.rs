//! `--train` and `-D`.

use crate::shell::Shell;
use crate::{MODEL, message};

/// With the samples of `MODEL` in a folder, that model as `m`, and one more message.
fn shell() -> Shell {
    let shell = Shell::new();
    shell.ok("mkdir -p samples/more");
    for seed in 0..100 {
        shell.write(&format!("samples/{}{seed}", if seed < 50 { "" } else { "more/" }), &message(seed));
    }
    shell.write("m", MODEL.as_bytes());
    shell.write("order.xml", &message(100));
    shell
}

#[test]
fn training_takes_folders_archives_and_dumps_and_reports() {
    let shell = shell();
    shell.ok("xwrt --rm samples/1 && gzip samples/2 && cp m samples/old.model && chmod 600 samples/3");
    let report = shell.ok("xwrt --train samples -o new 2>&1");
    assert!(shell.read("new") == MODEL.as_bytes());
    assert!(report.contains(&format!("new: model {}, ", MODEL.id())), "{report}");
    assert!(report.contains("from 100 of 100 samples") && report.contains("10 held aside"), "{report}");
    assert!(shell.ok("ls -l new").starts_with("-rw-------"));
}

#[test]
fn training_loses_no_file() {
    let shell = shell();
    shell.changes_nothing("xwrt --train samples", 1, "--train needs a name for the model");
    shell.changes_nothing("xwrt --train samples -o m", 1, "already exists");
    shell.changes_nothing("xwrt --train order.xml samples -f -o order.xml", 1, "is the same file as the output");
    shell.changes_nothing("xwrt --train samples absent -o new", 1, "absent: No such file");
    shell.changes_nothing("xwrt --train -o new < /dev/null", 1, "there are no samples");
}

#[test]
fn every_mode_takes_the_model() {
    let (shell, id) = (shell(), MODEL.id());
    shell.ok("xwrt -D m --verify order.xml -o o && xwrt -D m -dc o | cmp - order.xml && xwrt -D m -dcf < o | cmp - order.xml");
    assert!(shell.read("o").len() < 50);
    assert_eq!(shell.ok("xwrt -D m --range 2:3 o"), "xml");
    assert_eq!(shell.ok("xwrt -D m --recover -c o").as_bytes(), message(100));
    assert_eq!(shell.ok("xwrt -D m --grep 'with care' --count o"), "1\n");
    shell.ok("xwrt -D m --query //buyer --set somebody --verify o");
    assert_eq!(shell.ok("xwrt -D m --query //buyer --text o"), "somebody\n");
    assert!(shell.ok("xwrt --list o").ends_with(&format!("o (model {id})\n")));
    assert!(shell.ok("xwrt -D m --list -v --json o").contains(&format!(r#""models":["{id}"]"#)));
}

#[test]
fn a_missing_or_bad_model_is_an_error_that_names_it() {
    let (shell, id) = (shell(), MODEL.id());
    shell.ok("xwrt -D m order.xml -o o.xwrt && head -c 99 m > cut");
    shell.changes_nothing(
        "xwrt -d o.xwrt",
        1,
        &format!("needs the model {id}, and none was given; name its file with -D"),
    );
    shell.changes_nothing("xwrt --query //buyer o.xwrt", 2, &format!("needs the model {id}"));
    shell.changes_nothing("xwrt -D cut order.xml", 1, "cut: the model is damaged");
    shell.changes_nothing("xwrt -D order.xml -d o.xwrt", 1, "order.xml: not an xwrt model");
}
