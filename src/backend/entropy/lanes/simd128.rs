//! The lanes as two of WebAssembly's vectors. The npm package's tests hold its archives to those of the command.

// SAFETY, for the whole module: the transmutes are between plain integers of one size, with the low bytes first.
#![allow(unsafe_code)]

use super::{Lanes, Row};
use std::arch::wasm32::*;
use std::mem::transmute;

#[derive(Clone, Copy)]
pub(crate) struct Simd128([v128; 2]);

macro_rules! pairs {
    ($($name:ident: $half:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self([$half(self.0[0], other.0[0]), $half(self.0[1], other.0[1])])
        }
    )*};
}

impl Simd128 {
    #[inline(always)]
    fn each(self, half: impl Fn(v128) -> v128) -> Self {
        Self([half(self.0[0]), half(self.0[1])])
    }
}

impl Lanes for Simd128 {
    pairs! {
        add: i32x4_add;
        sub: i32x4_sub;
        mul: i32x4_mul;
        and: v128_and;
        or: v128_or;
        xor: v128_xor;
        equals: i32x4_eq;
        exceeds: i32x4_gt;
        mul_high_halves: i32x4_dot_i16x8;
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(unsafe { transmute::<Row, [v128; 2]>(*row) })
    }
    #[inline(always)]
    fn row(self) -> Row {
        unsafe { transmute::<[v128; 2], Row>(self.0) }
    }
    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([i32x4_splat(value); 2])
    }
    #[inline(always)]
    fn shl<const BITS: i32>(self) -> Self {
        self.each(|half| i32x4_shl(half, BITS as u32))
    }
    #[inline(always)]
    fn sar<const BITS: i32>(self) -> Self {
        self.each(|half| i32x4_shr(half, BITS as u32))
    }
    #[inline(always)]
    fn shr<const BITS: i32>(self) -> Self {
        self.each(|half| u32x4_shr(half, BITS as u32))
    }
    #[inline(always)]
    fn pick(self, yes: Self, no: Self) -> Self {
        Self([v128_bitselect(yes.0[0], no.0[0], self.0[0]), v128_bitselect(yes.0[1], no.0[1], self.0[1])])
    }
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Self {
        let table = unsafe { transmute::<[u8; 16], v128>(*table) };
        // An index past the table gives a zero byte.
        self.or(Self::splat(!0xff)).each(|half| u8x16_swizzle(table, half))
    }
    #[inline(always)]
    fn log2(self) -> Self {
        // The conversion is exact, and only serves to count leading zeros and shift them out.
        self.each(|half| f32x4_convert_i32x4(half)).shr::<15>()
    }
    #[inline(always)]
    fn sum(self) -> i32 {
        let four = i32x4_add(self.0[0], self.0[1]);
        let two = i32x4_add(four, i32x4_shuffle::<2, 3, 0, 1>(four, four));
        i32x4_extract_lane::<0>(two).wrapping_add(i32x4_extract_lane::<1>(two))
    }
    #[inline(always)]
    fn signs(self) -> usize {
        usize::from(i32x4_bitmask(self.0[0]) | i32x4_bitmask(self.0[1]) << 4)
    }
}
