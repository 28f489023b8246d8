//! Queries, searches and paths on a collection give what they give on each of its documents.

// The callbacks only note a result.
#![allow(clippy::unit_arg)]

use crate::{common, make};
use std::io::Cursor;
use xwrt::collection::{Collection, Selection};
use xwrt::query::{self, Error, Input, Query, Scalar, Search, Warning};
use xwrt::{DecodeOptions, Options, Source};

/// Each has its own encoding, DTD or root, and what follows the README would be a comment if they were one text.
fn mixed() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("latin", b"<?xml version='1.0' encoding='ISO-8859-1'?><r id='1'><v>caf\xe9</v></r>".into()),
        ("README", b"Open <!-- and never close.".into()),
        ("utf8.txt", "<s id='2'><v>café</v></s>".into()),
        ("dtd", b"<!DOCTYPE r [<!ENTITY e 'caf&#233;'><!ATTLIST r id CDATA '3'>]><r><v>&e;</v></r>".into()),
        ("wide", common::utf16("<r id='4'><v>café</v><v>&e;</v></r>".as_bytes(), false)),
    ]
}

fn found<'a>(expression: &str, input: impl Into<Input<'a>>) -> Vec<String> {
    let mut found = Vec::new();
    let label = |one: &query::Found| format!("{}:{}", one.member.as_deref().unwrap_or_default(), one.text);
    Query::new(expression).unwrap().nodes(input, |one| Ok(found.push(label(one)))).unwrap();
    found
}

#[test]
fn each_member_is_a_document_of_its_own_however_it_arrives() {
    for (kind, bytes) in make::every_kind(&mixed()) {
        let source = Source::bytes(bytes.clone());
        let inputs = || [Input::from(&source), Input::stream(&bytes[..]), Input::seekable(Cursor::new(&bytes))];
        for input in inputs() {
            assert_eq!(found("/*[v = 'café']/@id", input), ["latin:1", "utf8.txt:2", "dtd:3", "wide:4"], "{kind}");
        }
        for input in inputs() {
            let summary = Query::new("//v[. != '']").unwrap().count(input).unwrap();
            assert_eq!((summary.count, summary.documents, summary.passed_over), (5, 4, 1), "{kind}");
            assert!(matches!(&summary.member_warnings[..], [(name, Warning::UnknownEntity { .. })] if name == "wide"));
        }
    }
}

#[test]
fn every_call_knows_the_members() {
    let tar = make::tar(&mixed());
    let (mut hits, mut paths, mut values, mut names) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let search = Search::new(["é"]).unwrap();
    search.hits(&tar, |hit| Ok(hits.push((hit.member.clone().unwrap(), hit.offset)))).unwrap();
    assert_eq!((&hits[1], hits.len(), search.count(&tar).unwrap().count), (&("utf8.txt".into(), 13), 4, 4));

    let summary = query::paths(&tar, |path, count| Ok(paths.push(format!("{count} {path}")))).unwrap();
    assert_eq!((paths.join(", "), summary.count), ("3 /r, 3 /r/@id, 4 /r/v, 1 /s, 1 /s/@id, 1 /s/v".into(), 6));

    let query = Query::new("concat($file, count(//v))").unwrap();
    query.values(&tar, |member, value| Ok(values.push(format!("{} {value}", member.unwrap())))).unwrap();
    assert_eq!(values, ["latin latin1", "utf8.txt utf8.txt1", "dtd dtd1", "wide wide2"]);
    assert!(matches!(query.value(&tar), Err(Error::NotOneDocument)));
    let one = Input::from(&tar).select(Selection::new().member("wide"));
    assert_eq!(query.value(one).unwrap().0, Scalar::String("wide2".into()));
    assert_eq!(query.value(Input::from("<a/>").name("loose")).unwrap().0, Scalar::String("loose0".into()));
    assert!(matches!(query.value("<a/>"), Err(Error::Syntax { .. })));

    let query = Query::new("/r/v").unwrap();
    query
        .documents_with_matches(Input::from(&tar).limit(2), |member| Ok(names.push(member.unwrap().to_owned())))
        .unwrap();
    query.matches(Input::from(&tar).limit(1), |one| Ok(names.push(one.member().unwrap().to_owned()))).unwrap();
    assert_eq!(names, ["latin", "dtd", "latin"]);
    assert_eq!(query.into_nodes(move || Source::bytes(tar).into()).count(), 4);
}

#[test]
fn threads_and_limits_change_neither_the_results_nor_their_order() {
    // Small members for many batches, a long one, and a deep one whose results are too many to wait.
    let mut members: Vec<_> =
        (0..2500).map(|n| (format!("{n}"), format!("<a id='{n}'><b>{n}</b></a>").into_bytes())).collect();
    members[700].1 = format!("<a id='700'>{}</a>", "<c>long</c>".repeat(120_000)).into();
    members[1800].1 = format!("{}{}{}", "<a id='1800'>".repeat(100), "deep ".repeat(20_000), "</a>".repeat(100)).into();
    let wanted: Vec<String> = members
        .iter()
        .flat_map(|(name, xml)| found("//a", Input::from(xml)).into_iter().map(move |text| format!("{name}{text}")))
        .collect();
    let archive = Source::bytes(make::pack(&make::tar(&members), Options::new().level(1).block_size(256 << 10)));
    for options in [
        DecodeOptions::new().threads(1),
        DecodeOptions::new().threads(3),
        DecodeOptions::new().threads(2).memory_limit(64 << 20),
    ] {
        assert!(found("//a", Input::from(&archive).options(options.clone())) == wanted, "{options:?}");
        assert!(found("//a", Input::from(&archive).options(options).limit(1200)) == wanted[..1200]);
    }
    let parts = Collection::open(&archive, &DecodeOptions::new()).unwrap().unwrap().parts(1).unwrap();
    let count = |part| Query::new("//a").unwrap().count(Input::from(&archive).select(Selection::new().numbers(part)));
    assert!(parts.len() > 5);
    assert_eq!(parts.into_iter().map(|part| count(part).unwrap().count).sum::<u64>(), wanted.len() as u64);
}

#[test]
fn a_fault_comes_after_the_results_before_it_and_names_its_member() {
    let members = [("a", "<a/>"), ("b", "<?xml version='1.0' encoding='none'?><a/>"), ("c", "<a/>")];
    let (tar, query) = (make::tar(&members), Query::new("/a").unwrap());
    for (bytes, cause) in
        [(&tar[..], "b: the document declares an unknown encoding"), (&tar[..1540], "the member \"b\"")]
    {
        let mut count = 0;
        let error = query.matches(bytes, |_| Ok(count += 1)).unwrap_err().to_string();
        assert!(count == 1 && error.contains(cause), "{count}, {error}");
    }
}

#[test]
fn a_tar_file_that_only_slow_decoding_would_show_is_refused() {
    let junk = [&make::tar(&mixed())[..], b"junk"].concat();
    let archive = make::pack(&junk, Options::new().level(7).form(xwrt::Form::Xbw));
    assert!(matches!(Query::new("//v").unwrap().count(&archive), Err(Error::StillPacked { .. })));
}

#[test]
fn the_golden_archives_are_read_by_member() {
    for (name, wanted) in [("layout-tar", 22), ("tar-as-containers", 8), ("tar-statistical", 8)] {
        let source = Source::open(format!("{}/tests/archives/good-1-{name}.xwrt", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for input in [Input::from(&source), Input::stream(source.reader())] {
            let summary = Query::new("/law[@id]").unwrap().count(input).unwrap();
            assert_eq!((summary.count, summary.member_warnings), (wanted, Vec::new()), "{name}");
        }
    }
}
