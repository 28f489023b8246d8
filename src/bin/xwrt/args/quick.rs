//! A fast path for the plainest lines that pack or unpack. Building the full parser takes a third of the start-up.

use super::Args;
use std::ffi::OsString;

/// The short flags that it knows, with their long names, in the order of their definitions. None conflict.
const FLAGS: [(char, &str); 8] = [
    ('d', "decompress"),
    ('t', "test"),
    ('c', "stdout"),
    ('f', "force"),
    ('k', "keep"),
    ('l', "level"),
    ('T', "threads"),
    ('q', "quiet"),
];

/// What the full parser makes of the words after the command's name; `None` for any that it must judge itself.
pub fn parse(mut words: impl Iterator<Item = OsString>) -> Option<Args> {
    let (mut args, mut is_given) = (Args::default(), [false; FLAGS.len()]);
    while let Some(word) = words.next() {
        if !word.is_empty() && (word == "-" || !word.as_encoded_bytes().starts_with(b"-")) {
            args.files.push(word.into());
            continue;
        }
        let mut rest = word.to_str()?.strip_prefix('-')?;
        while let Some(first) = rest.chars().next() {
            // gzip's `-9` is `-l9`.
            let flag = if first.is_ascii_digit() { 'l' } else { first };
            let index = FLAGS.iter().position(|known| known.0 == flag).filter(|&index| !is_given[index])?;
            is_given[index] = true;
            rest = &rest[usize::from(flag == first)..];
            let mut value = || match std::mem::take(&mut rest) {
                "" => words.next()?.to_str()?.parse::<u16>().ok(),
                attached => attached.parse().ok(),
            };
            match flag {
                'd' => args.decompress = true,
                't' => args.test = true,
                'c' => args.stdout = true,
                'f' => args.force = true,
                'k' => args.keep = true,
                'l' => args.level = Some(value()?.into()),
                'T' => args.threads = value()?.into(),
                _ => args.quiet = true,
            }
        }
    }
    args.given = FLAGS.iter().zip(is_given).filter(|(_, is_given)| *is_given).map(|(flag, _)| flag.1.into()).collect();
    Some(args)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_full_parser() {
        let parts =
            ["-d", "-dc", "-t", "-fk", "-q", "-l", "-l3", "-9", "-c12", "-1c", "-T", "-T2", "4", "a", "-", "", "--"];
        let (mut rng, mut taken) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..400 {
            let words: Vec<OsString> = (0..rng.usize(..5)).map(|_| parts[rng.usize(..parts.len())].into()).collect();
            if let Some(quick) = parse(words.iter().cloned()) {
                let full = super::super::parse::in_full(["xwrt".into()].into_iter().chain(words.iter().cloned()));
                assert_eq!(format!("{quick:?}"), format!("{:?}", full.unwrap()), "{words:?}");
                taken += 1;
            }
        }
        assert!(taken > 100);
    }
}
