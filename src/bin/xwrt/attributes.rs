//! What a new file takes over from its source: owner, mode, times and extended attributes.

use std::ffi::OsString;
use std::fs::{File, FileTimes, Metadata};

/// Does what the file system and the user's rights allow; the data matters more than these.
pub fn copy(file: &File, source: &Metadata, takes_times: bool) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let mut mode = source.mode() & 0o777;
        if fchown(file, None, Some(source.gid())).is_err() {
            // Under another group, nobody may gain a right that they lacked on the source.
            let shared = mode >> 3 & mode & 0o7;
            mode = mode & 0o700 | shared << 3 | shared;
        }
        let _ = fchown(file, Some(source.uid()), None);
        let _ = file.set_permissions(std::fs::Permissions::from_mode(mode));
    }
    if let (true, Ok(accessed), Ok(modified)) = (takes_times, source.accessed(), source.modified()) {
        let _ = file.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified));
    }
}

/// Copies the extended attributes, access lists among them. Returns the names of those that could not be set.
#[cfg(unix)]
pub fn copy_extended(file: &File, source: &File) -> Vec<OsString> {
    use xattr::FileExt;
    let copy = |name: &OsString| match source.get_xattr(name)? {
        Some(value) if file.get_xattr(name)?.as_ref() != Some(&value) => file.set_xattr(name, &value),
        _ => Ok(()),
    };
    source.list_xattr().into_iter().flatten().filter(|name| copy(name).is_err()).collect()
}

#[cfg(not(unix))]
pub fn copy_extended(_: &File, _: &File) -> Vec<OsString> {
    Vec::new()
}
