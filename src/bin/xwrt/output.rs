//! Where bytes go. A regular file is written under a temporary name and appears whole or not at all.

use crate::args::Args;
use crate::report::{Context, Failure, name_of, note};
use crate::source::{Input, unbuffered};
use crate::stat::Stat;
#[cfg(windows)]
use crate::windows;
use crate::{attributes, signals};
use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub const STDOUT: &str = "(standard output)";
const TEMPORARY_FOLDER: &str = "the folder for temporary files";

/// An unbuffered writer whose errors carry its name. Dropped without `commit`, it leaves no file.
#[derive(Debug)]
pub struct Output {
    pub file: File,
    pub name: String,
    pending: Option<Pending>,
    #[cfg(windows)]
    console: Option<windows::Console>,
}

/// A temporary file, and what is to become of it.
#[derive(Debug)]
struct Pending {
    temporary: TempPath,
    target: PathBuf,
    /// Whether a file under the target's name gives way.
    replaces: bool,
    /// The file whose mode and owner it takes.
    source: Option<Metadata>,
    takes_times: bool,
}

impl Output {
    fn new(file: File, name: String, pending: Option<Pending>) -> Self {
        Self {
            #[cfg(windows)]
            console: (name == STDOUT && io::IsTerminal::is_terminal(&file)).then(windows::Console::new),
            file,
            name,
            pending,
        }
    }

    pub fn stdout() -> Result<Self, Failure> {
        Ok(Self::new(unbuffered(io::stdout()).about(STDOUT)?, STDOUT.into(), None))
    }

    /// The output at `path` for the bytes of `input`. An existing file is replaced only with `force`.
    pub fn create(path: &Path, input: &Input, force: bool) -> Result<Self, Failure> {
        let name = name_of(path);
        let exists = fs::symlink_metadata(path).is_ok();
        match Stat::of_path(path) {
            Ok(old) if input.is_same_file(Some(path), &old) => {
                return Err(Failure::error(format_args!("{name}: is the same file as the source")));
            }
            Ok(old) if old.is_dir() => return Err(Failure::error(format_args!("{name}: is a folder"))),
            Ok(old) if !old.is_file() && (force || old.holds_no_data()) => {
                return Ok(Self::new(File::options().write(true).open(path).about(&name)?, name, None));
            }
            _ if exists && !force => return Err(already_exists(&name)),
            _ => {}
        }
        let source = input.path.as_ref().and(input.stat.regular()).cloned();
        Self::temporary(path.to_owned(), name, exists, source, true)
    }

    /// A new version of `input`, which takes its place, mode and owner on `replace`. A link stays a link.
    pub fn replacing(input: &Input) -> Result<Self, Failure> {
        let name = input.name.clone();
        let Some(path) = input.path.as_ref().filter(|_| input.stat.is_file()) else {
            return Err(Failure::error(format_args!("{name}: only a regular file can be changed in place")));
        };
        Self::temporary(fs::canonicalize(path).about(&name)?, name, true, input.stat.regular().cloned(), false)
    }

    fn temporary(
        target: PathBuf,
        name: String,
        replaces: bool,
        source: Option<Metadata>,
        takes_times: bool,
    ) -> Result<Self, Failure> {
        #[cfg(windows)]
        let target = windows::extended(target);
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        // Private until it has the source's mode. With no source to follow, the umask rules.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if source.is_some() { 0o600 } else { 0o666 });
        let created = signals::uninterrupted(|| {
            let created =
                tempfile::Builder::new().prefix(".xwrt-").make_in(folder_of(&target), |path| options.open(path));
            created.inspect(|file| signals::remove_on_signal(Some(file.path())))
        });
        let (file, temporary) = created.about(&name)?.into_parts();
        Ok(Self::new(file, name, Some(Pending { temporary, target, replaces, source, takes_times })))
    }

    /// Keeps it from taking its source's times.
    pub fn with_own_times(mut self) -> Self {
        self.pending.iter_mut().for_each(|pending| pending.takes_times = false);
        self
    }

