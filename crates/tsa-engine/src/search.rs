//! The stand loop, which every variant shares.

use std::ops::Range;

use crate::meter::Meter;
use crate::{Control, Outcome, Parents, Random, Review, Settings, SettingsError, StopReason, Variant};

/// A search in progress. [`run`](Self::run) it to its end, or [`step`](Self::step) it between other work.
pub struct Search<'a, V: Variant> {
    variant: V,
    meter: Meter<'a, V::Tree>,
    random: Random,
    stand_size: usize,
    search_tendency: f64,
    trees: Vec<V::Tree>,
    costs: Vec<f64>,
    /// A copy of the best tree and its cost; `None` until the stand is planted.
    best: Option<(V::Tree, f64)>,
    /// The seeds in hand, then spare trees whose memory later seeds use.
    nursery: Vec<V::Tree>,
    seed_costs: Vec<f64>,
    /// For each tree in the turn, where its seeds end in the nursery.
    seed_ends: Vec<usize>,
}

impl<'a, V: Variant> Search<'a, V> {
    /// Checks the settings and starts the clock. Nothing is priced yet.
    pub fn new(variant: V, settings: &Settings, control: Control<'a>) -> Result<Self, SettingsError> {
        settings.validate(V::TREES)?;
        // The loop cannot keep this rule, so a variant that does takes it out of the settings first.
        if settings.ones.is_some() {
            return Err(SettingsError::OnesUnsupported);
        }
        Ok(Self {
            variant,
            meter: Meter::new(settings, control),
            random: Random::new(settings.seed),
            stand_size: settings.trees.unwrap_or(V::TREES),
            search_tendency: settings.search_tendency.unwrap_or(V::SEARCH_TENDENCY),
            trees: Vec::new(),
            costs: Vec::new(),
            best: None,
            nursery: Vec::new(),
            seed_costs: Vec::new(),
            seed_ends: Vec::new(),
        })
    }

    /// Searches until a limit or the variant ends it.
    pub fn run(self) -> Outcome<V::Tree> {
        self.finish().1
    }

    pub(crate) fn finish(mut self) -> (V, Outcome<V::Tree>) {
        loop {
            if let Some(reason) = self.step() {
                return (self.variant, self.meter.into_outcome(reason));
            }
        }
    }

    /// Plants the stand or runs one iteration. Once the search has ended, it only says why.
    pub fn step(&mut self) -> Option<StopReason> {
        if self.meter.stopped_by().is_some() {
            return self.meter.stopped_by();
        }
        match self.best.take() {
            None => self.plant(),
            Some(mut best) => {
                let turn = if V::SOWS_TOGETHER { self.stand_size } else { 1 };
                for first in (0..self.stand_size).step_by(turn) {
                    let seeds = self.sow(first..first + turn, &best.0);
                    self.price_nursery(seeds, self.costs[first..first + turn].iter().copied().fold(f64::MIN, f64::max));
                    if self.meter.stopped_by().is_some() {
                        break;
                    }
                    self.replace_trees(first);
                    if V::SOWS_TOGETHER {
                        self.replace_best(&mut best);
                    }
                }
                self.best = Some(best);
            }
        }
        if self.meter.stopped_by().is_none() {
            self.update_best();
            self.review();
        }
        self.meter.stopped_by()
    }

    /// Improves, prices and counts trees from outside. Each takes a free place in the stand, or that of the worst tree
    /// if it is better. Returns why the search has ended, if it has.
    pub fn offer(&mut self, trees: Vec<V::Tree>) -> Option<StopReason> {
        if self.meter.stopped_by().is_none() && !trees.is_empty() {
            self.nursery = trees;
            self.price_nursery(self.nursery.len(), f64::INFINITY);
            for (tree, &cost) in self.nursery.drain(..).zip(&self.seed_costs) {
                if !self.variant.admits(&tree, &self.trees) {
                    continue;
                }
                if self.trees.len() < self.stand_size {
                    self.trees.push(tree);
                    self.costs.push(cost);
                } else if let worst = first_by(&self.costs, |left, right| left > right)
                    && cost < self.costs[worst]
                {
                    (self.trees[worst], self.costs[worst]) = (tree, cost);
                }
            }
        }
        self.meter.stopped_by()
    }

    /// The best tree so far and its cost; `None` before the first evaluation.
    pub fn best(&self) -> Option<(&V::Tree, f64)> {
        self.meter.best()
    }

    /// How many vectors have been priced.
    pub fn evaluations(&self) -> u64 {
        self.meter.evaluations()
    }

    /// The variant, with whatever it has learnt.
    pub fn variant(&self) -> &V {
        &self.variant
    }

    fn plant(&mut self) {
        self.nursery.clear();
        self.nursery.extend((self.trees.len()..self.stand_size).map(|_| self.variant.plant(&mut self.random)));
        self.price_nursery(self.nursery.len(), f64::INFINITY);
        self.trees.extend(self.nursery.drain(..).take(self.seed_costs.len()));
        self.costs.extend(&self.seed_costs);
    }

