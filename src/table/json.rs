//! Cells and rows as JSON. A number keeps the digits that the document gives it.

use super::schema::Column;
use super::types::Type;
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, ListArray, RecordBatch, StringArray};

/// A column of a batch that has its values as they are spelt.
pub(super) struct Cells<'a> {
    /// Outermost first.
    pub(super) lists: Vec<&'a ListArray>,
    texts: &'a StringArray,
    pub(super) of: Type,
}

impl<'a> Cells<'a> {
    pub(super) fn of_batch(columns: &[Column], batch: &'a RecordBatch) -> Vec<Self> {
        let cells = |(column, mut array): (&Column, &'a ArrayRef)| {
            let mut lists = Vec::new();
            while let Some(list) = array.as_list_opt() {
                lists.push(list);
                array = list.values();
            }
            Self { lists, texts: array.as_string(), of: column.of }
        };
        columns.iter().zip(batch.columns()).map(cells).collect()
    }

    /// `None` for a null.
    #[inline]
    pub(super) fn text(&self, index: usize) -> Option<&'a str> {
        Some(self.texts.value(index))
            .filter(|text| !text.is_empty() || (self.of == Type::Text && self.texts.is_valid(index)))
    }

    /// Writes an entry that lies in so many lists.
    pub(super) fn write(&self, depth: usize, index: usize, out: &mut Vec<u8>) {
        if let Some(list) = self.lists.get(depth) {
            let items = list.offsets()[index] as usize..list.offsets()[index + 1] as usize;
            out.push(b'[');
            for item in items.clone() {
                out.extend((item > items.start).then_some(b','));
                self.write(depth + 1, item, out);
            }
            return out.push(b']');
        }
        match (self.text(index), self.of) {
            (None, _) => out.extend(b"null"),
            (Some(text), Type::Integer | Type::Boolean) => out.extend(text.as_bytes()),
            (Some(text), Type::Float) => {
                // JSON wants a digit before the point.
                let (sign, size) = text.split_at(usize::from(text.starts_with('-')));
                [sign, if size.starts_with('.') { "0" } else { "" }, size]
                    .iter()
                    .for_each(|part| out.extend(part.as_bytes()));
            }
            (Some(text), Type::Date | Type::Timestamp { .. } | Type::Text) => write_string(text, out),
        }
    }
}

fn write_string(text: &str, out: &mut Vec<u8>) {
    serde_json::to_writer(out, text).expect("a vector takes any string");
}

pub(super) fn rows(columns: &[Column], batch: &RecordBatch) -> Vec<u8> {
    let key = |(number, column): (usize, &Column)| {
        let mut key = vec![if number == 0 { b'{' } else { b',' }];
        write_string(&column.name, &mut key);
        key.push(b':');
        key
    };
    let keys: Vec<Vec<u8>> = columns.iter().enumerate().map(key).collect();
    let (cells, mut out) = (Cells::of_batch(columns, batch), Vec::new());
    for row in 0..batch.num_rows() {
        for (key, cells) in keys.iter().zip(&cells) {
            out.extend(key);
            cells.write(0, row, &mut out);
        }
        out.extend(b"}\n");
    }
    out
}
