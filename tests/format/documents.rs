//! Documents that lead the encoder to each of its choices.

use crate::common;
use fastrand::Rng;

/// A table of `rows` rows, each holding what `cells` makes for it.
fn table(rows: usize, mut cells: impl FnMut(&mut Rng, usize) -> String) -> Vec<u8> {
    let mut rng = Rng::with_seed(rows as u64);
    let rows: String = (0..rows).map(|row| format!("\n<row>{}</row>", cells(&mut rng, row))).collect();
    format!("<table>{rows}\n</table>").into_bytes()
}

/// An element for each value, all with different names.
fn cells(values: &[String]) -> String {
    values.iter().enumerate().map(|(cell, value)| format!("<c{cell}>{value}</c{cell}>")).collect()
}

fn letters(rng: &mut Rng, len: usize) -> String {
    (0..len).map(|_| rng.lowercase()).collect()
}

/// The same word for the same number.
fn word(number: usize) -> String {
    letters(&mut Rng::with_seed(number as u64), 6 + number % 4)
}

fn series() -> Vec<u8> {
    table(600, |rng, row| {
        let spike = if rng.u8(..16) == 0 { rng.i64(-90_000..90_000) } else { 0 };
        let wide = rng.i64(0..) >> rng.u8(..62);
        let numbers = [wide, 500_000 + spike, (row * row * 37) as i64, rng.i64(0..200) * 25];
        cells(&numbers.map(|number| number.to_string()))
    })
}

/// Lists of points of 1 to 4 dimensions, in which a number is near the one that many places back.
fn tracks() -> Vec<u8> {
    table(20, |rng, _| {
        let track = |dimensions: usize| {
            let mut point: Vec<i32> = (0..dimensions).map(|_| rng.i32(..)).map(|start| start / 2).collect();
            let number = |place: usize| {
                point[place % dimensions] += rng.i32(-40..50);
                point[place % dimensions].to_string()
            };
            (0..200).map(number).collect::<Vec<_>>().join(" ")
        };
        cells(&(1..=4).map(track).collect::<Vec<_>>())
    })
}

/// Children that repeat something of their parent, and so have a partner of another length.
fn families() -> Vec<u8> {
    table(300, |rng, row| {
        let (name, start) = (letters(rng, 14), rng.u64(..1 << 40));
        let child = |_| format!("<child at='{}'>{name}/{}</child>", start + rng.u64(..4), rng.lowercase());
        let children: String = (0..row % 4).map(child).collect();
        format!("<name>{name}</name><start>{start}</start>{children}")
    })
}

fn scalars() -> Vec<u8> {
    table(500, |rng, row| {
        let month = format!("{:04}-{:02}", rng.u32(1..2400), rng.u32(1..=12));
        let (day, cents, late) = (rng.u32(1..27), rng.i64(-9_000_000..9_000_000), rng.u32(..3));
        let minute = format!("{}-02-{:02}T{:02}:{:02}", rng.u32(1990..2030), day, rng.u32(..24), rng.u32(..60));
        let or_odd = |value: String| if row % 41 == 7 { "n/a".into() } else { value };
        cells(&[
            or_odd(format!("${:.2}", cents as f64 / 100.0)),
            format!("${:.2}", (cents + i64::from(late)) as f64 / 100.0),
            or_odd(format!("{month}-{day:02}")),
            format!("{month}-{:02}", day + late),
            or_odd(format!("{minute}:{day:02}.250Z")),
            format!("{minute}:{:02}.250Z", day + late),
            format!("{month}-{day:02} {:02}:{:02}", rng.u32(..24), rng.u32(..60)),
            format!("{} kg", f64::from(rng.u32(..3000)) / 1000.0).replace("0.", "."),
            format!("{:06}", rng.u32(..20_000)),
        ])
    })
}

fn choices() -> Vec<u8> {
    let (mut run, mut chain) = (0, 0);
    table(1500, |rng, _| {
        run = if rng.u8(..20) == 0 { rng.usize(..40) } else { run };
        chain = if rng.u8(..20) == 0 { rng.usize(..41) } else { (chain * 7 + 3) % 41 };
        let key = rng.usize(..60);
        cells(&[word(rng.usize(..5)), word(run), word(chain), word(key), word(key + 100)])
    })
}

/// Each product has a few suppliers. It comes in runs, so that it is no key of the shapes.
fn suppliers() -> Vec<u8> {
    table(1200, |rng, row| {
        let product = Rng::with_seed(row as u64 / 3).usize(..24);
        cells(&[word(product), word(100 + product * 3 + rng.usize(..3).min(rng.usize(..3)))])
    })
}

