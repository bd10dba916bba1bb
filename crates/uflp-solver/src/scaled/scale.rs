//! Between true and scaled costs. Every rounding here errs towards a lower bound.

use uflp_core::{Model, SiteRule};

use super::Value;
use super::parameters::scale::{WASTE, WASTE_FOR_WHOLE};
use super::range::CostRange;

/// A list entry leaves 16 bits of a sort key for its index in the row.
const ENTRY_BITS: i32 = 47;
/// All fixed costs and ceilings together leave headroom in a [`Value`].
const TOTAL_BITS: i32 = 58;
/// Whole numbers below this add up exactly.
const EXACT_LIMIT: f64 = (1u64 << 52) as f64;
/// `optimal` allows a cheaper plan by at most this share of the cost.
const TOLERANCE: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(crate) struct Scale {
    /// A cost of 1 is 2 to this power once scaled.
    exponent: i32,
    /// The sum of the customers' floors.
    offset: f64,
    /// That, and the fixed costs that no plan can avoid.
    unavoidable: f64,
    /// Whether the costs are whole numbers, even if too large to be scaled exactly.
    has_whole_costs: bool,
    /// Whether every plan's value stands for a whole number, and no sum rounds.
    is_whole: bool,
    /// The most by which two plans worth comparing can differ.
    spread: f64,
    /// The sum of the negative fixed costs' sizes.
    subsidies: f64,
    /// The sum of the sizes of all terms that can cancel in a plan's cost.
    cancelling: f64,
    /// The most that adding up a plan's cost can round, as a share of its terms' sizes.
    rounding: f64,
    /// The most that rounding down takes off a plan's cost.
    grain: f64,
    /// What a customer pays for going unserved: more than the difference between any two plans.
    penalty: f64,
    /// Fixed costs are cut to this, which is still too dear to pay, so that one huge number does not coarsen the scale.
    fixed_limit: f64,
    /// Every plan that serves everyone has a lower value.
    pub(crate) plan_limit: Value,
}

impl Scale {
    /// Without `has_whole_optima`, a plan may pay a fraction of a cost, so whole costs do not make a whole total.
    pub(super) fn new(model: &Model, ranges: &[CostRange], max_excess: f64, has_whole_optima: bool) -> Self {
        let allowed = || fixed_costs(model, |rule| rule != SiteRule::Excluded);
        let subsidies: f64 = allowed().map(|cost| (-cost).max(0.0)).sum();
        let range_total: f64 = ranges.iter().map(|range| range.dearest - range.floor).sum();
        let unsure = ranges.iter().filter(|range| range.ceiling.is_infinite()).count();

        let mut cheapest: Vec<f64> = allowed().map(f64::abs).collect();
        cheapest.sort_unstable_by(f64::total_cmp);
        // Where every customer has a ceiling and the rules ask for no site in particular, the cheapest few sites make a
        // plan. Otherwise a plan may need any of them.
        let is_any_set_a_plan = unsure == 0 && model.opening_rules().are_sites_interchangeable();
        cheapest.truncate(if is_any_set_a_plan { model.min_open() } else { usize::MAX });
        let required: f64 = fixed_costs(model, |rule| rule == SiteRule::Required).map(f64::abs).sum();
        let spread = max_excess.min(range_total + subsidies + required + cheapest.iter().sum::<f64>());
        let fixed_limit = if spread > 0.0 { power_of_two(exponent_above(2.0 * spread)) } else { 1.0 };
        let penalty = 4.0 * fixed_limit;

        let fixed_total: f64 = allowed().map(|cost| cost.min(fixed_limit).abs()).sum();
        let total = fixed_total + range_total + unsure as f64 * penalty;
        let widest = if unsure > 0 {
            penalty
        } else {
            ranges.iter().map(|range| range.ceiling - range.floor).fold(0.0, f64::max)
        };
        let exponent = (ENTRY_BITS - 1 - exponent_above(widest)).min(TOTAL_BITS - exponent_above(total)).min(1000);

        let cancelling = subsidies + ranges.iter().map(|range| range.floor.abs()).sum::<f64>();
        let has_whole_costs = has_whole_optima
            && ranges.iter().all(|range| range.is_whole && range.dearest.fract() == 0.0)
            && allowed().all(|cost| cost.min(fixed_limit).fract() == 0.0);
        let is_whole = has_whole_costs && cancelling + fixed_total + range_total < EXACT_LIMIT && exponent >= 0;
        let offset = compensated_sum(ranges.iter().map(|range| range.floor));
        let mut scale = Self {
            exponent: if is_whole { exponent.min(TOTAL_BITS) } else { exponent },
            offset,
            unavoidable: offset + unavoidable_fixed_cost(model),
            has_whole_costs,
            is_whole,
            spread,
            subsidies,
            cancelling,
            rounding: f64::EPSILON * ((model.sites() + model.customers()) / 8 + 24) as f64,
            grain: (model.sites() + model.customers()) as f64 * power_of_two(-exponent),
            penalty,
            fixed_limit,
            plan_limit: Value::MAX / 4,
        };
        if unsure > 0 {
            scale.plan_limit = scale.value(fixed_limit) + 1;
        } else if !is_any_set_a_plan {
            scale.plan_limit = scale.value(2.0 * total) + 1;
        }
        scale
    }

    /// The value of the difference `cost - floor`. The subtraction may round up, which [`noise`](Self::noise) covers.
    #[inline(always)]
    pub(super) fn value(&self, difference: f64) -> Value {
        (difference * power_of_two(self.exponent)).floor() as Value
    }

