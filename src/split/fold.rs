//! Splits containers by a key that comes just before their values.
//!
//! In `<tag k="•" v="•"/>` or `<key>•</key><string>•</string>` the key does the work of an element
//! name. It is folded into the shape, and the values that depend on it get a container per key.
//! The decoder sees only more shapes.

use super::keys::{Folding, Key, NO_KEY, plan};
use super::skeleton::{MAX_CONTAINERS, MAX_SHAPES};
use super::splitter::MAX_TEMPLATE_BYTES;
use super::{Hole, Shape, Skeleton, Split};
use crate::scan::Span;
use ahash::AHashMap;

/// Folds the keys that promise a gain. If the tables would overflow, nothing changes.
pub(super) fn fold(input: &[u8], split: &mut Split) {
    let plan = plan(input, split);
    if plan.keys.iter().any(Option::is_some)
        && let Some((skeleton, containers)) = apply(input, split, &plan)
    {
        (split.skeleton, split.containers) = (skeleton, containers);
    }
}

/// A value's part in the identity of its new shape: its own key, then those that it is split by.
type Variant = [u16; 3];

#[derive(Default)]
struct Folded {
    shapes: Vec<Shape>,
    /// For each new shape, and each hole of the old one: where its value goes, if anywhere, and
    /// how many of its first bytes the template has taken.
    routes: Vec<Vec<Option<(u32, u32)>>>,
    container_ids: AHashMap<(u32, Variant), u32>,
    template_bytes: usize,
}

fn apply(input: &[u8], split: &Split, plan: &Folding) -> Option<(Skeleton, Vec<Vec<Span>>)> {
    let old = &split.skeleton;
    let involved = |hole: &Hole| {
        plan.keys[hole.container as usize].is_some() || plan.split_by[hole.container as usize][0].is_some()
    };
    let affected: Vec<bool> = old.shapes.iter().map(|shape| shape.holes.iter().any(involved)).collect();
    let mut folded = Folded::default();
    let (mut structure, mut containers) = (Vec::with_capacity(old.structure.len()), Vec::new());
    let (mut used, mut latest) = (vec![0; old.containers], vec![NO_KEY; old.containers]);
    let mut unaffected_ids: Vec<Option<u16>> = vec![None; old.shapes.len()];
    let mut ids: AHashMap<Vec<Variant>, u16> = AHashMap::new();
    let mut variants: Vec<Variant> = Vec::new();
    // For each new shape: its variants, and the shape that was looked up after it last time.
    let (mut known, mut previous): (Vec<(Vec<Variant>, u16)>, usize) = (Vec::new(), 0);
    for &old_id in &old.structure {
        let shape = &old.shapes[usize::from(old_id)];
        let id = match unaffected_ids[usize::from(old_id)] {
            Some(id) => id,
            None => {
                variants.clear();
                for container in shape.holes.iter().map(|hole| hole.container as usize) {
                    let [first, second] =
                        plan.split_by[container].map(|key| key.map_or(NO_KEY, |key| latest[key as usize]));
                    if let Some(key) = &plan.keys[container] {
                        latest[container] = key.ids[used[container]];
                    }
                    variants.push([latest[container], first, second]);
                }
                variants.push([old_id; 3]);
                let guess = known.get(previous).map(|known| known.1);
                let guess = guess.filter(|&guess| known[usize::from(guess)].0.iter().eq(&variants));
                let id = match guess.or_else(|| ids.get(variants.as_slice()).copied()) {
                    Some(id) => id,
                    None => {
                        let id = folded.add(input, shape, &variants, &plan.keys)?;
                        containers.resize(folded.container_ids.len(), Vec::new());
                        unaffected_ids[usize::from(old_id)] = Some(id).filter(|_| !affected[usize::from(old_id)]);
                        ids.insert(variants.clone(), id);
                        known.push((variants.clone(), id));
                        id
                    }
                };
                (known[previous].1, previous) = (id, id.into());
                id
            }
        };
        for (hole, route) in shape.holes.iter().zip(&folded.routes[usize::from(id)]) {
            let from = hole.container as usize;
            if let Some((to, taken)) = *route {
                let Span { start, len } = split.containers[from][used[from]];
                containers[to as usize].push(Span { start: start + taken, len: len - taken });
            }
            used[from] += 1;
        }
        structure.push(id);
    }
    let skeleton =
        Skeleton { shapes: folded.shapes, structure, containers: containers.len(), irregular: old.irregular };
    Some((skeleton, containers))
}

impl Folded {
    fn add(&mut self, input: &[u8], old: &Shape, variants: &[Variant], keys: &[Option<Key>]) -> Option<u16> {
        let mut shape = Shape { template: Vec::new(), holes: Vec::new(), step: old.step };
        let mut routes = Vec::new();
        for ((piece, container), &variant) in old.pieces().zip(variants) {
            shape.template.extend_from_slice(piece);
            let Some(container) = container else { break };
            let key = keys[container as usize].as_ref().filter(|_| variant[0] != NO_KEY);
            let text = key.map_or(Span::default(), |key| key.texts[usize::from(variant[0])]);
            shape.template.extend_from_slice(text.of(input));
            routes.push(key.is_none_or(|key| key.numbered).then(|| {
                let next = self.container_ids.len() as u32;
                let container = *self.container_ids.entry((container, variant)).or_insert(next);
                shape.holes.push(Hole { at: shape.template.len() as u32, container });
                (container, text.len)
            }));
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
