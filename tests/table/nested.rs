//! Children as structs.

use crate::{joined, lines, on_every_route, pack, table, written};
use std::io;
use xwrt::table::arrow_array::Array;
use xwrt::table::arrow_array::cast::AsArray;
use xwrt::table::{Format, Note};

const ROWS: &str = "<r id='1'><nd ref='7'/><nd ref='8'>\n</nd><who><name lang='en'>Al</name><age>3</age></who></r>\
                    <r id='2'><who/></r><r><n>x</n></r>";

fn nested(rows: &str, columns: &[&str]) -> (String, String) {
    on_every_route(rows, columns, |table| {
        let table = table.nested(true);
        assert_eq!(joined(&table).schema(), table.schema().unwrap().arrow());
        (table.schema().unwrap().to_string(), lines(&table))
    })
}

#[test]
fn a_child_with_attributes_or_children_is_a_struct() {
    let schema = "@id\tinteger\nnd\tlist of struct {@ref: integer}\n\
                  who\tstruct {name: struct {@lang: text, #text: text}, age: integer}\nn\ttext\n";
    let expected = "{'@id':1,'nd':[{'@ref':7},{'@ref':8}],'who':{'name':{'@lang':'en','#text':'Al'},'age':3},'n':null}\n\
                    {'@id':2,'nd':[],'who':{'name':null,'age':null},'n':null}\n\
                    {'@id':null,'nd':[],'who':null,'n':'x'}\n";
    assert_eq!(nested(&ROWS.repeat(30), &[]), (schema.into(), expected.repeat(30)));
    let batch = joined(&table("//r", &[], format!("<d>{ROWS}</d>")).nested(true));
    assert_eq!((batch.column(2).null_count(), batch.column(2).as_struct().column(0).null_count()), (1, 2));
}

#[test]
fn text_is_a_field_only_where_there_is_some() {
    let schema = |rows: &str| nested(rows, &[]).0;
    assert_eq!(schema("<r><a/></r><r><a>\n<b>1</b>\n</a></r>"), "a\tstruct {b: integer}\n");
    assert_eq!(schema("<r><a>5</a></r><r><a k='x'/></r>"), "a\tstruct {@k: text, #text: integer}\n");
    assert_eq!(nested("<r><f>H<sub>2</sub>O</f></r>", &[]).1, "{'f':{'#text':'H2O','sub':2}}\n");
    let all_text = on_every_route("<r><a k='1'/></r>", &[], |table| lines(&table.nested(true).all_text(true)));
    assert_eq!(all_text, "{'a':{'@k':'1'}}\n");
}

#[test]
fn a_chosen_column_is_a_struct_too() {
    let first = |columns| nested(ROWS, columns).1.lines().next().unwrap().to_owned();
    assert_eq!(first(&["nd", "who/age"]), "{'nd':[{'@ref':7},{'@ref':8}],'who/age':3}");
    assert_eq!(first(&["count(nd)", "who/name"]), "{'count(nd)':2,'who/name':{'@lang':'en','#text':'Al'}}");
}

#[test]
fn a_field_can_be_given_a_type() {
    let table = table("//r", &[], "<r><p c='01'>07</p><t>a<i>b</i></t></r>").nested(true);
    let types = [("p/@c", "integer"), ("p/#text", "list of float"), ("t", "text")];
    let table = types.iter().fold(table, |table, (name, words)| table.column_type(*name, words).unwrap());
    assert_eq!(lines(&table), "{'p':{'@c':1,'#text':[7.0]},'t':'ab'}\n");
}

#[test]
fn in_csv_a_struct_is_json() {
    let table = table("//r", &[], "<d><r id='1'><a k='x'>1</a></r><r id='2'/></d>").nested(true);
    assert_eq!(written(&table, Format::Csv), "id,a\n1,\"{\"\"@k\"\":\"\"x\"\",\"\"#text\"\":1}\"\n2,\n");
}

#[test]
fn it_goes_by_columns_and_notes_fields_that_differ_in_case() {
    let rows = "<r><a ID='1' id='2'/></r>".repeat(500);
    let table = table("//r", &[], pack(format!("<d>{rows}</d>").as_bytes(), 2048)).nested(true);
    assert!(table.parts(1).unwrap().len() > 1);
    let notes = table.write(Format::Parquet, io::sink()).unwrap().notes;
    assert_eq!(notes, [Note::SimilarNames(vec!["a/@ID".into(), "a/@id".into()])]);
}
