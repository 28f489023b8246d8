//! The commands that are compared, each held to one thread.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A program at one setting. All of them take `-c` and `-d` as gzip does.
#[derive(Debug, Clone, PartialEq)]
pub struct Tool {
    pub name: String,
    program: PathBuf,
    /// The arguments for packing only, and for both directions.
    setting: String,
    common: &'static str,
}

impl Tool {
    pub fn xwrt(program: &Path, setting: &str) -> Self {
        Self { name: format!("xwrt {setting}"), program: program.into(), setting: setting.into(), common: "-T1" }
    }

    pub fn peer(program: &str, level: u32) -> Self {
        let common = match program {
            "gzip" => "--no-name",
            "xz" => "-T1",
            "zstd" => "--single-thread --no-asyncio",
            _ => "",
        };
        Self { name: format!("{program} -{level}"), program: program.into(), setting: format!("-{level}"), common }
    }

    /// Whether the program can be started. If not, this says so.
    pub fn is_installed(&self) -> bool {
        let is_installed = self.command("--help").stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok();
        if !is_installed {
            println!("`{}` is left out: the program is not installed.\n", self.name);
        }
        is_installed
    }

    pub fn packer(&self) -> Command {
        self.command(&self.setting)
    }

    pub fn unpacker(&self) -> Command {
        self.command("-d")
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.args(arguments.split_whitespace().chain(self.common.split_whitespace())).arg("-c");
        command.stdin(Stdio::null());
        command
    }
}
