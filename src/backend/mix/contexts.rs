//! The contexts of a byte, by rows of eight: the first row is the most telling.

use super::history::MatchPointer;
use super::network::{Bank, GUESSES};
use super::text::{BytePredictor, FIELD_LEN};
use super::{fold, hash};

impl BytePredictor {
    /// `guesses` are the bytes that the pointers expect, in the order of `code`.
    pub(super) fn set_contexts(&mut self, guesses: [u8; GUESSES]) {
        let [long, recalled, prefix_match, short, above, _, source] = guesses.map(u32::from);
        let (words, field, len, is_prose) = (&self.words, self.setting.field, self.len, self.is_prose());
        let (word, last) = (words.word, self.history.last(0));
        let order = |bytes: u32| fold(last << (64 - 8 * bytes));
        let byte = u32::from(last as u8);
        let unigram = hash(word, words.marks & if word == 0 { 0xffff } else { 0xff });
        let bigram = hash(unigram, words.before[0]);
        let stem = || hash(word, byte);
        let with_prefix = |index: usize| hash(self.prefix, self.setting.hints[index]);
        let column = || hash(field, above | len << 8 | u32::from(self.precedents[0].misses == 0) << 16);
        let operand = || {
            let (count, command) = words.operands;
            hash(count.min(12) | u32::from(command) << 8, words.number.1 | (words.classes & 0xff) << 8)
        };
        let rows = self.network.rows();
        for (row, contexts) in self.network.query.contexts.as_chunks_mut().0.iter_mut().enumerate().take(rows) {
            *contexts = match (is_prose, row) {
                (true, 0) => [
                    hash(field, byte),
                    order(2),
                    hash(short, words.classes & 0xff),
                    order(3),
                    order(4),
                    order(6),
                    unigram,
                    bigram,
                ],
                (true, 1) => [
                    hash(words.classes & 0xff_ffff, words.brackets & 0xff),
                    order(5),
                    order(8),
                    hash(stem(), words.before[1]),
                    hash(bigram, words.before[1]),
                    hash(words.marks & 0xff_ffff, if word == 0 { 0 } else { byte }),
                    if word == 0 { hash(words.digit_above(1), operand()) } else { hash(word, field) },
                    hash(stem(), self.setting.hints[0]),
                ],
                (true, _) => [
                    hash(field, words.line.1.min(96) | (words.classes & 15) << 8),
                    hash(words.brackets & 0xffff | u32::from(words.line.0) << 16, stem()),
                    hash(order(8), self.history.last(8) as u32),
                    hash(stem(), words.before[2]),
                    hash(long | short << 8, byte),
                    fold(last & 0xff_ff00),
                    if word == 0 {
                        hash(operand(), fold(words.number.0))
                    } else {
                        hash(stem(), self.setting.precedents[0])
                    },
                    hash(word, words.before[0]),
                ],
                (false, 0) => [
                    hash(field, byte | len.min(3) << 8),
                    order(2),
                    column(),
                    order(4),
                    self.prefix,
                    with_prefix(0),
                    with_prefix(1),
                    with_prefix(2),
                ],
                (false, 1) => [
                    order(3),
                    order(6),
                    unigram,
                    with_prefix(3),
                    with_prefix(4),
                    with_prefix(5),
                    hash(field, words.classes & 0xfff | len.min(FIELD_LEN) << 12),
                    hash(field, long | recalled << 8),
                ],
                (false, _) => [
                    with_prefix(6),
                    with_prefix(7),
                    hash(
                        column(),
                        u32::from(self.history.at(MatchPointer::new(self.precedents[0].at + 1))) | byte << 8,
                    ),
                    bigram,
                    hash(field, order(2)),
                    hash(field, source | short << 8),
                    hash(field, recalled | prefix_match << 8 | above << 16),
                    hash(field, words.digit_above(0)),
                ],
            };
        }
        self.network.query.bank = if is_prose { Bank::Prose } else { Bank::Field };
    }
}
