//! Codes the numbers that operations need: differences, the targets of jumps, and lengths. All of it is frozen.

use super::{Script, Site};
use crate::backend::entropy::range::{BitCoder, CERTAIN};
use crate::backend::mix::hash;
use crate::backend::mix::history::grade;
use crate::backend::mix::network::Bank;
use crate::base::fault::Fault;
use crate::layout::patch::edit::{Cursor, Op};
use crate::layout::patch::sites::code_uniform;

/// The network sees all bits of a number up to this width, and so many below the highest of a wider one.
const MODELLED_WIDTH: u32 = 13;
const MODELLED_HEAD: u32 = 3;
const WIDTH_BITS: u32 = 6;

impl Script<'_> {
    /// Codes what is added to the number in `token`.
    pub(super) fn code_difference<C: BitCoder>(
        &mut self,
        coder: &mut C,
        site: &Site,
        token: usize,
        op: u32,
        number: i64,
    ) -> i64 {
        let (field, last) = (hash(site.field.key, op), site.field.difference);
        let size = |number: i64| (64 - number.unsigned_abs().leading_zeros()) << 1 | u32::from(number < 0);
        let contexts = [
            op,
            field,
            hash(field, size(last)),
            hash(field, last as u32),
            hash(site.narrow, op),
            hash(field, self.text.token(token).len() as u32),
            hash(field, self.shift as u32),
            hash(field, self.text.hashes[token]),
        ];
        self.begin(Bank::Number, contexts, [op, 0]);
        self.code_number(coder, number)
    }

    /// Elias-gamma, in the contexts that `begin` has set: the width, the sign, and the bits below the highest.
    fn code_number<C: BitCoder>(&mut self, coder: &mut C, number: i64) -> i64 {
        let size = number.unsigned_abs();
        let head = (64 - size.leading_zeros()) << 1 | u32::from(number < 0);
        let head = self.network.code_bits(coder, head, WIDTH_BITS + 1);
        let Some(below) = (head >> 1).checked_sub(1) else { return 0 };
        let modelled = if below < MODELLED_WIDTH { below } else { MODELLED_HEAD };
        let (query, raw) = (&mut self.network.query, below - modelled);
        (query.tree, query.selectors[1]) = (head, 1);
        let high = self.network.code_bits(coder, (size >> raw) as u32 & ((1 << modelled) - 1), modelled);
        let bit = |sum: i64, place: u32| sum << 1 | i64::from(coder.code(size >> place & 1 != 0, CERTAIN / 2));
        let size = (0..raw).rev().fold(i64::from(1 << modelled | high), bit);
        if head & 1 == 0 { size } else { -size }
    }

    /// Codes where the cursor goes, and keeps the token there.
    pub(super) fn jump<C: BitCoder>(&mut self, coder: &mut C, site: &Site, to: usize) -> Result<(), Fault> {
        let (origins, field) = (self.cursor.origins(self.count), site.field.key);
        let away = grade((self.cursor.at - self.cursor.landed) as u32) / 2;
        let behind = grade(self.cursor.at.abs_diff(self.cursor.home) as u32) / 2;
        let (history, since) = (self.origins & 0o77, self.cursor.at.wrapping_sub(self.cursor.landed) as u32);
        let contexts = [
            0,
            history | away << 6,
            away | behind << 4 | (history & 7) << 8,
            field,
            hash(field, history),
            hash(site.old, field),
            hash(since, history & 7),
            hash(field, self.cursor.landed.wrapping_sub(self.cursor.prior) as u32),
        ];
        self.begin(Bank::Number, contexts, [16, 2]);
        self.network.query.tree = 256;
        self.network.start();
        let wish = if C::KNOWS { self.cursor.route(to, self.count).0 } else { 0 };
        let is_origin = |&origin: &usize| self.network.decide(coder, u32::from(origin == wish) << 31);
        let origin = (0..Cursor::FAR).find(is_origin).unwrap_or(Cursor::FAR);
        let to = if let Some(&from) = origins.get(origin) {
            self.begin(
                Bank::Number,
                contexts.map(|context| hash(context, 16 + origin as u32)),
                [17 + origin as u32, 0],
            );
            let distance = self.code_number(coder, to as i64 - from as i64);
            let to = (from as i64).checked_add(distance).filter(|to| (0..self.count as i64).contains(to));
            to.ok_or(Fault::Corrupt("a jump leads out of the text"))? as usize
        } else {
            code_uniform(coder, to, self.count)
        };
        self.origins = self.origins << 3 | (origin as u32 + 1);
        self.cursor.jump(to);
        self.keep::<C>(1)
    }

    /// Codes how many bytes come from the remainder, and appends them.
    pub(super) fn take<C: BitCoder>(&mut self, coder: &mut C, len: i64) -> Result<(), Fault> {
        self.begin(Bank::Number, [u32::MAX; 8], [Op::Take as u32, 0]);
        let len = self.code_number(coder, len);
        if C::KNOWS {
            let end = self.text.start(self.count) + len as usize;
            self.count += (self.count..).take_while(|&token| self.text.start(token) < end).count();
            return Ok(());
        }
        let parts =
            usize::try_from(len).ok().filter(|&len| len > 0).and_then(|len| self.remainder.split_at_checked(len));
        let taken;
        (taken, self.remainder) = parts.ok_or(Fault::Corrupt("a patch takes more than its remainder"))?;
        self.check_room(taken.len())?;
        self.text.bytes.extend_from_slice(taken);
        self.text.cut_up_to(self.text.bytes.len(), self.delimiters, self.total)?;
        self.count = self.text.count();
        Ok(())
    }
}
