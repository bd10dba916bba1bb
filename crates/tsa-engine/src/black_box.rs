//! A built-in seed rule and an objective, joined into a variant for the stand loop.

use crate::objective::Pricing;
use crate::variants::SeedRule;
use crate::{Control, Interrupt, Outcome, Parents, Random, Review, Search, Settings, SettingsError, Variant};

struct BlackBox<R, O> {
    rule: R,
    objective: O,
}

/// Prices `starts` first, and fills the rest of the first stand as usual.
pub(crate) fn run<'s, R: SeedRule<Vector: 's>>(
    mut rule: R,
    starts: impl Iterator<Item = &'s R::Vector>,
    objective: impl Pricing<R::Vector>,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Outcome<<R::Vector as ToOwned>::Owned>, SettingsError> {
    // A stream apart from the search's own, or an adopted tree would repeat the draws of a planted one.
    let mut random = Random::new(Random::new(settings.seed).word());
    let starts = starts.map(|start| rule.adopt(start, &mut random)).collect();
    let mut search = Search::new(BlackBox { rule, objective }, settings, control)?;
    search.offer(starts);
    let (variant, outcome) = search.finish();
    Ok(outcome.map(|tree| variant.rule.vector(&tree).to_owned()))
}

impl<R: SeedRule, O: Pricing<R::Vector>> Variant for BlackBox<R, O> {
    type Tree = R::Tree;
    const TREES: usize = R::TREES;
    const SEARCH_TENDENCY: f64 = R::SEARCH_TENDENCY;
    const SOWS_TOGETHER: bool = R::SOWS_TOGETHER;
    const PAYS_TOGETHER: bool = O::IN_BATCHES;

    fn plant(&mut self, random: &mut Random) -> R::Tree {
        self.rule.plant(random)
    }

    #[inline(always)]
    fn sow(&mut self, parents: &Parents<'_, R::Tree>, seed: &mut R::Tree, random: &mut Random) {
        self.rule.sow(parents, seed, random);
    }

    #[inline]
    fn improve(&mut self, seeds: &mut [R::Tree], _: &Interrupt) -> usize {
        if O::IN_BATCHES {
            self.objective.prepare(&seeds.iter().map(|seed| self.rule.vector(seed)).collect::<Vec<_>>());
        }
        seeds.len()
    }

    #[inline(always)]
    fn price(&mut self, tree: &R::Tree, cutoff: f64) -> f64 {
        if !R::LEARNS {
            return self.objective.price(self.rule.vector(tree), cutoff);
        }
        let cost = self.objective.price(self.rule.vector(tree), f64::INFINITY);
        self.rule.learn(tree, if cost.is_nan() { f64::INFINITY } else { cost });
        cost
    }

    fn rivals_best(&self, seed: &R::Tree) -> bool {
        self.rule.rivals_best(seed)
    }

    fn review(&mut self, stand: &[R::Tree], costs: &[f64]) -> Review {
        self.rule.review(stand, costs)
    }
}
