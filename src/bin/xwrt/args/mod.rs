//! The command line. Help, completions and the man page all come from this definition.

pub mod collection;
mod idle;
mod lzcs;
pub mod manual;
mod mode;
mod parse;
mod patch;
pub mod query;
mod quick;
mod reading;
pub mod shorthand;
pub mod table;

pub use mode::Mode;
pub use parse::command_line;

use crate::sizes;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueHint};
use collection::CollectionArgs;
use lzcs::LzcsArgs;
use patch::PatchArgs;
use query::QueryArgs;
use reading::ReadingArgs;
use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;
use table::TableArgs;
use xwrt::{Backend, DecodeOptions, Form, Model, Options, Part};

const MODES: &str = "Modes";
const FILES: &str = "Files";
const PACKING: &str = "Packing";
const TRANSFORM: &str = "Parts of the transform";
const GENERAL: &str = "General";

const BACKENDS: [(&str, Backend); 7] = [
    ("store", Backend::Store),
    ("deflate", Backend::Deflate),
    ("zstd", Backend::Zstd),
    ("lzma", Backend::Lzma),
    ("bwt", Backend::Bwt),
    ("ppmd", Backend::Ppmd),
    ("mix", Backend::Mix),
];
const FAST_LEVEL: u32 = 1;
const BEST_LEVEL: u32 = 9;

/// Pack XML, or any other bytes, and get exactly the same bytes back
#[derive(Debug, Default, Parser)]
#[command(name = "xwrt", version, after_help = manual::after_help(), args_override_self = true)]
#[command(long_about = manual::DESCRIPTION, disable_help_flag = true, disable_version_flag = true)]
#[command(group = clap::ArgGroup::new("report").args(["list", "query", "grep", "paths"]).multiple(true))]
pub struct Args {
    /// Files to work on; none, or -, means standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// The long names of the flags on the command line.
    #[arg(skip)]
    given: Vec<String>,

    /// Pack (the default)
    #[arg(short = 'z', long, overrides_with = "decompress", help_heading = MODES)]
    #[arg(conflicts_with_all = ["test", "list", "range", "recover"])]
    compress: bool,
    /// Unpack
    #[arg(short, long, alias = "uncompress", help_heading = MODES)]
    decompress: bool,
    /// Turn gzip, bzip2, xz, Zstandard or zip files into archives
    #[arg(long, conflicts_with_all = ["test", "list", "range", "recover", "question", "lzcs"], help_heading = MODES)]
    recompress: bool,
    /// Decode and check, but write nothing
    #[arg(short, long, help_heading = MODES)]
    pub test: bool,
    /// Show sizes, level and memory; with -v, each container
    #[arg(long, conflicts_with_all = ["test", "range", "recover", "output"], help_heading = MODES)]
    list: bool,
    /// With --list, --query, --grep or --paths, print a JSON object a line
    #[arg(long, requires = "report", help_heading = MODES)]
    pub json: bool,
    /// Print LENGTH original bytes from OFFSET on
    #[arg(long, value_name = "OFFSET:LENGTH", value_parser = sizes::parse_range, help_heading = MODES)]
    #[arg(conflicts_with_all = ["test", "recover"])]
    range: Option<Range<u64>>,
    /// Unpack what is intact in a damaged archive
    #[arg(long, help_heading = MODES)]
    recover: bool,
    /// Train a model for small documents on files or folders of them
    #[arg(long, help_heading = MODES)]
    #[arg(conflicts_with_all = ["decompress", "recompress", "test", "list", "range", "recover", "question", "lzcs"])]
    train: bool,

