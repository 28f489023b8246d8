//! What a block's header says of its containers: the types that their values fit, and the least and
//! the greatest of their numbers; and where its groups lie. A reader can do without it.

mod kinds;

pub(crate) use kinds::{Kinds, Scalar, unix_seconds};
#[cfg(feature = "tables")]
pub(crate) use kinds::{MICRO_DIGITS, NANO_DIGITS};

use super::group;
use crate::base::column::{Span, Values};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size, put_varint, unzigzag, zigzag};
use crate::codec::{Extent, Output, Quantity};

/// Frozen: marks the summary among the fields at the end of a block's header.
const FIELD_ID: u8 = b'S';
/// Frozen: marks the sizes of the groups there.
const SIZES_ID: u8 = b'G';
/// Frozen: an entry's flags. The lowest two bits are a place in `QUANTITIES`, plus one.
const QUANTITY_BITS: u8 = 3;
const HAS_KINDS: u8 = 4;
const HAS_AFFIXES: u8 = 8;
const QUANTITIES: [Quantity; 3] = [Quantity::Decimal, Quantity::Date, Quantity::Timestamp];

/// Tunable: a summary takes at most this fraction of its payload, and leaves room in the header.
const PAYLOAD_FRACTION: usize = 400;
const MAX_LEN: usize = 1024;
/// Tunable: a block under this fraction of the full size is all of a small file, or the end of a
/// large one, and gets no summary.
const FULL_FRACTION: usize = 4;
/// Tunable: a container with fewer values is decoded about as soon as its entry is read.
const MIN_VALUES: usize = 16;
/// Tunable: so many values are looked at for one that can only be text.
const TEXT_SAMPLE: usize = 8;

/// Tunable: a shorter payload is read whole, so the sizes of its groups are not listed.
pub(crate) const MIN_RANGED: usize = 64 << 10;
/// Tunable: the most groups that are listed, which leaves room in the header; and the payload's bytes for each.
const MAX_SIZES: usize = 128;
const BYTES_PER_SIZE: usize = 4 << 10;

