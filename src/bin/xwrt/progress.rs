//! The progress bar, which appears only on a terminal and only once the work has proved long.

use crate::args::Args;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};
use std::fmt;
use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use xwrt::Source;

const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(250);
const WITH_LENGTH: &str = "{msg:20!} [{wide_bar}] {percent:>3}% {elapsed:>4} {pace:24}";
const IN_STEPS: &str = "{msg:20!} [{wide_bar}] {percent:>3}% {elapsed:>4}";
const WITHOUT_LENGTH: &str = "{msg:20!} {bytes:>11} {elapsed:>4} {pace}";

/// Shows how much of a source is done. Dropping it wipes the bar.
pub struct Progress(Option<Shown>);

struct Shown {
    bar: ProgressBar,
    /// Closing this channel stops the painter.
    stop: mpsc::Sender<()>,
    painter: JoinHandle<()>,
}

impl Progress {
    pub fn new(args: &Args, name: &str, len: Option<u64>) -> Self {
        let is_wanted = !args.quiet && io::stderr().is_terminal();
        Self(is_wanted.then(|| Shown::start(name, len)).flatten())
    }

    /// For work that is counted in steps, not in bytes.
    pub fn of_steps(args: &Args, name: &str) -> Self {
        let progress = Self::new(args, name, Some(1));
        if let (Some(shown), Ok(style)) = (&progress.0, ProgressStyle::with_template(IN_STEPS)) {
            shown.bar.set_style(style.progress_chars("=> "));
        }
        progress
    }

    pub fn set_steps(&self, done: usize, steps: usize) {
        self.0.iter().for_each(|shown| shown.bar.set_length(steps as u64));
        self.set(done as u64);
    }

    pub fn hidden() -> Self {
        Self(None)
    }

    pub fn set(&self, done: u64) {
        if let Some(shown) = &self.0 {
            shown.bar.set_position(done);
        }
    }

    /// A reader that adds what it reads to the bar.
    pub fn watch<R>(&self, reader: R) -> Watched<R> {
        Watched { reader, bar: self.meter().0 }
    }

    /// A source that moves the bar to wherever it is read.
    pub fn follow(&self, source: Source) -> Source {
        self.meter().wrap(source, |bar, offset, len| bar.set_position(offset + len))
    }

    pub fn meter(&self) -> Meter {
        Meter(self.0.as_ref().map(|shown| shown.bar.clone()))
    }
}

/// Moves a bar for sources that are opened later, on any thread.
pub struct Meter(Option<ProgressBar>);

impl Meter {
    /// A source that adds what is read from it to the bar.
    pub fn count(&self, source: Source) -> Source {
        self.wrap(source, |bar, _, len| bar.inc(len))
    }

    fn wrap(&self, source: Source, advance: fn(&ProgressBar, u64, u64)) -> Source {
        let Some(bar) = self.0.clone() else { return source };
        Source::new(source.len(), move |offset, buffer| {
            source.read_at(offset, buffer).inspect(|&len| advance(&bar, offset, len as u64))
        })
    }
}

pub struct Watched<R> {
    reader: R,
    bar: Option<ProgressBar>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&len| self.bar.iter().for_each(|bar| bar.inc(len as u64)))
    }
}

impl Shown {
    fn start(name: &str, len: Option<u64>) -> Option<Self> {
        let style = ProgressStyle::with_template(if len.is_some() { WITH_LENGTH } else { WITHOUT_LENGTH }).ok()?;
        let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> ").with_key("pace", Pace::default()))
            .with_message(name.to_owned());
        let (stop, stopped) = mpsc::channel();
        let painted = bar.clone();
        let paint = move || {
            let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if goes_on(DELAY) {
                painted.set_draw_target(ProgressDrawTarget::stderr());
                painted.tick();
                while goes_on(REDRAW) {
                    painted.tick();
                }
            }
        };
        Some(Self { bar, stop, painter: thread::Builder::new().spawn(paint).ok()? })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Shown { bar, stop, painter }) = self.0.take() {
            drop(stop);
            let _ = painter.join();
            bar.finish_and_clear();
        }
    }
}

/// The rate and the time left. Progress comes a block at a time, so the rate is the average up to
/// the last step; one over recent moments would swing between zero and a block.
#[derive(Clone, Copy, Default)]
struct Pace {
    done: u64,
    seconds: f64,
}

impl indicatif::style::ProgressTracker for Pace {
    fn clone_box(&self) -> Box<dyn indicatif::style::ProgressTracker> {
        Box::new(*self)
    }

    fn tick(&mut self, state: &ProgressState, _: std::time::Instant) {
        if state.pos() != self.done {
            *self = Self { done: state.pos(), seconds: state.elapsed().as_secs_f64() };
        }
    }

    fn reset(&mut self, _: &ProgressState, _: std::time::Instant) {
        *self = Self::default();
    }

    fn write(&self, state: &ProgressState, out: &mut dyn fmt::Write) {
        if self.done == 0 {
            return;
        }
        let rate = self.done as f64 / self.seconds;
        let _ = write!(out, "{}/s", crate::sizes::display(rate as u64));
        if let Some(len) = state.len() {
            let left = (len as f64 / rate - state.elapsed().as_secs_f64()).ceil() as u64;
            let _ = write!(out, ", {}:{:02} left", left / 60, left % 60);
        }
    }
}