    /// Pack or read with the trained model in FILE
    #[arg(short = 'D', long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = FILES)]
    pub model: Vec<PathBuf>,
    /// The same, loaded.
    #[arg(skip)]
    pub models: Vec<Model>,
    #[command(flatten)]
    pub patch: PatchArgs,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output", help_heading = FILES)]
    pub stdout: bool,
    /// Write to FILE
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = FILES)]
    pub output: Option<PathBuf>,
    /// Overwrite; write to a terminal; with -dc, pass other data through
    #[arg(short, long, help_heading = FILES)]
    pub force: bool,
    /// Keep the source (the default)
    #[arg(short, long, overrides_with = "rm", help_heading = FILES)]
    keep: bool,
    /// Remove the source once its output is verified and on disk
    #[arg(long, help_heading = FILES)]
    pub rm: bool,
    /// Read each new archive or edited file back, and check it
    #[arg(long, help_heading = FILES)]
    pub verify: bool,
    /// Work on the files in folders
    #[arg(short, long, help_heading = FILES)]
    pub recursive: bool,
    /// Use this suffix in place of .xwrt
    #[arg(short = 'S', long, value_name = ".SUF", help_heading = FILES)]
    suffix: Option<OsString>,

    /// 0 (transform only) to 14 (smallest); also -0 to -14 [default: 6]
    #[arg(short, long, value_name = "N", value_parser = parse_level, help_heading = PACKING)]
    #[arg(overrides_with_all = ["fast", "best"])]
    level: Option<u32>,
    /// Level 1
    #[arg(long, overrides_with = "best", help_heading = PACKING)]
    fast: bool,
    /// Level 9
    #[arg(long, help_heading = PACKING)]
    best: bool,
    /// store, deflate, zstd, lzma, bwt, ppmd or mix, not the level's own
    #[arg(long, value_name = "NAME", value_parser = backend_parser(), hide_possible_values = true)]
    #[arg(help_heading = PACKING)]
    backend: Option<Backend>,
    /// Sort nodes by their path (XBW), then use PPMd
    #[arg(long, conflicts_with = "index", help_heading = PACKING)]
    xbw: bool,
    /// Write a self-index, for fast queries
    #[arg(long, help_heading = PACKING)]
    index: bool,
    /// The most input in one block, 1K to 1G (K, M and G are powers of 1024)
    #[arg(long, value_name = "SIZE", value_parser = sizes::parse_usize, help_heading = PACKING)]
    block_size: Option<usize>,

    #[command(flatten)]
    pub query: QueryArgs,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub reading: ReadingArgs,
    #[command(flatten)]
    pub collection: CollectionArgs,
    #[command(flatten)]
    pub lzcs: LzcsArgs,

    /// Uses that put a word in the dictionary
    #[arg(long, value_name = "N", help_heading = TRANSFORM)]
    min_frequency: Option<u32>,
    /// Memory at which the dictionary stops growing
    #[arg(long, value_name = "SIZE", value_parser = sizes::parse_usize, help_heading = TRANSFORM)]
    dictionary_memory: Option<usize>,
    /// No codewords for frequent words
    #[arg(long, help_heading = TRANSFORM)]
    no_dictionary: bool,
    /// No grouping of values by element
    #[arg(long, help_heading = TRANSFORM)]
    no_containers: bool,
    /// No typed streams for numbers and dates
    #[arg(long, help_heading = TRANSFORM)]
    no_numbers: bool,
    /// No stream for words outside the dictionary
    #[arg(long, help_heading = TRANSFORM)]
    no_letter_stream: bool,
    /// No implied spaces between words
    #[arg(long, help_heading = TRANSFORM)]
    no_spaceless: bool,

    /// The most threads to use [default: 0, one per core]
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0, hide_default_value = true, help_heading = GENERAL)]
    pub threads: usize,
    /// Use fewer threads, or fail, to stay within SIZE (0: no limit)
    #[arg(long, value_name = "SIZE", alias = "memory", value_parser = sizes::parse, help_heading = GENERAL)]
    memlimit: Option<u64>,
    /// Report on each file
    #[arg(short, long, overrides_with = "quiet", help_heading = GENERAL)]
    pub verbose: bool,
    /// No warnings and no progress bar
    #[arg(short, long, help_heading = GENERAL)]
    pub quiet: bool,
    /// Print completions for bash, zsh, fish, elvish or powershell
    #[arg(long, value_name = "SHELL", hide_possible_values = true, help_heading = GENERAL)]
    completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, help_heading = GENERAL)]
    man: bool,
    /// Print help: -h the common flags, --help all
    #[arg(short, long, action = clap::ArgAction::HelpShort, help_heading = GENERAL)]
    help: (),
    /// Print the version
    #[arg(short = 'V', long, action = clap::ArgAction::Version, help_heading = GENERAL)]
    version: (),
}

fn parse_level(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(|_| "-l takes a level from 0 to 14; to list an archive, use --list")
}

fn backend_parser() -> impl TypedValueParser<Value = Backend> {
    let find = |name: String| BACKENDS.iter().find(|known| known.0 == name).map(|known| known.1).ok_or("unknown");
    PossibleValuesParser::new(BACKENDS.map(|(name, _)| name)).try_map(find)
}

impl Args {
    pub fn suffix(&self) -> OsString {
        self.suffix.clone().unwrap_or_else(|| if self.lzcs.lzcs { ".lzcs" } else { ".xwrt" }.into())
    }

    pub fn memory_limit(&self) -> Option<u64> {
        self.memlimit.filter(|&bytes| bytes > 0)
    }

    pub fn options(&self) -> Options {
        fn set<T>(options: Options, value: Option<T>, setter: fn(Options, T) -> Options) -> Options {
            value.into_iter().fold(options, setter)
        }
        let level = self.level.or(self.fast.then_some(FAST_LEVEL)).or(self.best.then_some(BEST_LEVEL));
        let mut options = set(Options::new().threads(self.threads), level, Options::level);
        options = set(options, self.backend, Options::backend);
        options = set(options, self.xbw.then_some(Form::Xbw).or(self.index.then_some(Form::Index)), Options::form);
        options = set(options, self.models.last(), Options::model);
        options = self.patch.bases().fold(options, Options::patch_from);
        options = set(options, self.block_size, Options::block_size);
        options = set(options, self.min_frequency, Options::min_frequency);
        options = set(options, self.dictionary_memory, Options::dictionary_memory);
        options = set(options, self.memory_limit(), Options::memory_limit);
        let parts = [
            (self.no_dictionary, Part::Dictionary),
            (self.no_containers, Part::Containers),
            (self.no_numbers, Part::Numbers),
            (self.no_letter_stream, Part::LetterStream),
            (self.no_spaceless, Part::Spaceless),
        ];
        parts.into_iter().filter_map(|(is_off, part)| is_off.then_some(part)).fold(options, Options::without)
    }

    pub fn decode_options(&self) -> DecodeOptions {
        let options = self.models.iter().fold(DecodeOptions::new().threads(self.threads), DecodeOptions::model);
        let options = self.patch.bases().fold(options, DecodeOptions::patch_from);
        self.memory_limit().into_iter().fold(options, DecodeOptions::memory_limit)
    }
}
