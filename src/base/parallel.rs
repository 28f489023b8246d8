//! Shares the independent jobs of one block among threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

/// Less work than this is done sooner than a thread starts.
const MIN_SHARED_WEIGHT: usize = 64 << 10;

/// Maps `items` on up to `threads` threads, heaviest first, and returns the results in order.
/// `weight` is about the number of bytes that an item's job touches.
pub(crate) fn map<T: Sync, R: Send>(
    threads: usize,
    items: &[T],
    weight: impl Fn(&T) -> usize,
    job: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let threads = threads.min(items.len());
    if threads <= 1 || items.iter().map(&weight).sum::<usize>() < MIN_SHARED_WEIGHT {
        return items.iter().map(job).collect();
    }
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_cached_key(|&index| std::cmp::Reverse(weight(&items[index])));
    let next = AtomicUsize::new(0);
    let work = || -> Vec<(usize, R)> {
        std::iter::from_fn(|| order.get(next.fetch_add(1, Ordering::Relaxed)))
            .map(|&index| (index, job(&items[index])))
            .collect()
    };
    let mut done = thread::scope(|scope| {
        // A thread that the system refuses leaves its share to the others.
        let helpers: Vec<_> =
            (1..threads).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let mut done = work();
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        done
    });
    done.sort_unstable_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
