//! Runs the scanner over a stream of any length, a window at a time.

use super::syntax::{MAX_MARK, Mark, find_mark, read_mark};
use super::{Error, Options};
use crate::scan::{Kind, Scanner};
use std::io::Read;
use std::ops::ControlFlow;

/// Tunable: the first window is small, because a caller may want one node only. Windows then double.
const FIRST_WINDOW: usize = 512;
const USUAL_WINDOW: usize = 1 << 20;
/// Frozen, since readers count on it: in a document, a comment or tag longer than this is taken as text.
const MAX_DOCUMENT_WINDOW: usize = 32 << 20;
/// Escapes can double the length of a token.
const MAX_LZCS_WINDOW: usize = 4 * MAX_DOCUMENT_WINDOW;

/// What LZCS needs to know of a token.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Item<'a> {
    /// A start tag, with its name.
    Start(&'a [u8]),
    /// An end tag, with its name.
    End(&'a [u8]),
    /// An empty-element tag, comment, CDATA section, instruction or document type declaration.
    Leaf,
    /// A text block. Unless it is `complete`, more of it may follow.
    Text { complete: bool },
    /// Only in LZCS text.
    Reference(u64),
}

pub(super) type Flow = Result<ControlFlow<()>, Error>;
pub(super) const GO_ON: Flow = Ok(ControlFlow::Continue(()));

/// Visits the items of a document, with their bytes.
pub(super) fn of_document(
    input: impl Read,
    options: &Options,
    visit: impl FnMut(Item, &[u8]) -> Flow,
) -> Result<(), Error> {
    scan(input, MAX_DOCUMENT_WINDOW, options, visit)
}

/// Visits the items of LZCS text that begins at offset `at`, with their bytes and offsets.
pub(super) fn of_lzcs(
    input: impl Read,
    mut at: u64,
    mut visit: impl FnMut(Item, &[u8], u64) -> Flow,
) -> Result<(), Error> {
    scan(input, MAX_LZCS_WINDOW, &Options::new(), |item, bytes| {
        let base = at;
        at += bytes.len() as u64;
        let (mut start, mut from) = (0, 0);
        while let Some(found) = find_mark(&bytes[from..]) {
            let mark_at = from + found;
            let offset = base + mark_at as u64;
            let (mark, len) = read_mark(&bytes[mark_at..], offset)?;
            from = mark_at + len;
            let Mark::Reference(target) = mark else { continue };
            if !matches!(item, Item::Text { .. }) {
                return Err(Error::Malformed { at: offset });
            }
            let text = &bytes[start..mark_at];
            if (!text.is_empty() && visit(Item::Text { complete: true }, text, base + start as u64)?.is_break())
                || visit(Item::Reference(target), &bytes[mark_at..from], offset)?.is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
            start = from;
        }
        if start == bytes.len() { GO_ON } else { visit(item, &bytes[start..], base + start as u64) }
    })
}

/// Windows are always filled, so the items do not depend on how reads arrive.
fn scan(
    mut input: impl Read,
    max_window: usize,
    options: &Options,
    mut visit: impl FnMut(Item, &[u8]) -> Flow,
) -> Result<(), Error> {
    let (mut buffer, mut window) = (Vec::new(), FIRST_WINDOW);
    loop {
        // A long token is copied twice: to its signature, and to the output.
        options.check_memory(if window > USUAL_WINDOW { 3 * window } else { buffer.len() })?;
        let wanted = window - buffer.len();
        buffer.reserve(wanted);
        let at_end = input.by_ref().take(wanted as u64).read_to_end(&mut buffer)? < wanted;
        let can_wait = !at_end && window < max_window;
        let mut used = 0;
        for token in Scanner::new(&buffer).keeping_attributes(0) {
            let (mut bytes, name) = (token.span.of(&buffer), token.inner.of(&buffer));
            let is_last = used + bytes.len() == buffer.len();
            let item = match token.kind {
                Kind::StartTag => Item::Start(name),
                Kind::EndTag => Item::End(name),
                Kind::Text if at_end => Item::Text { complete: !is_last },
                Kind::Text if (is_last || may_hold_long_markup(bytes)) && can_wait => break,
                Kind::Text if is_last && used > 0 => break,
                Kind::Text if is_last => {
                    let tail = bytes.len() - MAX_MARK;
                    bytes = &bytes[..memchr::memrchr(b'<', &bytes[tail..]).map_or(bytes.len(), |at| tail + at)];
                    Item::Text { complete: false }
                }
                Kind::Text => Item::Text { complete: true },
                _ => Item::Leaf,
            };
            if visit(item, bytes)?.is_break() {
                return Ok(());
            }
            used += bytes.len();
        }
        if at_end {
            return Ok(());
        }
        buffer.drain(..used);
        window = (2 * buffer.len()).max((2 * window).min(USUAL_WINDOW)).min(max_window);
    }
}

/// Whether this text could turn out to hold the start of a comment or the like, given more input.
fn may_hold_long_markup(text: &[u8]) -> bool {
    memchr::memchr_iter(b'<', text).any(|at| matches!(text.get(at + 1), Some(b'!' | b'?')))
}
