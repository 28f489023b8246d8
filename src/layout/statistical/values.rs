//! Predicts values from their neighbours in the document, and numbers as steps from other numbers.

use super::numeral::{MAX_LEN, Numeral};
use super::plan::Rule;
use super::steps::{self, StepCode};
use super::structure::RecentValues;
use crate::backend::entropy::range::BitCoder;
use crate::backend::mix::history::grade;
use crate::backend::mix::network::Bank;
use crate::backend::mix::text::{BytePredictor, ValueContext, hash_value};
use crate::backend::mix::{Gate, hash};
use crate::base::fault::{Fault, charge_for, ensure};
use crate::scan::Span;

/// What is remembered of a container.
#[derive(Debug, Clone, Default)]
struct ContainerState {
    /// The last value, in the history.
    last: Span,
    /// Hashes of the last values, the latest first.
    hashes: [u32; 2],
    numeral: Option<Numeral>,
    /// The last steps, the latest first.
    steps: [StepCode; 4],
    records: [u8; 4],
    /// Other containers step from its numbers.
    is_base: bool,
    gate: Gate,
}

#[derive(Debug)]
pub(super) struct ValuePredictor<'a> {
    pub(super) text: BytePredictor,
    pub(super) recent_values: RecentValues,
    rules: &'a [Rule],
    fields: Vec<ContainerState>,
    /// The last steps in any container, the latest first.
    steps: [StepCode; 3],
    /// The history may not grow past this.
    limit: usize,
    printed: Vec<u8>,
}

impl<'a> ValuePredictor<'a> {
    pub(super) const FIELD_MEMORY: u64 = charge_for::<ContainerState>(112) + 2 * charge_for::<Rule>(14);

    /// A predictor for values that take `len` bytes, with a zero after each.
    pub(super) fn new(text: BytePredictor, rules: &'a [Rule], len: usize) -> Self {
        let limit = text.history.end() as usize + len;
        let mut fields = vec![ContainerState::default(); rules.len()];
        for (container, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.reach > 0) {
            fields[container].is_base = true;
            fields[usize::from(rule.base)].is_base = true;
        }
        Self { text, recent_values: RecentValues::default(), rules, fields, steps: [0; 3], limit, printed: Vec::new() }
    }

    /// Writes `value`, or reads one in its place, and returns where it lies in the history.
    pub(super) fn code<C: BitCoder>(
        &mut self,
        coder: &mut C,
        container: usize,
        value: &[u8],
        surroundings: [u32; 3],
    ) -> Result<Span, Fault> {
        let setting = self.setting(container, surroundings);
        let start = self.text.history.end() as usize;
        self.text.begin_value(setting);
        let token = self.code_step(coder, container, value, &setting);
        if token == steps::SPELLED {
            for byte in value.iter().copied().chain(std::iter::repeat(0)) {
                ensure((self.text.history.end() as usize) < self.limit, "the values are longer than declared")?;
                coder.check()?;
                if self.text.code(coder, byte) == 0 {
                    break;
                }
            }
        } else {
            ensure(start + self.printed.len() < self.limit, "the values are longer than declared")?;
            self.text.append(&self.printed);
        }
        let span = Span::new(start, self.text.history.end() as usize - 1);
        self.remember(container, span, token, setting);
        Ok(span)
    }

    /// Takes in a value without coding it, for a trial that is about other containers.
    pub(super) fn skip(&mut self, container: usize, value: &[u8]) {
        let field = &mut self.fields[container];
        field.hashes[0] = hash_value(value);
        if field.is_base {
            field.numeral = Numeral::find(value, self.rules[container].scale);
        }
        self.recent_values.values.rotate_right(1);
        self.recent_values.values[0] = field.hashes[0];
    }

