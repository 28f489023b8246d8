//! XPath queries, whose results go to a callback.

use crate::context::{Context, call, lines};
use crate::pointers::{handle, null, text};
use crate::settings::Settings;
use crate::source::{Source, warnings};
use crate::status::{Status, XWRT_ERROR_NULL, about};
use std::ffi::{c_char, c_int, c_void};
use std::sync::Arc;
use std::{io, ptr};
use xwrt::query::{Error, Input, Query, Scalar, Summary};

const XWRT_NODE: c_int = 1;
const XWRT_NUMBER: c_int = 2;
const XWRT_STRING: c_int = 3;
const XWRT_BOOLEAN: c_int = 4;

const XWRT_TEXT: c_int = 0;
const XWRT_XML: c_int = 1;
const XWRT_PATH: c_int = 2;
const XWRT_MEMBER: c_int = 3;

type Callback = Option<unsafe extern "C" fn(user: *mut c_void, result: *const QueryResult) -> c_int>;

/// One is filled anew for each result of a query.
#[derive(Default)]
struct QueryResult {
    kind: c_int,
    number: Option<f64>,
    offset: Option<u64>,
    /// Each with its final zero byte, or empty if the result lacks it.
    fields: [Vec<u8>; 4],
}

impl QueryResult {
    fn set(&mut self, field: c_int, text: Option<&str>) {
        let bytes = &mut self.fields[field as usize];
        bytes.clear();
        if let Some(text) = text {
            bytes.extend_from_slice(text.as_bytes());
            bytes.push(0);
        }
    }
}

fn evaluate(
    query: &Query,
    source: &Source,
    settings: &Settings,
    mut give: impl FnMut(&QueryResult) -> io::Result<()>,
) -> Result<Summary, Error> {
    let input = Input::from(&source.bytes).name(&source.name).options(settings.unpacking());
    let input = settings.dtd.iter().fold(input.strict(settings.parameters.is_strict), Input::dtd);
    let input = settings.parameters.result_limit.into_iter().fold(input, Input::limit);
    let mut result = QueryResult { kind: XWRT_NODE, ..QueryResult::default() };
    if !query.selects_nodes() {
        query.values(input, |member, value| {
            (result.kind, result.number) = match value {
                Scalar::Number(number) => (XWRT_NUMBER, Some(number)),
                Scalar::String(_) => (XWRT_STRING, None),
                Scalar::Boolean(holds) => (XWRT_BOOLEAN, Some(holds.into())),
            };
            result.set(XWRT_TEXT, Some(&value.to_string()));
            result.set(XWRT_MEMBER, member);
            give(&result)
        })
    } else if settings.parameters.is_text_only {
        query.texts(input, |text| {
            result.set(XWRT_TEXT, Some(text));
            give(&result)
        })
    } else {
        query.nodes(input, |found| {
            result.offset = Some(found.offset);
            result.set(XWRT_TEXT, Some(&found.text));
            result.set(XWRT_XML, Some(&found.xml));
            result.set(XWRT_PATH, Some(&found.path));
            result.set(XWRT_MEMBER, found.member.as_deref());
            give(&result)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_query(
    context: *mut Context,
    source: *const Source,
    expression: *const c_char,
    callback: Callback,
    user: *mut c_void,
) -> Status {
    unsafe {
        call(context, |state| {
            state.warnings = Arc::default();
            let (source, callback) = (handle(source, "source")?, callback.ok_or_else(|| null("callback"))?);
            let query = Query::with_bindings(text(expression, "expression")?, &state.settings.bindings)?;
            let mut is_stopped = false;
            let outcome = evaluate(&query, source, &state.settings, |result| {
                is_stopped = is_stopped || callback(user, result) != 0;
                if is_stopped { Err(io::Error::other("the callback ended the query")) } else { Ok(()) }
            });
            if !is_stopped {
                let summary = about(&source.name, outcome)?;
                state.warnings = Arc::new(lines(warnings(&source.name, &summary)).into());
            }
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_result_kind(result: *const QueryResult) -> c_int {
    unsafe { result.as_ref() }.map_or(XWRT_ERROR_NULL, |result| result.kind)
}

unsafe fn field_of<'a>(result: *const QueryResult, field: c_int) -> Option<&'a Vec<u8>> {
    unsafe { result.as_ref() }?.fields.get(usize::try_from(field).ok()?).filter(|bytes| !bytes.is_empty())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_result_string(result: *const QueryResult, field: c_int) -> *const c_char {
    unsafe { field_of(result, field) }.map_or(ptr::null(), |bytes| bytes.as_ptr().cast())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_result_size(result: *const QueryResult, field: c_int) -> usize {
    unsafe { field_of(result, field) }.map_or(0, |bytes| bytes.len() - 1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_result_number(result: *const QueryResult) -> f64 {
    unsafe { result.as_ref() }.and_then(|result| result.number).unwrap_or(f64::NAN)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_result_offset(result: *const QueryResult) -> i64 {
    unsafe { result.as_ref() }.and_then(|result| result.offset).map_or(-1, u64::cast_signed)
}
