//! Reads dates and times that inference leaves as text: by a `strftime` format, or as loose ISO 8601.

use chrono::format::{Fixed, Item, Numeric, Parsed, StrftimeItems, parse_and_remainder};
use chrono::{Datelike, NaiveDateTime};
use std::sync::LazyLock;

/// `%Y` takes any number, but a year below this was written with two digits, and its century is not known.
const FIRST_YEAR: i32 = 100;
const NANO_DIGITS: usize = 9;

/// What a time without a format may look like. The most common comes first.
static LOOSE: LazyLock<Vec<TimeFormat>> = LazyLock::new(|| {
    let clocks = ["T%H:%M:%S%.f", " %H:%M:%S%.f", "T%H:%M", " %H:%M", ""];
    let formats = clocks.iter().flat_map(|clock| ["%z", ""].map(|zone| format!("%Y-%m-%d{clock}{zone}")));
    formats.map(|format| TimeFormat::new(&format).expect("these formats are valid")).collect()
});

/// A date and a time as they are written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moment {
    pub(crate) local: NaiveDateTime,
    /// The seconds east of UTC, if it names a zone.
    pub(crate) offset: Option<i32>,
}

impl Moment {
    /// ISO 8601, also with digits left out, a space before the zone, or `UTC` or `GMT` for it.
    pub(crate) fn loose(text: &str) -> Option<Self> {
        LOOSE.iter().find_map(|format| format.read(text))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct TimeFormat {
    pub(crate) text: String,
    items: Vec<Item<'static>>,
}

/// An offset with or without a colon and minutes, or `Z`.
fn any_offset() -> Item<'static> {
    StrftimeItems::new("%#z").next().expect("it is one item")
}

fn is_zone(item: &Item<'_>) -> bool {
    use Fixed::{TimezoneName, TimezoneOffset, TimezoneOffsetColon};
    matches!(item, Item::Fixed(TimezoneName | TimezoneOffset | TimezoneOffsetColon)) || *item == any_offset()
}

impl TimeFormat {
    /// `None` if it has an unknown `%` code, or none at all.
    pub(crate) fn new(text: &str) -> Option<Self> {
        let items = StrftimeItems::new(text).parse_to_owned().ok()?;
        let has_code = items.iter().any(|item| matches!(item, Item::Numeric(..) | Item::Fixed(_)));
        // Every zone is read alike, and is then told by its variant alone.
        let items = items.into_iter().map(|item| if is_zone(&item) { Item::Fixed(Fixed::TimezoneName) } else { item });
        has_code.then(|| Self { text: text.to_owned(), items: items.collect() })
    }

    /// Whether what it reads is an instant, whatever the reader's zone.
    pub(crate) fn has_zone(&self) -> bool {
        let has_zone = |item: &Item<'_>| {
            matches!(item, Item::Fixed(Fixed::TimezoneName | Fixed::RFC3339) | Item::Numeric(Numeric::Timestamp, _))
        };
        self.items.iter().any(has_zone)
    }

    /// A month or a day that the format lacks is the first, and a time that it lacks is midnight.
    pub(crate) fn read(&self, mut text: &str) -> Option<Moment> {
        let mut parsed = Parsed::new();
        for item in &self.items {
            text = match item {
                Item::Fixed(Fixed::TimezoneName) => read_zone(text, &mut parsed)?,
                Item::Numeric(Numeric::Nanosecond, _) => read_fraction(text, &mut parsed)?,
                _ => parse_and_remainder(&mut parsed, text, [item].into_iter()).ok()?,
            };
        }
        if !text.is_empty() {
            return None;
        }
        if parsed.timestamp().is_some() {
            return Some(Moment { local: parsed.to_naive_datetime_with_offset(0).ok()?, offset: Some(0) });
        }
        // A setter fails, and changes nothing, if the text has given another value.
        if parsed.to_naive_date().is_err() {
            _ = (parsed.set_month(1), parsed.set_day(1));
        }
        if parsed.hour_mod_12().is_none() {
            _ = parsed.set_hour(0);
        }
        _ = parsed.set_minute(0);
        let local = parsed.to_naive_date().ok()?.and_time(parsed.to_naive_time().ok()?);
        (local.year() >= FIRST_YEAR).then_some(Moment { local, offset: parsed.offset() })
    }
}

/// An offset, `UTC` or `GMT`. For `%Z`, chrono itself would pass over any name and so misread the time.
fn read_zone<'a>(text: &'a str, parsed: &mut Parsed) -> Option<&'a str> {
    let text = text.trim_start();
    match ["UTC", "GMT"].iter().find_map(|name| text.strip_prefix(name)) {
        Some(rest) if !rest.starts_with(['+', '-']) => parsed.set_offset(0).ok().map(|()| rest),
        rest => parse_and_remainder(parsed, rest.unwrap_or(text), [any_offset()].iter()).ok(),
    }
}

/// `%f` as Python has it, the digits after the point. To chrono, the `25` of `.25` would be nanoseconds.
fn read_fraction<'a>(text: &'a str, parsed: &mut Parsed) -> Option<&'a str> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let digits = &digits[..digits.len().min(NANO_DIGITS)];
    let nanos = digits.parse::<i64>().ok()? * 10_i64.pow((NANO_DIGITS - digits.len()) as u32);
    parsed.set_nanosecond(nanos).ok().map(|()| rest)
}
