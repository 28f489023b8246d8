//! The first line is a query and the rest a document. Neither may cause a panic, and on a fixed
//! document the query has the same answers whether that is plain, packed or indexed.

use super::{answers, common, input};
use std::io::sink;
use std::sync::LazyLock;
use xwrt::query::{Edit, Query, Search};
use xwrt::{Form, Options};

static FORMS: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
    let plain =
        [&b"<r>"[..], &common::prose(1, 500), &b"<a b='1'>x<a>2</a><![CDATA[y]]><c b='x'/></a>".repeat(30), b"</r>"];
    let plain = plain.concat();
    let pack = |options: Options| xwrt::compress(&plain, &options.threads(1)).unwrap();
    [pack(Options::new().level(0)), pack(Options::new().form(Form::Index)), plain]
});

pub fn run(data: &[u8]) {
    let (line, document) = data.split_at(data.iter().position(|&byte| byte == b'\n').unwrap_or(data.len()));
    let (expression, document) = (String::from_utf8_lossy(line), document.get(1..).unwrap_or_default());
    let query = match Query::new(&expression) {
        Ok(query) => query,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    if document.is_empty() {
        let [packed, indexed, plain] = FORMS.each_ref().map(|form| answers(&query, form));
        assert_eq!(packed, plain);
        assert_eq!(indexed, plain);
        return;
    }
    answers(&query, document);
    let _ = Search::ignoring_case(["a", "é&"]).unwrap().hits(input(document), |_| Ok(()));
    let edits = [Ok(Edit::delete()), Edit::set("<é>"), Edit::insert_after("<n/>"), Edit::append_child("<n/>")];
    let _ = query.edit(edits[data.len() % edits.len()].as_ref().unwrap(), input(document), sink());
}
