//! Claims a file's disk blocks just before they are written.
//!
//! Left alone, ext4 books each 4 KiB of a write by itself and places them later, which takes a third of
//! the write's time. Other file systems gain nothing, and Btrfs would stop compressing the file.

use std::fs::File;

/// Tunable: a shorter write does not repay the call.
const MIN_CLAIM: usize = 64 << 10;

/// Prepares for `len` bytes at the file's end, if that is where they will go. A failure is left for the write to report.
#[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
#[allow(unsafe_code)]
pub fn claim(mut file: &File, len: usize) {
    use std::io::Seek;
    use std::os::fd::AsRawFd;

    let is_on_ext4 = |file: &File| {
        // SAFETY: `statfs` is plain data, and the call writes to nothing else.
        unsafe {
            let mut system: libc::statfs = std::mem::zeroed();
            libc::fstatfs(file.as_raw_fd(), &mut system) == 0 && system.f_type == libc::EXT4_SUPER_MAGIC
        }
    };
    if len >= MIN_CLAIM
        && let Ok(end) = file.stream_position()
        && file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == end)
        && is_on_ext4(file)
    {
        // SAFETY: the call takes no memory, and changes neither the file's length nor its bytes.
        unsafe { libc::fallocate(file.as_raw_fd(), libc::FALLOC_FL_KEEP_SIZE, end as i64, len as i64) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64")))]
pub fn claim(_: &File, _: usize) {
    let _ = MIN_CLAIM;
}
