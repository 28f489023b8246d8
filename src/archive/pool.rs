//! Works on several blocks at once, within a memory bound, and gives the results back in order.
//!
//! A block is long work, so each gets a thread of its own. With one thread, none is started.

use super::machine;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::{io, thread};

const MAX_THREADS: usize = 256;
/// A thread's stack and the allocator's arena for it take addresses even where they take no memory.
const ADDRESS_SPACE_PER_THREAD: u64 = 256 << 20;

/// How much may run at once.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Capacity {
    pub(crate) threads: usize,
    pub(crate) memory: u64,
}

impl Capacity {
    /// What the caller allows (0 threads means one per core), cut down to what the system has.
    pub(crate) fn new(threads: usize, memory_limit: Option<u64>) -> Self {
        let threads = if threads == 0 { thread::available_parallelism().map_or(1, usize::from) } else { threads };
        let mut capacity = Self { threads: threads.min(MAX_THREADS), memory: memory_limit.unwrap_or(u64::MAX) };
        if threads > 1 {
            capacity.memory = capacity.memory.min(machine::memory().map_or(u64::MAX, |bytes| bytes / 4 * 3));
            if let Some(addresses) = machine::address_space() {
                capacity.threads = Self { memory: addresses, ..capacity }.threads_for(ADDRESS_SPACE_PER_THREAD);
                capacity.memory = capacity.memory.min(addresses / 2);
            }
        }
        capacity
    }

    /// How many threads fit if each takes `memory`; at least one.
    pub(crate) fn threads_for(self, memory: u64) -> usize {
        (self.memory / memory.max(1)).clamp(1, self.threads as u64) as usize
    }
}

/// `threads` shared out in proportion, for a job that is `part` of `whole`; at least one.
pub(super) fn share(threads: usize, part: u64, whole: u64) -> usize {
    ((threads as f64 * part as f64 / whole.max(part).max(1) as f64).round() as usize).max(1)
}

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Starts a thread that nothing waits for.
pub(super) fn detached(task: Task<'static>) -> io::Result<()> {
    thread::Builder::new().spawn(task).map(drop)
}

/// A job that has been started.
#[derive(Debug)]
pub(super) struct Running<R>(Arc<(Mutex<Option<thread::Result<R>>>, Condvar)>);

/// Runs `task` on the thread that `spawn` starts, or here and now if the system refuses one.
fn run_or_spawn<'a>(task: Task<'a>, spawn: &dyn Fn(Task<'a>) -> io::Result<()>) {
    let slot = Arc::new(Mutex::new(Some(task)));
    let run = move || {
        let task = slot.lock().ok().and_then(|mut slot| slot.take());
        task.into_iter().for_each(|task| task());
    };
    if spawn(Box::new(run.clone())).is_err() {
        run();
    }
}

impl<R: Send> Running<R> {
    pub(super) fn start<'a>(spawn: impl Fn(Task<'a>) -> io::Result<()>, job: impl FnOnce() -> R + Send + 'a) -> Self
    where
        R: 'a,
    {
        let shared = Arc::new((Mutex::new(None), Condvar::new()));
        let theirs = Arc::clone(&shared);
        let work = move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(job));
            *theirs.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
            theirs.1.notify_one();
        };
        run_or_spawn(Box::new(work), &spawn);
        Self(shared)
    }

    /// The job's result. If it panicked, so does the caller.
    pub(super) fn wait(self) -> R {
        let (outcome, is_there) = &*self.0;
        let outcome = outcome.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = is_there.wait_while(outcome, |one| one.is_none()).unwrap_or_else(PoisonError::into_inner).take();
        outcome.expect("a job always leaves its outcome").unwrap_or_else(|cause| panic::resume_unwind(cause))
    }
}

/// Draws items from an iterator as room allows, and keeps their jobs running.
pub(super) struct Pipeline<I, T, R, E> {
    items: I,
    capacity: Capacity,
    /// Items drawn but not started, each with the memory that it needs on one thread.
    waiting: VecDeque<(T, u64)>,
    /// Jobs, each with the memory that it needs on one thread and its number of threads.
    running: VecDeque<(Running<R>, u64, usize)>,
    /// Set once the items have run out. An error waits here for the results that come before it.
    end: Option<Result<(), E>>,
}

impl<I: Iterator<Item = Result<T, E>>, T: Send, R: Send, E> Pipeline<I, T, R, E> {
    pub(super) fn new(items: I, capacity: Capacity) -> Self {
        Self { items, capacity, waiting: VecDeque::new(), running: VecDeque::new(), end: None }
    }

    fn running_memory(&self) -> u64 {
        self.running.iter().map(|&(_, memory, threads)| memory * threads as u64).sum()
    }

    /// The threads that are neither busy nor kept for a waiting item.
    fn spare_threads(&self) -> usize {
        self.capacity.threads - self.waiting.len() - self.running.iter().map(|(.., threads)| threads).sum::<usize>()
    }

    fn waiting_memory(&self) -> u64 {
        self.waiting.iter().map(|(_, memory)| memory).sum()
    }

