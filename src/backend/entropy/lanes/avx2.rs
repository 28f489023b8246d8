//! The lanes as one AVX2 vector.

// SAFETY, for the whole module: `Avx2` is used only inside functions that are compiled for AVX2
// and called once the processor is known to have it. The transmutes are between plain integers
// of one size.
#![allow(unsafe_code)]

use super::{Lanes, Row};
use std::arch::x86_64::*;
use std::mem::transmute;

#[derive(Clone, Copy)]
pub(crate) struct Avx2(__m256i);

macro_rules! pairs {
    ($($name:ident: $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

macro_rules! shifts {
    ($($name:ident: $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $name<const BITS: i32>(self) -> Self {
            Self(unsafe { $intrinsic::<BITS>(self.0) })
        }
    )*};
}

impl Lanes for Avx2 {
    pairs! {
        add: _mm256_add_epi32;
        sub: _mm256_sub_epi32;
        mul: _mm256_mullo_epi32;
        and: _mm256_and_si256;
        or: _mm256_or_si256;
        xor: _mm256_xor_si256;
        equals: _mm256_cmpeq_epi32;
        exceeds: _mm256_cmpgt_epi32;
        mul_high_halves: _mm256_madd_epi16;
    }
    shifts! {
        shl: _mm256_slli_epi32;
        sar: _mm256_srai_epi32;
        shr: _mm256_srli_epi32;
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(unsafe { transmute::<Row, __m256i>(*row) })
    }
    #[inline(always)]
    fn row(self) -> Row {
        unsafe { transmute::<__m256i, Row>(self.0) }
    }
    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(unsafe { _mm256_set1_epi32(value) })
    }
    #[inline(always)]
    fn pick(self, yes: Self, no: Self) -> Self {
        Self(unsafe { _mm256_blendv_epi8(no.0, yes.0, self.0) })
    }
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Self {
        // A set high bit in a byte of the index gives a zero byte.
        let index = self.or(Self::splat(!0xff)).0;
        Self(unsafe { _mm256_shuffle_epi8(transmute::<[[u8; 16]; 2], __m256i>([*table; 2]), index) })
    }
    #[inline(always)]
    fn log2(self) -> Self {
        // The conversion is exact, and only serves to count leading zeros and shift them out.
        Self(unsafe { _mm256_castps_si256(_mm256_cvtepi32_ps(self.0)) }).shr::<15>()
    }
    #[inline(always)]
    fn sum(self) -> i32 {
        unsafe {
            let four = _mm_add_epi32(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            let two = _mm_add_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two)))
        }
    }
    #[inline(always)]
    fn signs(self) -> usize {
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(self.0)) as usize }
    }
}
