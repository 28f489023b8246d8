//! Eight 32-bit integers handled at once: with AVX2, NEON or SIMD128, or by a plain twin that gives the same results.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(crate) use neon::Neon;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub(crate) use simd128::Simd128;

use crate::backend::entropy::logistic;
use std::array::from_fn;
use std::hint::black_box;

pub(crate) const LANES: usize = 8;
pub(crate) type Row = [i32; LANES];

/// Arithmetic wraps. A mask has all bits set in the lanes where it holds.
pub(crate) trait Lanes: Copy {
    fn load(row: &Row) -> Self;
    fn row(self) -> Row;
    fn splat(value: i32) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn equals(self, other: Self) -> Self;
    fn exceeds(self, other: Self) -> Self;
    fn shl<const BITS: i32>(self) -> Self;
    /// Shifts in copies of the sign.
    fn sar<const BITS: i32>(self) -> Self;
    /// Shifts in zeros.
    fn shr<const BITS: i32>(self) -> Self;
    /// Under a mask, `yes` where it holds and `no` elsewhere.
    fn pick(self, yes: Self, no: Self) -> Self;
    /// The product of the signed high halves. The low half of `self` must be zero.
    fn mul_high_halves(self, other: Self) -> Self;
    /// Looks up lanes that are under 16.
    fn look_up(self, table: &[u8; 16]) -> Self;
    /// `logistic::log2`, plus any constant, of lanes from 1 to 2^24.
    fn log2(self) -> Self;
    fn sum(self) -> i32;
    /// The sign of lane `n` in bit `n`.
    fn signs(self) -> usize;

    /// Reads `words` at each lane's index.
    #[inline(always)]
    fn gather(self, words: &[i32]) -> Self {
        // Indices are read back from memory: that is quicker than picking a vector apart.
        let (indices, mut row) = (self.row(), [0; LANES]);
        for (lane, &at) in row.iter_mut().zip(black_box(&indices)) {
            *lane = words[at as u32 as usize];
        }
        Self::load(&row)
    }

    /// The counterpart of `gather`. Of two lanes with one index, the later wins.
    #[inline(always)]
    fn scatter(self, words: &mut [i32], values: Self) {
        let rows = [self.row(), values.row()];
        let [indices, values] = black_box(&rows);
        for (&at, &value) in indices.iter().zip(values) {
            words[at as u32 as usize] = value;
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plain(Row);

macro_rules! plain_pairs {
    ($($name:ident: $lane:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(from_fn(|at| $lane(self.0[at], other.0[at])))
        }
    )*};
}

impl Lanes for Plain {
    plain_pairs! {
        add: i32::wrapping_add;
        sub: i32::wrapping_sub;
        mul: i32::wrapping_mul;
        and: |a, b| a & b;
        or: |a, b| a | b;
        xor: |a, b| a ^ b;
        equals: |a, b| -i32::from(a == b);
        exceeds: |a, b| -i32::from(a > b);
        mul_high_halves: |a: i32, b: i32| (a >> 16) * (b >> 16);
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(*row)
    }
    #[inline(always)]
    fn row(self) -> Row {
        self.0
    }
    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([value; LANES])
    }
    #[inline(always)]
    fn shl<const BITS: i32>(self) -> Self {
        Self(from_fn(|at| self.0[at] << BITS))
    }
    #[inline(always)]
    fn sar<const BITS: i32>(self) -> Self {
        Self(from_fn(|at| self.0[at] >> BITS))
    }
    #[inline(always)]
    fn shr<const BITS: i32>(self) -> Self {
        Self(from_fn(|at| (self.0[at] as u32 >> BITS) as i32))
    }
    #[inline(always)]
    fn pick(self, yes: Self, no: Self) -> Self {
        no.xor(self.and(yes.xor(no)))
    }
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Self {
        Self(from_fn(|at| table[self.0[at] as usize & 15].into()))
    }
    #[inline(always)]
    fn log2(self) -> Self {
        Self(from_fn(|at| logistic::log2(self.0[at] as u64)))
    }
    #[inline(always)]
    fn sum(self) -> i32 {
        self.0.into_iter().fold(0, i32::wrapping_add)
    }
    #[inline(always)]
    fn signs(self) -> usize {
        (0..LANES).map(|at| usize::from(self.0[at] < 0) << at).sum()
    }
}

#[cfg(test)]
thread_local! {
    /// Lets a test compare the two paths.
    pub(crate) static PLAIN_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Whether the vector path may run.
pub(crate) fn has_vectors() -> bool {
    #[cfg(test)]
    if PLAIN_ONLY.get() {
        return false;
    }
    #[cfg(target_arch = "x86_64")]
    return std::arch::is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    cfg!(all(target_arch = "aarch64", target_endian = "little"))
}
