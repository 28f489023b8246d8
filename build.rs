//! Links the `xwrt` command statically and at a fixed address, where the system's C library allows that.
//!
//! Loading shared libraries and applying relocations takes longer than unpacking a megabyte. Cargo has no setting
//! for this that reaches `cargo install`, so the linker is given scripts that stand in for the shared libraries.
//! A release build also places the functions in `link/order.txt` side by side, so that fewer pages have to be mapped.
//! `XWRT_DYNAMIC=1` keeps the usual position-independent, dynamically linked executable. The library is not affected.
//!
//! On Windows it gives the command's main thread the stack that it has on Linux.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

const STACK: usize = 8 << 20;

/// Each shared library that Rust's standard library names, and the archives that take its place.
const LIBRARIES: [(&str, &str); 7] = [
    ("c", "-l:libc.a -l:libgcc_eh.a -l:libgcc.a"),
    ("gcc_s", "-l:libgcc_eh.a"),
    ("m", "-l:libm.a"),
    ("dl", "-l:libdl.a"),
    ("pthread", "-l:libpthread.a"),
    ("rt", "-l:librt.a"),
    ("util", "-l:libutil.a"),
];

/// Uses what a faulty static link would break: threads, unwinding and the mathematics library.
const PROBE: &str = r#"fn main() {
    let unwound = std::thread::spawn(|| std::panic::resume_unwind(Box::new(()))).join().is_err();
    assert!(unwound && std::hint::black_box(8_f64).cbrt() > 1.0);
}"#;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=XWRT_DYNAMIC");
    match (&*variable("CARGO_CFG_TARGET_OS"), &*variable("CARGO_CFG_TARGET_ENV")) {
        ("windows", "msvc") => println!("cargo::rustc-link-arg-bins=/STACK:{STACK}"),
        ("windows", _) => println!("cargo::rustc-link-arg-bins=-Wl,--stack,{STACK}"),
        _ => {}
    }
    let is_native_glibc = variable("TARGET") == variable("HOST") && variable("TARGET").ends_with("-linux-gnu");
    if !is_native_glibc || variable("CARGO_FEATURE_CLI").is_empty() || !variable("XWRT_DYNAMIC").is_empty() {
        return;
    }
    let folder = PathBuf::from(variable("OUT_DIR"));
    let (order, libraries) = (format!("-T{}", folder.join("order.ld").display()), format!("-L{}", folder.display()));
    // Few linkers know the first, and not all take the second. A file that is written through a mapping lies in the
    // page cache in small pieces, and each start then takes a millisecond longer to map it.
    let arguments = ["-Wl,--no-mmap-output-file", &order, &libraries, "-no-pie", "-static"];
    let working = (0..=2).map(|skipped| &arguments[skipped..]).find(|some| probe(&folder, some).unwrap_or(false));
    working.into_iter().flatten().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
}

/// A linker script that gathers the ordered functions. It slows the link by seconds, so a debug build's gathers none.
fn order_script() -> String {
    let names = include_str!("link/order.txt").lines().filter(|_| variable("PROFILE") == "release");
    let sections: String = names.map(|name| format!("*(.text.{name} .text.unlikely.{name})\n")).collect();
    format!("SECTIONS {{ .text.hot : {{\n{sections}}} }} INSERT BEFORE .text;\n")
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Writes the linker scripts, and tells whether a program that is linked with `arguments` runs.
fn probe(folder: &Path, arguments: &[&str]) -> io::Result<bool> {
    for (name, archives) in LIBRARIES {
        fs::write(folder.join(format!("lib{name}.so")), format!("GROUP({archives})"))?;
    }
    fs::write(folder.join("order.ld"), order_script())?;
    let (source, program) = (folder.join("probe.rs"), folder.join("probe"));
    fs::write(&source, PROBE)?;
    let mut compiler = Command::new(variable("RUSTC"));
    compiler.arg(source).arg("-o").arg(&program);
    compiler.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    compiler.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    compiler.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    let succeeds = |command: &mut Command| command.stderr(Stdio::null()).status().map(|status| status.success());
    Ok(succeeds(&mut compiler)? && succeeds(&mut Command::new(program))?)
}
