//! The shapes and the containers of a block, or of plain text that has been split like one.

use crate::archive::stored::StoredBlock;
use crate::base::column::Column;
use crate::base::fault::Fault;
use crate::codec::{Decoded, Numbers, Typed};
use crate::layout::Opened;
use crate::layout::summary::{BlockSummary, Kinds};
use crate::query::Error;
use crate::scan::{Kind, is_blank};
use crate::split::{ParsedShape, Skeleton, Split};
use crate::xml::check::repeated;
use std::sync::Arc;

/// A piece whose shapes are the document's markup, if it starts between two tokens.
#[derive(Debug)]
pub(crate) struct Shaped {
    pub(crate) shapes: Vec<ParsedShape>,
    pub(crate) containers: Containers,
}

impl Shaped {
    pub(super) fn of_block(opened: Opened<'static>, stored: &Arc<StoredBlock>, threads: usize) -> Option<Self> {
        let (shapes, decoded) = (parse(&opened.skeleton)?, vec![None; opened.skeleton.containers]);
        let room = stored.block().header.description.max_text_len();
        let packed = Some(Box::new(Packed { opened, stored: stored.clone(), threads, room }));
        Some(Self { shapes, containers: Containers { decoded, packed, structure: Vec::new() } })
    }

    pub(super) fn of_split(Split { skeleton, containers, .. }: Split, text: &Arc<Vec<u8>>) -> Option<Self> {
        let containers =
            Containers::of_columns(containers.into_iter().map(|spans| Column { bytes: text.clone(), spans }));
        Some(Self { shapes: parse(&skeleton)?, containers: Containers { structure: skeleton.structure, ..containers } })
    }

    pub(crate) fn has(&self, kinds: &[Kind]) -> bool {
        self.shapes.iter().any(|shape| shape.is(kinds))
    }

    /// Whether a bracket decides where some of the markup ends. In some encodings one can be half of a character.
    pub(crate) fn has_brackets(&self) -> bool {
        self.has(&[Kind::Cdata, Kind::Doctype])
    }
}

fn parse(skeleton: &Skeleton) -> Option<Vec<ParsedShape>> {
    let parse = |shape| {
        let mut shape = ParsedShape::new(shape);
        shape.is_lax |= repeated(&shape.attributes, |attribute| attribute.name, &shape.text).is_some();
        // Any other text at the block's end may hold the start of a tag.
        let is_whole = shape.markup.is_some() || shape.text.iter().all(|&byte| is_blank(byte));
        (is_whole && shape.is_regular()).then_some(shape)
    };
    Some(&skeleton.shapes).filter(|_| !skeleton.irregular)?.iter().map(parse).collect()
}

/// Containers that are decoded when they are asked for.
#[derive(Debug)]
pub(crate) struct Containers {
    decoded: Vec<Option<Arc<Decoded>>>,
    packed: Option<Box<Packed>>,
    /// Of text that has been split here.
    structure: Vec<u16>,
}

/// The block of an archive that containers come from.
#[derive(Debug)]
struct Packed {
    opened: Opened<'static>,
    stored: Arc<StoredBlock>,
    threads: usize,
    /// How much more text its values can hold.
    room: usize,
}

