//! Large neighbourhood search under single sourcing: one region of a plan is solved again by a short branch and bound,
//! while the rest stays as it is. It is much as in Kong (2021).
//!
//! It improves every seed that has its assignment already.

use fearless_simd::Level;
use tsa_engine::{Interrupt, Random};
use uflp_core::{Model, Part, SiteRule, Sourcing};

use super::dive::{Dive, Landing};
use crate::allocation::Allocation;
use crate::bound::start;
use crate::branch_and_bound::BranchAndBound;
use crate::first_plan;
use crate::incumbent::Incumbent;
use crate::scaled::{Amount, Amounts, Extent, Kind, ScaledCosts, Site, indices};
use crate::search::parameters::capacitated_regions::{
    BRANCHING_WORK, CANDIDATES_PER_SITE, FEWEST_CUSTOMERS, FEWEST_SITES, MORE_CUSTOMERS, NEAR_OPEN_SITES,
};
use crate::workers::Workers;

/// A cheaper plan that differs from `plan` in one random region, if branching finds one within its budget.
pub(super) fn solve_again(
    scaled: &ScaledCosts<'_>,
    amounts: &Amounts<'_>,
    plan: &Allocation,
    random: &mut Random,
    work: &mut u64,
    level: Level,
    interrupt: &Interrupt,
) -> Option<Allocation> {
    let region = Region::around_random_site(scaled, amounts, plan, random);
    *work += (20 * plan.homes.len() + 60 * region.customers.len() * region.sites.len()) as u64;
    let model = region.model(amounts, plan)?;
    let small_amounts = Amounts::new(&model).ok()??;
    let index_of = |site: Site| region.sites.binary_search(&site).ok().map(|index| index as Site);
    let homes = region.customers.iter().map(|&customer| index_of(plan.homes[customer])).collect::<Option<_>>()?;
    let present =
        Allocation::single_sourced(&small_amounts, plan.open.iter().copied().filter_map(index_of).collect(), homes);

    let workers = Workers::new(Some(1));
    let max_excess = first_plan::max_excess(present.cost, first_plan::bound(&model));
    let small = ScaledCosts::build(
        &model,
        Kind::of(&model, Some(&small_amounts)),
        &Extent::up_to(max_excess),
        &workers,
        interrupt,
    )
    .ok()?;
    let small = ScaledCosts { without: scaled.without, ..small };
    let mut branch_and_bound = BranchAndBound::new(&small, &present.open, None, &workers, level).for_plans();
    let (mut incumbent, before) = (Incumbent::none(&small, 0.0), present.cost);
    incumbent.consider_allocation(&small, &present.into());
    let is_open =
        |branch_and_bound: &BranchAndBound<'_>| !branch_and_bound.is_exhausted() && interrupt.check().is_none();
    while is_open(&branch_and_bound) && branch_and_bound.relaxed_root().is_none() {
        branch_and_bound.advance(&mut incumbent, interrupt);
    }
    let root_work = branch_and_bound.work();
    if let Some(root) = branch_and_bound.relaxed_root().filter(|_| !branch_and_bound.is_exhausted()) {
        let mut dive = Dive::new(
            &small,
            &small_amounts,
            start::weights(&small, root.open.len().max(small_amounts.fewest_sites())),
            level,
        );
        if let Some(Landing::Plan(found)) = dive.run(root, incumbent.cutoff, random, interrupt) {
            incumbent.consider_allocation(&small, &found.into());
        }
        *work += dive.work;
    }
    while is_open(&branch_and_bound) && branch_and_bound.work() < root_work + BRANCHING_WORK {
        branch_and_bound.advance(&mut incumbent, interrupt);
    }
    *work += branch_and_bound.work();

    let found = incumbent.allocation.filter(|found| found.cost < before - 1e-12 * before.abs())?;
    let original = |index: &Site| region.sites[*index as usize];
    let open =
        plan.open.iter().copied().filter(|&site| index_of(site).is_none()).chain(found.open.iter().map(original));
    let mut homes = plan.homes.clone();
    region.customers.iter().zip(&found.homes).for_each(|(&customer, index)| homes[customer] = original(index));
    Some(Allocation::single_sourced(amounts, open.collect(), homes))
}

/// Customers who may move, and the sites that they may go to, in rising order.
struct Region {
    customers: Vec<usize>,
    sites: Vec<Site>,
}