    /// Whether the bytes go to a regular file of our own making, which can be read back.
    pub fn is_new_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Has `write` fill the output and `check` read it back from the disk. A stream cannot be read back, so its bytes
    /// wait in a temporary file until they have passed.
    pub fn checked<T>(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
        check: impl FnOnce(&File, &T) -> Result<(), Failure>,
    ) -> Result<T, Failure> {
        let spool = (!self.is_new_file()).then(tempfile::tempfile).transpose().about(TEMPORARY_FOLDER)?;
        let written = match &spool {
            Some(spool) => write(&mut &*spool),
            None => write(self),
        }?;
        let mut file = spool.as_ref().unwrap_or(&self.file);
        file.rewind().about(&self.name)?;
        check(file, &written)?;
        if let Some(mut spool) = spool {
            spool.rewind().and_then(|()| io::copy(&mut spool, self)).about(TEMPORARY_FOLDER)?;
        }
        Ok(written)
    }

    /// Puts the new version of `old` in its place, unless a program that takes no lock has written to it meanwhile.
    pub fn replace(self, args: &Args, old: Input) -> Result<(), Failure> {
        let name = &old.name;
        let dropped = attributes::copy_extended(&self.file, &old.file);
        // The slow part comes before the last look at the old file.
        self.file.sync_all().about(name)?;
        if !old.is_unchanged() {
            return Err(Failure::error(format_args!("{name}: changed while it was being edited, left as it is")));
        }
        // Windows may refuse to replace an open file. The lock has a handle of its own.
        drop(old.file);
        self.commit(true)?;
        for attribute in dropped {
            note(args, format_args!("{name}: its attribute {} could not be kept", name_of(attribute.as_ref())));
        }
        if old.stat.links > 1 {
            note(args, format_args!("{name}: had other hard links, which keep the old contents"));
        }
        Ok(())
    }

    /// Gives the file its name. If `durable`, or if it replaces a file, it is on disk before and after.
    pub fn commit(self, durable: bool) -> Result<(), Failure> {
        let Self { file, name, pending, .. } = self;
        let Some(Pending { temporary, target, replaces, source, takes_times }) = pending else { return Ok(()) };
        if let Some(source) = &source {
            attributes::copy(&file, source, takes_times);
        }
        let durable = durable || replaces;
        if durable {
            file.sync_all().about(&name)?;
        }
        drop(file);
        let renamed = if replaces { rename(temporary, &target) } else { rename_if_free(temporary, &target) };
        signals::remove_on_signal(None);
        // Any sooner, and the temporary file could not have been removed.
        #[cfg(windows)]
        if renamed.is_ok() && source.is_some_and(|source| source.permissions().readonly()) {
            let _ = windows::set_read_only(&target, true);
        }
        match renamed {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(already_exists(&name)),
            Ok(()) if durable => sync_folder(folder_of(&target)).about(&name),
            other => other.about(&name),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        #[cfg(windows)]
        if let Some(console) = &mut self.console {
            return console.write(bytes).about(&self.name).map_err(Failure::into_io);
        }
        crate::room::claim(&self.file, bytes.len());
        match self.file.write(bytes) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Err(error),
            #[cfg(windows)]
            Err(error) if windows::is_broken_pipe(&error) => signals::reader_has_gone(),
            other => other.about(&self.name).map_err(Failure::into_io),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn already_exists(name: &str) -> Failure {
    Failure::error(format_args!("{name}: already exists; -f overwrites it"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The standard library's, since on NTFS that can replace a file which another program is reading.
fn rename(mut temporary: TempPath, target: &Path) -> io::Result<()> {
    #[cfg(windows)]
    windows::displacing(target, || fs::rename(&temporary, target))?;
    #[cfg(unix)]
    fs::rename(&temporary, target)?;
    temporary.disable_cleanup(true);
    Ok(())
}

fn rename_if_free(temporary: TempPath, target: &Path) -> io::Result<()> {
    match temporary.persist_noclobber(target) {
        // Some file systems have neither an exclusive rename nor hard links.
        Err(failed) if fs::symlink_metadata(target).is_err() => rename(failed.path, target),
        other => other.map_err(|failed| failed.error),
    }
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(not(unix)) {
        return Ok(());
    }
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // A folder that cannot be read, or a file system that cannot sync one.
        Err(error) if matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::InvalidInput) => Ok(()),
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_leaves_the_old_target_and_no_temporary_file() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("old");
        fs::write(&target, "old").unwrap();
        let outcome = std::panic::catch_unwind(|| {
            let mut output = Output::temporary(target.clone(), "old".into(), true, None, false).unwrap();
            output.write_all(b"new").unwrap();
            std::panic::resume_unwind(Box::new("from a worker"));
        });
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"from a worker"));
        assert_eq!((fs::read_dir(&folder).unwrap().count(), fs::read(&target).unwrap()), (1, b"old".to_vec()));
    }
}
