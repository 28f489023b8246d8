//! The containers of a block, or of plain text that has been split like one.

use super::Cause;
use super::values::map_picked;
use crate::base::column::Column;
use crate::base::fault::Fault;
use crate::codec::{Decoded, Typed};
use crate::layout::Opened;
use crate::layout::summary::{BlockSummary, Kinds};
use crate::split::{Skeleton, Split};
use std::sync::Arc;

/// A block's containers, decoded when they are asked for.
pub(super) struct Containers<'a> {
    decoded: Vec<Option<Arc<Decoded>>>,
    packed: Option<Packed<'a>>,
    /// Of text that has been split here.
    skeleton: Skeleton,
}

/// The block of an archive that containers come from.
pub(super) struct Packed<'a> {
    pub(super) opened: Opened<'a>,
    pub(super) summary: &'a BlockSummary,
    /// Its place in the archive, for errors.
    pub(super) at: u64,
    pub(super) threads: usize,
    /// How much more text its values can hold.
    pub(super) room: usize,
}

impl<'a> Containers<'a> {
    pub(super) fn of_columns(columns: impl Iterator<Item = Column>) -> Self {
        Self {
            decoded: columns.map(|column| Some(Arc::new(column.into()))).collect(),
            packed: None,
            skeleton: Skeleton::default(),
        }
    }

    pub(super) fn of_block(packed: Packed<'a>) -> Self {
        Self {
            decoded: vec![None; packed.opened.skeleton.containers],
            packed: Some(packed),
            skeleton: Skeleton::default(),
        }
    }

    pub(super) fn of_split(Split { skeleton, containers, .. }: Split, text: &Arc<Vec<u8>>) -> Self {
        Self { skeleton, ..Self::of_columns(containers.into_iter().map(|spans| Column { bytes: text.clone(), spans })) }
    }

    /// Its structure may be empty until `read_structure`.
    pub(super) fn skeleton(&self) -> &Skeleton {
        self.packed.as_ref().map_or(&self.skeleton, |packed| &packed.opened.skeleton)
    }

    pub(super) fn read_structure(&mut self) -> Result<(), Cause> {
        let outcome = self.packed.as_mut().map_or(Ok(()), |packed| packed.opened.read_structure());
        outcome.map_err(|fault| self.located(fault))
    }

    pub(super) fn summary(&self) -> Option<&BlockSummary> {
        self.packed.as_ref().map(|packed| packed.summary)
    }

    pub(super) fn decoded_bytes(&self) -> u64 {
        self.packed.as_ref().map_or(0, |packed| packed.opened.decoded_bytes())
    }

    pub(super) fn located(&self, fault: Fault) -> Cause {
        fault.at(self.packed.as_ref().map_or(0, |packed| packed.at)).into()
    }

    pub(super) fn fetch(&mut self, containers: impl Iterator<Item = u32>) -> Result<(), Cause> {
        let Some(Packed { opened, threads, at, room, .. }) = &mut self.packed else { return Ok(()) };
        let lacking: Vec<usize> = containers.map(|id| id as usize).filter(|&id| self.decoded[id].is_none()).collect();
        if lacking.is_empty() {
            return Ok(());
        }
        let mut wanted = vec![false; self.decoded.len()];
        lacking.into_iter().for_each(|container| wanted[container] = true);
        opened.fill_typed(&mut self.decoded, &wanted, *threads).map_err(|fault| fault.at(*at))?;
        let new = self.decoded.iter().zip(wanted).filter_map(|(decoded, is_new)| decoded.as_ref().filter(|_| is_new));
        let left = room.checked_sub(new.map(|decoded| text_len(decoded, None)).sum());
        *room = left.ok_or(Fault::Corrupt("a block's values are longer than the block").at(*at))?;
        Ok(())
    }

    pub(super) fn get(&self, container: u32) -> &Arc<Decoded> {
        self.decoded[container as usize].as_ref().expect("a container is fetched before it is read")
    }

    pub(super) fn text(&self, container: u32) -> Result<&Column, Cause> {
        self.get(container).text().map_err(|fault| self.located(fault))
    }

    /// The kinds that the summary gives for a container, if it holds just so many values.
    pub(super) fn summarized(&self, container: u32, count: usize) -> Option<Kinds> {
        let packed = self.packed.as_ref().filter(|packed| packed.opened.count(container as usize) == count)?;
        packed.summary.kinds(container)
    }
}

/// The length of the values that are picked, or of all, apart from numbers. Values may share their
/// bytes, so a forged block could stand for far more text than it declares.
fn text_len(container: &Decoded, picks: Option<&[u32]>) -> usize {
    match (&container.typed, picks) {
        (Typed::Numbers(_), _) => 0,
        (Typed::Text(column), None) => column.values().size(),
        (Typed::Text(column), Some(picks)) => picks.iter().map(|&pick| column.spans[pick as usize].len as usize).sum(),
        (Typed::Enumeration { entries, indexes }, None) => text_len(entries, Some(indexes)),
        (Typed::Enumeration { entries, indexes }, _) => {
            text_len(entries, Some(&map_picked(indexes, picks, |index| index)))
        }
    }
}