impl Region {
    /// Grows from one open site, each time by an open site that the customers so far are near to.
    fn around_random_site(
        scaled: &ScaledCosts<'_>,
        amounts: &Amounts<'_>,
        plan: &Allocation,
        random: &mut Random,
    ) -> Self {
        let site_count = scaled.site_count();
        let mut members: Vec<Vec<usize>> = vec![Vec::new(); site_count];
        plan.homes.iter().enumerate().for_each(|(customer, &site)| members[site as usize].push(customer));
        let mut is_open = vec![false; site_count];
        plan.open.iter().for_each(|&site| is_open[site as usize] = true);
        // Each customer votes for its nearest sites, and most for the very nearest.
        let depth = (NEAR_OPEN_SITES * site_count).div_ceil(plan.open.len());
        let mut votes = vec![0.0; site_count + 1];
        let (mut customers, mut sites) = (Vec::new(), Vec::<Site>::new());
        let wanted_customers = (FEWEST_CUSTOMERS + MORE_CUSTOMERS * random.unit() * random.unit()) as usize;
        let mut next = Some(plan.homes[random.below(plan.homes.len())]);
        while let Some(site) = next.filter(|_| customers.len() < wanted_customers || sites.len() < FEWEST_SITES) {
            sites.push(site);
            for &customer in &members[site as usize] {
                customers.push(customer);
                for (rank, &near) in scaled.list(customer).0.iter().take(depth).enumerate() {
                    votes[near as usize] += (depth - rank) as f64;
                }
            }
            let outside = plan.open.iter().copied().filter(|site| !sites.contains(site));
            let noisy: Vec<(f64, Site)> =
                outside.map(|site| ((votes[site as usize] + 1.0) * (0.3 + random.unit()), site)).collect();
            next = noisy.into_iter().max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, site)| site);
        }

        let load =
            |site: Site| members[site as usize].iter().map(|&customer| amounts.demands[customer]).sum::<Amount>();
        let smallest = customers.iter().map(|&customer| amounts.demands[customer]).min().unwrap_or(0);
        let has_room = |site: Site| amounts.capacities[site as usize] - load(site) >= smallest;
        let is_candidate = |&site: &Site| {
            votes[site as usize] > 0.0 && !sites.contains(&site) && (!is_open[site as usize] || has_room(site))
        };
        let candidates = (0..site_count as Site).filter(is_candidate);
        let mut others: Vec<(f64, Site)> =
            candidates.map(|site| (votes[site as usize] * (0.5 + random.unit()), site)).collect();
        others.sort_unstable_by(|one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
        others.truncate(CANDIDATES_PER_SITE * sites.len());
        sites.extend(others.into_iter().map(|(_, site)| site));
        sites.sort_unstable();
        customers.sort_unstable();
        Self { customers, sites }
    }

    /// The region as a problem. A site that also serves customers outside it stays open, with the capacity they leave.
    fn model(&self, amounts: &Amounts<'_>, plan: &Allocation) -> Option<Model> {
        let (mut room, mut rules) = (amounts.capacities.clone(), amounts.model.site_rules().to_vec());
        for (customer, &site) in
            plan.homes.iter().enumerate().filter(|(customer, _)| self.customers.binary_search(customer).is_err())
        {
            room[site as usize] -= amounts.demands[customer];
            rules[site as usize] = SiteRule::Required;
        }
        let sites: Vec<usize> = indices(&self.sites).collect();
        let open_elsewhere: Vec<usize> =
            indices(&plan.open).filter(|site| sites.binary_search(site).is_err()).collect();
        let min_load_left = |site: usize| (amounts.min_loads[site] - amounts.capacities[site] + room[site]).max(0);
        let part = Part {
            sites: &sites,
            open_elsewhere: &open_elsewhere,
            statuses: sites.iter().map(|&site| rules[site]).collect(),
            capacities: sites.iter().map(|&site| room[site] as f64).collect(),
            min_loads: sites.iter().map(|&site| min_load_left(site) as f64).collect(),
            sourcing: Sourcing::Single,
            costs: self
                .customers
                .iter()
                .flat_map(|&at| sites.iter().map(move |&site| amounts.cost(at, site)))
                .collect(),
            demands: self.customers.iter().map(|&customer| amounts.demands[customer] as f64).collect(),
        };
        amounts.model.part(part).ok()
    }
}
