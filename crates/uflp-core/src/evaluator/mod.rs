//! Prices many plans of one instance, and turns away early those that are too dear.

mod memo;
mod minima;
mod rounding;
mod site_screen;
mod subset_screen;

use fearless_simd::{Level, dispatch};
use memo::{Known, Memo};
use minima::Minima;
use rounding::Rounding;
use site_screen::SiteScreen;
use subset_screen::SubsetScreen;

use crate::solution::ones;
use crate::{Instance, SiteRule};

/// What turns away a plan that is too dear, in less time than its cost takes.
#[derive(Debug, Clone)]
enum Screen {
    Subsets(SubsetScreen),
    Sites(SiteScreen, Memo),
    Absent,
}

impl Screen {
    #[cold]
    fn new(instance: &Instance) -> Self {
        let Some(rounding) = Rounding::new(instance) else { return Self::Absent };
        let by_site = || Self::Sites(SiteScreen::new(instance, &rounding), Memo::new(instance.sites().div_ceil(64)));
        SubsetScreen::new(instance, &rounding).map_or_else(by_site, Self::Subsets)
    }
}

/// Prices many plans of one instance, with the same result as [`Instance::cost`] to the last bit.
///
/// It splits the sites into small groups and stores each customer's cheapest cost in every subset of a group, so a
/// plan takes one vectorised pass a group. On a large instance a group is one site, and the table a second copy of
/// the costs.
///
/// ```
/// # use uflp_core::{Evaluator, Instance, Solution};
/// let instance = Instance::from_rows(vec![3.0, 4.0], [[1.0, 9.0], [8.0, 2.0]])?;
/// let plan = Solution::from_open(2, [0, 1]);
/// assert_eq!(Evaluator::new(&instance).cost(plan.words()), 10.0);
/// # Ok::<(), uflp_core::InstanceError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Evaluator<'a> {
    instance: &'a Instance,
    level: Level,
    table: Minima,
    /// Built at the first cutoff, which many callers never give.
    screen: Option<Screen>,
    has_rules: bool,
}

impl<'a> Evaluator<'a> {
    /// Builds the tables.
    pub fn new(instance: &'a Instance) -> Self {
        let sites = instance.sites();
        Self {
            instance,
            level: Level::new(),
            table: Minima::new(instance),
            screen: None,
            has_rules: instance.min_open() > 1
                || instance.max_open() < sites
                || !instance.opening_rules().rows().is_empty()
                || instance.site_rules().iter().any(|&rule| rule != SiteRule::Free),
        }
    }

    /// The cost of the plan whose open sites are the set bits of `words`, lowest bit first. It allocates nothing.
    ///
    /// # Panics
    /// If `words` is not one word for every 64 sites, or has a bit set past the last site.
    #[inline]
    pub fn cost(&mut self, words: &[u64]) -> f64 {
        self.cost_below(words, f64::INFINITY)
    }

    /// As [`cost`](Self::cost) where that is below `cutoff`. Otherwise it may give any lower bound from `cutoff` up,
    /// which takes a third of the time or far less. The first finite cutoff builds a table of the costs in 16 bits.
    #[inline]
    pub fn cost_below(&mut self, words: &[u64], cutoff: f64) -> f64 {
        let sites = self.instance.sites();
        let fits = words.len() == sites.div_ceil(64) && words[words.len() - 1] >> ((sites - 1) % 64) <= 1;
        assert!(fits, "the words are not a plan over {sites} sites");
        if words.iter().all(|&word| word == 0) || (self.has_rules && !self.keeps_rules(words)) {
            return f64::INFINITY;
        }
        if cutoff == f64::INFINITY {
            return self.price(words);
        }
        let Some(Screen::Subsets(screen)) = &self.screen else { return self.screen_by_site(words, cutoff) };
        let bound = dispatch!(self.level, simd => screen.bound(simd, words[0]));
        if bound >= cutoff { bound } else { self.price(words) }
    }

    #[inline]
    fn price(&mut self, words: &[u64]) -> f64 {
        dispatch!(self.level, simd => self.table.price(simd, words))
    }

