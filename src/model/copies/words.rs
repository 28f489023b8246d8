//! Cuts text into words: runs of letters, of digits and of spaces, and single other characters.
//! The format has frozen all of this.

use crate::base::wire::checksum;

const ZERO: u8 = 0;
const SMALL: u8 = 1;
const CAPITAL: u8 = 2;
const DIGIT: u8 = 3;
const SPACE: u8 = 4;
/// The first byte of a character of three or four: most such scripts put no spaces between words.
const WIDE: u8 = 5;
const DOT: u8 = 6;
const OTHER: u8 = 7;

static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            0 => ZERO,
            b'a'..=b'z' | 0x80..0xe0 => SMALL,
            b'A'..=b'Z' => CAPITAL,
            b'0'..=b'9' => DIGIT,
            b' ' | b'\t' | b'\r' | b'\n' => SPACE,
            0xe0.. => WIDE,
            b'.' => DOT,
            _ => OTHER,
        };
        byte += 1;
    }
    classes
};

/// In three bits.
#[inline(always)]
pub(crate) fn class(byte: u8) -> u8 {
    CLASSES[usize::from(byte)]
}

/// The pairs of classes that no word ends between, a bit for each. A number keeps the sign or point before it.
const JOINS: u64 = {
    let pairs = [[SMALL, SMALL], [CAPITAL, SMALL], [WIDE, SMALL], [CAPITAL, CAPITAL], [SPACE, SPACE]];
    let before_digits = [DIGIT, SPACE, DOT, OTHER];
    let (mut joins, mut at) = (0, 0);
    while at < pairs.len() {
        joins |= 1 << (pairs[at][0] * 8 + pairs[at][1]) | 1 << (before_digits[at % before_digits.len()] * 8 + DIGIT);
        at += 1;
    }
    joins
};

/// For each byte: a bit for its class, and in the high byte one for each class that goes on with its word.
static LINKS: [u16; 256] = {
    let (mut links, mut byte) = ([0; 256], 0);
    while byte < links.len() {
        links[byte] = 1 << CLASSES[byte] | ((JOINS >> (8 * CLASSES[byte])) as u16) << 8;
        byte += 1;
    }
    links
};

/// How many bytes are cut at a time.
const BATCH: usize = 64;

/// Where the words of a growing text start.
#[derive(Debug)]
pub(super) struct WordBoundaries {
    /// The last entry is the end of the text that has been cut.
    pub(super) starts: Vec<u32>,
}

impl WordBoundaries {
    pub(super) fn new() -> Self {
        Self { starts: Vec::with_capacity(4 * BATCH) }
    }

    /// Cuts the part of `text` that has been added since the last call. A word ends where the text did.
    #[inline]
    pub(super) fn catch_up(&mut self, text: &[u8]) {
        let (mut at, mut goes_on, mut found) = (self.starts.pop().unwrap_or(0), 0, [0; BATCH]);
        for batch in text[at as usize..].chunks(BATCH) {
            let mut count = 0;
            for &byte in batch {
                let link = LINKS[usize::from(byte)];
                found[count % BATCH] = at;
                count += usize::from(link & goes_on == 0);
                (goes_on, at) = (link >> 8, at + 1);
            }
            self.starts.extend_from_slice(&found[..count]);
        }
        self.starts.push(at);
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// Where `count` words lie in the text, from the `first` on.
    #[inline(always)]
    pub(super) fn range(&self, first: usize, count: usize) -> std::ops::Range<usize> {
        self.starts[first] as usize..self.starts[first + count] as usize
    }

    /// Stands for a word in comparisons: 0 for a zero byte, and an odd number for any other.
    #[inline]
    pub(super) fn key(&self, text: &[u8], word: usize) -> u32 {
        match &text[self.range(word, 1)] {
            [0] => 0,
            bytes => checksum(bytes) | 1,
        }
    }
}
