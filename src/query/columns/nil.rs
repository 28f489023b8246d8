//! Finds the elements that `xsi:nil` makes null. A piece does not know the declarations of its ancestors, apart from the
//! root's, so a prefix counts only where all that declare it agree.

use super::Cause;
use super::boundary::BoundaryState;
use crate::query::blocks::{Shaped, innermost};
use crate::scan::Span;
use crate::xml::{declared_prefix, nil};
use ahash::AHashSet;

/// The prefixes that have been met, each with whether it was bound to XML Schema's namespace for instances.
#[derive(Debug, Clone, Default)]
pub(super) struct NilPrefixes(Vec<(Vec<u8>, bool)>);

impl NilPrefixes {
    /// Tunable: so many are remembered.
    const MAX: usize = 64;

    pub(super) fn bind(&mut self, prefix: &[u8], is_instance: bool) {
        let is_known = self.0.iter().any(|known| (&known.0[..], known.1) == (prefix, is_instance));
        if !is_known && (self.0.len() < Self::MAX || self.has(prefix, !is_instance)) {
            self.0.push((prefix.to_vec(), is_instance));
        }
    }

    fn has(&self, prefix: &[u8], is_instance: bool) -> bool {
        self.0.iter().any(|known| (&known.0[..], known.1) == (prefix, is_instance))
    }

    /// Whether a prefix stands for that namespace; `None` if it takes the walk to tell.
    pub(super) fn is_instance(&self, prefix: &[u8]) -> Option<bool> {
        Some(self.has(prefix, true)).filter(|&is_instance| is_instance != self.has(prefix, false))
    }

    /// Whether one of the root's prefixes for it has also been bound to another.
    pub(super) fn contradicts(&self, root: &Self) -> bool {
        root.0.iter().any(|(prefix, _)| self.has(prefix, false))
    }
}

/// For each shape, whether its element is nil if it is empty. `None` if that differs from use to use, or is not known.
pub(super) fn nil_shapes(block: &mut Shaped, boundary: &BoundaryState) -> Result<Option<Vec<bool>>, Cause> {
    let Shaped { shapes, containers } = block;
    let (mut prefixes, mut is_nil) = (boundary.nil_prefixes.clone(), vec![false; shapes.len()]);
    let is_relevant =
        |name: &[u8]| nil::prefix(name).is_some() || declared_prefix(name).is_some_and(|one| !one.is_empty());
    let used: AHashSet<&[u8]> =
        shapes.iter().flat_map(|shape| shape.attribute_names()).filter_map(nil::prefix).collect();
    if boundary
        .resolver
        .default_names()
        .any(|name| nil::prefix(name).is_some() || is_relevant(name) && !used.is_empty())
    {
        return Ok(None);
    }
    // Whether all the values of an attribute pass, or none does.
    let mut agree = |shape: usize, value: Option<Span>, passes: fn(&[u8]) -> bool| {
        let slot = shapes[shape].slot(value.unwrap_or_default());
        let Some((container, _)) = slot.hole else {
            return Ok::<_, Cause>(Some(passes(slot.literal)).filter(|_| !slot.literal.contains(&b'&')));
        };
        containers.fetch([container], false)?;
        let values = innermost(containers.get(container)).text().map_err(|fault| containers.locate(fault))?;
        let mut each = values.values().iter().map(|value| Some(passes(value)).filter(|_| !value.contains(&b'&')));
        let first = each.next().flatten();
        Ok(first.filter(|_| slot.literal.is_empty() && each.all(|other| other == first)))
    };
    let attributes = || {
        let all = shapes.iter().enumerate();
        all.flat_map(|(id, shape)| shape.attributes.iter().map(move |one| (id, one.name.of(&shape.text), one.value)))
    };
    for (id, name, value) in attributes() {
        let is_needed = |prefix: &&[u8]| used.contains(prefix) || boundary.nil_prefixes.has(prefix, true);
        let Some(prefix) = declared_prefix(name).filter(is_needed) else { continue };
        let Some(is_instance) = agree(id, value, |uri| uri == nil::NAMESPACE)? else { return Ok(None) };
        prefixes.bind(prefix, is_instance);
    }
    for (id, name, value) in attributes() {
        match nil::prefix(name).map(|prefix| prefixes.is_instance(prefix)) {
            None | Some(Some(false)) => {}
            Some(Some(true)) => match agree(id, value, nil::is_true)? {
                Some(says_so) if !says_so || shapes[id].content.is_some() => is_nil[id] |= says_so,
                _ => return Ok(None),
            },
            Some(None) => return Ok(None),
        }
    }
    Ok(Some(is_nil).filter(|_| !prefixes.contradicts(&boundary.nil_prefixes)))
}
