//! Sorts a tar block's bytes into its list and its sections, and packs each.

use super::list::{IN_LIST, ListWriter, Section};
use super::walk::{Walk, starts_as_tar};
use crate::base::fault::Fault;
use crate::layout::{self, Description, Layout, Packed};
use crate::options::{Form, Recipe};
use crate::scan::Nesting;
use crate::scan::encoding::Encoding;
use std::ops::Range;

// Tunable.
/// A longer extension goes to a section, so that the list stays quick to read.
const MAX_IN_LIST: usize = 16 << 10;
/// So many of a member's first bytes tell its kind.
const SAMPLE: usize = 256;

/// Which members are packed together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Markup(Encoding),
    Text,
    Binary,
}

impl Kind {
    fn of(bytes: &[u8]) -> Self {
        let sample = &bytes[..bytes.len().min(SAMPLE)];
        let text = sample.strip_prefix("\u{feff}".as_bytes()).unwrap_or(sample);
        match Encoding::by_first_bytes(sample) {
            Some(encoding) if bytes.len().is_multiple_of(2) => Self::Markup(encoding),
            _ if text.trim_ascii_start().starts_with(b"<") => Self::Markup(Encoding::Bytes),
            _ if sample.iter().any(|&byte| byte < b'\t') => Self::Binary,
            _ => Self::Text,
        }
    }
}

/// Each section's kind, and its members' bytes as ranges of the block.
#[derive(Default)]
struct Sections(Vec<(Kind, Vec<Range<usize>>)>);

impl Sections {
    /// Files a member, and returns the number of its section, counted from 1.
    fn add(&mut self, block: &[u8], body: Range<usize>) -> u8 {
        let kind = Kind::of(&block[body.clone()]);
        let index = self.0.iter().position(|(known, _)| *known == kind).unwrap_or_else(|| {
            self.0.push((kind, Vec::new()));
            self.0.len() - 1
        });
        self.0[index].1.push(body);
        index as u8 + 1
    }
}

/// Packs a block that starts with a tar header; `None` for any other. A tree form takes a tar file as it comes.
pub(crate) fn pack(block: &[u8], recipe: &Recipe, threads: usize) -> Result<Option<Packed>, Fault> {
    if recipe.form != Form::Containers || !starts_as_tar(block) {
        return Ok(None);
    }
    let (mut list, mut members, mut walk) = (ListWriter::default(), Sections::default(), Walk::new(block));
    let within = |at: u64| at.min(block.len() as u64) as usize;
    for entry in walk.by_ref() {
        let (end, padded) = (within(entry.start as u64 + entry.len), within(entry.end()));
        // Padding that is not all zeros counts among the member's bytes.
        let body =
            entry.start..if block[end..padded].iter().fold(0, |all, byte| all | byte) == 0 { end } else { padded };
        let is_listed = body.is_empty() || (entry.is_extension && body.len() <= MAX_IN_LIST);
        let section = if is_listed { IN_LIST } else { members.add(block, body.clone()) };
        list.push(Some(entry.header), &block[body], section);
    }
    let rest = within(walk.at)..block.len();
    if !rest.is_empty() {
        list.push(None, &block[rest.clone()], members.add(block, rest));
    }

    let (mut sections, mut payloads, mut nesting) = (Vec::new(), Vec::new(), Nesting::default());
    let recipe = &Recipe { coders: recipe.coders.for_members(), ..recipe.clone() };
    for (kind, ranges) in members.0 {
        let encoding = if let Kind::Markup(encoding) = kind { encoding } else { Encoding::Bytes };
        let packed = match &ranges[..] {
            [only] => layout::pack(&block[only.clone()], encoding, recipe, threads)?,
            _ => {
                let parts: Vec<&[u8]> = ranges.iter().map(|range| &block[range.clone()]).collect();
                layout::pack(&parts.concat(), encoding, recipe, threads)?
            }
        };
        // A member that is longer than a block goes on in the next, inside these elements.
        if walk.at > block.len() as u64 && ranges.last().is_some_and(|last| last.end == block.len()) {
            nesting = packed.nesting;
        }
        sections.push(Section { description: packed.description, payload_len: packed.payload.len() });
        payloads.push(packed.payload);
    }
    let (front, list_memory) = list.finish(&sections, recipe.coders)?;
    payloads.insert(0, front);
    let memory = list_memory + sections.iter().map(Section::memory).sum::<u64>();
    let description = Description { layout: Layout::Tar, encoding: Encoding::Bytes, len: block.len(), memory };
    Ok(Some(Packed { description, payload: payloads.concat(), nesting, summary: Default::default() }))
}
