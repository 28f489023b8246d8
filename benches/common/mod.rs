//! Measures a child process.

// Each program uses only some of these.
#![allow(dead_code)]

use std::io;
use std::process::{Child, ExitStatus};

pub const MIB: u64 = 1 << 20;

#[derive(Debug, Clone, Copy)]
pub struct Usage {
    /// Processor time, user and system. Outside Unix it is the time that was waited.
    pub seconds: f64,
    /// It starts from the parent's peak, so keep that small. Outside Unix it is not a number.
    pub peak_mib: f64,
}

/// Waits for a child that has just been started. Its failure is an error.
pub fn wait(child: Child) -> io::Result<Usage> {
    let (status, usage) = reap(child)?;
    if status.success() { Ok(usage) } else { Err(io::Error::other(status.to_string())) }
}

/// Waits for a child that must succeed.
pub fn wait_for_peak_mib(child: Child) -> f64 {
    wait(child).expect("the command must succeed").peak_mib
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn reap(child: Child) -> io::Result<(ExitStatus, Usage)> {
    use std::os::unix::process::ExitStatusExt;
    let mut status = 0;
    // SAFETY: `rusage` is plain data, and the call writes only to the two places that it is given.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        if libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) < 0 {
            return Err(io::Error::last_os_error());
        }
        usage
    };
    let seconds = [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6);
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let usage = Usage { seconds: seconds.iter().sum(), peak_mib: usage.ru_maxrss as f64 * unit / MIB as f64 };
    Ok((ExitStatus::from_raw(status), usage))
}

#[cfg(not(unix))]
fn reap(mut child: Child) -> io::Result<(ExitStatus, Usage)> {
    let start = std::time::Instant::now();
    Ok((child.wait()?, Usage { seconds: start.elapsed().as_secs_f64(), peak_mib: f64::NAN }))
}
