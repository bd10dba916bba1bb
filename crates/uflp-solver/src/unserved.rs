//! Demand that may go unserved, as one more site: always open, free, unlimited, and dear to be served from. That is how
//! capacities and the black-box algorithms take it. Elsewhere its price is just a ceiling on each customer's cost.

use uflp_core::{Infeasibility, Plan, Share, Solution};

use crate::SolveError;

pub(crate) fn widen(solution: &Solution) -> Solution {
    Solution::from_open(solution.sites() + 1, solution.open_sites().chain([solution.sites()]))
}

pub(crate) fn widen_plan(plan: &Plan) -> Plan {
    let (added, solution) = (plan.solution().sites(), widen(plan.solution()));
    let widen = |share: &Share| Share { site: share.site.or(Some(added)), ..*share };
    Plan::from_shares(solution, plan.shares().map(|shares| shares.iter().map(widen)))
}

pub(crate) fn restore_plan(plan: &Plan) -> Plan {
    let added = plan.solution().sites() - 1;
    let solution = Solution::from_open(added, plan.solution().open_sites().filter(|&site| site != added));
    let restore = |share: &Share| Share { site: share.site.filter(|&site| site != added), ..*share };
    Plan::from_shares(solution, plan.shares().map(|shares| shares.iter().map(restore)))
}

/// Takes the added site out of the numbers in an error.
pub(crate) fn restore_error(error: SolveError) -> SolveError {
    use Infeasibility::{CrossedLimits, TooFewAllowed, TooManyRequired};
    SolveError::Infeasible(match error {
        SolveError::Infeasible(CrossedLimits { min_open, max_open }) => {
            CrossedLimits { min_open: min_open - 1, max_open: max_open - 1 }
        }
        SolveError::Infeasible(TooManyRequired { required, max_open }) => {
            TooManyRequired { required: required - 1, max_open: max_open - 1 }
        }
        SolveError::Infeasible(TooFewAllowed { allowed, min_open }) => {
            TooFewAllowed { allowed: allowed - 1, min_open: min_open - 1 }
        }
        other => return other,
    })
}
