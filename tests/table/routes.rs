//! Shapes, tokens and the walker give one table, wherever the blocks end.

use crate::{common, joined, pack, table, written};
use fastrand::Rng;
use xwrt::query::Query;
use xwrt::table::{Format, Table};
use xwrt::{DecodeOptions, Options};

pub const QUESTIONS: [(&str, &[&str]); 9] = [
    ("//r", &[]),
    ("/d/g", &[]),
    ("/d/*/r[@n > 40 or t/@k = 'b']", &[]),
    ("//r[not(v) and t[@k = 'a' and @v]]", &[]),
    ("//v", &[]),
    ("//r", &["@n", "t/@v", "t[@k = 'a']/@v", "m", "."]),
    ("//r[starts-with(m, 'x')][contains(., '1')]", &["v", "v[. < 5]"]),
    ("//r[v != '' and @n <= 20]", &["m/i"]),
    ("//r[@when = '2024-01-02T03:04:05Z']", &["@when"]),
];

/// Groups of rows that are regular for a while, then sparse, mixed or nested.
pub fn document(seed: u64) -> String {
    fn row(rng: &mut Rng, style: u8, depth: usize) -> String {
        let mut text = format!("\n<r n='{}' when='2024-01-0{}T03:04:05Z'>", rng.u32(..50), rng.u32(1..4));
        if style == 0 {
            return text + &format!("<v>{}.{}</v><t k='a' v='{}'/></r>", rng.u32(..9), rng.u32(..99), rng.i32(-9..99));
        }
        for _ in 0..rng.u32(..5) {
            text += &match rng.u8(..3 + 2 * style) {
                0 => format!(" <v>{}</v>", rng.u32(..12)),
                1 => format!("<t k='{}' v='{}'/>", rng.char('a'..='c'), rng.u32(..9)),
                2 => "<t k='b'/><v/>".into(),
                3 => format!("<m>x &amp; <i>{}</i>\r\n\u{17c}</m>", rng.u32(..9)),
                4 => "<m> <i>1</i> </m><!-- <r> -->".into(),
                5 => format!("<v><![CDATA[{}]]></v><?p?>", rng.u32(..9)),
                _ if depth < 2 => row(rng, style, depth + 1),
                _ => "own".into(),
            };
        }
        text + "</r>"
    }
    let mut rng = Rng::with_seed(seed);
    let mut group = || {
        let style = rng.u8(..=(seed % 3) as u8);
        format!("\n<g>{}</g>", (0..rng.u32(..80)).map(|_| row(&mut rng, style, 0)).collect::<String>())
    };
    format!("<?xml version='1.0'?><d>{}</d>\n", (0..6).map(|_| group()).collect::<String>())
}

fn assert_same(table: &Table, expected: &Table, case: &str) {
    assert_eq!(written(table, Format::JsonLines), written(expected, Format::JsonLines), "{case}");
    // The first reading has found the schema with the values; this one does without.
    assert_eq!(
        table.clone().all_text(false).schema().unwrap().to_string(),
        expected.schema().unwrap().to_string(),
        "{case}"
    );
    assert_eq!(joined(table), joined(expected), "{case}");
}

#[test]
fn every_route_gives_the_walkers_table() {
    for seed in 0..6 {
        let xml = document(seed);
        let level = |level| xwrt::compress(xml.as_bytes(), &Options::new().level(level).threads(1)).unwrap();
        let wide = pack(&common::utf16(xml.as_bytes(), seed % 2 == 0), 5000);
        let inputs = [xml.clone().into_bytes(), level(3), pack(xml.as_bytes(), 1024), pack(xml.as_bytes(), 4096), wide];
        for (rows, columns) in QUESTIONS {
            let walked = table(&format!("({rows})[true()]"), columns, &xml);
            assert!(!walked.is_divisible());
            for (number, input) in inputs.iter().enumerate() {
                let direct = table(rows, columns, input).options(DecodeOptions::new().threads(1 + number % 3));
                assert!(direct.is_divisible());
                assert_same(&direct, &walked, &format!("seed {seed}, input {number}, {rows} {columns:?}"));
                assert_eq!(
                    Query::new(rows).unwrap().count(input).unwrap().count,
                    walked.schema().unwrap().rows(),
                    "{seed} {rows}"
                );
            }
        }
    }
}

#[test]
fn frames_may_cut_the_document_anywhere() {
    let xml = "<!DOCTYPE d [<!ENTITY e 'é'>]><d><r a='1'><v>x&e;y</v><![CDATA[<r>]]><r a='2'/></r><!--<r>--><r/></d>";
    let expected = table("(//r)[true()]", &[], xml);
    for at in 1..xml.len() {
        let (first, second) = xml.as_bytes().split_at(at);
        assert_same(
            &table("//r", &[], [pack(first, 1024), pack(second, 1024)].concat()),
            &expected,
            &format!("cut at {at}"),
        );
    }
}

#[test]
fn every_level_and_form_gives_one_table() {
    let xml = common::records(1, 30_000);
    let expected = table("(//order)[true()]", &[], &xml);
    for (flag, options) in common::every_recipe().into_iter().step_by(2) {
        assert_same(&table("//order", &[], xwrt::compress(&xml, &options).unwrap()), &expected, &flag);
    }
}

#[test]
fn odd_and_broken_documents_give_the_same_table_or_the_same_refusal() {
    for seed in 0..60 {
        let xml = if seed < 6 { common::odd_spellings(seed, 4000) } else { common::mangled(seed, 300) };
        let outcome = |rows: &str, input: &[u8]| {
            let mut out = Vec::new();
            table(rows, &[], input).write(Format::JsonLines, &mut out).ok().map(|_| String::from_utf8(out).unwrap())
        };
        let walked = outcome("(/*/*)[true()]", &xml);
        assert!(seed >= 6 || walked.is_some());
        for input in [xml.clone(), pack(&xml, 1024)] {
            // The walker also refuses faults outside the rows.
            let direct = outcome("/*/*", &input);
            assert!(direct == walked || walked.is_none(), "seed {seed}: {direct:?} {walked:?}");
        }
    }
}

#[test]
fn a_row_whose_tag_is_broken_is_not_dropped_in_silence() {
    for broken in ["<r a='2'", "<r a='2/>", "< r a='2'/>"] {
        let rows: String = (0..2000).map(|number| format!("<r a='{number}'/>\n")).collect();
        let xml = format!("<t>{rows}{broken}\n{rows}</t>").into_bytes();
        for input in [xml.clone(), pack(&xml, 1 << 20), pack(&xml, 16 << 10)] {
            let write = |is_strict| table("/t/r", &[], &input).strict(is_strict).write(Format::Csv, std::io::sink());
            let written = write(false).unwrap();
            assert_eq!((written.rows, written.summaries[0].warnings.len()), (4000, 1), "{broken}");
            assert!(write(true).unwrap_err().to_string().contains("starts no complete markup"), "{broken}");
        }
    }
}

#[test]
fn only_the_columns_asked_for_are_decoded() {
    let archive = pack(&common::records(2, 400_000), 1 << 20);
    let decoded = |columns| {
        table("//order", columns, &archive).write(Format::Arrow, std::io::sink()).unwrap().summaries[0].decoded_bytes
    };
    assert!(decoded(&["@id"]) < decoded(&[]));
}
