//! Every plan skips the blocks that a comparison rules out, reads only what it needs, and says so.

use crate::{matches, texts};
use fastrand::Rng;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use xwrt::query::{Bindings, Edit, Goal, Input, Query};
use xwrt::{DecodeOptions, Options, Source};

/// Rows with a rising id, in groups of so many, or with 0 in none.
fn rows(count: usize, group: usize) -> String {
    let (mut rng, mut xml) =
        (Rng::with_seed(1), String::from("<?xml version='1.0'?><db v='1' xmlns:p='urn:p'><title>T</title>"));
    for id in 0..count {
        if group > 0 && id % group == 0 {
            xml += &format!("{}\n<g name='g{id}'><label>l{id}</label>", if id > 0 { "</g>" } else { "" });
        }
        let (key, price) = (format!("k{:x}é", id * 7919), rng.u32(..999));
        xml += &format!(
            "\n<row id='{id}' key='{key}'><price>{price}</price><p:n>{id}</p:n><note>n{}</note></row>",
            rng.u32(..)
        );
    }
    xml + if group > 0 { "</g></db>" } else { "</db>" }
}

fn pack(xml: &str, block_size: usize) -> Vec<u8> {
    xwrt::compress(xml.as_bytes(), &Options::new().level(1).block_size(block_size)).unwrap()
}

const SELECTIVE: [&str; 20] = [
    "//row[@id = 3777]",
    "//row[@id = 3777]/price/../note",
    "//row[p:n = '3777']/@key",
    "//row[@key = 'k1c8642fé']/note",
    "//row[number(@id) = 3777]",
    "//row[@id = 3777 and price * 2 >= 0]/note",
    "//row[price * 2 >= 0][@id > 3776.5][@id <= 3777]",
    "(//row)[@id = 3777]/note",
    "(//row[@id = 3777])[last()]",
    "//row[@id = 3777] | //row[@id = 3778]/note",
    "//p:n[. = 3777]/../note",
    "//@id[. = 3777]/../note",
    "//note[../@id = 3777]",
    "//row/note[3777 = ../p:n]",
    "//row[@id = 3777]/price/following-sibling::note",
    "//row[count(*) > 1]/p:n[. = 3777]",
    "//*[@id = 3777]/note",
    "/db[@v = 1]//row[@id = 3777]/note",
    "//row[@id = 3777]/ancestor::db/title",
    "//row[@id = 3777]/../@*[name() != 'id']",
];

#[test]
fn a_comparison_that_one_block_meets_skips_the_others() {
    for group in [0, 10] {
        let (xml, options) = (rows(8000, group), DecodeOptions::new().threads(1 + group / 10));
        let archive = pack(&xml, 16 << 10);
        for expression in &SELECTIVE[..SELECTIVE.len() - 1] {
            let summary = Query::new(expression)
                .unwrap()
                .matches(Input::from(&archive).options(options.clone()), |_| Ok(()))
                .unwrap();
            assert!(summary.count > 0 && summary.skipped_blocks + 4 >= summary.blocks, "{expression}: {summary:?}");
        }
        let (sum, summary) = Query::new("sum(//row[@id = 3777]/p:n)").unwrap().value(&archive).unwrap();
        assert!(sum.to_string() == "3777" && summary.skipped_blocks + 4 >= summary.blocks, "{summary:?}");
        let bound = Query::with_bindings("//row[q:n = 3777]", &Bindings::new().namespace("q", "urn:p")).unwrap();
        let summary = bound.edit(&Edit::delete(), &archive, std::io::sink()).unwrap();
        assert!(summary.count == 1 && summary.skipped_blocks + 4 >= summary.blocks, "{summary:?}");
    }
}

