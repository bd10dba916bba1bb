//! Demand that may go unserved, as one more site: always open, free, unlimited, and dear to be served from. That is how
//! capacities and the black-box algorithms take it. Elsewhere its price is just a ceiling on each customer's cost.

use uflp_core::{Model, Plan, Share, Solution};

use crate::outcome::Finding;

pub(crate) fn widen(solution: &Solution) -> Solution {
    Solution::from_open(solution.sites() + 1, solution.open_sites().chain([solution.sites()]))
}

pub(crate) fn widen_plan(plan: &Plan) -> Plan {
    let (added, solution) = (plan.solution().sites(), widen(plan.solution()));
    let widen = |share: &Share| Share { site: share.site.or(Some(added)), ..*share };
    Plan::from_shares(solution, plan.shares().map(|shares| shares.iter().map(widen)))
}

/// What was found for the `wider` model, for only its first `sites` sites. Whoever goes to a later one goes unserved.
pub(crate) fn restore(found: Finding, wider: &Model, sites: usize) -> Finding {
    let solution = Solution::from_open(sites, found.solution.open_sites().filter(|&site| site < sites));
    let restore = |share: &Share| Share { site: share.site.filter(|&site| site < sites), ..*share };
    let plan = found
        .plan_in(wider)
        .map(|plan| Plan::from_shares(solution.clone(), plan.shares().map(|shares| shares.iter().map(restore))));
    Finding { solution, plan, allocation: None, duals: None, ..found }
}
