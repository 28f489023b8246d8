//! Move-to-front over the first words of a class. The words stay where they are, and a byte stands for each.

/// Frozen: this many words of a class are kept in the order of their last use. The others have none.
pub(super) const FRONT: usize = 32;

/// Any `FRONT` bytes of this are a mask of some first ranks.
const MASKS: [[u8; FRONT]; 2] = [[u8::MAX; FRONT], [0; FRONT]];

/// After a spare byte, the place of each rank's word in the class's list.
#[derive(Debug)]
pub(super) struct MoveToFront([u8; 1 + FRONT]);

impl MoveToFront {
    pub(super) fn new() -> Self {
        Self(std::array::from_fn(|at| at.saturating_sub(1) as u8))
    }

    /// The rank of the word at a place in the list.
    #[inline(always)]
    pub(super) fn rank(&self, place: usize) -> usize {
        let ranks = (0..).zip(&self.0[1..]).map(|(rank, &other)| if other == place as u8 { rank } else { 0 });
        std::hint::select_unpredictable(place < FRONT, ranks.fold(0, u8::wrapping_add).into(), place)
    }

    /// Moves a rank to the front, or the last of the front for any later one. Returns its place.
    #[inline(always)]
    pub(super) fn promote(&mut self, rank: usize) -> usize {
        let rank = rank.min(FRONT - 1);
        let (place, mask) = (self.0[1 + rank], &MASKS.as_flattened()[FRONT - 1 - rank..][..FRONT]);
        let mut moved = [0; FRONT];
        for at in 0..FRONT {
            moved[at] = self.0[at] & mask[at] | self.0[1 + at] & !mask[at];
        }
        self.0[1..].copy_from_slice(&moved);
        self.0[1] = place;
        place.into()
    }
}
