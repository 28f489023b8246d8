//! The columns that the facts about the fields call for, flat or nested.

use super::Schema;
use super::column::{Column, Content, Step, TEXT, children, path_to};
use crate::query::columns::ROW;
use crate::table::convert::ValueType;
use crate::table::types::Type;

pub(super) fn columns(schema: &Schema) -> Vec<Column> {
    let Schema { field_tree, facts, picked, requested, .. } = schema;
    let fields = Fields { schema, children: requested.is_nested.then(|| children(field_tree)) };
    if !picked.is_empty() {
        return picked.iter().map(|(name, field)| fields.column(name.clone(), *field)).collect();
    }
    let mut columns = if requested.is_nested {
        fields.below(ROW)
    } else {
        let flat = (1..field_tree.len()).filter(|&field| facts[field].is_column);
        flat.map(|field| fields.column(path_to(field_tree, field), field)).collect()
    };
    if facts[ROW].is_column || (columns.is_empty() && schema.rows > 0) {
        fields.add_text(".", ROW, &mut columns);
    }
    columns
}

struct Fields<'a> {
    schema: &'a Schema,
    /// Of each field, if the table is nested.
    children: Option<Vec<Vec<usize>>>,
}

impl Fields<'_> {
    fn step(&self, field: usize) -> Step {
        Step { field, is_list: self.schema.facts[field].repeats, is_open: false }
    }

    fn value(&self, field: usize) -> Content {
        Content::Value(ValueType::inferred(Type::of(self.schema.facts[field].kinds)))
    }

    /// A column of the table.
    fn column(&self, name: String, field: usize) -> Column {
        let way = self.schema.field_tree.way_to(field).into_iter().map(|step| self.step(step)).collect();
        let fields = Some(field).filter(|&field| field != ROW).and_then(|field| self.as_struct(field));
        Column { name, field, way, extra_lists: 0, content: fields.unwrap_or_else(|| self.value(field)) }
    }

    fn as_struct(&self, field: usize) -> Option<Content> {
        let mut fields = Some(self.below(field)).filter(|fields| !fields.is_empty())?;
        if self.schema.facts[field].has_text {
            self.add_text(TEXT, field, &mut fields);
        }
        Some(Content::Struct(fields))
    }

    /// In a nested table, a column for each attribute and child.
    fn below(&self, parent: usize) -> Vec<Column> {
        let column = |&field: &usize| {
            let value = || self.schema.facts[field].is_column.then(|| self.value(field));
            let (name, content) =
                (self.schema.field_tree.name(field).to_owned(), self.as_struct(field).or_else(value)?);
            Some(Column { name, field, way: vec![self.step(field)], extra_lists: 0, content })
        };
        self.children.iter().flat_map(|children| &children[parent]).filter_map(column).collect()
    }

    /// An element's text follows its first attributes.
    fn add_text(&self, name: &str, field: usize, columns: &mut Vec<Column>) {
        let attributes = columns.iter().take_while(|column| column.name.starts_with('@')).count();
        let text = Column { name: name.into(), field, way: Vec::new(), extra_lists: 0, content: self.value(field) };
        columns.insert(attributes, text);
    }
}
