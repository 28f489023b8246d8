//! Numbers the distinct paths of a tree and sorts them by their names read upwards.

use super::alphabet::Name;
use ahash::AHashMap;

/// Tunable: more distinct paths than this take too much time and memory to sort.
const MAX_PATHS: usize = 1 << 22;
/// The empty path: the top level of a block.
pub(crate) const TOP: u32 = 0;

#[derive(Debug)]
pub(crate) struct Paths {
    ids: AHashMap<(u32, Name), u32>,
    /// For each path, the path without its last name; and that name plus one.
    parents: Vec<u32>,
    names: Vec<u32>,
}

impl Paths {
    pub(crate) fn new() -> Self {
        Self { ids: AHashMap::new(), parents: vec![TOP], names: vec![0] }
    }

    /// The path that goes on from `parent` with `name`, or `None` if there are too many.
    pub(crate) fn child(&mut self, parent: u32, name: Name) -> Option<u32> {
        let id = *self.ids.entry((parent, name)).or_insert_with(|| {
            self.parents.push(parent);
            self.names.push(name + 1);
            self.parents.len() as u32 - 1
        });
        (self.parents.len() <= MAX_PATHS).then_some(id)
    }

    /// Each path's rank, by prefix doubling: a tree of any depth takes a few dozen rounds at most.
    pub(crate) fn into_ranks(self) -> Vec<u32> {
        let Self { ids, parents: mut above, names: mut ranks } = self;
        drop(ids);
        let mut order: Vec<(u64, u32)> = (0..ranks.len() as u32).map(|path| (0, path)).collect();
        loop {
            for (key, path) in &mut order {
                *key = u64::from(ranks[*path as usize]) << 32 | u64::from(ranks[above[*path as usize] as usize]);
            }
            order.sort_unstable();
            let mut distinct = 0;
            for equal in order.chunk_by(|a, b| a.0 == b.0) {
                equal.iter().for_each(|&(_, path)| ranks[path as usize] = distinct);
                distinct += 1;
            }
            if distinct as usize == ranks.len() {
                return ranks;
            }
            // An ancestor has a lower number, so going down reads only links not yet doubled.
            for path in (0..above.len()).rev() {
                above[path] = above[above[path] as usize];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_sorting_the_paths_written_out() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let (mut paths, mut upward) = (Paths::new(), vec![Vec::new()]);
            for _ in 0..rng.usize(..300) {
                let (parent, name) = (rng.usize(upward.len().saturating_sub(3)..upward.len()), rng.u32(..9) / 4);
                if paths.child(parent as u32, name) == Some(upward.len() as u32) {
                    upward.push([&[name], &upward[parent][..]].concat());
                }
            }
            let plain = upward.iter().map(|path| upward.iter().filter(|&other| other < path).count() as u32);
            assert_eq!(paths.into_ranks(), plain.collect::<Vec<_>>());
        }
    }
}
