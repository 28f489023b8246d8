//! The word mixer: one network predicts a word's class, and another the word within it. Each has a code of its
//! own, so two threads can share the packing. Its numbers are frozen unless marked tunable.

use super::header::{Analysis, StreamHeader};
use super::history::{Guess, LEAD_IN, NO_WORD, WordHistory, short_paths};
use super::max_words;
use super::predictor::Lexicon;
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::{BitCoder, NullCoder, RangeDecoder, RangeEncoder};
use crate::backend::entropy::rans::adaptive_coder::RansEncoder;
use crate::backend::mix::network::{Network, Query};
use crate::backend::mix::{Effort, Gate, hash};
use crate::backend::{BAD_DATA, buffer};
use crate::base::fault::{Fault, charge_for, ensure};
use crate::base::parallel;
use crate::base::wire::{Reader, put_bytes, put_size};

const LIMIT: Effort = Effort { rows: 1, certainty_bits: 15, slot_bits: 22 };
/// Tunable. The match skips the networks once it is right two to this power times for each miss.
const CERTAINTY_BITS: u8 = 4;
const GATES: usize = 1 << 10;
/// The confidence of every guess once the gate's has failed.
const SURPRISE: u32 = 1 << 12;

/// One of the two networks, with its code.
struct Stage<C> {
    network: Network,
    coder: C,
}

struct WordMixer<C> {
    classes: Option<(Stage<C>, PrefixCode)>,
    members: Option<Stage<C>>,
    /// The words of each class.
    lists: Vec<Vec<u32>>,
    history: WordHistory,
    gates: [Gate; GATES],
    certainty: u32,
}

/// `path` gives the decisions that lead to a guess's word, or 0.
#[inline(always)]
fn set_guesses(query: &mut Query, guesses: &[Guess], missed_gate: bool, path: impl Fn(u32) -> (u32, u32)) {
    for (lane, guess) in guesses.iter().enumerate() {
        let (path, confidence) = if guess.word == NO_WORD { (0, 0) } else { path(guess.word) };
        query.guesses[lane] = path;
        query.confidences[lane] = if path == 0 {
            0
        } else {
            hash(if missed_gate { SURPRISE } else { guess.confidence | confidence << 6 }, lane as u32)
        };
    }
}

impl<C: BitCoder> WordMixer<C> {
    /// A stage without a coder is left out. A decoder passes no words.
    fn new(
        lexicon: &Lexicon,
        effort: Effort,
        count: usize,
        words: &[u32],
        coders: [Option<C>; 2],
    ) -> Result<Self, Fault> {
        let stage = |coder: C| Network::new(effort.size(count)).map(|network| Stage { network, coder });
        let [classes, members] = coders.map(|coder| coder.map(stage).transpose());
        let mut counts = [0; 256];
        words.iter().for_each(|&word| counts[usize::from(lexicon.classes[word as usize])] += 1);
        let with_code = |mut stage: Stage<C>| PrefixCode::code(&mut stage.coder, &counts).map(|code| (stage, code));
        let lists = lexicon.members();
        Ok(Self {
            classes: classes?.map(with_code).transpose()?,
            members: members?,
            history: WordHistory::new(lexicon, &lists, count)?,
            lists,
            gates: [Gate::default(); GATES],
            certainty: effort.certainty(),
        })
    }

    /// Writes `word`, or reads one in its place.
    #[inline(always)]
    fn code(&mut self, word: u32) -> Result<(), Fault> {
        let guesses @ [matched, paired, followed, _] = self.history.guesses();
        if C::KNOWS {
            self.history.prefetch_for(word);
        }
        let situation = matched.confidence
            | u32::from(paired.word == matched.word) << 6
            | u32::from(followed.word == matched.word) << 7;
        let situation = (situation | (followed.confidence & 3) << 8) as usize;
        let gate = self.gates[situation];
        let verdict = match &mut self.classes {
            _ if matched.word == NO_WORD => None,
            Some((stage, _)) => gate.ask(&mut stage.coder, self.certainty, word == matched.word),
            None => gate.ask(&mut NullCoder, self.certainty, word == matched.word),
        };
        let word =
            if verdict == Some(true) { matched.word } else { self.code_fully(word, guesses, verdict.is_some())? };
        if matched.word != NO_WORD {
            self.gates[situation].count(word == matched.word);
        }
        self.history.push(word);
        Ok(())
    }