    /// Has each tree of the turn make between 10% and 25% as many seeds as there are trees; returns the total.
    #[inline]
    fn sow(&mut self, turn: Range<usize>, best: &V::Tree) -> usize {
        let (fewest, most) = (self.stand_size.div_ceil(10), self.stand_size.div_ceil(4));
        let (search_tendency, progress) = (self.search_tendency, self.meter.progress());
        let mut sown = 0;
        self.seed_ends.clear();
        for index in turn {
            let (tree, cost) = (&self.trees[index], self.costs[index]);
            let end = sown + fewest + self.random.below(most - fewest + 1);
            if self.nursery.len() < end {
                self.nursery.resize(end, tree.clone());
            }
            for seed in &mut self.nursery[sown..end] {
                let other = self.random.below(self.stand_size - 1);
                let neighbour = &self.trees[other + usize::from(other >= index)];
                let parents = Parents { tree, best, neighbour, cost, search_tendency, progress };
                self.variant.sow(&parents, seed, &mut self.random);
            }
            self.seed_ends.push(end);
            sown = end;
        }
        sown
    }

    /// Prices the first `count` trees of the nursery, or as many as the limits allow.
    #[inline(always)]
    fn price_nursery(&mut self, count: usize, cutoff: f64) {
        self.seed_costs.clear();
        let seeds = &mut self.nursery[..count.min(self.meter.remaining())];
        if seeds.is_empty() {
            return;
        }
        let ready = self.variant.improve(seeds, &self.meter.interrupt).clamp(1, seeds.len());
        for seed in &seeds[..ready] {
            self.seed_costs.push(self.meter.record(seed, self.variant.price(seed, cutoff)));
            if !V::PAYS_TOGETHER && self.meter.stopped_by().is_some() {
                return;
            }
        }
        if ready < seeds.len() {
            self.meter.stop(self.meter.interrupt.check().unwrap_or(StopReason::Stalled));
        }
    }

    /// Replaces each tree of the turn by its best seed, if that is strictly better.
    #[inline]
    fn replace_trees(&mut self, first: usize) {
        let mut start = 0;
        for (index, &end) in (first..).zip(&self.seed_ends) {
            let mut heir = None;
            for seed in start..end {
                if self.seed_costs[seed] < self.costs[index] && self.competes(seed, false) {
                    (heir, self.costs[index]) = (Some(seed), self.seed_costs[seed]);
                }
            }
            if let Some(seed) = heir {
                std::mem::swap(&mut self.trees[index], &mut self.nursery[seed]);
                // That place now holds the felled tree, which must win no comparison.
                self.seed_costs[seed] = f64::NAN;
            }
            start = end;
        }
    }

    /// Replaces the best tree by the best of its rivals, the first among equals, if that is no worse.
    fn replace_best(&mut self, best: &mut (V::Tree, f64)) {
        let (index, mut heir) = (first_by(&self.costs, |left, right| left < right), None);
        for seed in (0..self.seed_costs.len()).rev() {
            if self.seed_costs[seed] <= self.costs[index] && self.competes(seed, true) {
                (heir, self.costs[index]) = (Some(seed), self.seed_costs[seed]);
            }
        }
        if let Some(seed) = heir {
            std::mem::swap(&mut self.trees[index], &mut self.nursery[seed]);
            best.0.clone_from(&self.trees[index]);
            best.1 = self.costs[index];
        }
    }

    #[inline]
    fn competes(&self, seed: usize, for_best: bool) -> bool {
        let seed = &self.nursery[seed];
        (V::SOWS_TOGETHER && self.variant.rivals_best(seed)) == for_best && self.variant.admits(seed, &self.trees)
    }

    fn update_best(&mut self) {
        let index = first_by(&self.costs, |left, right| left < right);
        if self.best.as_ref().is_none_or(|&(_, cost)| self.costs[index] < cost) {
            self.best = Some((self.trees[index].clone(), self.costs[index]));
        }
    }

    fn review(&mut self) {
        match self.variant.review(&self.trees, &self.costs) {
            Review::Continue => {}
            Review::Replant => {
                self.trees.clear();
                self.costs.clear();
                self.best = None;
            }
            Review::Stop(reason) => self.meter.stop(reason),
        }
    }
}

impl<V: Variant> std::fmt::Debug for Search<'_, V> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Search");
        fields.field("evaluations", &self.evaluations()).field("costs", &self.costs).finish_non_exhaustive()
    }
}

/// The index of the first cost that no other `beats`.
fn first_by(costs: &[f64], beats: impl Fn(f64, f64) -> bool) -> usize {
    (1..costs.len()).fold(0, |found, index| if beats(costs[index], costs[found]) { index } else { found })
}