fn compounds() -> Vec<u8> {
    table(400, |rng, row| {
        let mut point = |_| format!("{},{}", rng.i32(-300..300), rng.i32(1000..1200));
        let points = (0..3 + row % 20).map(&mut point).collect::<Vec<_>>().join(" ");
        let path: String = (0..5 + row % 9).map(|step| ["l", "c", "m", " "][step % 4].to_owned() + &point(0)).collect();
        let name = letters(rng, 14);
        cells(&[
            format!("{}/{}.{:03}-x{row}", rng.u32(..9), rng.u32(..256), rng.u32(..1000)),
            points,
            format!("P{}z", path.replace(",-", "-").replace(" -", "-")),
            format!("{name}.txt"),
            if row % 30 == 0 { "none".into() } else { format!("files/{name}.html") },
            format!("{}\0{}", letters(rng, 3), letters(rng, row % 9)),
        ])
    })
}

fn binaries() -> Vec<u8> {
    table(200, |rng, row| {
        let mut uuid = || {
            let hex = format!("{:032x}", rng.u128(..));
            [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
        };
        let (small, capital) = (uuid(), uuid().to_uppercase());
        let base64 = |seed, len| base64_simd::STANDARD.encode_to_string(common::noise(seed, len));
        let long = base64(rng.u64(..), 150 + row);
        let lines: Vec<&str> = long.as_bytes().chunks(76).map(|line| str::from_utf8(line).unwrap()).collect();
        cells(&[
            if row % 50 == 9 { "unknown".into() } else { format!("{:032x}", rng.u128(..)) },
            format!("{:032X}", rng.u128(..)),
            format!("urn:uuid:{small}"),
            format!("{{{capital}}}"),
            base64(rng.u64(..), 40 + row % 3),
            format!("\n{}\n", lines.join("\n")),
        ])
    })
}

fn floats() -> Vec<u8> {
    let mut height = 412.0;
    table(400, |rng, row| {
        height += rng.f32() - 0.5;
        let wide = (rng.f64() - 0.5) * 10f64.powi(rng.i32(-6..6));
        cells(&[
            if row % 50 == 9 { "NaN".into() } else { format!("{wide:.5e}") },
            f64::from(height).to_string(),
            format!("{}", (rng.f32() - 0.5) / rng.f32().powi(3)),
        ])
    })
}

/// Strips of triangles, whose corners recur, and outlines that share their borders.
fn meshes() -> Vec<u8> {
    let corner =
        |id: usize| format!("{:.4} {:.4} {}", (id as f64).sin() * 40.0, (id * id) as f64 / 977.0, id % 50 * 17);
    let border =
        |id: usize| (0..9).map(move |step| format!("{:.6},{:.6}", ((id * 9 + step) as f64).cos(), id as f64 / 7.0));
    table(300, |rng, row| {
        let corners = [row, row + 1, row + 2 + rng.usize(..9), row + rng.usize(..30), row].map(corner);
        let outline: Vec<_> = border(row).chain(border(rng.usize(..=row).pow(2) / 300).rev()).collect();
        let (team, size) = (rng.usize(..150).pow(3) / 22_500 * 4, rng.usize(2..5));
        let team: String = (team..team + size).map(|member| format!("<by>{}</by>", word(member))).collect();
        cells(&[corners.join(" "), outline.join(if row % 40 == 0 { "\n" } else { " " })]) + &team
    })
}

fn identifiers() -> Vec<u8> {
    let id = |number: usize| format!("{:032x}", Rng::with_seed(number as u64).u128(..));
    table(300, |rng, row| {
        let link = if row % 40 == 3 { "none".into() } else { format!("#id-{}", id(rng.usize(..300))) };
        cells(&[format!("id-{}", id(row)), link, format!("doc.xml#id-{}", id(row * 7 % 300))])
    })
}

fn mail_dates() -> Vec<u8> {
    table(200, |rng, _| {
        // 2008-06-01 was a Sunday.
        let (day, hour, minute) = (rng.usize(1..=30), rng.u32(..24), rng.u32(..59));
        let weekday = ["Sat", "Sun", "Mon", "Tue", "Wed", "Thu", "Fri"][day % 7];
        cells(&[
            format!("{weekday}, {day:02} Jun 2008 {hour:02}:{minute:02}:30 GMT"),
            format!("{day} Jun 2008 {hour:02}:{:02} +0200", minute + rng.u32(..2)),
        ])
    })
}

/// Paths as a drawing program writes them, as a minifier does, and with every separator in place.
fn drawings() -> Vec<u8> {
    table(40, |rng, _| {
        let mut path = format!("M{},{}", rng.u32(..900), rng.u32(..900));
        for _ in 0..12 {
            let (letter, count) =
                [('l', 4), ('h', 1), ('V', 1), ('s', 4), ('c', 6), ('C', 6), ('a', 7)][rng.usize(..7)];
            let numbers: Vec<_> = (0..count).map(|_| (f64::from(rng.i32(-300..300)) / 100.0).to_string()).collect();
            path += &format!("{letter}{}{}", numbers.join(","), ["", "", "", "zm1,1"][rng.usize(..4)]);
        }
        let mut minified = String::new();
        for piece in path.replace("0.", ".").replace(",-", "-").split(',') {
            let has_point = minified.rsplit(|it: char| !it.is_ascii_digit() && it != '.').next().unwrap().contains('.');
            minified += if minified.is_empty() || has_point && piece.starts_with('.') { "" } else { " " };
            minified += piece;
        }
        cells(&[path.replace(",-", "-"), minified, path.replace(',', " ")])
    })
}

/// Prose with every kind of number and of rare word.
fn prose() -> Vec<u8> {
    table(400, |rng, _| {
        let token = |_| match rng.u32(..100) {
            0 => (rng.u32(..) >> (8 * rng.u32(..4))).to_string(),
            1 => rng.u32(1900..2030).to_string(),
            2 => format!("{}-03-{:02}", rng.u32(1980..2030), rng.u32(1..29)),
            3 => format!("{:02}-NOV-{}", rng.u32(1..29), rng.u32(1980..2030)),
            4 => format!("{}:{:02}{}m", rng.u32(1..13), rng.u32(..60), ["a", "p"][rng.usize(..2)]),
            5 => format!("{}-{}", rng.u32(100..200), rng.u32(200..300)),
            6 => format!("{}.{} or {}.{:02}", rng.u32(..900), rng.u32(..10), rng.u32(..900), rng.u32(..100)),
            7 => format!("{}{}, {}.", rng.u32(..90), letters(rng, 5), letters(rng, 8)),
            8 => format!("庭園の石{}", letters(rng, 4)),
            9 => format!("understanding{}", if rng.bool() { letters(rng, 4) } else { String::new() }),
            10..30 => word(rng.usize(..20)),
            _ => word(rng.usize(..600)),
        };
        (0..40).map(token).collect::<Vec<_>>().join(" ")
    })
}

/// So many shapes that the structure needs its longest codes.
pub fn many_shapes() -> Vec<u8> {
    table(25_000, |rng, row| format!("<e{}/><n>{}</n>", row % 8500, row * 1000 + rng.usize(..9)))
}

/// More words, each used twice, than codewords of two bytes can name.
pub fn many_words() -> Vec<u8> {
    let words = |row: usize| (0..20).map(|place| word(row / 2 * 20 + place) + " and the ").collect::<Vec<_>>();
    table(7000, |rng, row| {
        let mut words = words(row);
        rng.shuffle(&mut words);
        words.concat()
    })
}

/// UTF-16 with a surrogate pair, a lone surrogate and an odd length.
fn ragged_utf16(big_endian: bool) -> Vec<u8> {
    let text = [common::records(1, 20_000), "<!-- 🦀 -->".into()].concat();
    [common::utf16(&text, big_endian), vec![0xD8, 0xD8, b'!']].concat()
}

pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("nothing", Vec::new()),
        ("raw bytes", common::raw_bytes(1, 9000)),
        ("records", common::records(2, 60_000)),
        ("book", common::prose(3, 60_000)),
        ("odd spellings", common::odd_spellings(4, 40_000)),
        ("mangled", common::mangled(5, 40_000)),
        ("UTF-16LE", ragged_utf16(false)),
        ("UTF-16BE", ragged_utf16(true)),
        ("series", series()),
        ("tracks", tracks()),
        ("families", families()),
        ("scalars", scalars()),
        ("choices", choices()),
        ("suppliers", suppliers()),
        ("compounds", compounds()),
        ("binaries", binaries()),
        ("floats", floats()),
        ("meshes", meshes()),
        ("identifiers", identifiers()),
        ("mail dates", mail_dates()),
        ("drawings", drawings()),
        ("prose", prose()),
    ]
}
