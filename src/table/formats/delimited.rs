//! CSV and TSV. A null is an empty cell and the empty string is `""`, as databases have it; the `csv`
//! crate cannot tell the two apart.

use super::json::{Cursor, Overflow};
use crate::table::schema::column::Column;
use crate::table::types::Type;

#[derive(Debug, Clone, Copy)]
pub(super) struct Delimited {
    pub(super) delimiter: u8,
    pub(super) is_verbatim: bool,
}

impl Delimited {
    /// The line of names, and how many are guarded. `is_path` tells those that the user has not made up.
    pub(super) fn header(&self, columns: &[Column], is_path: impl Fn(&str) -> bool) -> (Vec<u8>, u64) {
        let (mut out, mut guarded) = (Vec::new(), 0);
        for (number, Column { name, .. }) in columns.iter().enumerate() {
            // A spreadsheet would run `@id`.
            let name = match name.strip_prefix('@').filter(|_| is_path(name)) {
                Some(bare) if columns.iter().any(|other| other.name == bare) => format!("./{name}"),
                Some(bare) => bare.to_owned(),
                None => name.clone(),
            };
            out.extend((number > 0).then_some(self.delimiter));
            guarded += self.text(name.as_bytes(), &mut out);
        }
        out.push(b'\n');
        (out, guarded)
    }

    /// Writes a row without its line end, and returns how many cells are guarded. Each column comes with whether
    /// it [is single](Cursor::is_single).
    #[inline]
    pub(super) fn row<'a, 'b: 'a>(
        &self,
        columns: impl Iterator<Item = (&'a mut Cursor<'b>, bool)>,
        row: u32,
        room: u64,
        out: &mut Vec<u8>,
    ) -> Result<u64, Overflow> {
        let (start, mut guarded) = (out.len(), 0);
        for (column, is_single) in columns {
            if !is_single {
                let first = out.len();
                column.write(0, Some(row), room, out)?;
                self.quote_json(first, out);
            } else if let Some(text) = column.single(row) {
                match column.value_type() {
                    Type::Text => guarded += self.text(text.as_bytes(), out),
                    _ => out.extend(text.as_bytes()),
                }
            }
            out.push(self.delimiter);
        }
        out.truncate(start.max(out.len().saturating_sub(1)));
        // Readers pass over an empty line.
        if out.len() == start {
            out.extend(b"\"\"");
        }
        Ok(guarded)
    }

    /// Makes a cell of the JSON from `first` on, in place.
    fn quote_json(&self, first: usize, out: &mut Vec<u8>) {
        if out[first..] == *b"null" {
            return out.truncate(first);
        }
        let (end, quotes) = (out.len(), memchr::memchr_iter(b'"', &out[first..]).count());
        if quotes == 0 && !out[first..].contains(&self.delimiter) {
            return;
        }
        out.resize(end + quotes + 2, b'"');
        let mut to = out.len() - 1;
        for from in (first..end).rev() {
            let byte = out[from];
            out[to - 1] = byte;
            to -= 1 + usize::from(byte == b'"');
            out[to] = byte;
        }
        out[first] = b'"';
    }

    /// Writes a cell of text, and returns 1 if it has put a guard in front.
    #[inline]
    fn text(&self, text: &[u8], out: &mut Vec<u8>) -> u64 {
        let is_guarded = !self.is_verbatim && matches!(text.first(), Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r'));
        let guard = is_guarded.then_some(b'\'');
        // No early exit, so that it compiles to vector instructions.
        let is_special = |byte: u8| (byte == self.delimiter) | (byte == b'"') | (byte == b'\n') | (byte == b'\r');
        if !text.iter().fold(text.is_empty(), |any, &byte| any | is_special(byte)) {
            out.extend(guard);
            out.extend(text);
            return is_guarded.into();
        }
        out.push(b'"');
        out.extend(guard);
        let mut from = 0;
        // Each quote ends one stretch and begins the next, and so is doubled.
        for quote in memchr::memchr_iter(b'"', text) {
            out.extend(&text[from..=quote]);
            from = quote;
        }
        out.extend(&text[from..]);
        out.push(b'"');
        is_guarded.into()
    }
}
