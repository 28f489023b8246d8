//! The WebAssembly module inside the npm package. `lib/engine.js` is its only caller.
//!
//! An instance does one job at a time, in steps. Between two steps, the host may wait for input or for its reader.

mod failure;
mod host;
mod jobs;
mod request;

use failure::Failure;
use jobs::{Job, Step};
use request::Request;
use std::cell::RefCell;
use std::panic;

thread_local! {
    static JOB: RefCell<Option<Job>> = const { RefCell::new(None) };
}

/// Begins the job that the host describes in `len` bytes of JSON.
#[unsafe(no_mangle)]
pub extern "C" fn start(len: u32) -> Step {
    // A panic then traps, and the host drops the instance.
    panic::set_hook(Box::new(|panic| host::report("panic", &panic.to_string())));
    match Request::read(len).and_then(jobs::start) {
        Ok(Some(job)) => {
            JOB.set(Some(job));
            Step::More
        }
        Ok(None) => Step::Done,
        Err(failure) => fail(&failure),
    }
}

/// Goes on with a job that has not ended.
#[unsafe(no_mangle)]
pub extern "C" fn step() -> Step {
    let Some(mut job) = JOB.take() else { return Step::Done };
    let step = match job() {
        Ok(step) => step,
        Err(Failure::Starved) => Step::Starved,
        Err(failure) => fail(&failure),
    };
    JOB.set((step != Step::Done).then_some(job));
    step
}

fn fail(failure: &Failure) -> Step {
    match failure {
        Failure::Named(name, message) => host::report(name, message),
        Failure::Starved => host::report("InternalError", "a bug in xwrt: a source has no bytes ready"),
    }
    Step::Done
}
