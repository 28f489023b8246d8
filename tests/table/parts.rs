//! Tasks that each read a part give the rows of one process.

use crate::routes::{QUESTIONS, document};
use crate::{common, pack, table, written};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use xwrt::table::{Cause, Error, Format, Part, Schema, Table};

/// With parts and schemas as bytes in between, as a cluster has them.
fn by_parts(table: &Table, len: u64) -> Result<String, Error> {
    let parts: Vec<Part> = table.parts(len)?.iter().map(|part| Part::from_bytes(&part.to_bytes()).unwrap()).collect();
    assert!(parts.len() > 1);
    let mut schema = table.clone().part(&parts[0]).schema()?;
    for part in &parts[1..] {
        schema.merge(&Schema::from_bytes(&table.clone().part(part).schema()?.to_bytes())?)?;
    }
    Ok(parts
        .iter()
        .map(|part| written(&table.clone().part(part).with_schema(schema.clone()), Format::JsonLines))
        .collect())
}

#[test]
fn a_row_belongs_to_the_part_where_it_starts() {
    for seed in 0..3 {
        let archive = pack(document(seed).as_bytes(), 1024);
        for (rows, columns) in QUESTIONS {
            let table = table(rows, columns, &archive);
            assert_eq!(by_parts(&table, 1 + 1500 * seed).unwrap(), written(&table, Format::JsonLines), "{seed} {rows}");
        }
    }
}

#[test]
fn a_part_knows_its_documents_declarations() {
    let body = "<r>&e;\u{e9}</r>".repeat(400);
    let xml = |encoding: &str, text: &str| {
        format!("<?xml version='1.0' encoding='{encoding}'?><!DOCTYPE d [<!ENTITY e '{text}'>]><d>{body}</d>")
    };
    let latin: Vec<u8> = xml("ISO-8859-1", "a").chars().map(|c| c as u8).collect();
    let archive = [pack(&latin, 1024), pack(&common::utf16(xml("UTF-16", "b").as_bytes(), true), 1024)].concat();
    let expected = "{\".\":\"a\u{e9}\"}\n".repeat(400) + &"{\".\":\"b\u{e9}\"}\n".repeat(400);
    assert_eq!(by_parts(&table("//r", &[], archive), 1).unwrap(), expected);

    let one_frame = pack((xml("UTF-8", "a") + &xml("UTF-8", "b")).as_bytes(), 1024);
    assert!(matches!(by_parts(&table("//r", &[], one_frame), 1).unwrap_err().cause, Cause::Indivisible));
}

#[test]
fn a_part_that_starts_in_a_comment_is_refused() {
    let archive = pack(format!("<d><r/><!--{}--></d>", "<r/>".repeat(2000)).as_bytes(), 1024);
    let table = table("//r", &[], archive);
    assert!(matches!(by_parts(&table, 1).unwrap_err().cause, Cause::Indivisible));
    assert_eq!(table.schema().unwrap().rows(), 1);
}

#[test]
fn what_needs_more_than_the_row_is_one_part() {
    let archive = pack(&common::records(1, 9000), 1024);
    for table in [table("//order[last()]", &[], &archive), table("//order", &["../@id"], &archive)] {
        assert!(!table.is_divisible());
        assert_eq!(table.parts(1).unwrap().iter().map(Part::blocks).collect::<Vec<_>>(), [None]);
    }
}

struct Counted(Cursor<Vec<u8>>, Arc<AtomicUsize>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| _ = self.1.fetch_add(len, Relaxed))
    }
}

impl Seek for Counted {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_part_reads_its_own_bytes_and_skips_what_bounds_rule_out() {
    let mut rng = fastrand::Rng::with_seed(1);
    let orders: String = (0..24_000).map(|id| format!("<order id='{id}' key='{:032x}'/>", rng.u128(..))).collect();
    let (archive, read) = (pack(format!("<d>{orders}</d>").as_bytes(), 80 << 10), Arc::new(AtomicUsize::new(0)));
    let (len, counter) = (archive.len(), read.clone());
    let table = Table::new("//order")
        .unwrap()
        .reader("orders", move || Ok(Counted(Cursor::new(archive.clone()), counter.clone())));
    let (parts, schema) = (table.parts(150 << 10).unwrap(), table.schema().unwrap());
    let write = |table: Table| table.with_schema(schema.clone()).write(Format::Csv, io::sink()).unwrap();
    read.store(0, Relaxed);
    assert!(write(table.clone().part(&parts[2])).rows > 0);
    assert!(read.load(Relaxed) < len / 2);

    let bounded = |part| write(table.clone().part(part).between("@id", Some("9000"), Some("9009")));
    let all: Vec<_> = parts.iter().map(bounded).collect();
    assert_eq!(all.iter().map(|one| one.rows).sum::<u64>(), 10);
    assert!(all.iter().map(|one| one.summaries[0].skipped_blocks).sum::<u64>() >= 14);
}

#[test]
fn another_tables_schema_is_refused() {
    let schema = table("//r", &[], "<r a='1'/>").schema().unwrap();
    for xml in ["<r a='x'/>", "<r a='1' b='2'/>", "<r>text</r>"] {
        for format in [Format::Csv, Format::Arrow] {
            let error = table("//r", &[], xml).with_schema(schema.clone()).write(format, io::sink()).unwrap_err();
            assert!(matches!(error.cause, Cause::SchemaMismatch), "{xml}");
        }
    }
    let bytes = schema.to_bytes();
    assert!((0..bytes.len()).all(|len| Schema::from_bytes(&bytes[..len]).is_err()));
}
