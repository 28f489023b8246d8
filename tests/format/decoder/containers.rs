//! The section "The containers layout".

use super::codecs::{Column, Part};
use super::reader::Reader;
use super::words::Dictionary;
use super::{Met, group};

struct Shape<'a> {
    step: u8,
    first_piece: &'a [u8],
    /// Each hole's container, and the piece after it.
    holes: Vec<(usize, &'a [u8])>,
}

/// Returns the shapes and the number of containers.
fn shapes<'a>(directory: &mut Reader<'a>) -> (Vec<Shape<'a>>, usize) {
    let (_irregular, mut shapes, mut containers) = (directory.u8(), Vec::new(), 0);
    for _ in 0..directory.size() {
        let (step, holes) = (directory.u8(), directory.u8());
        let mut shape = Shape { step, first_piece: directory.bytes(), holes: Vec::new() };
        for _ in 0..holes {
            let container = directory.size().checked_sub(1).unwrap_or(containers);
            containers = containers.max(container + 1);
            shape.holes.push((container, directory.bytes()));
        }
        shapes.push(shape);
    }
    (shapes, containers)
}

/// Reads a part's fields, and takes its streams from the fronts of the groups. Returns its links too.
fn part<'a>(directory: &mut Reader<'a>, groups: &mut [Reader<'a>], named: &mut usize) -> (usize, Part<'a>) {
    let (links, header, count) = (directory.size(), Reader(directory.bytes()), directory.size());
    let mut stream = || {
        let len = directory.size();
        if len == 0 {
            return Reader(&[]);
        }
        let group = Some(directory.size()).filter(|&group| group != 0).unwrap_or(*named + 1);
        *named = group.max(*named);
        Reader(groups[group].take(len))
    };
    (links, Part { header, streams: (0..count).map(|_| stream()).collect(), dictionary: None, partner: Vec::new() })
}

/// The numbers of the shapes, in the order of the text.
fn structure(mut codes: Reader, shapes: &[Shape], met: &mut Met) -> Vec<usize> {
    let (mut order, mut open, mut closers, mut new) = (Vec::new(), Vec::<usize>::new(), vec![None; shapes.len()], 0..);
    while !codes.0.is_empty() {
        let mut byte = || usize::from(codes.u8());
        let (length, shape) = match byte() {
            0 => (1, closers[*open.last().unwrap()].unwrap()),
            1 => (1, new.next().unwrap()),
            code @ 2..=223 => (1, code - 2),
            code @ 224..=254 => (2, 222 + (code - 224) * 256 + byte()),
            _ => (3u8, byte() * 256 + byte()),
        };
        met.note("structure code length", length);
        match shapes[shape].step {
            0 => {}
            1 => open.push(shape),
            step => {
                if let Some(top) = open.pop() {
                    closers[top] = Some(shape);
                }
                open.truncate(open.len().saturating_sub(usize::from(step - 2)));
            }
        }
        order.push(shape);
    }
    order
}

/// The partner values of a container, given where in the text its values and its partner's stand.
fn partner_values(places: &[usize], partner_places: &[usize], partner: &Column, met: &mut Met) -> Column {
    if met.note("partner is as long", places.len() == partner.len()) {
        return partner.clone();
    }
    let last_before = |place| partner[..partner_places.partition_point(|other| other < place)].last();
    places.iter().map(|place| last_before(place).cloned().unwrap_or_default()).collect()
}

pub fn text(payload: &mut Reader, met: &mut Met) -> Vec<u8> {
    let mut groups = Vec::new();
    while !payload.0.is_empty() {
        groups.push(group::read(payload, met));
    }
    let mut groups: Vec<Reader> = groups.iter().map(|group| Reader(group)).collect();
    let (mut directory, mut named) = (Reader(std::mem::take(&mut groups[0].0)), 0);
    let (shapes, containers) = shapes(&mut directory);
    let mut next_part = || part(&mut directory, &mut groups, &mut named);

    let order = structure(next_part().1.stream(), &shapes, met);
    let mut places = vec![Vec::new(); containers];
    for (place, &(container, _)) in order.iter().flat_map(|&shape| &shapes[shape].holes).enumerate() {
        places[container].push(place);
    }
    let dictionary = Dictionary::read(next_part().1, met);
    let mut columns: Vec<Column> = Vec::new();
    for container in 0..containers {
        let (links, mut part) = next_part();
        part.dictionary = dictionary.as_ref().filter(|_| links % 2 == 1);
        let partner = (links / 2 != 0).then(|| container - links / 2);
        let partners = partner.map(|other| partner_values(&places[container], &places[other], &columns[other], met));
        part.partner = partner.map(|other| columns[other].clone()).unwrap_or_default();
        columns.push(part.column(places[container].len(), partners.as_ref(), met));
        part.finish();
    }
    directory.finish();
    groups.into_iter().for_each(Reader::finish);

    let (mut values, mut text) = (columns.into_iter().map(Vec::into_iter).collect::<Vec<_>>(), Vec::new());
    for shape in order {
        text.extend(shapes[shape].first_piece);
        for &(container, piece) in &shapes[shape].holes {
            text.extend(values[container].next().unwrap());
            text.extend(piece);
        }
    }
    text
}
