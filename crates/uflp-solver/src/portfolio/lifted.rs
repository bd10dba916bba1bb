//! The Lagrangian bound of a map at given multipliers, straight from its positions or roads and with no pair stored.
//!
//! It runs after each [merged](super::merged) problem, to turn that one's multipliers into a lower bound for the real
//! customers.

use tsa_engine::Interrupt;
use uflp_core::{Clusters, Model, Pairs, Reach, SiteRule, Solution};

use super::parameters::lifted::{BATCH, LOWERING, ROUNDS};
use crate::bound::start::Duals;
use crate::bound::{PricedRows, RowDuals, choose};
use crate::scaled::{Site, Value, indices};
use crate::workers::Workers;

/// The multipliers and the fixed costs together come to this many units, which leaves room in a [`Value`].
const UNITS: f64 = (1_u64 << 56) as f64;

pub(super) struct Bound {
    /// No plan costs less.
    pub(super) overall: f64,
    /// No plan that opens a site costs less than its entry here.
    pub(super) with_site: Vec<f64>,
    /// What the customers pay each site above its costs, and what the rows after the count charge it.
    earnings: Vec<f64>,
    charges: Vec<f64>,
}

/// The bound for the real customers, from the `duals` of a model in which they are merged into groups.
///
/// A site earns more from a group's members than from the group, since the members who are too far to pay do not offset
/// those who are near. Where many sites have a reduced cost near 0, the bound would lose that excess for each of them.
/// So each round lowers the groups' multipliers until the sites around them earn about as much as in the merged
/// problem.
pub(super) fn from_groups(
    model: &Model,
    merged: &Model,
    spreading: &Spreading<'_>,
    duals: &Duals,
    workers: &Workers,
    interrupt: &Interrupt,
) -> Option<Bound> {
    let mut multipliers = duals.multipliers.clone();
    let planned = bound(merged, &multipliers, &duals.rows, workers, interrupt)?;
    let mut best: Option<Bound> = None;
    for _ in 0..ROUNDS {
        let Some(next) = bound(model, &spreading.spread(&multipliers), &duals.rows, workers, interrupt) else {
            break;
        };
        if best.as_ref().is_some_and(|best| best.overall >= next.overall) {
            break;
        }
        let allowed = |site: usize| {
            planned.earnings[site].max(model.fixed_costs()[site] + duals.rows.count() + planned.charges[site])
        };
        let excesses: Vec<f64> =
            next.earnings.iter().enumerate().map(|(site, earned)| earned - allowed(site)).collect();
        lower(merged, &mut multipliers, &excesses);
        best = Some(next);
    }
    best
}

/// How the groups' multipliers are shared out among the real customers.
pub(crate) struct Spreading<'a> {
    model: &'a Model,
    groups: &'a Clusters,
    /// How much further each customer is from a plan's sites than its group is. Empty where that plays no part.
    detours: Vec<f64>,
}

impl<'a> Spreading<'a> {
    /// Neighbours on roads differ by their own ways to the main road, which add to all their lengths alike, however small
    /// the group is. A multiplier that ignored this would lose it from the bound. Straight lines have no such part.
    pub(crate) fn new(model: &'a Model, groups: &'a Clusters, plan: &Solution) -> Self {
        let to_plan = |pairs: &Pairs| {
            let (open, mut nearest) = (pairs.among(plan), Reach::default());
            let length = |customer| {
                open.nearest(customer, 1, &mut nearest);
                nearest.lengths.first().copied().unwrap_or(f64::NAN)
            };
            (0..pairs.customers()).map(length).collect::<Vec<f64>>()
        };
        let mut detours = Vec::new();
        if model.pairs().metric().is_none() {
            let of_groups = to_plan(&groups.pairs);
            let detour = |(own, &group): (f64, &u32)| Some(own - of_groups[group as usize]).filter(|it| it.is_finite());
            detours.extend(to_plan(model.pairs()).into_iter().zip(&groups.groups).map(|it| detour(it).unwrap_or(0.0)));
        }
        Self { model, groups, detours }
    }

    /// Each member gets its share of its group's multiplier, by weight, and the cost of its detour.
    pub(crate) fn spread(&self, multipliers: &[f64]) -> Vec<f64> {
        let share = |(customer, &group): (usize, &u32)| match self.model.weight(customer) {
            0.0 => 0.0,
            weight => {
                let share = multipliers[group as usize] * (weight / self.groups.weights[group as usize]);
                self.detours.get(customer).map_or(share, |detour| (share + weight * detour).max(0.0))
            }
        };
        self.groups.groups.iter().enumerate().map(share).collect()
    }
}

