//! The cursor sees the tree that the ordinary evaluator sees.

use crate::documents::well_formed;
use crate::{ONE_BLOCK, SMALL_BLOCKS, common, index};
use fastrand::Rng;
use std::io;
use xwrt::query::Query;
use xwrt::xbw::{Cursor, Error, Index};
use xwrt::{Form, Options};

fn open(archive: Vec<u8>) -> Result<Index<'static>, Error> {
    Index::open(io::Cursor::new(archive))
}

/// Every element in document order, with each way of reaching it checked against the others.
fn all_elements<'i, 'a>(index: &'i Index<'a>) -> Result<Vec<Cursor<'i, 'a>>, Error> {
    let (mut all, mut waiting) = (Vec::new(), index.roots()?.collect::<Result<Vec<_>, _>>()?);
    for root in &waiting {
        assert_eq!(root.parent()?, None);
    }
    waiting.reverse();
    while let Some(element) = waiting.pop() {
        let children = element.children()?.collect::<Result<Vec<_>, _>>()?;
        assert_eq!((element.children()?.len(), element.child(children.len())?), (children.len(), None));
        for (number, &child) in children.iter().enumerate() {
            assert_eq!((element.child(number)?, child.parent()?), (Some(child), Some(element)));
        }
        all.push(element);
        waiting.extend(children.into_iter().rev());
    }
    Ok(all)
}

fn texts(expression: &str, document: &[u8]) -> Vec<String> {
    let mut texts = Vec::new();
    let take = |text: &str| {
        texts.push(text.to_owned());
        Ok(())
    };
    Query::new(expression).unwrap().texts(document, take).unwrap();
    texts
}

#[test]
fn every_element_is_reached_and_read() {
    let mut rng = Rng::with_seed(1);
    for round in 0..60 {
        let document = (0..=round % 2).map(|_| well_formed(&mut rng, 10 * round)).collect::<String>();
        let index = open(index(&document, if round % 3 == 0 { ONE_BLOCK } else { SMALL_BLOCKS })).unwrap();
        let elements = all_elements(&index).unwrap();
        let read: Vec<String> = elements.iter().map(|element| element.text().unwrap()).collect();
        assert_eq!(read, texts("//*", document.as_bytes()));
        let values = elements.iter().flat_map(|element| element.attributes().unwrap()).map(|(_, value)| value);
        assert_eq!(values.collect::<Vec<_>>(), texts("//@*", document.as_bytes()));
        let roots = index.roots().unwrap().flat_map(|root| root.unwrap().bytes().unwrap());
        assert_eq!(roots.collect::<Vec<_>>(), document.as_bytes());
        for element in elements {
            assert!(element.bytes().unwrap()[1..].starts_with(element.name().unwrap().as_bytes()));
        }
    }
}

#[test]
fn each_document_is_read_by_its_own_declarations() {
    let latin = b"<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE r [<!ENTITY e 'one'>]><\xe9 k='\xe9'>&e;</\xe9>";
    let utf8 = "<?xml version='1.0'?><!DOCTYPE r [<!ENTITY e 'two'>]><é k='é'>&e;</é>";
    let two = open([index(latin, ONE_BLOCK), index(utf8, ONE_BLOCK)].concat()).unwrap();
    let wide = open(index(common::utf16(utf8.as_bytes(), true), ONE_BLOCK)).unwrap();
    let roots: Vec<_> = two.roots().unwrap().chain(wide.roots().unwrap()).map(Result::unwrap).collect();
    assert_eq!(roots.iter().map(|root| root.text().unwrap()).collect::<Vec<_>>(), ["one", "two", "two"]);
    for root in roots {
        assert_eq!((root.name().unwrap(), root.attributes().unwrap()), ("é".into(), vec![("k".into(), "é".into())]));
    }
}

#[test]
fn unclosed_elements_end_with_their_parent() {
    let index = open(index("<p>a<br>b<i on>c</i></p></x><p/>", ONE_BLOCK)).unwrap();
    let elements = all_elements(&index).unwrap();
    assert_eq!(elements.iter().map(|element| element.name().unwrap()).collect::<Vec<_>>(), ["p", "br", "i", "p"]);
    assert_eq!(elements[2].attributes().unwrap(), [("on".into(), String::new())]);
}

#[test]
fn a_deep_tree_is_walked_without_recursion() {
    let document = "<a>".repeat(50_000) + "x" + &"</a>".repeat(50_000);
    for block_size in [ONE_BLOCK, 64 << 10] {
        let index = open(index(&document, block_size)).unwrap();
        let elements = all_elements(&index).unwrap();
        assert_eq!((elements.len(), elements[0].text().unwrap()), (50_000, "x".into()));
    }
}

#[test]
fn a_few_steps_read_a_small_part() {
    let archive = index(common::records(1, 6 << 20), ONE_BLOCK);
    let (len, index) = (archive.len() as u64, open(archive).unwrap());
    let record = index.roots().unwrap().next().unwrap().unwrap().child(9000).unwrap().unwrap();
    assert!(!record.child(0).unwrap().unwrap().name().unwrap().is_empty());
    assert!(index.bytes_read() < len / 50, "{} of {len} bytes were read", index.bytes_read());
}

#[test]
fn what_is_no_index_is_named() {
    let zipped = xwrt::compress(b"<a/>", &Options::new().form(Form::Xbw)).unwrap();
    assert!(matches!(open([index("<a/>", ONE_BLOCK), zipped].concat()), Err(Error::NotIndexed { block: 1, .. })));
    assert!(matches!(open(b"<a>no archive</a>".to_vec()), Err(Error::Input(xwrt::Error::NotAnArchive { .. }))));
    assert!(matches!(open(index("<a><!-- <b/>", ONE_BLOCK)), Err(Error::Irregular { block: 0, .. })));
    let cut_tag = format!("<r><a k='{}'/></r>", "v".repeat(3000));
    assert!(matches!(open(index(cut_tag, SMALL_BLOCKS)), Err(Error::Irregular { .. })));
    assert!(matches!(open(index("<?xml version='1.0' encoding='x'?><a/>", ONE_BLOCK)), Err(Error::Characters(_))));
}

#[test]
fn damage_is_an_error_or_harmless() {
    let document = well_formed(&mut Rng::with_seed(2), 60);
    let archive = index(&document, ONE_BLOCK);
    for at in 0..archive.len() {
        let mut damaged = archive.clone();
        damaged[at] ^= 1 << (at % 8);
        match open(damaged).and_then(|index| all_elements(&index)?[0].bytes()) {
            Ok(bytes) => assert_eq!(bytes, document.as_bytes()),
            Err(error) => assert!(matches!(error, Error::Input(_)), "byte {at}: {error}"),
        }
    }
}
