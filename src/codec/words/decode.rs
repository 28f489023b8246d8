//! Codewords back to text.

use super::codebook::{Class, Codebook, Flag, Letters, Spacing};
use crate::base::column::Column;
use crate::base::fault::Fault;
use crate::base::wire::Reader;
use crate::codec::Input;
use crate::codec::input::Printer;
use crate::scan::typed::STREAMS;

/// The codebooks that a block's containers share.
#[derive(Debug)]
pub(crate) struct Dictionary {
    spacing: Spacing,
    main: Codebook,
    letters: Letters,
}

impl Dictionary {
    pub(crate) fn read(input: &mut Input<'_>) -> Result<Self, Fault> {
        let spacing = if input.header.size(1)? == 1 { Spacing::IMPLIED } else { Spacing::NONE };
        Ok(Self { spacing, main: Codebook::read(input)?, letters: Letters::read(input)? })
    }
}

pub(in crate::codec) fn decode(input: &mut Input<'_>, count: usize) -> Result<Column, Fault> {
    let dictionary = input.dictionary.ok_or(Fault::Corrupt("a container needs a dictionary that its block lacks"))?;
    let mut printer = Printer::new(input.claim()?, count);
    let (main, letters) = (input.stream()?.bytes(), input.stream()?.bytes());
    let mut typed: [Reader<'_>; STREAMS] = Default::default();
    for reader in &mut typed {
        *reader = Reader::new(input.stream()?.bytes());
    }
    let (mut main_at, mut letters_at, mut before) = (0, 0, Class::Mark);
    while printer.count() < count {
        let (flag, last) = dictionary.main.print(main, &mut main_at, dictionary.spacing, before, &mut printer)?;
        if flag == Flag::End {
            printer.end_value();
            before = Class::Mark;
            continue;
        }
        printer.bytes[printer.at] = b' ';
        printer.advance(usize::from(flag != Flag::Suffix && dictionary.spacing.has(last as u8, Class::Word as u8)))?;
        before = Class::Word;
        if let Flag::Typed(kind) = flag {
            let (stream, width) = kind.place();
            let value = typed[stream].take(width)?.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
            let len = kind.print(value, &mut printer.bytes[printer.at..]);
            printer.advance(len)?;
        } else {
            dictionary.letters.print(letters, &mut letters_at, &mut printer)?;
        }
    }
    Ok(printer.finish())
}
