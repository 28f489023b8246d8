//! XPath queries.

use crate::collection::Selection;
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

    /// The matches or their texts; or, if the expression gives no nodes, each document's name and value.
    fn run(&self, source: Source, selection: Selection, reading: Reading, wants_text: bool) -> PyResult<Items> {
        let query = self.0.clone();
        let job = Job::start(ITEMS_AHEAD, move |outlet| {
            let input = source.input(&outlet.stop)?.name(&source.name).select(selection.0);
            let input = reading.dtd.iter().fold(input.options(reading.options).strict(reading.is_strict), Input::dtd);
            let summary = if !query.selects_nodes() {
                query.values(input, |member, value| {
                    let member = member.map(str::to_owned);
                    outlet.send(match value {
                        Scalar::Number(number) => Item::Number(member, number),
                        Scalar::String(text) => Item::String(member, text),
                        Scalar::Boolean(value) => Item::Boolean(member, value),
                    })
                })?
            } else if wants_text {
                query.texts(input, |text| outlet.send(Item::Text(text.to_owned())))?
            } else {
                query.nodes(input, |found| {
                    let Found { member, path, offset, text, xml, .. } = found.clone();
                    outlet.send(Item::Match(member, (path, offset, text, xml)))
                })?
            };
            Ok(outlet.report(&source.name, &summary)?)
        });
        job.map(Items)
    }
}
