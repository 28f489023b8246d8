//! Asks the same of a plain document and of each form of archive, which must agree.

use xwrt::query::{Dtd, Edit, Error, Input, Query, Search, Warning};
use xwrt::{Form, Options};

/// The document itself; containers in one block and in many; a statistical level; the two tree forms.
pub fn forms(document: &[u8]) -> Vec<Vec<u8>> {
    let options = || Options::new().threads(1);
    let all = [
        options().level(1),
        options().level(1).block_size(1024),
        options().level(11),
        options().form(Form::Xbw),
        options().form(Form::Index),
    ];
    [document.to_vec()]
        .into_iter()
        .chain(all.iter().map(|options| xwrt::compress(document, options).unwrap()))
        .collect()
}

/// Enough markup that a packer takes a document apart and cuts it into several blocks.
pub fn filler() -> String {
    (0..150).map(|n| format!("<f n='{n}'>{}</f>", n * 7)).collect()
}

/// Text in which `§` stands for the filler and `\xNN` for a byte.
pub fn bytes(text: &str) -> Vec<u8> {
    let text = text.replace('§', &filler());
    let mut parts = text.split("\\x");
    let first = parts.next().unwrap().bytes();
    first
        .chain(
            parts.flat_map(|part| [u8::from_str_radix(&part[..2], 16).unwrap()].into_iter().chain(part[2..].bytes())),
        )
        .collect()
}

/// A document in every form.
pub struct Case {
    forms: Vec<Vec<u8>>,
    dtd: Option<Dtd>,
}

/// Results and warnings, or an error's message.
pub type Outcome = Result<(Vec<String>, Vec<String>), String>;

pub fn quietly(results: &[&str]) -> Outcome {
    Ok((results.iter().map(|&text| text.to_owned()).collect(), Vec::new()))
}

/// An unknown entity comes with its offset only where that costs nothing.
fn words(warning: &Warning) -> String {
    if let Warning::UnknownEntity { name, .. } = warning { format!("unknown {name}") } else { warning.to_string() }
}

impl Case {
    pub fn new(text: &str) -> Self {
        Self::of(&bytes(text))
    }

    pub fn of(document: &[u8]) -> Self {
        Self { forms: forms(document), dtd: None }
    }

    pub fn with_dtd(self, files: &[&str]) -> Self {
        Self { dtd: Some(Dtd::new(files.iter().map(|file| bytes(file))).unwrap()), ..self }
    }

    #[track_caller]
    fn agreed<T: PartialEq + std::fmt::Debug>(&self, ask: impl Fn(Input<'_>) -> Result<T, Error>) -> Result<T, String> {
        let mut outcomes = self.forms.iter().map(|form| {
            let input = self.dtd.iter().fold(Input::from(form), Input::dtd);
            ask(input).map_err(|error| error.to_string())
        });
        let plain = outcomes.next().unwrap();
        for (form, outcome) in outcomes.enumerate() {
            assert_eq!(outcome, plain, "archive {form} differs from the plain document");
        }
        plain
    }

    #[track_caller]
    pub fn texts(&self, expression: &str) -> Outcome {
        self.agreed(|input| {
            let mut texts = Vec::new();
            let summary = Query::new(expression)?.texts(input, |text| {
                texts.push(text.to_owned());
                Ok(())
            })?;
            Ok((texts, summary.warnings.iter().map(words).collect()))
        })
    }

    /// With every warning an error.
    #[track_caller]
    pub fn strict_count(&self, expression: &str) -> Result<u64, String> {
        self.agreed(|input| Ok(Query::new(expression)?.count(input.strict(true))?.count))
    }

    #[track_caller]
    pub fn hits(&self, search: &Search) -> Outcome {
        self.agreed(|input| {
            let mut values = Vec::new();
            let summary = search.hits(input, |hit| {
                values.push(hit.value.clone());
                Ok(())
            })?;
            Ok((values, summary.warnings.iter().map(words).collect()))
        })
    }

    #[track_caller]
    pub fn grep(&self, pattern: &str) -> Outcome {
        self.hits(&Search::new([pattern]).unwrap())
    }

    /// The document after the edit.
    #[track_caller]
    pub fn edited(&self, expression: &str, edit: &Edit) -> Result<Vec<u8>, String> {
        self.agreed(|input| {
            let mut output = Vec::new();
            Query::new(expression)?.edit(&edit.clone().verify(true), input, &mut output)?;
            Ok(if output.starts_with(&xwrt::MAGIC) { xwrt::decompress(&output)? } else { output })
        })
    }
}

#[track_caller]
pub fn assert_fails<T: std::fmt::Debug>(outcome: Result<T, String>, words: &str) {
    assert!(outcome.as_ref().is_err_and(|error| error.contains(words)), "{words}: {outcome:?}");
}
