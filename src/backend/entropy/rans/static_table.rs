//! A table of symbol frequencies, and its written form.
//!
//! What is stored is each count's square root, which is as much precision as a count deserves,
//! as a difference from the symbol before, in Elias's gamma code.

use crate::backend::BAD_DATA;
use crate::backend::entropy::normalise;
use crate::base::fault::Fault;
use crate::base::wire::{Reader, unzigzag, zigzag};

/// A table's frequencies add up to `1 << PRECISION`.
pub(super) const PRECISION: u32 = 12;
/// Counts are scaled down to about this total first, past which precision gains nothing.
const MAX_TOTAL: u64 = 1 << 15;

/// The square roots of the symbols' weights; zero for a symbol that does not occur.
pub(super) type Roots = [u8; 256];

pub(super) fn roots(counts: &[u32; 256]) -> Roots {
    let total = counts.iter().map(|&count| u64::from(count)).sum::<u64>().max(MAX_TOTAL);
    counts.map(|count| match count {
        0 => 0,
        _ => (((u64::from(count) * MAX_TOTAL / total) as f32).sqrt() + 0.4).max(1.0) as u8,
    })
}

/// Normalises the weights that the roots stand for.
pub(super) fn frequencies(roots: &Roots) -> [u32; 256] {
    normalise::by_remainder(roots.map(|root| u64::from(root).pow(2)), 1 << PRECISION)
}

/// The number of symbols up to the last that occurs, then their differences, each plus one.
fn gammas(roots: &Roots) -> impl Iterator<Item = u64> {
    let len = roots.iter().rposition(|&root| root > 0).map_or(0, |last| last + 1);
    let before = |symbol: usize| symbol.checked_sub(1).map_or(0, |before| i64::from(roots[before]));
    let differences = (0..len).map(move |symbol| zigzag(i64::from(roots[symbol]) - before(symbol)));
    std::iter::once(len as u64).chain(differences).map(|value| value + 1)
}

pub(super) fn bits(roots: &Roots) -> u32 {
    gammas(roots).map(|value| 2 * value.ilog2() + 1).sum()
}

pub(super) fn write(tables: &[Roots], out: &mut Vec<u8>) {
    let mut free = 0;
    for value in tables.iter().flat_map(gammas) {
        for place in (0..=2 * value.ilog2()).rev() {
            if free == 0 {
                out.push(0);
                free = 8;
            }
            free -= 1;
            let last = out.len() - 1;
            out[last] |= ((value >> place) as u8 & 1) << free;
        }
    }
}

pub(super) fn read(count: usize, reader: &mut Reader<'_>) -> Result<Vec<Roots>, Fault> {
    let (mut byte, mut left) = (0, 0);
    let mut bit = || -> Result<u64, Fault> {
        if left == 0 {
            (byte, left) = (reader.byte()?, 8);
        }
        left -= 1;
        Ok(u64::from(byte >> left & 1))
    };
    let mut gamma = || -> Result<u64, Fault> {
        for width in 0..10 {
            if bit()? == 1 {
                return Ok((0..width).try_fold(1, |value, _| bit().map(|bit| value << 1 | bit))? - 1);
            }
        }
        Err(BAD_DATA)
    };
    let mut tables = vec![[0; 256]; count];
    for roots in &mut tables {
        let mut before = 0;
        for root in roots.get_mut(..gamma()? as usize).ok_or(BAD_DATA)? {
            before += unzigzag(gamma()?);
            *root = u8::try_from(before).map_err(|_| BAD_DATA)?;
        }
    }
    Ok(tables)
}
