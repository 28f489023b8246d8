//! Byte counts as people write and read them.

use std::ops::Range;

const UNITS: [&str; 5] = ["B", "KiB", "MiB", "GiB", "TiB"];

/// A whole number with an optional unit: `4096`, `64K`, `32MiB`, `1g`. Units are powers of 1024.
pub fn parse(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a whole number of bytes, with K, M or G if you like";
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim_start().to_ascii_uppercase();
    let spells = |name: &&str| ["", "B", "IB"].iter().any(|tail| unit.strip_prefix(&name[..1]) == Some(tail));
    let power = if unit.is_empty() { 0 } else { UNITS.iter().position(spells).ok_or(EXPECTED)? };
    digits.parse::<u64>().map_err(|_| EXPECTED)?.checked_mul(1 << (10 * power)).ok_or("the size is too large")
}

pub fn parse_usize(text: &str) -> Result<usize, &'static str> {
    parse(text)?.try_into().map_err(|_| "the size is too large")
}

/// `OFFSET:LENGTH`, or `OFFSET:` for all the rest.
pub fn parse_range(text: &str) -> Result<Range<u64>, &'static str> {
    let (offset, len) = text.split_once(':').ok_or("expected OFFSET:LENGTH, such as 20M:5000")?;
    let (offset, len) = (parse(offset)?, if len.is_empty() { u64::MAX } else { parse(len)? });
    Ok(offset..offset.saturating_add(len))
}

/// `812 B`, `31.4 MiB`.
pub fn display(bytes: u64) -> String {
    match (bytes.max(1).ilog2() as usize / 10).min(UNITS.len() - 1) {
        0 => format!("{bytes} B"),
        power => format!("{:.1} {}", bytes as f64 / (1u64 << (10 * power)) as f64, UNITS[power]),
    }
}

/// `part` as a percentage of `whole`.
pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.2}%", 100.0 * part as f64 / whole as f64) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_parse_and_print() {
        assert_eq!(["7", "7B", "2k", "3MiB", "1 GB"].map(parse), [7, 7, 2 << 10, 3 << 20, 1 << 30].map(Ok));
        assert_eq!(["", "K", "1.5M", "-1", "1X", "99999999999T"].map(|text| parse(text).ok()), [None; 6]);
        assert_eq!(["1K:5", "9:"].map(parse_range), [Ok(1024..1029), Ok(9..u64::MAX)]);
        assert_eq!([0, 1023, 1536, 5 << 30].map(display), ["0 B", "1023 B", "1.5 KiB", "5.0 GiB"]);
    }
}
