//! The flags that people bring from gzip, xz and zstd, and what a wrong one is told.

use crate::shell::Shell;
use xwrt::{Backend, Form, Options, Part};

#[test]
fn flags_mean_what_the_library_s_options_do() {
    let (shell, new) = (Shell::new(), Options::new);
    let cases = [
        ("", new()),
        ("-l2", new().level(2)),
        ("-l 2", new().level(2)),
        ("--level 2", new().level(2)),
        ("-k2z", new().level(2)),
        ("-12", new().level(12)),
        ("--best -3", new().level(3)),
        ("-3 --best --fast", new().level(1)),
        ("--fast --best", new().level(9)),
        ("-d -z -T2 -T1 -0", new().level(0)),
        ("--backend deflate", new().backend(Backend::Deflate)),
        ("--xbw", new().form(Form::Xbw)),
        ("--index", new().form(Form::Index)),
        ("--block-size 1K", new().block_size(1024)),
        ("--min-frequency 2 --dictionary-memory 1K", new().min_frequency(2).dictionary_memory(1024)),
        ("-2 --no-dictionary", new().level(2).without(Part::Dictionary)),
        ("-2 --no-containers", new().level(2).without(Part::Containers)),
        ("-2 --no-numbers", new().level(2).without(Part::Numbers)),
        ("-2 --no-letter-stream", new().level(2).without(Part::LetterStream)),
        ("-2 --no-spaceless", new().level(2).without(Part::Spaceless)),
    ];
    for (flags, options) in cases {
        shell.ok(&format!("xwrt {flags} --stdout - < a.xml > packed"));
        assert!(shell.read("packed") == xwrt::compress(&shell.read("a.xml"), &options).unwrap(), "{flags}");
    }
}

#[test]
fn a_wrong_command_line_says_what_is_wrong() {
    let shell = Shell::with_archives();
    let cases = [
        ("-l a.xwrt", "use --list"),
        ("-lv a.xwrt", "use --list"),
        ("-l < a.xwrt", "use --list"),
        ("-15 a.xml", "the level must be from 0 to 14, not 15"),
        ("--block-size 2G a.xml", "the block size must be from 1024 to 1073741824"),
        ("--block-size big a.xml", "a whole number of bytes"),
        ("--backend rar a.xml", "store, deflate, zstd"),
        ("--range 5 a.xwrt", "OFFSET:LENGTH"),
        ("-S '' a.xml", "the suffix"),
        ("a.xml big.xml -o both", "-o takes one source"),
        ("-c -o out a.xml", "cannot be used with"),
        ("--frobnicate", "unexpected argument"),
    ];
    for (flags, message) in cases {
        shell.changes_nothing(&format!("xwrt {flags}"), 1, message);
    }
}

#[test]
fn the_suffix_decides_the_name() {
    let shell = Shell::with_archives();
    shell.changes_nothing("xwrt a.xwrt", 2, "already ends in .xwrt");
    shell.changes_nothing("xwrt -q a.xwrt", 2, "");
    shell.ok("cp a.xml b; xwrt -S .z --rm b");
    shell.changes_nothing("xwrt -d b.z", 2, "does not end in .xwrt");
    shell.ok("xwrt -d -S .z b.z && cmp b a.xml");
}

#[test]
fn dcf_passes_other_data_through() {
    let shell = Shell::with_archives();
    shell.ok(": > empty; echo > short; xwrt -dcf a.xwrt big.xml empty short | cmp - <(cat a.xml big.xml short)");
    shell.exits("xwrt -dc a.xml", 1, "not an xwrt archive");
    shell.exits("xwrt -tf a.xml", 1, "not an xwrt archive");
    shell.changes_nothing("xwrt -df a.xml -o out", 1, "not an xwrt archive");
    shell.exits("head -c 40 a.xwrt | xwrt -dcf", 1, "cut short");
}

#[test]
fn help_completions_and_the_man_page_agree() {
    let shell = Shell::new();
    let help = shell.ok("xwrt --help");
    assert!(help.lines().count() <= 140 && help.contains("Examples:"));
    let listed = help.lines().filter_map(|line| line.get(6..)?.strip_prefix("--")?.split(' ').next());
    let flags: Vec<&str> = listed.collect();
    assert!(flags.contains(&"memlimit"));
    let manual = shell.ok(&format!("cat '{}'/docs/*.md", env!("CARGO_MANIFEST_DIR")));
    let pages = ["--man", "--completions bash", "--completions zsh", "--completions fish"];
    for page in pages.map(|page| shell.ok(&format!("xwrt {page}")).replace("\\-", "-")).into_iter().chain([manual]) {
        assert_eq!(flags.iter().find(|flag| !page.contains(**flag)), None);
    }
    assert_eq!(shell.ok("xwrt -V"), format!("xwrt {}\n", env!("CARGO_PKG_VERSION")));
}
