//! Encodings are read by their own tables, and written within their own repertoires.

use crate::common::utf16;
use crate::forms::{Case, assert_fails, bytes, quietly};
use xwrt::query::{Edit, Search};

fn declared(label: &str, body: &str) -> String {
    format!("<?xml version='1.0' encoding='{label}'?>{body}")
}

#[test]
fn utf16_without_a_mark_is_known_by_its_first_bytes() {
    let prose = "天地玄黄宇宙洪荒".repeat(400);
    for big_endian in [false, true] {
        let case = Case::of(&utf16(format!("<书>{prose}<a>完</a></书>").as_bytes(), big_endian)[2..]);
        assert_eq!(case.texts("/书/a"), quietly(&["完"]));
    }
}

#[test]
fn utf32_and_ebcdic_are_named() {
    for mark in ["", "\u{feff}"] {
        for spell in [u32::to_le_bytes, u32::to_be_bytes] {
            let document: Vec<u8> = format!("{mark}<a>1</a>").chars().flat_map(|c| spell(c.into())).collect();
            assert_fails(Case::of(&document).texts("//a"), "is in UTF-32");
        }
    }
    assert_fails(Case::of(b"\x4c\x6f\xa7\x94\x93\x40\x6f\x6e\x4c\x81\x61\x6e").grep("a"), "is in EBCDIC");
}

#[test]
fn half_a_character_is_no_bracket() {
    let data = r"\x83\x66\x81\x5b\x83\x5e";
    let case = Case::new(&declared(
        "Shift_JIS",
        &format!("<!DOCTYPE {data} SYSTEM 'd.dtd'><{data}><a>1</a>§<a>]></a></{data}>"),
    ));
    assert_eq!(case.texts("/データ/a"), quietly(&["1", "]>"]));
    for (label, half, text) in
        [("Big5", r"\xa4\x5d", "也"), ("GBK", r"\x81\x5d", "乚"), ("Shift_JIS", r"\x83\x5d", "ゾ")]
    {
        let case =
            Case::new(&declared(label, &format!("<r>§<a><![CDATA[x[{half}]><b>y{half}]]></a><a>{half}]></a></r>")));
        assert_eq!(case.texts("//a"), quietly(&[&format!("x[{text}]><b>y{text}"), &format!("{text}]>")]));
        assert_eq!(case.strict_count("//b"), Ok(0));
    }
}

#[test]
fn labels_are_read_as_programs_write_them() {
    let labels = [
        ("CP932", r"\x87\x40\x81\x60", "①\u{ff5e}"),
        ("SJIS", r"\x81\x60\x81\x7c", "\u{301c}\u{2212}"),
        ("CP936", r"\x81\x40", "丂"),
        ("CP949", r"\x8c\x63", "똠"),
        ("latin9", r"\xa4", "€"),
        ("ISO8859_1", r"\x80\xe9", "\u{80}é"),
        ("ISO8859_2", r"\xb3", "ł"),
        ("ISO-8859-9", r"\x80\xdd", "\u{80}İ"),
        ("Cp1254", r"\x80\xdd", "€İ"),
        ("EUC_KR", r"\xb0\xa1", "가"),
    ];
    for (label, raw, text) in labels {
        assert_eq!(Case::new(&declared(label, &format!("<a>{raw}</a>"))).texts("/a"), quietly(&[text]), "{label}");
    }
}

#[test]
fn either_wave_dash_is_found_in_japanese_encodings() {
    for (label, raw) in [("Shift_JIS", r"\x81\x60"), ("CP932", r"\x81\x60"), ("EUC-JP", r"\xa1\xc1")] {
        let case = Case::new(&declared(label, &format!("<r>§<a>1{raw}2</a></r>")));
        assert_eq!(["1\u{301c}2", "\u{ff5e}"].map(|dash| case.grep(dash).unwrap().0.len()), [1, 1], "{label}");
    }
    assert_eq!(Case::new("<a>\u{ff5e}</a>").grep("\u{301c}"), quietly(&[]));
}

#[test]
fn bytes_that_are_no_characters_draw_a_warning() {
    let case = Case::new(r"<r><p id='1'><a>M\xfcller</a></p>§</r>");
    let (texts, warnings) = case.texts("//a").unwrap();
    assert!(texts == ["M\u{fffd}ller"] && warnings.len() == 1, "{warnings:?}");
    assert!(warnings[0].starts_with("byte 17 is not valid UTF-8") && warnings[0].contains("ISO-8859-1"));
    assert_eq!(case.grep("Müller").unwrap().1, warnings);
    assert_fails(case.edited("//p[a!='Müller']", &Edit::delete()), "rests on bytes that are not valid UTF-8");
    assert_eq!(case.edited("//p[@id=1]", &Edit::delete()), Ok(bytes("<r>§</r>")));
    assert_fails(
        Case::new(&declared("Shift_JIS", r"<a>\x82\xa0\x82 </a>")).strict_count("/a[.='']"),
        "byte 47 is not valid Shift_JIS",
    );
}

#[test]
fn case_is_ignored_across_scripts() {
    let case =
        Case::new("<r>§<a>İstanbul</a><b>ISPARTA</b><c>Straße</c><d>&#304;zmir</d><e>ΟΔΟΣ</e><g>5 \u{212a}</g></r>");
    let pairs = [("istanbul", "İstanbul"), ("ısparta", "ISPARTA"), ("STRASSE", "Straße"), ("izmir", "İzmir")];
    for (pattern, value) in pairs.into_iter().chain([("οδος", "ΟΔΟΣ"), ("5 k", "5 \u{212a}")]) {
        assert_eq!(case.hits(&Search::ignoring_case([pattern]).unwrap()), quietly(&[value]));
    }
}

#[test]
fn an_edit_writes_only_what_the_declared_encoding_has() {
    let cases = [
        ("GB2312", "5 €中丂", r"5 &#8364;\xd6\xd0&#19970;"),
        ("GBK", "丂", r"\x81\x40"),
        ("ISO-8859-9", "5 €İ", r"5 &#8364;\xdd"),
        ("windows-1254", "€", r"\x80"),
        ("TIS-620", "…ก", r"&#8230;\xa1"),
        ("Shift_JIS", "①あ\u{301c}\u{ff5e}¥髙", r"&#9312;\x82\xa0\x81\x60&#65374;&#165;&#39641;"),
        ("CP932", "①", r"\x87\x40"),
        ("EUC-JP", "①あ", r"&#9312;\xa4\xa2"),
        ("EUC-KR", "똠가", r"&#46624;\xb0\xa1"),
        ("CP949", "똠", r"\x8c\x63"),
        ("Big5", "也€", r"\xa4\x5d&#8364;"),
        ("ANSI_X3.4-1968", "é", "&#233;"),
        ("ISO_8859-1:1987", "€é", r"&#8364;\xe9"),
    ];
    for (label, text, raw) in cases {
        let edited = Case::new(&declared(label, "<a/>")).edited("/a", &Edit::set(text).unwrap()).unwrap();
        assert_eq!(edited, bytes(&declared(label, &format!("<a>{raw}</a>"))), "{label}");
        assert_eq!(crate::texts("/a", &edited), [text]);
    }
}
