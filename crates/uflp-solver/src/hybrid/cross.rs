//! Ways to mix two plans, each given as its open sites in rising order.

use tsa_engine::Random;

use crate::grid::{Grid, Site, Value};

/// The tree's sites, but the mate's in part: around one customer, or each with equal chance.
pub(super) fn at_random(grid: &Grid<'_>, tree: &[Site], mate: &[Site], random: &mut Random) -> Vec<Site> {
    let (mut open, own): (Vec<Site>, Vec<Site>) = tree.iter().partition(|site| mate.binary_search(site).is_ok());
    let foreign: Vec<Site> = mate.iter().copied().filter(|site| tree.binary_search(site).is_err()).collect();
    if !foreign.is_empty() && random.chance(0.5) {
        let costs = grid.instance.service_costs(random.below(grid.customer_count()));
        let radius = costs[usize::from(foreign[random.below(foreign.len())])];
        open.extend(own.iter().filter(|&&site| costs[usize::from(site)] > radius));
        open.extend(foreign.iter().filter(|&&site| costs[usize::from(site)] <= radius));
    } else {
        open.extend(own.iter().chain(&foreign).filter(|_| random.chance(0.5)));
    }
    open
}

const IN_TREE: u8 = 1;
const IN_MATE: u8 = 2;
const IN_BOTH: u8 = IN_TREE | IN_MATE;

/// Splits the sites on which the plans differ into regions that share no customer, and takes each region from the
/// plan that is cheaper there. `None` unless that beats both, as it often does on a map.
pub(super) fn by_regions(grid: &Grid<'_>, tree: &[Site], mate: &[Site]) -> Option<Vec<Site>> {
    let sites = grid.site_count();
    let mut owners = vec![0; sites + 1];
    owners[sites] = IN_BOTH;
    // What taking each site's part from the mate would save, and the union-find forest of regions.
    let mut savings: Vec<Value> = vec![0; sites + 1];
    let mut parents: Vec<usize> = (0..=sites).collect();
    for (plan, owner, sign) in [(tree, IN_TREE, 1), (mate, IN_MATE, -1)] {
        for site in plan.iter().copied().map(usize::from) {
            owners[site] |= owner;
            savings[site] += sign * grid.fixed[site];
        }
    }
    for customer in 0..grid.customer_count() {
        let (listed, values) = grid.list(customer);
        let nearest = |owner: u8| listed.iter().position(|&site| owners[usize::from(site)] & owner != 0);
        let (own, foreign) = (nearest(IN_TREE)?, nearest(IN_MATE)?);
        // The cheaper of the two is in one plan only, unless they are the same.
        let (cheaper, dearer) = (usize::from(listed[own.min(foreign)]), usize::from(listed[own.max(foreign)]));
        savings[cheaper] += values[own] - values[foreign];
        if owners[dearer] != IN_BOTH {
            let region = root(&mut parents, dearer);
            parents[region] = root(&mut parents, cheaper);
        }
    }
    let mut totals = vec![0; sites];
    (0..sites).for_each(|site| totals[root(&mut parents, site)] += savings[site]);
    let beats_both = totals.iter().any(|&total| total > 0) && totals.iter().any(|&total| total < 0);
    let is_kept =
        |&site: &usize| owners[site] & if totals[root(&mut parents, site)] > 0 { IN_MATE } else { IN_TREE } != 0;
    beats_both.then(|| (0..sites).filter(is_kept).map(|site| site as Site).collect())
}

fn root(parents: &mut [usize], mut site: usize) -> usize {
    while parents[site] != site {
        parents[site] = parents[parents[site]];
        site = parents[site];
    }
    site
}

#[cfg(test)]
mod tests {
    use uflp_core::Instance;

    use super::*;

    #[test]
    fn each_region_comes_from_the_plan_that_is_cheaper_there() {
        // Sites 0 and 1 vie for the first customer, 2 and 3 for the second, and both plans have site 4.
        let rows = [[1.0, 2.0, 90.0, 90.0, 90.0], [90.0, 90.0, 3.0, 1.0, 90.0], [90.0, 90.0, 90.0, 90.0, 1.0]];
        let instance = Instance::from_rows(vec![10.0; 5], rows).unwrap();
        let grid = crate::testing::grid(&instance);
        assert_eq!(by_regions(&grid, &[0, 2, 4], &[1, 3, 4]), Some(vec![0, 3, 4]));
        assert_eq!(by_regions(&grid, &[1, 2, 4], &[0, 3, 4]), None);
    }
}
