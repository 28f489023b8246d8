use super::*;
use crate::base::column::{Column, Values};
use crate::base::fault::Budget;
use crate::scan::Span;
use fastrand::Rng;
use std::sync::Arc;

const SETTINGS: Settings = Settings { neighbours: 8, reach: 4096, ..Settings::QUICK };

fn word_settings() -> WordSettings {
    WordSettings::THOROUGH
}

fn slices(out: &Output) -> Vec<Slice> {
    out.streams.iter().map(|s| Slice { group: Arc::new(s.bytes.clone()), span: Span::new(0, s.bytes.len()) }).collect()
}

fn as_decoded(values: Values<'_>) -> Decoded {
    Column { bytes: Arc::new(values.bytes.to_vec()), spans: values.spans.to_vec() }.into()
}

/// Codes the values, checks that they come back within the memory claimed, and names the codec.
fn round_trip_with(values: &[Vec<u8>], partners: &[Vec<u8>], words: &WordSettings) -> (Codec, bool) {
    let mut block = Vec::new();
    let mut place = |value: &Vec<u8>| {
        block.extend_from_slice(value);
        block.push(b'|');
        Span::new(block.len() - 1 - value.len(), block.len() - 1)
    };
    let theirs: Vec<Span> = partners.iter().map(&mut place).collect();
    let ours: Vec<Span> = values.iter().map(&mut place).collect();
    let (ours, theirs) = (Values { bytes: &block, spans: &ours }, Values { bytes: &block, spans: &theirs });
    let profiles = (SETTINGS.profile(ours), SETTINGS.profile(theirs));
    let neighbour = (!partners.is_empty()).then_some(Neighbour { values: theirs, profile: profiles.1.as_ref() });
    let (out, partner) = encode(ours, profiles.0.as_ref(), neighbour.as_slice(), &SETTINGS);
    let mut outputs = [out];
    let dictionary = finish_texts(&block, &mut outputs, Some(words), 1);
    let [out] = outputs;

    let budget = Budget::new(out.memory + dictionary.as_ref().map_or(0, |dictionary| dictionary.memory));
    let dictionary =
        dictionary.map(|d| Dictionary::read(&mut Input::new(&d.header, &slices(&d), &budget, None)).unwrap());
    let streams = slices(&out);
    let mut input = Input::new(&out.header, &streams, &budget, dictionary.as_ref());
    let theirs = as_decoded(theirs);
    let decoded = input.decoded(values.len(), partner.map(|_| Partner::from(&theirs)).as_ref()).unwrap();
    let mut distinct = &decoded;
    while let Typed::Enumeration { entries, .. } = &distinct.typed {
        distinct = entries;
    }
    let range = if let Typed::Numbers(all) = &distinct.typed { Some(series::range(&all.numbers)) } else { None };
    assert_eq!(out.extent.as_ref().map(|extent| (extent.least, extent.greatest)), range);
    let column = decoded.into_text().unwrap();
    assert!(column.values().iter().eq(values.iter().map(Vec::as_slice)));
    assert!(budget.take(1).is_err(), "the encoder claimed more than the decoder took");
    if let Some(alphabet) = alphabet(&out.header) {
        assert!(values.iter().flatten().all(|&byte| alphabet[usize::from(byte)]));
    }
    (Codec::read(&mut Reader::new(&out.header)).unwrap(), partner.is_some())
}

fn generate(seed: u64, count: usize, value: impl Fn(&mut Rng, usize) -> String) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|index| value(&mut rng, index).into_bytes()).collect()
}

/// The values get the codec, and keep it with each near miss (parted by `|`) among them or with random damage.
fn check(codec: Codec, value: impl Fn(&mut Rng, usize) -> String, near_misses: &str) {
    let words = word_settings();
    for seed in 0..12 {
        let (mut values, mut rng) = (generate(seed, 1500, &value), Rng::with_seed(seed));
        for miss in near_misses.split('|').filter(|_| seed > 0) {
            values[rng.usize(..1500)] = miss.as_bytes().to_vec();
        }
        assert_eq!(round_trip_with(&values, &[], &words).0, codec, "seed {seed}");
        for _ in 0..seed * seed * 8 {
            let value = &mut values[rng.usize(..1500)];
            let at = rng.usize(..=value.len());
            let junk = rng.choice(b"0019.-+:T =/a\n\xe2\xff").copied();
            value.splice(at..value.len().min(at + rng.usize(..2)), junk.filter(|_| rng.bool()));
        }
        round_trip_with(&values, &[], &words);
    }
}

