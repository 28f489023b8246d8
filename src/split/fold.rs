//! Splits containers by a key that comes just before their values.
//!
//! In `<tag k="•" v="•"/>` or `<key>•</key><string>•</string>` the key does the work of an element
//! name. It is folded into the shape, and the values that depend on it get a container per key.
//! The decoder sees only more shapes.

use super::keys::{FoldPlan, MAX_KEYS, NO_KEY, plan};
use super::matcher::push_value;
use super::skeleton::{MAX_CONTAINERS, MAX_SHAPES};
use super::splitter::MAX_TEMPLATE_BYTES;
use super::{Hole, Shape, Skeleton, Split};
use crate::scan::Span;
use ahash::AHashMap;

/// Folds the keys that promise a gain. If the tables would overflow, nothing changes.
pub(super) fn fold(input: &[u8], split: &mut Split) {
    let plan = plan(input, split);
    if plan.keys.iter().all(Option::is_none) {
        return;
    }
    let Some((folded, structure, mut containers)) = apply(input, split, &plan) else { return };
    for (&(old, _), &new) in folded.container_ids.iter().filter(|((old, _), _)| !plan.involves(*old)) {
        containers[new as usize] = std::mem::take(&mut split.containers[old as usize]);
    }
    let irregular = split.skeleton.irregular;
    split.skeleton = Skeleton { shapes: folded.shapes, structure, containers: containers.len(), irregular };
    split.containers = containers;
}

/// A value's part in the identity of its new shape: its own key, then those that it is split by.
type Variant = [u16; 3];

/// What becomes of a value of a container that is a key, or is split by one.
#[derive(Debug, Clone, Copy)]
struct Route {
    from: u32,
    /// Its new container, unless the template has taken all of it, and how many first bytes the template took.
    to: Option<(u32, u32)>,
}

#[derive(Default)]
struct Folded {
    shapes: Vec<Shape>,
    routes: Vec<Vec<Route>>,
    by_signature: AHashMap<u64, u16>,
    container_ids: AHashMap<(u32, Variant), u32>,
    template_bytes: usize,
}

/// The keys that decide what an old shape becomes.
struct Inputs<'a> {
    /// KeyContainer containers, in the order of reading. One that has a hole here comes with each value's key.
    keys: Vec<(usize, Option<&'a [u16]>)>,
    /// For each hole, where its variant's keys are among those.
    places: Vec<[Option<usize>; 3]>,
}

impl<'a> Inputs<'a> {
    fn new(shape: &Shape, plan: &'a FoldPlan) -> Self {
        let (mut keys, mut places) = (Vec::new(), Vec::new());
        for container in shape.holes.iter().map(|hole| hole.container as usize) {
            let [first, second] = plan.split_by[container].map(|key| {
                let key = key? as usize;
                keys.iter().rposition(|&(read, _)| read == key).or_else(|| {
                    keys.push((key, None));
                    Some(keys.len() - 1)
                })
            });
            let own = plan.keys[container].as_ref().map(|key| {
                keys.push((container, Some(&key.ids[..])));
                keys.len() - 1
            });
            places.push([own, first, second]);
        }
        Self { keys, places }
    }
}

