//! Gathers streams into groups: small ones of like content together, a large one alone.

use super::directory::Place;
use crate::backend::Content;
use crate::codec::Stream;
use crate::scan::Span;

/// Tunable: a pool takes no more streams once it holds this much, so that threads can share a block.
const FULL_POOL: usize = 4 << 20;

#[derive(Debug)]
pub(super) struct Pool {
    pub(super) content: Content,
    pub(super) bytes: Vec<u8>,
    /// Where each stream after the first starts.
    pub(super) cuts: Vec<usize>,
}

/// A pool's streams, which are joined only once their whole length is known.
#[derive(Debug)]
struct OpenPool {
    content: Content,
    streams: Vec<Vec<u8>>,
    len: usize,
}

#[derive(Debug, Default)]
pub(super) struct Pools {
    groups: Vec<OpenPool>,
    /// The groups that still take streams, with their families.
    open: Vec<(usize, Option<usize>)>,
}

/// From this length on, a stream gains more from statistics of its own than from sharing a group.
fn alone_from(content: Content) -> usize {
    match content {
        Content::Symbols | Content::Noise | Content::Structure => 1 << 10,
        Content::Markup | Content::Text | Content::Words | Content::Letters => 1 << 20,
    }
}

impl Pools {
    /// A stream with a family is pooled with that family alone, whatever its size.
    pub(super) fn add(&mut self, stream: Stream, family: Option<usize>) -> Place {
        let Stream { content, bytes } = stream;
        let len = bytes.len();
        if len == 0 {
            return Place::default();
        }
        let is_alone = family.is_none() && len >= alone_from(content);
        // Short numeric streams are pooled whatever their kind: they are too short to repay separate statistics.
        let content = if !is_alone && matches!(content, Content::Noise | Content::Symbols) {
            Content::Structure
        } else {
            content
        };
        self.open.retain(|&(index, family)| family.is_some() || self.groups[index].len < FULL_POOL);
        let shared = self
            .open
            .iter()
            .copied()
            .find(|&(index, its)| !is_alone && its == family && self.groups[index].content == content);
        let Some((index, _)) = shared else {
            self.open.extend((!is_alone).then_some((self.groups.len(), family)));
            self.groups.push(OpenPool { content, streams: vec![bytes], len });
            return Place { group: self.groups.len() as u32, span: Span::new(0, len) };
        };
        let pool = &mut self.groups[index];
        pool.streams.push(bytes);
        pool.len += len;
        Place { group: index as u32 + 1, span: Span::new(pool.len - len, pool.len) }
    }

    pub(super) fn finish(self) -> impl Iterator<Item = Pool> {
        self.groups.into_iter().map(|OpenPool { content, streams, len }| {
            let mut streams = streams.into_iter();
            let (mut bytes, mut cuts) = (streams.next().unwrap_or_default(), Vec::new());
            bytes.reserve_exact(len - bytes.len());
            for stream in streams {
                cuts.push(bytes.len());
                bytes.extend_from_slice(&stream);
            }
            Pool { content, bytes, cuts }
        })
    }
}