const ODD_NUMBERS: &str = "|-|.|007|-0|-0.0|+3|1.50|1.|.5|-.5|1e5|00|0.000| 1|1 |1.2.3|9223372036854775807|\
    9223372036854775808|-9223372036854775808|123456789012345678901234567890|0.1234567890123456789012";

#[test]
fn integers() {
    check(Codec::Decimal, |rng, _| rng.i64(-9_000_000..9_000_000).to_string(), ODD_NUMBERS);
    check(Codec::Decimal, |rng, n| format!("{:09}", n * 5000 + rng.usize(..90) * 5), ODD_NUMBERS);
    check(Codec::Decimal, |rng, _| rng.i64(..).to_string(), ODD_NUMBERS);
    check(Codec::Decimal, |_, n| format!("item{}", n * n), "item|item-1|item01|Item7|7item");
}

#[test]
fn decimals() {
    check(Codec::Decimal, |rng, _| format!("{:.7}", rng.f64() * 360.0 - 180.0), ODD_NUMBERS);
    check(Codec::Decimal, |rng, _| (f64::from(rng.u32(..900_000)) * 0.001).to_string(), ODD_NUMBERS);
}

const ODD_DATES: &str = "2023-02-30|1900-02-29|2000-02-29|0000-01-01|0000-03-01|9999-12-31|2023-13-01|2023-1-01|\
    2024-05-19T24:00:00Z|2016-12-31T23:59:60Z|2024-05-19 05:36|2024-05-19T05:36:13.123456789+05:30";

fn date(rng: &mut Rng) -> String {
    format!("{}-{:02}-{:02}", rng.u32(1500..2400), rng.u32(1..=12), rng.u32(1..=28))
}

#[test]
fn dates_and_timestamps() {
    check(Codec::Date, |rng, _| date(rng), ODD_DATES);
    let time = |rng: &mut Rng| format!("{:02}:{:02}:{:02}", rng.u32(..24), rng.u32(..60), rng.u32(..60));
    check(Codec::Timestamp, |rng, _| format!("{}T{}Z", date(rng), time(rng)), ODD_DATES);
    check(Codec::Timestamp, |rng, _| format!("{} {}.{:03}-08:00", date(rng), time(rng), rng.u32(..1000)), ODD_DATES);
}

#[test]
fn enumerations() {
    check(Codec::Enumeration, |rng, _| ["AIR", "RAIL", "SHIP", ""][rng.usize(..4)].to_string(), "air|\0");
    check(Codec::Enumeration, |_, n| format!("user {}", (n / 40).pow(3) % 17), "x");
}

#[test]
fn patterns() {
    let pages = |rng: &mut Rng, _| {
        let first = rng.u32(1..90_000);
        format!("{first}-{}", first + rng.u32(..9))
    };
    check(Codec::Pattern, pages, "148-120|007-0|-|1-2-3|iv-x||0-99999999999999999999999");
}

#[test]
fn lists() {
    let path = |rng: &mut Rng, _| {
        let number = |rng: &mut Rng| format!(",{}", f64::from(rng.i32(-999..999)) / 100.0).replace(",-", "-");
        let curve: String = (0..12).map(|_| number(rng)).collect();
        format!("M{},{}c0{curve}z", rng.u32(..999), rng.u32(..999))
    };
    let misses = "|M|1,-2|1--2|.5.5-.5|1e-5,-0|-1|1,,2,|007 1.|1\0 2";
    check(Codec::List, |rng, n| path(rng, n).replace('M', "P"), misses);
    check(Codec::Path, path, "|M|M1,-2|M1--2|m.5.5-.5|M1e-5,-0|M-1|M1,,2,|M007 1.|M1\0 2|M0 0a1 1 0 011 1zz");
    check(Codec::Path, |rng, n| path(rng, n).replace("0.", ".").replace(",.", "."), "M0 0.0.1|M99999999999999999 1");
    let points = |rng: &mut Rng, n| (0..9).map(|k| format!("{}.{:04},-{n}e{k} ", 700 + n, rng.u32(..999))).collect();
    check(Codec::List, points, misses);
}

