//! What the system says of a file. `Metadata` alone will not do on Windows: there it takes a pipe for a regular file,
//! fails on a console, and does not tell which file it is.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

#[derive(Debug, Clone)]
pub struct Stat {
    /// `None` for a pipe or a device on Windows.
    metadata: Option<Metadata>,
    /// The volume and the file's number on it, where the file system has those.
    pub id: Option<[u64; 2]>,
    /// When its inode last changed: a time that no program can set back.
    changed: Option<[i64; 2]>,
    pub links: u64,
}

#[cfg(unix)]
impl Stat {
    fn new(metadata: Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        let (id, changed) = (Some([metadata.dev(), metadata.ino()]), Some([metadata.ctime(), metadata.ctime_nsec()]));
        Self { id, changed, links: metadata.nlink(), metadata: Some(metadata) }
    }

    pub fn of_file(file: &File) -> io::Result<Self> {
        file.metadata().map(Self::new)
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        path.metadata().map(Self::new)
    }
}

#[cfg(windows)]
impl Stat {
    const STREAM: Self = Self { metadata: None, id: None, changed: None, links: 1 };

    fn new(file: &File) -> io::Result<Self> {
        if !winapi_util::file::typ(file)?.is_disk() {
            return Ok(Self::STREAM);
        }
        let facts = winapi_util::file::information(file)?;
        // Some network file systems give all files one of these two numbers.
        let id = Some([facts.volume_serial_number(), facts.file_index()]).filter(|id| !matches!(id[1], 0 | u64::MAX));
        Ok(Self { metadata: Some(file.metadata()?), id, changed: None, links: facts.number_of_links() })
    }

    /// A handle that cannot be described, such as a file that Wine inherits from Unix, can still be read in order.
    pub fn of_file(file: &File) -> io::Result<Self> {
        Self::new(file).or(Ok(Self::STREAM))
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        use std::os::windows::fs::OpenOptionsExt;
        use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_BACKUP_SEMANTICS;
        // This opens a folder too, and a file that is in use.
        Self::new(&File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?)
    }
}

impl Stat {
    /// The metadata, if it is a regular file.
    pub fn regular(&self) -> Option<&Metadata> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file())
    }

    pub fn is_file(&self) -> bool {
        self.regular().is_some()
    }

    pub fn is_dir(&self) -> bool {
        self.metadata.as_ref().is_some_and(Metadata::is_dir)
    }

    /// Whether it is a pipe, a terminal or the like, where writing destroys nothing.
    pub fn holds_no_data(&self) -> bool {
        #[cfg(unix)]
        if self.metadata.as_ref().is_some_and(|one| std::os::unix::fs::FileTypeExt::is_block_device(&one.file_type())) {
            return false;
        }
        !self.is_file()
    }

    /// How many of its group and the others may read it.
    pub fn readers(&self) -> u32 {
        #[cfg(unix)]
        return self.metadata.iter().map(|one| (std::os::unix::fs::MetadataExt::mode(one) & 0o044).count_ones()).sum();
        #[cfg(windows)]
        self.is_file().into()
    }

    /// Whether both are of one regular file, and nobody wrote to it between them.
    pub fn is_unchanged_since(&self, earlier: &Self) -> bool {
        let state = |stat: &Self| stat.regular().map(|one| (one.len(), one.modified().ok(), stat.id, stat.changed));
        self.is_file() && state(self) == state(earlier)
    }
}
