//! Schemas and types that are given, trimming, and the limit on rows.

use crate::routes::{QUESTIONS, document};
use crate::{joined, lines, on_every_route, pack, table, written};
use std::io;
use xwrt::table::arrow_array::cast::AsArray;
use xwrt::table::arrow_array::types::{Date32Type, TimestampMicrosecondType, TimestampNanosecondType};
use xwrt::table::{Cause, Format, Note, Schema, Table};

fn given(rows: &str, schema: &str) -> String {
    on_every_route(rows, &[], |table| lines(&table.schema_from(schema).unwrap()))
}

fn notes(table: &Table, format: Format) -> Vec<Note> {
    table.write(format, io::sink()).unwrap().notes
}

fn typed(value: &str, words: &str) -> Table {
    table("//r", &[], format!("<r><v>{value}</v></r>")).column_type("v", words).unwrap()
}

#[test]
fn a_printed_schema_gives_the_same_table() {
    for seed in 0..2 {
        let archive = pack(document(seed).as_bytes(), 4096);
        for ((rows, all), is_nested) in QUESTIONS.into_iter().flat_map(|one| [(one, false), (one, true)]) {
            let inferred = table(rows, all, &archive).nested(is_nested);
            let text = inferred.schema().unwrap().to_string();
            if text.is_empty() {
                continue;
            }
            // Without the columns too, since their names are their expressions.
            for columns in [all, &[]] {
                let given = table(rows, columns, &archive).schema_from(&text).unwrap();
                assert_eq!(given.schema().unwrap().to_string(), text);
                assert_eq!(lines(&given), lines(&inferred), "{seed} {rows} {text}");
                assert_eq!(joined(&given), joined(&inferred), "{seed} {rows}");
                assert!(!all.is_empty() || notes(&given, Format::Csv).is_empty());
            }
        }
    }
}

#[test]
fn lists_of_a_printed_schema_are_at_the_steps_that_repeat() {
    for rows in [
        "<r><w><a>1</a><a>2</a></w></r><r><w><a>3</a></w></r><r/>",
        "<r><w><a>1</a></w><w><a>2</a></w></r><r><w><a>3</a></w></r>",
        "<r><i><n>a</n><p>1</p></i><i><n>b</n></i></r><r><i><p>2</p></i></r>",
        "<r><w><i><n>a</n></i><i><p>1</p></i></w></r><r><w><i><p>2</p></i></w></r>",
        "<r><w><g><c>1</c><c>2</c></g><g><c>3</c></g></w></r><r><w><g><c>4</c></g></w></r>",
        "<r><w><g><c>1</c><c>2</c></g></w><w><g><c>3</c></g></w></r>",
        "<r><w><a>1</a><a>2</a><b>3</b><b>4</b></w></r><r><w><a>5</a><b>6</b></w></r>",
        "<r><aList><p>1</p><p>2</p></aList></r><r><aList><c>3</c><c>4</c></aList></r><r><aList><p>5</p></aList></r>",
        "<r><w k='x'><a>1</a><a>2</a></w></r><r><w k='y'/></r>",
    ] {
        let inferred = table("//r", &[], format!("<d>{rows}</d>"));
        assert_eq!(given(rows, &inferred.schema().unwrap().to_string()), lines(&inferred), "{rows}");
    }
}

#[test]
fn a_single_value_fits_a_list_and_a_missing_column_is_null() {
    let schema = "c\tlist of text\n@id\tlist of integer\n.\tlist of text\nx/y\tdate\nz\tlist of list of text\n";
    let expected = "{'c':['a'],'@id':[1],'.':['ab'],'x/y':null,'z':[['b']]}\n\
                    {'c':[],'@id':[],'.':[''],'x/y':null,'z':[]}\n";
    assert_eq!(given("<r id='1'><c>a</c><z>b</z></r><r/>", schema), expected);
    assert_eq!(given("<r><a><x>1</x></a><a><y>2</y></a></r>", "a/x\tinteger\na/y\tinteger"), "{'a/x':1,'a/y':2}\n");
}

