//! Counts the elements that pass simple predicates, a column at a time.

use super::row_path::RowPath;
use super::run::Scan;
use crate::layout::Layout;
use crate::query::syntax::Step;
use crate::query::{Input, Summary};
use crate::{Archive, DecodeOptions};

/// `None` leaves the count to the walker: the path has no such predicates, or something is amiss in
/// the input, for which the walker has the right warning or error.
pub(in crate::query) fn count(path: &[Step], input: &mut Input<'_>) -> Option<Summary> {
    let path = RowPath::new(path).filter(|path| path.filter.is_some() && !input.reading.is_strict)?;
    // Plain text gets the walker's checks, and the other layouts are too slow to risk decoding twice.
    let first = Archive::with_options(input.seeker()?, &DecodeOptions::new())
        .ok()
        .filter(|all| all.block_count() > 0)?
        .block(0)
        .ok()?;
    (first.header.description.layout == Layout::Containers).then_some(())?;
    Scan { path: &path, projection: None, convert: &|_| Ok(()), sink: &mut |()| Ok(()) }.whole(input).ok()
}
