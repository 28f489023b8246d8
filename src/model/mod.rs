//! Trained models: what a block would learn afresh, learnt once from samples and then only read.
//!
//! The splitter's shapes and values become a sequence of `phrases`, which the samples predict. A phrase that they do
//! not hold is coded as a literal, by `copies` of words or by `mixing`. All goes to one range coder, in document
//! order.

mod append;
mod copies;
mod file;
mod int_map;
mod mixing;
mod phrases;
mod static_model;
mod train;

pub(crate) use copies::SearchEffort;
pub(crate) use train::TrainingSet;

use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::{RangeDecoder, RangeEncoder};
use crate::base::error::{Error, ModelId};
use crate::base::fault::Fault;
use copies::{CopyReader, CopyWriter, SuffixIndex};
use mixing::{MixingSpeller, MixingTables};
use phrases::{Document, Parameters, PhraseModel, Samples};
use static_model::StaticModel;
use std::fmt;
use std::io::Read;
use std::sync::{Arc, OnceLock};

/// How the phrases that a model does not hold are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpeltBy {
    Copies,
    Mixing,
}

#[derive(Debug)]
struct Tables {
    phrase_model: PhraseModel,
    index: SuffixIndex,
    odds: StaticModel,
    /// Turns bytes into the mixer's decisions.
    code: PrefixCode,
    /// Built for the first document that needs it.
    mixer: OnceLock<MixingTables>,
}

impl Tables {
    fn new(samples: Samples, trained: Box<Parameters>, odds: StaticModel, code: PrefixCode) -> Self {
        Self {
            index: SuffixIndex::new(&samples),
            phrase_model: PhraseModel::new(samples, trained),
            odds,
            code,
            mixer: OnceLock::new(),
        }
    }

    fn mixing(&self, len: usize) -> MixingSpeller<'_> {
        MixingSpeller::new(
            self.mixer.get_or_init(|| MixingTables::new(&self.phrase_model.samples, &self.code)),
            &self.code,
            len,
        )
    }
}

/// What is common to one kind of small documents, so that each costs only what is new in it.
///
/// A [`Trainer`](crate::Trainer) makes one. Load it once: a clone is another handle to the same tables,
/// which any number of threads can use at once. A model holds text from its samples, so guard it as you do them.
///
/// ```
/// use xwrt::{DecodeOptions, Model, Options, Trainer};
///
/// let order = |id: u32| format!(r#"<order id="{id}"><status>shipped</status><carrier>post</carrier></order>"#);
/// let mut trainer = Trainer::new();
/// for id in 0..50 {
///     trainer.add(order(id).as_bytes())?;
/// }
/// let file = trainer.finish()?.model.as_bytes().to_vec();
///
/// let model = Model::from_bytes(&file)?;
/// let archive = xwrt::compress(order(1234).as_bytes(), &Options::new().model(&model))?;
/// assert!(archive.len() < 25);
/// assert_eq!(xwrt::decompress_with(&archive, &DecodeOptions::new().model(&model))?, order(1234).as_bytes());
/// assert!(matches!(xwrt::decompress(&archive), Err(xwrt::Error::NeedsModel { .. })));
/// # Ok::<(), xwrt::Error>(())
/// ```
#[derive(Clone)]
pub struct Model(Arc<(Vec<u8>, Tables)>);

impl Model {
    fn of(file: Vec<u8>, tables: Tables) -> Self {
        Self(Arc::new((file, tables)))
    }

    /// Checks the bytes of a model file and builds its tables.
    pub fn from_bytes(file: &[u8]) -> Result<Self, Error> {
        if !file.starts_with(&file::MAGIC) {
            return Err(Error::NotAModel);
        }
        match file::read(file) {
            Ok(tables) => Ok(Self::of(file.to_vec(), tables)),
            Err(Fault::Corrupt(cause)) => Err(Error::CorruptModel { cause }),
            Err(other) => Err(other.at(0)),
        }
    }

    /// The same from a stream, of which it reads no more than a model can be long.
    pub fn read(input: impl Read) -> Result<Self, Error> {
        let mut file = Vec::new();
        input.take(file::MAX_FILE as u64 + 1).read_to_end(&mut file)?;
        Self::from_bytes(&file)
    }

    /// The bytes of its file. Keep them for as long as any archive that was packed with it.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.0
    }

    /// The hash by which archives name it.
    pub fn id(&self) -> ModelId {
        // The low bytes of the file's checksum.
        ModelId(self.as_bytes().last_chunk().map_or([0; 3], |&[id @ .., _]: &[u8; 4]| id))
    }

    /// The payload for a text, and whether the text is of the samples' kind.
    pub(crate) fn pack(&self, text: &[u8], spelling: SpeltBy, search: SearchEffort) -> (Vec<u8>, bool) {
        let (tables, mut coder, document) = (&self.0.1, RangeEncoder::new(), Document::new(text));
        let Tables { phrase_model, index, odds, .. } = tables;
        let is_familiar = match spelling {
            SpeltBy::Copies => {
                let mut speller = CopyWriter::new(&phrase_model.samples.text, index, odds, search, |_, _| ());
                phrase_model.write(&mut coder, &document, &mut speller, |_| ())
            }
            SpeltBy::Mixing => phrase_model.write(&mut coder, &document, &mut tables.mixing(text.len()), |_| ()),
        };
        (coder.finish(), is_familiar)
    }

    /// The text of `len` bytes that a payload stands for.
    pub(crate) fn unpack(&self, payload: &[u8], spelling: SpeltBy, len: usize) -> Result<Vec<u8>, Fault> {
        let (tables, mut coder) = (&self.0.1, RangeDecoder::new(payload));
        let Tables { phrase_model, index, odds, .. } = tables;
        let text = match spelling {
            SpeltBy::Copies => {
                phrase_model.read(&mut coder, len, &mut CopyReader::new(&phrase_model.samples.text, index, odds))?
            }
            SpeltBy::Mixing => phrase_model.read(&mut coder, len, &mut tables.mixing(len))?,
        };
        coder.finish().map(|()| text)
    }

    /// The most that unpacking a text takes besides the model. For each byte there can be a phrase, an open element,
    /// and two words or sixteen counts, all in vectors that are half empty.
    pub(crate) fn memory(len: usize) -> u64 {
        128 * len as u64 + (128 << 10)
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl Eq for Model {}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("id", &self.id()).field("bytes", &self.as_bytes().len()).finish()
    }
}
