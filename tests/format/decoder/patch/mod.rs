//! The page `docs/format/patches.md`: the payload and its tokens.

mod script;
mod speller;

use super::mixing::{Network, RangeDecoder};
use super::reader::{Reader, checksum};
use super::{Met, unpack};

/// What the script and the speller share.
struct Text<'a> {
    delimiters: Vec<u8>,
    bytes: Vec<u8>,
    /// One more than there are tokens.
    starts: Vec<usize>,
    hashes: Vec<u32>,
    coder: RangeDecoder<'a>,
    network: Network,
}

fn has_long_cut(token: &[u8]) -> bool {
    let w = || u32::from_le_bytes(*token.last_chunk().unwrap());
    token.len() == 1024 || (token.len() >= 256 && w().wrapping_add(1).wrapping_mul(0x9e3779b1) < 1 << 26)
}

impl Text<'_> {
    fn token(&self, number: usize) -> &[u8] {
        &self.bytes[self.starts[number]..self.starts[number + 1]]
    }

    fn push(&mut self, token: &[u8]) {
        self.bytes.extend(token);
        self.end_token();
    }

    fn end_token(&mut self) {
        self.starts.push(self.bytes.len());
        let mut token = self.token(self.hashes.len()).to_vec();
        let mut s = (token.len() as u64) << 48;
        token.resize(token.len() / 32 * 32 + 32, 0);
        for mut words in token.chunks(32).map(Reader) {
            let keys: [u64; 4] = [0x9e3779b97f4a7c15, 0x2545f4914f6cdd1d, 0xc2b2ae3d27d4eb4f, 0x8cb92ba72f3d8dd7];
            let [a, b, c, d] = keys.map(|key| u128::from(u64::from_le_bytes(words.take(8).try_into().unwrap()) ^ key));
            let p = ((a ^ u128::from(s)) * b) ^ (c * d);
            s = (p ^ p >> 64) as u64;
        }
        self.hashes.push(s as u32);
    }

    fn cut(&mut self, bytes: &[u8]) {
        let mut start = 0;
        for end in 1..=bytes.len() {
            let is_delimiter = |at: usize| self.delimiters.contains(&bytes[at]);
            if end == bytes.len() || (is_delimiter(end - 1) && !is_delimiter(end)) || has_long_cut(&bytes[start..end]) {
                self.push(&bytes[std::mem::replace(&mut start, end)..end]);
            }
        }
    }
}

/// The block's text. The base is the one in `met`.
pub fn text(payload: &mut Reader, encoding: u8, met: &mut Met) -> Vec<u8> {
    let mut fields = Reader(payload.take(payload.0.len() - 4));
    assert_eq!(checksum(fields.0), payload.u32());
    let (chosen, size, hash, _name) = (fields.u8(), fields.size(), fields.take(8), fields.bytes());
    assert_eq!((size, hash), (met.base.len(), &twox_hash::XxHash3_64::oneshot(&met.base).to_le_bytes()[..]));
    let (ranges, mut base, mut window) = (fields.size(), Reader(&met.base), Vec::new());
    for _ in 0..ranges {
        base.take(fields.size());
        window.extend(base.take(fields.size()));
    }
    window.extend(base.0.iter().filter(|_| ranges == 0));
    met.note("patch has ranges", ranges > 0);
    let (tokens, sizes, certainty) = (fields.size(), fields.u8(), fields.u8());
    let (stride, credit, income) = (fields.size() + 1, fields.size() as i64, fields.size() as i64);
    let remainder = match fields.size() {
        0 => Vec::new(),
        len => {
            let (layout, _memory) = (fields.u8(), fields.varint());
            unpack(layout, 0, len, Reader(fields.bytes()), met)
        }
    };
    let delimiters = (0..6).filter(|bit| chosen >> bit & 1 == 1).map(|bit| b">\n\r\0\"'"[bit]).collect();
    let (coder, network) = (RangeDecoder::new(fields), Network::new(1 << (12 + sizes / 16)));
    let mut text = Text { delimiters, bytes: Vec::new(), starts: vec![0], hashes: Vec::new(), coder, network };
    text.cut(&if encoding == 0 { window } else { utf8(window, encoding) });
    let (given, total) = (text.bytes.len(), text.hashes.len() + tokens);
    let speller = speller::Speller::new(&text, 1 << (12 + sizes % 16), stride, certainty, credit, income);
    script::run(&mut text, speller, total, Reader(&remainder), met);
    text.bytes.split_off(given)
}

fn utf8(mut bytes: Vec<u8>, encoding: u8) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    let order = if encoding == 1 { u16::from_le_bytes } else { u16::from_be_bytes };
    let lone = |unit: u16| vec![0xE0 | (unit >> 12) as u8, 0x80 | (unit >> 6 & 63) as u8, 0x80 | (unit & 63) as u8];
    let characters = char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| order(pair)));
    characters
        .flat_map(|one| one.map_or_else(|error| lone(error.unpaired_surrogate()), |c| c.to_string().into()))
        .collect()
}
