//! The section "Groups".

use super::Met;
use super::reader::{Reader, zigzag};
use liblzma::stream::{Filters, LzmaOptions, Stream};
use std::io::Read;

/// A group's coder, length and data.
pub fn fields<'a>(payload: &mut Reader<'a>) -> (u8, usize, &'a [u8]) {
    let start = *payload;
    let fields = (payload.u8(), payload.size(), payload.bytes());
    payload.check_since(start);
    fields
}

pub fn read(payload: &mut Reader, met: &mut Met) -> Vec<u8> {
    let (coder, len, data) = fields(payload);
    let bytes = match met.note("coder", coder) {
        0 => data.to_vec(),
        1 => drain(flate2::read::DeflateDecoder::new(data)),
        2 => {
            let mut decoder = zstd::Decoder::new(data).unwrap();
            decoder.window_log_max(30).unwrap();
            drain(decoder)
        }
        3 => {
            let mut options = LzmaOptions::new_preset(6).unwrap();
            options.dict_size(len.clamp(4 << 10, 64 << 20) as u32);
            let stream = Stream::new_raw_decoder(Filters::new().lzma2(&options)).unwrap();
            drain(liblzma::read::XzDecoder::new_stream(data, stream))
        }
        4 => ans(Reader(data), len),
        8 => super::lexical::decode(Reader(data), len),
        _ => panic!("coder {coder}"),
    };
    assert_eq!(bytes.len(), len);
    bytes
}

fn drain(mut decoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    decoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn gamma(bit: &mut impl FnMut() -> u64) -> u64 {
    let zeros = (0..).take_while(|_| bit() == 0).count();
    (0..zeros).fold(1, |number, _| 2 * number + bit()) - 1
}

/// For each slot: the symbol that owns it, that symbol's first slot, and how many it has.
fn table(bit: &mut impl FnMut() -> u64) -> Vec<(u8, u64, u64)> {
    let (mut root, mut weights, mut slots) = (0, Vec::new(), Vec::new());
    for symbol in 0..gamma(bit) {
        root += zigzag(gamma(bit));
        if root != 0 {
            weights.push((symbol as u8, (root * root) as u64));
        }
    }
    for (index, &(symbol, weight)) in weights.iter().enumerate() {
        let (first, to_come) = (slots.len() as u64, (weights.len() - index - 1) as u64);
        let (free, total) = (4096 - first, weights[index..].iter().map(|&(_, weight)| weight).sum::<u64>());
        let share = ((weight * free + total / 2) / total).clamp(1, free - to_come);
        slots.resize((first + share) as usize, (symbol, first, share));
    }
    slots
}

fn ans(mut data: Reader, len: usize) -> Vec<u8> {
    let contexts = data.bytes();
    let (mut byte, mut bits_left) = (0, 0);
    let mut bit = || {
        if bits_left == 0 {
            (byte, bits_left) = (data.u8(), 8);
        }
        bits_left -= 1;
        u64::from(byte >> bits_left & 1)
    };
    let tables: Vec<_> = (0..=contexts.len()).map(|_| table(&mut bit)).collect();
    let mut states = [(); 4].map(|()| u64::from(data.u32()));
    let mut lanes: [Vec<u8>; 4] = Default::default();
    for turn in 0..len {
        let lane = if turn < len / 4 * 4 { turn % 4 } else { 3 };
        let (x, before) = (&mut states[lane], lanes[lane].last().unwrap_or(&0));
        let table = contexts.iter().position(|context| context == before).map_or(0, |index| index + 1);
        let (symbol, first, share) = tables[table][*x as usize % 4096];
        *x = share * (*x / 4096) + *x % 4096 - first;
        if *x < 65536 {
            *x = *x * 65536 + u64::from(data.u8()) + 256 * u64::from(data.u8());
        }
        lanes[lane].push(symbol);
    }
    assert_eq!(states, [65536; 4]);
    data.finish();
    lanes.concat()
}
