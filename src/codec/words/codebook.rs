//! A list of entries and the codewords that name them, as the archive stores it. Its numbers are frozen.

use crate::backend::Content;
use crate::backend::lexical::Scheme;
use crate::base::column::copy_span;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_size};
use crate::codec::input::{OVERRUN, Printer};
use crate::codec::{Input, Output};
use crate::scan::Span;
use crate::scan::typed::Type;

/// The longest entry.
pub(super) const MAX_ENTRY: usize = 255;
const MAX_ENTRIES: usize = 1 << 24;
const ENTRY_COST: u64 = 16;
const BAD_ENTRY: &str = "a dictionary entry has the wrong length";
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

/// A bit for each pair of classes that has a space implied between them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spacing(u32);

impl Spacing {
    pub(super) const NONE: Self = Self(0);
    pub(super) const IMPLIED: Self = {
        let (word, letter) = (Class::Word as u8, Class::Letter as u8);
        Self(Self::bit(word, word) | Self::bit(word, letter) | Self::bit(letter, word))
    };

    const fn bit(before: u8, class: u8) -> u32 {
        1 << ((4 * before + class) % 32)
    }

    #[inline(always)]
    pub(super) fn has(self, before: u8, class: u8) -> bool {
        self.0 & Self::bit(before, class) != 0
    }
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
}

const CLASSES: [Class; 4] = [Class::Mark, Class::Word, Class::Letter, Class::Flag];
const FLAGS: [Flag; Flag::LAST_ID as usize] = {
    let (mut flags, mut kind) = ([Flag::End; Flag::LAST_ID as usize], 0);
    (flags[1], flags[2]) = (Flag::Spelt, Flag::Suffix);
    while kind < Type::ALL.len() {
        flags[3 + kind] = Flag::Typed(Type::ALL[kind]);
        kind += 1;
    }
    flags
};

/// Writes entries, none of which holds a zero byte.
pub(super) fn write<'a>(scheme: Scheme, entries: impl ExactSizeIterator<Item = (Class, &'a [u8])>, out: &mut Output) {
    let (mut stream, mut before, count, mut size) = (Vec::new(), &b""[..], entries.len(), 0);
    for (class, text) in entries {
        let shared = text.iter().zip(before).take(MAX_SHARED).take_while(|(a, b)| a == b).count();
        stream.push((shared as u8) << CLASS_BITS | class as u8);
        stream.extend_from_slice(&text[shared..]);
        stream.push(0);
        (before, size) = (text, size + text.len());
    }
    scheme.write(&mut out.header);
    put_size(&mut out.header, count);
    out.memory += count as u64 * ENTRY_COST;
    out.claim(size);
    out.stream(Content::Text, stream);
}

/// Tunable. A text of up to this length lies in its entry, so that printing it costs one load from memory.
const INLINE: usize = 13;

#[derive(Debug, Clone, Copy)]
#[repr(align(16))]
struct Entry([u8; ENTRY_COST as usize]);

impl Entry {
    /// After the text, or the place of a long one, come its length, its class and its flag's index.
    const LEN: usize = INLINE;
    const CLASS: usize = INLINE + 1;
    const FLAG: usize = INLINE + 2;
}

#[derive(Debug)]
pub(super) struct Codebook {
    scheme: Scheme,
    /// By the first byte of a codeword of one or two bytes: its least id, and a mask that is all ones for two.
    /// A longer codeword has an id that no entry has.
    firsts: Box<[(u32, u32); 256]>,
    entries: Vec<Entry>,
    long_texts: Vec<u8>,
}

impl Codebook {
    pub(super) fn read(input: &mut Input<'_>) -> Result<Self, Fault> {
        let header = &mut input.header;
        let scheme = Scheme::read(header)?;
        let (count, mut room) = (header.size(MAX_ENTRIES)?, input.claim()?);
        input.budget.take(count as u64 * ENTRY_COST)?;
        let (mut entries, mut long_texts) = (Vec::with_capacity(count), Vec::with_capacity(room));
        let (mut reader, mut text, mut len) = (Reader::new(input.stream()?.bytes()), [0; MAX_ENTRY], 0);
        for _ in 0..count {
            let head = reader.byte()?;
            let (shared, class) = (usize::from(head >> CLASS_BITS), head & Class::Flag as u8);
            ensure(shared <= len, BAD_ENTRY)?;
            len = shared;
            while let byte @ 1.. = reader.byte()? {
                *text.get_mut(len).ok_or(Fault::Corrupt(BAD_ENTRY))? = byte;
                len += 1;
            }
            room = room.checked_sub(len).ok_or(Fault::Corrupt(BAD_ENTRY))?;
            let mut entry: [u8; 16] = std::array::from_fn(|at| text[at]);
            if len > INLINE {
                entry[..4].copy_from_slice(&(long_texts.len() as u32).to_le_bytes());
                long_texts.extend_from_slice(&text[..len]);
            }
            if class == Class::Flag as u8 {
                ensure(len == 1, BAD_ENTRY)?;
                let unknown = Fault::Unsupported { what: "dictionary flag", id: text[0] };
                entry[Entry::FLAG] = FLAGS.iter().position(|flag| flag.id() == text[0]).ok_or(unknown)? as u8;
            }
            (entry[Entry::LEN], entry[Entry::CLASS]) = (len as u8, class);
            if class == Class::Flag as u8 {
                entry[Entry::LEN] = u8::MAX;
            }
            entries.push(Entry(entry));
        }
        let first = |byte: usize| match byte.checked_sub(scheme.ones) {
            None => (byte as u32, 0),
            Some(two) if two < scheme.twos => ((scheme.ones + two * scheme.suffixes()) as u32, u32::MAX),
            Some(_) => (u32::MAX, 0),
        };
        Ok(Self { scheme, firsts: Box::new(std::array::from_fn(first)), entries, long_texts })
    }

