//! The section "Codecs", but for words and numbers.

use super::reader::Reader;
use super::words::{self, Dictionary};
use super::{Met, numbers};
use std::collections::{HashMap, VecDeque};

pub type Column = Vec<Vec<u8>>;

/// What is left of a part's header and streams.
pub struct Part<'a> {
    pub header: Reader<'a>,
    pub streams: VecDeque<Reader<'a>>,
    pub dictionary: Option<&'a Dictionary>,
}

/// Checks a codec's *size* field.
pub fn sized(size: usize, values: impl Iterator<Item = Vec<u8>>) -> Column {
    let column: Column = values.collect();
    assert_eq!(column.iter().map(Vec::len).sum::<usize>(), size);
    column
}

impl<'a> Part<'a> {
    pub fn stream(&mut self) -> Reader<'a> {
        self.streams.pop_front().expect("no stream is left")
    }

    pub fn finish(self) {
        self.header.finish();
        assert!(self.streams.is_empty());
    }

    pub fn column(&mut self, count: usize, partners: Option<&Column>, met: &mut Met) -> Column {
        match met.note("codec", self.header.u8()) {
            0 => {
                let mut stream = self.stream();
                (0..count).map(|_| stream.terminated().to_vec()).collect()
            }
            1 => {
                let (lengths, mut stream) = (self.sizes(count), self.stream());
                lengths.into_iter().map(|len| stream.take(len).to_vec()).collect()
            }
            2 => words::column(self, count, met),
            3 => self.enumeration(count, partners, met),
            codec @ 4..=6 => numbers::column(self, codec, count, partners, met),
            7 => self.pattern(count, met),
            8 => self.list(count, met),
            9 => self.binary(count, met),
            10 => self.echo(count, partners.unwrap(), met),
            codec => panic!("codec {codec}"),
        }
    }

    /// A column that is absent if it has no values.
    pub fn if_any(&mut self, count: usize, met: &mut Met) -> std::vec::IntoIter<Vec<u8>> {
        if count == 0 { Vec::new() } else { self.column(count, None, met) }.into_iter()
    }

    pub fn codes(&mut self) -> impl Iterator<Item = u64> + use<'a> {
        let (mut heads, mut high, mut low) = (self.stream(), self.stream(), self.stream());
        std::iter::repeat_with(move || {
            let head = u64::from(heads.u8_or_zero());
            let (low_len, top) = match head {
                0..=207 => return head,
                208..=231 => return (head - 208) * 256 + u64::from(low.u8_or_zero()),
                232..=243 => (1, head - 232),
                244..=247 => (2, head - 244),
                248..=251 => (3, head - 248),
                _ => (head - 248, 0),
            };
            let upper = (top * 256 + u64::from(high.u8_or_zero())) << (8 * low_len);
            (0..low_len).fold(upper, |number, place| number | u64::from(low.u8_or_zero()) << (8 * place))
        })
    }

    /// `count` codes that are small.
    pub fn sizes(&mut self, count: usize) -> Vec<usize> {
        self.codes().take(count).map(|code| code as usize).collect()
    }

    fn enumeration(&mut self, count: usize, partners: Option<&Column>, met: &mut Met) -> Column {
        let prediction = met.note("prediction", self.header.u8());
        let (mut remembered, mut chosen, mut new_at) = (HashMap::new(), Vec::<usize>::new(), Vec::new());
        for (index, code) in self.sizes(count).into_iter().enumerate() {
            let context: Vec<u8> = match prediction {
                0 => index.to_le_bytes().into(),
                1 => Vec::new(),
                2 => chosen.last().map_or(Vec::new(), |entry| entry.to_le_bytes().into()),
                3 => partners.unwrap()[index].iter().copied().take(64).collect(),
                _ => panic!("prediction {prediction}"),
            };
            let known = if code == 0 { remembered.get(&context).copied() } else { code.checked_sub(2) };
            chosen.push(known.unwrap_or(new_at.len()));
            if known.is_none() {
                new_at.push(index);
            }
            remembered.insert(context, chosen[index]);
        }
        let partners: Option<Column> = partners.map(|all| new_at.iter().map(|&index| all[index].clone()).collect());
        let entries = self.column(new_at.len(), partners.as_ref(), met);
        chosen.into_iter().map(|entry| entries[entry].clone()).collect()
    }

    fn pattern(&mut self, count: usize, met: &mut Met) -> Column {
        let size = self.header.size();
        let templates: Vec<&[u8]> = (0..self.header.size()).map(|_| self.header.bytes()).collect();
        let codes = self.sizes(count);
        let uses = |number| codes.iter().filter(|&&code| code == number).count();
        let mut filled = Vec::new();
        for (number, template) in templates.iter().enumerate() {
            let mut pieces = template.split(|&byte| byte == b'0');
            let (mut values, mut before) = (vec![pieces.next().unwrap().to_vec(); uses(number)], None);
            for piece in pieces.filter(|_| uses(number) > 0) {
                let field = self.column(values.len(), before.as_ref(), met);
                values.iter_mut().zip(&field).for_each(|(value, field)| value.extend([field, piece].concat()));
                before = Some(field);
            }
            filled.push(values.into_iter());
        }
        filled.push(self.if_any(uses(templates.len()), met));
        sized(size, codes.iter().map(|&code| filled[code].next().unwrap()))
    }

    fn list(&mut self, count: usize, met: &mut Met) -> Column {
        let size = self.header.size();
        let separators: Vec<_> = (0..self.header.size()).map(|_| (self.header.u8(), self.header.bytes())).collect();
        let (mut codes, mut lanes) = (self.codes(), Vec::new());
        for _ in 0..self.header.size() {
            let count = self.header.size();
            lanes.push(self.if_any(count, met));
        }
        let value = |_| {
            let (mut value, mut lane) = (Vec::new(), 0);
            loop {
                let (role, text) = separators[codes.next().unwrap() as usize];
                match met.note("role", role.min(3)) {
                    2 => return [&value, text].concat(),
                    3 => lane = usize::from(role - 3),
                    _ => {}
                }
                let item = lanes[lane].next().unwrap();
                if !(role == 1 && item.starts_with(b"-")) {
                    value.extend(text);
                }
                value.extend(item);
            }
        };
        sized(size, (0..count).map(value))
    }

    fn binary(&mut self, count: usize, met: &mut Met) -> Column {
        let header = &mut self.header;
        let (size, bound, spelling) = (header.size(), header.size(), met.note("spelling", header.u8()));
        let (prefix, suffix, line_break, width) = (header.bytes(), header.bytes(), header.bytes(), header.size());
        let (codes, mut stream) = (self.sizes(count), self.stream());
        let mut odd = self.if_any(codes.iter().filter(|&&code| code == 0).count(), met);
        met.note("line breaks", !line_break.is_empty());
        let value = |code: usize| {
            let Some(len) = code.checked_sub(1) else { return odd.next().unwrap() };
            assert!(2 * len <= bound);
            let spelt = spell(stream.take(len), spelling);
            let lines: Vec<_> =
                spelt.as_bytes().chunks(if line_break.is_empty() { usize::MAX } else { width }).collect();
            [prefix, &lines.join(line_break), suffix].concat()
        };
        sized(size, codes.into_iter().map(value))
    }

    fn echo(&mut self, count: usize, partners: &Column, met: &mut Met) -> Column {
        let (size, starts, mut trims) = (self.header.size(), self.sizes(count), self.codes());
        let mut values = self.column(count, None, met);
        let mut endings = self.if_any(starts.iter().filter(|&&start| start != 0).count(), met);
        for ((value, partner), start) in values.iter_mut().zip(partners).zip(starts) {
            if start != 0 {
                value.extend(&partner[start - 1..partner.len() - trims.next().unwrap() as usize]);
                value.extend(endings.next().unwrap());
            }
        }
        sized(size, values.into_iter())
    }
}

fn spell(bytes: &[u8], spelling: u8) -> String {
    if spelling == 4 {
        return base64_simd::STANDARD.encode_to_string(bytes);
    }
    let mut hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    if spelling >= 2 && bytes.len() == 16 {
        [20, 16, 12, 8].into_iter().for_each(|at| hex.insert(at, '-'));
    }
    if spelling % 2 == 1 { hex.to_uppercase() } else { hex }
}
