//! Keyword arguments as the library's options.

use crate::failure::{Failure, caught};
use crate::model::Model;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::collections::BTreeMap;
use xwrt::query::{Bindings, Dtd};
use xwrt::{DecodeOptions, Options};

#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Base(pub(crate) xwrt::Base);

#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Packing(pub(crate) Options);

#[pymethods]
impl Packing {
    #[new]
    fn new(
        level: u32,
        threads: usize,
        block_size: Option<usize>,
        memory_limit: Option<u64>,
        model: Option<PyRef<'_, Model>>,
        bases: Vec<PyRef<'_, Base>>,
    ) -> Result<Self, Failure> {
        let mut options = Options::new().level(level).threads(threads);
        options = block_size.into_iter().fold(options, Options::block_size);
        options = memory_limit.into_iter().fold(options, Options::memory_limit);
        options = model.iter().map(|model| &model.0).fold(options, Options::model);
        options = bases.iter().map(|base| &base.0).fold(options, Options::patch_from);
        options.validate()?;
        Ok(Self(options))
    }
}

#[pyclass(frozen, from_py_object, module = "xwrt._native")]
#[derive(Clone)]
pub(crate) struct Reading {
    pub(crate) options: DecodeOptions,
    pub(crate) output_limit: Option<u64>,
    pub(crate) dtd: Option<Dtd>,
    pub(crate) is_strict: bool,
}

#[pymethods]
impl Reading {
    #[new]
    fn new(
        threads: usize,
        memory_limit: Option<u64>,
        output_limit: Option<u64>,
        models: Vec<PyRef<'_, Model>>,
        bases: Vec<PyRef<'_, Base>>,
        dtd: Vec<PyBackedBytes>,
        is_strict: bool,
    ) -> Result<Self, Failure> {
        let mut options = DecodeOptions::new().threads(threads);
        options = memory_limit.into_iter().fold(options, DecodeOptions::memory_limit);
        options = output_limit.into_iter().fold(options, DecodeOptions::output_limit);
        options = models.iter().map(|model| &model.0).fold(options, DecodeOptions::model);
        options = bases.iter().map(|base| &base.0).fold(options, DecodeOptions::patch_from);
        let dtd = (!dtd.is_empty()).then(|| caught(|| Ok(Dtd::new(&dtd)?))).transpose()?;
        Ok(Self { options, output_limit, dtd, is_strict })
    }
}

pub(crate) type Names = BTreeMap<String, String>;

pub(crate) fn bindings(namespaces: Names, variables: Names) -> Bindings {
    let bindings = namespaces.into_iter().fold(Bindings::new(), |all, (prefix, uri)| all.namespace(prefix, uri));
    variables.into_iter().fold(bindings, |all, (name, value)| all.variable(name, value))
}
