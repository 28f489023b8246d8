//! Decides whether document order suits a block, and codes it. Every number here is tunable.

use super::plan::{self, Rule};
use super::{MAX_LEN, ShapePredictor, ValuePredictor, code_tables, predictor_memory, trial};
use crate::backend::entropy::range::RangeEncoder;
use crate::backend::mix::prefix_codes::{ByteCounts, PrefixCodes};
use crate::backend::mix::text::{BytePredictor, head_len, is_prose};
use crate::backend::{Backend, InOrder, quick_size};
use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::base::fault::Fault;
use crate::base::wire::{checksum, put_size};
use crate::options::Recipe;
use crate::scan::Nesting;
use crate::split::{self, Split};

/// On a block this small, the other layouts are tried too: the mixer has little to learn from.
const SMALL_BLOCK: usize = 128 << 10;
/// On this much prose the word mixer is smaller and faster, unless a quick match finder shrinks it so many times.
const MUCH_PROSE: usize = 1536 << 10;
const REPETITIVE: usize = 8;
/// Up to this many bytes of values take little time, even with a second row of contexts.
const FEW_VALUES: usize = 768 << 10;
/// Values this long on average that are not words are lists of numbers, or binary data.
const MIN_DATA_LEN: usize = 48;

#[derive(Debug)]
pub(in crate::layout) struct Outcome {
    pub(in crate::layout) payload: Vec<u8>,
    /// What decoding takes, besides its output.
    pub(in crate::layout) memory: u64,
    pub(in crate::layout) nesting: Nesting,
    /// Another layout might be smaller.
    pub(in crate::layout) is_doubtful: bool,
}

fn settings(recipe: &Recipe) -> Option<InOrder> {
    recipe.coders.modelling.in_order.filter(|_| recipe.coders.backend == Backend::Mix && recipe.split.by_name)
}

/// The most that the predictors take for a full block.
pub(crate) fn pack_memory(recipe: &Recipe) -> u64 {
    let len = recipe.block_size;
    settings(recipe)
        .map_or(0, |settings| BytePredictor::memory(settings.effort, len) + ShapePredictor::memory(len / 64))
}

/// Returns `None` if the recipe or the block calls for another layout.
pub(in crate::layout) fn pack(text: &[u8], recipe: &Recipe) -> Result<Option<Outcome>, Fault> {
    // A zero byte ends a value here.
    let Some(mut settings) = settings(recipe).filter(|_| text.len() <= MAX_LEN / 4 && !text.contains(&0)) else {
        return Ok(None);
    };
    let split = split::take_apart(text, recipe.split);
    let (mut all, mut data, mut words) = (0, 0, 0);
    for values in split.containers.iter().map(|spans| Values { bytes: text, spans }) {
        let size = values.size();
        all += size;
        if size >= MIN_DATA_LEN * values.len() && is_data(values) {
            data += size;
        } else if is_prose(size, values.len()) {
            words += size;
        }
    }
    let InOrder { is_thorough, widens, .. } = settings;
    let is_wordy = recipe.words.is_some() && words >= MUCH_PROSE && 4 * words > 3 * all;
    let is_much_prose = is_wordy && quick_size(text)? * REPETITIVE > words;
    if !is_thorough && (2 * data > all || is_much_prose) {
        return Ok(None);
    }
    if widens && all <= FEW_VALUES {
        // The row gains more than the second half of the trial does.
        (settings.effort.rows, settings.sample) = (settings.effort.rows + 1, settings.sample / 2);
    }
    let (payload, memory) = encode(text, &split, settings, recipe.codecs.numbers)?;
    let is_odd = text.len() <= SMALL_BLOCK || 4 * payload.len() > 3 * text.len() || 4 * data > all;
    let is_doubtful = is_odd || is_much_prose || (is_thorough && 2 * words < all);
    Ok(Some(Outcome { payload, memory, nesting: split.nesting, is_doubtful }))
}

/// Whether a sample is mostly digits, or looks like base64. The codecs are quicker at both.
fn is_data(values: Values<'_>) -> bool {
    let values = windows(values.len(), 8, 2).flatten().map(|index| values.get(index));
    let sample: Vec<u8> = values.flat_map(|value| &value[..value.len().min(1024)]).copied().collect();
    let count = |is: fn(&u8) -> bool| sample.iter().filter(|byte| is(byte)).count();
    2 * count(u8::is_ascii_digit) > sample.len() || 10 * count(u8::is_ascii_alphanumeric) > 9 * sample.len()
}

fn encode(text: &[u8], split: &Split, settings: InOrder, numbers: bool) -> Result<(Vec<u8>, u64), Fault> {
    let (skeleton, InOrder { effort, sample, .. }) = (&split.skeleton, settings);
    let candidates = plan::candidates(text, split, 2 * sample, numbers);
    let rules: Vec<Rule> = trial::choose(text, split, &candidates, sample)?;
    let mut tables = Vec::new();
    skeleton.write_shapes(&mut tables);
    rules.iter().enumerate().for_each(|(container, rule)| rule.write(container, rules.len(), &mut tables));
    let (mut census, mut values_len) = (ByteCounts::new(), 0);
    census.add(&tables, head_len(true));
    for (spans, rule) in split.containers.iter().zip(&rules) {
        spans.iter().for_each(|span| census.add(span.of(text), head_len(rule.prose)));
        values_len += spans.iter().map(|span| span.len as usize + 1).sum::<usize>();
    }

    let mut coder = RangeEncoder::new();
    let mut predictor = BytePredictor::new(effort, tables.len() + values_len, PrefixCodes::code(&mut coder, &census)?)?;
    code_tables(&mut coder, &mut predictor, &tables, tables.len())?;
    let mut values = ValuePredictor::new(predictor, &rules, values_len);
    let mut structure = ShapePredictor::new(skeleton.shapes.len(), effort.certainty());
    let mut containers: Vec<_> = split.containers.iter().map(|spans| spans.iter()).collect();
    for &shape in &skeleton.structure {
        structure.code(&mut coder, &mut values, &skeleton.shapes, shape)?;
        for hole in &skeleton.shapes[usize::from(shape)].holes {
            let value = containers[hole.container as usize].next().map_or(&[][..], |span| span.of(text));
            values.code(&mut coder, hole.container as usize, value, structure.surroundings())?;
        }
    }

    let mut body = Vec::new();
    effort.write(&mut body);
    [tables.len(), values_len, skeleton.structure.len()].into_iter().for_each(|size| put_size(&mut body, size));
    body.extend(coder.finish());
    let memory =
        BytePredictor::memory(effort, tables.len() + values_len) + skeleton.memory(&[]) + predictor_memory(skeleton);
    Ok(([&checksum(&body).to_le_bytes()[..], &body].concat(), memory))
}