#[test]
fn floats() {
    let wide = |rng: &mut Rng| (rng.f64() - 0.5) * 10f64.powi(rng.i32(-9..9));
    check(Codec::Float, |rng, _| format!("{:.6e}", wide(rng)), ODD_NUMBERS);
    check(
        Codec::Float,
        |rng, _| (wide(rng) as f32).to_string(),
        "1e999|-0e0|1E+05|NaN|.e5|-|0.00000000000000000000000000000000001",
    );
    check(Codec::Float, |rng, _| f64::from(rng.f32() * 900.0 - 300.0).to_string(), ODD_NUMBERS);
}

#[test]
fn mail_dates() {
    let date = |rng: &mut Rng, _| {
        let (day, time) =
            (rng.usize(1..=30), format!("{:02}:{:02}:{:02}", rng.u32(..24), rng.u32(..60), rng.u32(..60)));
        format!("{}, {day:02} Jun 2008 {time} GMT", ["Sat", "Sun", "Mon", "Tue", "Wed", "Thu", "Fri"][day % 7])
    };
    let misses = "Mon, 03 Jun 2008 11:05:30 GMT|3 Jun 2008 11:05 +0200|Tue, 31 Jun 2008 11:05:30|01 Jan 0000 00:00|\
        Tue, 03 Jun 08 11:05:30 GMT|Tue, 03 Jun 2008 11:05:60|Fri, 31 Dec 9999 23:59:59|Tue, 03 Jun 2008";
    check(Codec::MailDate, date, misses);
}

#[test]
fn binary() {
    let bytes = |rng: &mut Rng, len: usize| -> Vec<u8> { (0..len).map(|_| rng.u8(..)).collect() };
    let hex = |rng: &mut Rng, len: usize| hex_simd::encode_to_string(bytes(rng, len), hex_simd::AsciiCase::Lower);
    let base64 = |rng: &mut Rng, len: usize| base64_simd::STANDARD.encode_to_string(bytes(rng, len));
    let misses = "|QQ=|QR==|QQ==QQ==|QUJD\nQUJD|abc|ABCDEF|====|0-0-0-0-0";
    check(Codec::Binary, |rng, _| hex(rng, 20), misses);
    check(Codec::Binary, |rng, _| hex(rng, 16).to_uppercase(), misses);
    check(Codec::Binary, |rng, _| format!("urn:uuid:{}", [4, 2, 2, 2, 6].map(|len| hex(rng, len)).join("-")), misses);
    check(Codec::Binary, |rng, n| base64(rng, 60 + n % 7), misses);
    check(Codec::Binary, |rng, n| format!("\n{}\r\n{}\n", base64(rng, 57), base64(rng, 1 + n % 57)), misses);
}

fn word(rng: &mut Rng) -> String {
    let mut letters = Rng::with_seed(rng.u64(..3000).pow(3) >> 24);
    let alphabet = ['a'..='z', 'а'..='я', '一'..='丆'][letters.usize(..3)].clone();
    (0..letters.usize(1..16)).map(|_| letters.char(alphabet.clone())).collect()
}

fn sentence(rng: &mut Rng, _: usize) -> String {
    let extras =
        " | | | | |, |  || &lt;p&gt;| — |\n    | https://a.org/|@b.org | 1996-03-13 | 01-NOV-1997 | 11:30pm |-";
    let extras: Vec<&str> = extras.split('|').collect();
    let typed = |rng: &mut Rng| {
        let (a, b) = (rng.u32(..) >> rng.u32(..32), rng.u32(..60));
        [format!("{a}"), format!("{a}.{b}"), format!("{a}-{}", a.wrapping_add(b)), format!("{}:{b}am", a % 13)]
            [rng.usize(..4)]
        .clone()
    };
    (0..rng.usize(..12))
        .map(|_| if rng.u8(..8) == 0 { typed(rng) } else { word(rng) } + rng.choice(&extras).unwrap())
        .collect()
}

