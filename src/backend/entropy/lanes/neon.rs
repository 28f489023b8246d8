//! The lanes as two NEON vectors.

// SAFETY, for the whole module: every 64-bit ARM processor has NEON. The transmutes are
// between plain integers of one size, with the low bytes first.
#![allow(unsafe_code)]

use super::{Lanes, Row};
use std::arch::aarch64::*;
use std::mem::transmute;

#[derive(Clone, Copy)]
pub(crate) struct Neon([int32x4_t; 2]);

macro_rules! pairs {
    ($($name:ident: |$a:ident, $b:ident| $half:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let half = |$a: int32x4_t, $b: int32x4_t| unsafe { $half };
            Self([half(self.0[0], other.0[0]), half(self.0[1], other.0[1])])
        }
    )*};
}

impl Neon {
    #[inline(always)]
    fn each(self, half: impl Fn(int32x4_t) -> int32x4_t) -> Self {
        Self([half(self.0[0]), half(self.0[1])])
    }
}

impl Lanes for Neon {
    pairs! {
        add: |a, b| vaddq_s32(a, b);
        sub: |a, b| vsubq_s32(a, b);
        mul: |a, b| vmulq_s32(a, b);
        and: |a, b| vandq_s32(a, b);
        or: |a, b| vorrq_s32(a, b);
        xor: |a, b| veorq_s32(a, b);
        equals: |a, b| vreinterpretq_s32_u32(vceqq_s32(a, b));
        exceeds: |a, b| vreinterpretq_s32_u32(vcgtq_s32(a, b));
        mul_high_halves: |a, b| vmull_s16(vshrn_n_s32::<16>(a), vshrn_n_s32::<16>(b));
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(unsafe { transmute::<Row, [int32x4_t; 2]>(*row) })
    }
    #[inline(always)]
    fn row(self) -> Row {
        unsafe { transmute::<[int32x4_t; 2], Row>(self.0) }
    }
    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([unsafe { vdupq_n_s32(value) }; 2])
    }
    #[inline(always)]
    fn shl<const BITS: i32>(self) -> Self {
        self.each(|half| unsafe { vshlq_n_s32::<BITS>(half) })
    }
    #[inline(always)]
    fn sar<const BITS: i32>(self) -> Self {
        self.each(|half| unsafe { vshrq_n_s32::<BITS>(half) })
    }
    #[inline(always)]
    fn shr<const BITS: i32>(self) -> Self {
        self.each(|half| unsafe { vreinterpretq_s32_u32(vshrq_n_u32::<BITS>(vreinterpretq_u32_s32(half))) })
    }
    #[inline(always)]
    fn pick(self, yes: Self, no: Self) -> Self {
        let half = |at: usize| unsafe { vbslq_s32(vreinterpretq_u32_s32(self.0[at]), yes.0[at], no.0[at]) };
        Self([half(0), half(1)])
    }
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Self {
        // An index past the table gives a zero byte.
        self.or(Self::splat(!0xff)).each(|half| unsafe {
            vreinterpretq_s32_u8(vqtbl1q_u8(transmute::<[u8; 16], uint8x16_t>(*table), vreinterpretq_u8_s32(half)))
        })
    }
    #[inline(always)]
    fn log2(self) -> Self {
        // The conversion is exact, and only serves to count leading zeros and shift them out.
        self.each(|half| unsafe { vreinterpretq_s32_f32(vcvtq_f32_s32(half)) }).shr::<15>()
    }
    #[inline(always)]
    fn sum(self) -> i32 {
        unsafe { vaddvq_s32(vaddq_s32(self.0[0], self.0[1])) }
    }
    #[inline(always)]
    fn signs(self) -> usize {
        self.sar::<31>().and(Self::load(&[1, 2, 4, 8, 16, 32, 64, 128])).sum() as usize
    }
}
