//! Chooses among a container's candidate rules by coding its first values under each. All of it is tunable.

use super::plan::Rule;
use super::values::ValuePredictor;
use crate::backend::entropy::range::RangeEncoder;
use crate::backend::mix::Effort;
use crate::backend::mix::prefix_codes::{ByteCounts, PrefixCodes};
use crate::backend::mix::text::{BytePredictor, head_len};
use crate::base::fault::Fault;
use crate::split::Split;

const EFFORT: Effort = Effort { rows: 1, certainty_bits: 6, slot_bits: 20 };
/// In 256ths of a bit: about what it costs to write a rule that differs from the first.
const RULE_COST: u64 = 24 * 256;
/// Where a container goes on past the trial, the later half of the trial counts this many times.
const LATE_WEIGHT: u64 = 4;

/// Tries up to `quota` values of each container.
pub(super) fn choose(input: &[u8], split: &Split, candidates: &[Vec<Rule>], quota: usize) -> Result<Vec<Rule>, Fault> {
    let mut best: Vec<(u64, Rule)> = candidates.iter().map(|rules| (u64::MAX, rules[0])).collect();
    let quotas = candidates
        .iter()
        .zip(&split.containers)
        .map(|(rules, spans)| if rules.len() > 1 { spans.len().min(quota) } else { 0 });
    let quotas: Vec<usize> = quotas.collect();
    if quotas.iter().any(|&quota| quota > 0) {
        for round in 0..candidates.iter().map(Vec::len).max().unwrap_or(0) {
            let rules: Vec<Rule> = candidates.iter().map(|rules| rules[round.min(rules.len() - 1)]).collect();
            for (best, (cost, rule)) in
                best.iter_mut().zip(costs(input, split, &rules, &quotas)?.into_iter().zip(rules))
            {
                if cost + RULE_COST < best.0 {
                    *best = (cost, rule);
                }
            }
        }
    }
    Ok(best.into_iter().map(|(_, rule)| rule).collect())
}

fn costs(input: &[u8], split: &Split, rules: &[Rule], quotas: &[usize]) -> Result<Vec<u64>, Fault> {
    let (mut census, mut len) = (ByteCounts::new(), 0);
    for ((spans, &quota), rule) in split.containers.iter().zip(quotas).zip(rules) {
        for span in &spans[..quota] {
            census.add(span.of(input), head_len(rule.prose));
            len += span.len as usize + 1;
        }
    }
    let mut coder = RangeEncoder::new();
    let text = BytePredictor::new(EFFORT, len, PrefixCodes::code(&mut coder, &census)?)?;
    let mut predictor = ValuePredictor::new(text, rules, len);
    let (mut used, mut costs) = (vec![0; rules.len()], vec![0; rules.len()]);
    let mut left: usize = quotas.iter().sum();
    // How many containers still on trial look at each container.
    let mut watchers = vec![0; rules.len()];
    let watched =
        |container: usize| rules[container].partners.into_iter().chain([rules[container].base]).map(usize::from);
    (0..rules.len())
        .filter(|&container| quotas[container] > 0)
        .flat_map(watched)
        .for_each(|other| watchers[other] += 1);
    for hole in split.skeleton.structure.iter().flat_map(|&shape| &split.skeleton.shapes[usize::from(shape)].holes) {
        let container = hole.container as usize;
        let (spans, index, quota) = (&split.containers[container], used[container], quotas[container]);
        used[container] += 1;
        if index < quota {
            let before = coder.position();
            predictor.code(&mut coder, container, spans[index].of(input), [0; 3])?;
            let weight = if 2 * index >= quota && spans.len() > quota { LATE_WEIGHT } else { 1 };
            costs[container] += (coder.position() - before) * weight;
            if index + 1 == quota {
                watched(container).for_each(|other| watchers[other] -= 1);
            }
            left -= 1;
        } else if left == 0 {
            break;
        } else if watchers[container] > 0 {
            predictor.skip(container, spans[index].of(input));
        }
    }
    Ok(costs)
}
