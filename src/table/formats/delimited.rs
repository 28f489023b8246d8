//! CSV and TSV. A null is an empty cell and the empty string is `""`, as databases have it; the `csv`
//! crate cannot tell the two apart.

use super::json::Cells;
use crate::table::schema::column::Column;
use crate::table::types::Type;
use arrow_array::{Array, RecordBatch};

pub(super) struct Delimited<'a> {
    pub(super) columns: &'a [Column],
    pub(super) delimiter: u8,
    pub(super) is_verbatim: bool,
}

impl Delimited<'_> {
    /// The line of names, and how many are guarded. `is_path` tells those that the user has not made up.
    pub(super) fn header(&self, is_path: impl Fn(&str) -> bool) -> (Vec<u8>, u64) {
        let (mut out, mut guarded) = (Vec::new(), 0);
        for (number, Column { name, .. }) in self.columns.iter().enumerate() {
            // A spreadsheet would run `@id`.
            let name = match name.strip_prefix('@').filter(|_| is_path(name)) {
                Some(bare) if self.columns.iter().any(|other| other.name == bare) => format!("./{name}"),
                Some(bare) => bare.to_owned(),
                None => name.clone(),
            };
            out.extend((number > 0).then_some(self.delimiter));
            guarded += self.text(name.as_bytes(), &mut out);
        }
        out.push(b'\n');
        (out, guarded)
    }

    /// The lines of a batch, and how many cells are guarded.
    pub(super) fn rows(&self, batch: &RecordBatch) -> (Vec<u8>, u64) {
        let columns = self.columns.iter().zip(batch.columns()).map(|(column, array)| Cells::new(column, array));
        let (columns, mut out, mut json, mut guarded) = (columns.collect::<Vec<_>>(), Vec::new(), Vec::new(), 0);
        for row in 0..batch.num_rows() {
            let start = out.len();
            for cells in &columns {
                match cells {
                    Cells::Values(values) => match values.text(row) {
                        Some(text) if values.of == Type::Text => guarded += self.text(text.as_bytes(), &mut out),
                        text => out.extend(text.unwrap_or_default().as_bytes()),
                    },
                    Cells::Structs(structs, _) if structs.is_null(row) => {}
                    Cells::Structs(..) | Cells::Lists(..) => {
                        json.clear();
                        cells.write(row, &mut json);
                        self.text(&json, &mut out);
                    }
                }
                out.push(self.delimiter);
            }
            out.truncate(out.len() - usize::from(!columns.is_empty()));
            // Readers pass over an empty line.
            out.extend(if out.len() == start { &b"\"\"\n"[..] } else { b"\n" });
        }
        (out, guarded)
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
