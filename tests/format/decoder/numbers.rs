//! Series, and the sections "4, decimal; 5, date; 6, timestamp" and "14, mail date".

use super::Met;
use super::codecs::{Column, Part, sized};
use super::reader::{Reader, zigzag};

const DECIMAL: u8 = 4;
const DATE: u8 = 5;
const MAIL_DATE: u8 = 14;
const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const DAY: i128 = 86_400;

pub fn series(part: &mut Part, count: usize, met: &mut Met) -> Vec<i64> {
    let origin = met.note("origin", part.header.u8());
    let (base, step, mut numbers) = (zigzag(part.header.varint()), part.header.varint() as i64, Vec::<i64>::new());
    for code in part.codes().take(count) {
        let back = |places: u8| numbers.len().checked_sub(places.into()).map_or(base, |index| numbers[index]);
        let (from, steps) = match origin {
            0 => (base, code as i64),
            1 => (base, zigzag(code)),
            2 => (back(1).wrapping_mul(2).wrapping_sub(back(2)), zigzag(code)),
            3..=10 => (back(origin - 2), zigzag(code)),
            _ => panic!("origin {origin}"),
        };
        numbers.push(from.wrapping_add(steps.wrapping_mul(step)));
    }
    numbers
}

/// The days from 0000-03-01 to the first of a month. Month 13 is the next January.
fn days_to(year: i128, month: i128) -> i128 {
    let (year, months_since_march) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let months: i128 = [31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31][..months_since_march as usize].iter().sum();
    year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + months
}

fn date(days: i128) -> String {
    let year = (days / 366..).find(|&year| days_to(year + 1, 1) > days).unwrap();
    let month = (1..=12).rfind(|&month| days_to(year, month) <= days).unwrap();
    format!("{year:04}-{month:02}-{:02}", days - days_to(year, month) + 1)
}

pub fn decimal(number: i128, scale: usize, width: usize, keep: usize) -> String {
    spell(DECIMAL, number, scale, width, keep)
}

fn spell(codec: u8, number: i128, scale: usize, width: usize, keep: usize) -> String {
    let unit = 10i128.pow(scale as u32);
    let (whole, mut fraction) = (number.abs() / unit, (unit + number.abs() % unit).to_string().split_off(1));
    while fraction.len() > keep && fraction.ends_with('0') {
        fraction.pop();
    }
    if !fraction.is_empty() {
        fraction.insert(0, '.');
    }
    match codec {
        DECIMAL => {
            let digits = if whole == 0 { String::new() } else { whole.to_string() };
            format!("{}{digits:0>width$}{fraction}", if number < 0 { "-" } else { "" })
        }
        DATE => date(whole),
        MAIL_DATE => {
            let iso = spell(6, whole, 0, width & 2, 0);
            let weekday = ["Wed, ", "Thu, ", "Fri, ", "Sat, ", "Sun, ", "Mon, ", "Tue, "][(whole / DAY % 7) as usize];
            let (month, day) = (MONTHS[iso[5..7].parse::<usize>().unwrap() - 1], iso[8..10].parse::<u8>().unwrap());
            format!("{}{day:0keep$} {month} {} {}", [weekday, ""][width & 1], &iso[..4], &iso[11..])
        }
        _ => {
            let seconds = if width & 2 == 0 { format!(":{:02}{fraction}", whole % 60) } else { String::new() };
            let (hours, minutes) = (whole % DAY / 3600, whole / 60 % 60);
            format!("{}{}{hours:02}:{minutes:02}{seconds}", date(whole / DAY), ["T", " "][width & 1])
        }
    }
}

fn skip(text: &mut Reader, prefix: &[u8]) -> bool {
    text.0.strip_prefix(prefix).inspect(|rest| text.0 = rest).is_some()
}

/// Reads up to `most` digits. Returns their number and how many they are.
fn digits(text: &mut Reader, most: usize) -> (i128, usize) {
    let len = text.0.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
    (text.take(len).iter().fold(0, |number, digit| number * 10 + i128::from(digit - b'0')), len)
}