    /// About the value of a plan of this cost, to rank plans by. It stays clear of the ends of a [`Value`].
    pub(crate) fn rank(&self, cost: f64) -> Value {
        self.value(cost - self.offset).clamp(Value::MIN / 4, Value::MAX / 4)
    }

    /// A difference of costs in scaled units, unrounded.
    pub(crate) fn scaled(&self, difference: f64) -> f64 {
        difference * power_of_two(self.exponent)
    }

    /// The cost of a value of 1.
    pub(crate) fn unit(&self) -> f64 {
        power_of_two(-self.exponent)
    }

    pub(super) fn fixed_value(&self, cost: f64) -> Value {
        self.value(cost.min(self.fixed_limit))
    }

    pub(super) fn ceiling_value(&self, range: &CostRange) -> Value {
        self.value(if range.ceiling.is_finite() { range.ceiling - range.floor } else { self.penalty })
    }

    /// Whether a plan of this cost calls for scaling the costs again, and if so, the most that any customer then needs
    /// to pay above its cheapest site.
    ///
    /// It does where huge stand-ins for "never" have made the scale too coarse, and where the plan that the bound
    /// started from was twice as dear, so that its multipliers are far off.
    pub(crate) fn tighter_max_excess(&self, cost: f64, first_cost: f64) -> Option<f64> {
        // More than any cheaper plan spends on one customer or one site.
        let excess_for = |cost: f64| 2.0 * (cost - self.offset + self.subsidies).max(0.0);
        let (max_excess, slack) =
            (excess_for(cost), if self.has_whole_costs && !self.is_whole { WASTE_FOR_WHOLE } else { WASTE });
        (max_excess > 0.0 && (max_excess * slack < self.spread || max_excess * 2.0 < excess_for(first_cost)))
            .then_some(max_excess)
    }

    /// The number of low bits that are zero in every value, where costs are whole numbers.
    pub(crate) fn whole_bits(&self) -> Option<u32> {
        self.is_whole.then_some(self.exponent as u32)
    }

    /// The least that a plan can cost, as [`Model::cost`] adds it up, if its value is at least `value`.
    pub(crate) fn least_cost(&self, value: Value) -> f64 {
        match self.whole_bits() {
            Some(bits) => self.offset - (-value >> bits) as f64,
            None => {
                let above_floors = value as f64 * power_of_two(-self.exponent);
                self.offset + above_floors - self.noise(above_floors)
            }
        }
    }

    fn noise(&self, above_floors: f64) -> f64 {
        let size = 2.0 * self.cancelling + above_floors.abs();
        // Whole numbers add up exactly, which leaves only the roundings of `least_cost` itself.
        size * if self.has_whole_costs && size < EXACT_LIMIT { 2.0 * f64::EPSILON } else { self.rounding }
    }

    /// The bound that proves a plan of this cost optimal.
    pub(crate) fn proving_bound(&self, cost: f64) -> f64 {
        if self.is_whole && cost.fract() == 0.0 {
            return cost;
        }
        let noise = 4.0 * self.noise((cost - self.offset).abs());
        // A large cost that every plan shares does not widen the tolerance.
        let wanted = (TOLERANCE * (cost - self.unavoidable).abs()).max(2.0 * self.grain);
        let wanted = if self.has_whole_costs { wanted.min(0.5) } else { wanted };
        // Where costs cancel to nearly nothing, a share of the total is less than the sum's own rounding.
        let promised = (0.99 * TOLERANCE * cost.abs()).max(noise.min(TOLERANCE));
        cost - wanted.max(noise).min(promised)
    }

    /// A value from which on no plan costs less than `bound`: the lowest, or the one that no plan reaches.
    pub(crate) fn cutoff(&self, bound: f64) -> Value {
        let (mut below, mut cutoff) = (-Value::MAX / 4, self.plan_limit);
        while cutoff - below > 1 {
            let middle = below.midpoint(cutoff);
            if self.least_cost(middle) >= bound { cutoff = middle } else { below = middle }
        }
        cutoff
    }
}

/// The fixed costs of the sites whose rule is wanted.
fn fixed_costs(model: &Model, wanted: impl Fn(SiteRule) -> bool) -> impl Iterator<Item = f64> {
    let sites = model.fixed_costs().iter().zip(model.site_rules());
    sites.filter(move |&(_, &rule)| wanted(rule)).map(|(&cost, _)| cost)
}

/// What the required sites cost, and the cheapest others that make up the least number open. Subsidies count as 0.
fn unavoidable_fixed_cost(model: &Model) -> f64 {
    let costs = |wanted| fixed_costs(model, move |rule| rule == wanted).map(|cost| cost.max(0.0));
    let mut free: Vec<f64> = costs(SiteRule::Free).collect();
    free.sort_unstable_by(f64::total_cmp);
    free.truncate(model.min_open().saturating_sub(costs(SiteRule::Required).count()));
    costs(SiteRule::Required).chain(free).sum()
}

/// The least exponent whose power of two exceeds `number`, but not below -1000.
fn exponent_above(number: f64) -> i32 {
    ((number.abs().to_bits() >> 52) as i32 - 1022).max(-1000)
}

#[inline(always)]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Neumaier's sum, whose error does not grow with the number of terms.
pub(crate) fn compensated_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.fold((0.0f64, 0.0), |(sum, lost), term| {
        let (large, small) = if sum.abs() >= term.abs() { (sum, term) } else { (term, sum) };
        (sum + term, lost + ((large - (sum + term)) + small))
    });
    sum + lost
}
