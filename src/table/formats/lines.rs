//! The text formats, a line for each row, in pieces of bounded size.

use super::delimited::Delimited;
use super::json::{Cursor, Label, Overflow, write_object};
use crate::table::error::unwritable;
use crate::table::read::Reading;
use crate::table::slices::Slices;
use crate::table::{Cause, Error, Written};
use std::io::Write;

/// Some lines, and how many of their cells are guarded.
type Piece = (Vec<u8>, u64);

/// Writes JSON Lines, unless the table is `delimited`.
pub(super) fn write(
    reading: &mut Reading,
    delimited: Option<Delimited>,
    output: &mut impl Write,
) -> Result<Written, Error> {
    let columns = &reading.arrangement.columns.all;
    let is_path = |name: &str| !reading.table.expressions.contains_key(name);
    let (labels, header) = (Label::of_all(columns), delimited.map(|one| one.header(columns, is_path)));
    let mut guarded_cells = 0;
    let mut write = |(bytes, guarded): Piece| {
        guarded_cells += guarded;
        output.write_all(&bytes).map_err(unwritable)
    };
    header.into_iter().try_for_each(&mut write)?;
    let written = reading.pieces(&|slices| next_piece(slices, &labels, delimited), &mut write)?;
    Ok(Written { guarded_cells, ..written })
}

fn next_piece(slices: &mut Slices, labels: &[Label], delimited: Option<Delimited>) -> Result<Piece, Cause> {
    let (size, room) = (slices.room.batch, slices.room_for_lines());
    let mut cursors = Cursor::of_all(labels, &slices.columns, slices.rows.start);
    let are_single: Vec<bool> = cursors.iter().map(Cursor::is_single).collect();
    let (mut out, mut guarded) = (Vec::new(), 0);
    while (out.len() as u64) < size
        && let Some(row) = slices.rows.next()
    {
        let outcome = match delimited {
            Some(delimited) => delimited.row(cursors.iter_mut().zip(are_single.iter().copied()), row, room, &mut out),
            None => write_object(&mut cursors, row, room, &mut out).map(|()| 0),
        };
        guarded += outcome.map_err(|Overflow| slices.room.too_large(room + 1))?;
        out.push(b'\n');
    }
    Ok((out, guarded))
}
