//! Codes where the next edit is. Most tokens are far from any edit, and must cost next to no time.
//!
//! The *age* of a field, or of a token, is how often it has been kept since its last edit. A site is *hot* if one of
//! its two ages is low, and the network then judges it. It is *warm* if it has an age at all, and is coded by counts.
//! The others are *cold*, and are coded by runs. All numbers here are frozen.
use crate::backend::entropy::range::{BitCoder, CERTAIN};

const ENTRIES: usize = 1 << 13;
/// For a field and for a token: the age at which it stops being hot, and that at which it is forgotten.
const HOT: [u32; 2] = [4, 2];
const FORGOTTEN: [u32; 2] = [1024, 256];
/// So many tokens after any edit are hot too.
const HOT_RUN: usize = 2;
const AGE_BITS: u32 = 11;
const AGE_MASK: u32 = (1 << AGE_BITS) - 1;

/// How many sites of one kind were kept, and how many edited.
#[derive(Debug, Clone, Copy, Default)]
struct Counts {
    keeps: u64,
    edits: u64,
}

impl Counts {
    /// The chance of an edit among so many sites, if at first one in `prior` is expected to have one.
    #[inline]
    fn chance(self, sites: u64, prior: u64) -> u32 {
        let (odds, against) = (sites * (2 * self.edits + 1), 2 * self.keeps + prior);
        (u64::from(CERTAIN) * odds / (odds + against)).max(1) as u32
    }
}

#[derive(Debug)]
pub(super) struct Sites {
    /// By a token's hash, for the field that it names and for itself: the hash's high bits over one more than the age.
    ages: Box<[[u32; 2]; ENTRIES]>,
    /// By the widths of one more than each age.
    warm: [[Counts; 12]; 12],
    /// By the width of the run.
    cold: [Counts; 33],
}

fn width(number: u32) -> usize {
    (32 - number.leading_zeros()) as usize
}

impl Sites {
    pub(super) const MEMORY: u64 = 8 * ENTRIES as u64 + 4096;

    pub(super) fn new() -> Self {
        Self { ages: Box::new([[0; 2]; ENTRIES]), warm: Default::default(), cold: [Counts::default(); 33] }
    }

    /// One more than the ages of a site's field and token, or 0 for none.
    #[inline(always)]
    fn marks(&self, field: u32, token: u32) -> [u32; 2] {
        let mark = |kind: usize, key: u32| {
            let entry = self.ages[key as usize % ENTRIES][kind] ^ key & !AGE_MASK;
            if entry <= AGE_MASK { entry } else { 0 }
        };
        [mark(0, field), mark(1, token)]
    }

    pub(super) fn note_edit(&mut self, field: u32, token: u32) {
        for (kind, key) in [field, token].into_iter().enumerate() {
            self.ages[key as usize % ENTRIES][kind] = key & !AGE_MASK | 1;
        }
    }

    #[inline]
    pub(super) fn note_keep(&mut self, field: u32, token: u32) {
        for (kind, (key, mark)) in [field, token].into_iter().zip(self.marks(field, token)).enumerate() {
            if mark > 0 {
                let entry = &mut self.ages[key as usize % ENTRIES][kind];
                *entry = if mark < FORGOTTEN[kind] { *entry + 1 } else { 0 };
            }
        }
    }

    /// Passes over the tokens `ahead` up to an edit or a hot site. `field` comes before them, after a `run` of keeps.
    /// An encoder says how many it `keeps`. Returns how many were kept, and whether the site after them has an edit or
    /// is only hot; neither, if all were kept.
    #[inline]
    pub(super) fn skip<C: BitCoder>(
        &mut self,
        coder: &mut C,
        mut field: u32,
        ahead: &[u32],
        run: usize,
        keeps: usize,
    ) -> (usize, Option<bool>) {
        let mut kept = 0;
        while let Some(&token) = ahead.get(kept) {
            let (marks, run) = (self.marks(field, token), run + kept);
            if run < HOT_RUN || (1..=HOT[0]).contains(&marks[0]) || (1..=HOT[1]).contains(&marks[1]) {
                return (kept, Some(false));
            }
            if marks != [0; 2] {
                let counts = &mut self.warm[width(marks[0])][width(marks[1])];
                let age = marks.into_iter().filter(|&mark| mark > 0).min().unwrap_or(1);
                if coder.code(kept == keeps, counts.chance(1, 4 * u64::from(age))) {
                    counts.edits += 1;
                    return (kept, Some(true));
                }
                counts.keeps += 1;
                self.note_keep(field, token);
                (field, kept) = (token, kept + 1);
                continue;
            }
            // The cold sites from here on, for as long as the run keeps its width.
            let width = width(run as u32);
            let rest = &ahead[kept..ahead.len().min(kept + (1 << width) - run)];
            let sites = 1 + rest.windows(2).take_while(|pair| self.marks(pair[0], pair[1]) == [0; 2]).count();
            let counts = &mut self.cold[width];
            if coder.code(keeps - kept < sites, counts.chance(sites as u64, 2 << width)) {
                let before = code_uniform(coder, keeps - kept, sites);
                *counts = Counts { keeps: counts.keeps + before as u64, edits: counts.edits + 1 };
                return (kept + before, Some(true));
            }
            counts.keeps += sites as u64;
            (field, kept) = (rest[sites - 1], kept + sites);
        }
        (kept, None)
    }
}

/// Codes a number below `bound` by halving.
pub(super) fn code_uniform(coder: &mut impl BitCoder, number: usize, bound: usize) -> usize {
    let mut range = 0..bound;
    while range.len() > 1 {
        let middle = range.start + range.len() / 2;
        range = if coder.code(number >= middle, CERTAIN / 2) { middle..range.end } else { range.start..middle };
    }
    range.start
}
