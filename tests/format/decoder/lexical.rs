//! The page "The lexical coder".

use super::reader::Reader;

struct Tally {
    counts: Vec<u64>,
    /// Each symbol's first slot, and then the end.
    firsts: Vec<u64>,
    period: u64,
    uses: u64,
}

impl Tally {
    fn new(symbols: usize) -> Self {
        let mut tally = Self { counts: vec![16; symbols], firsts: Vec::new(), period: 0, uses: 0 };
        tally.share_out();
        tally
    }

    fn for_numbers_below(end: usize) -> Self {
        Self::new((1..).find(|&symbol| least_number(symbol) >= end).unwrap())
    }

    fn share_out(&mut self) {
        let total: u64 = self.counts.iter().sum();
        let scale = (32768 - self.counts.len() as u64) * 65536 / total;
        self.firsts = vec![0];
        for (symbol, count) in self.counts.iter_mut().enumerate() {
            self.firsts.push(self.firsts[symbol] + 1 + *count * scale / 65536);
            *count -= if total > 40_000 { *count / 4 } else { 0 };
        }
        *self.firsts.last_mut().unwrap() = 32768;
        (self.period, self.uses) = (256.min(self.period + self.period / 8 + 4), 0);
    }
}

fn extra_bits(symbol: usize) -> usize {
    (symbol / 4).max(1) - 1
}

fn least_number(symbol: usize) -> usize {
    (symbol - 4 * extra_bits(symbol)) << extra_bits(symbol)
}

struct Section<'a> {
    states: [u64; 2],
    data: Reader<'a>,
}

impl<'a> Section<'a> {
    fn new(mut data: Reader<'a>) -> Self {
        Self { states: [(); 2].map(|()| u64::from(data.u32()) + (u64::from(data.u32()) << 32)), data }
    }

    fn read(&mut self, tally: &mut Tally, is_number: bool) -> usize {
        let x = &mut self.states[usize::from(is_number)];
        let symbol = tally.firsts.partition_point(|&first| first <= *x % 32768) - 1;
        let (first, slots) = (tally.firsts[symbol], tally.firsts[symbol + 1] - tally.firsts[symbol]);
        *x = slots * (*x / 32768) + *x % 32768 - first;
        tally.counts[symbol] += 32;
        tally.uses += 1;
        if tally.uses == tally.period {
            tally.share_out();
        }
        let mut result = symbol;
        if is_number {
            result = least_number(symbol) + (*x % (1 << extra_bits(symbol))) as usize;
            *x >>= extra_bits(symbol);
        }
        if *x < 1 << 31 {
            *x = (*x << 32) + u64::from(self.data.u32());
        }
        result
    }

    fn end(self) -> Reader<'a> {
        assert_eq!(self.states, [1 << 31; 2]);
        self.data
    }
}

fn codeword(word: usize, [least, ones, twos]: [usize; 3]) -> Vec<u8> {
    let span = 256 - least;
    let bytes = match word.checked_sub(ones) {
        None => vec![word],
        Some(at) if at < twos * span => vec![ones + at / span, least + at % span],
        Some(at) => {
            let at = at - twos * span;
            vec![ones + twos + at / span / span, least + at / span % span, least + at % span]
        }
    };
    bytes.into_iter().map(|byte| u8::try_from(byte).unwrap()).collect()
}

pub fn decode(mut data: Reader, len: usize) -> Vec<u8> {
    let scheme = [data.u8().into(), data.size(), data.size()];
    let (class_count, word_count) = (usize::from(data.u8()), data.size());
    let mut section = Section::new(data);
    let [reaches, classes] = [(class_count, 13), (word_count, class_count + 1)].map(|(count, symbols)| {
        let mut tally = Tally::new(symbols);
        (0..count).map(|_| section.read(&mut tally, false)).collect::<Vec<_>>()
    });
    let list = |class| (0..word_count).filter(|&word| classes[word] == class).collect();
    let mut lists: Vec<Vec<usize>> = (0..class_count).map(list).collect();
    let mut ranks: Vec<Tally> = lists.iter().map(|list| Tally::for_numbers_below(list.len())).collect();
    let mut after: Vec<Tally> = lists.iter().map(|_| Tally::new(class_count + 1)).collect();
    let mut distances: Vec<Tally> = (0..14).map(|bits| Tally::for_numbers_below(1 << bits)).collect();
    let mut lengths = Tally::for_numbers_below(65536);

    let (mut words, mut uses, mut bytes, mut steps) =
        (Vec::<usize>::new(), vec![Vec::new(); word_count], Vec::new(), 0);
    while bytes.len() < len {
        if steps > 0 && steps % 65536 == 0 {
            section = Section::new(section.end());
        }
        steps += 1;
        let (start, before) = (words.len(), words.last().map_or(0, |&word| classes[word]));
        let class = section.read(&mut after[before], false);
        if let Some(list) = lists.get_mut(class) {
            let rank = if list.len() == 1 { 0 } else { section.read(&mut ranks[class], true) };
            words.push(list[rank]);
            list.swap(rank, rank.min(31));
            list[..=rank.min(31)].rotate_right(1);
        } else {
            let places: &Vec<usize> = &uses[words[start - 1]];
            let known = places.len().min(1 << reaches[before]);
            let count = section.read(&mut lengths, true) + 1;
            let back = section.read(&mut distances[known.ilog2() as usize + 1], true) + 1;
            assert!(back < known);
            let from = places[places.len() - 1 - back] + 1;
            (from..from + count).for_each(|at| words.push(words[at]));
        }
        for (at, &word) in words.iter().enumerate().skip(start) {
            uses[word].push(at);
            bytes.extend(codeword(word, scheme));
        }
    }
    section.end().finish();
    bytes
}
