//! LZCS text: what is replaced, that everything comes back, and what is refused.

use crate::documents::{soup, well_formed};
use fastrand::Rng;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use xwrt::lzcs::{self, Error, Options};

fn compress(document: impl AsRef<[u8]>, options: &Options) -> Vec<u8> {
    let mut text = Vec::new();
    let len = lzcs::compress(document.as_ref(), &mut text, options).unwrap();
    assert_eq!(len, text.len() as u64);
    text
}

fn expand(text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    let mut document = Vec::new();
    lzcs::expand(text.as_ref(), &mut document, &Options::new()).map(|_| document)
}

fn node(text: impl AsRef<[u8]>, offset: u64) -> Result<String, Error> {
    let mut node = Vec::new();
    lzcs::expand_node(Cursor::new(text), offset, &mut node, &Options::new())?;
    Ok(String::from_utf8(node).unwrap())
}

#[test]
fn maximal_repeats_become_references() {
    for (document, text) in [
        ("<r><a>hello world</a><a>hello world</a></r>", "<r><a>hello world</a><@3></r>"),
        ("<r><a>hello world</a><b>hello world</b></r>", "<r><a>hello world</a><b><@6></b></r>"),
        ("<r><p><a>one</a><b/></p><p><a>one</a><b/></p></r>", "<r><p><a>one</a><b/></p><@3></r>"),
        // Offsets count the output, in which the first reference has already saved six bytes.
        ("<a>one</a><a>one</a><b>two</b><b>two</b>", "<a>one</a><@0><b>two</b><@E>"),
        ("<a>xyz</a><b>xyz</b>", "<a>xyz</a><b>xyz</b>"),
        ("<a k='1'>x</a><a k='2'>x</a>", "<a k='1'>x</a><a k='2'>x</a>"),
        ("a <@3> b", "a <@;@3> b"),
    ] {
        assert_eq!(String::from_utf8(compress(document, &Options::new())).unwrap(), text);
        assert_eq!(expand(text).unwrap(), document.as_bytes());
    }
}

#[test]
fn text_under_the_minimum_length_stays() {
    let document = "<a>hello world</a><b>hello world</b>";
    assert_eq!(compress(document, &Options::new().min_length(11)), b"<a>hello world</a><b><@3></b>");
    assert_eq!(compress(document, &Options::new().min_length(12)), document.as_bytes());
}

#[test]
fn any_bytes_come_back_after_any_appends() {
    let mut rng = Rng::with_seed(1);
    for round in 0..3000 {
        let (mut text, mut all) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(1..4) {
            let size = rng.usize(..if round % 10 == 0 { 600 } else { 40 });
            let document = if rng.bool() { soup(&mut rng, size) } else { well_formed(&mut rng, size).into() };
            let mut sequel = Vec::new();
            lzcs::append(&text[..], &document[..], &mut sequel, &Options::new().min_length(rng.usize(..8))).unwrap();
            text.extend(sequel);
            all.extend(document);
            assert_eq!(expand(&text).ok().as_ref(), Some(&all), "{}", text.escape_ascii());
        }
    }
}

#[test]
fn text_with_unfinished_markup_is_not_appended_to() {
    for unfinished in ["<", "<b", "<b c='", "<!--", "<?p", "<![CDATA[", "<!DOCTYPE b [", "<? and <a/>"] {
        let (existing, mut sequel) = (format!("<a>hello</a>{unfinished}"), Vec::new());
        let document = b"<a>hello</a><!-- ' --><?p?><![CDATA[]]>";
        let outcome = lzcs::append(existing.as_bytes(), &document[..], &mut sequel, &Options::new());
        assert!(matches!(outcome, Err(Error::UnfinishedMarkup { at: 12, .. })), "{unfinished}: {outcome:?}");
        assert!(sequel.is_empty());
    }
}

#[test]
fn an_appended_copy_is_one_reference() {
    let document = well_formed(&mut Rng::with_seed(2), 500);
    let mut sequel = Vec::new();
    lzcs::append(&compress(&document, &Options::new())[..], document.as_bytes(), &mut sequel, &Options::new()).unwrap();
    assert_eq!(sequel, b"<@0>");
}