    #[inline(always)]
    fn code_fully(&mut self, word: u32, guesses: [Guess; 4], missed_gate: bool) -> Result<u32, Fault> {
        let (history, [matched, paired, followed, other]) = (&self.history, guesses);
        let class_of = |word: u32| history.words.get(word as usize).map_or(256, |word| u32::from(word.class));
        let [w1, w2] = history.last();
        let ([c1, c2], [topic, topic2]) = ([w1, w2].map(class_of), history.topics);
        let repeat = if missed_gate {
            15
        } else {
            usize::from(matched.word != NO_WORD) + history.passage.grade().min(12) as usize
        };
        let mut class = class_of(word) as u8;
        if let Some((Stage { network, coder }, code)) = &mut self.classes {
            let query = &mut network.query;
            let (marks, expected) = (history.marks & 0xff_ffff, hash(paired.word, followed.word));
            let contexts =
                [0, c1, c1 << 8 | c2, w1, marks, expected, class_of(matched.word) << 8 | c1, hash(topic, c1)];
            query.contexts.iter_mut().zip(contexts).for_each(|(to, context)| *to = hash(context, 0));
            set_guesses(query, &guesses, missed_gate, |word| {
                let word = history.words[word as usize];
                (code.marked_path(word.class), word.is_alone().into())
            });
            query.selectors = [
                c1 as usize,
                repeat + 16 * usize::from(paired.word != NO_WORD) + 32 * (followed.confidence & 3) as usize,
            ];
            class = network.code_byte(coder, code, class);
        }
        let (list, Stage { network, coder }) =
            match (self.lists.get(usize::from(class)).map(Vec::as_slice), &mut self.members) {
                (None | Some([]), _) => return Err(Fault::Corrupt("a class of words is empty")),
                (Some(&[only]), _) => return Ok(only),
                (Some(_), None) => return Ok(word),
                (Some(list), Some(stage)) => (list, stage),
            };
        let (query, place, [latest, earlier]) = (&mut network.query, history.text.len() as u32, history.latest(class));
        let contexts = [0, place >> 13, c1, place >> 10, w1, w2, topic, topic2];
        query.contexts.iter_mut().zip(contexts).for_each(|(to, context)| *to = hash(context, class.into()));
        let (short, decisions) = short_paths(list.len());
        set_guesses(query, &[matched, paired, followed, other, latest, earlier], missed_gate, |word| {
            let word = history.words[word as usize];
            (if word.class == class { word.path } else { 0 }, decisions / 2)
        });
        query.selectors = [class.into(), repeat];
        network.start();
        let path = history.words[word as usize].path;
        let mut next = |index: u32, depth: u32| index << 1 | u32::from(network.decide(coder, path << depth));
        let index = (0..decisions).fold(0, &mut next);
        Ok(list[if index < short { index } else { next(index, decisions) - short } as usize])
    }
}

pub(in crate::backend) fn memory(len: usize) -> u64 {
    const LIST_COST: u64 = charge_for::<Vec<u32>>(24);
    const MIXER_COST: u64 = charge_for::<WordMixer<NullCoder>>(9824);
    let lists = 256 * LIST_COST + 9 * max_words(len) as u64;
    2 * LIMIT.size(len).memory() + WordHistory::memory(len, max_words(len)) + lists + MIXER_COST
}

/// The two networks share the slots that `effort` allows one.
pub(in crate::backend) fn compress(bytes: &[u8], effort: Effort, threads: usize) -> Result<Vec<u8>, Fault> {
    let Analysis { mut header, uses, .. } = Analysis::of(bytes);
    let words: Vec<u32> = uses.iter().map(|word| word.word).collect();
    drop(uses);
    let effort = Effort {
        rows: LIMIT.rows,
        certainty_bits: CERTAINTY_BITS,
        slot_bits: (effort.slot_bits - 1).min(LIMIT.slot_bits),
    };
    let code = |stages: &[bool; 2]| -> Result<Vec<Vec<u8>>, Fault> {
        let coders = stages.map(|runs| runs.then(RangeEncoder::new));
        let mut mixer = WordMixer::new(&header.lexicon, effort, words.len(), &words, coders)?;
        words.iter().try_for_each(|&word| mixer.code(word))?;
        Ok(mixer
            .classes
            .map(|(stage, _)| stage)
            .into_iter()
            .chain(mixer.members)
            .map(|stage| stage.coder.finish())
            .collect())
    };
    let jobs: &[[bool; 2]] = if threads > 1 { &[[true, false], [false, true]] } else { &[[true; 2]] };
    let codes = parallel::map(threads, jobs, |_| bytes.len(), code).into_iter().collect::<Result<Vec<_>, _>>()?;
    let (mut out, mut coder) = (Vec::new(), RansEncoder::default());
    header.write(&mut coder, &mut out);
    coder.end_section(&mut out);
    effort.write(&mut out);
    put_size(&mut out, words.len());
    codes.iter().flatten().for_each(|code| put_bytes(&mut out, code));
    Ok(out)
}

pub(in crate::backend) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let (StreamHeader { scheme, lexicon }, section) = StreamHeader::read(packed, len)?;
    let mut reader = Reader::new(section.end_section()?);
    let (effort, count) = (Effort::read(&mut reader, LIMIT)?, reader.size(len)?);
    let coders = [reader.bytes()?, reader.bytes()?].map(|code| Some(RangeDecoder::new(code)));
    ensure(reader.rest().is_empty(), "a group of mixed words has bytes after its end")?;
    let mut mixer = WordMixer::new(&lexicon, effort, count, &[], coders)?;
    for _ in 0..count {
        mixer.classes.iter().try_for_each(|(stage, _)| stage.coder.check())?;
        mixer.code(0)?;
    }
    mixer.classes.iter().map(|(stage, _)| stage).chain(&mixer.members).try_for_each(|stage| stage.coder.finish())?;
    let mut out = buffer(len);
    for &word in &mixer.history.text[LEAD_IN..] {
        let codeword = scheme.codeword(word as usize).to_le_bytes();
        if out.len() + usize::from(codeword[3]) > len {
            return Err(BAD_DATA);
        }
        out.extend_from_slice(&codeword[..codeword[3].into()]);
    }
    Ok(out)
}
