//! XPath queries.

use crate::failure::{Failure, caught};
use crate::job::{ITEMS_AHEAD, Item, Items, Job};
use crate::settings::{Names, Reading, bindings};
use crate::source::Source;
use pyo3::prelude::*;
use xwrt::query::{Found, Input, Scalar};

#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Query(xwrt::query::Query);

#[pymethods]
impl Query {
    #[new]
    fn new(expression: &str, namespaces: Names, variables: Names, is_standalone: bool) -> Result<Self, Failure> {
        let bindings = bindings(namespaces, variables);
        caught(|| Ok(Self(xwrt::query::Query::with_bindings(expression, &bindings)?.standalone(is_standalone))))
    }

    #[getter]
    fn selects_nodes(&self) -> bool {
        self.0.selects_nodes()
    }

    /// The matches or their texts; or one item, if the expression gives no nodes.
    fn run(&self, source: Source, reading: Reading, wants_text: bool) -> PyResult<Items> {
        let query = self.0.clone();
        let job = Job::start(ITEMS_AHEAD, move |outlet| {
            let input = source.input(&outlet.stop)?;
            let input = reading.dtd.iter().fold(input.options(reading.options).strict(reading.is_strict), Input::dtd);
            let summary = if !query.selects_nodes() {
                let (value, summary) = query.value(input)?;
                outlet.send(match value {
                    Scalar::Number(number) => Item::Number(number),
                    Scalar::String(text) => Item::Text(text),
                    Scalar::Boolean(value) => Item::Boolean(value),
                })?;
                summary
            } else if wants_text {
                query.texts(input, |text| outlet.send(Item::Text(text.to_owned())))?
            } else {
                query.nodes(input, |found| {
                    let Found { path, offset, text, xml, .. } = found.clone();
                    outlet.send(Item::Match(path, offset, text, xml))
                })?
            };
            Ok(outlet.report(&source.name, &summary)?)
        });
        job.map(Items)
    }
}
