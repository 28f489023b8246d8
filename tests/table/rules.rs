//! The rules for columns, names, values and types, each on plain text and on an archive.

use crate::{joined, lines, pack, table, written};
use xwrt::query::{Bindings, Dtd};
use xwrt::table::arrow_array::cast::AsArray;
use xwrt::table::arrow_array::types::{
    Date32Type, Float64Type, Int64Type, TimestampMicrosecondType, TimestampNanosecondType,
};
use xwrt::table::{Cause, Format, Table};

/// What `look` sees in the table of `//r`, which is the same from the text and from its archive.
fn both<T: PartialEq + std::fmt::Debug>(xml: &str, columns: &[&str], look: impl Fn(Table) -> T) -> T {
    let xml = format!("<d>{xml}</d>");
    let seen = look(table("//r", columns, &xml));
    assert_eq!(
        look(table("//r", columns, xwrt::compress(xml.as_bytes(), &xwrt::Options::new().level(1)).unwrap())),
        seen
    );
    assert_eq!(look(table("//r", columns, pack(xml.as_bytes(), 1 << 20))), seen);
    seen
}

fn json(xml: &str, columns: &[&str]) -> String {
    both(xml, columns, |table| written(&table, Format::JsonLines)).replace('"', "'")
}

fn csv(xml: &str) -> String {
    both(xml, &[], |table| written(&table, Format::Csv))
}

fn schema(xml: &str) -> String {
    both(xml, &[], |table| table.schema().unwrap().to_string())
}

/// Enough rows for a codec to take the values for numbers.
fn rows_of(values: &[&str]) -> String {
    values.iter().map(|value| format!("<r><v>{value}</v></r>")).collect::<String>().repeat(100)
}

fn cause(table: &Table) -> Cause {
    table.write(Format::Csv, std::io::sink()).unwrap_err().cause
}

#[test]
fn columns_are_paths_in_order_of_first_appearance() {
    let xml = "<r kind='a' xmlns:n='u'>\n <kind>b</kind>\n <hours>\n <start>9</start></hours></r><r><n:owner kind='c'>Al</n:owner></r>";
    assert_eq!(schema(xml), "@kind\ttext\nkind\ttext\nhours/start\tinteger\nn:owner\ttext\nn:owner/@kind\ttext\n");
    assert_eq!(csv(xml), "./@kind,kind,hours/start,n:owner,n:owner/@kind\na,b,9,,\n,,,Al,c\n");
}

#[test]
fn a_value_is_the_untrimmed_string_value() {
    assert_eq!(
        json("<r><f>H<sub>2</sub>O</f><s> a&amp;<![CDATA[<b>]]><!--c--> </s></r>", &[]),
        "{'f':'H2O','f/sub':2,'s':' a&<b> '}\n"
    );
    assert_eq!(json("<r id='1'>H<sub>2</sub>O</r>", &[]), "{'@id':1,'.':'H2O','sub':2}\n");
    assert_eq!(json("<r id='1'> </r>", &[]), "{'@id':1}\n");
    assert_eq!(json("<r><v><![CDATA[12]]></v></r><r><v>&#51;</v></r>", &[]), "{'v':12}\n{'v':3}\n");
    assert_eq!(csv("<r/><r/>"), ".\n\"\"\n\"\"\n");
}

#[test]
fn missing_is_null_and_empty_is_empty_unless_typed() {
    let xml = "<r><t>a</t><n>1</n></r><r><t/><n/></r><r/>";
    assert_eq!(json(xml, &[]), "{'t':'a','n':1}\n{'t':'','n':null}\n{'t':null,'n':null}\n");
    assert_eq!(csv(xml), "t,n\na,1\n\"\",\n,\n");
    assert_eq!(
        both(xml, &[], |table| joined(&table).columns().iter().map(|one| one.null_count()).collect::<Vec<_>>()),
        [1, 2]
    );
}

#[test]
fn nil_is_null_in_every_format() {
    let nil = "xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'";
    let xml = format!("<r><b>x</b><l>y</l><l {nil}/></r><r><b {nil}/></r><r><b/></r>").repeat(40);
    assert_eq!(json(&xml, &["b", "l"]), "{'b':'x','l':['y',null]}\n{'b':null,'l':[]}\n{'b':'','l':[]}\n".repeat(40));
    for has_dictionaries in [false, true] {
        assert_eq!(
            both(&xml, &["b"], |table| joined(&table.dictionaries(has_dictionaries)).column(0).null_count()),
            40
        );
    }
}

