//! The choice of sites under capacities: the least reduced cost whose capacity covers the demand.

use uflp_core::CountRange;

use super::knapsack::Knapsack;
use super::parameters::cover::MAX_STATES;
use crate::scaled::Amount;

/// Above this, sums of capacities are no longer exact as floats, so the spare capacity is rounded up.
const EXACT_CAPACITY: Amount = 1 << 52;

/// Lists run parallel to a node's free sites.
#[derive(Default)]
pub(super) struct Cover {
    pub(super) reduced_costs: Vec<f64>,
    pub(super) is_chosen: Vec<bool>,
    capacities: Vec<f64>,
    /// By how much all free sites together exceed the demand that the open ones leave.
    spare: f64,
    /// The fewest and the most sites to choose.
    counts: CountRange,
    /// The dual of the row that covers the demand, minus that of the count, and the lower bound that these duals give.
    /// Each site's [`margin`](Self::margin) is measured against them.
    unit_price: f64,
    threshold: f64,
    priced_bound: f64,
    bound: f64,
    knapsack: Knapsack,
    order: Vec<u32>,
}

impl Cover {
    /// Takes up free sites of these capacities, which must supply `needed`. False if no choice of them can.
    pub(super) fn enter(
        &mut self,
        capacities: impl Iterator<Item = Amount>,
        needed: Amount,
        counts: CountRange,
    ) -> bool {
        let mut sizes: Vec<Amount> = capacities.map(|capacity| capacity.min(needed.max(0))).collect();
        let total: Amount = sizes.iter().sum();
        self.capacities.clear();
        self.capacities.extend(sizes.iter().map(|&size| size as f64));
        self.spare = (total - needed.max(0)) as f64 * if total > EXACT_CAPACITY { 1.0 + 1e-9 } else { 1.0 };
        self.reduced_costs.resize(sizes.len(), 0.0);
        self.is_chosen.clear();
        self.is_chosen.resize(sizes.len(), false);
        (self.unit_price, self.threshold, self.priced_bound, self.bound) = (0.0, 0.0, 0.0, 0.0);

        sizes.sort_unstable();
        let mut supplies =
            sizes.iter().rev().scan(0, |sum, size| Some(std::mem::replace(sum, *sum + size))).chain([total]);
        let Some(enough) = supplies.position(|supply| supply >= needed) else { return false };
        self.counts = CountRange { fewest: counts.fewest.max(enough), most: counts.most.min(sizes.len()) };
        self.counts.fewest <= self.counts.most
    }

    /// Chooses sites, and returns a sum of reduced costs that no valid choice is below.
    ///
    /// The demand and the count are each met exactly, but not both at once: where the best choice for one breaks the
    /// other, the higher of the two bounds holds.
    pub(super) fn choose(&mut self) -> f64 {
        if self.counts.fewest == self.counts.most {
            self.choose_by_count();
            if self.is_covered() {
                return self.bound;
            }
        }
        let by_demand = self.choose_by_demand();
        let count = self.is_chosen.iter().filter(|&&is_chosen| is_chosen).count();
        if !self.counts.contains(count) && self.choose_by_count() < by_demand {
            self.choose_by_demand();
        }
        self.bound
    }

    fn is_covered(&self) -> bool {
        self.capacities
            .iter()
            .zip(&self.is_chosen)
            .map(|(size, &is_chosen)| if is_chosen { 0.0 } else { *size })
            .sum::<f64>()
            <= self.spare
    }

    /// A knapsack of the sites to leave closed, which saves their reduced costs and uses up the spare capacity.
    fn choose_by_demand(&mut self) -> f64 {
        self.knapsack.reset(self.unit_price);
        for (index, (&cost, &size)) in
            (0..).zip(self.reduced_costs.iter().zip(&self.capacities)).filter(|(_, (cost, _))| **cost > 0.0)
        {
            self.knapsack.offer(index, cost, size);
        }
        let relaxed = self.knapsack.fill(self.spare);
        let saved = self.knapsack.make_integral(self.spare, relaxed, MAX_STATES);
        self.is_chosen.fill(true);
        self.knapsack.taken.iter().for_each(|item| self.is_chosen[item.id as usize] = false);
        let all: f64 = self.reduced_costs.iter().sum();
        (self.unit_price, self.threshold) = (self.knapsack.price, 0.0);
        (self.priced_bound, self.bound) = (all - relaxed, all - saved);
        self.bound
    }

    /// The sites of negative reduced cost, or the cheapest ones where those are too few or too many.
    fn choose_by_count(&mut self) -> f64 {
        let costs = &self.reduced_costs;
        let negative = costs.iter().filter(|&&cost| cost < 0.0).count();
        let count = self.counts.nearest(negative);
        self.order.clear();
        self.order.extend(0..costs.len() as u32);
        self.is_chosen.fill(false);
        (self.unit_price, self.threshold, self.bound) = (0.0, costs.iter().copied().fold(0.0, f64::min), 0.0);
        if let Some(last) = count.checked_sub(1) {
            let by_cost =
                |one: &u32, other: &u32| costs[*one as usize].total_cmp(&costs[*other as usize]).then(one.cmp(other));
            let dividing = costs[*self.order.select_nth_unstable_by(last, by_cost).1 as usize];
            self.threshold = if count == negative { 0.0 } else { dividing };
            self.order[..count].iter().for_each(|&index| self.is_chosen[index as usize] = true);
            self.bound =
                costs.iter().zip(&self.is_chosen).filter(|(_, is_chosen)| **is_chosen).map(|(cost, _)| cost).sum();
        }
        self.knapsack.work += 10 * costs.len() as u64;
        self.priced_bound = self.bound;
        self.bound
    }

    /// A site's reduced cost with the demand's row and the count dualised too. The site then opens if this is negative.
    #[inline]
    pub(super) fn margin(&self, index: usize) -> f64 {
        self.reduced_costs[index] - self.unit_price * self.capacities[index] - self.threshold
    }

    /// How far the integral choice's bound lies above that of the duals. A margin may overstate by this much what
    /// flipping a site would add.
    pub(super) fn lift(&self) -> f64 {
        (self.bound - self.priced_bound).max(0.0)
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.knapsack.work)
    }
}
