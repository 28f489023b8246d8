//! Tables of the documents in tar and zip files.

use crate::{common, lines, pack, table};
use std::io::{self, Cursor, Write};
use xwrt::DecodeOptions;
use xwrt::collection::{Patterns, Selection};
use xwrt::table::{Cause, Format, Note, Part, Table};

pub fn tar(members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.as_ref().len() as u64);
        tar.append_data(&mut header, name.as_ref(), bytes.as_ref()).unwrap();
    }
    tar.into_inner().unwrap()
}

fn zip(members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The members as a plain tar file, in an archive, in Zstandard and as a zip file.
fn every_form(members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> [Vec<u8>; 4] {
    let tar = tar(members);
    [pack(&tar, 16 << 10), zstd::encode_all(&tar[..], 1).unwrap(), zip(members), tar]
}

/// Under this limit a group of members has 64 KiB, and one of over 512 KiB is large.
fn small_groups(threads: usize) -> DecodeOptions {
    DecodeOptions::new().threads(threads).memory_limit(8 << 20)
}

/// Many small ones, with a longer and a large one among them.
fn many() -> Vec<(String, String)> {
    let member = |number: usize| {
        let rows = if number == 70 {
            110
        } else if number == 140 {
            600
        } else {
            number % 3
        };
        let row =
            format!("<r n='{number}'><c{0}>{1}</c{0}></r>", number % 5, "x".repeat(if rows > 3 { 1000 } else { 1 }));
        (format!("m/{number}.xml"), format!("<d id='{number}'>{}</d>", row.repeat(rows)))
    };
    (0..300).map(member).collect()
}

#[test]
fn each_member_is_a_document_of_its_own() {
    let members = [
        ("a", b"<?xml version='1.0' encoding='latin1'?><d id='1'><r>\xe9</r></d>".to_vec()),
        ("README.xml", b"See <r>these</r>.".to_vec()),
        ("b", "<!DOCTYPE d [<!ENTITY e '\u{e9}'>]><d id='2'><r>&e;</r><r>\u{e9}</r></d>".into()),
        ("c", common::utf16("<d id='3'><r>\u{e9}</r></d>".as_bytes(), true)),
    ];
    let line = |file: &str, id: u8| format!("{{'$file':'{file}','/d/@id':{id},'.':'\u{e9}'}}\n");
    let expected = [line("a", 1), line("b", 2), line("b", 2), line("c", 3)].concat();
    for input in every_form(&members) {
        assert_eq!(lines(&table("//r", &["$file", "/d/@id", "."], &input)), expected);
        assert_eq!(lines(&table("//r[$file = 'c']", &["concat($file, 1)"], &input)), "{'concat($file, 1)':'c1'}\n");
        let by_reader = Table::new("//r").unwrap().reader("input", move || Ok(Cursor::new(input.clone())));
        let summary = &by_reader.write(Format::Csv, io::sink()).unwrap().summaries[0];
        assert_eq!((summary.count, summary.documents, summary.passed_over), (4, 3, 1));
    }
}

#[test]
fn a_collection_gives_the_table_of_its_members_as_loose_files() {
    let members = many();
    for columns in [&[][..], &["$file", "@n"], &["../@id"]] {
        let start = columns.iter().fold(Table::new("//r").unwrap(), |table, column| table.path_column(column).unwrap());
        let loose = members.iter().fold(start.clone(), |table, (name, xml)| table.bytes(name, xml.clone()));
        let expected = lines(&loose);
        for (input, threads) in every_form(&members).into_iter().zip([1, 3, 3, 2]) {
            let table = start.clone().bytes("input", input).options(small_groups(threads));
            assert_eq!(lines(&table), expected);
            assert_eq!(lines(&table.limit(400)), lines(&loose.clone().limit(400)));
        }
    }
}

#[test]
fn members_can_be_chosen() {
    let input = tar(&many()[..30]);
    let files = |selection| {
        lines(&Table::new("/d").unwrap().path_column("@id").unwrap().select(selection).bytes("", input.clone()))
    };
    assert_eq!(files(Selection::new().member("m/7.xml")), "{'@id':7}\n");
    assert_eq!(files(Selection::new().include(Patterns::new(["?8.xml"]).unwrap())), "{'@id':18}\n{'@id':28}\n");

    let [first, second] = ["m/1.xml", "m/2.xml"].map(|name| Selection::new().member(name));
    let added_before = Table::new("/d").unwrap().path_column("@id").unwrap().bytes("", input.clone()).select(first);
    assert_eq!(lines(&added_before.select(second).bytes("", input)), "{'@id':1}\n{'@id':2}\n");
}

#[test]
fn parts_share_out_the_members() {
    let members = many();
    for input in [tar(&members), zip(&members)] {
        let table = table("//r", &["$file", "../@id", "c1"], input);
        let parts: Vec<Part> =
            table.parts(2000).unwrap().iter().map(|part| Part::from_bytes(&part.to_bytes()).unwrap()).collect();
        assert!(parts.len() > 3);
        let mut schema = table.clone().part(&parts[0]).schema().unwrap();
        parts[1..].iter().for_each(|part| schema.merge(&table.clone().part(part).schema().unwrap()).unwrap());
        let rows: String =
            parts.iter().map(|part| lines(&table.clone().part(part).with_schema(schema.clone()))).collect();
        assert_eq!(rows, lines(&table));
    }
}

#[test]
fn a_broken_member_is_named_or_left_out_whole() {
    let sound = many();
    let mut members = sound.clone();
    let half = |number: usize| sound[number].1[..sound[number].1.len() - 9].replace("n=", "broken=");
    members.insert(200, ("large".into(), half(140)));
    members.insert(100, ("long".into(), half(70)));
    members.insert(50, ("entity".into(), "<d><r n='x'/><r><c1>&unknown;</c1></r></d>".into()));
    members.insert(10, ("cut".into(), "<d><r n='x'/><r>".into()));
    let (broken, sound) = (table("//r", &[], tar(&members)).options(small_groups(2)), table("//r", &[], tar(&sound)));
    let error = broken.schema().unwrap_err();
    assert!(error.to_string().starts_with("input: cut: the document is cut short"), "{error}");

    let (skipping, schema) = (broken.skip_broken(true), sound.schema().unwrap().to_string());
    for table in [skipping.clone(), skipping.clone().schema_from(&schema).unwrap()] {
        assert_eq!(lines(&table), lines(&sound));
        let notes = table.write(Format::Csv, io::sink()).unwrap().notes;
        let skipped = notes
            .iter()
            .filter_map(|note| if let Note::Skipped { member, .. } = note { member.as_deref() } else { None });
        assert!(skipped.eq(["cut", "entity", "long", "large"]) && notes.len() == 4, "{notes:?}");
    }
    assert_eq!(lines(&skipping.select_columns(["@n"]).unwrap()), lines(&sound.select_columns(["@n"]).unwrap()));
}

#[test]
fn a_bad_value_in_a_row_that_is_left_out_breaks_no_member() {
    let member = |number: usize| {
        let left_out = if number % 4 == 1 { "&unknown;" } else { "" };
        (number.to_string(), format!("<d><r><k>1</k><v>{number}</v></r><r><k>2</k><v>{left_out}</v></r></d>"))
    };
    let table = table("//r[k = 1]", &[], tar(&(0..11).map(member).collect::<Vec<_>>()));
    assert_eq!(lines(&table), (0..11).map(|number| format!("{{'k':1,'v':{number}}}\n")).collect::<String>());
}

#[test]
fn damaged_members_and_loose_files_are_skipped_too() {
    let mut damaged = zip(&[("a", "<r n='1'/>".repeat(99)), ("b", "<r n='2'/>".into())]);
    damaged[36] ^= 0xff;
    let table = table("//r", &[], damaged).bytes("loose", "<d><r n='x'/>").bytes("last", "<r n='3'/>");
    assert!(table.schema().unwrap_err().to_string().contains("\"a\""));
    assert_eq!(lines(&table.skip_broken(true)), "{'@n':2}\n{'@n':3}\n");
}

#[test]
fn a_misfit_and_a_warning_name_their_member() {
    let input = tar(&[("a", "<r n='1'/>"), ("b", "<d><r n='2'></x></r></d>"), ("c", "<d><r n='x'/></d>")]);
    let table = table("//r", &[], input);
    let warnings = &table.write(Format::Csv, io::sink()).unwrap().summaries[0].member_warnings;
    assert!(warnings.iter().map(|(member, _)| member).eq(["b"]));
    for table in [table.clone().column_type("@n", "integer"), table.skip_broken(true).schema_from("@n\tinteger")] {
        let error = table.unwrap().write(Format::Csv, io::sink()).unwrap_err();
        assert!(
            matches!(error.cause, Cause::Misfit { .. })
                && error.offset == Some(6)
                && error.member.as_deref() == Some("c"),
            "{error}"
        );
    }
}
