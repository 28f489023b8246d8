//! Shares the independent jobs of one block among threads.

use super::sort;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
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
    // Through `dyn`, so that each job is compiled once, and the threads' code only once for all jobs.
    let job: &(dyn Fn(&T) -> R + Sync) = &job;
    let threads = threads.min(items.len());
    let weights: Vec<usize> = if threads > 1 { items.iter().map(weight).collect() } else { Vec::new() };
    if weights.iter().sum::<usize>() < MIN_SHARED_WEIGHT {
        return items.iter().map(job).collect();
    }
    let results: Vec<Mutex<Option<R>>> = items.iter().map(|_| Mutex::new(None)).collect();
    share(threads, &weights, &|index| {
        let result = job(&items[index]);
        *results[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    });
    results.into_iter().filter_map(|result| result.into_inner().unwrap_or_else(PoisonError::into_inner)).collect()
}

/// Calls `job` with each index of `weights`.
fn share(threads: usize, weights: &[usize], job: &(dyn Fn(usize) + Sync)) {
    let mut order: Vec<usize> = (0..weights.len()).collect();
    sort::by_falling_key(&mut order, |&index| weights[index] as u64);
    let next = AtomicUsize::new(0);
    let work = || std::iter::from_fn(|| order.get(next.fetch_add(1, Ordering::Relaxed))).for_each(|&index| job(index));
    thread::scope(|scope| {
        // A thread that the system refuses leaves its share to the others.
        let helpers: Vec<_> =
            (1..threads).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        work();
        for helper in helpers {
            helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        }
    });
}
