//! Writes a phrase as bytes and copies.

use super::index::{SuffixIndex, array_key};
use super::search::{SearchEffort, Searcher, Target};
use super::steps::{After, FROM_SAMPLES, NEAR, split_distance};
use crate::backend::entropy::range::RangeEncoder;
use crate::model::phrases::{LiteralEncoder, PhraseKind, Position};
use crate::model::static_model::{Contexts, StaticModel};

pub(crate) struct CopyWriter<'a, F> {
    searcher: Searcher<'a>,
    observe: F,
    /// That of the last copy from the history.
    distance: u32,
    /// The words at which the steps of a phrase end, the last first.
    ends: Vec<usize>,
}

impl<'a, F: FnMut(Contexts, usize)> CopyWriter<'a, F> {
    /// `text` is that of the samples. `observe` is shown each symbol.
    pub(crate) fn new(
        text: &'a [u8],
        index: &'a SuffixIndex,
        odds: &'a StaticModel,
        search: SearchEffort,
        observe: F,
    ) -> Self {
        Self { searcher: Searcher::new(text, index, odds, search), observe, distance: 0, ends: Vec::new() }
    }
}

impl<F: FnMut(Contexts, usize)> LiteralEncoder for CopyWriter<'_, F> {
    fn write(&mut self, coder: &mut RangeEncoder, place: &Position, history: &[u8], start: usize, kind: PhraseKind) {
        let first = self.searcher.catch_up(&history[..start]);
        let target = Target { history, topic: place.topic(), first, len: self.searcher.catch_up(history) - first };
        self.searcher.search(&target, self.distance);
        let Self { searcher, observe, distance, ends } = self;
        let nodes = &searcher.nodes;
        *distance = nodes[target.len].distance;
        ends.clear();
        ends.extend(std::iter::successors(Some(target.len), |&end| {
            (end > 0).then(|| end - usize::from(nodes[end].count))
        }));
        let mut put = |coder: &mut RangeEncoder, contexts: Contexts, symbol: usize| {
            observe(contexts, symbol);
            searcher.odds.table(contexts).put(coder, symbol);
        };
        for pair in ends.windows(2).rev() {
            let (at, node) = (pair[1], nodes[pair[0]]);
            let (context, step) = (searcher.context(&target, at, nodes[at].after()), usize::from(node.step));
            if step < NEAR {
                searcher.letters(&target, at, context).for_each(|(context, symbol)| put(coder, context.step(), symbol));
                continue;
            }
            put(coder, context.step(), step);
            if step == NEAR {
                let (symbol, extra) = split_distance(node.distance);
                put(coder, context.distance(), symbol);
                let low = node.distance % (1 << extra);
                coder.put_part(low..low + 1, 1 << extra);
            }
            put(coder, context.count(step), target.count_symbol(at, node.count.into()));
            if let Some(which) = step.checked_sub(FROM_SAMPLES) {
                let all = searcher.index.arrays[which].contexts.get(array_key(which, context.topic, context.before));
                let start = node.places.start - all.start;
                coder.put_part(start..start + node.places.len, all.len);
            }
        }
        if !place.wants_value {
            let context = searcher.context(&target, target.len - 1, After::Byte);
            put(coder, context.kind(&history[start..]), kind.id().into());
        }
    }
}
