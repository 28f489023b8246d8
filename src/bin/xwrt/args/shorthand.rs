//! Turns gzip's way to give a level, `-9` or `-c9v`, into `--level`, which the parser knows.

use clap::{Arg, Command};
use std::ffi::OsString;

pub fn expand_levels(command: &Command, mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let takes_value =
        |is_it: &dyn Fn(&Arg) -> bool| command.get_arguments().any(|arg| is_it(arg) && arg.get_action().takes_values());
    let mut out: Vec<OsString> = words.next().into_iter().collect();
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        let value_follows = if text == "--" {
            out.push(word);
            out.extend(words);
            break;
        } else if let Some(long) = text.strip_prefix("--") {
            out.push(word.clone());
            takes_value(&|arg| arg.get_long() == Some(long))
        } else if let Some(cluster) = text.strip_prefix('-').filter(|cluster| !cluster.is_empty()) {
            // Digits after a flag such as -T are its value.
            let valued = cluster.find(|flag| takes_value(&|arg| arg.get_short() == Some(flag)));
            let (flags, rest) = cluster.split_at(valued.unwrap_or(cluster.len()));
            let levels = flags.split(|flag: char| !flag.is_ascii_digit()).filter(|digits| !digits.is_empty());
            out.extend(levels.map(|digits| format!("--level={digits}").into()));
            let others = flags.replace(|flag: char| flag.is_ascii_digit(), "") + rest;
            out.extend((!others.is_empty()).then(|| format!("-{others}").into()));
            rest.len() == 1
        } else {
            out.push(word);
            false
        };
        if value_follows {
            out.extend(words.next());
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn only_digits_that_stand_as_flags_are_levels() {
        let cases = [
            ("-9 -12 -c3v -", "--level=9 --level=12 --level=3 -cv -"),
            ("-l6 -T2 -1cT2 -o -5", "-l6 -T2 --level=1 -cT2 -o -5"),
            ("--suffix -1 --rm -2 -- -3", "--suffix -1 --rm --level=2 -- -3"),
        ];
        for (given, wanted) in cases {
            let words = ["xwrt"].into_iter().chain(given.split(' ')).map(Into::into);
            let expanded = super::expand_levels(&crate::args::Args::command(), words);
            assert_eq!(expanded[1..], wanted.split(' ').collect::<Vec<_>>());
        }
    }
}
