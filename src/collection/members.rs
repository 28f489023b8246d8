//! A cursor over the members of a collection.

use super::layers::{Junk, Layers, start_of};
use super::member::{START_LEN, starts_as_xml};
use super::sniff::{starts_as_tar, starts_as_zip};
use super::tape::Tape;
use super::tar_reader::TarReader;
use super::zip_reader::{ZipBody, ZipReader};
use super::{Member, MemberKind, Selection};
use crate::{DecodeOptions, Error, Source};
use std::fmt;
use std::io::{self, BufReader, Cursor, Read};

/// Tunable.
const PIPE_BUFFER: usize = 64 << 10;

/// The members of a collection, one after another. As a reader, it gives the bytes of the member that
/// [`next_member`](Self::next_member) returned last. Bytes that are not read are not decoded, where the format allows that.
///
/// `R` is the pipe of [`Members::stream`].
pub struct Members<R = io::Empty> {
    entries: Entries<R>,
    options: DecodeOptions,
    selection: Selection,
    only_documents: bool,
    /// The current member's first bytes, if they have been looked at, and then the rest.
    start: Cursor<Vec<u8>>,
    body: Body,
    /// Set once the search for a member by name is over: the fault that it met after that member, if any.
    searched: Option<Option<Error>>,
    passed_over: u64,
    /// The bytes given out, for the output limit.
    total: u64,
}

enum Entries<R> {
    Tar(Box<TarReader<R>>),
    Zip(Box<ZipReader>),
}

enum Body {
    Empty,
    /// It is next on the tape.
    InTar,
    InZip(Box<ZipBody>),
    /// A copy, since the tape has moved on.
    Kept(Box<dyn Read + Send>),
}

impl<R: Read> Members<R> {
    /// The members of a collection that can be read only once. A zip file has its directory at its end, so it is
    /// [spooled](Source::spool) first. Any other input is an [`Error::NotACollection`].
    pub fn stream(pipe: R, options: &DecodeOptions) -> Result<Self, Error> {
        Self::of_layers(Layers::Pipe(BufReader::with_capacity(PIPE_BUFFER, pipe)), options)
    }

    pub(super) fn of_layers(layers: Layers<R>, options: &DecodeOptions) -> Result<Self, Error> {
        let junk = Junk::default();
        let bytes = layers.unwrap(options, &junk)?;
        match start_of(&bytes) {
            start if starts_as_tar(start) => {
                Ok(Self::of_tar(TarReader::new(Tape::Stream(Box::new(bytes), junk)), options))
            }
            start if starts_as_zip(start) => {
                Ok(Self::of_zip(ZipReader::new(&Source::spool(bytes, options)?, options)?, options))
            }
            _ => Err(Error::NotACollection),
        }
    }

    pub(super) fn of_tar(tar: TarReader<R>, options: &DecodeOptions) -> Self {
        Self::new(Entries::Tar(Box::new(tar)), options)
    }

    pub(super) fn of_zip(zip: Box<ZipReader>, options: &DecodeOptions) -> Self {
        Self::new(Entries::Zip(zip), options)
    }

    fn new(entries: Entries<R>, options: &DecodeOptions) -> Self {
        Self {
            entries,
            options: options.clone(),
            selection: Selection::new(),
            only_documents: false,
            start: Cursor::default(),
            body: Body::Empty,
            searched: None,
            passed_over: 0,
            total: 0,
        }
    }