    fn setting(&mut self, container: usize, [path, shapes, parent]: [u32; 3]) -> ValueContext {
        let (rule, field, id) = (&self.rules[container], &self.fields[container], container as u32);
        let [first, second, third] = rule.partners.map(|partner| self.fields[usize::from(partner)].hashes[0]);
        let ([own, own2], [a, b, ..]) = (field.hashes, self.recent_values.values);
        let both = hash(first, second);
        let hints = [
            first,
            both,
            own,
            second,
            hash(hash(a, b), shapes),
            hash(both, third),
            hash(path, parent),
            hash(own, own2),
        ];
        let history = &mut self.text.history;
        let by_first = history.swap(hash(hash(id, 2), first));
        let by_both = history.swap(hash(hash(id, 3), hash(both, third)));
        let by_own = history.swap(hash(hash(id, 4), own));
        let source = if usize::from(rule.source) == container {
            by_own
        } else {
            self.fields[usize::from(rule.source)].last.start
        };
        let precedents = [
            field.last.start,
            if by_both != 0 { by_both } else { by_first },
            if by_both != 0 { by_first } else { 0 },
            source,
        ];
        ValueContext { field: id, prose: rule.prose, hints, precedents, records: field.records }
    }

    /// Codes whether the value is a step from its base, and if so how far, and prints it.
    fn code_step<C: BitCoder>(
        &mut self,
        coder: &mut C,
        container: usize,
        value: &[u8],
        setting: &ValueContext,
    ) -> StepCode {
        let (rule, field) = (&self.rules[container], &self.fields[container]);
        let base = &self.fields[usize::from(rule.base)];
        let (Some(form), Some(Numeral { number: from, .. }), 1..) = (&field.numeral, &base.numeral, rule.reach) else {
            return steps::SPELLED;
        };
        let bytes = self.text.history.bytes();
        let step_to = |text: &[u8]| {
            let step = Numeral::find(text, rule.scale)?.number - from;
            (step.unsigned_abs() >> rule.reach == 0).then_some(step)
        };
        let mut token = steps::SPELLED;
        if C::KNOWS
            && let Some(step) = step_to(value)
        {
            form.replace(field.last.of(bytes), from + step, &mut self.printed);
            if self.printed == value {
                token = steps::token(step);
            }
        }
        let predicted = field.steps[0];
        token = match field.gate.ask(coder, self.text.certainty, token == predicted) {
            Some(true) => predicted,
            _ => {
                let expected = setting.precedents.map(|at| {
                    let text = bytes.get(at as usize..).filter(|_| at != 0)?;
                    let len = text.iter().take(MAX_LEN + 1).position(|&byte| byte == 0)?;
                    Some(step_to(&text[..len]).map_or(steps::SPELLED, steps::token))
                });
                let partners = rule.partners.map(|partner| self.fields[usize::from(partner)].steps[0]);
                let query = &mut self.text.network.query;
                (query.bank, query.tree) = (Bank::Number, 0);
                steps::describe(
                    query,
                    setting,
                    &steps::RecentSteps {
                        own: field.steps,
                        all: self.steps,
                        partners,
                        expected,
                        from: *from,
                        pivot: rule.pivot.into(),
                    },
                );
                steps::code(&mut self.text.network, coder, token, rule.pivot.into())
            }
        };
        if !C::KNOWS && token != steps::SPELLED {
            form.replace(field.last.of(self.text.history.bytes()), from + steps::step(token), &mut self.printed);
        }
        self.fields[container].gate.count(token == predicted);
        token
    }

    fn remember(&mut self, container: usize, span: Span, token: StepCode, mut setting: ValueContext) {
        let (field, value) = (&mut self.fields[container], span.of(self.text.history.bytes()));
        field.hashes = [self.text.end_value(span.start, &mut setting), field.hashes[0]];
        (field.last, field.records) = (span, setting.records);
        if field.is_base {
            field.numeral = Numeral::find(value, self.rules[container].scale);
        }
        if self.rules[container].reach > 0 {
            field.steps = [token, field.steps[0], field.steps[1], field.steps[2]];
            self.steps = [token, self.steps[0], self.steps[1]];
        }
        let [a, b, c, _] = self.recent_values.values;
        self.recent_values.values = [if token == steps::SPELLED { field.hashes[0] } else { token as u32 }, a, b, c];
        let last = value.last().copied().unwrap_or(0);
        self.recent_values.ending = u32::from(last) | (grade(span.len / 4)) << 16;
    }
}
