//! When bits that seemed harmless do harm together, finds which are to blame by trying ever smaller parts of them.

use std::collections::VecDeque;
use std::ops::Range;

use super::draws::shuffle;
use crate::variants::bits::flip;
use crate::{Bits, Random};

/// Halves would take fewer seeds, but more iterations, in which other drifts fail for the same reason.
const PARTS: usize = 3;

/// A range of the suspects.
pub(super) type Part = Range<usize>;

#[derive(Default)]
pub(super) struct Culprits {
    suspects: Vec<usize>,
    is_shuffled: bool,
    waiting: VecDeque<Part>,
    /// The parts that are waiting or being priced.
    open: usize,
}

impl Culprits {
    /// Takes up new suspects, unless others are under way: those most likely hold the same culprit.
    pub(super) fn suspect(&mut self, positions: impl Iterator<Item = usize>) {
        if self.open == 0 {
            self.suspects.clear();
            self.suspects.extend(positions);
            self.is_shuffled = false;
            self.divide(0..self.suspects.len());
        }
    }

    pub(super) fn forget(&mut self) {
        self.waiting.clear();
        self.open = 0;
    }

    pub(super) fn sow(&mut self, seed: &mut Bits, random: &mut Random) -> Option<Part> {
        let part = self.waiting.pop_front()?;
        if !std::mem::replace(&mut self.is_shuffled, true) {
            shuffle(&mut self.suspects, random);
        }
        self.suspects[part.clone()].iter().for_each(|&position| flip(seed, position));
        Some(part)
    }

    /// A part of one bit is a probe, which corrects that bit's effect.
    pub(super) fn learn(&mut self, part: Part, did_harm: bool) {
        self.open -= 1;
        if did_harm && part.len() > 1 {
            self.divide(part);
        }
    }

    fn divide(&mut self, whole: Part) {
        let length = whole.len().div_ceil(PARTS);
        for start in whole.clone().step_by(length) {
            self.waiting.push_back(start..whole.end.min(start + length));
            self.open += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_culprit_among_81_is_alone_within_12_seeds() {
        let (mut culprits, mut random, mut guilty) = (Culprits::default(), Random::new(1), Vec::new());
        culprits.suspect(0..81);
        for _ in 0..12 {
            let mut seed = Bits::repeat(false, 81);
            let part = culprits.sow(&mut seed, &mut random).unwrap();
            guilty.extend(seed[50].then(|| seed.count_ones()));
            culprits.learn(part, seed[50]);
        }
        assert_eq!((guilty, culprits.open), (vec![27, 9, 3, 1], 0));
    }
}