    /// Prints the entries whose codewords start at `stream[*at..]`, up to the first flag, which it
    /// returns with the class of the entry before it.
    #[inline(never)]
    pub(super) fn print(
        &self,
        stream: &[u8],
        at: &mut usize,
        spacing: Spacing,
        before: Class,
        printer: &mut Printer,
    ) -> Result<(Flag, Class), Fault> {
        // Everything that the loop touches is a local of a small function, so that it stays in registers.
        let (scheme, entries, mut before) = (self.scheme, &self.entries[..], before as u8);
        let (firsts, mut read, mut written) = (&*self.firsts, *at, 0);
        let out = &mut printer.bytes[printer.at..];
        loop {
            // The fast path: a short codeword of a short text. A flag's length rules it out too.
            while let Some(&[first, second]) = stream.get(read..).and_then(<[u8]>::first_chunk)
                && let (least, mask) = firsts[usize::from(first)]
                && let Some(Entry(entry)) =
                    entries.get((least + (u32::from(second.wrapping_sub(scheme.first_suffix)) & mask)) as usize)
                && usize::from(entry[Entry::LEN]) <= INLINE
                && let Some(room) =
                    out.get_mut(written..).and_then(<[u8]>::first_chunk_mut::<{ 1 + size_of::<Entry>() }>)
            {
                let spaces = usize::from(spacing.has(before, entry[Entry::CLASS]));
                room[0] = b' ';
                room[spaces..][..entry.len()].copy_from_slice(entry);
                (written, before) = (written + spaces + usize::from(entry[Entry::LEN]), entry[Entry::CLASS]);
                read += 1 + usize::from(usize::from(first) >= scheme.ones);
            }
            let Some(Entry(entry)) = scheme.entry(stream, &mut read).and_then(|id| entries.get(id)) else {
                return Err(Fault::Corrupt("a codeword is missing or names no entry"));
            };
            let (len, class) = (usize::from(entry[Entry::LEN]), entry[Entry::CLASS]);
            if class == Class::Flag as u8 {
                *at = read;
                printer.advance(written)?;
                return Ok((FLAGS[usize::from(entry[Entry::FLAG])], CLASSES[usize::from(before) % CLASSES.len()]));
            }
            let room = out.get_mut(written..).and_then(<[u8]>::first_chunk_mut::<{ 1 + size_of::<Entry>() }>);
            let room = room.ok_or(OVERRUN)?;
            let spaces = usize::from(spacing.has(before, class));
            room[0] = b' ';
            room[spaces..][..entry.len()].copy_from_slice(entry);
            (written, before) = (written + spaces + len, class);
            if len > INLINE {
                let room = out.get_mut(written - len..).filter(|room| room.len() >= len).ok_or(OVERRUN)?;
                copy_span(&self.long_texts, Self::long_text(entry), room, 0);
            }
        }
    }

    fn long_text(entry: &[u8; 16]) -> Span {
        Span { start: u32::from_le_bytes([entry[0], entry[1], entry[2], entry[3]]), len: entry[Entry::LEN].into() }
    }
}

/// The codebook of the letter stream, in which nearly every codeword is one byte and stands for one character.
#[derive(Debug)]
pub(super) struct Letters {
    codebook: Codebook,
    /// By such a codeword: the character, and in the last byte its length. That is zero for any other first byte.
    characters: Box<[[u8; 8]; 256]>,
    /// The codeword of `Flag::End`, if that is one byte.
    end: Option<u8>,
}

impl Letters {
    pub(super) fn read(input: &mut Input<'_>) -> Result<Self, Fault> {
        let (codebook, mut characters, mut end) = (Codebook::read(input)?, Box::new([[0; 8]; 256]), None);
        for (codeword, Entry(entry)) in (0..=u8::MAX).zip(&codebook.entries).take(codebook.scheme.ones) {
            if entry[Entry::LEN] < 8 {
                characters[usize::from(codeword)] =
                    std::array::from_fn(|at| entry[if at < 7 { at } else { Entry::LEN }]);
            } else if entry[Entry::CLASS] == Class::Flag as u8 && FLAGS[usize::from(entry[Entry::FLAG])] == Flag::End {
                end = Some(codeword);
            }
        }
        Ok(Self { codebook, characters, end })
    }

    /// Prints the word that starts at `stream[*at..]`.
    #[inline]
    pub(super) fn print(&self, stream: &[u8], at: &mut usize, printer: &mut Printer) -> Result<(), Fault> {
        let (out, mut read, mut written) = (&mut printer.bytes[printer.at..], *at, 0);
        while let Some(&codeword) = stream.get(read)
            && let character @ [.., len @ 1..=u8::MAX] = self.characters[usize::from(codeword)]
            && let Some(room) = out.get_mut(written..written + character.len())
        {
            room.copy_from_slice(&character);
            (read, written) = (read + 1, written + usize::from(len));
        }
        printer.advance(written)?;
        let is_done = self.end.is_some() && stream.get(read).copied() == self.end;
        *at = read + usize::from(is_done);
        let is_sound = is_done || self.codebook.print(stream, at, Spacing::NONE, Class::Mark, printer)?.0 == Flag::End;
        ensure(is_sound, "the letter stream holds a flag that has no place there")
    }
}
