//! Runs the pipeline on one block's text: split, codecs, groups, back ends.

use super::PARTNER_COST;
use super::pool::Pool;
use super::streams::{Coding, Streams};
use crate::backend::{Backend, CoderSettings, Content};
use crate::base::column::Values;
use crate::base::fault::Fault;
use crate::base::parallel;
use crate::codec::{self, Neighbour, Output, Profile};
use crate::layout::group::Written;
use crate::layout::summary::BlockSummary;
use crate::options::Recipe;
use crate::scan::Nesting;
use crate::split::{self, Split};

// Tunable.
/// More shapes than this come of names that do not recur.
const CROWD_OF_SHAPES: usize = 30_000;
/// Shapes that take this fraction of a payload, or less, are of no account.
const TRIFLING_PART: usize = 64;

#[derive(Debug)]
pub(in crate::layout) struct Outcome {
    pub(in crate::layout) payload: Vec<u8>,
    pub(in crate::layout) memory: u64,
    pub(in crate::layout) nesting: Nesting,
    pub(in crate::layout) summary: BlockSummary,
    /// Signs of how well the layout suits the block: the number of shapes in the structure, whether
    /// the markup is unlike XML's, and the payload's bytes that hold noise.
    pub(in crate::layout) tags: usize,
    pub(in crate::layout) is_irregular: bool,
    pub(in crate::layout) noise: usize,
}

pub(in crate::layout) fn pack(text: &[u8], recipe: &Recipe, threads: usize) -> Result<Outcome, Fault> {
    let split = split::take_apart(text, recipe.split);
    let (containers, partners) = code_containers(text, &split, &recipe.codecs, threads);
    let summary = BlockSummary::draft(text, &split.containers, &containers, recipe.block_size);
    let Split { skeleton, containers: values, nesting } = split;
    let partnered = values.into_iter().zip(&partners).filter(|(_, partner)| partner.is_some());
    let partners_memory: u64 = partnered.map(|(values, _)| values.len() as u64 * PARTNER_COST).sum();
    let coding = Coding { text, skeleton: &skeleton, partners: &partners, words: recipe.words.as_ref(), threads };
    let coders = if skeleton.shapes.len() > CROWD_OF_SHAPES { recipe.coders.for_disorder() } else { recipe.coders };
    let (streams, groups) = code_streams(coding, containers, coders)?;

    let (mut written, mut noise) = (Written::default(), 0);
    for (group, pool) in groups.iter().zip(&streams.pools) {
        noise +=
            if pool.content == Content::Noise && pool.bytes.len() > text.len() / 4 { group.bytes.len() } else { 0 };
        written.append(group);
    }
    let memory = partners_memory + streams.memory + written.memory();
    let tags = skeleton.structure.len();
    // Tags that seldom recur say nothing if they take next to none of the payload, as around a few long arrays.
    let has_odd_tags = skeleton.shapes.len() > tags / 4 && groups[0].bytes.len() > written.bytes.len() / TRIFLING_PART;
    let is_irregular = skeleton.irregular || has_odd_tags || nesting.opened.depth() > tags / 4;
    let summary = summary.fit(&written.bytes);
    Ok(Outcome { payload: written.bytes, memory, nesting, summary, tags, is_irregular, noise })
}

/// Pools and codes the streams. Where a statistical back end does without a dictionary, LZMA with one may still
/// do better, so that is tried too. The text is short then, and the groups of numbers are coded only once.
fn code_streams(
    coding: Coding<'_>,
    containers: Vec<Output>,
    coders: CoderSettings,
) -> Result<(Streams, Vec<Written>), Fault> {
    let spare = matches!(coders.backend, Backend::Bwt | Backend::Ppmd).then(|| containers.clone());
    let streams = coding.streams(containers, coders);
    let spare = spare.filter(|_| !streams.has_dictionary);
    let groups = coding.groups(&streams.pools, coders, |_| None)?;
    let Some(rival) = spare
        .map(|spare| coding.streams(spare, CoderSettings { backend: Backend::Lzma, ..coders }))
        .filter(|rival| rival.has_dictionary)
    else {
        return Ok((streams, groups));
    };
    let known = |pool: &Pool| Some(groups[streams.pools.iter().position(|own| own.bytes == pool.bytes)?].clone());
    let rival_groups = coding.groups(&rival.pools, CoderSettings { backend: Backend::Lzma, ..coders }, known)?;
    let size = |groups: &[Written]| groups.iter().map(|group| group.bytes.len()).sum::<usize>();
    Ok(if size(&rival_groups) < size(&groups) { (rival, rival_groups) } else { (streams, groups) })
}

/// Codes each container, apart from its text, and returns them with their partners.
fn code_containers(
    text: &[u8],
    split: &Split,
    settings: &codec::Settings,
    threads: usize,
) -> (Vec<Output>, Vec<Option<u32>>) {
    let values = |container: usize| Values { bytes: text, spans: &split.containers[container] };
    let all: Vec<usize> = (0..split.containers.len()).collect();
    let weight = |&container: &usize| 16 * values(container).len();
    let profiles: Vec<Option<Profile>> =
        parallel::map(threads, &all, weight, |&container| settings.profile(values(container)));
    // A partner is decoded first, so it must have the lower number.
    let before = split.skeleton.lower_neighbours(&split.containers, settings.neighbours);
    let code = |&container: &usize| {
        let ids = if values(container).len() < settings.min_partnered { &[][..] } else { &before[container] };
        let neighbour = |&id: &u32| Neighbour { values: values(id as usize), profile: profiles[id as usize].as_ref() };
        let neighbours: Vec<Neighbour<'_>> = ids.iter().map(neighbour).collect();
        let (output, partner) = codec::encode(values(container), profiles[container].as_ref(), &neighbours, settings);
        (output, partner.map(|index| ids[index]))
    };
    let mut coded = parallel::map(threads, &all, weight, code);
    codec::link(values, &profiles, &mut coded, settings, threads);
    coded.into_iter().unzip()
}
