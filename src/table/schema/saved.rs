//! A schema as bytes, for another process.

use super::declared::Declared;
use super::{Facts, Requested, Schema};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size, put_varint};
use crate::layout::summary::Kinds;
use crate::query::columns::{FieldTree, ROW};
use crate::table::convert::Origin;
use crate::table::{Cause, Error};

/// Begins the bytes of a schema or a part, which only the version that wrote them reads.
pub(crate) const STAMP: &[u8] = env!("CARGO_PKG_VERSION").as_bytes();

impl Schema {
    /// Bytes to hand to another process that has the same version of this library.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        put_bytes(&mut out, STAMP);
        put_varint(&mut out, self.rows);
        put_size(&mut out, self.facts.len());
        for (field, facts) in self.facts.iter().enumerate() {
            put_size(&mut out, self.field_tree.parent(field));
            put_bytes(&mut out, self.field_tree.name(field).as_bytes());
            out.extend([facts.is_column.into(), facts.repeats.into(), facts.has_text.into(), facts.kinds.0]);
        }
        put_size(&mut out, self.picked.len());
        for (name, field) in &self.picked {
            put_bytes(&mut out, name.as_bytes());
            put_size(&mut out, *field);
        }
        let Requested { is_nested, schema, types, selected } = &self.requested;
        out.extend([*is_nested, schema.is_some(), selected.is_some()].map(u8::from));
        for list in [schema.as_deref().unwrap_or_default(), types] {
            put_size(&mut out, list.len());
            for (name, declared) in list {
                [name, &declared.to_string()].iter().for_each(|text| put_bytes(&mut out, text.as_bytes()));
            }
        }
        put_size(&mut out, selected.as_ref().map_or(0, Vec::len));
        selected.iter().flatten().for_each(|name| put_bytes(&mut out, name.as_bytes()));
        out
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::read(&mut Reader::new(bytes)).map_err(|_| Cause::NotSaved.into())
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Fault> {
        ensure(reader.bytes()? == STAMP, "another version's")?;
        let mut schema =
            Self { rows: reader.varint()?, ..Self::new(FieldTree::default(), Vec::new(), Requested::default()) };
        for field in 0..reader.size(usize::MAX)? {
            let (parent, name) = (reader.size(field.saturating_sub(1))?, reader.bytes()?);
            ensure(
                field == ROW || schema.field_tree.add(parent, name).is_ok_and(|added| added == field),
                "no tree of fields",
            )?;
            let [is_column, repeats, has_text] = reader.array()?.map(|byte| byte != 0);
            let [kinds] = reader.array()?.map(Kinds);
            schema.facts.truncate(field);
            schema.facts.push(Facts { is_column, repeats, has_text, kinds });
        }
        let last_field = schema.facts.len() - 1;
        schema.picked = read_list(reader, |reader| Ok((read_text(reader)?, reader.size(last_field)?)))?;
        let [is_nested, is_given, has_selection] = reader.array()?.map(|byte| byte != 0);
        let (given, types) = (read_types(reader, Origin::Schema)?, read_types(reader, Origin::Column)?);
        let selected = has_selection.then_some(read_list(reader, read_text)?);
        schema.requested = Requested { is_nested, schema: is_given.then_some(given), types, selected };
        ensure(reader.rest().is_empty() && schema.columns().is_ok(), "no schema").map(|()| schema)
    }
}

fn read_list<T>(reader: &mut Reader<'_>, read: impl Fn(&mut Reader<'_>) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
    (0..reader.size(usize::MAX)?).map(|_| read(reader)).collect()
}

fn read_text(reader: &mut Reader<'_>) -> Result<String, Fault> {
    Ok(String::from_utf8_lossy(reader.bytes()?).into_owned())
}

fn read_types(reader: &mut Reader<'_>, origin: Origin) -> Result<Vec<(String, Declared)>, Fault> {
    read_list(reader, |reader| {
        let (name, words) = (read_text(reader)?, read_text(reader)?);
        Ok((name, Declared::parse(&words, origin).map_err(|_| Fault::Corrupt("no type"))?))
    })
}
