//! Which flags have no effect in which mode, or not the one that was probably meant. Each draws a note, so that
//! nobody relies on it.

use super::{Args, Mode};
use crate::report::printable;
use std::io::{self, IsTerminal};
use std::path::Path;

impl Args {
    /// A line for each flag that was given in vain.
    pub fn idle_notes(&self) -> impl Iterator<Item = String> {
        let flags = self.given.chunk_by(String::eq).map(|repeats| &repeats[0]);
        let idle = flags.filter(|flag| self.has_effect(flag) == Some(false));
        let notes = idle.map(|flag| format!("--{flag} has no effect {}", self.circumstance(flag)));
        notes.chain([self.second_table(), self.count_meant(), self.file_meant()].into_iter().flatten())
    }

    fn second_table(&self) -> Option<String> {
        let Mode::Table(rows) = self.mode() else { return None };
        self.given.iter().filter(|flag| *flag == "table").nth(1)?;
        Some(format!("only the last --table counts, {rows:?}; to join paths, put | between them"))
    }

    fn count_meant(&self) -> Option<String> {
        (self.mode() == Mode::Grep && self.stdout && !self.query.count)
            .then(|| "-c means standard output, as it does for gzip; to count the hits, use --count".into())
    }

    /// `xwrt --table data.xml` takes the file's name for the expression, and waits for standard input.
    fn file_meant(&self) -> Option<String> {
        let is_typed = io::stdin().is_terminal();
        let (flag, what, value) = match self.mode() {
            _ if !self.files.is_empty() => return None,
            Mode::Table(rows) => ("table", "XPATH", rows),
            Mode::Query(expression) | Mode::Edit(expression) => ("query", "XPATH", expression),
            Mode::Grep if is_typed => ("grep", "STRING", self.query.grep.last()?.as_str()),
            _ => return None,
        };
        let (path, name) = (Path::new(value), printable(value.as_bytes()));
        let is_file = path.is_file() && (is_typed || path.extension().is_some());
        (is_file || (is_typed && crate::suffix::strip(path, &self.suffix()).is_some()))
            .then(|| format!("{name} is taken for {what}, and no file is named; write --{flag} {what} {name}"))
    }

