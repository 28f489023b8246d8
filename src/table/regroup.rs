//! Fits nodes to a column whose given type has its lists at other steps than those where the nodes repeat.

use super::schema::column::Step;
use super::slices::Way;
use crate::query::columns::Parents;
use std::ops::Range;

/// A way with a step for each list and one more to the column's nodes, in so many `rows`. A step that repeats
/// without a list is merged into the next. The error is a node that would share its place with another.
pub(super) fn regroup(steps: &[Step], way: &Way, rows: u32) -> Result<Way, u32> {
    let lists = steps.iter().filter(|step| step.is_list).count();
    let mut regrouped = vec![Parents::default(); lists + 1];
    // The row's nodes at each step, and the entry of the innermost list so far that each node of one step lies in.
    let (mut nodes, mut entries, mut inner) = (vec![0..0; steps.len()], Vec::new(), Vec::new());
    for row in 0..rows {
        let mut above = row..row + 1;
        for (own, (parents, _)) in nodes.iter_mut().zip(way) {
            *own =
                own.end..(own.end..parents.len()).find(|&node| parents.of(node) >= above.end).unwrap_or(parents.len());
            above = own.clone();
        }
        let (is_list, mut level, mut first) = (lists_of_row(steps, way, &nodes), 0, row);
        entries.clear();
        entries.push(row);
        for (step, (own, (parents, _))) in nodes.iter().zip(way).enumerate() {
            inner.clear();
            inner.extend(own.clone().map(|node| entries[(parents.of(node) - first) as usize]));
            if is_list >> step & 1 == 1 {
                for entry in &mut inner {
                    regrouped[level].push(*entry);
                    *entry = regrouped[level].len() - 1;
                }
                level += 1;
            }
            std::mem::swap(&mut entries, &mut inner);
            first = own.start;
        }
        if let Some(index) = entries.windows(2).position(|pair| pair[0] == pair[1]) {
            return Err(first + index as u32 + 1);
        }
        entries.iter().for_each(|&entry| regrouped[lists].push(entry));
    }
    Ok(regrouped.into_iter().enumerate().map(|(level, parents)| (parents.into(), level < lists)).collect())
}

/// A bit for each step that makes a list in a row. Among the open steps, one that repeats takes the list of the
/// nearest that does not.
fn lists_of_row(steps: &[Step], way: &Way, nodes: &[Range<u32>]) -> u64 {
    let repeats =
        |step: usize| nodes[step].clone().skip(1).any(|node| way[step].0.of(node) == way[step].0.of(node - 1));
    let open = || (0..steps.len()).filter(|&step| steps[step].is_open);
    let mut is_list = steps.iter().rev().fold(0, |bits, step| bits << 1 | u64::from(step.is_list));
    for needy in open().filter(|&step| !steps[step].is_list && repeats(step)) {
        let spare = open().filter(|&step| is_list >> step & 1 == 1 && !repeats(step));
        if let Some(spare) = spare.min_by_key(|step| step.abs_diff(needy)) {
            is_list ^= 1 << spare | 1 << needy;
        }
    }
    is_list
}
