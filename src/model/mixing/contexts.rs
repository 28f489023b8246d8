//! The contexts of the next byte, and a match model over the document's history.

use crate::backend::mix::{fold, hash};
use crate::model::copies::class;

/// How many contexts are looked up in the samples' counts, and how many in the document's own.
pub(super) const SHARED: usize = 13;
pub(super) const OWN: usize = 4;
/// The lengths of the contexts by which a guess is found.
const ORDERS: [u32; 3] = [2, 4, 7];
const PLACES: usize = 1 << 12;
/// The most bytes that are compared to judge a place.
const MAX_RUN: usize = 24;

/// Makes capitals small and all separators one, so that `Home_Phone` guesses `home phone`.
#[inline(always)]
fn plain(byte: u8) -> u8 {
    if matches!(byte, b'_' | b'-' | b'.' | b'/' | b':') { b' ' } else { byte.to_ascii_lowercase() }
}

#[derive(Debug)]
pub(super) struct ByteContexts {
    /// Counts the documents, so that one's own contexts are not another's.
    document: u32,
    topic: u32,
    /// The phrase's last sixteen bytes, the latest lowest; the same made plain; and their classes.
    bytes: u128,
    plain: u64,
    classes: u32,
    /// Hashes of the phrase so far, of its last letters and digits made plain, and of the word before those.
    prefix: u32,
    word: u32,
    word_before: u32,
    /// The last letter, and how many numbers have begun since.
    command: u8,
    operands: u8,
    /// By a hash of a plain context, where the history went on after it last.
    places: Box<[u32; PLACES]>,
    /// Where the guess comes from, or 0; for how many bytes that has been right; a set bit for each miss.
    source: usize,
    pub(super) run: u32,
    pub(super) misses: u8,
    pub(super) guess: Option<u8>,
}

impl ByteContexts {
    pub(super) fn new() -> Self {
        let places = Box::new([0; PLACES]);
        let (topic, bytes, plain, classes, prefix, word, word_before, command, operands) = Default::default();
        let (document, source, run, misses, guess) = Default::default();
        Self {
            document,
            topic,
            bytes,
            plain,
            classes,
            prefix,
            word,
            word_before,
            command,
            operands,
            places,
            source,
            run,
            misses,
            guess,
        }
    }

    /// Goes on to another document. Places that are left over do no harm, since each is compared before use.
    pub(super) fn restart(&mut self) {
        self.document += 1;
    }

    /// Starts a phrase at the end of `history`.
    pub(super) fn begin(&mut self, history: &[u8], topic: u32) {
        self.plain = 0;
        (self.topic, self.prefix) = (topic, topic);
        (self.bytes, self.classes, self.word, self.word_before, self.command, self.operands) = Default::default();
        // The first guess is the last phrase of this topic.
        let last =
            std::mem::replace(&mut self.places[hash(topic, self.document) as usize % PLACES], history.len() as u32);
        (self.source, self.run, self.misses) = (last as usize, 0, 0);
        self.set_guess(history);
    }

    fn set_guess(&mut self, history: &[u8]) {
        self.guess = history.get(self.source).copied().filter(|_| self.source != 0);
        self.source = if self.guess.is_some() { self.source } else { 0 };
    }

    /// Notes that the history goes on at `end` after `byte`, and returns where it did after the same contexts.
    #[inline(always)]
    fn enter(&mut self, byte: u8, end: usize) -> [u32; ORDERS.len()] {
        self.plain = if byte == 0 { 0 } else { self.plain << 8 | u64::from(plain(byte)) };
        let place = |order: u32| fold(self.plain << (64 - 8 * order) | u64::from(order)) as usize % PLACES;
        ORDERS.map(place).map(|place| std::mem::replace(&mut self.places[place], end as u32))
    }

    /// Takes in the last byte of `history`.
    pub(super) fn push(&mut self, history: &[u8]) {
        let Some(&byte) = history.last() else { return };
        let is_right = self.guess.is_some_and(|guess| plain(guess) == plain(byte));
        (self.run, self.misses) = (if is_right { self.run + 1 } else { 0 }, self.misses << 1 | u8::from(!is_right));
        self.source += usize::from(self.source != 0);
        for place in self.enter(byte, history.len()).map(|place| place as usize) {
            let pairs = history[..place.min(history.len())].iter().rev().zip(history.iter().rev()).take(MAX_RUN);
            let run = pairs.take_while(|&(&a, &b)| plain(a) == plain(b)).count() as u32;
            if place < history.len() && run >= ORDERS[0] && run > self.run {
                (self.source, self.run, self.misses) = (place, run, 0);
            }
        }
        self.set_guess(history);

        let before = self.bytes as u8;
        if !byte.is_ascii_alphanumeric() && byte < 0x80 || byte.is_ascii_uppercase() && before.is_ascii_lowercase() {
            self.word_before = if self.word == 0 { self.word_before } else { self.word };
            self.word = 0;
        }
        if byte.is_ascii_alphanumeric() || byte >= 0x80 {
            self.word = hash(self.word, plain(byte).into());
        }
        if byte.is_ascii_alphabetic() {
            (self.command, self.operands) = (byte, 0);
        } else if byte.is_ascii_digit() && !before.is_ascii_digit() && before != b'.' {
            self.operands = self.operands % 6 + 1;
        }
        (self.bytes, self.classes) = (self.bytes << 8 | u128::from(byte), self.classes << 3 | u32::from(class(byte)));
        self.prefix = hash(self.prefix, byte.into());
    }

    pub(super) fn last_class(&self) -> usize {
        self.classes as usize & 7
    }

    /// The first five are the orders that `DocumentCounts` counts to choose its weights.
    #[inline(always)]
    pub(super) fn contexts(&self) -> ([u32; SHARED], [u32; OWN]) {
        let order = |bytes: u32| fold((self.bytes as u64) << (64 - 8 * bytes));
        let (last, topic) = (u32::from(self.bytes as u8), self.topic);
        let guess = self.guess.map_or(0, |guess| 1 << 8 | u32::from(guess));
        let operand = u32::from(self.command) << 8 | u32::from(self.operands);
        let shared = [
            order(2),
            order(3),
            order(4),
            order(6),
            hash(order(8), fold((self.bytes >> 64) as u64 & 0xffff_ffff_ffff)),
            last,
            hash(topic, last),
            self.prefix,
            hash(self.word, self.classes & 7),
            hash(hash(self.word, self.word_before), last),
            hash(topic, self.classes & 0x3_ffff),
            hash(topic, guess | self.run.min(3) << 9 | (self.classes & 7) << 11),
            hash(operand, self.classes & 0xfff),
        ];
        let own =
            [last, order(2), order(4), hash(self.word, u32::from(self.word == 0) * (self.bytes as u32 & 0xff_ffff))];
        (shared, own.map(|context| context.wrapping_add(self.document.wrapping_mul(0x9e37_79b9))))
    }
}