    /// Tries the fixed costs alone, then the memo, then the rounded costs. It is not inlined, which keeps the path of a
    /// small instance short.
    #[inline(never)]
    fn screen_by_site(&mut self, words: &[u64], cutoff: f64) -> f64 {
        let Screen::Sites(screen, memo) = self.screen.get_or_insert_with(|| Screen::new(self.instance)) else {
            return self.price(words);
        };
        let fixed_cost = self.table.fixed_cost(words);
        if fixed_cost + screen.base >= cutoff {
            return fixed_cost + screen.base;
        }
        let known = memo.entry(words);
        match *known {
            Known::Cost(cost) => return cost,
            Known::AtLeast(bound) if bound >= cutoff => return bound,
            Known::AtLeast(_) => {}
        }
        let bound = dispatch!(self.level, simd => screen.bound(simd, words, fixed_cost, cutoff));
        if bound >= cutoff {
            *known = Known::AtLeast(bound);
            return bound;
        }
        let cost = dispatch!(self.level, simd => self.table.price(simd, words));
        *known = Known::Cost(cost);
        cost
    }

    fn keeps_rules(&self, words: &[u64]) -> bool {
        self.instance.opening_rules().allows(ones(words))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solution;

    #[test]
    fn every_vector_width_equals_the_scalar_cost() {
        for (sites, customers) in [(1, 1), (16, 50), (50, 50), (64, 9), (65, 70), (130, 333)] {
            let cost = |index: usize| (index as f64 * 0.7).sin() * 1e5;
            let instance =
                Instance::new((0..sites).map(cost).collect(), (0..sites * customers).map(cost).collect()).unwrap();
            for level in [Level::new(), Level::baseline()] {
                let mut evaluator = Evaluator { level, ..Evaluator::new(&instance) };
                for step in 1..=sites {
                    let plan = Solution::from_open(sites, (0..sites).rev().step_by(step));
                    assert_eq!(evaluator.cost(plan.words()).to_bits(), instance.cost(&plan).to_bits());
                    // The whole bound: on a larger instance, a cutoff this low would end it after the fixed costs.
                    let mut bound = evaluator.cost_below(plan.words(), f64::MIN);
                    if let Some(Screen::Sites(screen, _)) = &mut evaluator.screen {
                        let fixed_cost = evaluator.table.fixed_cost(plan.words());
                        bound = dispatch!(level, simd => screen.bound(simd, plan.words(), fixed_cost, f64::INFINITY));
                    }
                    let cost = instance.cost(&plan);
                    assert!(bound <= cost && cost - bound <= 25.0 * customers as f64, "{bound} for {cost}");
                }
            }
        }
    }

    #[test]
    fn a_cutoff_never_changes_a_cost_below_it_or_gives_more_than_the_cost() {
        let wave = |index: usize| (index as f64 * 0.7).sin();
        for (sites, customers, scale) in [(9, 65, 1.0), (65, 9, 1e-9), (130, 333, 1e12), (40, 40, 1.0)] {
            // Some pairs cannot be served, and so some plans of few sites cost infinity.
            let cost = |index| if index % 11 == 3 { f64::INFINITY } else { scale * wave(index) };
            let fixed = (0..sites).map(|site| scale * wave(site)).collect();
            let instance = Instance::new(fixed, (0..sites * customers).map(cost).collect()).unwrap();
            for level in [Level::new(), Level::baseline()] {
                let (mut evaluator, mut bounded) = (Evaluator { level, ..Evaluator::new(&instance) }, 0);
                for (first, step) in (0..sites).flat_map(|first| [1, 3, 7, 64].map(|step| (first, step))) {
                    let plan = Solution::from_open(sites, (first..sites).step_by(step));
                    let cost = instance.cost(&plan);
                    // Rising and then falling, so that what is remembered of the plan is asked for both ways.
                    for cutoff in [-1e3, -1.0, 0.0, 1.0, -1.0].map(|margin| cost.min(1e300) + margin * scale) {
                        let given = evaluator.cost_below(plan.words(), cutoff);
                        assert!((cutoff.min(cost)..=cost).contains(&given), "{given} for {cost} at {cutoff}");
                        bounded += usize::from(given < cost);
                    }
                }
                assert!(bounded > 4 * sites);
            }
        }
    }
}
