//! Any bytes are safe as a DTD, in a file or inside the document.

use super::{answers, input};
use xwrt::query::{Dtd, Query};

const BODY: &[u8] = b"<r a='&e;'>&e;<b>&f;</b>&uuml;</r>";

pub fn run(declarations: &[u8]) {
    let query = Query::new("//* | //@*").unwrap();
    answers(&query, &[b"<!DOCTYPE r [", declarations, b"]>", BODY].concat());
    if let Ok(dtd) = Dtd::new([declarations]) {
        let _ = query.texts(input(BODY).dtd(&dtd), |_| Ok(()));
    }
}
