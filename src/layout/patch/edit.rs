//! The operations of an edit script, and the cursor that they move. The numbers of the operations are frozen.

/// Frozen: a cursor that has come so many tokens without a jump is on the main line.
const HOME_RUN: usize = 48;

/// What happens at a token. The order is that of the decisions, after those for `Keep` and the field's usual edit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Op {
    #[default]
    Keep,
    /// The cursor moves, and the token there is kept.
    Jump,
    Spell,
    /// The token that last took this one's place.
    Recall,
    /// The field's last new token.
    Repeat,
    /// The old number, plus what was last added to one in this field.
    Shift,
    /// The old number, plus a difference.
    FromOld,
    /// The number in the field's last new token, plus a difference.
    FromField,
    /// The old number, plus what was last added to any.
    ShiftAlike,
    /// The number in the last new token that looks like the old one, plus a difference.
    FromAlike,
    /// Bytes from the remainder.
    Take,
}

pub(super) const EDITS: [Op; 10] = {
    use Op::*;
    [Jump, Spell, Recall, Repeat, Shift, FromOld, FromField, ShiftAlike, FromAlike, Take]
};

/// An operation with what it needs. A decoder passes the default.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Edit {
    pub(super) op: Op,
    /// A difference, the bytes to take, or the token to jump to.
    pub(super) number: i64,
    /// Whether a new token leaves the cursor where it is.
    pub(super) inserts: bool,
}

/// The places that a jump is counted from.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cursor {
    pub(super) at: usize,
    /// Where it last left the main line, and where it last jumped from.
    pub(super) home: usize,
    pub(super) prior: usize,
    /// Where it last jumped to.
    pub(super) landed: usize,
}

impl Cursor {
    /// The number of an origin after the last: a jump that is counted from nowhere.
    pub(super) const FAR: usize = 4;

    #[inline]
    pub(super) fn origins(&self, count: usize) -> [usize; Self::FAR] {
        [self.at, self.home, self.prior, count]
    }

    #[inline]
    pub(super) fn jump(&mut self, to: usize) {
        let home = if self.at - self.landed >= HOME_RUN { self.at } else { self.home };
        *self = Self { at: to, home, prior: self.at, landed: to };
    }

    /// The cheapest origin for a jump, and about how many bits it takes from there. This is the encoder's choice.
    #[inline]
    pub(super) fn route(&self, to: usize, count: usize) -> (usize, u32) {
        let width = |number: usize| usize::BITS - number.leading_zeros();
        let near = self.origins(count).map(|origin| width(to.abs_diff(origin)) + 4);
        near.into_iter().chain([width(count)]).enumerate().min_by_key(|&(_, bits)| bits).unwrap_or_default()
    }
}
