//! The section "Codecs", but for words and numbers.

use super::reader::Reader;
use super::words::{self, Dictionary};
use super::{Met, geometry, numbers};
use std::collections::{HashMap, VecDeque};

pub type Column = Vec<Vec<u8>>;

/// What is left of a part's header and streams.
pub struct Part<'a> {
    pub header: Reader<'a>,
    pub streams: VecDeque<Reader<'a>>,
    pub dictionary: Option<&'a Dictionary>,
    /// All the values of the container's partner.
    pub partner: Column,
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
            codec @ (4..=6 | 14) => numbers::column(self, codec, count, partners, met),
            7 => self.pattern(count, met),
            8 => self.list(count, met),
            9 => self.binary(count, met),
            10 => self.echo(count, partners.unwrap(), met),
            11 => geometry::float(self, count, met),
            12 => geometry::point(self, count, met),
            13 => self.reference(count, met),
            15 => geometry::path(self, count, met),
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
        let mut trail = 0_usize;
        let codes = if prediction == 6 { self.ranks(partners.unwrap()) } else { self.sizes(count) };
        for (index, code) in codes.into_iter().enumerate() {
            if let 4 | 5 = prediction {
                trail = match code {
                    0 => trail,
                    1..=4 => [trail + 1, trail.wrapping_sub(1), trail + 2, trail.wrapping_sub(2)][code - 1],
                    _ if prediction == 4 => chosen.iter().rposition(|&entry| entry == code - 5).unwrap(),
                    _ => index - (code - 4),
                };
                chosen.push(if code == 0 { new_at.len() } else { chosen[trail] });
                new_at.extend((code == 0).then_some(index));
                continue;
            }
            let context: Vec<u8> = match prediction {
                0 | 6 => index.to_le_bytes().into(),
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

    /// The codes that prediction 0 would have for the values of prediction 6.
    fn ranks(&mut self, partners: &Column) -> Vec<usize> {
        let (bound, mut sets) = (self.header.size(), [0; 4].map(|_| self.codes()));
        let (mut lists, mut new) = (HashMap::<&[u8], Vec<(usize, u32)>>::new(), 0..);
        let mut codes = Vec::new();
        for partner in partners {
            let list = lists.entry(&partner[..partner.len().min(64)]).or_default();
            let [a, b] = [0, 1].map(|place| list.get(place).map_or(0, |&(_, uses)| uses));
            let code = sets[if a < 2 { a as usize } else { 2 + usize::from(a > 4 * b) }].next().unwrap() as usize;
            let (entry, uses) = match code {
                0..8 => list.remove(code),
                8 => (new.next().unwrap(), 0),
                _ => (code - 9, 0),
            };
            list.truncate(7);
            list.insert(list.partition_point(|other| other.1 > uses + 1), (entry, uses + 1));
            if uses + 1 == 32 {
                list.iter_mut().for_each(|(_, uses)| *uses = uses.div_ceil(2));
            }
            codes.push(if code == 8 { 1 } else { entry + 2 });
        }
        assert!(bound >= 48 * lists.len());
        codes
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

    fn reference(&mut self, count: usize, met: &mut Met) -> Column {
        let header = &mut self.header;
        let (size, front, back) = (header.size(), header.size(), header.size());
        let (prefix, suffix, codes) = (header.bytes(), header.bytes(), self.sizes(count));
        let referring = codes.iter().filter(|&&code| code == 0).count();
        let mut indexes = numbers::series(self, referring, met).into_iter();
        let mut odd = self.if_any(count - referring, met);
        let value = |code: usize| {
            if code == 1 {
                return odd.next().unwrap();
            }
            let whole = &self.partner[indexes.next().unwrap() as usize];
            [prefix, &whole[front..whole.len() - back], suffix].concat()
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
