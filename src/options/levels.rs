//! The table from level to recipe. Each stage keeps the presets that the rows name.

use super::Form;
use crate::backend::{Backend, CoderSettings, Matching, Modelling};
use crate::codec::{Settings, WordSettings};
use crate::model::Model;
use crate::split::SplitSettings;

/// A level's back end, MiB in a block, choice of codecs, dictionary, match finders and statistical coders.
type Row = (Backend, usize, Settings, Option<WordSettings>, Matching, Modelling);

#[rustfmt::skip]
pub(super) const LEVELS: [Row; 15] = [
    /*  0 */ (Backend::Store,   32, Settings::QUICK,    Some(WordSettings::QUICK),    Matching::HASTY,   Modelling::SPARING),
    /*  1 */ (Backend::Zstd,     8, Settings::HASTY,    None,                         Matching::HASTY,   Modelling::SPARING),
    /*  2 */ (Backend::Deflate, 16, Settings::QUICK,    Some(WordSettings::QUICK),    Matching::QUICK,   Modelling::SPARING),
    /*  3 */ (Backend::Zstd,    32, Settings::QUICK,    Some(WordSettings::QUICK),    Matching::LAZY,    Modelling::SPARING),
    /*  4 */ (Backend::Lzma,    32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::GREEDY,  Modelling::SPARING),
    /*  5 */ (Backend::Lzma,    32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::SHALLOW, Modelling::SPARING),
    /*  6 */ (Backend::Lzma,    32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::SPARING),
    /*  7 */ (Backend::Bwt,     32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::SPARING),
    /*  8 */ (Backend::Ppmd,    32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::LOW_ORDER),
    /*  9 */ (Backend::Ppmd,    32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::HIGH_ORDER),
    /* 10 */ (Backend::Mix,     32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::HIGH_ORDER),
    /* 11 */ (Backend::Mix,     32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::SMALL_MIX),
    /* 12 */ (Backend::Mix,     32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::MEDIUM_MIX),
    /* 13 */ (Backend::Mix,     32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::LARGE_MIX),
    /* 14 */ (Backend::Mix,     32, Settings::THOROUGH, Some(WordSettings::THOROUGH), Matching::DEEP,    Modelling::LARGEST_MIX),
];

/// A tree sorts and searches best in one piece.
const TREE_BLOCK_MIB: usize = 128;

/// Everything that decides an archive's bytes.
#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    /// For the frame's header alone.
    pub(crate) level: u8,
    pub(crate) form: Form,
    pub(crate) block_size: usize,
    pub(crate) split: SplitSettings,
    pub(crate) codecs: Settings,
    pub(crate) words: Option<WordSettings>,
    pub(crate) coders: CoderSettings,
    /// Whether a small input may go in a compact frame, which records only the level.
    pub(crate) is_compact: bool,
    pub(crate) model: Option<Model>,
}

impl Recipe {
    pub(crate) fn new(level: u8, backend: Option<Backend>, form: Form) -> Self {
        let (own, block_mib, codecs, words, matching, modelling) = LEVELS[usize::from(level)].clone();
        let coders = CoderSettings { backend: backend.unwrap_or(own), matching, modelling };
        let block_size = if form == Form::Containers { block_mib } else { TREE_BLOCK_MIB } << 20;
        Self {
            level,
            form,
            block_size,
            split: SplitSettings::BY_NAME,
            codecs,
            words,
            coders,
            is_compact: false,
            model: None,
        }
    }
}
