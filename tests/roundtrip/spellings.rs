//! Spellings that a parser would normalise, values that are nearly typed, and every byte value.

use crate::common::prose;
use crate::{LEVELS, level, round_trip_transformed};
use fastrand::Rng;

const MARKUP: [&str; 16] = [
    "<c><![CDATA[<a> & ]] ]]]]></c>",
    "<q a='1' b=\"2\" c='\"' d=\"'\"/>",
    "<s a = \"1\"\tb\n=\r\n'2' />",
    "<e></e><e /><e/><e ></e\n>",
    "<r>x</r >",
    "<!DOCTYPE r [<!ELEMENT r ANY><!ENTITY e \"]>\"><!-- ' ]> --><?pi ]>?>]>",
    "<g a=\"1>2\" b='/>'>3>2</g>",
    "<d a=\"1\" a=\"1\"/>",
    "<u a=1 b>unquoted</u>",
    "<p>one<br>two<br>three</p>",
    "<i><b>crossed</i></b>",
    "</never-opened>",
    "< a><1/><></><a b=\"<\"/>",
    "<!----><!--->--><??><!>",
    "&amp;&#38;&#x26;&;&#;&unknown;& ",
    "\u{feff}<?xml version='1.1'?>\r\r\n\u{85}",
];

const NEARLY_TYPED: &str = "007|-0|-0.0|00|1.50|1.5|1.|.5|+3|1e5|1E+05|- 1| 12|12 |1,000|\
    123456789012345678901234567890|9223372036854775807|9223372036854775808|-9223372036854775808|\
    18446744073709551615|18446744073709551616|4294967296|0.000000000000000000001|\
    2023-02-30|2023-02-29|2024-02-29|0000-00-00|0000-01-01|9999-12-31|2023-13-01|2023-1-1|31-FEB-1997|01-Nov-1997|\
    24:00:00|23:59:60|2016-12-31T23:59:60Z|2020-01-01T24:00:00Z|2020-01-01T00:00:00-00:00|2020-01-01T00:00:00.0Z|\
    12:00am|12:00pm|0:00am|13:00pm|01:30pm|148-120|120-120|0-007|1/0|\
    QQ==|QR==|QQ=|QQ|Q===|QUJD\nREVG|QUJD\r\nREVG\r\n|QQ==QQ==|-_-_|deadBEEF|abc|";

fn base64(rng: &mut Rng, quads: usize) -> String {
    (0..4 * quads).map(|_| rng.alphanumeric()).collect()
}

/// Values of the kinds that have a codec.
const TYPED: [fn(&mut Rng) -> String; 10] = [
    |rng| rng.i64(-99_999..99_999).to_string(),
    |rng| rng.u64(..).to_string(),
    |rng| format!("{}.{:02}", rng.i32(-999..999), rng.u32(..100)),
    |rng| format!("{}-{:02}-{:02}", rng.u32(1900..2100), rng.u32(1..=12), rng.u32(1..=28)),
    |rng| format!("2020-03-{:02}T{:02}:{:02}:00Z", rng.u32(1..=28), rng.u32(..24), rng.u32(..60)),
    |rng| format!("{:02}:{:02}:{:02}", rng.u32(..24), rng.u32(..60), rng.u32(..60)),
    |rng| format!("{}:{:02}am", rng.u32(1..=12), rng.u32(..60)),
    |rng| format!("{}-{}", rng.u32(1..150), rng.u32(150..300)),
    |rng| format!("{:032x}", rng.u128(..)),
    |rng| base64(rng, 8),
];

fn at_every_back_end(name: &str, input: &[u8]) {
    for number in LEVELS {
        round_trip_transformed(name, input, &level(number));
    }
}

#[test]
fn markup_keeps_its_spelling() {
    for markup in MARKUP {
        round_trip_transformed(markup, markup.as_bytes(), &level(0));
        round_trip_transformed(markup, markup.repeat(100).as_bytes(), &level(0));
    }
    at_every_back_end("all spellings", MARKUP.concat().repeat(20).as_bytes());
}

#[test]
fn nearly_typed_values_among_typed_ones() {
    let mut rng = Rng::with_seed(1);
    for (kind, typed) in TYPED.iter().enumerate() {
        // The odd values are few enough for the container to keep its codec.
        let mut document = String::new();
        for odd in NEARLY_TYPED.split('|') {
            for value in (0..40).map(|_| typed(&mut rng)).chain([odd.to_owned()]) {
                document += &format!("<v>{value}</v>\n");
            }
        }
        for number in [0, 1, 6] {
            round_trip_transformed(&format!("kind {kind}"), document.as_bytes(), &level(number));
        }
    }
}

#[test]
fn nearly_typed_values_as_whole_containers() {
    let container = |(number, odd): (usize, &str)| -> String {
        (0..60).map(|row| format!("<v{number} a=\"{odd}\">{odd}{}</v{number}>", row * 37)).collect()
    };
    at_every_back_end("containers", NEARLY_TYPED.split('|').enumerate().map(container).collect::<String>().as_bytes());
}

#[test]
fn nearly_typed_values_in_running_text() {
    let sentence = |odd| format!("<p>the {odd} of{odd}, ({odd}) {odd}{odd} {odd}-{odd}.</p>").repeat(8);
    let sentences: String = NEARLY_TYPED.split('|').map(sentence).collect();
    at_every_back_end("text", &[prose(1, 30_000), sentences.into_bytes()].concat());
}

#[test]
fn base64_in_lines_with_odd_breaks_and_padding() {
    let mut rng = Rng::with_seed(2);
    for (quads, line_break) in [(19, "\n"), (16, "\r\n"), (18, "\n    "), (19, "&#13;\n"), (1, " ")] {
        let mut document = String::new();
        for end in ["", "QQ==", "QUI=", "QR==", "QUJ=", "QQ=", "QQ", "Q", "====", "\n", "QQ==\n", "\n\nQUJD"] {
            let lines: Vec<String> = (0..rng.u32(1..30)).map(|_| base64(&mut rng, quads)).collect();
            document += &format!("<b>{0}</b><b>{0}{end}</b>", lines.join(line_break));
        }
        round_trip_transformed(line_break, document.as_bytes(), &level(0));
    }
}

#[test]
fn every_byte_value_in_text_names_and_values() {
    for place in ["<p>the $ river$ $stone$$ 12$34</p>", "<n$ $a=\"1\">1</n$><$/>", "<v a=\"$\" b='x$'>$</v>"] {
        let with = |byte| place.bytes().map(move |own| if own == b'$' { byte } else { own });
        let bytes = (0..=u8::MAX).flat_map(|byte| with(byte).collect::<Vec<u8>>().repeat(7));
        // The prose brings a dictionary, whose codewords are among those bytes.
        at_every_back_end(place, &prose(2, 30_000).into_iter().chain(bytes).collect::<Vec<u8>>());
    }
}

#[test]
fn long_words_names_and_values() {
    let mut document = prose(3, 30_000);
    for len in [127, 128, 255, 256, 257, 4096, 65_535, 65_536] {
        let (word, spaces) = ("w".repeat(len), " ".repeat(len));
        document.extend(format!("<p>{word} {word}{spaces}.</p>{spaces}<{word} {word}=\"{word}\"/>").repeat(4).bytes());
    }
    for number in [0, 2] {
        round_trip_transformed("long", &document, &level(number));
    }
}
