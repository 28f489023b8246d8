//! The finite state automaton: bytes to markup tokens, and text to words and typed values.

pub(crate) mod encoding;
mod find;
mod markup;
mod nesting;
pub(crate) mod typed;
mod vector;
pub(crate) mod words;

pub(crate) use crate::base::column::Span;
pub(crate) use find::{find_either, is_blank};
pub(crate) use markup::{Attribute, Kind, Scanner, Token, is_trail};
pub(crate) use nesting::{Nesting, OpenElements, closed_by};
pub(crate) use vector::common_prefix;
