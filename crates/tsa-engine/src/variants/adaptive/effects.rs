//! What flipping each bit does to the best tree's cost, and the seeds that follow from that.

use std::ops::Range;

use super::draws::{shuffle, size};
use crate::variants::bits::{bit, copy, differences, flip};
use crate::{Bits, Random};

/// The chances that a leap drifts as well, and that it then flips only one harmful bit.
const LEAP_DRIFTS: f64 = 0.7;
const LEAP_IS_SINGLE: f64 = 0.7;
const LONGEST_LEAP: usize = 32;
const NUDGE_IS_DOUBLE: f64 = 0.7;

/// Each way to make a seed starts from a copy of the best tree, and says whether it had anything to flip.
pub(super) struct Effects {
    /// The best tree at the start of this iteration.
    best: Bits,
    /// The change in cost when each bit was last flipped alone, perhaps in an earlier best tree; infinite if never.
    effects: Vec<f64>,
    /// The bits of finite effect, by rising effect.
    ranking: Vec<usize>,
    /// Bits that the best tree flipped although they were harmful, so that their effects are surely out of date.
    stale: Vec<usize>,
    /// All bits in a random order, which the probes go round.
    round: Vec<usize>,
    cursor: usize,
    /// How many bits have not been probed since the best tree changed.
    unprobed: usize,
}

impl Effects {
    pub(super) fn new(dimensions: usize) -> Self {
        Self {
            best: Bits::repeat(false, dimensions),
            effects: vec![f64::INFINITY; dimensions],
            ranking: Vec::with_capacity(dimensions),
            stale: Vec::new(),
            round: (0..dimensions).collect(),
            cursor: 0,
            unprobed: dimensions,
        }
    }

    pub(super) fn best(&self) -> &Bits {
        &self.best
    }

    /// For a new stand, which the last one's effects would only lead back to the same optimum.
    pub(super) fn forget(&mut self, random: &mut Random) {
        self.effects.fill(f64::INFINITY);
        self.ranking.clear();
        self.stale.clear();
        shuffle(&mut self.round, random);
        self.unprobed = self.round.len();
    }

    /// Moves on to the present best tree, and says whether that is another.
    pub(super) fn follow(&mut self, best: &Bits) -> bool {
        if self.best.as_raw_slice() == best.as_raw_slice() {
            return false;
        }
        let before = std::mem::take(&mut self.best);
        for position in differences(&before, best) {
            match self.effects[position] {
                gain if gain < 0.0 => self.set(position, -gain),
                harm if harm > 0.0 && harm.is_finite() && self.stale.len() < best.len() => self.stale.push(position),
                _ => {}
            }
        }
        (self.best, self.unprobed) = (before, best.len());
        copy(best, &mut self.best);
        true
    }

    pub(super) fn set(&mut self, position: usize, effect: f64) {
        let before = self.effects[position];
        if effect == before {
            return;
        }
        if before < f64::INFINITY {
            let rank = self.ranks(before).find(|&rank| self.ranking[rank] == position);
            self.ranking.remove(rank.expect("a finite effect is ranked"));
        }
        self.effects[position] = effect;
        if effect < f64::INFINITY {
            self.ranking.insert(self.ranks_up_to(effect), position);
        }
    }

    pub(super) fn seems_harmless(&self, position: usize) -> bool {
        self.effects[position] <= 0.0
    }

    fn ranks_up_to(&self, effect: f64) -> usize {
        self.ranking.partition_point(|&position| self.effects[position] <= effect)
    }

    fn ranks(&self, effect: f64) -> Range<usize> {
        self.ranking.partition_point(|&position| self.effects[position] < effect)..self.ranks_up_to(effect)
    }

    /// Some number of the least harmful bits, with all their equals; empty if none is known to do harm.
    fn mildest(&self, random: &mut Random) -> &[usize] {
        let first = self.ranks_up_to(0.0);
        match &self.ranking[first..] {
            [] => &[],
            harmful => &self.ranking[first..self.ranks_up_to(self.effects[harmful[size(harmful.len(), random) - 1]])],
        }
    }

    pub(super) fn mild_bit(&self, random: &mut Random) -> Option<usize> {
        let pool = self.mildest(random);
        (!pool.is_empty()).then(|| pool[random.below(pool.len())])
    }

    pub(super) fn probe(&mut self, seed: &mut Bits) -> bool {
        let position = self.stale.pop().or_else(|| {
            self.unprobed = self.unprobed.checked_sub(1)?;
            self.cursor = (self.cursor + 1) % self.round.len();
            Some(self.round[self.cursor])
        });
        position.map(|position| flip(seed, position)).is_some()
    }

    /// A bit that is drawn twice flips back, so the longest drift changes nearly half of the harmless bits.
    pub(super) fn drift(&self, seed: &mut Bits, random: &mut Random) -> bool {
        let harmless = &self.ranking[..self.ranks_up_to(0.0)];
        if harmless.is_empty() {
            return false;
        }
        let draws = if random.chance(0.5) { harmless.len() } else { size(harmless.len(), random) };
        (0..draws).for_each(|_| flip(seed, harmless[random.below(harmless.len())]));
        true
    }

    pub(super) fn nudge(&self, seed: &mut Bits, random: &mut Random) -> bool {
        let count = 1 + usize::from(random.chance(NUDGE_IS_DOUBLE));
        (0..count).all(|_| self.mild_bit(random).map(|position| flip(seed, position)).is_some())
    }

    pub(super) fn leap(&self, seed: &mut Bits, random: &mut Random) -> bool {
        let pool = self.mildest(random);
        if pool.is_empty() {
            return false;
        }
        let is_single = random.chance(LEAP_DRIFTS) && self.drift(seed, random) && random.chance(LEAP_IS_SINGLE);
        let mut left = if is_single { 1 } else { pool.len().min(1 + size(pool.len().min(LONGEST_LEAP), random)) };
        while left > 0 {
            let position = pool[random.below(pool.len())];
            if bit(seed, position) == bit(&self.best, position) {
                flip(seed, position);
                left -= 1;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::variants::bits::parse;

    #[test]
    fn a_gain_that_is_taken_becomes_a_harm_and_the_ranking_follows() {
        let mut effects = Effects::new(6);
        for (position, effect) in [(0, 4.0), (1, -3.0), (2, 0.0), (3, 1.0), (4, 2.0), (0, 2.0), (4, f64::INFINITY)] {
            effects.set(position, effect);
        }
        assert_eq!(effects.ranking, [1, 2, 3, 0]);
        assert!(effects.follow(&parse("011100")));
        assert_eq!((&effects.ranking[..], &effects.stale[..]), (&[2, 3, 0, 1][..], &[3][..]));
    }
}
