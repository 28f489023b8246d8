//! A document as a row of phrases, each foreseen from the samples and from the document so far.

pub(super) mod ballot;
mod code;
mod counts;
pub(super) mod guide;
mod phrase;
mod place;
mod samples;
mod walk;

pub(super) use code::{Event, Phrasebook, Spell, Trust, Unspell};
pub(super) use phrase::{Document, Kind};
pub(super) use place::Place;
pub(super) use samples::{NO_PHRASE, Samples};
