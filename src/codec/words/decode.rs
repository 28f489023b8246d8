//! Codewords back to text.

use super::codebook::{Class, Codebook, Entry, Flag};
use crate::codec::Input;
use crate::codec::input::Printer;
use crate::column::Column;
use crate::fault::{Fault, ensure};
use crate::scan::Span;
use crate::scan::typed::STREAMS;
use crate::wire::Reader;

/// The codebooks that a block's containers share.
#[derive(Debug)]
pub(crate) struct Dictionary {
    /// For each class, a bit for each class that gets a space before it when it follows.
    spacing: [u8; 4],
    main: Codebook,
    letters: Codebook,
}

impl Dictionary {
    pub(crate) fn read(input: &mut Input<'_>) -> Result<Self, Fault> {
        let [word, letter] = [Class::Word, Class::Letter].map(|class| 1 << class as u8);
        let spacing = if input.header.size(1)? == 1 { [0, word | letter, word, 0] } else { [0; 4] };
        Ok(Self { spacing, main: Codebook::read(input)?, letters: Codebook::read(input)? })
    }

    #[inline(always)]
    fn spaces(&self, before: Class, class: Class) -> u32 {
        u32::from(self.spacing[before as usize] >> class as u8 & 1)
    }
}

#[inline(always)]
fn put(printer: &mut Printer, codebook: &Codebook, entry: Entry, spaces: u32) -> Result<(), Fault> {
    printer.put_span(&codebook.texts, Span { start: entry.start - spaces, len: u32::from(entry.len) + spaces })
}

pub(in crate::codec) fn decode(input: &mut Input<'_>, count: usize) -> Result<Column, Fault> {
    let dictionary = input.dictionary.ok_or(Fault::Corrupt("a container needs a dictionary that its block lacks"))?;
    let mut printer = Printer::new(input.claim()?, count);
    let (main, letters) = (input.stream()?.bytes(), input.stream()?.bytes());
    let mut typed: [Reader<'_>; STREAMS] = Default::default();
    for reader in &mut typed {
        *reader = Reader::new(input.stream()?.bytes());
    }
    let (mut main_at, mut letters_at) = (0, 0);
    for _ in 0..count {
        let mut before = Class::Mark;
        loop {
            let entry = dictionary.main.next(main, &mut main_at)?;
            if entry.class != Class::Flag {
                put(&mut printer, &dictionary.main, entry, dictionary.spaces(before, entry.class))?;
                before = entry.class;
                continue;
            }
            if entry.flag == Flag::End {
                break;
            }
            printer.bytes[printer.at] = b' ';
            printer.advance(if entry.flag == Flag::Suffix {
                0
            } else {
                dictionary.spaces(before, Class::Word) as usize
            })?;
            before = Class::Word;
            if let Flag::Typed(kind) = entry.flag {
                let (stream, width) = kind.place();
                let value = typed[stream].take(width)?.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
                let len = kind.print(value, &mut printer.bytes[printer.at..]);
                printer.advance(len)?;
                continue;
            }
            loop {
                let letter = dictionary.letters.next(letters, &mut letters_at)?;
                if letter.class == Class::Flag {
                    ensure(letter.flag == Flag::End, "the letter stream holds a flag that has no place there")?;
                    break;
                }
                put(&mut printer, &dictionary.letters, letter, 0)?;
            }
        }
        printer.end_value();
    }
    Ok(printer.finish())
}