/// Reads one of the `separators`, then two digits that make at most `most`.
fn field(text: &mut Reader, separators: &[u8], most: i128) -> Option<i128> {
    separators.iter().find(|&&separator| skip(text, &[separator]))?;
    let (number, len) = digits(text, 2);
    (len == 2 && number <= most).then_some(number)
}

/// Reads a fraction in units of 10^-scale.
fn fraction(text: &mut Reader, scale: usize) -> Option<i128> {
    let (number, len) = skip(text, b".").then(|| digits(text, scale))?;
    (len > 0).then(|| number * 10i128.pow((scale - len) as u32))
}

/// The number that `text` starts with.
fn leading_number(codec: u8, text: &mut Reader, scale: usize) -> Option<i128> {
    let unit = 10i128.pow(scale as u32);
    if codec == DECIMAL {
        let sign = if skip(text, b"-") { -1 } else { 1 };
        let magnitude = digits(text, 19).0 * unit + fraction(text, scale).unwrap_or(0);
        return (magnitude < 1 << 63).then_some(sign * magnitude);
    }
    if codec == MAIL_DATE {
        let whole = text.0;
        text.0 = text.0.get(if whole.first()?.is_ascii_digit() { 0 } else { 5 }..)?;
        let day = digits(text, 2).0;
        let month = MONTHS.iter().position(|name| skip(text, format!(" {name} ").as_bytes()))? + 1;
        let iso = [text.0.get(..4)?, format!("-{month:02}-{day:02}").as_bytes(), &text.0[4..]].concat();
        let number = leading_number(6, &mut Reader(&iso), 0)?;
        let spellings = [(2, 1), (2, 2), (3, 1), (3, 2)].map(|(width, keep)| spell(codec, number, 0, width, keep));
        return spellings.iter().any(|spelling| whole.starts_with(spelling.as_bytes())).then_some(number);
    }
    let (year, year_len) = digits(text, 4);
    let (month, day) = (field(text, b"-", 12).filter(|&month| month > 0)?, field(text, b"-", 31)?);
    let days = days_to(year, month) + day - 1;
    if year_len < 4 || day == 0 || days < 0 || days >= days_to(year, month + 1) {
        return None;
    }
    if codec == DATE {
        return Some(days);
    }
    let minutes = days * DAY + field(text, b"T ", 23)? * 3600 + field(text, b":", 59)? * 60;
    let seconds = field(text, b":", 59).map_or(0, |seconds| seconds * unit + fraction(text, scale).unwrap_or(0));
    Some(minutes * unit + seconds)
}

pub fn column(part: &mut Part, codec: u8, count: usize, partners: Option<&Column>, met: &mut Met) -> Column {
    let header = &mut part.header;
    let (flags, scale) = (header.u8(), usize::from(header.u8()));
    let forms: Vec<_> =
        (0..=header.size()).map(|_| (header.u8(), header.u8(), header.bytes(), header.bytes())).collect();
    let (size, selectors) = (header.size(), part.sizes(count));
    let odd_count = selectors.iter().filter(|&&selector| selector == 1).count();
    assert_eq!(met.note("odd numbers", flags & 2 != 0), odd_count > 0);
    let mut numbers = series(part, count - odd_count, met).into_iter();
    let mut odd = part.if_any(odd_count, met);
    let value = |(index, selector): (usize, usize)| {
        if selector == 1 {
            return odd.next().unwrap();
        }
        let mut number = numbers.next().unwrap();
        if flags & 1 != 0 {
            met.note("notation with offsets", (codec - DECIMAL).min(3));
            let mut partner = Reader(&partners.unwrap()[index]);
            skip(&mut partner, forms[0].2);
            number = number.wrapping_add(leading_number(codec, &mut partner, scale).unwrap_or(0) as i64);
        }
        let (width, keep, prefix, suffix) = forms[selector.saturating_sub(1)];
        if codec == MAIL_DATE {
            met.note("mail date variant", width);
        }
        [prefix, spell(codec, number.into(), scale, width.into(), keep.into()).as_bytes(), suffix].concat()
    };
    sized(size, selectors.into_iter().enumerate().map(value))
}