#[test]
fn a_root_expands_alone_to_its_document() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let (first, second) = (well_formed(&mut rng, 300), well_formed(&mut rng, 300));
        let offset = compress(&first, &Options::new()).len() as u64;
        assert_eq!(node(compress(first + &second, &Options::new()), offset).unwrap(), second);
    }
}

#[test]
fn one_node_is_read_without_the_rest() {
    struct Counted(Cursor<Vec<u8>>, usize);
    impl Read for Counted {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).inspect(|len| self.1 += len)
        }
    }
    impl Seek for Counted {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }
    let filler: String = (0..50_000).map(|number| format!("<n>{number}</n>")).collect();
    let text = compress(format!("<a>hello world</a>{filler}<b><a>hello world</a></b>"), &Options::new());
    let offset = (text.len() - "<b><@0></b>".len()) as u64;
    let (mut file, mut out) = (Counted(Cursor::new(text), 0), Vec::new());
    lzcs::expand_node(&mut file, offset, &mut out, &Options::new()).unwrap();
    assert_eq!(out, b"<b><a>hello world</a></b>");
    assert!(file.1 < 2000, "{} bytes were read", file.1);
}

#[test]
fn bad_references_are_named() {
    assert!(matches!(expand("<@4><a/>"), Err(Error::NotBackward { at: 0, target: 4, .. })));
    assert!(matches!(expand("<a/><@4>"), Err(Error::NotBackward { at: 4, target: 4, .. })));
    assert!(matches!(expand("<a><@0></a>"), Err(Error::NotBackward { at: 3, target: 0, .. })));
    assert!(matches!(expand("<a>text</a><@1>"), Err(Error::NotANode { at: Some(11), target: 1, .. })));
    assert!(matches!(expand("<a>text</a><@4>"), Err(Error::NotANode { at: Some(11), target: 4, .. })));
    assert!(matches!(expand("<a>text</a><@7>"), Err(Error::NotANode { at: Some(11), target: 7, .. })));
    for text in ["<a/><@>", "<a/><@0", "<a/><@-1>", "<a/><@zzzzzzzzzzz>"] {
        assert!(matches!(expand(text), Err(Error::Malformed { at: 4, .. })), "{text}");
    }
    assert!(matches!(node("<a><@0></a>", 0), Err(Error::NotBackward { at: 3, target: 0, .. })));
    assert!(matches!(node("<a>text</a>", 4), Err(Error::NotANode { at: None, target: 4, .. })));
    assert!(matches!(node("<a>text</a>", 99), Err(Error::NotANode { at: None, target: 99, .. })));
}

#[test]
fn nested_references_obey_the_output_limit() {
    const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    let (mut text, mut last) = (String::from("<a>ha</a>"), 0);
    for _ in 0..100 {
        let reference = format!("<@{}{}>", DIGITS[last / 62] as char, DIGITS[last % 62] as char);
        last = text.len();
        text += &format!("<a>{reference}{reference}</a>");
    }
    let (options, mut out) = (Options::new().output_limit(10_000), Vec::new());
    let whole = lzcs::expand(text.as_bytes(), &mut out, &options);
    assert!(matches!(whole, Err(Error::OutputLimit { limit: 10_000, .. })) && out.is_empty());
    let one = lzcs::expand_node(Cursor::new(&text), last as u64, &mut out, &options);
    assert!(matches!(one, Err(Error::OutputLimit { limit: 10_000, .. })) && out.len() <= 10_000);
    let held = lzcs::expand(text.as_bytes(), &mut out, &Options::new().memory_limit(100));
    assert!(matches!(held, Err(Error::MemoryLimit { limit: 100, .. })));
}

#[test]
fn deep_trees_and_long_tokens_come_back() {
    let deep = "<a>".repeat(300_000) + &"</a>".repeat(300_000);
    let long = format!("<a>{0}</a><!--{0}-->", "words <@ ".repeat(300_000));
    for document in [deep.repeat(2), long.repeat(2), "<".repeat(1_000_000), "<!--".repeat(300_000)] {
        assert!(expand(compress(&document, &Options::new())).unwrap() == document.as_bytes());
    }
    assert_eq!(compress(deep.repeat(2), &Options::new()).len(), deep.len() + "<@0>".len());
}
