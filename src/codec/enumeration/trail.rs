//! A match model for an enumeration whose values retrace an earlier stretch, forwards or backwards: the shared border
//! of two outlines, the shared edge of two triangles, a team of authors.

use crate::base::fault::{Fault, ensure};
use crate::codec::codes::Codes;

// Frozen by the format.
const NEW: u64 = 0;
/// The codes from 1 on move the *trail*, which is the place of an earlier value, by these steps.
const STEPS: [isize; 4] = [1, -1, 2, -2];
const FIRST_JUMP: u64 = 1 + STEPS.len() as u64;

/// How a value that is off the trail is named.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    ToEntry,
    /// By the distance to an equal value.
    Back,
}

pub(super) fn codes(ids: &[u32], jump: Jump) -> impl Iterator<Item = u64> {
    let (mut latest, mut trail) = (Vec::<u32>::new(), 0_usize);
    ids.iter().enumerate().map(move |(index, &id)| {
        let Some(last) = latest.get_mut(id as usize) else {
            latest.push(index as u32);
            return NEW;
        };
        let last = std::mem::replace(last, index as u32) as usize;
        let step = STEPS.iter().position(|&step| ids[..index].get(trail.wrapping_add_signed(step)) == Some(&id));
        trail = step.map_or(last, |step| trail.wrapping_add_signed(STEPS[step]));
        match (step, jump) {
            (Some(step), _) => 1 + step as u64,
            (None, Jump::ToEntry) => FIRST_JUMP + u64::from(id),
            (None, Jump::Back) => FIRST_JUMP + (index - 1 - last) as u64,
        }
    })
}

/// The counterpart of `codes`. Also returns how many entries there are.
pub(super) fn ids(mut codes: Codes<'_>, count: usize, jump: Jump) -> Result<(Vec<u32>, usize), Fault> {
    let (mut ids, mut latest, mut trail) = (Vec::<u32>::with_capacity(count), Vec::<u32>::new(), 0_usize);
    for index in 0..count {
        let code = codes.next();
        if code == NEW {
            ids.push(latest.len() as u32);
            latest.push(index as u32);
            continue;
        }
        trail = match (code.checked_sub(FIRST_JUMP).map(|far| usize::try_from(far).unwrap_or(usize::MAX)), jump) {
            (None, _) => trail.wrapping_add_signed(STEPS[code as usize - 1]),
            (Some(id), Jump::ToEntry) => latest.get(id).map_or(index, |&last| last as usize),
            (Some(distance), Jump::Back) => index.saturating_sub(distance).wrapping_sub(1),
        };
        ensure(trail < index, "an enumeration's trail leads to no value")?;
        latest[ids[trail] as usize] = index as u32;
        ids.push(ids[trail]);
    }
    Ok((ids, latest.len()))
}