/// The range of a container whose every value is a number between the same two affixes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Extremes {
    pub(crate) quantity: Quantity,
    pub(crate) scale: u8,
    pub(crate) range: [i64; 2],
    pub(crate) prefix: Vec<u8>,
    pub(crate) suffix: Vec<u8>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Entry {
    container: usize,
    kinds: Option<Kinds>,
    extremes: Option<Extremes>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct BlockSummary {
    /// For some of the block's containers, in their order.
    entries: Vec<Entry>,
    /// Of the first groups in the payload.
    pub(crate) group_sizes: Vec<u32>,
}

impl Entry {
    fn new(container: usize, values: Values<'_>, coded: &Output) -> Option<Self> {
        let (extent, distinct) = (coded.extent.as_ref(), values.with(&coded.distinct));
        let mut sample = values.iter().take(TEXT_SAMPLE);
        // A reference can stand for digits.
        let is_text = sample.any(|value| !value.contains(&b'&') && Scalar::read(value).kinds() == Kinds::TEXT);
        let kinds = is_text.then_some(Kinds::TEXT).or_else(|| {
            let Extent { quantity, scale, least, greatest, forms } = extent?;
            let has_point = || values.iter().any(|value| value.contains(&b'.'));
            Kinds::of_numbers((*quantity, *scale), forms, [*least, *greatest], has_point)
        });
        let is_literal = distinct.len() > 0 && distinct.iter().all(|value| !value.contains(&b'&'));
        let kinds = kinds.or_else(|| is_literal.then(|| Kinds::of_texts(distinct.iter())));
        let extremes = extent.and_then(|&Extent { quantity, scale, least, greatest, ref forms }| {
            let (prefix, suffix) = (forms.first()?.prefix.clone(), forms[0].suffix.clone());
            let are_alike = forms.iter().all(|form| form.prefix == prefix && form.suffix == suffix);
            are_alike.then_some(Extremes { quantity, scale, range: [least, greatest], prefix, suffix })
        });
        (kinds.is_some() || extremes.is_some()).then_some(Self { container, kinds, extremes })
    }

    /// `first` is the lowest container that it can be about.
    fn write(&self, first: usize, out: &mut Vec<u8>) {
        let affixes = self.extremes.as_ref().filter(|one| !(one.prefix.is_empty() && one.suffix.is_empty()));
        let id = |one: &Extremes| QUANTITIES.iter().position(|&quantity| quantity == one.quantity);
        let quantity = self.extremes.as_ref().and_then(id).map_or(0, |index| index as u8 + 1);
        put_size(out, self.container - first);
        out.push(quantity | self.kinds.map_or(0, |_| HAS_KINDS) | affixes.map_or(0, |_| HAS_AFFIXES));
        out.extend(self.kinds.map(|kinds| kinds.0));
        if let Some(&Extremes { scale, range: [least, greatest], .. }) = self.extremes.as_ref() {
            out.push(scale);
            put_varint(out, zigzag(least));
            put_varint(out, greatest.abs_diff(least));
        }
        affixes.into_iter().flat_map(|one| [&one.prefix, &one.suffix]).for_each(|affix| put_bytes(out, affix));
    }

    fn read(reader: &mut Reader<'_>, first: usize) -> Result<Self, Fault> {
        const UNKNOWN: &str = "a summary is not as this version writes them";
        let (container, flags) = (first + reader.size(u16::MAX.into())?, reader.byte()?);
        ensure(flags & !(QUANTITY_BITS | HAS_KINDS | HAS_AFFIXES) == 0, UNKNOWN)?;
        let kinds = (flags & HAS_KINDS != 0).then(|| reader.byte().map(Kinds)).transpose()?;
        let Some(quantity) = usize::from(flags & QUANTITY_BITS).checked_sub(1).map(|index| QUANTITIES[index]) else {
            return ensure(flags & HAS_AFFIXES == 0, UNKNOWN).map(|()| Self { container, kinds, extremes: None });
        };
        let (scale, least) = (reader.byte()?, unzigzag(reader.varint()?));
        let greatest = least.checked_add_unsigned(reader.varint()?).ok_or(Fault::Corrupt(UNKNOWN))?;
        let mut affix = || if flags & HAS_AFFIXES == 0 { Ok(Vec::new()) } else { reader.bytes().map(<[u8]>::to_vec) };
        let extremes = Extremes { quantity, scale, range: [least, greatest], prefix: affix()?, suffix: affix()? };
        Ok(Self { container, kinds, extremes: Some(extremes) })
    }
}

impl BlockSummary {
    /// Entries for all containers that are worth one, the most useful first. `fit` must follow.
    pub(super) fn draft(text: &[u8], values: &[Vec<Span>], coded: &[Output], block_size: usize) -> Self {
        if text.len() < block_size / FULL_FRACTION {
            return Self::default();
        }
        let containers = values.iter().zip(coded).map(|(spans, output)| (Values { bytes: text, spans }, output));
        let large = containers.enumerate().filter(|(_, (values, _))| values.len() >= MIN_VALUES);
        let entries =
            large.filter_map(|(index, (values, output))| Some((Entry::new(index, values, output)?, values.len())));
        let mut entries: Vec<_> = entries.collect();
        // An identifier comes early in its record, and makes the most useful range.
        entries.sort_by_key(|(entry, count)| (entry.extremes.is_none(), std::cmp::Reverse(count.ilog2() / 4)));
        Self { entries: entries.into_iter().map(|(entry, _)| entry).collect(), group_sizes: Vec::new() }
    }

    /// Keeps the entries that the payload can afford, and lists its groups.
    pub(super) fn fit(mut self, mut payload: &[u8]) -> Self {
        let payload_len = payload.len();
        let sizes = std::iter::from_fn(|| u32::try_from(payload.split_off(..group::size(payload).ok()?)?.len()).ok());
        let listed = if payload_len < MIN_RANGED { 0 } else { MAX_SIZES.min(payload_len / BYTES_PER_SIZE) };
        self.group_sizes = sizes.take(listed).collect();
        let (room, mut bytes) = (MAX_LEN.min(payload_len / PAYLOAD_FRACTION), vec![FIELD_ID, 0, 0]);
        self.entries.retain(|entry| {
            entry.write(0, &mut bytes);
            bytes.len() <= room
        });
        self.entries.sort_by_key(|entry| entry.container);
        self
    }

    /// Adds its fields to a block's header, unless they are empty.
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let (mut bytes, mut first) = (Vec::new(), 0);
        for entry in &self.entries {
            entry.write(first, &mut bytes);
            first = entry.container + 1;
        }
        let mut sizes = Vec::new();
        self.group_sizes.iter().for_each(|&size| put_varint(&mut sizes, size.into()));
        for (id, bytes) in [(FIELD_ID, bytes), (SIZES_ID, sizes)].into_iter().filter(|field| !field.1.is_empty()) {
            out.push(id);
            put_bytes(out, &bytes);
        }
    }

    /// Finds it among the fields that end a header. What this version cannot read counts as absent.
    pub(crate) fn read(fields: &mut Reader<'_>) -> Self {
        let all: Vec<_> = std::iter::from_fn(|| Some((fields.byte().ok()?, fields.bytes().ok()?))).collect();
        let field = |id| Reader::new(all.iter().find(|field| field.0 == id).map_or(&[], |field| field.1));
        let (mut reader, mut entries, mut sizes) = (field(FIELD_ID), Vec::new(), field(SIZES_ID));
        while let Ok(entry) = Entry::read(&mut reader, entries.last().map_or(0, |last: &Entry| last.container + 1)) {
            entries.push(entry);
        }
        Self { entries, group_sizes: std::iter::from_fn(|| sizes.varint().ok()?.try_into().ok()).collect() }
    }

    /// Whether it has the range of any container.
    pub(crate) fn has_ranges(&self) -> bool {
        self.entries.iter().any(|entry| entry.extremes.is_some())
    }

    fn entry(&self, container: u32) -> Option<&Entry> {
        self.entries
            .binary_search_by_key(&(container as usize), |entry| entry.container)
            .ok()
            .map(|index| &self.entries[index])
    }

    pub(crate) fn kinds(&self, container: u32) -> Option<Kinds> {
        self.entry(container)?.kinds
    }

    pub(crate) fn extremes(&self, container: u32) -> Option<&Extremes> {
        self.entry(container)?.extremes.as_ref()
    }
}
