//! What the last bytes look like as text: words, numbers, brackets and lines.

use super::hash;

#[derive(Debug, Clone, Default)]
pub(super) struct TextState {
    /// A hash of the letters so far, whatever their case; 0 between words.
    pub(super) word: u32,
    /// The words before it, the latest first.
    pub(super) before: [u32; 3],
    /// The last bytes that were not letters, the latest lowest.
    pub(super) marks: u32,
    /// Four bits for each of the last runs of bytes of one class.
    pub(super) classes: u32,
    /// The last four brackets that are still open.
    pub(super) brackets: u32,
    /// The first byte of the line, and how many have come since.
    pub(super) line: (u8, u32),
    /// The digits and points of the number so far, and how many.
    pub(super) number: (u64, u32),
    /// The first eight bytes of the numbers before it, the first byte lowest.
    pub(super) numbers: [u64; 2],
    /// How many numbers have ended since the last letter, and that letter.
    pub(super) operands: (u32, u8),
}

#[inline]
pub(super) fn class(byte: u8) -> u32 {
    match byte {
        b'a'..=b'z' => 1,
        b'A'..=b'Z' => 2,
        b'0'..=b'9' => 3,
        b' ' => 4,
        0x80..0xc0 => 5,
        0xc0.. => 6,
        0 => 0,
        b'\n' | b'\t' | b'\r' => 7,
        b'.' | b'!' | b'?' => 8,
        b',' => 9,
        b';' | b':' => 10,
        b'(' | b'[' | b'{' | b'<' => 11,
        b')' | b']' | b'}' | b'>' => 12,
        b'-' => 13,
        b'"' | b'\'' | b'&' => 14,
        _ => 15,
    }
}

impl TextState {
    #[inline]
    pub(super) fn push(&mut self, byte: u8) {
        if byte.is_ascii_alphabetic() || byte >= 0x80 {
            self.word = hash(self.word, byte.to_ascii_lowercase().into());
        } else {
            if self.word != 0 {
                self.before = [std::mem::take(&mut self.word), self.before[0], self.before[1]];
            }
            self.marks = self.marks << 8 | u32::from(byte);
        }
        let class = class(byte);
        if class != self.classes & 15 {
            self.classes = self.classes << 4 | class;
        }
        match class {
            11 => self.brackets = self.brackets << 8 | u32::from(byte),
            12 => self.brackets >>= 8,
            0 => self.brackets = 0,
            _ => {}
        }
        self.line = match (byte, self.line) {
            (b'\n' | 0, _) => (0, 0),
            (_, (0, _)) => (byte, 1),
            (_, (first, len)) => (first, len + 1),
        };
        let (digits, len) = self.number;
        if byte.is_ascii_digit() || (byte == b'.' && len > 0) {
            self.number = (digits | u64::from(byte).unbounded_shl(8 * len), (len + 1).min(24));
        } else if len > 0 {
            self.numbers = [digits, self.numbers[0]];
            self.number = (0, 0);
            self.operands.0 += 1;
        }
        if byte.is_ascii_alphabetic() {
            self.operands = (0, byte);
        }
    }

    /// The byte at this place in an earlier number, the one after it, and whether the two numbers
    /// have agreed so far.
    #[inline]
    pub(super) fn digit_above(&self, back: usize) -> u32 {
        let ((digits, len), earlier) = (self.number, self.numbers[back]);
        let agreed = (digits ^ earlier) & !u64::MAX.unbounded_shl(8 * len) == 0;
        (earlier.unbounded_shr(8 * len) as u32 & if agreed { 0xffff } else { 0 }) | len << 16 | u32::from(agreed) << 24
    }
}