#[test]
fn a_schema_may_be_saved_as_editors_do() {
    for text in [
        "\u{feff}@a\tinteger\r\nb\tlist of text\r\n\r\n",
        "@a    Integer \n\nb  List of TEXT",
        "@a\t\tinteger\t\rb\tlist of text",
    ] {
        assert_eq!(given("<r a='1'><b>x</b></r>", text), "{'@a':1,'b':['x']}\n", "{text:?}");
    }
    for (text, words) in [
        ("", "no columns"),
        ("a\ttext\nb\tint", "line 2 of the schema: \"int\" is no type"),
        ("a", "a name, a tab and a type"),
        ("a\ttext\na\ttext", "two columns"),
        ("a\tdate:%Q", "no format"),
        ("a\tinteger:%d", "no type"),
        ("a\tstruct {b text}", "write struct"),
        ("a\tstruct {../b: text}", "a struct's field"),
        ("my name\ttext", "is no path"),
        (&format!("a\t{}text", "list of ".repeat(99)), "deep"),
        (&format!("a\t{}", "struct {a: ".repeat(99_000)), "deep"),
    ] {
        let error = table("//r", &[], "<r/>").schema_from(text).and_then(|table| table.schema()).unwrap_err();
        assert!(matches!(error.cause, Cause::BadSchema(_)) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_new_column_draws_a_note_and_no_rows_an_empty_table() {
    let rows = "<r a='1'><w/></r><r a='2' b='x'><w><c>y</c><e>z</e></w>text</r>";
    let found =
        on_every_route(rows, &[], |table| notes(&table.schema_from("@a\tinteger\nw/c\ttext").unwrap(), Format::Csv));
    assert_eq!(found, [Note::NewColumns(vec![".".into(), "@b".into(), "w/e".into()])]);

    let with_file = table("//r", &[], "<r a='1' b='2'/>").schema_from("$file\ttext\n@a\tinteger").unwrap();
    assert_eq!(lines(&with_file), "{'$file':'input','@a':1}\n");
    assert_eq!(notes(&with_file, Format::Csv), [Note::NewColumns(vec!["@b".into()])]);

    let empty = table("//r", &[], "<d/>").schema_from("@a\tinteger\nb\tlist of date").unwrap();
    assert_eq!(written(&empty, Format::Csv), "a,b\n");
    assert_eq!((joined(&empty).num_columns(), empty.row_count().unwrap()), (2, 0));
}

#[test]
fn what_a_schema_leaves_out_cannot_fail() {
    let (wide, deep): (String, _) =
        ((0..9000).map(|n| format!("<c{n}/>")).collect(), "<e>".repeat(50) + &"</e>".repeat(50));
    let table = table("//r", &[], format!("<r a='1'><b>&unknown;</b>{deep}{wide}</r>"));
    assert_eq!(lines(&table.schema_from("@a\tinteger").unwrap()), "{'@a':1}\n");
}

#[test]
fn a_limit_reads_no_further_than_it_needs() {
    let rows = "<r>1</r>".repeat(3);
    for rest in [
        "<r>&unknown;</r></d>",
        &*format!("<r>{}{}</r></d>", "<e>".repeat(50), "</e>".repeat(50)),
        "<r>2",
        "<r 2</r></d>",
    ] {
        for rows_path in ["//r", "//r[true()]"] {
            assert_eq!(
                lines(&table(rows_path, &[], format!("<d>{rows}{rest}")).limit(3)),
                "{'.':1}\n".repeat(3),
                "{rest}"
            );
        }
    }
    let mut archive = pack(format!("<d>{}</d>", rows.repeat(3000)).as_bytes(), 1024);
    let middle = archive.len() / 2;
    archive[middle..middle + 200].fill(0);
    let written = table("//r", &[], archive).limit(200).write(Format::Csv, io::sink()).unwrap();
    assert!(written.rows == 200 && written.summaries[0].count == 200 && written.summaries[0].blocks < 5, "{written:?}");
}

#[test]
fn a_given_type_converts_what_inference_leaves_as_text() {
    for (value, words, expected) in [
        ("07", "integer", "7"),
        (" +7\n", "integer", "7"),
        ("1e5", "integer", "100000"),
        ("-12.50e1", "integer", "-125"),
        ("-0.0", "integer", "0"),
        ("9007199254740993.0", "integer", "9007199254740993"),
        (" ", "integer", "null"),
        ("1e5", "float", "100000.0"),
        ("12.50", "float", "12.50"),
        ("05.", "float", "5.0"),
        ("-INF", "float", "'-Infinity'"),
        ("True", "boolean", "true"),
        ("0", "boolean", "false"),
        ("7", "text", "'7'"),
        ("7", "list of float", "[7]"),
        ("2024-03-01+02:00", "date", "'2024-03-01'"),
        ("2024-03-01T00:00:00", "date", "'2024-03-01'"),
        ("01/03/2024", "date:%d/%m/%Y", "'2024-03-01'"),
        ("2024-03-01", "date:%Y-%d-%m", "'2024-01-03'"),
        ("20240301", "date:%Y%m%d", "'2024-03-01'"),
        ("March 2024", "date:%B %Y", "'2024-03-01'"),
        ("2024-03-01", "timestamp", "'2024-03-01T00:00:00'"),
        ("2024-03-01 08:00:00 -0700", "timestamp (UTC)", "'2024-03-01T15:00:00Z'"),
        ("2024-03-01 08:00:00 UTC", "timestamp (UTC)", "'2024-03-01T08:00:00Z'"),
        ("2024-03-01T08:00:00.1234567", "timestamp", "'2024-03-01T08:00:00.123456'"),
        ("1.3.2024 8:05:09.25", "timestamp:%d.%m.%Y %H:%M:%S.%f", "'2024-03-01T08:05:09.250'"),
        ("3/1/24 8:05 PM", "timestamp:%m/%d/%y %I:%M %p", "'2024-03-01T20:05:00'"),
        ("Fri, 01 Mar 2024 08:00:00 GMT", "timestamp:%a, %d %b %Y %T %z", "'2024-03-01T08:00:00Z'"),
        ("86401", "timestamp:%s", "'1970-01-02T00:00:01Z'"),
    ] {
        // Enough rows for a codec to take the values for numbers.
        let rows = format!("<r><v>{value}</v></r>").repeat(100);
        let look = |table: Table| table.column_type("v", words).map(|table| (lines(&table), joined(&table))).unwrap();
        assert_eq!(on_every_route(&rows, &[], look).0, format!("{{'v':{expected}}}\n").repeat(100), "{value} {words}");
    }
    let column = |value, words| joined(&typed(value, words)).column(0).clone();
    assert_eq!(column("03.01.1970", "date:%d.%m.%Y").as_primitive::<Date32Type>().value(0), 2);
    let time = "1970-01-01 00:00:01.123456789 +0000";
    assert_eq!(column(time, "timestamp (UTC)").as_primitive::<TimestampMicrosecondType>().value(0), 1_123_456);
    assert_eq!(column(time, "timestamp (UTC, ns)").as_primitive::<TimestampNanosecondType>().value(0), 1_123_456_789);
}

#[test]
fn what_is_done_to_times_is_noted() {
    let (v, nanos) = (|| vec!["v".to_owned()], "2024-03-01T08:00:00.1234567");
    let inferred = table("//r", &[], format!("<r><v>{nanos}</v></r>"));
    assert_eq!(notes(&inferred, Format::Parquet), [Note::Nanoseconds(v())]);
    assert_eq!(notes(&inferred, Format::Arrow), []);
    assert_eq!(notes(&typed(nanos, "timestamp"), Format::Parquet), []);
    let printed = inferred.clone().schema_from("v\ttimestamp").unwrap();
    assert_eq!(notes(&printed, Format::Parquet), [Note::CutToMicroseconds(v())]);
    assert_eq!(lines(&printed), lines(&inferred));
    assert_eq!(notes(&typed("2024-03-01 08:00 -0700", "timestamp"), Format::Csv), [Note::MovedToUtc(v())]);
    assert_eq!(notes(&typed(nanos, "timestamp (UTC)"), Format::Csv), [Note::TakenForUtc(v())]);
}

#[test]
fn no_value_is_forced_into_a_type() {
    for (value, words) in [
        ("7.5", "integer"),
        ("1e19", "integer"),
        ("1e-400", "integer"),
        ("NaN", "integer"),
        ("1,5", "float"),
        ("1e999", "float"),
        ("2", "boolean"),
        ("2023-02-30", "date"),
        ("2024-03-01T08:00:00", "date"),
        ("01/03/24", "date:%d/%m/%Y"),
        ("2024-03-01", "date:%d/%m/%Y"),
        ("2024-03-01 08:00 PST", "timestamp:%F %R %Z"),
        ("9999-01-01T00:00:00", "timestamp (ns)"),
    ] {
        for format in [Format::Csv, Format::Parquet] {
            let error = typed(value, words).write(format, io::sink()).unwrap_err();
            assert!(matches!(&error.cause, Cause::Misfit { value: own, .. } if own == value), "{value} {words}");
        }
    }
}

#[test]
fn a_misfit_names_its_input_offset_column_and_value() {
    let good = "<r id='1'><v>1</v><t k='a' v='2'/><t k='b' v='3'/></r>".repeat(200);
    for (last, columns, name, words, place, value) in [
        ("<r id='1'><v>n/a</v></r>", &[][..], "v", "integer", "<v>n/a", "n/a"),
        ("<r id='x'/>", &[], "@id", "integer", "id='x'", "x"),
        ("<r><t v='4'/><t v='x'/></r>", &[], "t/@v", "list of integer", "v='x'", "x"),
        ("<r><v>2</v><v >1</v></r>", &[], "v", "integer", "<v >", "1"),
        ("<r><t k='b' v='x'/></r>", &["t[@k='b']/@v"], "t[@k='b']/@v", "float", "v='x'", "x"),
        ("<r id='x'/>", &["string(@id)"], "string(@id)", "integer", "<r id='x'", "x"),
    ] {
        let rows = format!("{good}{last}{good}");
        let message = on_every_route(&rows, columns, |table| {
            let table = table.column_type(name, words).unwrap();
            let error = table.write(Format::Csv, io::sink()).unwrap_err().to_string();
            let read_once = table.clone().schema_from(&table.schema().unwrap().to_string()).unwrap();
            assert_eq!(read_once.batches().unwrap().find_map(Result::err).unwrap().to_string(), error);
            error
        });
        let offset = "<d>".len() + rows.find(place).unwrap();
        assert!(message.starts_with(&format!("input: at byte {offset}, column {name} has \"{value}\"")), "{message}");
    }
}

#[test]
fn a_type_for_no_column_is_an_error() {
    let error =
        table("//r", &[], "<r><price>1</price></r>").column_type("Price", "float").unwrap().schema().unwrap_err();
    assert_eq!(error.to_string(), "the table has no column \"Price\"; did you mean \"price\"?");
    let as_in_csv = table("//r", &[], "<r id='07'/>").column_type("id", "integer").unwrap();
    assert_eq!(lines(&as_in_csv), "{'@id':7}\n");
}

#[test]
fn given_types_travel_with_a_schema() {
    let words = "list of struct {@on: date:\"%b %d, %Y\", #text: timestamp (UTC, ns):%s}";
    let plain = table("//r", &[], "<r><e on='Mar 1, 2024'>0</e></r>");
    let schema = plain.clone().column_type("e", words).unwrap().select_columns(["e"]).unwrap().schema().unwrap();
    assert_eq!(schema.to_string(), format!("e\t{words}\n"));
    let restored = Schema::from_bytes(&schema.to_bytes()).unwrap();
    assert_eq!(lines(&plain.with_schema(restored)), "{'e':[{'@on':'2024-03-01','#text':'1970-01-01T00:00:00Z'}]}\n");
}

#[test]
fn trimming_comes_before_the_types() {
    let rows = "<r a=' 1 '><b>\n x y\t</b><c>\n 2.5\n</c></r><r a=' '><b> </b><c>3</c></r>".repeat(50);
    let expected = "{'@a':1,'b':'x y','c':2.5}\n{'@a':null,'b':'','c':3}\n".repeat(50);
    assert_eq!(on_every_route(&rows, &[], |table| lines(&table.trim(true))), expected);
    let schema = on_every_route(&rows, &[], |table| table.trim(true).schema().unwrap().to_string());
    assert_eq!(schema, "@a\tinteger\nb\ttext\nc\tfloat\n");
}

#[test]
fn a_limit_gives_the_table_of_the_first_rows() {
    let rows = [
        "<r a='1'><b>2</b><w><c>x</c></w></r>",
        "<r a='2'><b>3</b><b>4.5</b></r>",
        "<r a='n/a'><b><i>5</i></b><w/></r>",
        "<r z=''><w>own<c>y</c></w>text</r>",
    ];
    for (limit, is_nested) in (0..=rows.len()).flat_map(|limit| [(limit, false), (limit, true)]) {
        let look = |table: Table| (table.schema().unwrap().to_string(), lines(&table));
        let expected = look(table("//r", &[], format!("<d>{}</d>", rows[..limit].concat())).nested(is_nested));
        let all = rows.concat().repeat(20);
        assert_eq!(on_every_route(&all, &[], |table| look(table.nested(is_nested).limit(limit as u64))), expected);
    }
    let two_inputs = table("//r", &[], "<r a='1'/>").bytes("b", "<d><r a='2'/><r a='x'/></d>").bytes("c", "<r>");
    assert_eq!(lines(&two_inputs.limit(2)), "{'@a':1}\n{'@a':2}\n");
}
