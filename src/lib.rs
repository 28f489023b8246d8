//! A lossless XML compressor.

mod archive;
mod backend;
mod codec;
mod column;
mod digits;
mod error;
mod estimate;
mod fault;
mod intern;
mod layout;
pub mod lzcs;
mod options;
mod parallel;
mod prefetch;
pub mod query;
mod scan;
mod split;
mod wire;
pub mod xbw;

pub use archive::public::*;
pub use error::*;
pub use options::{Backend, Form, Options, Part};

/// TEMPORARY tuning knob.
pub(crate) fn tune(name: &'static str, default: usize) -> usize {
    static KNOBS: std::sync::LazyLock<Vec<(String, usize)>> = std::sync::LazyLock::new(|| {
        std::env::var("TUNE")
            .unwrap_or_default()
            .split(',')
            .filter_map(|knob| knob.split_once('='))
            .map(|(name, value)| (name.into(), value.parse().unwrap()))
            .collect()
    });
    KNOBS.iter().find(|knob| knob.0 == name).map_or(default, |knob| knob.1)
}
