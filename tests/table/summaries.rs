//! Block summaries spare work, stay small and true, and change no answer.

use crate::{common, pack, table, written};
use xwrt::query::{Edit, Query};
use xwrt::table::Format;

const BLOCK: usize = 128 << 10;

fn count(expression: &str, archive: &[u8]) -> (u64, u64) {
    let summary = Query::new(expression).unwrap().count(archive).unwrap();
    (summary.count, summary.skipped_blocks)
}

#[test]
fn a_sorted_id_is_sought_in_one_block() {
    let xml = common::records(1, 10 * BLOCK);
    let archive = pack(&xml, BLOCK);
    for predicate in ["@id = 4000", "@id = '4000'", "@id > 3999 and @id <= 4000", "@id = 4000 or @id = -1"] {
        let (found, skipped) = count(&format!("//order[{predicate}]"), &archive);
        assert!(found == 1 && skipped >= 8, "{predicate}: {found}, {skipped}");
    }
    let printed = Query::new("//order[@id = 4000]/price").unwrap().texts(&archive, |_| Ok(())).unwrap();
    assert!(printed.count == 1 && printed.skipped_blocks >= 7, "{printed:?}");
    for predicate in
        ["@id != 4000", "not(@id = 4000)", "@id = '04000'", "price < 0.02", "date = '1999-01-01'", "date > 5"]
    {
        let expression = format!("//order[{predicate}]");
        assert_eq!(count(&expression, &archive).0, count(&expression, &xml).0, "{predicate}");
    }
}

#[test]
fn an_edit_keeps_them_true() {
    let mut edited = Vec::new();
    let archive = pack(&common::records(1, 6 * BLOCK), BLOCK);
    Query::new("//order[@id = 2000]/@id").unwrap().edit(&Edit::set("777777").unwrap(), &archive, &mut edited).unwrap();
    let (found, skipped) = count("//order[@id = 777777]", &edited);
    assert!(found == 1 && skipped >= 4, "{found}, {skipped}");
    assert_eq!(count("//order[@id = 2000]", &edited).0, 0);
}

#[test]
fn the_golden_archive_has_summaries_that_agree_with_its_values() {
    let archive = include_bytes!("../archives/good-1-summaries.xwrt");
    let xml = xwrt::decompress(archive).unwrap();
    for predicate in
        ["@id = 'n700'", "@at = '2024-01-01T00:11:40Z'", "@km > 69.95 and @km < 70.05", "@day = '1999-01-01'"]
    {
        let expression = format!("//fix[{predicate}]");
        let (found, skipped) = count(&expression, archive);
        assert!(found == count(&expression, &xml).0 && skipped > 0, "{predicate}: {found}, {skipped}");
    }
    assert_eq!(table("//fix", &[], archive).schema().unwrap(), table("//fix", &[], &xml).schema().unwrap());
    assert_eq!(written(&table("//fix", &[], archive), Format::Csv), written(&table("//fix", &[], &xml), Format::Csv));
}

/// The summary in a block's header, found as the format's pages say.
fn summary_of(mut block: &[u8]) -> &[u8] {
    fn varint(bytes: &mut &[u8]) -> usize {
        let number = bytes.split_off(..=bytes.iter().position(|&byte| byte < 0x80).unwrap()).unwrap();
        number.iter().rev().fold(0, |sum, &byte| sum << 7 | usize::from(byte & 0x7f))
    }
    fn bytes<'a>(from: &mut &'a [u8]) -> &'a [u8] {
        let len = varint(from);
        from.split_off(..len).unwrap()
    }
    block = &block[4..];
    let mut body = bytes(&mut block);
    // From the position to the memory; the layout and the encoding read as varints.
    (0..7).for_each(|_| _ = varint(&mut body));
    body = &body[4..];
    (0..varint(&mut body)).for_each(|_| _ = bytes(&mut body));
    varint(&mut body);
    assert_eq!(body.split_off_first(), Some(&b'S'));
    bytes(&mut body)
}

#[test]
fn a_summary_is_small_and_written_as_its_page_says() {
    let rows: String = (1..=100).map(|id| format!("<r id='{id}' k='{}'/>", "x".repeat(id))).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..8000).map(|_| rng.alphanumeric()).collect();
    let archive = pack(format!("<d>{rows}<!--{noise}--></d>").as_bytes(), 32 << 10);
    let block = xwrt::Archive::open(std::io::Cursor::new(&archive)).unwrap().block(0).unwrap().archive_range();
    let summary = summary_of(&archive[block.start as usize..]);
    assert_eq!(summary, [0, 5, 3, 0, 2, 99, 0, 4, 0]);
    assert!((summary.len() + 2) * 1000 < archive.len() * 3);
}
