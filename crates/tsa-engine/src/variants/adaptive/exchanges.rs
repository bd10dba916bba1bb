//! Seeds that tell ones from zeros, and what exchanges have cost before, as a forecast of what they will cost next.

use super::ones::{Ones, Surplus};
use super::visited::mix;
use crate::variants::bits::{bit, differences, flip, split};
use crate::{Bits, Random};

const MAX_SLOTS: usize = 1 << 17;
/// The weight of the latest exchange in a bit's running mean.
const LEARNING_RATE: f64 = 0.1;
/// The same where losses are kept, which take much of the scatter out of the means.
const LEARNING_RATE_WITH_LOSSES: f64 = 0.3;
/// An exchange is the most promising of 1, 2, 4 ... or 64 random ones, so that neither habit nor chance rules alone.
const TOURNAMENT_SIZES: usize = 7;

/// Flips a bit that has the tree's rarer value and one that has the other, whichever of them is 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exchange {
    rare: usize,
    common: usize,
}

impl Exchange {
    /// The exchange of two bits that differ in `tree`.
    fn of(first: usize, second: usize, tree: &Bits, rare_value: bool) -> Self {
        if bit(tree, first) == rare_value {
            Self { rare: first, common: second }
        } else {
            Self { rare: second, common: first }
        }
    }

    /// The exchange that makes `seed` of `tree`, if one does.
    pub(super) fn between(tree: &Bits, seed: &Bits) -> Option<Self> {
        let mut flips = differences(tree, seed);
        let (first, second) = (flips.next()?, flips.next()?);
        let is_exchange = flips.next().is_none() && bit(tree, first) != bit(tree, second);
        is_exchange.then(|| Self::of(first, second, tree, 2 * tree.count_ones() <= tree.len()))
    }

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
    /// For each bit, by how much the exchanges that took the rarer value from it have exceeded those means. It is kept
    /// only where the number of ones is limited, since a probe cannot always tell what a bit is worth there.
    losses: Option<Vec<f64>>,
    /// The words of the tree that sowed last, and the positions of its ones and zeros.
    listed: Vec<u64>,
    ones: Vec<usize>,
    zeros: Vec<usize>,
}

impl Exchanges {
    pub(super) fn new(dimensions: usize, is_limited: bool) -> Self {
        let slots = dimensions.saturating_pow(2).saturating_mul(4).min(MAX_SLOTS).next_power_of_two();
        let (ones, zeros) = (Vec::with_capacity(dimensions), Vec::with_capacity(dimensions));
        let losses = is_limited.then(|| vec![0.0; dimensions]);
        Self { pairs: vec![(0, 0.0); slots], means: vec![None; dimensions], losses, listed: Vec::new(), ones, zeros }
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
        let (winner, _) = most_promising(entrants);
        flip(seed, winner.rare);
        flip(seed, winner.common);
        Some(winner)
    }

    /// Brings a seed of `tree` into the range, by making promising exchanges of the flips that took it out. With a
    /// `mate`, it flips only bits in which that differs from `tree`.
    pub(super) fn balance(
        &mut self,
        ones: Ones,
        tree: &Bits,
        mate: Option<&Bits>,
        seed: &mut Bits,
        random: &mut Random,
    ) {
        let Some(Surplus { value, count }) = ones.surplus(seed) else { return };
        self.list(tree);
        let rare_value = self.ones.len() <= self.zeros.len();
        let mut flipped: Vec<usize> =
            differences(tree, seed).filter(|&position| bit(seed, position) == value).collect();
        let mut partners = if value { &self.ones } else { &self.zeros }.clone();
        partners
            .retain(|&position| bit(seed, position) == value && mate.is_none_or(|mate| bit(mate, position) != value));
        for _ in 0..count.min(partners.len()) {
            let position = random.take(&mut flipped).expect("the tree is within the range");
            let entrants = (0..1 << random.below(TOURNAMENT_SIZES))
                .map(|_| random.below(partners.len()))
                .map(|index| (index, self.forecast(Exchange::of(position, partners[index], tree, rare_value))));
            let (winner, _) = most_promising(entrants);
            flip(seed, partners.swap_remove(winner));
        }
        ones.fit(seed, random);
    }

    fn slot(&self, exchange: Exchange) -> usize {
        mix(exchange.key()) as usize & (self.pairs.len() - 1)
    }

    pub(super) fn learn(&mut self, exchange: Exchange, difference: f64) {
        if difference.is_finite() {
            let slot = self.slot(exchange);
            self.pairs[slot] = (exchange.key(), difference.abs());
            let rate = if self.losses.is_some() { LEARNING_RATE_WITH_LOSSES } else { LEARNING_RATE };
            let rest = difference - self.loss(exchange);
            let mean = self.means[exchange.common].get_or_insert(rest);
            if let Some(losses) = &mut self.losses {
                losses[exchange.rare] += rate * (rest - *mean);
            }
            *mean += rate * (rest - *mean);
        }
    }

    fn loss(&self, exchange: Exchange) -> f64 {
        self.losses.as_ref().map_or(0.0, |losses| losses[exchange.rare])
    }

    /// The expected cost difference; minus infinity for a bit that was never tried, so that it soon is.
    #[inline(always)]
    fn forecast(&self, exchange: Exchange) -> f64 {
        match self.pairs[self.slot(exchange)] {
            (key, difference) if key == exchange.key() => difference,
            _ => self.means[exchange.common].map_or(f64::NEG_INFINITY, |mean| mean + self.loss(exchange)),
        }
    }
}

/// The first entrant of the least forecast.
fn most_promising<T>(entrants: impl Iterator<Item = (T, f64)>) -> (T, f64) {
    entrants.reduce(|best, next| if next.1 < best.1 { next } else { best }).expect("a tournament has an entrant")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forecast_prefers_the_pair_then_the_bit() {
        let mut exchanges = Exchanges::new(50, false);
        let exchange = |rare, common| Exchange { rare, common };
        exchanges.learn(exchange(0, 7), 10.0);
        exchanges.learn(exchange(1, 7), -30.0);
        exchanges.learn(exchange(2, 7), f64::INFINITY);
        assert_eq!(exchanges.forecast(exchange(7, 1)), 30.0);
        assert_eq!(exchanges.forecast(exchange(2, 7)), 6.0);
        assert_eq!(exchanges.forecast(exchange(2, 8)), f64::NEG_INFINITY);
    }
}
