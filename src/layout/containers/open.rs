//! Opens a block of the containers layout, for unpacking, queries and listing alike: first its shapes,
//! then its structure, then each container on demand.

use super::PARTNER_COST;
use super::directory::{self, DICTIONARY, FIRST_CONTAINER, Part, STRUCTURE};
use super::payload::{Groups, Payload};
use crate::backend::Coder;
use crate::base::column::{Column, SLACK};
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::parallel;
use crate::base::wire::Reader;
use crate::codec::{self, Decoded, Dictionary, Input, Partner, Slice};
use crate::layout::{Description, WRONG_LENGTH};
use crate::split::{Skeleton, Weaver};
use std::borrow::Borrow;
use std::sync::Arc;

/// A block whose directory has been read.
#[derive(Debug)]
pub(crate) struct Opened<'a> {
    /// Its structure is empty until `read_structure`.
    pub(crate) skeleton: Skeleton,
    pub(super) parts: Vec<Part>,
    pub(super) groups: Groups<'a>,
    /// Each group that has been decoded, with its coder.
    pub(super) decoded: Vec<Option<(Coder, Arc<Vec<u8>>)>>,
    /// How many values each container holds, and the length of the text without them.
    counts: Vec<usize>,
    pub(super) markup_len: usize,
    max_len: usize,
    budget: Budget,
    dictionary: Option<Dictionary>,
}

impl<'a> Opened<'a> {
    /// Decodes only the shapes. The `sizes` of the groups, if they are known, spare reading their headers.
    pub(crate) fn open(
        description: &Description,
        payload: Box<dyn Payload + 'a>,
        sizes: &[u32],
    ) -> Result<Self, Fault> {
        let (budget, mut groups) = (description.text_budget()?, Groups::new(payload, sizes));
        let (coder, directory) = groups.decode(&[0], &budget, 1)?.remove(0);
        let mut reader = Reader::new(&directory);
        let skeleton = Skeleton::read_shapes(&mut reader, &budget)?;
        groups.lens.push(directory.len());
        let parts = directory::read(&mut reader, skeleton.containers, &mut groups.lens, &budget)?;
        let mut decoded = vec![None; groups.lens.len()];
        decoded[0] = Some((coder, Arc::default()));
        let (max_len, dictionary) = (description.max_text_len(), None);
        Ok(Self { skeleton, parts, groups, decoded, counts: Vec::new(), markup_len: 0, max_len, budget, dictionary })
    }

    /// The length of the groups decoded so far.
    pub(crate) fn decoded_bytes(&self) -> u64 {
        self.groups.lens.iter().zip(&self.decoded).filter_map(|(&len, is)| is.as_ref().map(|_| len as u64)).sum()
    }

    /// The bytes that a container's values can hold, if its codec's header tells.
    pub(crate) fn alphabet(&self, container: usize) -> Option<[bool; 256]> {
        codec::alphabet(&self.parts[FIRST_CONTAINER + container].header)
    }

    /// Decodes the groups that hold the streams of these parts.
    fn load(&mut self, parts: impl Iterator<Item = usize>, threads: usize) -> Result<(), Fault> {
        let places = parts.flat_map(|part| &self.parts[part].streams);
        let mut missing: Vec<usize> =
            places.map(|place| place.group as usize).filter(|&id| self.decoded[id].is_none()).collect();
        missing.sort_unstable();
        missing.dedup();
        for (&id, (coder, mut bytes)) in missing.iter().zip(self.groups.decode(&missing, &self.budget, threads)?) {
            bytes.reserve_exact(SLACK);
            bytes.extend([0; SLACK]);
            self.decoded[id] = Some((coder, Arc::new(bytes)));
        }
        Ok(())
    }

    /// The streams of a part that has been loaded.
    fn streams(&self, part: usize) -> Vec<Slice> {
        let group = |id: u32| self.decoded[id as usize].clone().map(|(_, bytes)| bytes).unwrap_or_default();
        self.parts[part].streams.iter().map(|place| Slice { group: group(place.group), span: place.span }).collect()
    }

    /// Fills in the skeleton's structure.
    pub(crate) fn read_structure(&mut self) -> Result<(), Fault> {
        if self.skeleton.structure.is_empty() {
            self.load([STRUCTURE].into_iter(), 1)?;
            let streams = self.streams(STRUCTURE);
            ensure(streams.len() == 1 && streams[0].span.len > 0, "a block has no structure")?;
            let uses = self.skeleton.read_structure(streams[0].bytes(), &self.budget)?;
            (self.counts, self.markup_len) = self.skeleton.measure(&uses);
        }
        // Every value but a block's last stands before at least one byte of markup.
        let values = self.counts.iter().fold(0_usize, |sum, &count| sum.saturating_add(count));
        ensure(self.markup_len <= self.max_len && values <= self.max_len, WRONG_LENGTH)
    }

    /// Decodes every container as text. Returns them with the length of the block's text.
    pub(super) fn columns(&mut self, threads: usize) -> Result<(Vec<Column>, usize), Fault> {
        let mut decoded: Vec<Option<Decoded>> = (0..self.skeleton.containers).map(|_| None).collect();
        self.decode(&mut decoded, &vec![true; self.skeleton.containers], true, threads)?;
        let columns = decoded.into_iter().flatten().map(Decoded::into_text).collect::<Result<Vec<_>, _>>()?;
        let len = columns.iter().fold(self.markup_len, |len, column| len.saturating_add(column.values().size()));
        ensure(len <= self.max_len, WRONG_LENGTH).map(|()| (columns, len))
    }

