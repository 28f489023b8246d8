//! Identifiers that an earlier container holds too, named by their place in it.
//!
//! Only a value's *stem* must be the same: `#UUID_1f…` may refer to `UUID_1f…`. Which container
//! defines the identifiers does not matter; the later one refers to the earlier.

use super::choose::{Chooser, Settings};
use super::codes::{self, Codes};
use super::input::Printer;
use super::trial::measure;
use super::{Codec, Input, MaybePartner, Output, Profile, binary, series};
use crate::base::column::{Column, Values};
use crate::base::fault::Fault;
use crate::base::intern::Interner;
use crate::base::parallel;
use crate::base::sort;
use crate::base::wire::{put_bytes, put_size};
use crate::scan::{Span, is_blank};

// Frozen by the format.
const REFERS: u64 = 0;
const ODD: u64 = 1;

// Tunable.
/// How many of a container's values are looked for in the others, and how many must be found.
const PROBES: usize = 24;
const MIN_HITS: usize = 5;
const MIN_DISTINCT: usize = 32;
const MAX_LEN: usize = 160;
/// Only so many containers of identifiers, the largest, are compared.
const MAX_CANDIDATES: usize = 128;
/// Stems must be this many characters longer than counting them would take. Others meet by chance.
const MIN_SPARE_LEN: usize = 2;
/// References make a query decode another container, so they must come below this share.
const REFERENCE_SHARE: f32 = 0.9;

/// What most of a container's values begin and end with.
#[derive(Debug, Clone, Copy)]
struct Affixes<'a> {
    prefix: &'a [u8],
    suffix: &'a [u8],
}

impl<'a> Affixes<'a> {
    /// They end at a mark, so that two samples of the same identifiers agree on the stems.
    fn new(mut sample: Vec<&'a [u8]>) -> Self {
        let (low, high) = (sample.len() / 8, sample.len() - 1 - sample.len() / 8);
        let is_mark = |byte: &u8| byte.is_ascii_punctuation();
        sort::by(&mut sample, Ord::cmp);
        let common = &sample[low][..sample[low].iter().zip(sample[high]).take_while(|(a, b)| a == b).count()];
        let prefix = &common[..common.iter().rposition(is_mark).map_or(0, |at| at + 1)];
        sort::by(&mut sample, |a, b| a.iter().rev().cmp(b.iter().rev()));
        let len = sample[low].iter().rev().zip(sample[high].iter().rev()).take_while(|(a, b)| a == b).count();
        let common = &sample[low][sample[low].len() - len..];
        Self { prefix, suffix: &common[common.iter().position(is_mark).unwrap_or(len)..] }
    }

    #[inline(always)]
    fn stem(self, bytes: &[u8], span: Span) -> Option<Span> {
        let len = span.of(bytes).strip_prefix(self.prefix)?.strip_suffix(self.suffix)?.len();
        Some(Span { start: span.start + self.prefix.len() as u32, len: len as u32 })
    }
}

/// A container that seems to hold identifiers.
struct Candidate<'a> {
    container: usize,
    distinct: Values<'a>,
    affixes: Affixes<'a>,
    /// Next to no value repeats, as where identifiers are defined.
    is_unique: bool,
}

fn probes(values: Values<'_>) -> impl Iterator<Item = Span> + Clone {
    (0..PROBES).map(move |probe| values.spans[(2 * probe + 1) * values.len() / (2 * PROBES)])
}

impl<'a> Candidate<'a> {
    fn new(container: usize, all: Values<'a>, profile: Option<&'a Profile>, settings: &Settings) -> Option<Self> {
        let distinct = Some(profile.map_or(all, |it| all.with(&it.entries))).filter(|it| it.len() >= MIN_DISTINCT)?;
        let sample = probes(distinct).map(|span| span.of(all.bytes));
        if sample.clone().any(|value| value.len() > MAX_LEN || value.iter().any(|&byte| is_blank(byte))) {
            return None;
        }
        // Without trials only binary identifiers are linked, whose repeats no back end would find.
        if settings.trial_size == 0 && binary::BinaryFormat::new(distinct).is_none() {
            return None;
        }
        let affixes = Affixes::new(sample.collect());
        let stems: usize =
            probes(distinct).filter_map(|it| affixes.stem(all.bytes, it)).map(|it| it.len as usize).sum();
        let is_sparse = stems >= PROBES * (distinct.len().ilog10() as usize + 1 + MIN_SPARE_LEN);
        is_sparse.then_some(Self { container, distinct, affixes, is_unique: distinct.len() * 8 >= all.len() * 7 })
    }
}

/// Each candidate, with the earlier one that holds most of a sample of its stems.
fn pairs<'a, 'b>(candidates: &'b [Candidate<'a>], bytes: &[u8]) -> Vec<(&'b Candidate<'a>, &'b Candidate<'a>)> {
    let (mut stems, mut referrers) = (Interner::new(bytes), Vec::<Vec<usize>>::new());
    for (index, referrer) in candidates.iter().enumerate().skip(1) {
        for stem in probes(referrer.distinct).filter_map(|span| referrer.affixes.stem(bytes, span)) {
            let id = stems.intern(stem) as usize;
            referrers.resize(stems.len(), Vec::new());
            referrers[id].push(index);
        }
    }
    let mut best = vec![(MIN_HITS - 1, None); candidates.len()];
    for (index, target) in candidates.iter().enumerate().take(candidates.len().saturating_sub(1)) {
        let (mut hits, mut is_met) = (vec![0; candidates.len()], vec![false; stems.len()]);
        for id in target.distinct.fetched().filter_map(|span| stems.get(target.affixes.stem(bytes, span)?)) {
            if !std::mem::replace(&mut is_met[id as usize], true) {
                referrers[id as usize].iter().for_each(|&referrer| hits[referrer] += 1);
            }
        }
        for referrer in index + 1..candidates.len() {
            if hits[referrer] > best[referrer].0 && (target.is_unique || candidates[referrer].is_unique) {
                best[referrer] = (hits[referrer], Some(target));
            }
        }
    }
    candidates.iter().zip(best).filter_map(|(referrer, (_, target))| Some((referrer, target?))).collect()
}

