//! Patches: a version packed against an earlier one.

mod bases;
#[cfg(all(unix, feature = "cli"))]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod packing;
mod reading;
mod series;
#[cfg(all(unix, feature = "cli"))]
#[allow(dead_code)]
#[path = "../command/shell.rs"]
mod shell;

use xwrt::{Base, DecodeOptions, Options, Source};

fn base(bytes: &[u8]) -> Base {
    Base::new(Source::bytes(bytes.to_vec()), "feeds/old.xml")
}

fn with(base: &Base) -> DecodeOptions {
    DecodeOptions::new().patch_from(base)
}

/// The archive of `new` against `old`, once it has been seen to unpack.
#[track_caller]
fn patch(old: &[u8], new: &[u8], options: &Options) -> Vec<u8> {
    let archive = xwrt::compress(new, &options.clone().patch_from(&base(old))).unwrap();
    assert!(xwrt::decompress_with(&archive, &with(&base(old))).unwrap() == new);
    archive
}
