//! Demand that may go unserved, as one more site: always open, free, unlimited, and dear to be served from. That is how
//! capacities and the black-box algorithms take it. Elsewhere its price is just a ceiling on each customer's cost.

use uflp_core::{Infeasibility, Instance, Model, Plan, Share, SiteRule, Solution, check_memory};

use crate::SolveError;

/// The same problem without a price for the unserved. The added site comes last, so that real ones win ties.
pub(crate) fn as_one_more_site(model: &Model) -> Result<Model, SolveError> {
    const VALID: &str = "the model's own numbers are valid";
    let instance = model.to_instance().map_err(SolveError::Matrix)?;
    let (sites, customers) = (instance.sites(), instance.customers());
    Instance::check_size(sites + 1, customers).map_err(|error| SolveError::Matrix(error.into()))?;
    check_memory(sites * customers * size_of::<f64>(), (sites + 1) * customers * size_of::<f64>())?;
    let mut costs = Vec::with_capacity((sites + 1) * customers);
    for (customer, row) in instance.rows().enumerate() {
        costs.extend_from_slice(row);
        costs.push(model.service_cost(customer, None));
    }
    let wider = Instance::new([instance.fixed_costs(), &[0.0]].concat(), costs)
        .and_then(|wider| wider.with_site_rules([instance.site_rules(), &[SiteRule::Required]].concat()))
        .expect(VALID)
        .with_min_open(model.min_open() + 1)
        .with_max_open(instance.max_open() + 1);
    let wider = Model::from(wider).with_demands((0..customers).map(|customer| model.demand(customer)).collect());
    let capacities = || (0..sites).map(|site| model.capacity(site)).chain([f64::INFINITY]).collect();
    let limited = model
        .sourcing()
        .into_iter()
        .try_fold(wider.expect(VALID), |wider, rule| wider.with_capacities(capacities(), rule));
    Ok(limited.expect(VALID))
}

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
