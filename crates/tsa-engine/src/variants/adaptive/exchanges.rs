//! Seeds that tell ones from zeros, and what exchanges have cost before, as a forecast of what they will cost next.

use super::visited::mix;
use crate::variants::bits::{flip, split};
use crate::{Bits, Random};

const MAX_SLOTS: usize = 1 << 17;
/// The weight of the latest exchange in a bit's running mean.
const LEARNING_RATE: f64 = 0.1;
/// An exchange is the most promising of 1, 2, 4 ... or 64 random ones, so that neither habit nor chance rules alone.
const TOURNAMENT_SIZES: usize = 7;

/// Flips a bit that has the tree's rarer value and one that has the other, whichever of them is 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exchange {
    rare: usize,
    common: usize,
}

impl Exchange {
    /// The same both ways round: two bits that stand in for each other do so in either direction.
    fn key(self) -> u64 {
        (self.rare.max(self.common) as u64) << 32 | self.rare.min(self.common) as u64
    }
}

pub(super) struct Exchanges {
    /// By hash, the size of the last cost difference of each pair. A new pair may push an old one out.
    pairs: Vec<(u64, f64)>,
    /// For each bit, the running mean difference of the exchanges that gave it the rarer value.
    means: Vec<Option<f64>>,
    /// The words of the tree that sowed last, and the positions of its ones and zeros.
    listed: Vec<u64>,
    ones: Vec<usize>,
    zeros: Vec<usize>,
}

impl Exchanges {
    pub(super) fn new(dimensions: usize) -> Self {
        let slots = dimensions.saturating_pow(2).saturating_mul(4).min(MAX_SLOTS).next_power_of_two();
        let (ones, zeros) = (Vec::with_capacity(dimensions), Vec::with_capacity(dimensions));
        Self { pairs: vec![(0, 0.0); slots], means: vec![None; dimensions], listed: Vec::new(), ones, zeros }
    }

    fn list(&mut self, tree: &Bits) {
        if self.listed != tree.as_raw_slice() {
            tree.as_raw_slice().clone_into(&mut self.listed);
            split(tree, &mut self.ones, &mut self.zeros);
        }
    }

    /// Flips a one or a zero of `tree` with equal chance, however few there are of either.
    pub(super) fn flip(&mut self, tree: &Bits, seed: &mut Bits, random: &mut Random) {
        self.list(tree);
        let clears = self.zeros.is_empty() || (!self.ones.is_empty() && random.chance(0.5));
        let positions = if clears { &self.ones } else { &self.zeros };
        flip(seed, positions[random.below(positions.len())]);
    }

    /// Makes a promising exchange, or a flip if `tree` is all ones or all zeros. After `repeats` seeds that were
    /// seen before, the tournaments are smaller: large ones take the most time, and find the same winners again.
    pub(super) fn exchange(
        &mut self,
        repeats: usize,
        tree: &Bits,
        seed: &mut Bits,
        random: &mut Random,
    ) -> Option<Exchange> {
        self.list(tree);
        if self.ones.is_empty() || self.zeros.is_empty() {
            self.flip(tree, seed, random);
            return None;
        }
        let (rare, common) =
            if self.ones.len() <= self.zeros.len() { (&self.ones, &self.zeros) } else { (&self.zeros, &self.ones) };
        let entrants = (0..1 << random.below(TOURNAMENT_SIZES.saturating_sub(2 * repeats).max(1)))
            .map(|_| Exchange { rare: rare[random.below(rare.len())], common: common[random.below(common.len())] })
            .map(|exchange| (exchange, self.forecast(exchange)));
        let (winner, _) = entrants.reduce(|best, next| if next.1 < best.1 { next } else { best })?;
        flip(seed, winner.rare);
        flip(seed, winner.common);
        Some(winner)
    }

    fn slot(&self, exchange: Exchange) -> usize {
        mix(exchange.key()) as usize & (self.pairs.len() - 1)
    }

    pub(super) fn learn(&mut self, exchange: Exchange, difference: f64) {
        if difference.is_finite() {
            let slot = self.slot(exchange);
            self.pairs[slot] = (exchange.key(), difference.abs());
            let mean = self.means[exchange.common].get_or_insert(difference);
            *mean += LEARNING_RATE * (difference - *mean);
        }
    }

    /// The expected cost difference; minus infinity for a bit that was never tried, so that it soon is.
    fn forecast(&self, exchange: Exchange) -> f64 {
        match self.pairs[self.slot(exchange)] {
            (key, difference) if key == exchange.key() => difference,
            _ => self.means[exchange.common].unwrap_or(f64::NEG_INFINITY),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forecast_prefers_the_pair_then_the_bit() {
        let mut exchanges = Exchanges::new(50);
        let exchange = |rare, common| Exchange { rare, common };
        exchanges.learn(exchange(0, 7), 10.0);
        exchanges.learn(exchange(1, 7), -30.0);
        exchanges.learn(exchange(2, 7), f64::INFINITY);
        assert_eq!(exchanges.forecast(exchange(7, 1)), 30.0);
        assert_eq!(exchanges.forecast(exchange(2, 7)), 6.0);
        assert_eq!(exchanges.forecast(exchange(2, 8)), f64::NEG_INFINITY);
    }
}
