//! Answers a query from the index, or declines it and leaves it to the ordinary evaluator.
//!
//! It declines what it does not know, a document that is not well-formed, and whatever would take
//! longer than decoding the archive. Nothing is given out before the whole answer is known.

mod filter;
mod search;
mod steps;

use super::Error;
use super::document::{Document, Node};
use super::prologs::Prologs;
use crate::DecodeOptions;
use crate::query::forward::Step;
use crate::query::syntax::NodeKind;
use crate::query::{Goal, Summary};
use crate::scan::Scanner;
use crate::scan::encoding::Encoding;
use crate::xml::{Charset, Reading};
use std::io::{Read, Seek};

/// Effort is counted in steps through an FM-index. One takes about as long as decoding and
/// evaluating this many bytes of the document.
const BYTES_PER_STEP: u64 = 8;
/// The least is a few milliseconds' worth; the most also bounds the memory of an answer.
const EFFORT: std::ops::RangeInclusive<u64> = 1 << 18..=1 << 26;
/// The effort of a move among the labels.
const MOVE: usize = 4;

/// Why there is no answer.
#[derive(Debug)]
enum Halt {
    Declined,
    Failed(crate::Error),
}

type Result<T, E = Halt> = std::result::Result<T, E>;

impl From<crate::Error> for Halt {
    fn from(error: crate::Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        if let Error::Input(error) = error { Self::Failed(error) } else { Self::Declined }
    }
}

fn require(holds: bool) -> Result<()> {
    if holds { Ok(()) } else { Err(Halt::Declined) }
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) summary: Summary,
    pub(crate) encoding: Encoding,
    /// Each match's bytes or characters, in document order, with UTF-16 as UTF-8.
    pub(crate) matches: Vec<Vec<u8>>,
}

struct IndexEvaluator<'d, 'a> {
    document: &'d Document<'a>,
    prologs: Prologs,
    /// What is left to spend.
    effort: usize,
}

