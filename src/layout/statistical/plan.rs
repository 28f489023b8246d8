//! How each container is predicted: which others tell most about it, and whether its numbers are
//! coded as steps. A rule's bytes are frozen; every number that chooses one is tunable.

use super::numeral::{MAX_DIGITS, Numeral};
use super::steps::MAX_REACH;
use crate::backend::mix::hash;
use crate::backend::mix::text::{hash_value, is_prose};
use crate::base::estimate::{log2, windows};
use crate::base::fault::Fault;
use crate::base::sort;
use crate::base::wire::{Reader, put_size};
use crate::scan::Span;
use crate::split::{Split, align};

/// Fewer values than this do not repay a rule.
const MIN_VALUES: usize = 24;
const NEIGHBOURS: usize = 16;
const SAMPLE_WINDOWS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Rule {
    pub(super) prose: bool,
    /// The containers whose latest values are contexts, the most telling first.
    pub(super) partners: [u16; 3],
    /// The container whose latest value this one's may start like.
    pub(super) source: u16,
    /// A value may be a step of less than two to this power from the latest number in `base`;
    /// never, if 0.
    pub(super) reach: u8,
    pub(super) base: u16,
    /// The width of a typical step.
    pub(super) pivot: u8,
    /// See `Numeral::find`.
    pub(super) scale: u8,
}

impl Rule {
    /// Other containers are written as distances back, so that like rules give like bytes.
    pub(super) fn write(&self, container: usize, containers: usize, out: &mut Vec<u8>) {
        out.extend([u8::from(self.prose) | self.reach << 1, self.scale, self.pivot]);
        for other in self.partners.into_iter().chain([self.source, self.base]) {
            put_size(out, (container + containers - usize::from(other)) % containers);
        }
    }

    pub(super) fn read(container: usize, containers: usize, reader: &mut Reader<'_>) -> Result<Self, Fault> {
        let head = reader.size(usize::from(MAX_REACH) << 1 | 1)? as u8;
        let scale = reader.size(MAX_DIGITS)? as u8;
        let pivot = reader.size(MAX_REACH.into())? as u8;
        let mut other = || Ok(((container + containers - reader.size(containers)?) % containers) as u16);
        let (partners, source, base) = ([other()?, other()?, other()?], other()?, other()?);
        Ok(Self { prose: head & 1 != 0, partners, source, reach: head >> 1, base, pivot, scale })
    }
}

/// Some of a container's values, each with the latest value of every neighbour.
struct Sample<'a> {
    own: Vec<&'a [u8]>,
    /// The container itself comes first, as its own neighbour.
    neighbours: Vec<(u16, Vec<&'a [u8]>)>,
}

/// For each container, the rules worth a trial. The first codes no steps.
pub(super) fn candidates(input: &[u8], split: &Split, sample_len: usize, steps: bool) -> Vec<Vec<Rule>> {
    let containers = &split.containers;
    let neighbours = split.skeleton.neighbours(containers, NEIGHBOURS);
    let rules = |(id, (spans, neighbours)): (usize, (&Vec<Span>, Vec<u32>))| {
        let own = id as u16;
        let prose = is_prose(spans.iter().map(|span| span.len as usize + 1).sum(), spans.len());
        let mut rule = Rule { prose, partners: [own; 3], source: own, reach: 0, base: own, pivot: 0, scale: 0 };
        if spans.len() < MIN_VALUES {
            return vec![rule];
        }
        let windows = windows(spans.len(), SAMPLE_WINDOWS, sample_len / SAMPLE_WINDOWS);
        let latest = |other: u32| {
            let others = &containers[other as usize];
            let indices = windows.clone().flat_map(|window| align(&spans[window], others));
            (
                other as u16,
                indices.map(|index| others.get(index as usize).map_or(&[][..], |span| span.of(input))).collect(),
            )
        };
        let sample = Sample {
            own: windows.clone().flat_map(|window| &spans[window]).map(|span| span.of(input)).collect(),
            neighbours: [id as u32].into_iter().chain(neighbours).take(NEIGHBOURS + 1).map(latest).collect(),
        };
        (rule.partners, rule.source) = (sample.partners(), sample.source());
        let stepping = if steps { sample.stepping_rules(Rule { prose: false, ..rule }) } else { Vec::new() };
        [rule].into_iter().chain(stepping).collect()
    };
    containers.iter().zip(neighbours).enumerate().map(rules).collect()
}

