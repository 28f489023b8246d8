//! The errors that the library reports.

use crate::base::fault::Fault;
use std::{fmt, io};

/// Why packing or unpacking failed. Offsets count bytes from the start of the archive.
///
/// The `Read` and `Write` adapters carry it inside an [`io::Error`]; `Error::from` takes it out again.
///
/// ```
/// let archive = xwrt::compress(b"<a/>", &xwrt::Options::new())?;
/// let error = xwrt::decompress(&archive[..10]).unwrap_err();
/// assert!(matches!(error, xwrt::Error::CutShort { offset: 10, .. }));
/// # Ok::<(), xwrt::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Reading or writing failed.
    Io(io::Error),
    /// An option is outside its range.
    #[non_exhaustive]
    InvalidOption {
        /// Which option.
        name: &'static str,
        /// The value given.
        value: u64,
        /// The least value allowed.
        min: u64,
        /// The greatest value allowed.
        max: u64,
    },
    /// The input does not start as an archive does.
    #[non_exhaustive]
    NotAnArchive {
        /// What it is and which program reads it, if it is a well-known format.
        looks_like: Option<&'static str>,
    },
    /// The archive ends inside a frame.
    #[non_exhaustive]
    CutShort {
        /// Where it ends.
        offset: u64,
    },
    /// The archive breaks the format or fails a checksum.
    #[non_exhaustive]
    Corrupt {
        /// Where the damaged header or block starts.
        offset: u64,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// The archive uses something that this release does not know.
    #[non_exhaustive]
    Unsupported {
        /// The kind of thing: a format version, a layout, a codec, a back end.
        what: &'static str,
        /// Its number.
        id: u8,
    },
    /// Something other than zero padding follows the last frame. All data before it was good.
    #[non_exhaustive]
    TrailingData {
        /// Where it starts.
        offset: u64,
    },
    /// One block needs more memory than the caller allows.
    #[non_exhaustive]
    MemoryLimit {
        /// The bytes that it needs.
        needed: u64,
        /// The bytes allowed.
        limit: u64,
    },
    /// The archive holds more bytes than the caller allows.
    #[non_exhaustive]
    OutputLimit {
        /// The bytes allowed.
        limit: u64,
    },
    /// The system refused memory.
    OutOfMemory,
    /// The input of a [`ForeignDecoder`](crate::ForeignDecoder) is in none of the formats that it reads.
    NotForeign,
    /// gzip, bzip2, xz or Zstandard input is cut short or damaged.
    #[non_exhaustive]
    DamagedForeign {
        /// The format's name.
        format: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The archive was packed with a model that was not given.
    #[non_exhaustive]
    NeedsModel {
        /// The model that it names.
        needed: ModelId,
        /// The models that were given.
        given: Vec<ModelId>,
    },
    /// The input does not start as a model does.
    NotAModel,
    /// A model file breaks the format or fails its checksum.
    #[non_exhaustive]
    CorruptModel {
        /// What is wrong with it.
        cause: &'static str,
    },
    /// There is nothing to train a model on.
    NoSamples,
    /// The archive is a patch, and its base was not given.
    #[non_exhaustive]
    NeedsBase {
        /// The base that it names.
        needed: BaseId,
        /// The bases that were given, none of which has those bytes.
        given: Vec<BaseId>,
    },
    /// A base could not be read.
    #[non_exhaustive]
    BadBase {
        /// The name that it was given.
        name: String,
        /// Why not. A base that is itself a patch may lack its own.
        error: Box<Error>,
    },
    /// The input is neither a tar nor a zip file, so it has no members.
    NotACollection,
    /// A tar or zip file is cut short, damaged or encrypted.
    #[non_exhaustive]
    BadCollection {
        /// `tar` or `zip`.
        format: &'static str,
        /// The member that cannot be read, if the fault lies in one.
        member: Option<String>,
        /// What is wrong with it.
        cause: String,
    },
    /// A collection has no member of the name that was asked for, or that member is no regular file.
    #[non_exhaustive]
    NoSuchMember {
        /// The name.
        name: String,
        /// What has that name, if anything: "a folder", for one.
        found: Option<&'static str>,
    },
    /// A pattern for names is malformed.
    #[non_exhaustive]
    InvalidPattern {
        /// The pattern.
        pattern: String,
        /// What is wrong with it.
        cause: String,
    },
}

/// The hash by which an archive names its model. It displays as six hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModelId(pub(crate) [u8; 3]);

impl fmt::Display for ModelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.map(|byte| format!("{byte:02x}")).concat())
    }
}

impl fmt::Debug for ModelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ModelId({self})")
    }
}

/// How a patch names its base: by the size and the hash of its bytes, and by the name that it had.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct BaseId {
    pub(crate) size: u64,
    pub(crate) hash: u64,
    pub(crate) name: String,
}

