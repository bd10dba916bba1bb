//! The Lagrangian bound of a map at given multipliers, straight from the positions and with no pair stored.

use tsa_engine::Interrupt;
use uflp_core::{Model, Reach, SiteRule};

use crate::bound::choose;
use crate::scaled::Value;
use crate::workers::Workers;

/// The multipliers and the fixed costs together come to this many units, which leaves room in a [`Value`].
const UNITS: f64 = (1_u64 << 56) as f64;
const BATCH: usize = 1024;

pub(super) struct Bound {
    /// No plan costs less.
    pub(super) overall: f64,
    /// No plan that opens a site costs less than its entry here.
    pub(super) with_site: Vec<f64>,
}

/// `None` if it is interrupted. As in the scaled costs, everything is rounded down to whole units, so that the sums are
/// exact and the same on any number of threads.
pub(super) fn bound(model: &Model, multipliers: &[f64], workers: &Workers, interrupt: &Interrupt) -> Option<Bound> {
    let offer = |customer: usize| multipliers[customer].min(model.service_cost(customer, None)).max(0.0);
    let offered: f64 = (0..model.customers()).map(offer).sum();
    // A site that is dearer than all offers together is no likelier to open for being dearer still.
    let fixed_costs = || model.fixed_costs().iter().map(|cost| cost.min(2.0 * offered));
    let size = offered + fixed_costs().map(f64::abs).sum::<f64>();
    // A power of two, so that scaling rounds nothing.
    let per_unit = f64::from_bits((UNITS / size).to_bits() >> 52 << 52);
    if !per_unit.is_normal() {
        return None;
    }
    let units = |cost: f64| (cost * per_unit).floor() as Value;

    let allowed = model.pairs().among(&model.allowed_sites());
    let mut earnings: Vec<(Vec<Value>, Reach)> = workers.scratch();
    let batches = (0..model.customers()).step_by(BATCH).take_while(|_| interrupt.check().is_none());
    workers.share(&mut earnings, batches, |(earnings, row), first| {
        earnings.resize(model.sites(), 0);
        for customer in (first..model.customers().min(first + BATCH)).filter(|&customer| offer(customer) > 0.0) {
            let (weight, price) = (model.weight(customer), units(offer(customer)));
            allowed.within(customer, (offer(customer) / weight * (1.0 + 1e-9)).min(model.max_distance()), row);
            // Lengths on a map are never negative, so the conversion rounds down.
            row.iter()
                .for_each(|(site, length)| earnings[site] += (price - (weight * length * per_unit) as Value).max(0));
        }
    });
    if interrupt.check().is_some() {
        return None;
    }
    let mut reduced: Vec<Value> = fixed_costs().map(units).collect();
    earnings
        .iter()
        .for_each(|(earnings, _)| reduced.iter_mut().zip(earnings).for_each(|(reduced, earned)| *reduced -= earned));

    let with_rule =
        |rule| reduced.iter().zip(model.site_rules()).filter(move |&(_, &its)| its == rule).map(|(&it, _)| it);
    let (free, required) = (with_rule(SiteRule::Free).collect::<Vec<_>>(), with_rule(SiteRule::Required).count());
    let mut chosen = Vec::new();
    let threshold =
        choose(&free, (model.min_open().saturating_sub(required), model.max_open() - required), &mut chosen);
    let terms = (0..model.customers()).map(|customer| units(offer(customer))).chain(with_rule(SiteRule::Required));
    let sum: i128 = terms.chain(chosen.iter().map(|&place| free[place as usize])).map(i128::from).sum();
    // A plan's own cost is a sum of floats, which may round down.
    let subsidies: f64 = fixed_costs().map(|cost| (-cost).max(0.0)).sum();
    let cost = |value: i128| {
        let cost = value as f64 / per_unit;
        cost - f64::EPSILON * (model.sites() + model.customers() + 8) as f64 * (cost.abs() + 2.0 * subsidies)
    };
    Some(Bound {
        overall: cost(sum),
        with_site: reduced.iter().map(|&it| cost(sum + i128::from((it - threshold).max(0)))).collect(),
    })
}

#[cfg(test)]
mod tests {
    use tsa_engine::Random;
    use uflp_core::Solution;

    use super::*;
    use crate::testing;

    #[test]
    fn no_plan_is_cheaper_than_the_bound_for_any_of_its_sites() {
        for seed in 0..300 {
            let random = &mut Random::new(seed);
            let rule = |_| *[SiteRule::Required, SiteRule::Excluded].get(random.below(12)).unwrap_or(&SiteRule::Free);
            let rules = (0..8).map(rule).collect();
            let model =
                testing::map(8, 30, [0.0, 2000.0, -50.0][seed as usize % 3], random).with_site_rules(rules).unwrap();
            let model = model.with_open_limits(Some(random.below(4)), Some(3 + random.below(6)));
            let model = if random.chance(0.3) {
                model.with_max_distance(300.0).with_unserved_cost(400.0).unwrap()
            } else {
                model
            };
            let multipliers: Vec<f64> =
                (0..30).map(|customer| model.weight(customer) * (200.0 + 100.0 * random.unit())).collect();
            let Ok(()) = model.check_feasible() else { continue };
            let found = bound(&model, &multipliers, &Workers::new(Some(1)), &testing::never()).unwrap();
            for mask in 0..256 {
                let plan = Solution::from_open(8, (0..8).filter(|site| mask >> site & 1 == 1));
                let free = plan.open_sites().filter(|&site| model.site_rules()[site] == SiteRule::Free);
                assert!(
                    free.map(|site| found.with_site[site]).fold(found.overall, f64::max) <= model.cheapest_cost(&plan),
                    "seed {seed}"
                );
            }
        }
    }
}
