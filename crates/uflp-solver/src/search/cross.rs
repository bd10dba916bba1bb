//! Crossovers: ways to mix two plans, each given as its open sites in rising order.
//!
//! One of them makes every seed that is not a dive, except under single sourcing, which has [its
//! own](super::capacitated::cross).

use std::ops::RangeInclusive;

use tsa_engine::Random;

use crate::disjoint_sets::DisjointSets;
use crate::scaled::{ScaledCosts, Site, Value};

/// The sites of both plans, and each of the others with equal chance.
pub(super) fn at_random(tree: &[Site], mate: &[Site], random: &mut Random) -> Vec<Site> {
    let (mut open, from_tree): (Vec<Site>, Vec<Site>) = tree.iter().partition(|site| mate.binary_search(site).is_ok());
    let from_mate = mate.iter().filter(|site| tree.binary_search(site).is_err());
    open.extend(from_tree.iter().chain(from_mate).filter(|_| random.chance(0.5)));
    open
}

const IN_TREE: u8 = 1;
const IN_MATE: u8 = 2;
const IN_BOTH: u8 = IN_TREE | IN_MATE;

/// Splits the sites on which the plans differ into regions that share no customer, and takes each region from the plan
/// that is cheaper there, as far as the limits on the count allow. `None` unless that beats both, as it often does on a
/// map.
pub(super) fn by_regions(scaled: &ScaledCosts<'_>, tree: &[Site], mate: &[Site]) -> Option<Vec<Site>> {
    let sites = scaled.site_count();
    let mut owners = vec![0; sites + 1];
    owners[sites] = IN_BOTH;
    // What taking each site's part from the mate would save.
    let mut savings: Vec<Value> = vec![0; sites + 1];
    let mut regions = DisjointSets::new(sites + 1);
    for (plan, owner, sign) in [(tree, IN_TREE, 1), (mate, IN_MATE, -1)] {
        for site in plan.iter().map(|&site| site as usize) {
            owners[site] |= owner;
            savings[site] += sign * scaled.fixed[site];
        }
    }
    for customer in 0..scaled.customer_count() {
        let (listed, values) = scaled.list(customer);
        let nearest = |owner: u8| listed.iter().position(|&site| owners[site as usize] & owner != 0);
        let (from_tree, from_mate) = (nearest(IN_TREE)?, nearest(IN_MATE)?);
        // The cheaper of the two is in one plan only, unless they are the same.
        let (cheaper, dearer) = (listed[from_tree.min(from_mate)] as usize, listed[from_tree.max(from_mate)] as usize);
        savings[cheaper] += values[from_tree] - values[from_mate];
        if owners[dearer] != IN_BOTH {
            regions.join(dearer, cheaper);
        }
    }
    // What taking each region from the mate would save, and how many sites it would add.
    let mut changes = vec![(0, 0); sites];
    for site in 0..sites {
        let (saving, added) = &mut changes[regions.root(site)];
        (*saving, *added) = (
            *saving + savings[site],
            *added + isize::from(owners[site] == IN_MATE) - isize::from(owners[site] == IN_TREE),
        );
    }
    let (counts, size) = (scaled.rules.counts(), tree.len() as isize);
    let room = counts.fewest as isize - size..=counts.most as isize - size;
    let is_mates = best_regions(&changes, room);
    let saving = |is_counted: &dyn Fn(usize) -> bool| {
        (0..sites).filter(|&region| is_counted(region)).map(|it| changes[it].0).sum::<Value>()
    };
    let beats_both = saving(&|region| is_mates[region]) > saving(&|_| true).max(0);
    let is_kept = |&site: &usize| owners[site] & if is_mates[regions.root(site)] { IN_MATE } else { IN_TREE } != 0;
    beats_both.then(|| (0..sites).filter(is_kept).map(|site| site as Site).collect())
}

/// Which changes, each a saving and a number of sites, save the most while their sites add up to within `room`.
fn best_regions(changes: &[(Value, isize)], room: RangeInclusive<isize>) -> Vec<bool> {
    let mut is_taken: Vec<bool> = changes.iter().map(|&(saving, _)| saving > 0).collect();
    if room.contains(&changes.iter().filter(|&&(saving, _)| saving > 0).map(|&(_, added)| added).sum()) {
        return is_taken;
    }
    // A knapsack over the number of sites, which starts in the middle of its table.
    let counting: Vec<usize> = (0..changes.len()).filter(|&index| changes[index].1 != 0).collect();
    let middle = counting.iter().map(|&index| changes[index].1.abs()).sum::<isize>();
    let mut best: Vec<Option<Value>> = vec![None; 2 * middle as usize + 1];
    best[middle as usize] = Some(0);
    let mut trails = Vec::new();
    for &(saving, added) in counting.iter().map(|&index| &changes[index]) {
        let with_it = |count: usize| best.get(count.checked_add_signed(-added)?).copied()?.map(|sum| sum + saving);
        trails.push((0..best.len()).map(|count| with_it(count) > best[count]).collect::<Vec<bool>>());
        best = (0..best.len()).map(|count| with_it(count).max(best[count])).collect();
    }
    let allowed = (0..best.len()).filter(|&count| room.contains(&(count as isize - middle)));
    let mut count = allowed.max_by_key(|&count| best[count]).unwrap_or(middle as usize);
    for (&index, trail) in counting.iter().zip(trails).rev() {
        is_taken[index] = trail[count];
        count = count.saturating_add_signed(if trail[count] { -changes[index].1 } else { 0 });
    }
    is_taken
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
        let model = instance.into();
        let scaled = crate::testing::scaled(&model);
        assert_eq!(by_regions(&scaled, &[0, 2, 4], &[1, 3, 4]), Some(vec![0, 3, 4]));
        assert_eq!(by_regions(&scaled, &[1, 2, 4], &[0, 3, 4]), None);
    }
}
