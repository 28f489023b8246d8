//! Makes columns of given names and types.
//!
//! `a/b` as a list does not say whether `a` repeats or `b`. The other columns mostly do: `a/@k` as a list settles
//! it one way, and `a/c` as a single value the other. Where they do not, each row decides.

use super::column::{Column, Content, Step, TEXT};
use super::declared::{Declared, Item};
use crate::query::columns::FieldTree;
use crate::table::Cause;
use std::collections::BTreeMap;

/// What the columns at and below a field say of the number of lists down to it.
#[derive(Debug, Clone, Copy)]
struct Levels {
    least: usize,
    most: usize,
    /// The first field below it, and whether it has more or is a column itself.
    child: Option<usize>,
    branches: bool,
    chosen: usize,
}

const UNKNOWN: Levels = Levels { least: 0, most: usize::MAX, child: None, branches: false, chosen: 0 };

/// Whether a column's name is one that a table without chosen columns can have.
pub(crate) fn is_path(name: &str) -> bool {
    let is_name = |name: &str| {
        let is_part = |one: char| !one.is_ascii() || one.is_ascii_alphanumeric() || "_-.:".contains(one);
        !name.is_empty() && !name.starts_with('.') && !name.contains("::") && name.chars().all(is_part)
    };
    let (elements, last) = name.rsplit_once('/').map_or((None, name), |(elements, last)| (Some(elements), last));
    let are_elements = elements.is_none_or(|elements| elements.split('/').all(is_name));
    name == "." || are_elements && is_name(last.strip_prefix('@').unwrap_or(last))
}

/// The field at the end of a path from `base`, which is added if it is new.
pub(crate) fn add_path(field_tree: &mut FieldTree, base: usize, path: &str) -> Result<usize, Cause> {
    match path {
        "." | TEXT => Ok(base),
        _ if is_path(path) => path.split('/').try_fold(base, |parent, name| field_tree.add(parent, name.as_bytes())),
        _ => Err(Cause::BadSchema(format!("a struct's field is a child, an attribute or {TEXT}, not \"{path}\""))),
    }
}

/// What a column of this field holds.
pub(crate) fn content(field_tree: &mut FieldTree, field: usize, item: &Item) -> Result<Content, Cause> {
    match item {
        Item::Value(value) => Ok(Content::Value(value.clone())),
        Item::Struct(_) if field_tree.is_computed(field) => {
            Err(Cause::BadSchema("only a column that is a path of names can be a struct".into()))
        }
        Item::Struct(fields) => {
            let named =
                fields.iter().map(|(name, declared)| Ok((&**name, add_path(field_tree, field, name)?, declared)));
            let named = named.collect::<Result<Vec<_>, Cause>>()?;
            columns(field_tree, field, &named).map(Content::Struct)
        }
    }
}

/// Columns of these names, fields and types, which lie in the field `base`.
pub(crate) fn columns(
    field_tree: &mut FieldTree,
    base: usize,
    given: &[(&str, usize, &Declared)],
) -> Result<Vec<Column>, Cause> {
    let depth = field_tree.way_to(base).len();
    let ways: Vec<Vec<usize>> = given.iter().map(|&(_, field, _)| field_tree.way_to(field).split_off(depth)).collect();
    let levels = levels(field_tree, base, ways.iter().zip(given).map(|(way, given)| (&way[..], given.2.lists)));
    let column = |(way, &(name, field, declared)): (&Vec<usize>, &(&str, usize, &Declared))| {
        let step = |&field: &usize| {
            let [own, above] = [field, field_tree.parent(field)].map(|one| levels[&one]);
            let is_open = own.least < own.most || above.least < above.most;
            Step { field, is_list: own.chosen > above.chosen, is_open }
        };
        let way = way.iter().map(step).collect();
        let content = content(field_tree, field, &declared.item)?;
        let mut column = Column { name: name.to_owned(), field, way, extra_lists: 0, content };
        column.set_lists(declared.lists, field_tree);
        Ok(column)
    };
    ways.iter().zip(given).map(column).collect()
}

/// Whether a name is one for many things, as `authors` and `authorList` are.
fn is_collective(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let ends_with = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    ends_with(&["list", "s"]) && !ends_with(&["ss", "us", "is"])
}

/// For `base` and each field on the ways of columns with so many lists.
fn levels<'a>(
    field_tree: &FieldTree,
    base: usize,
    columns: impl Iterator<Item = (&'a [usize], usize)>,
) -> BTreeMap<usize, Levels> {
    let is_attribute = |field: usize| field_tree.name(field).starts_with('@');
    let mut all = BTreeMap::from([(base, Levels { most: 0, ..UNKNOWN })]);
    for (way, lists) in columns {
        let (mut least, mut below) = (lists, None);
        for &field in way.iter().rev() {
            let levels = all.entry(field).or_insert(UNKNOWN);
            (levels.least, levels.most) = (levels.least.max(least), levels.most.min(lists));
            levels.branches |= below.is_none_or(|below| *levels.child.get_or_insert(below) != below);
            (least, below) = (least.saturating_sub(usize::from(!is_attribute(field))), Some(field));
        }
    }
    // A parent has a lower number than its children.
    for field in all.keys().copied().skip(1).collect::<Vec<_>>() {
        let (above, levels) = (all[&field_tree.parent(field)].chosen, all[&field]);
        // An element with one kind of child is most likely the wrapper of a list, and one with several its item.
        let seems_wrapper = !levels.branches || is_collective(field_tree.name(field));
        let is_wrapper = seems_wrapper && !field_tree.is_computed(field) && levels.least <= above;
        let chosen = (above + usize::from(!is_wrapper && !is_attribute(field))).min(levels.most);
        all.insert(field, Levels { chosen, ..levels });
    }
    all
}
