//! The page `docs/format/tar.md`.

use super::reader::{Reader, zigzag};
use super::{Met, group, unpack};

/// The layouts of a payload's sections.
pub fn layouts(mut payload: Reader) -> Vec<u8> {
    let list = list(&mut payload, &mut Met::default());
    let mut list = Reader(&list);
    (0..list.size()).map(|_| section(&mut list).0).collect()
}

fn list(payload: &mut Reader, met: &mut Met) -> Vec<u8> {
    let (mut groups, mut list) = (Reader(payload.bytes()), Vec::new());
    while !groups.0.is_empty() {
        list.extend(group::read(&mut groups, met));
    }
    list
}

/// Its layout, encoding, length and payload length.
fn section(list: &mut Reader) -> (u8, u8, usize, usize) {
    let (layout, encoding, len, _memory) = (list.u8(), list.u8(), list.size(), list.varint());
    (layout, encoding, len, list.size())
}

pub fn block(payload: &mut Reader, len: usize, met: &mut Met) -> Vec<u8> {
    let list = list(payload, met);
    let mut list = Reader(&list);
    let sections: Vec<Vec<u8>> = (0..list.size())
        .map(|_| {
            let (layout, encoding, len, payload_len) = section(&mut list);
            unpack(layout, encoding, len, Reader(payload.take(payload_len)), met)
        })
        .collect();
    let count = list.size();
    let [mut forms, mut names, extensions, mut kinds, mut times, mut high_sizes, mut low_sizes] =
        [(); 7].map(|()| list.size()).map(|len| Reader(list.take(len)));
    let mut places: Vec<Reader> = [extensions].into_iter().chain(sections.iter().map(|bytes| Reader(bytes))).collect();

    let (mut out, mut known, mut time) = (Vec::new(), Vec::new(), 0_u64);
    let mut texts: [[Vec<u8>; 2]; 2] = Default::default();
    for _ in 0..count {
        let (place, code) = (kinds.size(), kinds.size());
        let size = 256 * high_sizes.size() + usize::from(low_sizes.u8());
        let form = match met.note("tar form code", code.min(2)) {
            0 => None,
            1 => {
                known.push(forms.take(515));
                known.last()
            }
            _ => Some(&known[code - 2]),
        };
        if let Some((widths, header)) = form.map(|form| form.split_at(3)) {
            let mut header = header.to_vec();
            for (text, offset) in texts[usize::from(place == 0)].iter_mut().zip([0, 345]) {
                text.truncate(names.u8().into());
                text.extend(names.terminated());
                header[offset..][..text.len()].copy_from_slice(text);
            }
            if widths[1] != 0 {
                time = time.wrapping_add_signed(zigzag(times.varint()));
            }
            write_octal(&mut header[124..][..widths[0].into()], size as u64);
            write_octal(&mut header[136..][..widths[1].into()], time);
            let sum = header[..148].iter().chain(&[32; 8]).chain(&header[156..]).map(|&byte| u64::from(byte)).sum();
            write_octal(&mut header[148..][..widths[2].into()], sum);
            out.extend(header);
        }
        out.extend(places[place].take(size));
        out.resize(out.len().next_multiple_of(512).min(len), 0);
    }
    [list, forms, names, kinds, times, high_sizes, low_sizes].into_iter().chain(places).for_each(Reader::finish);
    out
}

fn write_octal(field: &mut [u8], number: u64) {
    let digits = format!("{number:022o}");
    field.copy_from_slice(&digits.as_bytes()[digits.len() - field.len()..]);
}
