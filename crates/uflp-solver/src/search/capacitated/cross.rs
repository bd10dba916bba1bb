//! The crossover under single sourcing, which takes the best of two assignments.
//!
//! It makes every seed there that is not a dive.

use std::sync::Arc;

use crate::allocation::Allocation;
use crate::disjoint_sets::DisjointSets;
use crate::scaled::{Amounts, Site, indices};

/// Joins the sites into regions that exchange no customer between the two plans, and takes each region from the plan
/// that is cheaper there. Every site then has all the customers that it has in one of them, so it is not overloaded.
pub(in crate::search) fn cross(
    amounts: &Amounts<'_>,
    tree: &Arc<Allocation>,
    mate: &Arc<Allocation>,
) -> Arc<Allocation> {
    let model = amounts.model;
    let mut joined = DisjointSets::new(model.sites());
    // What taking each site's part from the mate would save.
    let mut savings = vec![0.0; model.sites()];
    for (customer, (&own, &other)) in
        tree.homes.iter().zip(&mate.homes).enumerate().filter(|(_, (own, other))| own != other)
    {
        let (own, other) = (own as usize, other as usize);
        savings[own] += amounts.cost(customer, own) - amounts.cost(customer, other);
        joined.join(other, own);
    }
    for (plan, rival, sign) in [(tree, mate, 1.0), (mate, tree, -1.0)] {
        for site in plan.open.iter().filter(|site| rival.open.binary_search(site).is_err()) {
            savings[*site as usize] += sign * model.fixed_costs()[*site as usize];
        }
    }
    let regions: Vec<usize> = (0..model.sites()).map(|site| joined.root(site)).collect();
    let mut totals = vec![0.0; model.sites()];
    regions.iter().zip(savings).for_each(|(&region, saving)| totals[region] += saving);
    let is_mates = |site: &Site| totals[regions[*site as usize]] > 0.0;
    let open: Vec<Site> = tree
        .open
        .iter()
        .copied()
        .filter(|site| !is_mates(site))
        .chain(mate.open.iter().copied().filter(is_mates))
        .collect();
    if !model.opening_rules().allows(indices(&open)) {
        return tree.clone();
    }
    let homes = tree.homes.iter().zip(&mate.homes).map(|(own, &other)| if is_mates(own) { other } else { *own });
    Arc::new(Allocation::single_sourced(amounts, open, homes.collect()))
}
