//! Holds `include/xwrt.h` to the source: the same functions and constants, with the same types, values and layouts.
//!
//! The source's items are translated to C and compiled after the header, so the C compiler finds any conflict.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

fn c_type(rust: &str) -> String {
    if let Some(target) = rust.strip_prefix("*const ") {
        return format!("{} const *", c_type(target));
    }
    if let Some(target) = rust.strip_prefix("*mut ") {
        return format!("{} *", c_type(target));
    }
    let name = match rust {
        "" | "c_void" => "void",
        "c_char" => "char",
        "c_int" | "Status" => "int",
        "usize" => "size_t",
        "u64" => "uint64_t",
        "i64" => "int64_t",
        "f64" => "double",
        "Context" => "xwrt_context",
        "Source" => "xwrt_source",
        "QueryResult" => "xwrt_result",
        "InBuffer" => "xwrt_in_buffer",
        "OutBuffer" => "xwrt_out_buffer",
        "Callback" => "xwrt_callback",
        "FFI_ArrowArrayStream" => "struct ArrowArrayStream",
        other => panic!("no C type is known for {other}"),
    };
    name.to_owned()
}

/// The names and C types in a list such as `a: u64, b: usize`.
fn members(list: &str) -> impl Iterator<Item = (&str, String)> {
    list.split(',').filter_map(|one| one.split_once(':')).map(|(name, rust)| (name.trim(), c_type(rust.trim())))
}

/// What follows each `start` in `text`, up to one of the `ends`.
fn items<'a>(text: &'a str, start: &'a str, ends: &'a [char]) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).filter_map(move |rest| rest.split(ends).next())
}

/// The name of each function and constant with its declaration in C, and the same for the types.
fn translate(source: &str) -> Vec<(&str, String)> {
    let functions = items(source, "extern \"C\" fn", &['{', ';']).map(|item| {
        let (name, rest) = item.split_once('(').unwrap();
        let (list, returned) = rest.split_once(')').unwrap();
        let returned = c_type(returned.trim_matches([' ', '-', '>']));
        let list: Vec<String> = members(list).map(|(_, c)| c).collect();
        let list = if list.is_empty() { "void".to_owned() } else { list.join(", ") };
        match name.trim() {
            "" => ("xwrt_callback", format!("typedef {returned} (*xwrt_callback)({list});")),
            name => (name, format!("{returned} {name}({list});")),
        }
    });
    let constants = items(source, "const ", &[';']).filter(|item| item.starts_with("XWRT_")).map(|item| {
        let (name, value) = (item.split(':').next().unwrap(), item.split('=').nth(1).unwrap());
        (name, format!("_Static_assert({name} == {value}, \"\");"))
    });
    let structs = items(source, "#[repr(C)]\nstruct ", &['}']).map(|item| {
        let (name, list) = item.split_once(" {").unwrap();
        let (theirs, fields) =
            (c_type(name), members(list).map(|(field, c)| format!("{c} {field};")).collect::<String>());
        let checks = members(list).map(|(field, c)| {
            let has_type = format!("_Generic((({theirs} *)0)->{field}, {c}: 1)");
            format!(" && offsetof({name}, {field}) == offsetof({theirs}, {field}) && {has_type}")
        });
        let checks = format!("sizeof({name}) == sizeof({theirs}){}", checks.collect::<String>());
        ("", format!("typedef struct {{ {fields} }} {name}; _Static_assert({checks}, \"\");"))
    });
    functions.chain(constants).chain(structs).collect()
}

#[test]
fn the_header_declares_what_the_source_defines() {
    let header = fs::read_to_string("include/xwrt.h").unwrap();
    let source: String =
        fs::read_dir("src").unwrap().map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let translated = translate(&source);

    let code: String = header.split("/*").map(|part| part.split_once("*/").map_or("", |(_, code)| code)).collect();
    let words = code.split(|character: char| !character.is_alphanumeric() && character != '_');
    let is_item = |word: &&str| code.contains(&format!("{word}(")) || code.contains(&format!("{word} ="));
    let declared: BTreeSet<&str> =
        words.filter(|word| word.to_lowercase().starts_with("xwrt_")).filter(is_item).collect();
    let defined = translated.iter().map(|(name, _)| *name).filter(|name| !["", "xwrt_callback"].contains(name));
    assert_eq!(declared, defined.collect());
    assert_eq!(
        source.matches("#[unsafe(no_mangle)]").count(),
        declared.iter().filter(|name| name.starts_with('x')).count()
    );

    let lines: Vec<&str> = translated.iter().map(|(_, c)| c.as_str()).collect();
    let flags = ["-std=c11", "-fsyntax-only", "-Werror", "-xc", "-"];
    let mut compiler = Command::new("cc").args(flags).stdin(Stdio::piped()).spawn().unwrap();
    writeln!(compiler.stdin.take().unwrap(), "{header}{}", lines.join("\n")).unwrap();
    assert!(compiler.wait().unwrap().success());
}
