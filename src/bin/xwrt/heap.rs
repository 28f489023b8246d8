//! Tunes the C library's heap, which saves a tenth of the time at the fast levels.
//!
//! A block's buffers are large and short-lived. By default each is mapped afresh, and faulting its
//! pages in one by one costs as much as filling them.

/// The heap starts with so many bytes in small pages: a tiny input is done before a huge page could be cleared.
const SMALL_PAGES: usize = 256 << 10;

/// Keeps freed memory for reuse, and backs the heap with huge pages where the system has them.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn tune() {
    use std::hint::black_box;

    /// The greatest threshold that glibc takes.
    const OWN_MAPPING_FROM: i32 = 32 << 20;
    const RESERVE: i32 = 96 << 20;
    /// Under a limit this high, the reserve is not missed.
    const AMPLE: libc::rlim_t = 2 << 30;
    const HUGE_PAGE: usize = 2 << 20;
    /// Room for the heap's own notes. Written inside the first huge page, they would split it.
    const HEADERS: usize = 64;

    let is_limited = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the answer.
        unsafe { libc::getrlimit(resource, &mut limit) != 0 || limit.rlim_cur < AMPLE }
    };
    // The reserve would count against these, used or not.
    if is_limited(libc::RLIMIT_AS) || is_limited(libc::RLIMIT_DATA) {
        return;
    }
    // SAFETY: no other thread exists yet. `sbrk(0)` only asks, and the advice changes no contents.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, OWN_MAPPING_FROM);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * RESERVE);
        libc::mallopt(libc::M_TOP_PAD, RESERVE);
        // This does not fit in the heap as it is, so the heap grows by the reserve.
        let small = black_box(Vec::<u8>::with_capacity(SMALL_PAGES));
        // Huge pages are aligned. What lies before the first is taken out of use, or it would come page by page.
        let after_small = small.as_ptr().addr() + SMALL_PAGES + HEADERS;
        let start = after_small.next_multiple_of(HUGE_PAGE);
        std::mem::forget(black_box(Vec::<u8>::with_capacity(start - after_small)));
        let end = libc::sbrk(0);
        if let Some(len) = end.addr().checked_sub(start) {
            libc::madvise(end.with_addr(start), len, libc::MADV_HUGEPAGE);
        }
        libc::mallopt(libc::M_TOP_PAD, 1 << 20);
    }
}

/// Takes most of the small pages out of use if an input of this length will need a huge page anyway.
pub fn expect_input(len: Option<u64>) {
    const TINY: u64 = 16 << 10;
    static DONE: std::sync::Once = std::sync::Once::new();
    if len > Some(TINY) {
        DONE.call_once(|| std::mem::forget(std::hint::black_box(Vec::<u8>::with_capacity(SMALL_PAGES / 8 * 7))));
    }
}

/// Undoes the tuning under a tight memory limit. A vector that grows in the heap leaves its old copies resident,
/// where one in a mapping of its own is moved without a copy and given back when it is freed.
#[allow(unsafe_code)]
pub fn fit(limit: Option<u64>) {
    const AMPLE: u64 = 1 << 30;
    if limit.is_some_and(|limit| limit < AMPLE) {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: the calls set parameters, and give back only memory that is free.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
            libc::malloc_trim(0);
        }
    }
}

/// Lets all threads use the tuned heap. An arena of a thread's own has small pages, and gives them back after each
/// block. This suits work that makes few allocations, since each takes a lock.
#[allow(unsafe_code)]
pub fn share_among_threads() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call only sets a parameter.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn tune() {}
