//! Writes a phrase as bytes and copies.

use super::index::{Concordance, shelf_key};
use super::search::{Diligence, Searcher, Task};
use super::steps::{After, NEAR, SHELF, split_distance};
use crate::backend::range::RangeEncoder;
use crate::model::odds::{Contexts, Odds};
use crate::model::phrases::{Kind, Place, Spell};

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
    pub(crate) fn new(text: &'a [u8], index: &'a Concordance, odds: &'a Odds, search: Diligence, observe: F) -> Self {
        Self { searcher: Searcher::new(text, index, odds, search), observe, distance: 0, ends: Vec::new() }
    }
}

impl<F: FnMut(Contexts, usize)> Spell for CopyWriter<'_, F> {
    fn write(&mut self, coder: &mut RangeEncoder, place: &Place, history: &[u8], start: usize, kind: Kind) {
        let first = self.searcher.catch_up(&history[..start]);
        let task = Task { history, topic: place.topic(), first, len: self.searcher.catch_up(history) - first };
        self.searcher.search(&task, self.distance);
        let Self { searcher, observe, distance, ends } = self;
        let ways = &searcher.ways;
        *distance = ways[task.len].distance;
        ends.clear();
        ends.extend(std::iter::successors(Some(task.len), |&end| {
            (end > 0).then(|| end - usize::from(ways[end].count))
        }));
        let mut put = |coder: &mut RangeEncoder, contexts: Contexts, symbol: usize| {
            observe(contexts, symbol);
            searcher.odds.table(contexts).put(coder, symbol);
        };
        for pair in ends.windows(2).rev() {
            let (at, way) = (pair[1], ways[pair[0]]);
            let (spot, step) = (searcher.spot(&task, at, ways[at].after()), usize::from(way.step));
            if step < NEAR {
                searcher.letters(&task, at, spot).for_each(|(spot, symbol)| put(coder, spot.step(), symbol));
                continue;
            }
            put(coder, spot.step(), step);
            if step == NEAR {
                let (symbol, extra) = split_distance(way.distance);
                put(coder, spot.distance(), symbol);
                let low = way.distance % (1 << extra);
                coder.put_part(low..low + 1, 1 << extra);
            }
            put(coder, spot.count(step), task.count_symbol(at, way.count.into()));
            if let Some(which) = step.checked_sub(SHELF) {
                let all = searcher.index.shelves[which].contexts.get(shelf_key(which, spot.topic, spot.before));
                let start = way.places.start - all.start;
                coder.put_part(start..start + way.places.len, all.len);
            }
        }
        if !place.wants_value {
            let spot = searcher.spot(&task, task.len - 1, After::Byte);
            put(coder, spot.kind(&history[start..]), kind.id().into());
        }
    }
}
