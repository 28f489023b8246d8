//! How much time and memory the statistical coders spend. All of it is tunable: archives record what decoders need.

use super::mix::Effort;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Modelling {
    /// PPMd's order on codewords or the letters of rare words, which have no long contexts, and on other text.
    pub(super) word_order: u8,
    pub(super) text_order: u8,
    /// The mixer of one group.
    pub(super) mixer: Effort,
    /// Unpacking is meant to be quick, so the mixer must repay the time that each byte takes it.
    pub(super) spares_mixer: bool,
    /// Codewords go to the word mixer, which is slower than PPMd.
    pub(super) mixes_words: bool,
    /// With the mixer for a back end, a block may be coded in document order.
    pub(crate) in_order: Option<InOrder>,
}

/// The settings of the statistical layout.
#[derive(Debug, Clone, Copy)]
pub(crate) struct InOrder {
    pub(crate) effort: Effort,
    /// How many values of each container the encoder studies.
    pub(crate) sample: usize,
    /// A block with few values gets one more row of contexts.
    pub(crate) widens: bool,
    /// A block in doubt is coded both ways.
    pub(crate) is_thorough: bool,
}

const fn effort(rows: u8, certainty_bits: u8, slot_bits: u8) -> Effort {
    Effort { rows, certainty_bits, slot_bits }
}

impl Modelling {
    pub(crate) const SPARING: Self = Self {
        word_order: 4,
        text_order: 8,
        mixer: effort(1, 5, 20),
        spares_mixer: true,
        mixes_words: false,
        in_order: None,
    };
    pub(crate) const LOW_ORDER: Self = Self { mixer: effort(1, 7, 22), spares_mixer: false, ..Self::SPARING };
    pub(crate) const HIGH_ORDER: Self = Self { word_order: 5, text_order: 12, mixes_words: true, ..Self::LOW_ORDER };
    pub(crate) const SMALL_MIX: Self = Self {
        in_order: Some(InOrder { effort: effort(1, 5, 21), sample: 256, widens: false, is_thorough: false }),
        ..Self::HIGH_ORDER
    };
    pub(crate) const MEDIUM_MIX: Self = Self::wide(effort(1, 7, 23), 512, false);
    pub(crate) const LARGE_MIX: Self = Self::wide(effort(2, 8, 25), 2048, true);
    pub(crate) const LARGEST_MIX: Self = Self::wide(effort(3, 9, 26), 4096, true);

    const fn wide(of_block: Effort, sample: usize, is_thorough: bool) -> Self {
        let in_order = Some(InOrder { effort: of_block, sample, widens: !is_thorough, is_thorough });
        Self { mixer: effort(2, 9, 24), in_order, ..Self::HIGH_ORDER }
    }
}
