//! pyarrow and DuckDB read what the command writes. `XWRT_PYTHON` names a Python that has both:
//!
//! `XWRT_PYTHON=python3 cargo test --test table -- --ignored`

use crate::command::Folder;
use crate::pack;
use std::process::Command;

const ROWS: &str = "<r id='9007199254740993' ok='true' day='2024-02-29' at='2024-01-01T12:00:00.5+02:00'>\
    <zip>02134</zip><km>30.2727010</km><note>a,&quot;b&quot;\n\u{17c}</note><t k='a' v='1'/><t k='b'/></r><r id='2'><note/></r>";

#[test]
#[ignore = "needs Python with pyarrow and duckdb"]
fn real_readers_get_every_value() {
    let folder = Folder::with(&[("d.xwrt", &pack(format!("<d>{}</d>", ROWS.repeat(3000)).as_bytes(), 64 << 10))]);
    for suffix in ["csv", "tsv", "jsonl", "arrows", "feather", "parquet", "csv.gz", "jsonl.zst"] {
        assert_eq!(folder.run(&format!("--table //r d.xwrt -o d.{suffix}")), (0, String::new(), String::new()));
    }
    assert_eq!(folder.run("--table //r d.xwrt --nested -o nested.parquet").0, 0);
    let mut python = Command::new(std::env::var_os("XWRT_PYTHON").unwrap_or("python3".into()));
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/table/readers.py")).current_dir(folder.0.path());
    let output = python.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