/// `None` unless `input` is an index that suits the query.
pub(crate) fn route(
    input: impl Read + Seek,
    (options, reading): (&DecodeOptions, &Reading),
    steps: &[Step],
    goal: Goal,
) -> Result<Option<Answer>, crate::Error> {
    // The ordinary reader has the right words for whatever is wrong with the headers.
    let Ok(document) = Document::open(input, options) else { return Ok(None) };
    match IndexEvaluator::new(&document, options, reading).and_then(|mut evaluator| evaluator.answer(steps, goal)) {
        Ok(answer) => Ok(Some(answer)),
        Err(Halt::Declined) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

impl<'d, 'a> IndexEvaluator<'d, 'a> {
    fn new(document: &'d Document<'a>, options: &DecodeOptions, reading: &Reading) -> Result<Self> {
        require(document.is_tidy && !document.trees.is_empty())?;
        let effort = (document.len / BYTES_PER_STEP).clamp(*EFFORT.start(), *EFFORT.end());
        let effort = effort.min(options.memory_limit.unwrap_or(u64::MAX) / BYTES_PER_STEP) as usize;
        let prologs = Prologs::read(document, reading)?;
        require(prologs.show_all(document)?)?;
        Ok(Self { document, prologs, effort })
    }

    fn spend(&mut self, effort: usize) -> Result<()> {
        self.effort = self.effort.checked_sub(effort).ok_or(Halt::Declined)?;
        Ok(())
    }

    /// The bytes that spell `text` in the document, and never anything else.
    fn spelling<'t>(&self, text: &'t [u8]) -> Result<&'t [u8]> {
        require(self.prologs.resolvers.iter().all(|resolver| match resolver.charset() {
            Charset::Utf8 | Charset::Ascii => true,
            Charset::Latin1 => text.is_ascii(),
            Charset::Other(encoding) => text.is_ascii() && encoding.is_single_byte(),
        }))?;
        Ok(text)
    }

    /// Splits off a last step to a named attribute.
    fn attribute_of<'s>(&self, steps: &'s [Step]) -> Result<(&'s [Step], Option<&'s [u8]>)> {
        let Some((last, elements)) = steps.split_last().filter(|(last, _)| last.kind == NodeKind::Attribute) else {
            return Ok((steps, None));
        };
        let name = last.exact_name().ok_or(Halt::Declined)?;
        require(!last.descendant && last.predicates.is_empty() && !name.starts_with("xmlns"))?;
        // An index has no node for a default.
        let mut defaults = self.prologs.resolvers.iter().flat_map(|resolver| resolver.default_names());
        require(!defaults.any(|default| default == name.as_bytes()))?;
        Ok((elements, Some(self.spelling(name.as_bytes())?)))
    }

    fn answer(&mut self, steps: &[Step], goal: Goal) -> Result<Answer> {
        let (steps, attribute) = self.attribute_of(steps)?;
        let (mut selection, unlisted) = self.path(steps, goal == Goal::Count && attribute.is_none())?;
        let (mut count, mut matches) = (unlisted, Vec::new());
        if goal == Goal::Count {
            for elements in &selection {
                count += self.ranks(elements, attribute)?.map_or(0, |(_, ranks)| ranks.len());
            }
        } else {
            if attribute.is_some() {
                selection = self.filter(selection, attribute, None, None)?;
            }
            for element in self.in_document_order(&selection)? {
                matches.push(match (goal, attribute) {
                    (Goal::Texts, _) => self.characters(element, attribute)?,
                    (_, Some(name)) => self.attribute_bytes(element, name)?,
                    _ => self.bytes(element)?,
                });
            }
            count = matches.len();
        }
        // The ordinary evaluator gives the warnings.
        require(!self.prologs.is_in_doubt())?;
        let document = self.document;
        let summary = Summary {
            count: count as u64,
            original_bytes: document.len,
            decoded_bytes: document.store.decoded(),
            blocks: document.trees.len() as u64,
            trailing_data: document.trailing_data,
            from_index: true,
            ..Summary::default()
        };
        Ok(Answer { summary, encoding: document.encoding, matches })
    }

    fn bytes(&mut self, element: Node) -> Result<Vec<u8>> {
        let bytes = self.document.bytes(element, self.effort)?;
        self.spend(bytes.len() + MOVE)?;
        self.prologs.examine(self.document, element, &bytes)?;
        Ok(bytes)
    }

    /// An attribute of the element, with its name and quotes.
    fn attribute_bytes(&mut self, element: Node, name: &[u8]) -> Result<Vec<u8>> {
        let tag = self.document.bytes(element, 0)?;
        self.spend(tag.len() + MOVE)?;
        self.prologs.examine(self.document, element, &tag)?;
        let mut scanner = Scanner::new(&tag);
        scanner.next();
        let attribute = scanner.attributes().iter().find(|attribute| attribute.name.of(&tag) == name);
        let span = attribute.and_then(|a| Some(a.name.start as usize..a.value?.range().end + a.quote.iter().len()));
        Ok(tag[span.ok_or(Halt::Declined)?].to_vec())
    }

    /// The string value of an element, or of an attribute that it has.
    fn characters(&mut self, element: Node, attribute: Option<&[u8]>) -> Result<Vec<u8>> {
        if self.prologs.resolvers.len() > 1 {
            self.spend(MOVE * self.document.lineage(element)?.len())?;
        }
        let text = match attribute {
            Some(name) => {
                let id = self.document.trees[element.block].alphabet().find(name);
                let hole = self.document.label(element)?.field(id).ok_or(Halt::Declined)?;
                self.prologs.attribute(self.document, element, name, hole)?
            }
            None => {
                let bytes = self.bytes(element)?;
                self.prologs.text(self.document, element, &bytes)?
            }
        };
        self.spend(text.len() + MOVE)?;
        Ok(text)
    }
}
