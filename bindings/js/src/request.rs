//! A job's description. The JavaScript side has checked the types of its fields.

use crate::failure::Failure;
use crate::host;
use serde_json::Value;
use std::io::{self, Read};
use xwrt::collection::Selection;
use xwrt::query::{Bindings, Dtd, Input};
use xwrt::{Base, DecodeOptions, Model, Options, Source};

pub(crate) struct Request(Value);

impl Request {
    pub(crate) fn read(len: u32) -> Result<Self, Failure> {
        let parsed = serde_json::from_slice(&host::request(len));
        parsed.map(Self).map_err(|error| Failure::Named("OptionError", format!("an argument is malformed: {error}")))
    }

    pub(crate) fn text(&self, key: &str) -> &str {
        self.0[key].as_str().unwrap_or_default()
    }

    pub(crate) fn number(&self, key: &str) -> Option<u64> {
        self.0[key].as_u64()
    }

    pub(crate) fn flag(&self, key: &str) -> bool {
        self.0[key].as_bool().unwrap_or_default()
    }

    fn list(&self, key: &str) -> impl Iterator<Item = &Value> {
        self.0[key].as_array().into_iter().flatten()
    }

    /// Names with their values, in order.
    pub(crate) fn pairs(&self, key: &str) -> impl Iterator<Item = (&str, &str)> {
        self.list(key).filter_map(|pair| pair[0].as_str().zip(pair[1].as_str()))
    }

    /// The sources that have this role, each with its name.
    fn sources(&self, role: &str) -> Vec<(Source, &str)> {
        let all = self.list("sources").enumerate().filter(|(_, one)| one["role"] == role);
        all.filter_map(|(number, one)| Some((host::source(number, one["size"].as_u64()?), one["name"].as_str()?)))
            .collect()
    }

    /// The input with its name. A transform stream has none.
    pub(crate) fn source(&self) -> Option<(Source, &str)> {
        self.sources("input").pop()
    }

    pub(crate) fn named_source(&self) -> (Source, &str) {
        self.source().expect("only a transform stream lacks a source")
    }

    pub(crate) fn reader(&self) -> Box<dyn Read> {
        match self.source() {
            Some((source, _)) => Box::new(source.reader()),
            None => Box::new(host::Pushed),
        }
    }

    fn contents(&self, role: &str) -> io::Result<Vec<Vec<u8>>> {
        let read = |(source, _): &(Source, _)| {
            let mut bytes = Vec::new();
            source.reader().read_to_end(&mut bytes).map(|_| bytes)
        };
        self.sources(role).iter().map(read).collect()
    }

    fn models(&self) -> Result<Vec<Model>, Failure> {
        self.contents("model")?.iter().map(|file| Ok(Model::from_bytes(file)?)).collect()
    }

    fn bases(&self) -> impl Iterator<Item = Base> {
        self.sources("patchFrom").into_iter().map(|(source, name)| Base::new(source, name))
    }

    pub(crate) fn dtd(&self) -> Result<Option<Dtd>, Failure> {
        let files = self.contents("dtd")?;
        Ok((!files.is_empty()).then(|| Dtd::new(files)).transpose()?)
    }

    pub(crate) fn packing(&self) -> Result<Options, Failure> {
        let narrow = |key| self.number(key).map(|value| u32::try_from(value).unwrap_or(u32::MAX));
        let options = narrow("level").into_iter().fold(Options::new().threads(1), Options::level);
        let options = narrow("blockSize").into_iter().fold(options, |options, len| options.block_size(len as usize));
        let options = self.number("memoryLimit").into_iter().fold(options, Options::memory_limit);
        let options = self.models()?.iter().fold(options, Options::model);
        Ok(self.bases().fold(options, |options, base| options.patch_from(&base)))
    }

    pub(crate) fn reading(&self) -> Result<DecodeOptions, Failure> {
        let options = DecodeOptions::new().threads(1);
        let options = self.number("memoryLimit").into_iter().fold(options, DecodeOptions::memory_limit);
        let options = self.number("outputLimit").into_iter().fold(options, DecodeOptions::output_limit);
        let options = self.models()?.iter().fold(options, DecodeOptions::model);
        Ok(self.bases().fold(options, |options, base| options.patch_from(&base)))
    }

    pub(crate) fn bindings(&self) -> Bindings {
        let bindings = self.pairs("namespaces").fold(Bindings::new(), |all, (prefix, uri)| all.namespace(prefix, uri));
        self.pairs("variables").fold(bindings, |all, (name, value)| all.variable(name, value))
    }

    /// The member that is chosen by its name.
    pub(crate) fn member(&self) -> Option<&str> {
        self.0["member"].as_str()
    }

    pub(crate) fn selection(&self) -> Selection {
        let all = self.member().into_iter().fold(Selection::new(), Selection::member);
        self.number("member").into_iter().fold(all, |all, number| all.numbers(number..number + 1))
    }

    pub(crate) fn input(&self) -> Result<Input<'static>, Failure> {
        let (source, name) = self.named_source();
        let input = Input::from(source).name(name).select(self.selection()).options(self.reading()?);
        let input = self.number("limit").into_iter().fold(input.strict(self.flag("strict")), Input::limit);
        Ok(self.dtd()?.iter().fold(input, Input::dtd))
    }
}
