//! The XBW transform and its inverse.
//!
//! Nodes are sorted by the names on their upward path, and otherwise stay in document order. Siblings
//! then form a *group*, and the groups of the elements with one name come in the order of those
//! elements, which is all that it takes to find the tree again.

use super::alphabet::{Alphabet, Role};
use super::paths::{Paths, TOP};
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::Reader;
use crate::scan::{Nesting, Span};
use crate::split::{Step, split};

/// Frozen: what the inverse holds for a node (its label, first slot, link, group and place on the stack)
/// and for a value (its slot and span).
const NODE_COST: u64 = 18;
const VALUE_COST: u64 = 12;

/// A block in sorted order.
#[derive(Debug)]
pub(crate) struct Sorted {
    /// The table of shapes, as it is stored.
    pub(crate) shapes: Vec<u8>,
    pub(crate) alphabet: Alphabet,
    pub(crate) labels: Vec<u16>,
    pub(crate) census: Census,
    /// Container after container, and within each in the order of the nodes.
    pub(crate) values: Vec<Span>,
    pub(crate) nesting: Nesting,
}

/// All that follows from how often each label is used.
#[derive(Debug)]
pub(crate) struct Census {
    pub(crate) nodes: usize,
    pub(crate) values: usize,
    /// The length of the block without its values.
    pub(crate) markup: u64,
    /// For each name, the group of the first element that it opens; then the number of groups.
    pub(crate) first_group: Vec<usize>,
    /// For each container, the place of its first value among all values.
    pub(crate) first_value: Vec<usize>,
}

impl Census {
    pub(crate) fn of(alphabet: &Alphabet, labels: &[u16]) -> Result<Self, Fault> {
        let mut uses = vec![0; alphabet.labels.len()];
        labels.iter().for_each(|&label| uses[usize::from(label)] += 1);
        Self::new(alphabet, &uses)
    }

    /// The uses must add up to less than 2^32.
    pub(crate) fn new(alphabet: &Alphabet, uses: &[usize]) -> Result<Self, Fault> {
        let mut first_group = vec![0; alphabet.names.len() + 1];
        let mut sizes = vec![0_u64; alphabet.containers.len()];
        let (mut lasts, mut markup) = (0, 0_u64);
        for (label, &uses) in alphabet.labels.iter().zip(uses) {
            match label.role {
                Role::Open(name) => first_group[name as usize] += uses,
                Role::Last => lasts += uses,
                _ => {}
            }
            markup = markup.saturating_add(label.shape.template.len() as u64 * uses as u64);
            label.shape.holes.iter().for_each(|hole| sizes[hole.container as usize] += uses as u64);
        }
        // Group zero is the top level.
        let groups = first_group.iter_mut().fold(1, |first, count| first + std::mem::replace(count, first));
        ensure(groups == lasts, "the tree's groups do not match its elements")?;
        ensure(sizes.iter().sum::<u64>() <= i32::MAX as u64, "the tree has too many values")?;
        let (mut first_value, mut values) = (vec![0; sizes.len()], 0);
        for &container in &alphabet.containers {
            first_value[container as usize] = values;
            values += sizes[container as usize] as usize;
        }
        Ok(Self { nodes: uses.iter().sum(), values, markup, first_group, first_value })
    }

    /// What decoding takes for the nodes and values.
    pub(crate) fn memory(&self) -> u64 {
        NODE_COST * self.nodes as u64 + VALUE_COST * self.values as u64
    }
}

/// Says which value fills each hole of each sorted node.
struct Slots {
    firsts: Vec<u32>,
    values: Vec<u32>,
}

impl Slots {
    fn new(alphabet: &Alphabet, labels: &[u16], census: &Census) -> Self {
        let mut next = census.first_value.clone();
        let (mut firsts, mut values) = (Vec::with_capacity(labels.len()), Vec::with_capacity(census.values));
        for &label in labels {
            firsts.push(values.len() as u32);
            for hole in &alphabet.label(label).shape.holes {
                values.push(next[hole.container as usize] as u32);
                next[hole.container as usize] += 1;
            }
        }
        Self { firsts, values }
    }

    /// The values of a node's holes, and of all that follow.
    fn from(&self, node: usize) -> &[u32] {
        &self.values[self.firsts[node] as usize..]
    }
}

/// Sorts a block, unless it has too many distinct paths.
pub(crate) fn forward(text: &[u8]) -> Result<Option<Sorted>, Fault> {
    let split = split(text, true);
    let mut shapes = Vec::new();
    split.skeleton.write_shapes(&mut shapes);
    let alphabet = Alphabet::read(&mut Reader::new(&shapes), &Budget::new(u64::MAX))?;
    let Some((in_document, places)) = sort(&alphabet, split.skeleton.structure) else { return Ok(None) };
    let mut labels = vec![0; places.len()];
    places.iter().zip(&in_document).for_each(|(&place, &label)| labels[place as usize] = label);

    let census = Census::of(&alphabet, &labels)?;
    let slots = Slots::new(&alphabet, &labels, &census);
    let mut containers: Vec<_> = split.containers.iter().map(|spans| spans.iter()).collect();
    let mut values = vec![Span::default(); census.values];
    for (&place, &label) in places.iter().zip(&in_document) {
        for (hole, &slot) in alphabet.label(label).shape.holes.iter().zip(slots.from(place as usize)) {
            values[slot as usize] = containers[hole.container as usize].next().copied().unwrap_or_default();
        }
    }
    Ok(Some(Sorted { shapes, alphabet, labels, census, values, nesting: split.nesting }))
}

