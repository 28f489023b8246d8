//! Answers against those of xmllint, from libxml2, which must be installed.

use crate::documents::{Saved, tree};
use crate::expressions::expression;
use crate::{count, pack, texts};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};
use xwrt::Options;

/// Of a long result, only about this many string values are compared.
const SAMPLES: usize = 24;

fn compare(expression: &str, file: &Path, archive: &[u8]) -> usize {
    let texts = texts(expression, archive);
    assert_eq!(count(expression, archive), texts.len(), "{expression} on {}", file.display());
    let (mut theirs, mut ours) = (format!("concat(count({expression}), ''"), texts.len().to_string());
    let samples = if archive.len() < 50_000 { SAMPLES } else { 2 };
    for (index, text) in texts.iter().enumerate().rev().step_by(texts.len() / samples + 1) {
        theirs += &format!(", '|', ({expression})[{}]", index + 1);
        ours += &format!("|{text}");
    }
    // These options give XPath's own tree, in which text, CDATA and entities merge.
    let options = ["--noent", "--nocdata", "--dtdattr", "--nonet", "--huge", "--xpath", &(theirs + ")")];
    let output = Command::new("xmllint").args(options).arg(file).output().expect("xmllint must be installed");
    assert_eq!(ours + "\n", String::from_utf8_lossy(&output.stdout), "{expression} on {}", file.display());
    texts.len()
}

#[test]
#[ignore = "needs xmllint"]
fn generated_queries_on_generated_documents() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut with_matches = 0;
    for seed in 0..60 {
        let bytes = Saved::by_seed(seed).save(&tree(seed, 60).text().0);
        fs::write(&file, &bytes).unwrap();
        let (archive, mut rng) = (pack(&bytes, 1024 << (seed % 5)), fastrand::Rng::with_seed(seed));
        with_matches += (0..50).filter(|_| compare(&expression(&mut rng), file.path(), &archive) > 0).count();
    }
    assert!(with_matches > 1000, "only {with_matches} queries match anything");
}

fn corpus(name: &str) -> (PathBuf, Vec<u8>) {
    let path = Path::new(&env::var_os("XWRT_CORPUS").expect("XWRT_CORPUS must name the corpus folder")).join(name);
    let archive = xwrt::compress(&fs::read(&path).unwrap(), &Options::new().level(3).block_size(1 << 20)).unwrap();
    (path, archive)
}

#[test]
#[ignore = "needs xmllint and the corpus"]
fn queries_on_the_corpus() {
    // Without names, since xmllint needs each document's namespaces bound.
    let any = ["/*/*[2]//text()", "//*[@*[. > 100]][1]/@*", "//*[not(*)][contains(., 'an')]", "/*/*/*[*[3]]"];
    let named = [
        ("dblp.xml", "/dblp/*[year='2005']/title"),
        ("lineitem.xml", "//T[L_SHIPMODE='AIR'][L_QUANTITY >= 49]/L_COMMENT"),
        ("medline.xml", "//Author[starts-with(LastName, 'M') and not(Initials='A')]/ForeName"),
        ("mondial.xml", "//country[@population > 50000000]//city[1]/name"),
        ("osm.xml", "//way[tag[@k='highway' and @v!='footway']]/@id"),
        ("se-posts.xml", "//row[contains(@Body, '<blockquote>')]/@Body"),
        ("uwm.xml", "//course_listing[section_listing/days='MW' or level='G']/title"),
        ("xmark.xml", "//open_auction[bidder/increase > initial]//keyword"),
        ("jacoco.xml", "//method[counter[@type='LINE']/@missed > 0]/@name"),
    ];
    let unnamed = ["bgwiki-utf16", "enwiki", "gpx", "marcxml", "mzml", "svgmap", "tei-russian", "xbrl", "xlsx-sheet"];
    let unnamed = unnamed.map(|name| (format!("{name}.xml"), "/*/*"));
    for (name, expression) in named.map(|(name, expression)| (name.to_owned(), expression)).into_iter().chain(unnamed) {
        let (path, archive) = corpus(&name);
        assert!(compare(expression, &path, &archive) > 0, "{expression}");
        if name != "lineitem.xml" {
            // Without DBLP's DTD, xmllint drops `&ntilde;` and the like, and so finds "an" where there is none.
            let fair = any.iter().filter(|expression| name != "dblp.xml" || !expression.contains("contains"));
            fair.for_each(|expression| _ = compare(expression, &path, &archive));
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_published_counts_for_the_plays() {
    let (_, archive) = corpus("shakespeare.xml");
    assert_eq!(count("//SCENE/STAGEDIR", &archive), 4259);
    assert_eq!(count("//LINE/STAGEDIR[contains(.,\"Aside\")]", &archive), 302);
}
