//! The native half of the Python package: the library's public API, with the GIL released and errors typed.
//! Defaults, file objects and Spark are in the Python half.

mod archive;
mod arrow;
mod collection;
mod failure;
mod glob;
mod job;
mod model;
mod query;
mod settings;
mod source;
mod table;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::archive::{Compressor, Seeker, Spread, compress, decompress_small, unpack};
    #[pymodule_export]
    use crate::collection::{Selection, members, unpack_member};
    #[pymodule_export]
    use crate::glob::glob_regex;
    #[pymodule_export]
    use crate::job::Items;
    #[pymodule_export]
    use crate::model::{Model, train};
    #[pymodule_export]
    use crate::query::Query;
    #[pymodule_export]
    use crate::settings::{Base, Packing, Reading};
    #[pymodule_export]
    use crate::source::Source;
    #[pymodule_export]
    use crate::table::{Schema, Table};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
