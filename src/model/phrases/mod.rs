//! Codes a document as a sequence of phrases, each predicted from the samples and from the document so far.

mod code;
mod counts;
pub(super) mod match_model;
mod phrase;
mod place;
mod samples;
pub(super) mod scores;
mod state;

pub(super) use code::{Event, LiteralDecoder, LiteralEncoder, Parameters, PhraseModel};
pub(super) use phrase::{Document, PhraseKind};
pub(super) use place::Position;
pub(super) use samples::{NO_PHRASE, Samples};