#[test]
fn pruning_changes_no_answer() {
    const OTHERS: [&str; 19] = [
        "//row[@id = 3777]/../label",
        "//row[@id = 3777]/../@name",
        "//row[@id = 3777]/preceding-sibling::row[2]",
        "//row[@id = 3777]/following::row[500]/@id",
        "//row[@id > 3000][1]/@id",
        "//row[7][@id > 3000]/@id",
        "//row[@id > 3777][last()]/@id",
        "//g[row/@id = 3777]/label",
        "//g[label = 'l3500']/row[last()]",
        "//g[@name = 'g3500']//p:n[. > 3777]",
        "/db[g/@name = 'g3500']/title",
        "/db[g/row/@id = 3777]//row[@id = 5]",
        "/db[@v = 2]//row[@id = 3777]",
        "//g[3]/row[@id > 1400]/@id",
        "//*[p:n = 3777]/@id",
        "//*[.//@id = 3777]/@*",
        "//p:n[. != 3777][. < 2]/../note",
        "//row[not(@id > 1)]",
        "//row[@id = //p:n[. = 3777]]/note",
    ];
    for group in [0, 10, 700] {
        let xml = rows(5000, group);
        for (archive, threads) in [(pack(&xml, 8 << 10), 3), (pack(&xml, 40 << 10), 1)] {
            for expression in SELECTIVE.iter().chain(&OTHERS) {
                let input = Input::from(&archive).options(DecodeOptions::new().threads(threads));
                assert_eq!(matches(expression, input), matches(expression, &xml), "{expression}, groups of {group}");
            }
        }
    }
}

#[test]
fn values_that_are_folded_into_shapes_rule_blocks_out() {
    let mut rng = Rng::with_seed(1);
    let mut node = |id: usize| {
        let tag = |key: &str, value: String| format!("<tag k='{key}' v='{value}'/>");
        let rare = if id / 100 == 40 { tag("rare name", "yes".into()) } else { String::new() };
        let all = [
            tag("height", rng.u32(..99).to_string()),
            tag("name", format!("x{}", rng.char('a'..='z'))),
            tag("rank", (id + 100).to_string()),
        ];
        format!("<node>{}{rare}</node>", all[rng.usize(..2)..].concat())
    };
    let archive = pack(&format!("<osm>{}</osm>", (0..9000).map(&mut node).collect::<String>()), 32 << 10);
    for (expression, count) in [("//tag[@k = 'rare name']/..", 100), ("//node[tag[@k = 'rank' and @v = 150]]", 1)] {
        let summary = Query::new(expression).unwrap().matches(&archive, |_| Ok(())).unwrap();
        assert!(summary.count == count && summary.skipped_blocks + 4 >= summary.blocks, "{expression}: {summary:?}");
    }
}

#[test]
fn references_and_encodings_hide_no_match_from_the_pruner() {
    let rows: String = (0..3000)
        .map(|id| format!("<r k='{}'/>", if id == 1500 { "&#120;&e; é".into() } else { format!("v{id}") }))
        .collect();
    let xml = format!("<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE d [<!ENTITY e 'y'>]><d>{rows}</d>");
    let archive =
        xwrt::compress(&xml.chars().map(|c| c as u8).collect::<Vec<_>>(), &Options::new().level(1).block_size(4096))
            .unwrap();
    assert_eq!(texts("//r[@k = 'xy é']/@k", &archive), ["xy é"]);
    assert_eq!(crate::count("//r[starts-with(@k, 'xy')]", &archive), 1);
}

#[test]
fn only_the_groups_that_are_needed_are_read() {
    let archive = Source::bytes(xwrt::compress(rows(120_000, 0).as_bytes(), &Options::new().level(3)).unwrap());
    let (counts, len) = (Arc::new([0, 0].map(AtomicU64::new)), archive.len());
    let shared = counts.clone();
    let source = Source::new(len, move |offset, buffer| {
        shared[0].fetch_add(1, Relaxed);
        archive.read_at(offset, buffer).inspect(|&len| _ = shared[1].fetch_add(len as u64, Relaxed))
    });
    assert_eq!(Query::new("sum(//p:n)").unwrap().value(&source).unwrap().0.to_string(), "7199940000");
    let [reads, bytes] = [0, 1].map(|index| counts[index].load(Relaxed));
    assert!(reads <= 12 && bytes < len / 4, "{reads} reads of {bytes} bytes in {len}");
}

