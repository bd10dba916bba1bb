//! The best plan so far, at its true cost.

use std::sync::Arc;

use uflp_core::Solution;

use crate::allocation::Allocation;
use crate::outcome::gap_percent;
use crate::scaled::{ScaledCosts, Site, Source, Value};

#[derive(Debug, Clone)]
pub(crate) struct Incumbent {
    pub(crate) solution: Solution,
    /// With capacities, who is served where.
    pub(crate) allocation: Option<Arc<Allocation>>,
    /// Infinite while the best try leaves customers unserved.
    pub(crate) cost: f64,
    /// Its value, which is kept only in a region, where plans have no true cost.
    pub(crate) value: Value,
    /// Plans of this value or more need not be looked at.
    pub(crate) cutoff: Value,
    /// The gap that is good enough, in percent.
    gap: f64,
}

impl Incumbent {
    pub(crate) fn none(scaled: &ScaledCosts<'_>, gap: f64) -> Self {
        Self {
            solution: scaled.solution(&[]),
            allocation: None,
            cost: f64::INFINITY,
            value: Value::MAX,
            cutoff: if matches!(scaled.source, Source::Model(_)) { scaled.scale.plan_limit } else { Value::MAX / 4 },
            gap,
        }
    }

    /// Prices a plan without capacities, and keeps it if it is cheaper.
    pub(crate) fn consider(&mut self, scaled: &ScaledCosts<'_>, open: &[Site]) {
        let solution = scaled.solution(open);
        match scaled.source {
            Source::Model(model) => self.keep_if_cheaper(scaled, model.cheapest_cost(&solution), solution, None),
            Source::Region { tolerance } => {
                let value = scaled.value_of(open);
                let cutoff = self.cutoff.min(value - tolerance);
                self.merge(Self { solution, allocation: None, cost: value as f64, value, cutoff, gap: self.gap });
            }
        }
    }

    /// The same with capacities, where the caller has seen to those but perhaps not to the rules on sites.
    pub(crate) fn consider_allocation(&mut self, scaled: &ScaledCosts<'_>, allocation: &Arc<Allocation>) {
        if let Some(amounts) = scaled.kind.amounts().filter(|_| scaled.allows(&allocation.open)) {
            let plan = allocation.plan(amounts);
            self.keep_if_cheaper(scaled, amounts.model.cost(&plan), plan.solution().clone(), Some(allocation.clone()));
        }
    }

    /// Either of the two, as the problem has capacities or not. With capacities, sites without an allocation are
    /// ignored.
    pub(crate) fn consider_try(
        &mut self,
        scaled: &ScaledCosts<'_>,
        open: &[Site],
        allocation: Option<&Arc<Allocation>>,
    ) {
        match (scaled.kind.amounts(), allocation) {
            (None, _) => self.consider(scaled, open),
            (_, Some(allocation)) => self.consider_allocation(scaled, allocation),
            (_, None) => {}
        }
    }

    pub(crate) fn keep_if_cheaper(
        &mut self,
        scaled: &ScaledCosts<'_>,
        cost: f64,
        solution: Solution,
        allocation: Option<Arc<Allocation>>,
    ) {
        if cost < self.cost {
            // Shaved a little, so that the gap that is reported is not over the one asked for by a rounding.
            let good_enough = cost - cost.abs() * self.gap / 100.0 * (1.0 - 1e-6);
            let cutoff = scaled.scale.cutoff(scaled.scale.proving_bound(cost).min(good_enough));
            *self = Self { solution, allocation, cost, cutoff: cutoff.min(self.cutoff), ..*self };
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        if other.cost < self.cost || other.value < self.value {
            *self = other;
        }
    }

    pub(crate) fn is_proven_by(&self, scaled: &ScaledCosts<'_>, bound: f64) -> bool {
        if self.cost.is_finite() { bound >= scaled.scale.proving_bound(self.cost) } else { bound == f64::INFINITY }
    }

    pub(crate) fn is_within_gap_of(&self, bound: f64) -> bool {
        self.cost.is_finite() && gap_percent(self.cost, bound) <= self.gap
    }
}
