//! Members as a new tar file, which is the way to pack what a zip file holds.

use super::{Member, MemberKind, Members, zip_reader};
use crate::Error;
use crate::layout::tar::BLOCK;
use std::io::{self, Cursor, Read};
use tar::{EntryType, Header};

impl<R: Read> Members<R> {
    /// The members that are left as a GNU tar file, each with its bytes, name, time and mode. Special files are left out.
    pub fn into_tar(self) -> impl Read {
        TarStream { members: self, framing: Cursor::default(), padding: 0, has_ended: false }
    }
}

struct TarStream<R> {
    members: Members<R>,
    /// What comes before the current member's bytes.
    framing: Cursor<Vec<u8>>,
    /// The zero bytes that come after them.
    padding: usize,
    has_ended: bool,
}

impl<R: Read> Read for TarStream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = (&mut self.framing).chain(&mut self.members).read(buffer)?;
            if len > 0 || buffer.is_empty() || self.has_ended {
                return Ok(len);
            }
            let mut framing = vec![0; std::mem::take(&mut self.padding)];
            if self.members.has_hidden_members() {
                return Err(
                    zip_reader::fault(None, "several members have one name, and only the last can be read").into()
                );
            }
            match self.members.next_member()? {
                Some(member) => {
                    write_headers(&member, &mut framing)?;
                    self.padding = (member.size.wrapping_neg() % BLOCK as u64) as usize;
                }
                None => {
                    framing.extend([0; 2 * BLOCK]);
                    self.has_ended = true;
                }
            }
            self.framing = Cursor::new(framing);
        }
    }
}

/// The name is copied as it is: the crate's setters would tidy it, or refuse it.
fn write_headers(member: &Member, out: &mut Vec<u8>) -> Result<(), Error> {
    let kind = match member.kind {
        MemberKind::File => EntryType::Regular,
        MemberKind::Folder => EntryType::Directory,
        MemberKind::SymbolicLink | MemberKind::HardLink if member.link.is_none() => {
            return Err(zip_reader::fault(Some(&member.name_lossy()), "it is a link whose target cannot be read"));
        }
        MemberKind::SymbolicLink => EntryType::Symlink,
        MemberKind::HardLink => EntryType::Link,
        MemberKind::Other => return Ok(()),
    };
    let mut header = new_header(kind, member.size, member.mode, member.modified.max(0) as u64);
    let fields = header.as_old_mut();
    write_name(member.link.as_deref().unwrap_or_default(), &mut fields.linkname, EntryType::GNULongLink, out);
    write_name(&member.name, &mut fields.name, EntryType::GNULongName, out);
    header.set_cksum();
    out.extend(header.as_bytes());
    Ok(())
}

fn new_header(kind: EntryType, size: u64, mode: u32, modified: u64) -> Header {
    let mut header = Header::new_gnu();
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_mode(mode);
    header.set_mtime(modified);
    header.set_uid(0);
    header.set_gid(0);
    header
}

/// Puts a name in its field. One that is too long gets an entry of its own too.
fn write_name(name: &[u8], field: &mut [u8], kind: EntryType, out: &mut Vec<u8>) {
    const LONG_NAME: &[u8] = b"././@LongLink";
    let len = name.len().min(field.len());
    field[..len].copy_from_slice(&name[..len]);
    if len < name.len() {
        let mut header = new_header(kind, name.len() as u64 + 1, 0o644, 0);
        header.as_old_mut().name[..LONG_NAME.len()].copy_from_slice(LONG_NAME);
        header.set_cksum();
        out.extend(header.as_bytes().iter().chain(name));
        out.resize(out.len() + BLOCK - name.len() % BLOCK, 0);
    }
}
