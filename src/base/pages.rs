//! Advice to the system about memory pages.

/// Asks for huge pages behind a vector's spare capacity. With small ones, filling it takes a fault for every 4 KiB,
/// and most random reads also miss the TLB.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(crate) fn ask_for_huge_pages<T>(vector: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let spare = vector.spare_capacity_mut();
    let skip = spare.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let len = size_of_val(spare).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies inside the vector's allocation, and the advice changes no byte.
        // A refusal only costs speed.
        unsafe { libc::madvise(spare.as_mut_ptr().byte_add(skip).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn ask_for_huge_pages<T>(_: &mut Vec<T>) {}