#[test]
fn words() {
    check(Codec::Words, sentence, &("| | a |a  b|&|&;|&#x;|http://|a@".replace('@', &"long".repeat(200)) + "|a@"));
}

#[test]
fn words_come_back_under_every_setting() {
    let values = generate(1, 6000, sentence);
    for bits in 0..64 {
        let on = |bit: u32| bits >> bit & 1 == 1;
        let mut settings = WordSettings { numbers: on(0), letter_stream: on(1), spaceless: on(2), ..word_settings() };
        settings = if on(3) { WordSettings { min_text: 0, ..settings.before(crate::Backend::Ppmd) } } else { settings };
        settings.min_frequency = on(4).then_some(1);
        settings.memory = if on(5) { 4000 } else { settings.memory };
        assert_eq!(round_trip_with(&values, &[], &settings).0, Codec::Words);
    }
}

#[test]
fn text_with_and_without_zero_bytes() {
    let short = |zero: &str| generate(1, 20, |rng, _| word(rng) + zero + &word(rng));
    assert_eq!(round_trip_with(&short(""), &[], &word_settings()).0, Codec::Text);
    assert_eq!(round_trip_with(&short("\0"), &[], &word_settings()).0, Codec::Sized);
}

#[test]
fn a_field_leans_on_the_one_before_it() {
    let words = word_settings();
    let ids = generate(1, 2000, |rng, _| rng.u32(..90).to_string());
    let names = generate(1, 2000, |rng, _| word(&mut Rng::with_seed(rng.u32(..90).into())));
    assert_eq!(round_trip_with(&names, &ids, &words), (Codec::Enumeration, true));

    let starts = generate(2, 2000, |rng, _| rng.u32(..1 << 30).to_string());
    let ends = generate(2, 2000, |rng, n| (rng.u32(..1 << 30) + n as u32 % 5).to_string());
    assert_eq!(round_trip_with(&ends, &starts, &words), (Codec::Decimal, true));

    let key = |rng: &mut Rng| -> String { (0..12).map(|_| rng.lowercase()).collect() };
    let keys = generate(3, 2000, |rng, n| format!("books/{}{}", key(rng), ["", "!"][n % 2]));
    let links = generate(3, 2000, |rng, n| format!("index.html#{}{}", key(rng), ["", "", "?"][n % 3]));
    assert_eq!(round_trip_with(&links, &keys, &words), (Codec::Echo, true));
}

#[test]
fn identifiers_refer_to_the_container_that_has_them() {
    let id = |n: usize| format!("{:032x}", Rng::with_seed(n as u64).u128(..));
    let defined = generate(1, 400, |_, n| format!("id-{}", id(n)));
    let referring = generate(1, 300, |rng, _| format!("a.xml#{}", id(rng.usize(..420))));
    let (block, mut end) = ([defined.concat(), referring.concat()].concat(), 0);
    let mut place = |value: &Vec<u8>| (Span::new(end, end + value.len()), end += value.len()).0;
    let spans: [Vec<Span>; 2] = [&defined, &referring].map(|values| values.iter().map(&mut place).collect());
    let values = |container: usize| Values { bytes: &block, spans: &spans[container] };
    let mut coded = [0, 1].map(|container| (encode(values(container), None, &[], &SETTINGS).0, None));
    link(values, &[None, None], &mut coded, &SETTINGS, 1);
    let [(_, None), (out, Some(0))] = coded else { panic!("the second container does not refer to the first") };
    let mut outputs = [out];
    finish_texts(&block, &mut outputs, None, 1);
    let (out, streams) = (&outputs[0], slices(&outputs[0]));
    let decode = |header: &[u8], theirs: Values<'_>| {
        let budget = Budget::new(out.memory);
        Input::new(header, &streams, &budget, None).decoded(300, Some(&Partner::from(&as_decoded(theirs))))?.into_text()
    };
    assert!(decode(&out.header, values(0)).unwrap().values().iter().eq(values(1).iter()));
    let too_few = decode(&out.header, values(0).with(&spans[0][..9])).unwrap_err();
    assert_eq!(too_few, Fault::Corrupt("a reference leads to no identifier"));
    for bit in 0..8 * out.header.len() {
        let mut header = out.header.clone();
        header[bit / 8] ^= 1 << (bit % 8);
        assert!(decode(&header, values(0)).ok().is_none_or(|column| column.spans.len() == 300));
    }
}

