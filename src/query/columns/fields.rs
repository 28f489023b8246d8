//! The paths that lead from a row to its nodes, as a tree of *fields*.

use super::Cause;
use ahash::AHashMap;
use std::sync::Arc;

/// The field of the row itself.
pub(crate) const ROW: usize = 0;
/// More columns than this mean that the row path is wrong or that the document is not made of records.
pub(crate) const MAX_COLUMNS: usize = 2000;
/// Elements that only hold others are fields too.
const MAX_FIELDS: usize = 4 * MAX_COLUMNS;
/// Each level can be a list in a list, and readers of Parquet refuse about fifty of those.
pub(crate) const MAX_DEPTH: usize = 40;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Field {
    parent: usize,
    /// As written; an attribute's starts with `@`.
    name: Arc<str>,
    depth: usize,
    children: AHashMap<Arc<[u8]>, usize>,
}

/// Fields are numbered in order of first appearance, so a parent comes before its children. Clones share them until
/// one adds a field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct FieldTree(Arc<Vec<Field>>);

impl Default for FieldTree {
    fn default() -> Self {
        Self(vec![Field::default()].into())
    }
}

impl FieldTree {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn parent(&self, field: usize) -> usize {
        self.0[field].parent
    }

    pub(crate) fn name(&self, field: usize) -> &str {
        &self.0[field].name
    }

    /// Adds the field of a column whose values are worked out, so many fields below the row. All on the way have
    /// one name, which no node can have.
    pub(super) fn add_computed(&mut self, number: usize, depth: usize) -> Result<usize, Cause> {
        (0..depth).try_fold(ROW, |parent, _| self.add(parent, format!("#{number}").as_bytes()))
    }

    pub(crate) fn is_computed(&self, field: usize) -> bool {
        self.name(field).starts_with('#')
    }

    #[inline]
    pub(crate) fn child(&self, parent: usize, name: &[u8]) -> Option<usize> {
        self.0[parent].children.get(name).copied()
    }

    /// The child of this name, which is added if it is new.
    pub(crate) fn add(&mut self, parent: usize, name: &[u8]) -> Result<usize, Cause> {
        if let Some(known) = self.child(parent, name) {
            return Ok(known);
        }
        let (field, depth) = (self.len(), self.0[parent].depth + 1);
        if field >= MAX_FIELDS {
            return Err(Cause::TooManyColumns);
        }
        if depth > MAX_DEPTH {
            return Err(Cause::TooDeep);
        }
        let name: Arc<str> = str::from_utf8(name).map_err(|_| Cause::BadBytes)?.into();
        let fields = Arc::make_mut(&mut self.0);
        fields[parent].children.insert(name.clone().into(), field);
        fields.push(Field { parent, name, depth, children: AHashMap::new() });
        Ok(field)
    }

    /// Adds the fields of `other`, and returns the number that each has here.
    pub(crate) fn graft(&mut self, other: &Self) -> Result<Vec<usize>, Cause> {
        let mut numbers = vec![ROW];
        for field in &other.0[1..] {
            numbers.push(self.add(numbers[field.parent], field.name.as_bytes())?);
        }
        Ok(numbers)
    }

    /// The fields on the way from the row to `field`, without the row's own.
    pub(crate) fn way_to(&self, field: usize) -> Vec<usize> {
        let upward = std::iter::successors(Some(field), |&field| Some(self.parent(field)));
        let mut way: Vec<usize> = upward.take_while(|&field| field != ROW).collect();
        way.reverse();
        way
    }
}