#[test]
fn a_failed_read_is_reported_as_it_is() {
    let archive = Source::bytes(xwrt::compress(rows(30_000, 0).as_bytes(), &Options::new().level(1)).unwrap());
    let len = archive.len();
    let source =
        Source::new(len, move |offset, buffer| match (offset..offset + buffer.len() as u64).contains(&(len / 2)) {
            true => Err(std::io::Error::other("the line is down")),
            false => archive.read_at(offset, buffer),
        });
    let error = Query::new("//row").unwrap().matches(&source, |_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("the line is down") && std::error::Error::source(&error).is_some(), "{error}");
}

#[test]
fn a_plan_is_explained_without_being_run() {
    let mut archive = pack(&rows(3000, 0), 16 << 10);
    let block = xwrt::Archive::open(std::io::Cursor::new(&archive)).unwrap().block(2).unwrap().archive_range();
    archive[block.end as usize - 9] ^= 1;
    let explain = |expression, goal| Query::new(expression).unwrap().explain(goal, &archive).unwrap();
    let plan = explain("//row[@id = 7]/price/../note", Goal::Texts);
    for part in ["passes: 1", "one record at a time", "record path: //row\n", "row/@id, note", "rule out row[@id = 7]"]
    {
        assert!(plan.contains(part), "{part} in {plan}");
    }
    assert!(explain("//row[@id = 7]", Goal::Count).contains("column scan"));
    assert!(explain("//row[@id = 7]", Goal::Matches).contains("route: the streaming matcher"));
    assert!(explain("//row/following::x", Goal::Count).contains("the whole document"));
    let plan = explain("sum(//price[. > sum(//p:n)]/../note)", Goal::Texts);
    assert!(plan.contains("passes: 3") && plan.contains("price[. > …]") && plan.contains("//price/.."), "{plan}");
}

#[test]
fn a_limit_ends_the_reading() {
    let archive = pack(&rows(3000, 0), 8 << 10);
    for expression in ["//row/@id", "//note/../@id", "//row[@id >= 0]/@id"] {
        assert_eq!(texts(expression, Input::from(&archive).limit(3)), ["0", "1", "2"]);
    }
    let summary = Query::new("//row[@id >= 0]").unwrap().count(Input::from(&archive).limit(5)).unwrap();
    assert!(summary.count == 5 && summary.blocks == 1 && summary.warnings.is_empty(), "{summary:?}");
    let faulty = "<d><r>1</r><r>1</r><r a='&unknown;'>&unknown;</r></d>".repeat(40);
    for input in [faulty.as_bytes(), &pack(&faulty, 8 << 10)] {
        let summary = Query::new("//r[. > 0]/self::r").unwrap().count(Input::from(input).limit(2)).unwrap();
        assert!(summary.count == 2 && summary.warnings.is_empty(), "{summary:?}");
    }
    assert_eq!(xwrt::query::Search::new(["n"]).unwrap().count(Input::from(&archive).limit(2)).unwrap().count, 2);
}

#[test]
fn a_comparison_about_the_parent_gives_the_same_nodes_wherever_it_is_tested() {
    let xml = "<a k='1'><a k='2'><b k='1'>x</b><b>y</b><c>1</c></a><b>z</b><a><b>w</b><c>2</c></a><c>1</c></a>";
    let paths = ["//b", "//a/b", "/a//b", "//a[1]/b", "//a[last()]/*", "//@k", "/a", "//c/../b", "//b/ancestor::a/c"];
    for path in paths.into_iter().flat_map(|path| [path.to_owned(), format!("{path}[2]")]) {
        for comparison in ["../@k = 1", "../@k != 1", "2 > ../c", "../../@k = 1", "../a/c = 1", "../b[2] = 'y'"] {
            let (hoisted, kept) = (format!("{path}[{comparison}][1]"), format!("{path}[not(not({comparison}))][1]"));
            assert_eq!(matches(&hoisted, xml), matches(&kept, xml), "{hoisted}");
        }
    }
}
