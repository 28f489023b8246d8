//! A table's columns as a tree, each with the way from its parent to its nodes.

use super::declared::{Declared, Item};
use crate::query::columns::{FieldTree, ROW};
use crate::table::convert::ValueType;
use crate::table::types::Type;
use arrow_schema::{DataType, Field, SchemaRef};
use std::sync::Arc;

/// The name of an element's text among the fields of its struct.
pub(crate) const TEXT: &str = "#text";

/// From the nodes of one field to those of a field below it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub(crate) field: usize,
    pub(crate) is_list: bool,
    /// Whether a given schema leaves it open if this step makes a list or another of the column does.
    pub(crate) is_open: bool,
}

/// A column of the table, or a field of a struct.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub(crate) name: String,
    /// The field that its nodes are of.
    pub(crate) field: usize,
    /// From the row, or from its struct's field.
    pub(crate) way: Vec<Step>,
    /// The lists that its type has beyond one for each step. Each holds one item.
    pub(crate) extra_lists: usize,
    pub(crate) content: Content,
}

#[derive(Debug, Clone)]
pub(crate) enum Content {
    Value(ValueType),
    Struct(Vec<Column>),
}

/// How a reading holds values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    Typed,
    /// The same, but a column of single texts is a dictionary.
    Dictionaries,
    /// All as text, for the text formats.
    Spelt,
}

/// The columns of a table, and the fields that their ways lead through.
#[derive(Debug, Clone)]
pub(crate) struct Columns {
    pub(crate) field_tree: FieldTree,
    pub(crate) all: Vec<Column>,
}

impl Column {
    pub(crate) fn lists(&self) -> usize {
        self.way.iter().filter(|step| step.is_list).count() + self.extra_lists
    }

    /// Makes it so many levels of lists. Those that it lacks go to the lowest elements that make none.
    pub(crate) fn set_lists(&mut self, lists: usize, field_tree: &FieldTree) {
        self.extra_lists = 0;
        while self.lists() != lists {
            let needs_more = self.lists() < lists;
            let candidates = self.way.iter_mut().filter(|step| step.is_list != needs_more);
            match candidates.max_by_key(|step| !field_tree.name(step.field).starts_with('@')) {
                Some(step) => step.is_list = needs_more,
                None => self.extra_lists += 1,
            }
        }
    }

    pub(crate) fn declared(&self) -> Declared {
        let item = match &self.content {
            Content::Value(value) => Item::Value(value.clone()),
            Content::Struct(fields) => {
                Item::Struct(fields.iter().map(|one| (one.name.clone(), one.declared())).collect())
            }
        };
        Declared { lists: self.lists(), item }
    }

    /// Whether this column, which lies in no struct, is stored as a dictionary.
    pub(crate) fn is_dictionary(&self, storage: Storage) -> bool {
        let is_text = matches!(self.content, Content::Value(ValueType { of: Type::Text, .. }));
        storage == Storage::Dictionaries && is_text && self.lists() == 0
    }

    fn arrow(&self) -> Field {
        let item = match &self.content {
            Content::Value(value) => value.of.arrow(),
            Content::Struct(fields) => DataType::Struct(fields.iter().map(Self::arrow).collect()),
        };
        Field::new(&self.name, (0..self.lists()).fold(item, |item, _| DataType::new_list(item, true)), true)
    }
}

impl Columns {
    pub(crate) fn arrow(&self, storage: Storage) -> SchemaRef {
        let field = |column: &Column| match column.arrow() {
            field if column.is_dictionary(storage) => {
                field.with_data_type(DataType::Dictionary(DataType::UInt32.into(), DataType::Utf8.into()))
            }
            field => field,
        };
        Arc::new(arrow_schema::Schema::new(self.all.iter().map(field).collect::<Vec<_>>()))
    }

    /// Shows `visit` each column and each field of a struct, as the last of those that it lies in.
    pub(crate) fn visit<'a>(&'a self, visit: &mut dyn FnMut(&[&'a Column])) {
        fn descend<'a>(columns: &'a [Column], path: &mut Vec<&'a Column>, visit: &mut dyn FnMut(&[&'a Column])) {
            for column in columns {
                path.push(column);
                visit(path);
                if let Content::Struct(fields) = &column.content {
                    descend(fields, path, visit);
                }
                path.pop();
            }
        }
        descend(&self.all, &mut Vec::new(), visit);
    }

    /// The field of each column of values, in a struct or not.
    pub(crate) fn value_fields(&self) -> Vec<usize> {
        let mut fields = Vec::new();
        self.visit(&mut |path| {
            fields.extend(path.last().filter(|last| matches!(last.content, Content::Value(_))).map(|last| last.field));
        });
        fields
    }
}

/// What messages and given types call a field of a struct.
pub(crate) fn full_name(path: &[&Column]) -> String {
    path.iter().map(|column| &*column.name).collect::<Vec<_>>().join("/")
}

/// A field's names from the row on, which is what a flat table calls its column.
pub(crate) fn path_to(field_tree: &FieldTree, field: usize) -> String {
    let names: Vec<&str> = field_tree.way_to(field).into_iter().map(|step| field_tree.name(step)).collect();
    if field == ROW { ".".into() } else { names.join("/") }
}

/// For each field, those right below it.
pub(crate) fn children(field_tree: &FieldTree) -> Vec<Vec<usize>> {
    let mut children = vec![Vec::new(); field_tree.len()];
    (1..field_tree.len()).for_each(|field| children[field_tree.parent(field)].push(field));
    children
}
