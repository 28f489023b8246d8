//! From a block's coded containers to its groups: the dictionary, the pools, the directory and the back end.

use super::directory::{self, Part};
use super::families;
use super::pool::{Pool, Pools};
use crate::backend::{CoderSettings, Content, Uncoded};
use crate::base::fault::Fault;
use crate::base::parallel;
use crate::codec::{self, Output, WordSettings};
use crate::layout::group::Written;
use crate::split::Skeleton;

/// A block whose values are coded, apart from its text.
#[derive(Debug, Clone, Copy)]
pub(super) struct Coding<'a> {
    pub(super) text: &'a [u8],
    pub(super) skeleton: &'a Skeleton,
    pub(super) partners: &'a [Option<u32>],
    pub(super) words: Option<&'a WordSettings>,
    pub(super) threads: usize,
}

/// All of a block's streams, pooled for one back end.
#[derive(Debug)]
pub(super) struct Streams {
    pub(super) pools: Vec<Pool>,
    /// What decoding takes, besides the groups and the partners.
    pub(super) memory: u64,
    pub(super) has_dictionary: bool,
}

impl Coding<'_> {
    pub(super) fn streams(self, mut containers: Vec<Output>, coders: CoderSettings) -> Streams {
        let words = self.words.cloned().map(|words| words.before(coders.backend));
        let dictionary = codec::finish_texts(self.text, &mut containers, words.as_ref(), self.threads);
        let has_dictionary = dictionary.is_some();
        let (mut structure, codes) = (Output::default(), self.skeleton.write_structure());
        let mut memory = self.skeleton.memory(&codes);
        structure.stream(Content::Structure, codes);

        let outputs: Vec<_> = [structure, dictionary.unwrap_or_default()].into_iter().chain(containers).collect();
        let mut families = families::of_streams(&outputs, coders).into_iter();
        let (mut pools, mut parts) = (Pools::default(), Vec::new());
        for (output, &partner) in outputs.into_iter().zip([None, None].iter().chain(self.partners)) {
            memory += output.memory;
            let uses_dictionary = output.streams.iter().any(|stream| stream.content == Content::Words);
            let streams = output.streams.into_iter().map(|stream| pools.add(stream, families.next().flatten()));
            parts.push(Part { partner, uses_dictionary, header: output.header, streams: streams.collect() });
        }
        let mut bytes = Vec::new();
        self.skeleton.write_shapes(&mut bytes);
        let cuts = vec![bytes.len()];
        memory += directory::write(&parts, &mut bytes);
        let pools = [Pool { content: Content::Markup, bytes, cuts }].into_iter().chain(pools.finish()).collect();
        Streams { pools, memory, has_dictionary }
    }

    /// Codes each pool, unless `known` has its group at hand.
    pub(super) fn groups(
        self,
        pools: &[Pool],
        coders: CoderSettings,
        known: impl Fn(&Pool) -> Option<Written> + Sync,
    ) -> Result<Vec<Written>, Fault> {
        let all = pools.iter().map(|pool| pool.bytes.len()).sum();
        let code = |pool: &Pool| {
            let Pool { content, bytes, cuts } = pool;
            let settings = &coders.for_group(bytes.len(), all, self.text.len());
            // A group that would keep one thread busy after the others are done may use them too.
            let threads = if bytes.len() > all / 2 / self.threads { self.threads } else { 1 };
            known(pool).map_or_else(|| Written::new(&Uncoded { bytes, settings, content: *content, cuts, threads }), Ok)
        };
        parallel::map(self.threads, pools, |pool| pool.bytes.len(), code).into_iter().collect()
    }
}
