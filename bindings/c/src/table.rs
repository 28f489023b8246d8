//! A table as an Arrow C stream.

use crate::context::{Context, call, lines};
use crate::pointers::{c_message, handle, slot, text};
use crate::settings::Settings;
use crate::source::{Source, warnings};
use crate::status::{Failure, Status, XWRT_ERROR_IO, XWRT_ERROR_LIMIT, XWRT_ERROR_MEMORY, XWRT_ERROR_TABLE, caught};
use arrow_array::ffi::FFI_ArrowSchema;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use std::ffi::{CString, c_char};
use std::io;
use std::sync::{Arc, OnceLock};
use xwrt::table::arrow_schema::ArrowError;
use xwrt::table::{Batches, Error, Note, Table};

fn configure(rows: &str, source: &Source, settings: &Settings) -> Result<Table, Error> {
    let (table, parameters) = (Table::with_bindings(rows, &settings.bindings)?, settings.parameters);
    let table = settings.columns.iter().try_fold(table, |table, (name, expression)| table.column(name, expression))?;
    let table = settings.types.iter().try_fold(table, |table, (name, words)| table.column_type(name, words))?;
    let table = table.all_text(parameters.is_all_text).nested(parameters.is_nested).strict(parameters.is_strict);
    let table = parameters.result_limit.into_iter().fold(settings.dtd.iter().fold(table, Table::dtd), Table::limit);
    let bytes = source.bytes.clone();
    Ok(table.options(settings.unpacking()).source(&source.name, move || Ok(bytes.clone())))
}

struct Reader {
    /// After a failure, every call repeats it, so that it cannot pass for the end.
    batches: Result<Batches, Failure>,
    name: String,
    warnings: Arc<OnceLock<CString>>,
}

impl Reader {
    fn next_batch(&mut self) -> Result<Option<RecordBatch>, Failure> {
        let batches = self.batches.as_mut().map_err(|failure| failure.clone())?;
        let batch = batches.next().transpose()?;
        if batch.is_none() {
            // That one is about other programs' reading of a file.
            let notes = batches.notes().iter().filter(|note| !matches!(note, Note::SimilarNames(_)));
            let of_source = batches.summaries().iter().flat_map(|summary| warnings(&self.name, summary));
            self.warnings.get_or_init(|| lines(of_source.chain(notes.map(Note::to_string))));
        }
        Ok(batch)
    }
}

impl Iterator for Reader {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        let outcome = caught(|| self.next_batch()).inspect_err(|failure| self.batches = Err(failure.clone()));
        outcome.map_err(as_arrow).transpose()
    }
}

/// The variant decides which `errno` the consumer gets.
fn as_arrow(failure: Failure) -> ArrowError {
    let message = c_message(&failure.message).to_string_lossy().into_owned();
    match failure.status {
        XWRT_ERROR_IO => ArrowError::IoError(message, io::ErrorKind::Other.into()),
        XWRT_ERROR_MEMORY | XWRT_ERROR_LIMIT => ArrowError::MemoryError(message),
        _ => ArrowError::ExternalError(message.into()),
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_table(
    context: *mut Context,
    source: *const Source,
    rows: *const c_char,
    stream: *mut FFI_ArrowArrayStream,
) -> Status {
    unsafe {
        let stream = slot(stream, FFI_ArrowArrayStream::empty(), "stream");
        call(context, |state| {
            state.warnings = Arc::default();
            let (stream, source) = (stream?, handle(source, "source")?);
            let batches = configure(text(rows, "rows")?, source, &state.settings)?.batches()?;
            // Arrow's own callbacks cannot stop a panic, so a schema that C cannot take must fail here.
            let schema = batches.schema();
            FFI_ArrowSchema::try_from(&*schema).map_err(|error| Failure::new(XWRT_ERROR_TABLE, error))?;
            let reader =
                Reader { batches: Ok(batches), name: source.name.clone(), warnings: Arc::clone(&state.warnings) };
            *stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(reader, schema)));
            Ok(())
        })
    }
}
