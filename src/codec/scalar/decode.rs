//! Decodes a column of scalars to numbers, and prints those.

use super::notation::Notation;
use super::{Date, Decimal, FormTable, HAS_ODD, IS_OFFSET, NumberForm, ODD, Quantity, Timestamp, partner_number};
use crate::base::column::{Column, SLACK, Values};
use crate::base::fault::{Fault, ensure};
use crate::codec::codes::Codes;
use crate::codec::input::Printer;
use crate::codec::{Decoded, Input, MaybePartner, Partner, Typed, series};

/// The selector in `Numbers` of an odd value. Numbers that have one are printed at once.
const NO_FORM: u16 = u16::MAX;

/// Numbers are printed once and then shared if there are this many to each that they could be. Tunable.
const MIN_SHARING: usize = 4;

/// Values that are all numbers of one quantity, each within what its notation can print.
#[derive(Debug)]
pub(crate) struct Numbers {
    pub(crate) quantity: Quantity,
    pub(crate) scale: u8,
    /// In units of ten to the minus scale.
    pub(crate) numbers: Vec<i64>,
    pub(crate) forms: Vec<NumberForm<Vec<u8>>>,
    /// The index of each value's form. It is empty if all have the first.
    pub(crate) selectors: Vec<u16>,
    /// The least and the greatest number.
    range: (i64, i64),
    /// The length of the values as text.
    size: usize,
}

pub(in crate::codec) fn decode<N: Notation>(
    input: &mut Input<'_>,
    count: usize,
    partner: MaybePartner<'_>,
) -> Result<Decoded, Fault> {
    let FormTable { flags, scale, forms } = FormTable::read::<N>(&mut input.header)?;
    let partner = (flags & IS_OFFSET != 0).then_some(partner).transpose()?;
    let (size, mut codes) = (input.claim()?, Codes::read(input)?);
    let uses = codes.histogram(count, forms.len() + 1)?;
    ensure((uses[ODD] > 0) == (flags & HAS_ODD != 0), "a number codec's flags disagree with its values")?;
    let form_of = |code: u64| if code == ODD as u64 { NO_FORM } else { code.saturating_sub(1) as u16 };
    let selectors: Vec<u16> = (0..if uses[0] == count { 0 } else { count }).map(|_| form_of(codes.next())).collect();
    let mut numbers = series::read(input, count - uses[ODD])?;
    if let Some(partner) = partner {
        let mut origins = partner_numbers::<N>(partner, forms[0].prefix, scale)?;
        if uses[ODD] > 0 {
            let mut selectors = selectors.iter();
            origins.retain(|_| selectors.next() != Some(&NO_FORM));
        }
        numbers.iter_mut().zip(origins).for_each(|(number, origin)| *number = number.wrapping_add(origin));
    }
    let odd = input.column_if_any(uses[ODD])?;
    let range = series::range(&numbers);
    let is_typed = odd.spans.is_empty() && N::holds(range.0, scale) && N::holds(range.1, scale);
    let forms: Vec<_> = forms.iter().map(NumberForm::owned).collect();
    Ok(match N::QUANTITY.filter(|_| is_typed) {
        Some(quantity) => Typed::Numbers(Numbers { quantity, scale, numbers, forms, selectors, range, size }).into(),
        None => print::<N>(&numbers, scale, &forms, &selectors, odd.values(), size)?.into(),
    })
}

/// What `partner_number` gives for each partner value; without printing them, where that is the same.
fn partner_numbers<N: Notation>(partner: &Partner<'_>, prefix: &[u8], scale: u8) -> Result<Vec<i64>, Fault> {
    let reads_back = |form: &NumberForm<Vec<u8>>| {
        let ends_the_number = !matches!(form.suffix.first(), Some(b'0'..=b'9' | b'.' | b':'));
        form.prefix == prefix && ends_the_number && N::is_exact(form.style, !form.suffix.is_empty())
    };
    let is_alike = |theirs: &Numbers| {
        (Some(theirs.quantity), theirs.scale) == (N::QUANTITY, scale) && theirs.forms.iter().all(reads_back)
    };
    let read = |values: Values<'_>| values.iter().map(|value| partner_number::<N>(value, prefix, scale)).collect();
    partner.numbers(is_alike).map_or_else(|| partner.map(read), Ok)
}

impl Numbers {
    pub(in crate::codec) fn print(&self) -> Result<Column, Fault> {
        let print = match self.quantity {
            Quantity::Decimal => print::<Decimal>,
            Quantity::Date => print::<Date>,
            Quantity::Timestamp => print::<Timestamp>,
        };
        let Self { scale, range: (least, greatest), size, .. } = *self;
        let no_odd = Values { bytes: &[], spans: &[] };
        if self.selectors.is_empty() && greatest.abs_diff(least) < (self.numbers.len() / MIN_SHARING) as u64 {
            let each: Vec<i64> = (least..=greatest).collect();
            // If they are too long for that room, they are printed one by one.
            if let Ok(each) = print(&each, scale, &self.forms, &[], no_odd, size.min(each.len() * SLACK)) {
                let spans = self.numbers.iter().map(|&number| each.spans[(number - least) as usize]).collect();
                return Ok(Column { spans, ..each });
            }
        }
        print(&self.numbers, scale, &self.forms, &self.selectors, no_odd, size)
    }
}

fn print<N: Notation>(
    numbers: &[i64],
    scale: u8,
    forms: &[NumberForm<Vec<u8>>],
    selectors: &[u16],
    mut odd: Values<'_>,
    size: usize,
) -> Result<Column, Fault> {
    let (count, mut numbers) = (numbers.len() + odd.len(), numbers.iter().copied());
    let mut printer = Printer::new(size, count);
    if selectors.is_empty() && forms[0].prefix.is_empty() && forms[0].suffix.is_empty() {
        // The common case, in a loop with nothing else to decide.
        let style = forms[0].style;
        return printer.print_all(numbers, |number, out| N::print(number, scale, style, out));
    }
    for index in 0..count {
        match forms.get(selectors.get(index).map_or(0, |&selector| selector.into())) {
            None => printer.put_next(&mut odd)?,
            Some(form) => {
                printer.put(&form.prefix)?;
                let len = N::print(numbers.next().unwrap_or(0), scale, form.style, &mut printer.bytes[printer.at..]);
                printer.advance(len)?;
                printer.put(&form.suffix)?;
            }
        }
        printer.end_value();
    }
    Ok(printer.finish())
}