/// Lowers each multiplier. A site would lose its excess earnings if all who pay it lowered theirs by some share, and a
/// customer takes the largest such share among its sites.
fn lower(model: &Model, multipliers: &mut [f64], excesses: &[f64]) {
    let (allowed, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    let reach = |customer: usize, multiplier: f64| (multiplier / model.weight(customer)).min(model.max_distance());
    let mut offered = vec![0.0; model.sites()];
    for (customer, &multiplier) in multipliers.iter().enumerate().filter(|&(_, &multiplier)| multiplier > 0.0) {
        allowed.within(customer, reach(customer, multiplier), &mut row);
        row.iter().for_each(|(site, _)| offered[site] += multiplier);
    }
    for (customer, multiplier) in multipliers.iter_mut().enumerate().filter(|(_, multiplier)| **multiplier > 0.0) {
        allowed.within(customer, reach(customer, *multiplier), &mut row);
        let needed = row.iter().map(|(site, _)| excesses[site] / offered[site]).fold(0.0, f64::max);
        *multiplier *= 1.0 - (LOWERING * needed).min(1.0);
    }
}

/// `None` if it is interrupted. As in the scaled costs, everything is rounded down to whole units, so that the sums are
/// exact and the same on any number of threads.
fn bound(
    model: &Model,
    multipliers: &[f64],
    row_duals: &RowDuals,
    workers: &Workers,
    interrupt: &Interrupt,
) -> Option<Bound> {
    let offer = |customer: usize| multipliers[customer].min(model.service_cost(customer, None)).max(0.0);
    let offered: f64 = (0..model.customers()).map(offer).sum();
    // A site that is dearer than all multipliers together never pays, so capping its cost loses nothing.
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

    let earnings = fixed_costs().zip(&reduced).map(|(cost, &reduced)| cost - reduced as f64 / per_unit).collect();

    let rules = model.opening_rules();
    let [required, free] = [SiteRule::Required, SiteRule::Free]
        .map(|status| rules.sites_with(status).map(|site| site as Site).collect::<Vec<_>>());
    let (mut rows, counts) = (PricedRows::default(), rules.counts().beyond(required.len()));
    rows.enter(rules, &required, &free, counts, &row_duals.converted(|dual| dual * per_unit));
    let (mut of_free, mut charges) =
        (indices(&free).map(|site| reduced[site]).collect::<Vec<_>>(), vec![0.0; model.sites()]);
    let constant = rows.add_best_charges(&mut of_free);
    for (site, &charged) in indices(&free).zip(&of_free) {
        (charges[site], reduced[site]) = ((charged - reduced[site]) as f64 / per_unit, charged);
    }
    let mut chosen = Vec::new();
    let threshold = choose(&of_free, counts, &mut chosen);
    let terms = (0..model.customers())
        .map(|customer| units(offer(customer)))
        .chain(indices(&required).map(|site| reduced[site]));
    let sum = constant + terms.chain(chosen.iter().map(|&index| of_free[index as usize])).map(i128::from).sum::<i128>();
    // A plan's own cost is a sum of floats, which may round down.
    let subsidies: f64 = fixed_costs().map(|cost| (-cost).max(0.0)).sum();
    let cost = |value: i128| {
        let cost = value as f64 / per_unit;
        cost - f64::EPSILON * (model.sites() + model.customers() + 8) as f64 * (cost.abs() + 2.0 * subsidies)
    };
    Some(Bound {
        earnings,
        charges,
        overall: cost(sum),
        with_site: reduced.iter().map(|&it| cost(sum + i128::from((it - threshold).max(0)))).collect(),
    })
}

#[cfg(test)]
mod tests {
    use tsa_engine::Random;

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
            let model = if seed % 2 == 0 { testing::with_rows(model, random) } else { model };
            // The rows' coefficients are whole numbers of any size, so the duals are drawn on every scale.
            let size = 3000.0 / 10_f64.powi([0, 2, 12, 14][random.below(4)]);
            let duals = RowDuals::of_count(0.0, model.opening_rules()).converted(|_| size * (seed as f64).sin());
            let found = bound(&model, &multipliers, &duals, &Workers::new(Some(1)), &testing::never()).unwrap();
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