impl BaseId {
    /// The number of its bytes, unpacked.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The name that was recorded. It comes from the archive: escape it for display.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl fmt::Display for BaseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in self.name.chars() {
            match character {
                '"' | '\'' | '\\' => write!(f, "{character}"),
                _ => write!(f, "{}", character.escape_debug()),
            }?;
        }
        write!(f, "{}({} bytes)", if self.name.is_empty() { "" } else { " " }, self.size)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::InvalidOption { name, value, min, max } => {
                write!(f, "{name} must be from {min} to {max}, not {value}")
            }
            Self::NotAnArchive { looks_like: None } => f.write_str("not an xwrt archive"),
            Self::NotAnArchive { looks_like: Some(format) } => write!(f, "not an xwrt archive: it is {format}"),
            Self::CutShort { offset } => write!(f, "the archive is cut short after {offset} bytes"),
            Self::Corrupt { offset, cause } => write!(f, "the archive is damaged at or after byte {offset}: {cause}"),
            Self::Unsupported { what, id } => write!(f, "the archive needs a newer xwrt: unknown {what} {id}"),
            Self::TrailingData { offset } => write!(f, "junk follows the archive, from byte {offset}"),
            Self::MemoryLimit { needed, limit } => {
                let (needed, limit) = (needed.div_ceil(1 << 10), limit >> 10);
                write!(f, "a block needs {needed} KiB of memory, over the limit of {limit} KiB")
            }
            Self::OutputLimit { limit } => write!(f, "the output would pass the limit of {limit} bytes"),
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::NeedsModel { needed, given } if given.is_empty() => {
                write!(f, "the archive needs the model {needed}, and none was given")
            }
            Self::NeedsModel { needed, given } => {
                let given: Vec<String> = given.iter().map(ModelId::to_string).collect();
                write!(f, "the archive needs the model {needed}, not {}", given.join(" or "))
            }
            Self::NotAModel => f.write_str("not an xwrt model"),
            Self::CorruptModel { cause } => write!(f, "the model is damaged: {cause}"),
            Self::NoSamples => f.write_str("there are no samples to train on"),
            Self::NotACollection => f.write_str("not a tar or zip file, so it has no members"),
            Self::BadCollection { format, member: None, cause } => write!(f, "cannot read the {format} file: {cause}"),
            Self::BadCollection { format, member: Some(name), cause } => {
                write!(f, "cannot read the member {name:?} of the {format} file: {cause}")
            }
            Self::NoSuchMember { name, found: None } => write!(f, "there is no member named {name:?}"),
            Self::NoSuchMember { name, found: Some(kind) } => {
                write!(f, "the member {name:?} is {kind}, not a regular file")
            }
            Self::InvalidPattern { pattern, cause } => write!(f, "bad pattern {pattern:?}: {cause}"),
            Self::NeedsBase { needed, given } => match given.last() {
                None => write!(f, "the archive is a patch and needs its base, {needed}"),
                Some(last) if given.len() == 1 => {
                    write!(f, "wrong base: the patch needs {needed}, and {last} has other bytes")
                }
                Some(_) => write!(
                    f,
                    "wrong base: the patch needs {needed}, and none of the {} given has its bytes",
                    given.len()
                ),
            },
            Self::BadBase { name, error } => write!(f, "the base {name}: {error}"),
            Self::NotForeign => f.write_str("not a gzip, bzip2, xz or Zstandard file"),
            Self::DamagedForeign { format, cause } => write!(f, "the {format} data is damaged: {cause}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(error) => Some(error),
            Self::BadBase { error, .. } => Some(error.as_ref()),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io(error) => return error,
            Error::InvalidOption { .. } | Error::NeedsModel { .. } | Error::NeedsBase { .. } | Error::NoSamples => {
                io::ErrorKind::InvalidInput
            }
            Error::CutShort { .. } => io::ErrorKind::UnexpectedEof,
            Error::NoSuchMember { .. } => io::ErrorKind::NotFound,
            Error::Unsupported { .. } => io::ErrorKind::Unsupported,
            Error::MemoryLimit { .. } | Error::OutOfMemory => io::ErrorKind::OutOfMemory,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

impl Error {
    /// For calls that go on after a failure, when bytes may have been lost.
    pub(crate) fn after_failure() -> Self {
        Self::Io(io::Error::other("an earlier call on this stream failed"))
    }
}

impl Fault {
    /// The error for a fault in the header or block that starts at `offset` in the archive.
    pub(crate) fn at(self, offset: u64) -> Error {
        match self {
            Self::Corrupt(cause) => Error::Corrupt { offset, cause },
            Self::Unsupported { what, id } => Error::Unsupported { what, id },
            Self::OutOfMemory => Error::OutOfMemory,
        }
    }
}