#[test]
fn nil_goes_by_its_namespace_and_defaults_by_the_dtd() {
    let dtd = "<!DOCTYPE d [<!ATTLIST r lang CDATA 'eng'>]>";
    let rows =
        "<r><b x:nil='true'/></r><r lang='ger'><b x:nil='false'/></r><r><b xmlns:xsi='other' xsi:nil='true'/></r>";
    let xml = format!("{dtd}<d xmlns:x='http://www.w3.org/2001/XMLSchema-instance'>{}</d>", rows.repeat(60));
    let all = ["{'@lang':'eng','b':null}\n", "{'@lang':'ger','b':''}\n", "{'@lang':'eng','b':''}\n"];
    let english = [all[0], all[2]].concat();
    for (rows, expected) in [("//r", all.concat()), ("//r[true()]", all.concat()), ("//r[@lang='eng']", english)] {
        for input in [xml.as_bytes().to_vec(), pack(xml.as_bytes(), 1024), pack(xml.as_bytes(), 1 << 20)] {
            let table = table(rows, &["@lang", "b"], input);
            let (parts, schema) = (table.parts(1).unwrap(), table.schema().unwrap());
            let by_parts = parts.iter().map(|part| lines(&table.clone().part(part).with_schema(schema.clone())));
            assert_eq!([lines(&table), by_parts.collect()], [expected.repeat(60), expected.repeat(60)], "{rows}");
        }
    }
}

#[test]
fn a_byte_that_is_no_character_has_its_offset() {
    for (start, bad) in
        [("<d><r>ok</r><r>M", &b"\xfcl"[..]), ("<?xml version='1.0' encoding='Shift_JIS'?><d><r>a", b"\x81 ")]
    {
        let xml = [start.as_bytes(), bad, b"</r></d>"].concat();
        for input in [pack(&xml, 1024), xml] {
            let error = table("//r", &[], input).write(Format::Csv, std::io::sink()).unwrap_err();
            assert!(matches!(error.cause, Cause::BadBytes) && error.offset == Some(start.len() as u64), "{error}");
        }
    }
}

