//! The members of tar and zip files.

use crate::failure::Failure;
use crate::job::{CHUNK, CHUNKS_AHEAD, ITEMS_AHEAD, Item, Items, Job, Stop};
use crate::settings::Reading;
use crate::source::Source;
use pyo3::prelude::*;
use std::io::{self, BufReader, Read};
use xwrt::Error;
use xwrt::collection::{Collection, Member, Members, Patterns};

#[pyclass(frozen, from_py_object, module = "xwrt._native")]
#[derive(Clone)]
pub(crate) struct Selection(pub(crate) xwrt::collection::Selection);

#[pymethods]
impl Selection {
    #[new]
    fn new(member: Option<&[u8]>, include: Vec<String>) -> Result<Self, Failure> {
        let all = member.into_iter().fold(xwrt::collection::Selection::new(), |all, name| all.member(name));
        Ok(Self(if include.is_empty() { all } else { all.include(Patterns::new(include)?) }))
    }
}

fn collection(source: &Source, reading: &Reading, stop: &Stop) -> Result<Collection, Error> {
    Collection::open(&source.open(stop)?, &reading.options)?.ok_or(Error::NotACollection)
}

/// The fields of an `xwrt.Member` for each.
#[pyfunction]
pub(crate) fn members(source: Source, selection: Selection, reading: Reading) -> PyResult<Items> {
    fn list(mut members: Members<impl Read>, send: impl Fn(Item) -> io::Result<()>) -> Result<(), Failure> {
        while let Some(Member { name, kind, size, modified, mode, link, .. }) = members.next_member()? {
            send(Item::Member(name, kind.name(), size, modified, mode, link))?;
        }
        Ok(())
    }
    let job = Job::start(ITEMS_AHEAD, move |outlet| {
        let send = |item| outlet.send(item);
        if source.can_seek() {
            list(collection(&source, &reading, &outlet.stop)?.select(selection.0).members()?, send)
        } else {
            list(Members::stream(source.reader(&outlet.stop)?, &reading.options)?.select(selection.0), send)
        }
    });
    job.map(Items)
}

/// One member's bytes in chunks, after an empty one that says that it has been found.
#[pyfunction]
pub(crate) fn unpack_member(source: Source, name: Vec<u8>, reading: Reading) -> PyResult<Items> {
    let job = Job::start(CHUNKS_AHEAD, move |mut outlet| {
        let member: Box<dyn Read> = if source.can_seek() {
            Box::new(collection(&source, &reading, &outlet.stop)?.member(name)?.1)
        } else {
            Box::new(Members::stream(source.reader(&outlet.stop)?, &reading.options)?.into_member(name)?.1)
        };
        outlet.send(Item::Bytes(Vec::new()))?;
        Ok(io::copy(&mut BufReader::with_capacity(CHUNK, member), &mut outlet).map(drop)?)
    });
    job.map(Items)
}
