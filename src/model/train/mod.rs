//! Trains the weights and the frequency tables by cross-validation: each fold of the samples is coded from the others.
//! Nothing here is frozen.

mod gates;
mod tables;
mod weights;

use super::copies::{CopyWriter, SearchEffort, SuffixIndex};
use super::file::{self, MAX_SECTION};
use super::phrases::match_model::GATES;
use super::phrases::scores::NO_WEIGHTS;
use super::phrases::{Document, Event, Parameters, PhraseModel, Samples};
use super::static_model::{Contexts, StaticModel};
use super::{Model, Tables};
use crate::backend::entropy::range::RangeEncoder;
use crate::backend::quick_size;
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::scan::encoding::Encoding;

/// The most bytes in a model that training writes.
const MAX_MODEL: usize = 256 << 10;
/// The most that the odds take of that, before they are packed.
const MAX_ODDS: usize = 96 << 10;
/// The samples are dealt into so many folds. More would be more like the real thing, and slower.
const FOLDS: usize = 4;
/// The first fold is coded first under odds that know nothing, and again once they do.
const ROUNDS: [(usize, SearchEffort); FOLDS + 1] = [
    (0, SearchEffort::UNTRAINED),
    (0, SearchEffort::QUICK),
    (1, SearchEffort::QUICK),
    (2, SearchEffort::QUICK),
    (3, SearchEffort::QUICK),
];

/// Samples, as phrases.
#[derive(Debug)]
pub(crate) struct TrainingSet {
    documents: Vec<Document>,
}

/// What has been learnt, as a section of a model file.
#[derive(Debug)]
pub(crate) struct TrainedSection(Vec<u8>);

/// How many of `count` documents may fit in `room`, if all take `size`; fewer than `count` if that is more.
fn fitting(count: usize, size: usize, room: usize) -> usize {
    const PERCENT_AIMED_AT: u64 = 97;
    (count as u64 * room as u64 * PERCENT_AIMED_AT / (size as u64 * 100)) as usize
}

impl TrainingSet {
    /// How often `learn` reports a step.
    pub(crate) const STEPS: usize = ROUNDS.len();

    /// Takes as many of the documents, from the first on, as a model has about room for.
    pub(crate) fn new<'a>(documents: impl Iterator<Item = &'a [u8]>) -> Result<Self, Fault> {
        let mut documents: Vec<Document> = documents
            .map(|bytes| match Encoding::detect(bytes) {
                Encoding::Bytes => Document::new(bytes),
                wide => Document::new(&wide.to_utf8(bytes)),
            })
            .collect();
        loop {
            let sections = Samples::new(&documents).write();
            // The real coder does better than the quick one by about what the parameters take.
            let size = quick_size(&sections[0])? + quick_size(&sections[1])?;
            let longest = sections[0].len().max(sections[1].len());
            let over = [(size, MAX_MODEL), (longest, MAX_SECTION)].into_iter().filter(|(size, room)| size > room);
            match over.map(|(size, room)| fitting(documents.len(), size, room)).min() {
                Some(count) => documents.truncate(count),
                None => return Ok(Self { documents }),
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.documents.len()
    }

    /// Learns from all documents but the first `skipped`. Returns also a model of those alone, which has no file.
    pub(crate) fn learn(&self, skipped: usize, mut step: impl FnMut()) -> Result<(TrainedSection, Model), Fault> {
        let documents = &self.documents[skipped..];
        let (mut odds, mut context_counts, mut choices) = (StaticModel::even(), Vec::new(), Vec::new());
        let mut symbols: [Vec<(Contexts, u16)>; FOLDS] = Default::default();
        let (mut trained, mut record) =
            (Box::new(Parameters { gates: [0; GATES], weights: NO_WEIGHTS }), [[0; 2]; GATES]);
        for rounds in ROUNDS.chunk_by(|a, b| a.0 == b.0) {
            let fold = rounds[0].0;
            let part =
                |inside| (0..documents.len()).filter(move |at| (at % FOLDS == fold) == inside).map(|at| &documents[at]);
            let mut phrase_model = PhraseModel::new(Samples::new(part(false)), trained);
            let (index, earlier) = (SuffixIndex::new(&phrase_model.samples), (choices.len(), record));
            for &(_, search) in rounds {
                symbols[fold].clear();
                choices.truncate(earlier.0);
                record = earlier.1;
                for document in part(true) {
                    let observe = |contexts, symbol| symbols[fold].push((contexts, symbol as u16));
                    let mut speller = CopyWriter::new(&phrase_model.samples.text, &index, &odds, search, observe);
                    phrase_model.write(&mut RangeEncoder::new(), document, &mut speller, |event| match event {
                        Event::Gate(gate, is_right) => record[gate][usize::from(is_right)] += 1,
                        Event::CandidateScores(scores, winner) => choices.push((*scores, winner as u8)),
                    });
                }
                (odds, context_counts) = tables::fit(symbols.iter().flatten(), MAX_ODDS);
                phrase_model.trained.gates = gates::fit(&record);
                step();
            }
            trained = phrase_model.trained;
        }
        trained.weights = *weights::fit(&choices);
        let samples = Samples::new(documents);
        let (parameters, code) = file::write_parameters(&trained, &context_counts, &samples.text)?;
        Ok((TrainedSection(parameters), Model::of(Vec::new(), Tables::new(samples, trained, odds, code))))
    }

    /// The model of as many of the documents as fit beside the parameters, and how many those are.
    pub(crate) fn into_model(mut self, TrainedSection(parameters): &TrainedSection) -> Result<(Model, usize), Error> {
        loop {
            let [text, rest] = Samples::new(&self.documents).write();
            let file = file::write([&text, &rest, parameters]).map_err(|fault| fault.at(0))?;
            if file.len() <= MAX_MODEL {
                return Ok((Model::from_bytes(&file)?, self.len()));
            }
            self.documents.truncate(fitting(self.len(), file.len(), MAX_MODEL));
        }
    }
}
