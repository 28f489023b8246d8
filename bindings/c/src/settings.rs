//! The setters, and the library's options that they add up to.

use crate::context::{Context, call};
use crate::pointers::{handle, text};
use crate::source::Source;
use crate::status::{Failure, Status, XWRT_ERROR_ARGUMENT, about};
use std::ffi::{c_char, c_int};
use std::io::Read;
use xwrt::query::{Bindings, Dtd};
use xwrt::{Base, DecodeOptions, Model, Options};

const XWRT_LEVEL: c_int = 1;
const XWRT_THREADS: c_int = 2;
const XWRT_BLOCK_SIZE: c_int = 3;
const XWRT_MEMORY_LIMIT: c_int = 4;
const XWRT_OUTPUT_LIMIT: c_int = 5;
const XWRT_RESULT_LIMIT: c_int = 6;
const XWRT_STRICT: c_int = 7;
const XWRT_TEXT_ONLY: c_int = 8;
const XWRT_ALL_TEXT: c_int = 9;
const XWRT_NESTED: c_int = 10;

#[derive(Default, Clone, Copy)]
pub struct Parameters {
    level: Option<u32>,
    threads: Option<usize>,
    block_size: Option<usize>,
    memory_limit: Option<u64>,
    output_limit: Option<u64>,
    pub result_limit: Option<u64>,
    pub is_strict: bool,
    pub is_text_only: bool,
    pub is_all_text: bool,
    pub is_nested: bool,
}

impl Parameters {
    fn with(mut self, parameter: c_int, value: u64) -> Result<Self, Failure> {
        let invalid = |why: &str| Failure::new(XWRT_ERROR_ARGUMENT, format_args!("parameter {parameter} {why}"));
        let out_of_range = |_| invalid(&format!("cannot be {value}"));
        let flag = || if value <= 1 { Ok(value == 1) } else { Err(invalid(&format!("must be 0 or 1, not {value}"))) };
        let unless_zero = Some(value).filter(|&value| value > 0);
        match parameter {
            XWRT_LEVEL => self.level = Some(value.try_into().map_err(out_of_range)?),
            XWRT_THREADS => self.threads = Some(value.try_into().map_err(out_of_range)?),
            XWRT_BLOCK_SIZE => self.block_size = unless_zero.map(usize::try_from).transpose().map_err(out_of_range)?,
            XWRT_MEMORY_LIMIT => self.memory_limit = unless_zero,
            XWRT_OUTPUT_LIMIT => self.output_limit = unless_zero,
            XWRT_RESULT_LIMIT => self.result_limit = unless_zero,
            XWRT_STRICT => self.is_strict = flag()?,
            XWRT_TEXT_ONLY => self.is_text_only = flag()?,
            XWRT_ALL_TEXT => self.is_all_text = flag()?,
            XWRT_NESTED => self.is_nested = flag()?,
            _ => return Err(invalid("is not known to this release")),
        }
        self.packing().validate()?;
        Ok(self)
    }

    /// A C program expects no threads that it has not asked for.
    fn threads(self) -> usize {
        self.threads.unwrap_or(1)
    }

    fn packing(self) -> Options {
        let options = self.level.into_iter().fold(Options::new().threads(self.threads()), Options::level);
        let options = self.block_size.into_iter().fold(options, Options::block_size);
        self.memory_limit.into_iter().fold(options, Options::memory_limit)
    }

    fn unpacking(self) -> DecodeOptions {
        let options = DecodeOptions::new().threads(self.threads());
        let options = self.memory_limit.into_iter().fold(options, DecodeOptions::memory_limit);
        self.output_limit.into_iter().fold(options, DecodeOptions::output_limit)
    }
}

#[derive(Default)]
pub struct Settings {
    pub parameters: Parameters,
    models: Vec<Model>,
    bases: Vec<Base>,
    dtd_files: Vec<Vec<u8>>,
    pub dtd: Option<Dtd>,
    pub bindings: Bindings,
    /// Names, each with its expression.
    pub columns: Vec<(String, String)>,
    /// Names, each with its type.
    pub types: Vec<(String, String)>,
}

impl Settings {
    pub fn packing(&self) -> Options {
        self.bases.iter().fold(self.models.iter().fold(self.parameters.packing(), Options::model), Options::patch_from)
    }

    pub fn unpacking(&self) -> DecodeOptions {
        let options = self.models.iter().fold(self.parameters.unpacking(), DecodeOptions::model);
        self.bases.iter().fold(options, DecodeOptions::patch_from)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_set(context: *mut Context, parameter: c_int, value: u64) -> Status {
    unsafe {
        call(context, |state| {
            state.settings.parameters = state.settings.parameters.with(parameter, value)?;
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_add_model(context: *mut Context, model: *const Source) -> Status {
    unsafe { call(context, |state| handle(model, "model")?.model().map(|model| state.settings.models.push(model))) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_add_base(context: *mut Context, base: *const Source) -> Status {
    unsafe { call(context, |state| handle(base, "base").map(|source| state.settings.bases.push(source.base.clone()))) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_add_dtd(context: *mut Context, dtd: *const Source) -> Status {
    unsafe {
        call(context, |state| {
            let (Source { name, bytes, .. }, mut file) = (handle(dtd, "dtd")?, Vec::new());
            about(name, bytes.reader().read_to_end(&mut file))?;
            state.settings.dtd = Some(about(name, Dtd::new(state.settings.dtd_files.iter().chain([&file])))?);
            state.settings.dtd_files.push(file);
            Ok(())
        })
    }
}

/// The body of a setter that takes two strings.
unsafe fn set_pair(
    context: *mut Context,
    [first, second]: [(*const c_char, &str); 2],
    set: impl FnOnce(&mut Settings, String, String),
) -> Status {
    unsafe {
        call(context, |state| {
            set(&mut state.settings, text(first.0, first.1)?.into(), text(second.0, second.1)?.into());
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_bind_variable(context: *mut Context, name: *const c_char, value: *const c_char) -> Status {
    let bind = |all: &mut Settings, name, value| all.bindings = std::mem::take(&mut all.bindings).variable(name, value);
    unsafe { set_pair(context, [(name, "name"), (value, "value")], bind) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_bind_namespace(context: *mut Context, prefix: *const c_char, uri: *const c_char) -> Status {
    let bind = |all: &mut Settings, name, uri| all.bindings = std::mem::take(&mut all.bindings).namespace(name, uri);
    unsafe { set_pair(context, [(prefix, "prefix"), (uri, "uri")], bind) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_add_column(context: *mut Context, name: *const c_char, expression: *const c_char) -> Status {
    let add = |all: &mut Settings, name, expression| all.columns.push((name, expression));
    unsafe { set_pair(context, [(name, "name"), (expression, "expression")], add) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_set_column_type(context: *mut Context, name: *const c_char, words: *const c_char) -> Status {
    let set = |all: &mut Settings, name, words| {
        all.types.retain(|(other, _)| *other != name);
        all.types.push((name, words));
    };
    unsafe { set_pair(context, [(name, "name"), (words, "type")], set) }
}