/// The nodes in document order: their labels, and their places in sorted order.
fn sort(alphabet: &Alphabet, structure: Vec<u16>) -> Option<(Vec<u16>, Vec<u32>)> {
    let (mut paths, mut open) = (Paths::new(), vec![TOP]);
    let mut labels = Vec::with_capacity(structure.len() + 1);
    let mut places = Vec::with_capacity(structure.len() + 1);
    for id in structure {
        let label = alphabet.label(id);
        if let Step::Close(unclosed) = label.shape.step {
            for _ in 0..unclosed {
                labels.push(alphabet.end());
                places.push(open.pop()?);
            }
        }
        let path = *open.last()?;
        labels.push(id);
        places.push(path);
        match label.role {
            Role::Open(name) => open.push(paths.child(path, name)?),
            Role::Last => open.truncate(open.len() - 1),
            _ => {}
        }
    }
    labels.extend(open.iter().map(|_| alphabet.end()));
    places.extend(open.iter().rev());

    // So far `places` holds paths. A counting sort by their ranks keeps document order within each.
    let ranks = paths.into_ranks();
    let mut next = vec![0_u32; ranks.len()];
    places.iter().for_each(|&path| next[ranks[path as usize] as usize] += 1);
    next.iter_mut().fold(0, |first, count| first + std::mem::replace(count, first));
    for place in &mut places {
        let next = &mut next[ranks[*place as usize] as usize];
        *place = *next;
        *next += 1;
    }
    Some((labels, places))
}

/// Gives back the `len` bytes of a block. `values` are spans of `bytes`.
pub(crate) fn inverse(
    alphabet: &Alphabet,
    labels: &[u16],
    census: &Census,
    (bytes, values): (&[u8], &[Span]),
    len: usize,
) -> Result<Vec<u8>, Fault> {
    const BROKEN: Fault = Fault::Corrupt("the sorted nodes do not form one tree");
    ensure(values.len() == census.values, "the number of values differs from the number of holes")?;
    let total = census.markup.saturating_add(values.iter().map(|span| u64::from(span.len)).sum());
    ensure(total == len as u64, "the tree's length differs from its header's")?;

    let slots = Slots::new(alphabet, labels, census);
    let mut starts = Vec::with_capacity(census.first_group[alphabet.names.len()] + 1);
    starts.push(0);
    let mut next_group = census.first_group.clone();
    let mut groups = vec![0_u32; labels.len()];
    for (node, &label) in labels.iter().enumerate() {
        match alphabet.label(label).role {
            Role::Last => starts.push(node as u32 + 1),
            Role::Open(name) => {
                groups[node] = next_group[name as usize] as u32;
                next_group[name as usize] += 1;
            }
            _ => {}
        }
    }

    // Every group has one parent at most, so no node is visited twice.
    let mut out = Vec::with_capacity(len);
    let (mut node, mut resume, mut visited) = (0, Vec::<u32>::new(), 0);
    loop {
        let label = alphabet.label(*labels.get(node).ok_or(BROKEN)?);
        let mut from = 0;
        for (hole, &slot) in label.shape.holes.iter().zip(slots.from(node)) {
            out.extend_from_slice(&label.shape.template[from..hole.at as usize]);
            out.extend_from_slice(values[slot as usize].of(bytes));
            from = hole.at as usize;
        }
        out.extend_from_slice(&label.shape.template[from..]);
        visited += 1;
        node = match label.role {
            Role::Open(_) => {
                resume.push(node as u32 + 1);
                starts[groups[node] as usize] as usize
            }
            Role::Last => match resume.pop() {
                Some(sibling) => sibling as usize,
                None if visited == labels.len() => return Ok(out),
                None => return Err(BROKEN),
            },
            _ => node + 1,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_and_values_are_sorted_by_upward_path() {
        let text = b"<r><a><t>1</t></a><b><t>2</t></b><a><t>3</t><t>4</t></a></r>";
        let Sorted { alphabet, labels, census, values, .. } = forward(text).unwrap().unwrap();
        let templates: Vec<_> = labels.iter().map(|&id| &alphabet.label(id).shape.template[..]).collect();
        let groups = ["<r> ", "<a> <b> <a> </r>", "<t></t> </a>", "<t></t> <t></t> </a>", "<t></t> </b>"];
        assert_eq!(templates.join(&b' '), groups.join(" ").as_bytes());
        assert_eq!(values.iter().map(|span| span.of(text)).collect::<Vec<_>>().concat(), b"1342");
        assert_eq!(inverse(&alphabet, &labels, &census, (text, &values), text.len()).unwrap(), text);
    }

    #[test]
    fn a_loop_of_nodes_is_a_fault() {
        let Sorted { alphabet, mut labels, census, .. } = forward(b"<a><b/></a>").unwrap().unwrap();
        // The top level becomes empty, and the element its own child.
        labels.swap(0, 1);
        let fault = Fault::Corrupt("the sorted nodes do not form one tree");
        assert_eq!(inverse(&alphabet, &labels, &census, (&[], &[]), 11), Err(fault));
    }
}