/// Codes again, as references, the containers that gain by it. `coded` has each one's output and partner.
pub(crate) fn link<'a>(
    values: impl Fn(usize) -> Values<'a> + Sync,
    profiles: &'a [Option<Profile>],
    coded: &mut [(Output, Option<u32>)],
    settings: &Settings,
    threads: usize,
) {
    let candidate =
        |container: usize| Candidate::new(container, values(container), profiles[container].as_ref(), settings);
    let mut candidates: Vec<_> = (0..coded.len()).filter(|_| settings.enumerations).filter_map(candidate).collect();
    sort::by_falling_key(&mut candidates, |candidate| candidate.distinct.len() as u64);
    candidates.truncate(MAX_CANDIDATES);
    sort::by_key(&mut candidates, |candidate| candidate.container as u64);
    let Some(bytes) = candidates.first().map(|candidate| candidate.distinct.bytes) else { return };
    let pairs = pairs(&candidates, bytes);
    let refer = |&(referrer, target): &(&Candidate<'a>, &Candidate<'a>)| {
        let (ours, old) = (values(referrer.container), &coded[referrer.container].0);
        let targets = ReferenceTargets::new(values(target.container), referrer.affixes, target.affixes);
        let mut out = Output { extent: old.extent.clone(), ..Output::default() };
        Chooser::new(settings).encode_references(ours, profiles[referrer.container].as_ref(), &targets, &mut out);
        ((measure(&out, ours) as f32) < REFERENCE_SHARE * measure(old, ours) as f32).then_some(out)
    };
    let outputs = parallel::map(threads, &pairs, |(referrer, _)| 16 * referrer.distinct.len(), refer);
    for ((referrer, target), out) in pairs.into_iter().zip(outputs) {
        if let Some(out) = out {
            coded[referrer.container] = (out, Some(target.container as u32));
        }
    }
}

/// The stems of the container referred to, and the place where each first stands.
#[derive(Debug)]
pub(super) struct ReferenceTargets<'a> {
    stems: Interner<'a>,
    places: Vec<u32>,
    ours: Affixes<'a>,
    theirs: Affixes<'a>,
}

impl<'a> ReferenceTargets<'a> {
    fn new(values: Values<'a>, ours: Affixes<'a>, theirs: Affixes<'a>) -> Self {
        let (mut stems, mut places) = (Interner::new(values.bytes), Vec::new());
        for (place, span) in values.fetched().enumerate() {
            if theirs.stem(values.bytes, span).is_some_and(|stem| stems.intern(stem) as usize == places.len()) {
                places.push(place as u32);
            }
        }
        Self { stems, places, ours, theirs }
    }

    pub(super) fn encode(&self, values: Values<'_>, chooser: Chooser<'_>, out: &mut Output) {
        let place = |span| Some(self.places[self.stems.get(self.ours.stem(values.bytes, span)?)? as usize]);
        let found: Vec<Option<u32>> = values.fetched().map(place).collect();
        out.begin(Codec::Reference, values.len());
        out.claim(values.size());
        [self.theirs.prefix, self.theirs.suffix].iter().for_each(|cut| put_size(&mut out.header, cut.len()));
        [self.ours.prefix, self.ours.suffix].iter().for_each(|text| put_bytes(&mut out.header, text));
        codes::write(found.iter().map(|place| place.map_or(ODD, |_| REFERS)), out);
        let places: Vec<i64> = found.iter().flatten().map(|&place| place.into()).collect();
        series::write(&places, series::range(&places), chooser.lags, out);
        chooser.encode_odd(values, found.iter().map(Option::is_none), out);
    }
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, partner: MaybePartner<'_>) -> Result<Column, Fault> {
    let (mut printer, theirs) = (Printer::new(input.claim()?, count), partner?.column.text()?);
    let header = &mut input.header;
    let (front, back) = (header.size(i32::MAX as usize)? as u32, header.size(i32::MAX as usize)? as u32);
    let (prefix, suffix, mut selectors) = (header.bytes()?, header.bytes()?, Codes::read(input)?);
    let uses = selectors.histogram(count, 2)?;
    let mut places = series::read(input, uses[REFERS as usize])?.into_iter();
    let odd = input.column_if_any(uses[ODD as usize])?;
    let mut odd = odd.values();
    for _ in 0..count {
        if selectors.next() == ODD {
            printer.put_next(&mut odd)?;
        } else {
            let whole = places.next().and_then(|place| theirs.spans.get(usize::try_from(place).ok()?));
            let stem =
                whole.and_then(|it| Some(Span { len: it.len.checked_sub(front + back)?, start: it.start + front }));
            printer.put(prefix)?;
            printer.put_span(&theirs.bytes, stem.ok_or(Fault::Corrupt("a reference leads to no identifier"))?)?;
            printer.put(suffix)?;
        }
        printer.end_value();
    }
    Ok(printer.finish())
}
