//! The format's primitives: variable-length integers, checksums and a checked reader over bytes.

use crate::base::fault::Fault;

/// Appends `value` seven bits at a time, low bits first; a set high bit means that more follow.
pub(crate) fn put_varint(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

pub(crate) fn put_size(out: &mut Vec<u8>, size: usize) {
    put_varint(out, size as u64);
}

/// Appends a length, then the bytes.
pub(crate) fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    put_size(out, bytes.len());
    out.extend_from_slice(bytes);
}

/// Maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ...
#[inline]
pub(crate) fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

#[inline]
pub(crate) fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// The low 32 bits of XXH3-64: the checksum of headers and groups.
pub(crate) fn checksum(bytes: &[u8]) -> u32 {
    twox_hash::XxHash3_64::oneshot(bytes) as u32
}

/// Compares two checksums. A fuzzer cannot forge them, so in its builds they always agree.
pub(crate) fn agree(stated: u32, computed: u32) -> bool {
    cfg!(fuzzing) || stated == computed
}

/// Reads fields from the front of a slice. Running out is a fault, never a panic.
#[derive(Debug, Clone, Default)]
pub(crate) struct Reader<'a>(&'a [u8]);

const PAST_THE_END: Fault = Fault::Corrupt("a field runs past the end of its stream");

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The bytes not yet read.
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.0
    }

    #[inline]
    pub(crate) fn take(&mut self, len: usize) -> Result<&'a [u8], Fault> {
        let (taken, rest) = self.0.split_at_checked(len).ok_or(PAST_THE_END)?;
        self.0 = rest;
        Ok(taken)
    }

    #[inline]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let (taken, rest) = self.0.split_first_chunk().ok_or(PAST_THE_END)?;
        self.0 = rest;
        Ok(*taken)
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8, Fault> {
        self.array().map(|[byte]| byte)
    }

    pub(crate) fn u32(&mut self) -> Result<u32, Fault> {
        self.array().map(u32::from_le_bytes)
    }

    #[inline]
    pub(crate) fn varint(&mut self) -> Result<u64, Fault> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            if shift == 63 && byte > 1 {
                break;
            }
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Fault::Corrupt("a number is wider than 64 bits"))
    }

    /// A varint that must not exceed `max`.
    #[inline]
    pub(crate) fn size(&mut self, max: usize) -> Result<usize, Fault> {
        match usize::try_from(self.varint()?) {
            Ok(size) if size <= max => Ok(size),
            _ => Err(Fault::Corrupt("a size or count is over its limit")),
        }
    }

    /// The counterpart of `put_bytes`.
    pub(crate) fn bytes(&mut self) -> Result<&'a [u8], Fault> {
        let len = self.size(usize::MAX)?;
        self.take(len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn varints_come_back() {
        for value in [0, 127, 128, 16383, 16384, u64::MAX] {
            let mut bytes = Vec::new();
            put_varint(&mut bytes, value);
            assert_eq!(Reader::new(&bytes).varint(), Ok(value));
            assert_eq!(zigzag(unzigzag(value)), value);
        }
    }

    #[test]
    fn bad_varints_are_faults() {
        assert_eq!(Reader::new(&[0x80]).varint(), Err(PAST_THE_END));
        let wide = Fault::Corrupt("a number is wider than 64 bits");
        assert_eq!(Reader::new(&[0xff; 10]).varint(), Err(wide));
    }
}
