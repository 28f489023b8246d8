//! Any bytes are safe to read as an index, by queries and by the cursor. Checksums always agree.

use super::{answers, limits};
use std::io::Cursor;
use xwrt::query::Query;
use xwrt::xbw::{Error, Index};

const QUERIES: [&str; 6] =
    ["//a", "/r/a/b", "//a/@id", "//b/text()", "//a/b[contains(., 'river')]", "//b[contains(text(), 'st')]"];
const MAX_VISITS: usize = 12;

fn walk(archive: &[u8]) -> Result<(), Error> {
    let index = Index::with_options(Cursor::new(archive), &limits())?;
    let mut pending = index.roots()?.take(2).collect::<Result<Vec<_>, _>>()?;
    for _ in 0..MAX_VISITS {
        let Some(element) = pending.pop() else { break };
        let _ = (element.name(), element.attributes(), element.text(), element.bytes(), element.parent());
        let last = element.children()?.len().saturating_sub(1);
        pending.extend(element.child(0)?.into_iter().chain(element.child(last)?));
    }
    Ok(())
}

pub fn run(archive: &[u8]) {
    let _ = walk(archive);
    for expression in QUERIES {
        answers(&Query::new(expression).unwrap(), archive);
    }
    let _ = xwrt::decompress_with(archive, &limits());
}