    /// How many values a container holds, once the structure has been read.
    pub(crate) fn count(&self, container: usize) -> usize {
        self.counts[container]
    }

    /// Adds the wanted containers, and those that they depend on, to `columns` where it lacks them. Unless they are
    /// wanted `as_text`, numbers stay numbers and enumerations stay indexes. The budget pays for each container once.
    pub(crate) fn decode<D: Borrow<Decoded> + From<Decoded> + Sync>(
        &mut self,
        columns: &mut [Option<D>],
        wanted: &[bool],
        as_text: bool,
        threads: usize,
    ) -> Result<(), Fault> {
        self.read_structure()?;
        let mut waves = self.waves(wanted);
        waves.iter_mut().for_each(|wave| wave.retain(|&container| columns[container].is_none()));
        let needed = || waves.iter().flatten().map(|&container| FIRST_CONTAINER + container);
        let lacks_dictionary = self.dictionary.is_none() && needed().any(|part| self.parts[part].uses_dictionary);
        self.load(needed().chain(lacks_dictionary.then_some(DICTIONARY)), threads)?;
        if lacks_dictionary {
            let (header, streams) = (&self.parts[DICTIONARY].header, self.streams(DICTIONARY));
            self.dictionary = Some(Dictionary::read(&mut Input::new(header, &streams, &self.budget, None))?);
        }
        let alignments = self.alignments(&waves)?;
        let mut is_partner = vec![false; columns.len()];
        waves.iter().flatten().filter_map(|&container| self.partner(container)).for_each(|at| is_partner[at] = true);
        for wave in &waves {
            let decode = |&container: &usize| {
                let column = self.column(container, columns, &alignments[container])?;
                match (as_text, is_partner[container]) {
                    (false, _) => Ok(column),
                    (true, false) => column.into_text().map(Decoded::from),
                    (true, true) => column.text().map(drop).map(|()| column),
                }
            };
            let weight = |&container: &usize| {
                let streams = &self.parts[FIRST_CONTAINER + container].streams;
                self.counts[container] + streams.iter().map(|place| place.span.len as usize).sum::<usize>()
            };
            let decoded: Vec<Result<_, Fault>> = parallel::map(threads, wave, weight, decode);
            for (&container, decoded) in wave.iter().zip(decoded) {
                columns[container] = Some(decoded?.into());
            }
        }
        Ok(())
    }

    fn partner(&self, container: usize) -> Option<usize> {
        self.parts[FIRST_CONTAINER + container].partner.map(|partner| partner as usize)
    }

    /// The containers needed, in sets of which each has its partners in the set before.
    fn waves(&self, wanted: &[bool]) -> Vec<Vec<usize>> {
        let mut needed = wanted.to_vec();
        for container in (0..needed.len()).rev() {
            if let Some(partner) = self.partner(container) {
                needed[partner] |= needed[container];
            }
        }
        let (mut waves, mut depths) = (Vec::new(), vec![0; needed.len()]);
        for container in (0..needed.len()).filter(|&container| needed[container]) {
            depths[container] = self.partner(container).map_or(0, |partner| depths[partner] + 1);
            waves.resize(waves.len().max(depths[container] + 1), Vec::new());
            waves[depths[container]].push(container);
        }
        waves
    }

    /// For each container whose partner holds a different number of values: which goes with each.
    fn alignments(&self, waves: &[Vec<usize>]) -> Result<Vec<Vec<u32>>, Fault> {
        let mut partners = vec![None; self.counts.len()];
        for &container in waves.iter().skip(1).flatten() {
            self.budget.take(self.counts[container] as u64 * PARTNER_COST)?;
            let is_uneven = |&partner: &usize| self.counts[partner] != self.counts[container];
            partners[container] = self.partner(container).filter(is_uneven).map(|partner| partner as u32);
        }
        Ok(self.skeleton.alignments(&partners))
    }

    fn column(
        &self,
        container: usize,
        columns: &[Option<impl Borrow<Decoded>>],
        alignment: &[u32],
    ) -> Result<Decoded, Fault> {
        let (part, count) = (FIRST_CONTAINER + container, self.counts[container]);
        let partner =
            self.partner(container).and_then(|partner| columns[partner].as_ref()).map(Borrow::<Decoded>::borrow);
        let partner =
            partner.map(|column| Partner { column, places: (column.len() != count).then(|| alignment.into()) });
        let dictionary = self.dictionary.as_ref().filter(|_| self.parts[part].uses_dictionary);
        let streams = self.streams(part);
        Input::new(&self.parts[part].header, &streams, &self.budget, dictionary).decoded(count, partner.as_ref())
    }

    /// Decodes every container. Returns them ready to weave, and the length that they will make.
    pub(in crate::layout) fn into_weaver(mut self, threads: usize) -> Result<(Weaver, usize), Fault> {
        let (columns, len) = self.columns(threads)?;
        Ok((Weaver::new(self.skeleton, columns), len))
    }
}
