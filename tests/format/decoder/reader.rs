//! The section "Primitives".

pub fn checksum(bytes: &[u8]) -> u32 {
    twox_hash::XxHash3_64::oneshot(bytes) as u32
}

pub fn zigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}

/// The bytes not yet read.
#[derive(Clone, Copy)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn take(&mut self, len: usize) -> &'a [u8] {
        self.0.split_off(..len).expect("cut short")
    }

    pub fn u8(&mut self) -> u8 {
        self.take(1)[0]
    }

    pub fn u8_or_zero(&mut self) -> u8 {
        if self.0.is_empty() { 0 } else { self.u8() }
    }

    pub fn skip_zeros(&mut self) {
        self.take(self.0.iter().take_while(|&&byte| byte == 0).count());
    }

    pub fn u32(&mut self) -> u32 {
        u32::from_le_bytes(self.take(4).try_into().unwrap())
    }

    pub fn varint(&mut self) -> u64 {
        let byte = self.u8();
        if byte < 0x80 { byte.into() } else { u64::from(byte - 0x80) | self.varint() << 7 }
    }

    pub fn size(&mut self) -> usize {
        self.varint().try_into().unwrap()
    }

    pub fn bytes(&mut self) -> &'a [u8] {
        let len = self.size();
        self.take(len)
    }

    /// The bytes up to a zero byte, which is passed over.
    pub fn terminated(&mut self) -> &'a [u8] {
        let len = self.0.iter().position(|&byte| byte == 0).expect("no zero byte");
        &self.take(len + 1)[..len]
    }

    /// Reads a checksum of all that was read since `start`.
    pub fn check_since(&mut self, start: Reader) {
        let covered = &start.0[..start.0.len() - self.0.len()];
        assert_eq!(self.u32(), checksum(covered));
    }

    #[track_caller]
    pub fn finish(self) {
        assert!(self.0.is_empty(), "{} bytes are left over", self.0.len());
    }
}