#[test]
fn what_repeats_is_a_list_in_every_row_and_lines_up() {
    let xml = "<r><t k='a' v='1'/></r><r><t k='b'/><t k='c' v='2'/></r><r/>";
    let expected = "{'t/@k':['a'],'t/@v':[1]}\n{'t/@k':['b','c'],'t/@v':[null,2]}\n{'t/@k':[],'t/@v':[]}\n";
    assert_eq!(json(xml, &["t/@k", "t/@v"]), expected);
    assert_eq!(csv(xml).lines().nth(2), Some(r#""["""",""""]","[""b"",""c""]","[null,2]""#));
    let nested = "<r><a><n>x</n><p>1</p><p>2</p></a><a><n>y</n></a></r>";
    assert_eq!(json(nested, &[]), "{'a/n':['x','y'],'a/p':[[1,2],[]]}\n");
    assert_eq!(schema(nested), "a/n\tlist of text\na/p\tlist of list of integer\n");
}

#[test]
fn a_type_must_hold_every_value_without_loss() {
    let cases: &[(&[&str], &str)] = &[
        (&["0", "-7", "9007199254740993", "-9223372036854775808"], "integer"),
        (&["30.2727010", "1.5e-3", "1e-05", "2", ".5", "-0"], "float"),
        (&["0.30000000000000004", "0.10000000000000001"], "float"),
        (&["1.0", "2.0"], "float"),
        (&["true", "false", ""], "boolean"),
        (&["2024-02-29", "0001-01-01"], "date"),
        (&["2024-01-01T10:00:00", "2024-01-01 10:00", "2024-01-01T10:00:00.123456789"], "timestamp"),
        (&["2024-01-01T10:00:00Z", "2024-01-01T10:00:00.5+02:00"], "timestamp (UTC)"),
        (&["2024-01-01T10:00:00Z", "2024-01-01T10:00:00"], "text"),
        (&["2024-01-01", "2024-01-01T10:00:00"], "text"),
        (&["9007199254740993", "0.5"], "text"),
        (&["9999-01-01T00:00:00", "2024-01-01T10:00:00.123456789"], "text"),
        (&["2024-02-28", "2023-02-30"], "text"),
        (&[""], "text"),
    ];
    for (values, expected) in cases {
        assert_eq!(schema(&rows_of(values)), format!("v\t{expected}\n"), "{values:?}");
    }
    let long = "0.12345678901234567890123";
    for odd in [
        "02134",
        "+4930",
        "0E12",
        "12345678901234567890123",
        long,
        "9223372036854775808",
        " 1",
        "1.",
        "1e+999",
        "NaN",
        "-",
    ] {
        assert_eq!(schema(&rows_of(&["12345", odd])), "v\ttext\n", "{odd}");
    }
}

#[test]
fn typed_values_are_exact() {
    let column = |values: &[&str]| both(&rows_of(values), &[], |table| joined(&table)).column(0).slice(0, values.len());
    assert_eq!(column(&["9007199254740993", "-1"]).as_primitive::<Int64Type>().values(), &[(1 << 53) + 1, -1]);
    assert_eq!(column(&["30.2727010", "0.1", "-7"]).as_primitive::<Float64Type>().values(), &[30.272701, 0.1, -7.0]);
    assert_eq!(column(&["1970-01-02", "1969-12-31"]).as_primitive::<Date32Type>().values(), &[1, -1]);
    let zoned = column(&["1970-01-01T02:00:01.5+02:00", "1969-12-31T23:59:59Z"]);
    assert_eq!(zoned.as_primitive::<TimestampMicrosecondType>().values(), &[1_500_000, -1_000_000]);
    assert_eq!(column(&["1970-01-01T00:00:00.000000001"]).as_primitive::<TimestampNanosecondType>().values(), &[1]);
    assert_eq!(json("<r v='-.50'/><r v='1.5e-3'/>", &[]), "{'@v':-0.50}\n{'@v':1.5e-3}\n");
}

#[test]
fn the_last_row_counts_as_much_as_the_first() {
    let xml = "<r a='1' b='2'/>".repeat(70_000) + "<r a='n/a' b='0.5'><new>x</new></r>";
    for input in [pack(format!("<d>{xml}</d>").as_bytes(), 64 << 10), format!("<d>{xml}</d>").into_bytes()] {
        let table = table("//r", &[], input);
        assert_eq!(joined(&table).column(2).null_count(), 70_000);
        assert_eq!(table.schema().unwrap().to_string(), "@a\ttext\n@b\tfloat\nnew\ttext\n");
    }
}

#[test]
fn all_text_turns_typing_off() {
    let xml = "<r><n>1</n></r><r><n/></r>";
    assert_eq!(
        both(xml, &[], |table| written(&table.all_text(true), Format::JsonLines)),
        "{\"n\":\"1\"}\n{\"n\":\"\"}\n"
    );
}

#[test]
fn columns_take_any_expression() {
    let xml = "<g id='9'><r><t k='name' v='Al'/><t k='x' v='1'/></r><r/></g>";
    assert_eq!(json(xml, &["t[@k='name']/@v"]), "{'t[@k='name']/@v':'Al'}\n{'t[@k='name']/@v':null}\n");
    let expected = "{'../@id':9,'count(t)':2,'.//@v':['Al','1'],'not(t)':false,'number(t[2]/@v)':1}\n\
                    {'../@id':9,'count(t)':0,'.//@v':[],'not(t)':true,'number(t[2]/@v)':null}\n";
    assert_eq!(json(xml, &["../@id", "count(t)", ".//@v", "not(t)", "number(t[2]/@v)"]), expected);
    assert_eq!(written(&table("//t/@k", &[], xml), Format::Csv), ".\nname\nx\n");
    let bindings = Bindings::new().variable("key", "x").namespace("n", "urn:n");
    let bound = Table::with_bindings("//n:t[@k = $key]", &bindings).unwrap().bytes("", "<t xmlns='urn:n' k='x'/>");
    assert_eq!(written(&bound, Format::Csv), "k\nx\n");
}

#[test]
fn text_that_a_spreadsheet_would_run_is_guarded() {
    let xml = "<r t='=1+2' n='-5'/><r t='@a,&quot;b'/><r t='-'/><r t='&#9;+'/><r t='a&#10;=b'/>";
    assert_eq!(csv(xml), "t,n\n'=1+2,-5\n\"'@a,\"\"b\",\n'-,\n'\t+,\n\"a\n=b\",\n");
    assert_eq!(both(xml, &[], |table| table.write(Format::Tsv, std::io::sink()).unwrap().guarded_cells), 4);
    let verbatim = both(xml, &[], |table| written(&table.verbatim(true), Format::Tsv));
    assert_eq!(verbatim, "t\tn\n=1+2\t-5\n\"@a,\"\"b\"\t\n-\t\n\"\t+\"\t\n\"a\n=b\"\t\n");
    assert!(json(xml, &[]).starts_with("{'@t':'=1+2'"));
}

#[test]
fn what_cannot_be_read_is_an_error_on_both_routes() {
    for rows in ["//r", "(//r)"] {
        let cause = |xml: &[u8]| [xml.to_vec(), pack(xml, 1024)].map(|input| cause(&table(rows, &[], input)));
        for cut in ["<d><r><v>1</v></r><r><v>2", "<d><r v='1'/><r v='2", "<d><r v='1'/>"] {
            assert!(matches!(cause(cut.as_bytes()), [Cause::CutShort, Cause::CutShort]), "{rows} {cut}");
        }
        let unknown = cause(b"<!DOCTYPE d SYSTEM 'd.dtd'><d><r>&own;</r></d>");
        assert!(
            unknown.iter().all(|cause| matches!(cause, Cause::UnknownEntity(name) if name == "own")),
            "{unknown:?}"
        );
        let file = cause(b"<!DOCTYPE d [<!ENTITY more SYSTEM 'more.xml'>]><d>&more;<r>1</r></d>");
        assert!(matches!(file, [Cause::UnknownEntity(_), Cause::UnknownEntity(_)]), "{file:?}");
        assert!(matches!(cause(b"<d><r>M\xfcller</r></d>"), [Cause::BadBytes, Cause::BadBytes]));
        let wide: String = (0..2001).map(|number| format!("<c{number}/>")).collect();
        assert!(matches!(cause(format!("<r>{wide}</r>").as_bytes()), [Cause::TooManyColumns, Cause::TooManyColumns]));
        let deep = format!("<r>{}{}</r>", "<a>".repeat(41), "</a>".repeat(41));
        assert!(matches!(cause(deep.as_bytes()), [Cause::TooDeep, Cause::TooDeep]));
    }
}

#[test]
fn declarations_decide_what_values_mean() {
    let csv = |xml: &[u8], dtd: &[&str]| {
        let dtd = Dtd::new(dtd).unwrap();
        let [plain, packed] =
            [xml.to_vec(), pack(xml, 1024)].map(|input| written(&table("//r", &[], input).dtd(&dtd), Format::Csv));
        assert_eq!(plain, packed);
        plain
    };
    assert_eq!(csv(b"<!DOCTYPE d SYSTEM 'd.dtd'><d><r>&own;&uuml;</r></d>", &["<!ENTITY own 'M'>"]), ".\nM\u{fc}\n");
    assert_eq!(csv(b"<?xml version='1.0' encoding='latin1'?><r \xe9='\xfc'/>", &[]), "\u{e9}\n\u{fc}\n");
    assert_eq!(csv(b"<!DOCTYPE r [<!ATTLIST r n NMTOKEN #IMPLIED>]><r n=' 1 '/>", &[]), "n\n1\n");
    assert_eq!(csv(b"<!DOCTYPE r [<!ENTITY e '<v>1</v>'>]><r>&e;</r>", &[]), "v\n1\n");
    assert_eq!(csv(b"<?xml version='1.0' encoding='Big5'?><r><![CDATA[x[\xa4]]>y]]></r>", &[]), ".\nx[\u{4e5f}]>y\n");
}

#[test]
fn several_inputs_make_one_table() {
    let table = table("//r", &[], "<r a='1'/>").bytes("second", pack(b"<r b='x' a='0.5'/>", 1024));
    assert_eq!(written(&table, Format::JsonLines), "{\"@a\":1,\"@b\":null}\n{\"@a\":0.5,\"@b\":\"x\"}\n");
    let error = table.bytes("third", "<r>").schema().unwrap_err();
    assert_eq!(error.input.as_deref(), Some("third"));
}

#[test]
fn lists_line_up_when_names_go_by_namespace() {
    let xml = "<d xmlns='U'><n><t k='a' v='1'><i>x</i><i>y</i></t><t v='2'/><t k='c'><i/></t></n><n/></d>";
    let bindings = xwrt::query::Bindings::new().namespace("p", "U");
    for input in [xml.as_bytes().to_vec(), pack(xml.as_bytes(), 1024)] {
        let lines = ["", "p:", "*:"].map(|p| {
            let columns = [("k", format!("{p}t/@k")), ("v", format!("{p}t/@v")), ("i", format!("{p}t/{p}i"))];
            let table = Table::with_bindings(&format!("//{p}n"), &bindings).unwrap().bytes("input", input.clone());
            let table = columns.iter().fold(table, |table, (name, path)| table.column(*name, path).unwrap());
            written(&table, Format::JsonLines)
        });
        let expected = r#"{"k":["a",null,"c"],"v":[1,2,null],"i":[["x","y"],[],[""]]}"#;
        assert_eq!(lines, [(); 3].map(|()| format!("{expected}\n{}\n", r#"{"k":[],"v":[],"i":[]}"#)));
    }
}

#[test]
fn a_fault_in_a_value_that_no_column_reads_is_no_error() {
    for note in [&b"&own;"[..], b"M\xfcller"] {
        let xml = [b"<d id='7'><note>", note, b"</note><r>1</r></d>"].concat();
        for input in [pack(&xml, 1024), xml] {
            assert_eq!(written(&table("//r", &["../@id"], &input), Format::Csv), "../@id\n7\n");
            assert!(table("//r", &["../note"], &input).schema().is_err());
        }
    }
}
