//! Fractional diving without capacities: open some of the sites of fractional usage, solve the relaxation again, and so
//! on until it is integral.
//!
//! It plants the trees and makes some of the seeds once the root is finished, on maps of many sites and under linear
//! rows. Local search cannot find these plans, since all sites of a cluster must move at once, and under a limit on the
//! count one cluster must give up a site for another.

use tsa_engine::{Interrupt, Random};

use super::parameters::dive::{HOPELESS, SITES_PER_PICK, SWEEPS, USAGE_NOISE};
use crate::bound::{Estimate, NO_PLAN, Node, Pace, Proximal, is_fractional};
use crate::scaled::{ScaledCosts, Site, Value};

/// Returns the open sites and the work.
pub(super) fn dive(
    scaled: &ScaledCosts<'_>,
    root: &Node,
    random: &mut Random,
    interrupt: &Interrupt,
) -> (Vec<Site>, u64) {
    let (mut node, mut method, mut estimate, mut work) = (root.clone(), Proximal::new(scaled), Estimate::default(), 0);
    loop {
        let mut candidates: Vec<(f32, Site)> = node
            .free
            .iter()
            .map(|&site| (node.usage[site as usize], site))
            .filter(|&(usage, _)| is_fractional(usage))
            .collect();
        if candidates.is_empty() || interrupt.check().is_some() {
            break;
        }
        candidates.iter_mut().for_each(|(usage, _)| *usage += USAGE_NOISE * random.unit() as f32);
        candidates.sort_by(|one, other| other.0.total_cmp(&one.0));
        candidates.truncate(candidates.len().div_ceil(SITES_PER_PICK).min(node.free_counts().most));
        let picked = apart(scaled, &node, candidates.into_iter().map(|(_, site)| site).collect());
        node.free.retain(|site| !picked.contains(site));
        if !node.open_in_turn(picked, &scaled.rules) {
            break;
        }
        method.raise_bound(&mut node, &mut estimate, Value::MAX, &mut Pace { sweeps: SWEEPS, ..Pace::DIVE }, interrupt);
        if estimate.bound >= NO_PLAN {
            break;
        }
        let (limit, mut reduced_costs) = (HOPELESS * method.site_worth(), estimate.reduced_costs.iter());
        node.free.retain(|&site| {
            reduced_costs.next().is_some_and(|&reduced| reduced as f64 <= limit) || node.usage[site as usize] > 0.0
        });
        work += 3 * estimate.work / 2;
    }
    ((0..).zip(&*node.usage).filter(|&(_, &usage)| usage > 0.5).map(|(site, _)| site).collect(), work)
}

/// The sites, less each that competes with an earlier one: some customer's multiplier is above its value at both.
fn apart(scaled: &ScaledCosts<'_>, node: &Node, sites: Vec<Site>) -> Vec<Site> {
    const UNPICKED: usize = usize::MAX;
    let mut turns = vec![UNPICKED; scaled.site_count() + 1];
    sites.iter().enumerate().for_each(|(turn, &site)| turns[site as usize] = turn);
    let mut clashes = vec![false; sites.len()];
    for (customer, &multiplier) in node.multipliers.iter().enumerate() {
        let (listed, values) = scaled.list(customer);
        let paid = listed.iter().zip(values).take_while(|&(_, &value)| (value as f64) < multiplier);
        paid.map(|(&site, _)| turns[site as usize]).filter(|&turn| turn != UNPICKED).reduce(|first, turn| {
            clashes[first.max(turn)] = true;
            first.min(turn)
        });
    }
    sites.into_iter().zip(clashes).filter(|&(_, clashes)| !clashes).map(|(site, _)| site).collect()
}
