//! Misses, and the sections "11, float", "12, point" and "15, path".

use super::Met;
use super::codecs::{Column, Part, sized};
use super::numbers::decimal;
use super::reader::zigzag;

/// Gives the next miss, for a bias.
fn misses<'a>(part: &mut Part<'a>) -> impl FnMut(u8) -> i64 + use<'a> {
    let (mut magnitudes, bytes) = (part.stream(), part.stream());
    let mut bits = bytes.0.iter().flat_map(|byte| (0..8).map(move |place| u64::from(byte >> place & 1)));
    move |bias| {
        let stored = u64::from(magnitudes.u8_or_zero());
        let magnitude = if stored == 0 { 0 } else { (stored - 1 + 255 - u64::from(bias)) % 255 + 1 };
        let (top, raw) = if magnitude < 8 { (magnitude, 0) } else { (4 + magnitude % 4, magnitude / 4 - 1) };
        zigzag((0..raw).fold(top << raw, |code, place| code | bits.next().unwrap_or(0) << place))
    }
}

pub fn float(part: &mut Part, count: usize, met: &mut Met) -> Column {
    let header = &mut part.header;
    let (size, lag) = (header.size(), usize::from(header.u8()));
    met.note("floats are predicted", lag > 0);
    let forms: Vec<_> = (0..header.size())
        .map(|_| ([0; 4].map(|_| header.u8()), zigzag(header.varint()), header.bytes(), header.bytes()))
        .collect();
    let (selectors, mut miss) = (part.sizes(count), misses(part));
    let mut odd = part.if_any(selectors.iter().filter(|&&selector| selector == 0).count(), met);
    let limited = |number: i128| if number.abs() < 10i128.pow(18) { number } else { 0 };
    let mut earlier: Vec<(i128, i64)> = Vec::new();
    let value = |selector: usize| {
        let Some(form) = selector.checked_sub(1) else { return odd.next().unwrap() };
        let ([width, fraction, grid, bias], places, prefix, suffix) = forms[form];
        let (theirs, their_places) = earlier.get(earlier.len().wrapping_sub(lag)).copied().unwrap_or_default();
        let origin = match places - their_places {
            shift @ 0..=18 => limited(theirs * 10i128.pow(shift as u32)),
            shift @ -18..0 => theirs / 10i128.pow(-shift as u32),
            _ => 0,
        };
        let mut digits = origin + i128::from(miss(bias));
        if met.note("float has a grid", grid > 0) {
            let (unit, lines) = (10i128.pow(places as u32), 1i128 << grid);
            let exact = (digits - origin + limited(origin * lines / unit)) * unit;
            let (below, rest) = (exact.div_euclid(lines), exact.rem_euclid(lines));
            digits = below + i128::from(2 * rest > lines || 2 * rest == lines && below % 2 != 0);
        }
        earlier.push((digits, places));
        [prefix, decimal(digits, fraction.into(), width.into(), fraction.into()).as_bytes(), suffix].concat()
    };
    sized(size, selectors.into_iter().map(value))
}

pub fn point(part: &mut Part, count: usize, met: &mut Met) -> Column {
    let (header, mut columns) = (&mut part.header, Vec::<Column>::new());
    let size = header.size();
    let mut lists: Vec<Vec<&[u8]>> =
        (0..header.size()).map(|_| (0..header.size()).map(|_| header.bytes()).collect()).collect();
    lists.push(Vec::new());
    let chosen: Vec<_> = part.sizes(count).into_iter().map(|code| &lists[code]).collect();
    for place in 0..=chosen.iter().map(|joints| joints.len()).max().unwrap() {
        let count = chosen.iter().filter(|joints| joints.len() >= place).count();
        columns.push(part.column(count, columns.last().filter(|before| before.len() == count), met));
    }
    let mut columns: Vec<_> = columns.into_iter().map(Vec::into_iter).collect();
    let value = |joints: &Vec<&[u8]>| {
        let befores = [&b""[..]].into_iter().chain(joints.iter().copied());
        befores.zip(&mut columns).flat_map(|(joint, column)| [joint, &column.next().unwrap()].concat()).collect()
    };
    sized(size, chosen.into_iter().map(value))
}

pub fn path(part: &mut Part, count: usize, met: &mut Met) -> Column {
    let header = &mut part.header;
    let size = header.size();
    let [scale, width, keep, separator, joins] = [0; 5].map(|_| header.u8());
    met.note("path has a separator", separator != 0);
    met.note("path joins points", joins);
    let mut outlines = Vec::new();
    for _ in 0..header.size() {
        let [command, flags, count] = [0; 3].map(|_| usize::from(header.u8()));
        outlines.push((command, flags, (0..count.max(1)).map(|_| header.bytes()).collect::<Vec<_>>()));
    }
    let (mut codes, mut moves, mut others) = (part.codes(), misses(part), misses(part));
    let (mut pen, mut start, mut last) = ([0i64; 2], [0; 2], String::new());
    let value = |_| {
        let mut value = Vec::new();
        loop {
            let (command, flags, texts) = &outlines[codes.next().unwrap() as usize];
            if flags & 1 != 0 {
                pen = start;
            }
            if flags & 2 != 0 {
                return [&value, texts[0]].concat();
            }
            let roles = ["XY", "XY", "X", "Y", "xyXY", "xyxyXY", "-----XY"][met.note("path command", command / 2)];
            let mut distances: Vec<i64> = Vec::new();
            for (role, text) in roles.chars().zip(texts) {
                let axis = usize::from("yY".contains(role));
                let origin = if command % 2 == 1 && role != '-' { pen[axis] } else { 0 };
                let back = |places| distances.len().checked_sub(places).map_or(0, |index| distances[index]);
                let ahead = back(2).wrapping_add(back(2) >> 1).wrapping_sub(back(4) >> 2);
                let miss = if command / 2 == 0 { moves(0) } else { others(0) };
                let distance = miss.wrapping_add(if roles.contains('x') { ahead } else { 0 });
                distances.push(distance);
                if role.is_uppercase() {
                    pen[axis] = pen[axis].wrapping_add(distance);
                }
                let number = decimal(origin.wrapping_add(distance).into(), scale.into(), width.into(), keep.into());
                let number = if number.is_empty() { "0".into() } else { number };
                let is_apart = number.starts_with('-') || joins == 1 && number.starts_with('.') && last.contains('.');
                value.extend(*text);
                value.extend((text.is_empty() && separator != 0 && !is_apart).then_some(separator));
                value.extend(number.bytes());
                last = number;
            }
            if command / 2 == 0 {
                start = pen;
            }
        }
    };
    sized(size, (0..count).map(value))
}
