//! `adaptive`: our variant for any binary objective. It sees costs and nothing else.

mod experience;
mod visited;

use std::collections::VecDeque;

use experience::{Change, Experience};
use visited::Visited;

use super::bits::{fill, flip, split};
use crate::{Bits, Parents, Random, Review, StopReason, Variant};

pub(crate) fn knob(i: usize, default: f64) -> f64 {
    static K: std::sync::LazyLock<Vec<Option<f64>>> = std::sync::LazyLock::new(|| {
        (0..20).map(|i| std::env::var(format!("A{i}")).ok().map(|v| v.parse().unwrap())).collect()
    });
    K[i].unwrap_or(default)
}

pub(crate) struct Adaptive<F> {
    dimensions: usize,
    objective: F,
    visited: Visited,
    experience: Experience,
    /// For each vector that waits to be priced, the change that made it and its parent's cost.
    pending: VecDeque<Option<(Change, f64)>>,
    /// The share of ones in the last stand's best tree.
    density: Option<f64>,
    stand_best: f64,
    since_improvement: usize,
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
            pending: VecDeque::new(),
            density: None,
            stand_best: f64::INFINITY,
            since_improvement: 0,
            ones: Vec::with_capacity(dimensions),
            zeros: Vec::with_capacity(dimensions),
        }
    }

    fn promising_change(&self, exchange: bool, random: &mut Random) -> Change {
        let entrants = 1 << random.below(knob(4, 6.0) as usize);
        let clears = random.chance(0.5);
        let mut pick = |positions: &[usize], wanted: bool| {
            (wanted && !positions.is_empty()).then(|| positions[random.below(positions.len())])
        };
        let mut draw =
            || Change { clear: pick(&self.ones, exchange || clears), set: pick(&self.zeros, exchange || !clears) };
        let mut best = draw();
        if exchange {
            let mut least = self.experience.forecast(best);
            for _ in 1..entrants {
                let change = draw();
                let forecast = self.experience.forecast(change);
                if forecast < least {
                    (best, least) = (change, forecast);
                }
            }
        }
        best
    }

    fn make_new(&mut self, bits: &mut Bits, random: &mut Random) {
        for _ in 0..64 {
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

fn apply(change: Change, bits: &mut Bits) {
    change.clear.into_iter().chain(change.set).for_each(|position| flip(bits, position));
}

impl<F: FnMut(&Bits) -> f64> Variant for Adaptive<F> {
    type Tree = Bits;
    const TREES: usize = 10;
    const SEARCH_TENDENCY: f64 = 0.3;

    fn plant(&mut self, random: &mut Random) -> Bits {
        let density = self.density.unwrap_or_else(|| random.unit());
        let mut tree = Bits::repeat(false, self.dimensions);
        (0..self.dimensions).for_each(|position| tree.set(position, random.chance(density)));
        self.make_new(&mut tree, random);
        self.pending.push_back(None);
        tree
    }

    fn sow(&mut self, parents: &Parents<'_, Bits>, seed: &mut Bits, random: &mut Random) {
        let tree = parents.tree.as_raw_slice();
        split(parents.tree, &mut self.ones, &mut self.zeros);
        for attempt in 0..32 {
            let kind = random.unit();
            let mut made_by = None;
            if kind < knob(5, 0.2) {
                let mate = if random.chance(parents.search_tendency) { parents.best } else { parents.neighbour };
                fill(seed, |index| tree[index] ^ (random.word() & (tree[index] ^ mate.as_raw_slice()[index])));
            } else {
                let change = self.promising_change(kind > knob(5, 0.2) + knob(6, 0.2), random);
                fill(seed, |index| tree[index]);
                apply(change, seed);
                made_by = Some((change, parents.cost));
                if attempt >= knob(7, 8.0) as usize {
                    apply(self.promising_change(true, random), seed);
                    made_by = None;
                }
            }
            if self.visited.insert(seed.as_raw_slice()) {
                return self.pending.push_back(made_by);
            }
        }
        self.make_new(seed, random);
        self.pending.push_back(None);
    }

    fn price(&mut self, tree: &Bits) -> f64 {
        let cost = (self.objective)(tree);
        if let Some((change, parent_cost)) = self.pending.pop_front().flatten() {
            self.experience.learn(change, cost - parent_cost);
        }
        self.since_improvement += 1;
        if cost < self.stand_best {
            (self.stand_best, self.since_improvement) = (cost, 0);
        }
        cost
    }

    fn review(&mut self, stand: &[Bits], costs: &[f64]) -> Review {
        if self.visited.is_exhausted() {
            return Review::Stop(StopReason::Exhausted);
        }
        if (self.since_improvement as f64) < knob(8, 20.0) * self.dimensions as f64 {
            return Review::Continue;
        }
        let best = stand.iter().zip(costs).find(|&(_, &cost)| cost == self.stand_best && cost < f64::INFINITY);
        self.density = best.map(|(tree, _)| tree.count_ones() as f64 / self.dimensions as f64);
        (self.stand_best, self.since_improvement) = (f64::INFINITY, 0);
        Review::Replant
    }
}
