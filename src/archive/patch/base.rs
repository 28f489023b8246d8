//! Gets at a base's bytes: unpacks it if need be, hashes it, and follows a chain of bases that are patches.

use crate::archive::foreign::SIGNATURE_LEN;
use crate::base::error::BaseId;
use crate::layout::patch::{Anchors, MAX_NAME};
use crate::options::Base;
use crate::{DecodeOptions, Decoder, Error, Foreign, ForeignDecoder, Source, is_archive};
use std::any::Any;
use std::hash::Hasher;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use twox_hash::XxHash3_64;

/// So many layers are taken off a base at most: an archive of a gzip file has two.
const MAX_LAYERS: usize = 4;
/// A base under one of these names is meant to be packed, so it is damaged if it does not unpack.
const PACKED_SUFFIXES: [&str; 9] = ["xwrt", "gz", "tgz", "bz2", "tbz2", "xz", "txz", "zst", "tzst"];
const HASHING_STEP: usize = 128 << 10;

/// What a [`Base`] holds.
struct State {
    source: Source,
    id: OnceLock<BaseId>,
    /// Its bytes, unpacked. A chain lets go of the links behind it.
    bytes: Mutex<Option<Source>>,
    anchors: Mutex<Option<Arc<Anchors>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Base {
    /// The base in `source`, of which nothing is read until it is needed. Errors call it `name`, and a patch records the
    /// last component of that, for whoever has to find it again.
    pub fn new(source: Source, name: &str) -> Self {
        let (id, bytes, anchors) = Default::default();
        Self { name: name.into(), state: Arc::new(State { source, id, bytes, anchors }) }
    }

    fn state(&self) -> &State {
        let state: &dyn Any = &*self.state;
        state.downcast_ref().expect("`Base::new` makes every base")
    }

    fn blame(&self, error: impl Into<Error>) -> Error {
        match error.into() {
            error @ (Error::BadBase { .. } | Error::MemoryLimit { .. } | Error::OutOfMemory) => error,
            error => Error::BadBase { name: self.name.to_string(), error: Box::new(error) },
        }
    }

    fn recorded_name(&self) -> String {
        let name = Path::new(&*self.name).file_name().and_then(|name| name.to_str()).unwrap_or(&self.name);
        let end = (0..=name.len().min(MAX_NAME)).rfind(|&end| name.is_char_boundary(end));
        name[..end.unwrap_or(0)].into()
    }

    /// Takes off every layer of packing. `options` has the bases before this one.
    fn unpack(&self, options: &DecodeOptions) -> Result<Source, Error> {
        let suffix = Path::new(&*self.name).extension().unwrap_or_default();
        let mut source = self.state().source.clone();
        for layer in 0..MAX_LAYERS {
            let mut start = Vec::new();
            source.reader().take(SIGNATURE_LEN as u64).read_to_end(&mut start)?;
            let mut reader: Box<dyn Read> = match Foreign::detect(&start) {
                Some(_) => Box::new(ForeignDecoder::new(source.reader(), options)?),
                None if is_archive(&start) => Box::new(Decoder::with_options(source.reader(), options)),
                None => break,
            };
            // Plain bytes can start with a magic number too.
            let may_be_plain = layer > 0 || !PACKED_SUFFIXES.iter().any(|packed| suffix.eq_ignore_ascii_case(packed));
            match Source::spool(&mut reader, options).map_err(Error::from) {
                Err(error) if may_be_plain && is_about_format(&error) => break,
                outcome => source = outcome?,
            }
        }
        Ok(source)
    }

    fn identify(&self, bytes: &Source) -> io::Result<BaseId> {
        let (mut hasher, mut buffer) = (XxHash3_64::new(), vec![0; HASHING_STEP]);
        let mut reader = bytes.reader();
        for start in (0..bytes.len()).step_by(HASHING_STEP) {
            let step = &mut buffer[..(bytes.len() - start).min(HASHING_STEP as u64) as usize];
            reader.read_exact(step)?;
            hasher.write(step);
        }
        Ok(BaseId { size: bytes.len(), hash: hasher.finish(), name: self.recorded_name() })
    }
}

fn is_about_format(error: &Error) -> bool {
    use Error::*;
    matches!(error, DamagedForeign { .. } | Corrupt { .. } | CutShort { .. } | TrailingData { .. })
}

/// A base whose bytes are at hand.
#[derive(Debug, Clone)]
pub(super) struct OpenBase {
    base: Base,
    bytes: Source,
    pub(super) id: BaseId,
}

impl OpenBase {
    /// Opens the base of this number in `options`, with the help of those before it.
    pub(super) fn new(options: &DecodeOptions, number: usize) -> Result<Self, Error> {
        let base = &options.bases[number];
        let mut held = lock(&base.state().bytes);
        if let Some(open) = Self::held(base, &held) {
            return Ok(open);
        }
        let bases = options.bases[..number].iter().take_while(|&earlier| earlier != base).cloned().collect();
        let earlier = DecodeOptions { bases, output_limit: None, ..options.clone() };
        let bytes = base.unpack(&earlier).map_err(|error| base.blame(error))?;
        let id = base.identify(&bytes).map_err(|error| base.blame(error))?;
        _ = base.state().id.set(id.clone());
        *held = Some(bytes.clone());
        // So a chain of any length keeps its first link and two more on the disk.
        earlier.bases.iter().skip(1).for_each(|link| *lock(&link.state().bytes) = None);
        Ok(Self { base: base.clone(), bytes, id })
    }