/// Returns the new tables, the new structure, and the values of the containers that the plan involves.
fn apply(input: &[u8], split: &Split, plan: &FoldPlan) -> Option<(Folded, Vec<u16>, Vec<Vec<Span>>)> {
    /// Tunable: so many signatures are kept at hand, with their new shapes.
    const RECENT: usize = 1 << 10;
    const KEY_BITS: u32 = MAX_KEYS.ilog2();
    let old = &split.skeleton;
    let inputs: Vec<_> = old.shapes.iter().map(|shape| Inputs::new(shape, plan)).collect();
    let (mut folded, mut containers) = (Folded::default(), Vec::new());
    let mut structure = Vec::with_capacity(old.structure.len());
    let (mut used, mut latest) = (vec![0; old.containers], vec![NO_KEY; old.containers]);
    let (mut recent, mut abridged) = ([(0, 0); RECENT], AHashMap::<u64, u64>::new());
    let mut read = vec![NO_KEY; inputs.iter().map(|inputs| inputs.keys.len()).max().unwrap_or(0)];
    // The new id of each old shape that holds no key and is split by none, once it has come.
    let mut unchanged = vec![None; old.shapes.len()];
    for &old_id in &old.structure {
        if let Some(id) = unchanged[usize::from(old_id)] {
            structure.push(id);
            continue;
        }
        let inputs = &inputs[usize::from(old_id)];
        // The cache key packs the old shape and its keys. A long one is interned, under a higher marker bit.
        let mut signature = 1 << 16 | u64::from(old_id);
        for (&(container, keys), read) in inputs.keys.iter().zip(&mut read) {
            if let Some(keys) = keys {
                latest[container] = keys[used[container]];
            }
            if signature.leading_zeros() < KEY_BITS {
                let next = 1 << 32 | abridged.len() as u64;
                signature = *abridged.entry(signature).or_insert(next);
            }
            *read = latest[container];
            signature = signature << KEY_BITS | u64::from(*read);
        }
        let recent = &mut recent[(signature.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2())) as usize];
        if recent.0 != signature {
            let shape = &old.shapes[usize::from(old_id)];
            *recent = (signature, folded.find(signature, |folded| folded.add(input, shape, inputs, &read, plan))?);
            containers.resize(folded.container_ids.len(), Vec::new());
            unchanged[usize::from(old_id)] = inputs.keys.is_empty().then_some(recent.1);
        }
        let id = recent.1;
        for &Route { from, to } in &folded.routes[usize::from(id)] {
            if let Some((to, prefix)) = to {
                let Span { start, len } = split.containers[from as usize][used[from as usize]];
                push_value(
                    &mut containers[to as usize],
                    Span { start: start + prefix, len: len - prefix },
                    input.len(),
                );
            }
            used[from as usize] += 1;
        }
        structure.push(id);
    }
    Some((folded, structure, containers))
}

impl Folded {
    #[cold]
    fn find(&mut self, signature: u64, add: impl FnOnce(&mut Self) -> Option<u16>) -> Option<u16> {
        self.by_signature.get(&signature).copied().or_else(|| {
            let id = add(self)?;
            Some(*self.by_signature.entry(signature).or_insert(id))
        })
    }

    /// Makes the shape that `old` becomes where its inputs have these keys.
    fn add(&mut self, input: &[u8], old: &Shape, inputs: &Inputs<'_>, keys: &[u16], plan: &FoldPlan) -> Option<u16> {
        let mut shape = Shape { template: Vec::new(), holes: Vec::new(), step: old.step };
        let mut routes = Vec::new();
        for (index, (piece, container)) in old.pieces().enumerate() {
            shape.template.extend_from_slice(piece);
            let Some(container) = container else { break };
            let variant = inputs.places[index].map(|at| at.map_or(NO_KEY, |at| keys[at]));
            let key = plan.keys[container as usize].as_ref().filter(|_| variant[0] != NO_KEY);
            let text = key.map_or(Span::default(), |key| key.texts[usize::from(variant[0])]);
            shape.template.extend_from_slice(text.of(input));
            let to = key.is_none_or(|key| key.numbered).then(|| {
                let next = self.container_ids.len() as u32;
                let container = *self.container_ids.entry((container, variant)).or_insert(next);
                shape.holes.push(Hole { at: shape.template.len() as u32, container });
                (container, text.len)
            });
            routes.extend(plan.involves(container).then_some(Route { from: container, to }));
        }
        self.template_bytes += shape.template.len();
        self.shapes.push(shape);
        self.routes.push(routes);
        (self.shapes.len() <= MAX_SHAPES
            && self.container_ids.len() <= MAX_CONTAINERS / 4
            && self.template_bytes <= MAX_TEMPLATE_BYTES)
            .then(|| self.shapes.len() as u16 - 1)
    }
}
