//! The section "2, words".

use super::Met;
use super::codecs::{Column, Part, sized};
use super::reader::Reader;

const MARK: u8 = 0;
const WORD: u8 = 1;
const LETTER: u8 = 2;
const FLAG: u8 = 3;
const END: u8 = 1;
const MONTHS: [&str; 12] = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];

struct Codebook {
    least_suffix: usize,
    one_byte: usize,
    two_bytes: usize,
    /// Each entry's class and text.
    entries: Vec<(u8, Vec<u8>)>,
}

impl Codebook {
    fn read(part: &mut Part, met: &mut Met) -> Self {
        let least_suffix = usize::from(part.header.u8());
        let [one_byte, two_bytes, count, size] = [(); 4].map(|()| part.header.size());
        let (mut stream, mut text, mut entries) = (part.stream(), Vec::new(), Vec::new());
        for _ in 0..count {
            let first = stream.u8();
            text.truncate(usize::from(first / 4));
            text.extend(stream.terminated());
            entries.push((met.note("class", first % 4), text.clone()));
        }
        stream.finish();
        assert_eq!(entries.iter().map(|(_, text)| text.len()).sum::<usize>(), size);
        Self { least_suffix, one_byte, two_bytes, entries }
    }

    /// The entry that the next codeword names, unless it is flag 1.
    fn next(&self, stream: &mut Reader, met: &mut Met) -> Option<(u8, &[u8])> {
        let (first, ones, twos, span) =
            (usize::from(stream.u8()), self.one_byte, self.two_bytes, 256 - self.least_suffix);
        let mut suffix = || usize::from(stream.u8()) - self.least_suffix;
        let (length, entry) = if first < ones {
            (1u8, first)
        } else if first < ones + twos {
            (2, ones + (first - ones) * span + suffix())
        } else {
            (3, ones + twos * span + ((first - ones - twos) * span + suffix()) * span + suffix())
        };
        met.note("codeword length", length);
        let (class, text) = &self.entries[entry];
        (*class != FLAG || met.note("flag", text[0]) != END).then_some((*class, text))
    }
}

pub struct Dictionary {
    spaceless: bool,
    main: Codebook,
    letters: Codebook,
}

impl Dictionary {
    pub fn read(mut part: Part, met: &mut Met) -> Option<Self> {
        let dictionary = (!part.header.0.is_empty()).then(|| Self {
            spaceless: met.note("spaceless", part.header.u8()) == 1,
            main: Codebook::read(&mut part, met),
            letters: Codebook::read(&mut part, met),
        });
        part.finish();
        dictionary
    }
}

fn number(flag: u8, [integers, years, dates, times, ranges, fractions]: &mut [Reader; 6]) -> String {
    let bytes = match flag {
        4..=7 => integers.take(usize::from(flag - 3)),
        8 => years.take(1),
        9 | 10 => dates.take(3),
        11 => times.take(2),
        12 => ranges.take(3),
        13 | 14 => fractions.take(3),
        _ => panic!("flag {flag}"),
    };
    let v = bytes.iter().fold(0, |v, &byte| v * 256 + usize::from(byte));
    let (h, l, year, month, day) = (v / 256, v % 256, v / 372, v / 31 % 12 + 1, v % 31 + 1);
    match flag {
        4..=7 => v.to_string(),
        8 => (1800 + v).to_string(),
        9 => format!("{year:04}-{month:02}-{day:02}"),
        10 => format!("{day:02}-{}-{year:04}", MONTHS[month - 1]),
        11 => format!("{}:{l:02}{}", h / 2, ["am", "pm"][h % 2]),
        12 => format!("{h}-{}", h + l),
        13 => format!("{h}.{l}"),
        _ => format!("{h}.{l:02}"),
    }
}

pub fn column(part: &mut Part, count: usize, met: &mut Met) -> Column {
    let (dictionary, size) = (part.dictionary.unwrap(), part.header.size());
    let (mut main, mut letters, mut numbers) = (part.stream(), part.stream(), [(); 6].map(|()| part.stream()));
    let value = |_| {
        let (mut value, mut before) = (Vec::new(), MARK);
        while let Some((class, text)) = dictionary.main.next(&mut main, met) {
            let (flag, class) = if class == FLAG { (Some(text[0]), WORD) } else { (None, class) };
            let spaced = matches!((before, class), (WORD, WORD | LETTER) | (LETTER, WORD));
            if dictionary.spaceless && spaced && flag != Some(3) {
                value.push(b' ');
            }
            match flag {
                None => value.extend(text),
                Some(2 | 3) => {
                    while let Some((_, text)) = dictionary.letters.next(&mut letters, met) {
                        value.extend(text);
                    }
                }
                Some(flag) => value.extend(number(flag, &mut numbers).bytes()),
            }
            before = class;
        }
        value
    };
    sized(size, (0..count).map(value))
}
