//! Passes over rows that have the shapes of the row before, if each only adds the next value of a
//! container to each column. Then a container is a column, whatever the number of rows.

use super::gather::{FieldNodes, Gatherer, JOINED, Runs};

/// Comparing the tracks before and after a row costs about as much as walking a shape for each.
/// The rows ahead must have this many times as many shapes.
const MIN_GAIN: usize = 8;
/// The most rows that are compared at once.
const MAX_STEP: usize = 256;

/// The depth of the element that holds a row, and where it starts in the structure.
type Holder = (usize, usize);

/// The state before a row that many like it follow.
#[derive(Debug)]
struct Trial {
    /// Where the row ends, its length in shapes, and how many repeats follow it.
    end: usize,
    period: usize,
    count: usize,
    holder: Holder,
    cursors: Vec<u32>,
    tracks: Vec<Extent>,
    parts: [usize; 4],
    candidates: usize,
}

/// The nodes of a track; and for its values and its own texts, the number of runs and where the last ends.
type Extent = (u32, [(usize, u32); 2]);

fn extent(track: &FieldNodes) -> Extent {
    let of = |runs: &Runs| (runs.0.len(), runs.0.last().map_or(0, |run| run.indexes.end));
    (track.parents.len(), [of(&track.values), of(&track.own_texts)])
}

/// Changes with whatever the gatherer notes outside its tracks.
fn scattered(gatherer: &Gatherer) -> [usize; 4] {
    let last_stray = gatherer.strays.0.last().map_or(0, |run| run.indexes.len());
    [gatherer.parts.len(), gatherer.joined.len(), gatherer.strays.0.len(), last_stray]
}

#[derive(Debug)]
pub(super) struct Repeats<'a> {
    structure: &'a [u16],
    kept: Option<&'a [bool]>,
    /// Where the last row started, and from where on to look again.
    last: usize,
    resume: usize,
    trial: Option<Trial>,
}

impl<'a> Repeats<'a> {
    pub(super) fn new(structure: &'a [u16], kept: Option<&'a [bool]>) -> Self {
        Self { structure, kept, last: 0, resume: 0, trial: None }
    }

    /// Called where a row may start. Returns how many shapes it has dealt with.
    #[inline]
    pub(super) fn skip(&mut self, at: usize, holder: Holder, gatherer: &mut Gatherer, cursors: &mut [u32]) -> usize {
        let period = at - std::mem::replace(&mut self.last, at);
        if let Some(trial) = self.trial.take()
            && (trial.end, trial.holder) == (at, holder)
            && trial.is_uniform(gatherer, cursors)
        {
            trial.apply(gatherer, cursors);
            self.last += trial.period * (trial.count - 1);
            return trial.period * trial.count;
        }
        if at >= self.resume && period > 0 {
            self.look_ahead(at, period, holder, gatherer, cursors);
        }
        0
    }

    fn look_ahead(&mut self, at: usize, period: usize, holder: Holder, gatherer: &Gatherer, cursors: &[u32]) {
        let (structure, candidates) = (self.structure, gatherer.candidates);
        let is_treated_alike =
            |ahead: usize| self.kept.is_none_or(|kept| kept.get(candidates + ahead) == kept.get(candidates));
        // A galloping search: the structure is compared with itself one row back, over ever more rows.
        let (mut count, mut step) = (0, 1);
        while step > 0 {
            let (start, end) = (at + count * period, at + (count + step) * period);
            let is_same =
                structure.get(start..end).is_some_and(|rows| *rows == structure[start - period..end - period]);
            (count, step) = match is_same && (count..count + step).all(is_treated_alike) {
                true => (count + step, MAX_STEP.min(2 * step)),
                false => (count, usize::from(step > 1)),
            };
        }
        self.resume = at + period * count;
        if count > 1 && period * count >= MIN_GAIN * (gatherer.tracks.len() + cursors.len()) {
            let (tracks, cursors) = (gatherer.tracks.iter().map(extent).collect(), cursors.to_vec());
            let parts = scattered(gatherer);
            self.trial =
                Some(Trial { end: at + period, period, count: count - 1, holder, cursors, tracks, parts, candidates });
        }
    }
}

impl Trial {
    /// Whether the row has done nothing but lengthen runs by one value, which the next will do again.
    fn is_uniform(&self, gatherer: &Gatherer, cursors: &[u32]) -> bool {
        let goes_on = |runs: &Runs| {
            let form = runs.0.last().map(|run| run.form).filter(|&form| form != JOINED);
            let is_next = |container: u32| cursors[container as usize] - self.cursors[container as usize] == 1;
            form.is_some_and(|form| gatherer.forms.all[form as usize].container.is_none_or(is_next))
        };
        let is_uniform = |(track, (nodes, before)): (&FieldNodes, &Extent)| {
            let (now, after) = extent(track);
            let mut lists = before.iter().zip(after).zip([&track.values, &track.own_texts]);
            now - nodes <= 1
                && lists.all(|((&before, after), runs)| {
                    after == before || after == (before.0, before.1 + 1) && goes_on(runs)
                })
        };
        gatherer.tracks.len() == self.tracks.len()
            && scattered(gatherer) == self.parts
            && gatherer.candidates == self.candidates + 1
            && gatherer.tracks.iter().zip(&self.tracks).all(is_uniform)
    }

    fn apply(&self, gatherer: &mut Gatherer, cursors: &mut [u32]) {
        let count = self.count as u32;
        cursors.iter_mut().zip(&self.cursors).for_each(|(cursor, before)| *cursor += (*cursor - before) * count);
        for (track, (nodes, before)) in gatherer.tracks.iter_mut().zip(&self.tracks) {
            track.parents.go_on((track.parents.len() - nodes) * count);
            for (runs, (_, end)) in [&mut track.values, &mut track.own_texts].into_iter().zip(before) {
                runs.0.last_mut().into_iter().for_each(|run| run.indexes.end += (run.indexes.end - end) * count);
            }
        }
        gatherer.candidates += self.count;
    }
}
