//! A scratch folder with a shell that has `xwrt` on its path.

use crate::common;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

const BINARY: &str = env!("CARGO_BIN_EXE_xwrt");
/// The block size of `big.xwrt`, as a flag.
pub const SMALL_BLOCKS: &str = "--block-size 32K";

/// Starts with `a.xml` and `big.xml`.
pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        shell.write("a.xml", &common::prose(1, 3000));
        shell.write("big.xml", &common::records(1, 300_000));
        shell
    }

    /// The same, with `a.xwrt`, and `big.xwrt` in ten blocks.
    pub fn with_archives() -> Self {
        let shell = Self::new();
        shell.ok(&format!("xwrt a.xml -o a.xwrt && xwrt -1 {SMALL_BLOCKS} big.xml -o big.xwrt"));
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, hidden ones too, sorted.
    pub fn names(&self) -> Vec<String> {
        let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().to_string_lossy().into_owned();
        let mut names: Vec<String> = fs::read_dir(&self.0).unwrap().map(name).collect();
        names.sort();
        names
    }

    pub fn blocks(&self, name: &str) -> Vec<xwrt::Block> {
        xwrt::Archive::open(fs::File::open(self.path(name)).unwrap()).unwrap().blocks().unwrap()
    }

    pub fn command(&self, script: &str) -> Command {
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("bash");
        command.args(["-o", "pipefail", "-c", script]).current_dir(&self.0).env("PATH", path).env("LC_ALL", "C");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Starts a script whose standard input stays open until the test closes it.
    pub fn start(&self, script: &str) -> Child {
        self.command(script).stdin(Stdio::piped()).spawn().unwrap()
    }

    /// Runs a script that must succeed in silence on standard error. Returns its output.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        self.exits(script, 0, "")
    }

    /// Runs a script that must exit with `code`, and say `message`, or nothing if that is empty.
    #[track_caller]
    pub fn exits(&self, script: &str, code: i32, message: &str) -> String {
        let Output { status, stdout, stderr } = self.command(script).output().unwrap();
        let said = String::from_utf8_lossy(&stderr);
        let is_right = status.code() == Some(code) && said.contains(message) && said.is_empty() == message.is_empty();
        assert!(is_right, "`{script}` should exit with {code} and say {message:?}, but had {status} and said {said:?}");
        String::from_utf8_lossy(&stdout).into_owned()
    }

    /// The same, for a script that must also leave every file as it was and make no new one.
    #[track_caller]
    pub fn changes_nothing(&self, script: &str, code: i32, message: &str) {
        let contents = || -> Vec<_> {
            let read = |name: String| (self.path(&name).is_file().then(|| self.read(&name)), name);
            self.names().into_iter().map(read).collect()
        };
        let before = contents();
        self.exits(script, code, message);
        assert!(contents() == before, "`{script}` changed the folder, which now holds {:?}", self.names());
    }

    /// Waits for the command's temporary file to appear.
    pub fn temporary_file(&self) -> PathBuf {
        wait_for(|| self.names().iter().find(|name| name.starts_with(".xwrt-")).map(|name| self.path(name)))
    }
}

/// Polls until another process has got far enough.
pub fn wait_for<T>(check: impl Fn() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = check() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "the command seems to hang");
        std::thread::sleep(Duration::from_millis(1));
    }
}
