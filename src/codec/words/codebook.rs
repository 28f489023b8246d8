//! A list of entries and the codewords that name them, as the archive stores it.

use crate::backend::Content;
use crate::codec::{Input, Output};
use crate::column::SLACK;
use crate::fault::{Fault, ensure};
use crate::scan::typed::Type;
use crate::wire::{Reader, put_size};

/// The longest entry.
pub(super) const MAX_ENTRY: usize = 255;
const MAX_ENTRIES: usize = 1 << 24;
const ENTRY_COST: u64 = 8;
/// An entry's first byte holds its class in its low bits, and above them how many bytes it shares
/// with the entry before it.
const CLASS_BITS: u8 = 2;
const MAX_SHARED: usize = (u8::MAX >> CLASS_BITS) as usize;

/// What an entry means for the spaces around it. A space is implied between two entries unless
/// one is a mark or both are letters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Mark = 0,
    Word = 1,
    Letter = 2,
    /// The entry's one byte is a `Flag`.
    Flag = 3,
}

/// An entry that stands for an action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Flag {
    /// The value ends; in the letter stream, the word does.
    End,
    /// A word comes from the letter stream.
    Spelt,
    /// The word before goes on in the letter stream.
    Suffix,
    /// A word comes from a typed stream.
    Typed(Type),
}

impl Flag {
    const FIRST_TYPE: u8 = 4;
    pub(super) const LAST_ID: u8 = Self::FIRST_TYPE + Type::ALL.len() as u8 - 1;

    pub(super) const fn id(self) -> u8 {
        match self {
            Self::End => 1,
            Self::Spelt => 2,
            Self::Suffix => 3,
            Self::Typed(kind) => Self::FIRST_TYPE + kind as u8,
        }
    }

    fn from_id(id: u8) -> Result<Self, Fault> {
        let mut flags = [Self::End, Self::Spelt, Self::Suffix].into_iter().chain(Type::ALL.map(Self::Typed));
        flags.find(|flag| flag.id() == id).ok_or(Fault::Unsupported { what: "dictionary flag", id })
    }
}

/// How first bytes are shared among codewords of one, two and three bytes.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Scheme {
    /// The bytes from this one up are the second and third bytes of codewords.
    pub(super) first_suffix: u8,
    /// How many first bytes stand alone, and how many take one suffix.
    pub(super) ones: usize,
    pub(super) twos: usize,
}

impl Scheme {
    pub(super) fn suffixes(self) -> usize {
        256 - usize::from(self.first_suffix)
    }

    /// An entry's codeword in the low bytes, and its length in the top one.
    pub(super) fn codeword(self, id: usize) -> u32 {
        let (base, suffixes) = (usize::from(self.first_suffix), self.suffixes());
        let Some(id) = id.checked_sub(self.ones) else { return id as u32 | 1 << 24 };
        let bytes = match id.checked_sub(self.twos * suffixes) {
            None => [self.ones + id / suffixes, base + id % suffixes, 0, 2],
            Some(id) => [
                self.ones + self.twos + id / suffixes / suffixes,
                base + id / suffixes % suffixes,
                base + id % suffixes,
                3,
            ],
        };
        u32::from_le_bytes(bytes.map(|byte| byte as u8))
    }

    /// The id that the codeword at `stream[*at..]` names. It moves `at` past the codeword.
    #[inline(always)]
    fn read(self, stream: &[u8], at: &mut usize) -> Option<usize> {
        let suffix =
            |place: usize| usize::from(stream.get(*at + place).map_or(0, |byte| byte.wrapping_sub(self.first_suffix)));
        let (first, second) = (usize::from(*stream.get(*at)?), suffix(1));
        if first >= self.ones + self.twos {
            let id = self.ones
                + (self.twos + (first - self.ones - self.twos) * self.suffixes() + second) * self.suffixes()
                + suffix(2);
            *at += 3;
            return Some(id);
        }
        let long = first.wrapping_sub(self.ones).wrapping_mul(self.suffixes()).wrapping_add(self.ones + second);
        *at += 1 + usize::from(first >= self.ones);
        Some(std::hint::select_unpredictable(first < self.ones, first, long))
    }
}

/// Writes entries, none of which holds a zero byte.
pub(super) fn write<'a>(scheme: Scheme, entries: impl ExactSizeIterator<Item = (Class, &'a [u8])>, out: &mut Output) {
    let (mut stream, mut before, count, mut size) = (Vec::new(), &b""[..], entries.len(), 0);
    for (class, text) in entries {
        let shared = text.iter().zip(before).take(MAX_SHARED).take_while(|(a, b)| a == b).count();
        stream.push((shared as u8) << CLASS_BITS | class as u8);
        stream.extend_from_slice(&text[shared..]);
        stream.push(0);
        (before, size) = (text, size + 1 + text.len());
    }
    out.header.push(scheme.first_suffix);
    [scheme.ones, scheme.twos].into_iter().for_each(|size| put_size(&mut out.header, size));
    put_size(&mut out.header, count);
    out.memory += count as u64 * ENTRY_COST;
    out.claim(size);
    out.stream(Content::Text, stream);
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    /// Where its text starts. A space stands before it.
    pub(super) start: u32,
    pub(super) len: u8,
    pub(super) class: Class,
    pub(super) flag: Flag,
}

#[derive(Debug)]
pub(super) struct Codebook {
    scheme: Scheme,
    entries: Vec<Entry>,
    pub(super) texts: Vec<u8>,
}

impl Codebook {
    pub(super) fn read(input: &mut Input<'_>) -> Result<Self, Fault> {
        let scheme =
            Scheme { first_suffix: input.header.byte()?, ones: input.header.size(256)?, twos: input.header.size(256)? };
        let (count, size) = (input.header.size(MAX_ENTRIES)?, input.claim()?);
        input.budget.take(count as u64 * ENTRY_COST)?;
        let (mut entries, mut texts) = (Vec::with_capacity(count), Vec::with_capacity(size + SLACK));
        let (mut reader, mut before) = (Reader::new(input.stream()?.bytes()), 0..0);
        for _ in 0..count {
            let head = reader.byte()?;
            let shared = usize::from(head >> CLASS_BITS);
            let rest = reader.take(reader.rest().iter().take_while(|&&byte| byte != 0).count())?;
            reader.byte()?;
            let (start, len) = (texts.len() + 1, shared + rest.len());
            ensure(
                shared <= before.len() && len <= MAX_ENTRY && start + len <= size,
                "a dictionary entry is too long",
            )?;
            texts.push(b' ');
            texts.extend_from_within(before.start..before.start + shared);
            texts.extend_from_slice(rest);
            before = start..start + len;
            let class = [Class::Mark, Class::Word, Class::Letter, Class::Flag][usize::from(head) % 4];
            let flag = if class == Class::Flag { Flag::from_id(texts[start + len - 1])? } else { Flag::End };
            entries.push(Entry { start: start as u32, len: len as u8, class, flag });
        }
        texts.extend([0; SLACK]);
        Ok(Self { scheme, entries, texts })
    }

    /// The entry whose codeword is at `stream[*at..]`.
    #[inline(always)]
    pub(super) fn next(&self, stream: &[u8], at: &mut usize) -> Result<Entry, Fault> {
        let entry = self.scheme.read(stream, at).and_then(|id| self.entries.get(id));
        entry.copied().ok_or(Fault::Corrupt("a codeword is missing or names no entry"))
    }
}
