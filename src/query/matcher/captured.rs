//! The string values and the original bytes of the open elements that need them. Elements nest, so
//! one buffer of each kind serves all.

use super::Node;
use super::digest::digest;
use super::program::Program;
use crate::query::Goal;
use crate::query::forward::automaton::STRING;

/// An element that is larger than this, and may yet fail a predicate, is not held if the input can
/// be read again. It is most often the root, as in `//*[name = "x"]`.
const MAX_DOUBTFUL: usize = 8 << 20;

/// An open element that may match.
#[derive(Debug)]
struct Candidate {
    node: Node,
    depth: usize,
    /// Where its bytes start in `Captured::raw`.
    raw: usize,
}

#[derive(Debug, Default)]
pub(super) struct Captured {
    pub(super) text: Vec<u8>,
    pub(super) raw: Vec<u8>,
    /// Outermost first. There are none if matches are only counted.
    candidates: Vec<Candidate>,
    /// The length of their paths.
    path_bytes: usize,
}

impl Captured {
    pub(super) fn begin(&mut self, node: Node, depth: usize) {
        self.path_bytes += path_len(&node);
        self.candidates.push(Candidate { node, depth, raw: self.raw.len() });
    }

    /// Ends the innermost candidate, whose string value starts at `text`, and returns it if it passed.
    #[inline]
    pub(super) fn end(&mut self, passed: bool, goal: Goal, text: usize) -> Option<Node> {
        let Candidate { mut node, raw, .. } = self.candidates.pop()?;
        self.path_bytes -= path_len(&node);
        if !passed {
            return None;
        }
        match goal {
            _ if node.is_shed => {}
            Goal::Matches => node.bytes = self.raw[raw..].to_vec(),
            Goal::Texts => node.bytes = self.text[text..].to_vec(),
            Goal::Nodes => {
                node.bytes = self.raw[raw..].to_vec();
                node.detail.get_or_insert_default().text = self.text[text..].to_vec();
            }
            Goal::Count | Goal::Edit => {}
        }
        Some(node)
    }

    pub(super) fn memory(&self) -> usize {
        self.text.len() + self.raw.len() + size_of_val(&self.candidates[..]) + self.path_bytes
    }

    pub(super) fn nodes(&mut self) -> impl Iterator<Item = &mut Node> {
        self.candidates.iter_mut().map(|candidate| &mut candidate.node)
    }

    /// Lets go of all that it can. `starts` has, for each depth, where the string value starts.
    pub(super) fn shrink(&mut self, program: &Program, may_shed: bool, mut starts: Vec<&mut usize>) {
        if may_shed && program.late & program.result != 0 {
            for Candidate { node, depth, raw } in &mut self.candidates {
                let len =
                    if program.goal == Goal::Texts { self.text.len() - *starts[*depth] } else { self.raw.len() - *raw };
                node.is_shed |= len > MAX_DOUBTFUL;
            }
        }
        let held = self.candidates.iter().find(|candidate| !candidate.node.is_shed);
        let (unheld, whole_from) = held.map_or((self.raw.len(), usize::MAX), |held| (held.raw, held.depth));
        self.raw.drain(..unheld);
        self.candidates.iter_mut().for_each(|candidate| candidate.raw = candidate.raw.saturating_sub(unheld));

        let Some(constants) = &program.constants else { return };
        let digested = if program.goal.flags() & STRING != 0 { whole_from.min(starts.len()) } else { starts.len() };
        let end = starts.get(digested).map_or(self.text.len(), |start| **start);
        let mut short = Vec::new();
        for depth in 0..digested {
            let next = starts.get(depth + 1).map_or(end, |start| **start);
            let start = std::mem::replace(starts[depth], short.len());
            digest(&self.text[start..next], constants, &mut short);
        }
        starts[digested..].iter_mut().for_each(|start| **start = **start - end + short.len());
        self.text.splice(..end, short);
    }
}

fn path_len(node: &Node) -> usize {
    node.detail.as_ref().map_or(0, |detail| detail.path.len())
}