    fn circumstance(&self, flag: &str) -> &'static str {
        match self.mode() {
            mode if self.test && (mode.is_whole() || mode == Mode::Recover) => "with --test",
            Mode::Unpack if flag == "rm" && self.collection.member().is_some() => "with --member",
            mode if flag == "rm" && mode.is_whole() => "unless one file is written from another",
            _ if flag == "include" && !self.recursive => "without -r",
            Mode::Query(_) if flag == "text" && self.collection.files_with_matches => "with --files-with-matches",
            Mode::Query(_) if flag == "text" => "with --json",
            _ if flag == "output" && self.query.explain => "with --explain",
            Mode::Query(_) if flag == "standalone" => "with --count or --text",
            Mode::Pack => "when packing",
            Mode::Recompress => "with --recompress",
            Mode::Unpack => "when unpacking",
            Mode::Range(_) => "with --range",
            Mode::Recover => "with --recover",
            Mode::List if self.collection.members => "with --members",
            Mode::List => "with --list",
            Mode::Train => "with --train",
            Mode::Query(_) => "with --query",
            Mode::Edit(_) => "on an edit",
            Mode::Grep => "with --grep",
            Mode::Paths => "with --paths",
            Mode::Table(_) => "with --table",
            Mode::Reduce => "when writing LZCS text",
            Mode::Expand => "when expanding LZCS text",
            Mode::Append(_) => "with --append-to",
            Mode::Node(_) => "with --node",
            Mode::Man => "with --man",
            Mode::Completions(_) => "with --completions",
        }
    }

    /// Whether the flag, by its long name, changes the work or asks for what the mode does anyway.
    /// `None` for a flag that is missing here, which a test rules out.
    fn has_effect(&self, flag: &str) -> Option<bool> {
        let mode = self.mode();
        let (lists_members, takes_member) = (self.collection.members, self.collection.member().is_some());
        let reads_files = !matches!(mode, Mode::Man | Mode::Completions(_));
        let writes = !self.test && (mode.is_whole() || matches!(mode, Mode::Range(_) | Mode::Recover));
        let is_text = matches!(mode, Mode::Reduce | Mode::Expand | Mode::Append(_) | Mode::Node(_));
        let decodes = reads_files && (mode != Mode::List || self.verbose || lists_members);
        // `tar -I` adds -d to the flags that it packed with.
        let is_from_tar = self.decompress && mode.is_whole();
        let to_stream = self.stdout || self.output.as_ref().is_some_and(|path| path.as_os_str() == "-");
        Some(match flag {
            "compress" => mode.packs() || matches!(mode, Mode::Append(_)),
            "decompress" => {
                matches!(mode, Mode::Unpack | Mode::Expand | Mode::Range(_) | Mode::Recover | Mode::Node(_))
            }
            "test" => matches!(mode, Mode::Unpack | Mode::Expand | Mode::Recover),
            "recompress" => mode == Mode::Recompress || is_from_tar,
            "train" => mode == Mode::Train,
            "model" => reads_files && !is_text && !(mode == Mode::Pack && (self.xbw || self.index)),
            "list" => mode == Mode::List,
            "range" => matches!(mode, Mode::Range(_)),
            "recover" => mode == Mode::Recover,
            "query" | "grep" | "paths" | "ignore-case" | "dtd" | "strict" => mode.reads_documents(),
            "count" => matches!(mode, Mode::Query(_) | Mode::Grep),
            "text" => matches!(mode, Mode::Query(_)) && !self.json && !self.collection.files_with_matches,
            "var" | "namespace" => matches!(mode, Mode::Query(_) | Mode::Edit(_) | Mode::Table(_)),
            "standalone" => matches!(mode, Mode::Query(_)) && self.query.prints_markup(self.json),
            "set" | "delete" | "insert-after" | "append-child" => matches!(mode, Mode::Edit(_)),
            "table" | "column" | "format" | "schema" | "all-text" | "verbatim" | "schema-from" | "type" | "nested"
            | "trim" | "skip-broken" => matches!(mode, Mode::Table(_)),
            "limit" => matches!(mode, Mode::Query(_) | Mode::Grep | Mode::Table(_)),
            "explain" => matches!(mode, Mode::Query(_) | Mode::Edit(_) | Mode::Table(_)),
            "patch-from" => reads_files && !is_text && mode != Mode::Train,
            "json" => matches!(mode, Mode::List | Mode::Query(_) | Mode::Grep | Mode::Paths),
            "null" => matches!(mode, Mode::Query(_) | Mode::Grep | Mode::Paths) || lists_members,
            "lzcs" => is_text || (mode.reads_documents() && self.recursive),
            "append-to" => matches!(mode, Mode::Append(_)),
            "node" => matches!(mode, Mode::Node(_)),
            "min-length" => matches!(mode, Mode::Reduce | Mode::Append(_)) || is_from_tar,
            "max-output" => is_text,
            "man" => mode == Mode::Man,
            "completions" => matches!(mode, Mode::Completions(_)),

            "stdout" => !self.test,
            "output" => writes || mode == Mode::Train || (mode.reads_documents() && !self.query.explain),
            "force" => reads_files && !matches!(mode, Mode::Append(_) | Mode::Node(_)),
            "keep" => reads_files && (!matches!(mode, Mode::Edit(_)) || self.stdout || self.output.is_some()),
            "rm" => writes && mode.is_whole() && !to_stream && !self.files.is_empty() && !takes_member,
            "verify" => mode.packs() || matches!(mode, Mode::Edit(_)) || is_from_tar,
            "recursive" => reads_files,
            "include" => {
                (reads_files && self.recursive) || mode == Mode::Train || mode.reads_documents() || lists_members
            }
            "members" => mode == Mode::List,
            "member" => reads_files,
            "files-with-matches" => matches!(mode, Mode::Query(_) | Mode::Grep),
            "suffix" => (writes && !matches!(mode, Mode::Range(_))) || mode.reads_documents() || self.recursive,

            "level" | "fast" | "best" | "backend" | "xbw" | "index" | "block-size" | "min-frequency"
            | "dictionary-memory" | "no-dictionary" | "no-containers" | "no-numbers" | "no-letter-stream"
            | "no-spaceless" => matches!(mode, Mode::Pack | Mode::Recompress) || self.decompress,

            "threads" => (decodes && !is_text) || is_from_tar,
            "memlimit" => decodes,
            "verbose" => mode.is_whole() || mode.reads_documents() || mode == Mode::List,
            "quiet" | "help" | "version" => true,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::{CommandFactory, Parser};

    #[test]
    fn every_flag_is_judged() {
        let (args, command) = (Args::parse_from(["xwrt"]), Args::command());
        let mut flags = command.get_arguments().filter_map(clap::Arg::get_long);
        assert_eq!(flags.find(|flag| args.has_effect(flag).is_none()), None);
    }
}