    fn draw(&mut self, memory: impl Fn(&T) -> u64) {
        while self.end.is_none() && self.spare_threads() > 0 {
            let taken = self.running_memory() + self.waiting_memory();
            let like_the_last = self.waiting.back().map(|last| last.1).or(self.running.back().map(|last| last.1));
            if like_the_last.is_some_and(|next| taken + next > self.capacity.memory) {
                return;
            }
            match self.items.next() {
                Some(Ok(item)) => {
                    let needed = memory(&item);
                    self.waiting.push_back((item, needed));
                }
                last => self.end = Some(last.transpose().map(drop)),
            }
        }
    }

    pub(super) fn items_mut(&mut self) -> &mut I {
        &mut self.items
    }

    /// Draws the items that `next` would. An error that `is_transient` comes back at once, and does not end them.
    pub(super) fn fill(&mut self, memory: impl Fn(&T) -> u64, is_transient: fn(&E) -> bool) -> Result<(), E> {
        self.draw(memory);
        self.end.take_if(|end| end.as_ref().is_err_and(is_transient)).unwrap_or(Ok(()))
    }

    /// The next result. `job` gets an item and the number of threads that it may use.
    pub(super) fn next<'a>(
        &mut self,
        memory: impl Fn(&T) -> u64,
        spawn: impl Fn(Task<'a>) -> io::Result<()>,
        job: impl Fn(T, usize) -> R + Clone + Send + 'a,
    ) -> Option<Result<R, E>>
    where
        T: 'a,
        R: 'a,
    {
        self.draw(memory);
        while let Some((item, needed)) = self.waiting.pop_front() {
            let room = self.capacity.memory.saturating_sub(self.running_memory());
            if needed > room && !self.running.is_empty() {
                self.waiting.push_front((item, needed));
                break;
            }
            let (spare, others) = (self.spare_threads(), self.waiting_memory());
            let fair = share(spare + self.waiting.len(), needed, needed + others).min(spare);
            let wanted = if self.end.is_some() { fair } else { 1 };
            let threads = Capacity { threads: wanted, memory: room.saturating_sub(others) }.threads_for(needed);
            if self.running.is_empty() && self.waiting.is_empty() {
                return Some(Ok(job(item, threads)));
            }
            let job = job.clone();
            self.running.push_back((Running::start(&spawn, move || job(item, threads)), needed, threads));
        }
        match self.running.pop_front() {
            Some((running, ..)) => Some(Ok(running.wait())),
            None => self.end.replace(Ok(()))?.err().map(Err),
        }
    }
}

/// Runs `job` on every item and hands the results to `sink` in order, until that breaks or fails.
///
/// `memory` is what an item's job needs on one thread. `job` also gets the number of threads that
/// it may use, which is more than one when items are fewer than threads.
pub(crate) fn for_each_ordered<T: Send, R: Send, E>(
    capacity: Capacity,
    items: impl Iterator<Item = Result<T, E>>,
    memory: impl Fn(&T) -> u64,
    job: impl Fn(T, usize) -> R + Sync,
    mut sink: impl FnMut(R) -> Result<ControlFlow<()>, E>,
) -> Result<(), E> {
    thread::scope(|scope| {
        let mut pipeline = Pipeline::new(items, capacity);
        let spawn = |task| thread::Builder::new().spawn_scoped(scope, task).map(drop);
        while let Some(result) = pipeline.next(&memory, spawn, &job) {
            if sink(result?)?.is_break() {
                break;
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    #[test]
    fn results_keep_their_order_and_jobs_their_memory_bound() {
        let (used, mut seen) = (AtomicU64::new(0), Vec::new());
        let job = |item: u64, threads: usize| {
            let needed = item % 7 * threads as u64;
            assert!(used.fetch_add(needed, SeqCst) + needed <= 10);
            thread::yield_now();
            used.fetch_sub(needed, SeqCst);
            item
        };
        let sink = |item| {
            seen.push(item);
            Ok(ControlFlow::Continue(()))
        };
        let items = (0..100).map(Ok).chain([Err("the end")]);
        let outcome = for_each_ordered(Capacity { threads: 5, memory: 10 }, items, |item| item % 7, job, sink);
        assert_eq!((outcome, seen), (Err("the end"), (0..100).collect()));
    }

    #[test]
    fn spare_threads_go_to_the_larger_jobs() {
        let mut given = Vec::new();
        let sink = |threads| {
            given.push(threads);
            Ok::<_, ()>(ControlFlow::Continue(()))
        };
        let capacity = Capacity { threads: 8, memory: u64::MAX };
        for_each_ordered(capacity, [40, 30, 1].map(Ok).into_iter(), |&size| size, |_, threads| threads, sink).unwrap();
        assert_eq!(given, [5, 2, 1]);
    }

    #[test]
    fn a_refused_thread_leaves_the_job_to_the_caller() {
        let running = Running::start(|_| Err(io::ErrorKind::WouldBlock.into()), || thread::current().id());
        assert_eq!(running.wait(), thread::current().id());
    }

    #[test]
    #[should_panic(expected = "in a worker")]
    fn a_panic_reaches_the_caller() {
        Running::<()>::start(detached, || panic!("in a worker")).wait();
    }
}
