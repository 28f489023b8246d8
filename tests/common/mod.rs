//! Seeded inputs for the tests. Each generator gives the same bytes for the same seed, and stops at
//! the first chance after `len` bytes.

// Each test binary uses only some of these.
#![allow(dead_code)]

use fastrand::Rng;
use xwrt::{Form, Options};

const WORDS: &str = "the of and a to in is that it was river stone garden window harbour lantern orchard \
    journey patience remember carefully afternoon neighbour understanding Mara Tomas Lisbon \
    żółty über река камень 庭園 naïve";

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// Words in which the first of the vocabulary are the most frequent.
fn words(rng: &mut Rng, count: usize) -> String {
    let vocabulary: Vec<&str> = WORDS.split_whitespace().collect();
    let word = |_| vocabulary[rng.usize(..vocabulary.len()).min(rng.usize(..vocabulary.len()))];
    (0..count).map(word).collect::<Vec<_>>().join(" ")
}

fn date(rng: &mut Rng) -> String {
    format!("{}-{:02}-{:02}", rng.u32(1960..2030), rng.u32(1..=12), rng.u32(1..=28))
}

fn document(seed: u64, len: usize, start: &str, end: &str, item: impl Fn(&mut Rng, usize) -> String) -> Vec<u8> {
    let (mut rng, mut text) = (Rng::with_seed(seed), start.to_owned());
    for number in 1.. {
        text += &item(&mut rng, number);
        if text.len() + end.len() >= len {
            break;
        }
    }
    (text + end).into_bytes()
}

/// A well-formed table: `<orders>` of `<order id status>` with `price`, `date`, `quantity` and `note`.
pub fn records(seed: u64, len: usize) -> Vec<u8> {
    document(seed, len, "<?xml version=\"1.0\"?>\n<orders>", "\n</orders>\n", |rng, id| {
        let (status, date) = (pick(rng, &["open", "paid", "sent"]), date(rng));
        let (euros, cents, quantity) = (rng.u32(..500), rng.u32(..100), rng.u32(1..50));
        let note = if rng.bool() { format!("<note>{}</note>", words(rng, 4)) } else { "<note/>".into() };
        format!(
            "\n  <order id=\"{id}\" status=\"{status}\">\n    <price>{euros}.{cents:02}</price>\n    \
             <date>{date}</date>\n    <quantity>{quantity}</quantity>\n    {note}\n  </order>"
        )
    })
}

/// A well-formed `<book>` of `<chapter>`s, each with a `title` and a `p` of mixed content.
pub fn prose(seed: u64, len: usize) -> Vec<u8> {
    let sentence = |rng: &mut Rng| {
        let extra = match rng.u32(..10) {
            0 => format!("<em>{}</em>", words(rng, 2)),
            1 => format!("on {} at {}:{:02}pm", date(rng), rng.u32(1..=12), rng.u32(..60)),
            2 => format!("(pages {}-{})", rng.u32(1..150), rng.u32(150..300)),
            3 => format!("https://www.example.org/{}", rng.u32(..1000)),
            4 => "salt &amp; pepper, &#8220;mail&#8221; to desk@example.org".into(),
            _ => words(rng, 1),
        };
        let count = rng.usize(2..12);
        format!("{} {extra}{}", words(rng, count), pick(rng, &[". ", ". ", ", ", "? ", ".\n"]))
    };
    document(seed, len, "<book>", "\n</book>\n", |rng, number| {
        let text: String = (0..rng.u32(1..8)).map(|_| sentence(rng)).collect();
        format!("\n<chapter n=\"{number}\"><title>{}</title>\n<p>{text}</p></chapter>", words(rng, 3))
    })
}

/// Well-formed XML in the spellings that a parser would normalise, with values that are nearly typed.
pub fn odd_spellings(seed: u64, len: usize) -> Vec<u8> {
    const START: &str = "<?xml version='1.0' ?>\r\n<!DOCTYPE r [<!ENTITY e \"]>\"><!-- ' -->]>\n<r xmlns:n='urn:n'>";
    const VALUES: &str = "0|7|007|-0|1.50|+3|1e5|.5|5.|123456789012345678901234567890|18446744073709551616|\
        2023-02-30|2024-02-29|01-NOV-1997|24:00:00|12:00am|148-120|1/2|QUJD|QUI=|QQ=|QUJD\nREVG|deadBEEF|| |a  b|\
        a>b|&e;|&#x41;&lt;";
    const FORMS: &str = "<v>$</v>|<v>$</v >|<v a=\"$\"/>|<v a='$' />|<v  a = \"$\"\n\tb='\"'></v>|<e></e>|<e/>|<e />|\
        <n:v n:a=\"$\">$</n:v>|<v><![CDATA[<v>$]]]]></v>|<!-- <v>$ -->|<?pi <v>$?>|<v>$<e/>$</v>|<żółw>$</żółw>|$";
    let (values, forms): (Vec<&str>, Vec<&str>) = (VALUES.split('|').collect(), FORMS.split('|').collect());
    document(seed, len, START, "</r >", |rng, _| {
        pick(rng, &["", "\n", "\r\n", "\n  ", "\t"]).to_owned() + &pick(rng, &forms).replace('$', pick(rng, &values))
    })
}

/// XML with stretches dropped, doubled or overwritten, and stray markup put in.
pub fn mangled(seed: u64, len: usize) -> Vec<u8> {
    const STRAYS: [&str; 12] = ["<", ">", "</", "\"", "&", "<!--", "]]>", "<![CDATA[", "<?", "<br>", "</none>", "\0"];
    let mut rng = Rng::with_seed(seed);
    let mut bytes = [records, prose, odd_spellings][rng.usize(..3)](seed, len);
    for _ in 0..=rng.usize(..=len / 100) {
        let start = rng.usize(..=bytes.len());
        let stretch = start..bytes.len().min(start + rng.usize(..12));
        let replacement = match rng.u32(..4) {
            0 => Vec::new(),
            1 => bytes[stretch.clone()].repeat(2),
            2 => stretch.clone().map(|_| rng.u8(..)).collect(),
            _ => pick(&mut rng, &STRAYS).into(),
        };
        bytes.splice(stretch, replacement);
    }
    bytes
}

/// Exactly `len` bytes of noise, runs and repeats.
pub fn raw_bytes(seed: u64, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(seed), Vec::new());
    while bytes.len() < len {
        let (count, from) = (rng.usize(1..200), rng.usize(..=bytes.len()));
        match rng.u32(..4) {
            0 => bytes.resize(bytes.len() + count, rng.u8(..)),
            1 => bytes.extend_from_within(from..bytes.len().min(from + count)),
            _ => bytes.extend((0..count).map(|_| rng.u8(..))),
        }
    }
    bytes.truncate(len);
    bytes
}

/// Exactly `len` bytes that nothing can compress.
pub fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// UTF-8 text as UTF-16, with a byte-order mark.
pub fn utf16(text: &[u8], big_endian: bool) -> Vec<u8> {
    let unit = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
    format!("\u{feff}{}", String::from_utf8_lossy(text)).encode_utf16().flat_map(unit).collect()
}

/// Every level and both tree forms, on one thread, each with the command's flag for it.
pub fn every_recipe() -> Vec<(String, Options)> {
    let options = || Options::new().threads(1);
    let forms = [("--xbw".into(), options().form(Form::Xbw)), ("--index".into(), options().form(Form::Index))];
    (0..=14).map(|level| (format!("-l{level}"), options().level(level))).chain(forms).collect()
}