impl Sample<'_> {
    /// Greedy feature selection: each round picks the neighbour that saves most bits, given those picked before.
    fn partners(&self) -> [u16; 3] {
        let hashes = |values: &[&[u8]]| values.iter().map(|value| hash_value(value)).collect::<Vec<_>>();
        let own = hashes(&self.own);
        let mut left: Vec<_> = self.neighbours[1..].iter().map(|(id, values)| (*id, hashes(values))).collect();
        let mut counts = vec![0; (own.len() * 16).next_power_of_two()];
        let mut given = vec![0; own.len()];
        let mut chances = refine(&own, given.iter().copied(), &vec![1e-5; own.len()], &mut counts);
        [0; 3].map(|_| {
            let trials = left.iter().enumerate().map(|(index, (_, values))| {
                let alone = refine(&own, values.iter().copied(), &chances, &mut counts);
                let chances = if given[0] == 0 {
                    alone
                } else {
                    refine(&own, given.iter().zip(values).map(|(&a, &b)| hash(a, b)), &alone, &mut counts)
                };
                // Of two that tell nothing, the nearer is the better bet.
                let bits = chances.iter().map(|&chance| -log2(chance)).sum::<f32>() * (1.0 + index as f32 / 512.0);
                (bits, index, chances)
            });
            let Some((_, index, better)) = trials.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return self.neighbours[0].0;
            };
            let (id, values) = left.remove(index);
            given.iter_mut().zip(values).for_each(|(given, value)| *given = hash(*given, value));
            chances = better;
            id
        })
    }

    /// The neighbour whose values start most like these, if they do at all.
    fn source(&self) -> u16 {
        let shared = |values: &[&[u8]]| -> usize {
            let prefix = |a: &[u8], b: &[u8]| a.iter().zip(b).take(32).take_while(|(a, b)| a == b).count();
            let rows = self.own.iter().zip(values).zip(&self.neighbours[0].1);
            rows.map(|((own, other), above)| prefix(own, other).saturating_sub(prefix(own, above))).sum()
        };
        let best = self.neighbours.iter().map(|(id, values)| (shared(values), *id)).max();
        best.filter(|&(shared, _)| 3 * shared > self.own.len()).map_or(self.neighbours[0].0, |(_, id)| id)
    }

    fn stepping_rules(&self, rule: Rule) -> Vec<Rule> {
        let scales: Vec<usize> = self.own.iter().filter_map(|value| Some(Numeral::find(value, 0)?.scale())).collect();
        let short = self.own.iter().filter(|value| value.len() <= 32).count();
        if 2 * scales.len().min(short) < self.own.len() {
            return Vec::new();
        }
        let changes = scales.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let mut sorted = scales.clone();
        sorted.sort_unstable();
        let scale = if 32 * changes > scales.len() { sorted[sorted.len() * 7 / 8] as u8 } else { 0 };
        let numbers = |values: &[&[u8]]| -> Vec<_> {
            values.iter().map(|value| Some(Numeral::find(value, scale)?.number)).collect()
        };
        let own = numbers(&self.own);
        let mut bases: Vec<(u32, u16, u8)> = Vec::new();
        for (id, values) in &self.neighbours {
            let width = |(own, base): (&Option<i64>, Option<i64>)| {
                own.zip(base).map_or(64, |(a, b)| 64 - a.abs_diff(b).leading_zeros())
            };
            let mut widths: Vec<u32> = own.iter().zip(numbers(values)).map(width).collect();
            let total = widths.iter().map(|&width| width.min(32)).sum();
            let median = *widths.select_nth_unstable(own.len() / 3).1;
            if median < MAX_REACH.into() {
                bases.push((total, *id, median as u8));
            }
        }
        sort::by(&mut bases, Ord::cmp);
        let stepping = |&(_, base, width): &(u32, u16, u8), reach: u8| Rule {
            reach: reach.min(MAX_REACH),
            base,
            pivot: if width < 3 { 0 } else { width.min(reach) - 1 },
            scale,
            ..rule
        };
        let Some(best) = bases.first() else { return Vec::new() };
        let other = bases[1..].iter().find(|base| base.1 == self.neighbours[0].0).or(bases.get(1));
        let mut rules = vec![stepping(best, MAX_REACH), stepping(best, best.2 + 4)];
        rules.push(
            other
                .filter(|other| 2 * other.0 < 3 * best.0 + own.len() as u32)
                .map_or(stepping(best, 1), |other| stepping(other, MAX_REACH)),
        );
        rules
    }
}

/// The probability of each value in its context under adaptive counts, with `chances` as the escape estimate.
fn refine(values: &[u32], contexts: impl Iterator<Item = u32>, chances: &[f32], counts: &mut [u16]) -> Vec<f32> {
    counts.fill(0);
    let mask = counts.len() - 1;
    let rows = values.iter().zip(contexts).zip(chances);
    rows.map(|((&value, context), &fallback)| {
        let places = [hash(context, value), hash(context, 0), hash(context, 1)].map(|key| key as usize & mask);
        let [same, all, kinds] = places.map(|place| f32::from(counts[place]));
        counts[places[0]] += 1;
        counts[places[1]] += 1;
        counts[places[2]] += u16::from(same == 0.0);
        let doubt = 0.5 + 2.0 * kinds;
        (same.min(all) + doubt * fallback) / (all + doubt)
    })
    .collect()
}
