//! Holds the source to the floors in `docs/architecture.md`: a module imports only from those below it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the ground up. Modules on one floor do not know each other.
const FLOORS: &[&[&str]] = &[
    &["base"],
    &["scan"],
    &["split", "xml"],
    &["backend"],
    &["codec"],
    &["model"],
    &["options"],
    &["layout"],
    &["archive"],
    &["collection"],
    &["lzcs"],
    &["query"],
    &["table", "xbw"],
];
/// The same for the parts of `src/query/`.
const QUERY_FLOORS: &[&[&str]] = &[
    &["warning", "goal"],
    &["error", "summary"],
    &["syntax", "input", "allowance"],
    &["forward", "members"],
    &["blocks", "index"],
    &["walk", "columns"],
    &["matcher", "tree", "search", "paths"],
    &["records"],
    &["plan"],
    &["passes"],
    &["hints"],
    &["expression"],
    &["results", "rows", "edit"],
];
const MAX_LOOSE_FILES: usize = 4;

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn children(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() { children(&path).into_iter().flat_map(files).collect() } else { vec![path] }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_').filter(|word| !word.is_empty())
}

/// A file's code, less its comments and the tests at its end.
fn code(text: &str) -> String {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// The first name of each path that follows `prefix`, also within braces.
fn first_names<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let mut depth = 0;
        names.extend(words(rest).next());
        for (at, character) in rest.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if depth == 0 {
                break;
            }
            if depth == 1 && character == ',' && !rest[at + 1..].trim_start().starts_with('}') {
                names.extend(words(&rest[at..]).next());
            }
        }
    }
    names
}

/// The module that a name at a folder's root comes from, given the code there.
fn home<'a>(name: &'a str, root: &'a str, floors: &[&[&str]]) -> Option<&'a str> {
    let mut exports = root.split("pub use ").skip(1).map(|rest| rest.split(';').next().unwrap());
    let exporter = exports.find(|export| words(export).any(|word| word == name));
    if floors.concat().contains(&name) { Some(name) } else { words(exporter?).next() }
}

/// The imports in `folder`, whose path in the code is `prefix`, that do not lead to a lower floor.
fn faults(folder: PathBuf, root: &str, prefix: &str, floors: &[&[&str]]) -> Vec<String> {
    let floor = |module: &str| floors.iter().position(|modules| modules.contains(&module));
    let (root, mut faults) = (code(&fs::read_to_string(folder.join(root)).unwrap()), Vec::new());
    for path in files(folder.clone()) {
        let name = path.strip_prefix(&folder).unwrap();
        let module = name.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if ["bin", "lib", "mod", "stages"].contains(&module) || name.to_str().unwrap().ends_with("tests.rs") {
            continue;
        }
        let own = floor(module).unwrap_or_else(|| panic!("{module} has no floor"));
        let code = code(&fs::read_to_string(&path).unwrap());
        let to_root = "super::".repeat(name.iter().count() - usize::from(name.ends_with("mod.rs")));
        for used in [first_names(&code, prefix), first_names(&code, &to_root)].concat() {
            // What the crate's root does not list by name is the archive's.
            let other = home(used, &root, floors).unwrap_or("archive");
            if other != module && other != "crate" && floor(other).is_none_or(|floor| floor >= own) {
                faults.push(format!("{} uses {used} from {other}", name.display()));
            }
        }
    }
    faults
}

#[test]
fn modules_import_only_from_floors_below() {
    let faults = faults(source(), "lib.rs", "crate::", FLOORS);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_parts_of_the_reading_side_form_no_cycle() {
    let faults = faults(source().join("query"), "mod.rs", "crate::query::", QUERY_FLOORS);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn flags_know_nothing_of_the_modes_that_use_them() {
    for path in files(source().join("bin/xwrt/args")) {
        let code = code(&fs::read_to_string(&path).unwrap());
        for used in first_names(&code, "crate::") {
            assert!(
                ["args", "output", "report", "sizes", "stat", "suffix"].contains(&used),
                "{} uses {used}",
                path.display()
            );
        }
    }
}

#[test]
fn imports_are_found_in_every_spelling() {
    let code = code("use crate::{A, b::{C, D},\n e::F,\n};\n// crate::g\nfn h() { crate::i::j(k, l) }");
    assert_eq!(first_names(&code, "crate::"), ["A", "b", "e", "i"]);
    assert_eq!(
        ["A", "scan", "B"].map(|name| home(name, "pub use options::{A, C};", FLOORS)),
        [Some("options"), Some("scan"), None]
    );
}

#[test]
fn few_files_lie_loose() {
    assert!(children(&source()).iter().filter(|path| path.is_file()).count() <= MAX_LOOSE_FILES);
}