#[test]
fn damaged_headers_and_streams_never_panic() {
    let columns = [
        generate(1, 300, |rng, _| format!("{:.2} kg", rng.f64() * 900.0)),
        generate(1, 300, |rng, _| date(rng) + "T10:00:00.5"),
        generate(1, 300, |rng, _| format!("{}/{}", rng.u32(..900), rng.u32(..900))),
        generate(1, 100, |rng, _| (0..20).map(|_| format!("l{} ", rng.i32(-99..99))).collect()),
        generate(1, 100, |rng, _| format!("{:032x}", rng.u128(..))),
        generate(1, 300, |rng, _| rng.u32(..9).to_string()),
        generate(1, 300, |rng, _| format!("{:.4e}", rng.f64().powi(9))),
        generate(1, 300, |rng, _| f64::from(rng.f32()).to_string()),
        generate(1, 300, |rng, _| format!("{} Jun 2008 11:{:02}", rng.u32(1..30), rng.u32(..60))),
        generate(1, 30, |rng, _| (0..20).map(|_| format!("M{},.5c1-2 3", rng.i32(-99..99))).collect()),
        generate(1, 60, |_, n| (n * 5..n * 5 + 9).map(|k| format!("{}.5 -{k} ", k * k + 9000)).collect()),
        generate(1, 600, sentence),
    ];
    let (mut rng, mut faults) = (Rng::with_seed(1), 0);
    for values in columns {
        let (block, mut end) = (values.concat(), 0);
        let mut place = |value: &Vec<u8>| (Span::new(end, end + value.len()), end += value.len()).0;
        let spans: Vec<Span> = values.iter().map(&mut place).collect();
        let values = Values { bytes: &block, spans: &spans };
        let mut outputs = [encode(values, SETTINGS.profile(values).as_ref(), &[], &SETTINGS).0];
        let dictionary = finish_texts(&block, &mut outputs, Some(&word_settings()), 1).unwrap_or_default();
        let partner = as_decoded(values);
        for _ in 0..1500 {
            let mut damaged = |out: &Output| {
                let mut parts: Vec<Vec<u8>> = out.streams.iter().map(|stream| stream.bytes.clone()).collect();
                parts.push(out.header.clone());
                let part = rng.usize(..2 * parts.len()).min(parts.len() - 1);
                if let Some(byte) = rng.choice(&mut parts[part]).filter(|_| rng.u8(..4) > 0) {
                    *byte = rng.u8(..) >> rng.u8(..8);
                }
                let header = parts.pop().unwrap();
                let slice = |bytes: Vec<u8>| Slice { span: Span::new(0, bytes.len()), group: Arc::new(bytes) };
                (header, parts.into_iter().map(slice).collect::<Vec<_>>())
            };
            let (budget, (header, streams)) = (Budget::new(1 << 22), damaged(&dictionary));
            let dictionary = Dictionary::read(&mut Input::new(&header, &streams, &budget, None)).ok();
            let (header, streams) = damaged(&outputs[0]);
            let mut input = Input::new(&header, &streams, &budget, dictionary.as_ref());
            match input.decoded(spans.len(), Some(&Partner::from(&partner))).and_then(Decoded::into_text) {
                Ok(column) => assert!(column.spans.iter().all(|span| span.range().end <= column.bytes.len())),
                Err(_) => faults += 1,
            }
        }
    }
    assert!(faults > 1000);
}