impl Containers {
    pub(crate) fn of_columns(columns: impl Iterator<Item = Column>) -> Self {
        let decoded = columns.map(|column| Some(Arc::new(column.into()))).collect();
        Self { decoded, packed: None, structure: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.decoded.len()
    }

    /// For the thread that takes the block over.
    pub(crate) fn set_threads(&mut self, threads: usize) {
        self.packed.iter_mut().for_each(|packed| packed.threads = threads);
    }

    /// The shapes in document order. It may be empty until `read_structure`.
    pub(crate) fn structure(&self) -> &[u16] {
        self.packed.as_ref().map_or(&self.structure, |packed| &packed.opened.skeleton.structure)
    }

    pub(crate) fn read_structure(&mut self) -> Result<(), Error> {
        let outcome = self.packed.as_mut().map_or(Ok(()), |packed| packed.opened.read_structure());
        outcome.map_err(|fault| self.locate(fault))
    }

    pub(super) fn summary(&self) -> Option<&BlockSummary> {
        self.packed.as_ref().map(|packed| &packed.stored.block().header.summary)
    }

    /// The bytes that a container's values can hold, if its codec's header tells.
    pub(crate) fn alphabet(&self, container: usize) -> Option<[bool; 256]> {
        self.packed.as_ref()?.opened.alphabet(container)
    }

    pub(super) fn decoded_bytes(&self) -> u64 {
        self.packed.as_ref().map_or(0, |packed| packed.opened.decoded_bytes())
    }

    pub(crate) fn locate(&self, fault: Fault) -> Error {
        self.packed.as_ref().map_or_else(|| fault.at(0), |packed| packed.stored.locate(fault)).into()
    }

    /// Decodes these containers together, so that threads can share them. Unless they are wanted `as_text`, numbers stay
    /// numbers and enumerations stay indexes.
    pub(crate) fn fetch(&mut self, containers: impl IntoIterator<Item = u32>, as_text: bool) -> Result<(), Error> {
        let mut lacking =
            containers.into_iter().map(|id| id as usize).filter(|&id| self.decoded[id].is_none()).peekable();
        let Some(packed) = self.packed.as_mut().filter(|_| lacking.peek().is_some()) else { return Ok(()) };
        let mut wanted = vec![false; self.decoded.len()];
        lacking.for_each(|container| wanted[container] = true);
        let was_lacking: Vec<bool> = self.decoded.iter().map(Option::is_none).collect();
        let outcome = packed.opened.decode(&mut self.decoded, &wanted, as_text, packed.threads).and_then(|()| {
            let new = self.decoded.iter().zip(was_lacking).filter_map(|(one, is_new)| one.as_ref().filter(|_| is_new));
            let left = packed.room.checked_sub(new.map(|decoded| text_len(decoded, None)).sum());
            left.map(|left| packed.room = left).ok_or(Fault::Corrupt("a block's values are longer than the block"))
        });
        outcome.map_err(|fault| self.locate(fault))
    }

    pub(crate) fn get(&self, container: u32) -> &Arc<Decoded> {
        self.decoded[container as usize].as_ref().expect("a container is fetched before it is read")
    }

    pub(crate) fn text(&self, container: u32) -> Result<&Column, Error> {
        self.get(container).text().map_err(|fault| self.locate(fault))
    }

    /// The text of each container that has been fetched.
    pub(crate) fn texts(&self) -> Result<Vec<Option<&Column>>, Error> {
        (0..).zip(&self.decoded).map(|(id, decoded)| decoded.as_ref().map(|_| self.text(id)).transpose()).collect()
    }

    /// The kinds that the summary gives for a container, if it holds just so many values.
    pub(crate) fn summarized(&self, container: u32, count: usize) -> Option<Kinds> {
        self.packed.as_ref().filter(|packed| packed.opened.count(container as usize) == count)?;
        self.summary()?.kinds(container)
    }
}

/// What an enumeration's indexes lead to in the end; any other container itself.
pub(crate) fn innermost(mut container: &Decoded) -> &Decoded {
    while let Typed::Enumeration { entries, .. } = &container.typed {
        container = entries;
    }
    container
}

pub(crate) fn numbers_in(container: &Decoded) -> Option<&Numbers> {
    if let Typed::Numbers(numbers) = &innermost(container).typed { Some(numbers) } else { None }
}

/// `convert` of each entry that is picked.
#[inline]
pub(crate) fn map_picked<E: Copy, T>(entries: &[E], picks: Option<&[u32]>, convert: impl Fn(E) -> T) -> Vec<T> {
    match picks {
        Some(picks) => picks.iter().map(|&pick| convert(entries[pick as usize])).collect(),
        None => entries.iter().map(|&entry| convert(entry)).collect(),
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
