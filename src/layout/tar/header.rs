//! A tar header as a form and the fields that change from member to member. Any 512 bytes print back exactly.

use std::ops::Range;

/// A tar file is made of blocks of this length.
pub(crate) const BLOCK: usize = 512;

// Frozen.
/// The fields of text: the name, and ustar's prefix to it.
pub(super) const TEXTS: [Range<usize>; 2] = [0..100, 345..500];
/// The fields of octal digits: the size, the time and the checksum.
const NUMBERS: [Range<usize>; 3] = [124..136, 136..148, CHECKSUM];
const CHECKSUM: Range<usize> = 148..156;
pub(super) const FORM_LEN: usize = NUMBERS.len() + BLOCK;

/// The sum of a header's bytes, with spaces in place of its checksum.
fn sum(block: &[u8; BLOCK]) -> u64 {
    // Sums of 256 bytes fit in 16 bits, of which a vector holds more.
    let part = |bytes: &[u8]| u64::from(bytes.iter().map(|&byte| u16::from(byte)).sum::<u16>());
    part(&block[..256]) + part(&block[256..]) - part(&block[CHECKSUM]) + 8 * u64::from(b' ')
}

/// Whether a block has a header's checksum, over unsigned bytes or, as some old programs had it, signed ones.
pub(crate) fn is_header(block: &[u8; BLOCK]) -> bool {
    // The crate's error is slow to make, and a file of zeros would make one for every block.
    if block[CHECKSUM.start] == 0 {
        return false;
    }
    let Ok(stated) = ::tar::Header::from_byte_slice(block).cksum().map(u64::from) else { return false };
    let (sum, high_bytes) = (sum(block), || block.iter().filter(|byte| !byte.is_ascii()).count() as u64);
    block.contains(&0) && (sum == stated || sum == stated + 256 * high_bytes())
}

/// How many digits each number has, and then a header with zero bytes in place of its texts and of those digits.
/// A number with no digits stays in the header.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Form(pub(super) [u8; FORM_LEN]);

/// What a form leaves out, apart from the checksum.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fields<'a> {
    pub(super) texts: [&'a [u8]; 2],
    pub(super) size: u64,
    pub(super) time: u64,
}

impl Form {
    /// Takes a header apart. `size` is the number of bytes that really follow it.
    pub(super) fn of(header: &[u8; BLOCK], size: u64) -> (Self, Fields<'_>) {
        let mut form = Self([0; FORM_LEN]);
        let (widths, rest) = form.0.split_at_mut(NUMBERS.len());
        rest.copy_from_slice(header);
        let texts = TEXTS.map(|field| {
            let len = memchr::memchr(0, &header[field.clone()]).unwrap_or(field.len());
            rest[field.start..][..len].fill(0);
            &header[field.start..][..len]
        });
        let numbers = NUMBERS.map(|field| leading_octal(&header[field]));
        let known = [size, numbers[1].0, sum(header)];
        for (index, (value, digits)) in numbers.into_iter().enumerate() {
            if value == known[index] {
                widths[index] = digits as u8;
                rest[NUMBERS[index].start..][..digits].fill(0);
            }
        }
        (form, Fields { texts, size, time: known[1] })
    }

    pub(super) fn is_valid(&self) -> bool {
        NUMBERS.iter().zip(self.0).all(|(field, width)| usize::from(width) <= field.len())
    }

    pub(super) fn has_time(&self) -> bool {
        self.0[1] > 0
    }

    /// The form must be valid, and the texts must fit their fields.
    pub(super) fn print(&self, fields: Fields<'_>) -> [u8; BLOCK] {
        let mut header = [0; BLOCK];
        header.copy_from_slice(&self.0[NUMBERS.len()..]);
        for (field, text) in TEXTS.iter().zip(fields.texts) {
            header[field.start..][..text.len()].copy_from_slice(text);
        }
        let put = |header: &mut [u8; BLOCK], index: usize, mut value: u64| {
            for digit in header[NUMBERS[index].start..][..self.0[index].into()].iter_mut().rev() {
                *digit = b'0' + (value & 7) as u8;
                value >>= 3;
            }
        };
        put(&mut header, 0, fields.size);
        put(&mut header, 1, fields.time);
        let checksum = sum(&header);
        put(&mut header, 2, checksum);
        header
    }
}

/// The value of the octal digits at the start of a field, and how many they are.
fn leading_octal(field: &[u8]) -> (u64, usize) {
    let digits = field.iter().take_while(|byte| matches!(byte, b'0'..=b'7'));
    digits.fold((0, 0), |(value, count), digit| (value << 3 | u64::from(digit - b'0'), count + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_block_prints_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for alphabet in [&b"\0\xff"[..], b"\0 01", b"07", b"\xff", b"\x000000007 a"].repeat(100) {
            let block: [u8; BLOCK] = std::array::from_fn(|_| alphabet[rng.usize(..alphabet.len())]);
            let size = if rng.bool() { leading_octal(&block[NUMBERS[0].clone()]).0 } else { 5 };
            let (form, fields) = Form::of(&block, size);
            assert!(form.is_valid() && form.print(fields) == block);
        }
    }

    #[test]
    fn headers_of_like_files_share_a_form() {
        let form = |name: &str, size, time| {
            let mut header = ::tar::Header::new_ustar();
            header.set_path(name).unwrap();
            header.set_size(size);
            header.set_mtime(time);
            header.set_cksum();
            assert!(is_header(header.as_bytes()));
            Form::of(header.as_bytes(), size).0
        };
        assert_eq!(form("a.xml", 7, 1), form(&"folder/".repeat(20), 70_000, 1 << 30));
    }
}
