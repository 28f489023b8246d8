//! Turns an alignment into a script: which edit makes each token that differs. All of it is tunable.

use super::align::{Turn, difference};
use super::edit::{Edit, Op};
use super::numeral::Numeral;
use super::script::{Script, Site};
use crate::backend::entropy::range::RangeEncoder;
use crate::base::fault::Fault;
use std::ops::Range;

/// The bits that the field's usual edit may cost more than another, and still be chosen.
const HABIT: u32 = 4;

/// `taken` are the stretches of tokens that go to the remainder, in order.
pub(super) fn write(mut script: Script, turns: &[Turn], taken: &[Range<usize>]) -> Result<Vec<u8>, Fault> {
    let (mut coder, mut turn, mut taken) = (RangeEncoder::new(), 0, taken.iter().peekable());
    let total = script.text.count();
    while !script.is_done() {
        // Tokens are kept for as long as they are equal, and the alignment does not know better.
        let (text, first, cursor) = (&*script.text, script.count, script.cursor.at);
        let limit = taken.peek().map_or(total, |stretch| stretch.start);
        let (mut token, mut edit) = (first, Edit { op: Op::Take, ..Edit::default() });
        while token < limit {
            turn += turns[turn + 1..].iter().take_while(|next| next.at as usize <= token).count();
            let Turn { at, cursor: from, inserts } = turns[turn];
            let (since, actual) = (token - at as usize, cursor + token - first);
            let planned = from as usize + since.saturating_sub(inserts.into());
            if planned != actual && text.are_equal(planned, token) {
                edit = Edit { op: Op::Jump, number: planned as i64, inserts: false };
                break;
            }
            let end = turns.get(turn + 1).map_or(total, |next| next.at as usize).min(limit);
            let kept = text.agreement(actual, token, if planned == actual && since > 0 { end - token } else { 1 });
            if kept == 0 {
                edit = Edit { op: Op::Spell, number: 0, inserts: inserts && since == 0 };
                break;
            }
            token += kept;
        }
        if let Some(stretch) = taken.next_if(|_| edit.op == Op::Take) {
            edit.number = (text.start(stretch.end) - text.start(stretch.start)) as i64;
        }
        let choose = |script: &mut Script, site: &Site| match edit.op {
            Op::Spell => cheapest(script, site, edit.inserts),
            _ => edit,
        };
        script.step(&mut coder, token - first, choose)?;
    }
    Ok(coder.finish())
}

/// The edit that makes the next token in the fewest bits, by a rough count.
fn cheapest(script: &mut Script, site: &Site, inserts: bool) -> Edit {
    let (token, usual) = (script.count, site.field.usual);
    let copies = |op: Op| script.source(site, op).is_some_and(|(source, _)| script.text.are_equal(source, token));
    if matches!(usual, Op::Recall | Op::Repeat) && copies(usual) {
        return Edit { op: usual, number: 0, inserts };
    }
    let copy = [Op::Recall, Op::Repeat].into_iter().find(|&op| copies(op));
    let mut best = match copy {
        Some(op) => (HABIT, Edit { op, number: 0, inserts }),
        None => {
            let changed = difference(script.text.token(script.cursor.at), script.text.token(token));
            let digits = changed.iter().filter(|byte| byte.is_ascii_digit()).count() as u32;
            let bits = 12 + digits * 7 / 2 + if usual == Op::Spell { 0 } else { HABIT };
            (bits, Edit { op: Op::Spell, number: 0, inserts })
        }
    };
    let Some(new) = Numeral::of(script.text.token(token)).filter(|_| !inserts) else { return best.1 };
    let mut read: Option<(usize, Option<Numeral>)> = None;
    for op in [Op::Shift, Op::ShiftAlike, Op::FromOld, Op::FromField, Op::FromAlike] {
        let Some((source, given)) = script.source(site, op) else { continue };
        read = read.filter(|read| read.0 == source).or_else(|| Some((source, Numeral::of(script.text.token(source)))));
        let Some((_, Some(old))) = read else { continue };
        let (number, is_shift) = (new.value as i64 - old.value as i64, matches!(op, Op::Shift | Op::ShiftAlike));
        let width = 64 - number.unsigned_abs().leading_zeros();
        let bits = if is_shift { 0 } else { 2 + width } + if op == usual { 0 } else { HABIT };
        let bits = if is_shift && usual == Op::FromOld { 0 } else { bits };
        if bits < best.0 && (!is_shift || number == given) && script.is_sum(source, number) {
            best = (bits, Edit { op, number, inserts });
        }
    }
    best.1
}