    /// Narrows it to some of the members.
    #[must_use]
    pub fn select(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// Narrows it to the documents: the regular files that start as XML does, whatever their names.
    #[must_use]
    pub fn documents(self) -> Self {
        Self { only_documents: true, ..self }
    }

    /// Moves to the next member, or returns `None` at the end.
    ///
    /// After an [`Error::BadCollection`] that names a member, from here or from reading, the next call goes on with
    /// the members that can still be reached.
    pub fn next_member(&mut self) -> Result<Option<Member>, Error> {
        if self.only_documents
            && self.selection.takes_all()
            && let Entries::Tar(tar) = &mut self.entries
        {
            tar.tape.read_ahead()?;
        }
        loop {
            self.start.get_mut().clear();
            self.start.set_position(0);
            let Some(member) = self.next_selected()? else { return Ok(None) };
            if !self.only_documents || (member.kind == MemberKind::File && self.is_at_a_document()?) {
                return Ok(Some(member));
            }
            self.passed_over += u64::from(member.kind != MemberKind::Folder);
        }
    }

    /// Moves to the regular file with this exact name, as [`Collection::member`](super::Collection::member) does.
    pub fn into_member(self, name: impl AsRef<[u8]>) -> Result<(Member, Self), Error> {
        let mut members = Self { only_documents: false, ..self.select(Selection::new().member(&name)) };
        Ok((members.find(name.as_ref())?, members))
    }

    /// How many of the selected members so far were no documents, not counting folders.
    pub(crate) fn passed_over(&self) -> u64 {
        self.passed_over
    }

    /// Where junk starts in the file, if any follows the archive that holds the collection. Ask at the end.
    pub fn trailing_data(&self) -> Option<u64> {
        if let Entries::Tar(tar) = &self.entries { tar.trailing_data() } else { None }
    }

    /// The same after gzip, bzip2, xz or Zstandard data.
    pub(crate) fn foreign_junk(&self) -> Option<u64> {
        if let Entries::Tar(tar) = &self.entries { tar.tape.foreign_junk() } else { None }
    }

    fn is_at_a_document(&mut self) -> Result<bool, Error> {
        let mut start = std::mem::take(self.start.get_mut());
        self.take(START_LEN as u64).read_to_end(&mut start)?;
        *self.start.get_mut() = start;
        Ok(starts_as_xml(self.start.get_ref()))
    }

    fn next_selected(&mut self) -> Result<Option<Member>, Error> {
        match (self.selection.name.clone(), &mut self.searched) {
            (None, _) => self.next_entry(),
            (Some(name), None) => self.find(&name).map(Some),
            (Some(_), Some(later_fault)) => {
                self.body = Body::Empty;
                later_fault.take().map_or(Ok(None), Err)
            }
        }
    }

    fn next_entry(&mut self) -> Result<Option<Member>, Error> {
        self.body = Body::Empty;
        let (selection, numbers) = (&self.selection, self.selection.range());
        let next = match &mut self.entries {
            Entries::Zip(zip) => zip.next(selection)?.map(|(member, body)| (member, Body::InZip(Box::new(body)))),
            Entries::Tar(tar) => loop {
                match (tar.next_number() < numbers.end).then(|| tar.next()).transpose()?.flatten() {
                    Some(member) if member.number < numbers.start || !selection.takes_name(&member.name) => {}
                    next => break next.map(|member| (member, Body::InTar)),
                }
            },
        };
        let Some((member, body)) = next else { return Ok(None) };
        if member.kind == MemberKind::File {
            self.body = body;
        }
        Ok(Some(member))
    }

    /// Moves to the last member that the selection takes, which has `name`.
    fn find(&mut self, name: &[u8]) -> Result<Member, Error> {
        self.searched = Some(None);
        let mut last = None;
        let later_fault = loop {
            let member = match self.next_entry() {
                Ok(Some(member)) => member,
                Err(error) if last.is_none() => return Err(error),
                end => break end.err(),
            };
            last = Some(match &self.entries {
                Entries::Zip(_) => (member, std::mem::replace(&mut self.body, Body::Empty), None),
                Entries::Tar(tar) if tar.tape.can_seek() => (member, Body::InTar, Some(tar.current)),
                Entries::Tar(_) => {
                    let options = self.options.clone();
                    (member, Body::Kept(Box::new(Source::spool(&mut *self, &options)?.reader())), None)
                }
            });
        };
        let found = last.as_ref().map(|(member, ..)| member.kind.description());
        let Some((member, body, bookmark)) = last.filter(|(member, ..)| member.kind == MemberKind::File) else {
            return Err(Error::NoSuchMember { name: String::from_utf8_lossy(name).into(), found });
        };
        if let (Entries::Tar(tar), Some(bookmark)) = (&mut self.entries, bookmark) {
            tar.go_back(bookmark);
            tar.next()?;
        }
        (self.body, self.searched, self.total) = (body, Some(later_fault), 0);
        Ok(member)
    }

    pub(super) fn has_hidden_members(&self) -> bool {
        matches!(&self.entries, Entries::Zip(zip) if zip.has_duplicate_names())
    }

    pub(super) fn is_cheap_to_list(&mut self) -> Result<bool, Error> {
        if let Entries::Tar(tar) = &mut self.entries { tar.tape.is_cheap_to_list() } else { Ok(true) }
    }

    /// The archive's block that holds the current member's header.
    pub(super) fn block_number(&self) -> Option<usize> {
        if let Entries::Tar(tar) = &self.entries { tar.tape.block_number() } else { None }
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let len @ 1.. = self.start.read(buffer)? {
            return Ok(len);
        }
        let len = match (&mut self.body, &mut self.entries) {
            (Body::InTar, Entries::Tar(tar)) => tar.read(buffer)?,
            (Body::InZip(body), _) => body.read(buffer)?,
            (Body::Kept(copy), _) => copy.read(buffer)?,
            _ => 0,
        };
        self.total += len as u64;
        self.options.check_output(self.total)?;
        Ok(len)
    }
}

impl<R> fmt::Debug for Members<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Members").field("selection", &self.selection).finish_non_exhaustive()
    }
}
