//! Measures a child process.

use std::process::Child;

pub const MIB: u64 = 1 << 20;

/// Waits for a child that must succeed. Its peak memory starts from its parent's, so keep that small.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn wait_for_peak_mib(child: Child) -> f64 {
    let mut status = 0;
    // SAFETY: `rusage` is plain data, and the call writes only to the two places that it is given.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert!(libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) > 0);
        usage
    };
    assert_eq!(status, 0);
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    usage.ru_maxrss as f64 * unit / MIB as f64
}

#[cfg(not(unix))]
pub fn wait_for_peak_mib(mut child: Child) -> f64 {
    assert!(child.wait().is_ok_and(|status| status.success()));
    f64::NAN
}
