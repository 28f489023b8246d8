//! The examples in the README, the manual and `--help` work when typed in the order shown.

use crate::shell::Shell;
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// These need the checkout, and take minutes.
const INSTALLERS: [&str; 4] = ["cargo ", "pip ", "pytest ", "maturin "];

/// A folder with the sample where a checkout has it.
fn checkout() -> Shell {
    let shell = Shell::new();
    shell.ok(&format!("rm *.xml; mkdir wratislavia; cp '{ROOT}/wratislavia/sample.xml' wratislavia"));
    shell
}

/// Runs lines until one fails. Notes on standard error are allowed.
#[track_caller]
fn run(shell: &Shell, name: &str, lines: &[&str]) {
    // A reader such as `head` ends the command before it by a signal, as it does in a terminal.
    let output = shell.command(&format!("set -ex +o pipefail\n{}", lines.join("\n"))).output().unwrap();
    assert!(output.status.success(), "{name}:\n{}", String::from_utf8_lossy(&output.stderr));
}

fn shell_lines(page: &str) -> Vec<&str> {
    let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    blocks.flat_map(str::lines).filter(|line| !INSTALLERS.iter().any(|tool| line.contains(tool))).collect()
}

#[test]
fn the_readme() {
    let page = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    let lines = shell_lines(&page);
    assert!(lines.iter().any(|line| line.starts_with("xwrt -d")));
    run(&checkout(), "README.md", &lines);
}

#[test]
fn the_manual() {
    let pages: Vec<PathBuf> =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    let mut commands = 0;
    for path in pages.iter().filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let page = fs::read_to_string(path).unwrap();
        let lines = shell_lines(&page);
        commands += lines.len();
        run(&checkout(), &path.display().to_string(), &lines);
    }
    assert!(commands > 0);
}

#[test]
fn the_help() {
    let shell = checkout();
    shell.ok("cp wratislavia/sample.xml data.xml; gzip < data.xml > dump.xml.gz; mkdir dumps site; cp data.xml dumps");
    let help = shell.ok("xwrt -h");
    let examples = help.split("Examples:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> = examples.map(|line| line.trim().split("  ").next().unwrap()).collect();
    assert!(commands.len() > 5 && help.lines().count() <= 60);
    run(&shell, "-h", &commands);
}
