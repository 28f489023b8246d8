//! What an SQL engine asks of a table: some of its columns, and batches that fit in memory.

use crate::routes::{QUESTIONS, document};
use crate::{joined, lines, on_every_route, pack, table};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use std::io::{self, Write};
use xwrt::DecodeOptions;
use xwrt::table::arrow_array::RecordBatch;
use xwrt::table::arrow_array::cast::AsArray;
use xwrt::table::arrow_array::types::UInt32Type;
use xwrt::table::{Cause, Format, Table};

#[test]
fn selected_columns_are_those_of_the_whole_table() {
    let (archive, mut rng) = (pack(document(1).as_bytes(), 4096), fastrand::Rng::with_seed(1));
    for ((rows, columns), is_nested) in QUESTIONS.into_iter().flat_map(|one| [(one, false), (one, true)]) {
        for table in [table(rows, columns, &archive), table(rows, columns, &archive).strict(true)] {
            let table = table.nested(is_nested);
            let whole = joined(&table);
            for count in [0, 1, 3] {
                let mut chosen = rng.choose_multiple(0..whole.num_columns(), count);
                rng.shuffle(&mut chosen);
                let expected = whole.project(&chosen).unwrap();
                let names = expected.schema_ref().fields().iter().map(|field| field.name());
                assert_eq!(joined(&table.clone().select_columns(names).unwrap()), expected, "{rows} {chosen:?}");
            }
        }
    }
    let error = table("//r", &[], "<r a='1'/>").select_columns(["b"]).unwrap_err();
    assert!(matches!(error.cause, Cause::BadSchema(_)));
}

fn orders() -> Table {
    let mut rng = fastrand::Rng::with_seed(1);
    let orders: String = (0..8000).map(|id| format!("<order id='{id}' key='{:032x}'/>", rng.u128(..))).collect();
    table("//order", &[], pack(format!("<d>{orders}</d>").as_bytes(), 80 << 10))
}

#[test]
fn only_selected_columns_are_decoded() {
    let decoded = |name: &str| {
        let written = orders().select_columns([name]).unwrap().for_each_batch(|_| Ok(())).unwrap();
        assert_eq!(written.rows, 8000);
        written.summaries[0].decoded_bytes
    };
    assert!(decoded("@id") * 3 < decoded("@key"));
}

#[test]
fn bounds_skip_the_blocks_of_a_whole_input() {
    let bounded = orders().select_columns(["@key"]).unwrap().between("@id", Some("5000"), Some("5009"));
    let written = bounded.for_each_batch(|_| Ok(())).unwrap();
    assert!(written.rows == 10 && written.summaries[0].skipped_blocks >= 4, "{written:?}");
    assert_eq!(joined(&bounded.limit(3)).num_rows(), 3);
}

#[test]
fn bounds_lose_no_row() {
    // The broken tag hands the rest of the document to the walker.
    let rows: String = (0..600).map(|id| format!("<r n='{:02}' m='m{}'/>", id % 20, id % 3)).collect();
    let archive = pack(format!("<d>{rows}<r <r n=' 7' m='m1'/>{rows}</d>").as_bytes(), 1024);
    let table = table("//r", &[], archive).schema_from("@n\tinteger\n@m\ttext").unwrap();
    let wanted = |table: &Table| lines(table).lines().filter(|line| *line == "{'@n':7,'@m':'m1'}").count();
    let bounded = table.clone().between("@n", Some("7"), Some("7")).between("@m", Some("m1"), Some("m1"));
    assert_eq!((wanted(&bounded), wanted(&table)), (21, 21));
    assert!(joined(&bounded).num_rows() < joined(&table).num_rows() / 4);
}

#[test]
fn texts_can_come_as_dictionaries() {
    let rows = "<r m='air' n='1'/><r m='ship'/><r/>".repeat(200);
    let texts = on_every_route(&rows, &[], |table| {
        let mut texts = Vec::new();
        for batch in table.dictionaries(true).batches().unwrap().map(Result::unwrap) {
            let column = batch.column(0).as_dictionary::<UInt32Type>();
            let value = |key: u32| column.values().as_string::<i32>().value(key as usize).to_owned();
            texts.extend(column.keys().iter().map(|key| key.map(value)));
        }
        texts
    });
    assert!(texts.iter().map(Option::as_deref).eq([Some("air"), Some("ship"), None].repeat(200)));
}

/// Rows that each have one of many columns with long names.
fn sparse(rows: usize) -> String {
    (0..rows).map(|row| format!("<r><c{0:0200}>1</c{0:0200}></r>", row % 300)).collect()
}

/// Notes the longest write.
struct Longest(usize);

impl Write for Longest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.max(bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_wide_table_is_written_in_pieces_that_fit_the_limit() {
    let options = DecodeOptions::new().memory_limit(16 << 20);
    let wide = table("//r", &[], format!("<d>{}</d>", sparse(1200))).options(options.clone());
    for format in [Format::JsonLines, Format::Arrow] {
        let mut longest = Longest(0);
        assert_eq!(wide.write(format, &mut longest).unwrap().rows, 1200);
        assert!(longest.0 < 2 << 20, "{format:?} {}", longest.0);
    }
    let one_row = table("/d", &[], format!("<d>{}</d>", sparse(1200))).nested(true).options(options);
    let error = one_row.write(Format::JsonLines, io::sink()).unwrap_err();
    assert!(matches!(error.cause, Cause::Query(xwrt::query::Error::MemoryLimit { .. })), "{error}");
}

#[test]
fn parquet_and_feather_hold_the_batches() {
    let archive = pack(document(2).as_bytes(), 4096);
    for is_nested in [false, true] {
        let table = table(QUESTIONS[0].0, &[], &archive).nested(is_nested);
        let file = |format| {
            let mut file = tempfile::tempfile().unwrap();
            table.write(format, &mut file).map(|_| file).unwrap()
        };
        let whole = joined(&table);
        let join = |batches: Vec<RecordBatch>| arrow_select::concat::concat_batches(&whole.schema(), &batches).unwrap();
        let parquet = ParquetRecordBatchReaderBuilder::try_new(file(Format::Parquet)).unwrap().build().unwrap();
        assert_eq!(join(parquet.map(Result::unwrap).collect()), whole);
        let feather = arrow_ipc::reader::FileReader::try_new(file(Format::Feather), None).unwrap();
        assert_eq!(join(feather.map(Result::unwrap).collect()), whole);
    }
}
