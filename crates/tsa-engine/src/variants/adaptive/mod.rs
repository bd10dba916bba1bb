//! `adaptive`: our variant for any binary objective. It sees costs and nothing else.

mod experience;
mod visited;
mod winners;

use std::collections::VecDeque;

use experience::{Exchange, Experience};
use visited::Visited;
use winners::Winners;

use super::bits::{fill, flip, split};
use crate::{Bits, Parents, Random, Review, StopReason, Variant};

/// The shares of seeds made by crossing and by one flip. The rest are exchanges.
const CROSS_SHARE: f64 = 0.15;
const FLIP_SHARE: f64 = 0.2;
/// Winners are local optima already, so crossing is what can improve them.
const REUNION_CROSS_SHARE: f64 = 0.6;
/// An exchange is the most promising of 1, 2, 4 ... or 64 random ones, so that neither habit nor chance rules alone.
const TOURNAMENT_SIZES: usize = 7;
/// After this many seeds that were all seen before, the tree's surroundings are used up and seeds reach further.
const NEAR_ATTEMPTS: usize = 8;
const ATTEMPTS: usize = 32;
/// A stand is replanted after this many evaluations a dimension without a better tree.
const PATIENCE: usize = 15;

pub(crate) struct Adaptive<F> {
    dimensions: usize,
    objective: F,
    visited: Visited,
    experience: Experience,
    winners: Winners,
    /// For each vector that waits to be priced, the exchange that alone made it, with its tree's cost.
    pending: VecDeque<Option<(Exchange, f64)>>,
    /// The share of ones in the last stand's best tree.
    density: Option<f64>,
    stand_best: f64,
    idle_evaluations: usize,
    /// The positions of the ones and zeros of the tree that is sowing.
    ones: Vec<usize>,
    zeros: Vec<usize>,
}

impl<F> Adaptive<F> {
    pub(crate) fn new(dimensions: usize, objective: F) -> Self {
        Self {
            dimensions,
            objective,
            visited: Visited::new(dimensions),
            experience: Experience::new(dimensions),
            winners: Winners::default(),
            pending: VecDeque::new(),
            density: None,
            stand_best: f64::INFINITY,
            idle_evaluations: 0,
            ones: Vec::with_capacity(dimensions),
            zeros: Vec::with_capacity(dimensions),
        }
    }

    /// Flips a one or a zero with equal chance, however few there are of either.
    fn flip_one(&self, seed: &mut Bits, random: &mut Random) {
        let clears = self.zeros.is_empty() || (!self.ones.is_empty() && random.chance(0.5));
        let positions = if clears { &self.ones } else { &self.zeros };
        flip(seed, positions[random.below(positions.len())]);
    }

    /// Makes a promising exchange, or a flip if the tree is all ones or all zeros.
    fn exchange(&self, seed: &mut Bits, random: &mut Random) -> Option<Exchange> {
        let Self { ones, zeros, experience, .. } = self;
        if ones.is_empty() || zeros.is_empty() {
            self.flip_one(seed, random);
            return None;
        }
        let entrants = (0..1 << random.below(TOURNAMENT_SIZES))
            .map(|_| Exchange { clear: ones[random.below(ones.len())], set: zeros[random.below(zeros.len())] })
            .map(|exchange| (exchange, experience.forecast(exchange)));
        let (winner, _) = entrants.reduce(|best, next| if next.1 < best.1 { next } else { best })?;
        flip(seed, winner.clear);
        flip(seed, winner.set);
        Some(winner)
    }

    /// Wanders from `bits` to a vector that was not made before, unless none is left.
    fn make_new(&mut self, bits: &mut Bits, random: &mut Random) {
        self.pending.push_back(None);
        for _ in 0..2 * ATTEMPTS {
            if self.visited.insert(bits.as_raw_slice()) {
                return;
            }
            flip(bits, random.below(self.dimensions));
        }
        if let Some(word) = self.visited.unseen() {
            fill(bits, |_| word);
            self.visited.insert(&[word]);
        }
    }
}

impl<F: FnMut(&Bits, f64) -> f64> Variant for Adaptive<F> {
    type Tree = Bits;
    const TREES: usize = 6;
    const SEARCH_TENDENCY: f64 = 0.3;

    fn plant(&mut self, random: &mut Random) -> Bits {
        if let Some(winner) = self.winners.next() {
            self.pending.push_back(None);
            return winner;
        }
        let density = self.density.unwrap_or_else(|| random.unit());
        let mut tree = Bits::repeat(false, self.dimensions);
        (0..self.dimensions).for_each(|position| tree.set(position, random.chance(density)));
        self.make_new(&mut tree, random);
        tree
    }

    fn sow(&mut self, parents: &Parents<'_, Bits>, seed: &mut Bits, random: &mut Random) {
        let tree = parents.tree.as_raw_slice();
        split(parents.tree, &mut self.ones, &mut self.zeros);
        let cross_share = if self.winners.is_reunion() { REUNION_CROSS_SHARE } else { CROSS_SHARE };
        for attempt in 0..ATTEMPTS {
            fill(seed, |index| tree[index]);
            let mut lesson = None;
            match random.unit() {
                kind if kind < cross_share => {
                    let mate = if random.chance(parents.search_tendency) { parents.best } else { parents.neighbour };
                    fill(seed, |index| tree[index] ^ (random.word() & (tree[index] ^ mate.as_raw_slice()[index])));
                }
                kind if kind < cross_share + FLIP_SHARE => self.flip_one(seed, random),
                _ => lesson = self.exchange(seed, random).map(|exchange| (exchange, parents.cost)),
            }
            if attempt >= NEAR_ATTEMPTS {
                self.exchange(seed, random);
                lesson = None;
            }
            if self.visited.insert(seed.as_raw_slice()) {
                return self.pending.push_back(lesson);
            }
        }
        self.make_new(seed, random);
    }

    fn price(&mut self, tree: &Bits, _cutoff: f64) -> f64 {
        // It learns from bad seeds too, so it needs their true costs.
        let cost = (self.objective)(tree, f64::INFINITY);
        if let Some((exchange, tree_cost)) = self.pending.pop_front().flatten() {
            self.experience.learn(exchange, cost - tree_cost);
        }
        self.idle_evaluations += 1;
        if cost < self.stand_best {
            (self.stand_best, self.idle_evaluations) = (cost, 0);
        }
        cost
    }

    fn review(&mut self, stand: &[Bits], costs: &[f64]) -> Review {
        if self.visited.is_exhausted() {
            return Review::Stop(StopReason::Exhausted);
        }
        if self.idle_evaluations < PATIENCE * self.dimensions {
            return Review::Continue;
        }
        let best = stand.iter().zip(costs).find(|&(_, &cost)| cost == self.stand_best && cost < f64::INFINITY);
        self.winners.end_stand(best.map(|(tree, &cost)| (tree, cost)), stand.len());
        self.density = best.map(|(tree, _)| tree.count_ones() as f64 / self.dimensions as f64);
        (self.stand_best, self.idle_evaluations) = (f64::INFINITY, 0);
        Review::Replant
    }
}