    fn held(base: &Base, bytes: &Option<Source>) -> Option<Self> {
        Some(Self { base: base.clone(), bytes: bytes.clone()?, id: base.state().id.get()?.clone() })
    }

    /// The one of the bases in `options` that has the bytes of `needed`.
    pub(super) fn find(options: &DecodeOptions, needed: &BaseId) -> Result<Self, Error> {
        let is_needed = |id: &BaseId| (id.size, id.hash) == (needed.size, needed.hash);
        let known: Vec<_> = options.bases.iter().map(|base| base.state().id.get()).collect();
        let found: Vec<_> = options.bases.iter().zip(&known).filter(|(_, id)| id.is_some_and(is_needed)).collect();
        if let Some(open) = found.iter().find_map(|(base, _)| Self::held(base, &lock(&base.state().bytes))) {
            return Ok(open);
        }
        // Oldest first, so that each link finds its own base at hand and nothing recurses along the chain.
        let first = if found.is_empty() { known.iter().take_while(|id| id.is_some()).count() } else { 0 };
        for number in first..options.bases.len() {
            let open = Self::new(options, number)?;
            if is_needed(&open.id) {
                return Ok(open);
            }
        }
        let given = options.bases.iter().filter_map(|base| base.state().id.get().cloned()).collect();
        Err(Error::NeedsBase { needed: needed.clone(), given })
    }

    /// The bytes in `ranges`, with room for `spare` more.
    pub(super) fn read(&self, ranges: &[Range<u64>], spare: usize) -> Result<Vec<u8>, Error> {
        let len = ranges.iter().map(|range| (range.end - range.start) as usize).sum::<usize>();
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len.saturating_add(spare)).map_err(|_| Error::OutOfMemory)?;
        let mut reader = self.bytes.reader();
        for range in ranges {
            let start = bytes.len();
            bytes.resize(start + (range.end - range.start) as usize, 0);
            let read = reader.seek(SeekFrom::Start(range.start)).and_then(|_| reader.read_exact(&mut bytes[start..]));
            read.map_err(|error| self.base.blame(error))?;
        }
        Ok(bytes)
    }

    /// Built for the first block that needs it.
    pub(super) fn anchors(&self) -> Result<Arc<Anchors>, Error> {
        let mut held = lock(&self.base.state().anchors);
        let build = || Anchors::new(self.bytes.reader(), self.id.size).map(Arc::new);
        let anchors = held.clone().map_or_else(build, Ok).map_err(|error| self.base.blame(error))?;
        Ok(held.insert(anchors).clone())
    }
}
