//! Covering within capacities, where demand may be split. Customers with the same sites within reach are then one.

use uflp_core::{Model, Plan, Share, Sourcing};

use super::Groups;
use super::parameters::pooled::MOST_GROUPS_SHARE;
use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::scaled::{Amounts, indices};
use crate::{Control, SolveError, least_cost};

/// What is left of a share counts as nothing up to this part of its group's demand.
const NOISE: f64 = 1e-13;

/// Runs a job with capacities on its groups of customers. `None` unless it is such a problem, and has far fewer groups.
pub(crate) fn run_pooled(job: &Job<'_>, control: &mut Control<'_>) -> Result<Option<Finding>, SolveError> {
    let (model, interrupt) = (job.model, control.interrupt(job.settings.for_engine().time_limit));
    let mut customers = 0..model.customers();
    // Customers of one unit each are not split either way, since whole capacities share out whole units.
    let is_single = model.sourcing() == Some(Sourcing::Single);
    let suits =
        |customer| model.weight(customer) == 0.0 && (!is_single || [0.0, 1.0].contains(&model.demand(customer)));
    if !job.settings.proves() || model.unserved_cost().is_some_and(|price| price != 1.0) || !customers.all(suits) {
        return Ok(None);
    }
    let groups = super::groups(model, &control.memory, &interrupt).ok().flatten();
    let is_few = |groups: &Groups| (groups.sets.len() as f64) < MOST_GROUPS_SHARE * model.customers() as f64;
    let Some(groups) = groups.filter(is_few) else { return Ok(None) };

    let sites: Vec<usize> = (0..model.sites()).collect();
    let limits = |limit: &dyn Fn(usize) -> f64, whole: fn(f64) -> f64| {
        sites.iter().map(|&site| if is_single { whole(limit(site)) } else { limit(site) }).collect()
    };
    let pooled = model
        .covering(&sites, groups.sets.iter().map(|set| indices(set)), &groups.demands)
        .and_then(|pooled| pooled.with_demands(groups.demands.clone()))
        .and_then(|pooled| {
            pooled.with_capacities(limits(&|site| model.capacity(site), Amounts::whole_capacity), Sourcing::Split)
        })
        .and_then(|pooled| match model.has_min_loads() {
            true => pooled.with_min_loads(limits(&|site| model.min_load(site), Amounts::whole_load)),
            false => Ok(pooled),
        });
    // A group's demand may be beyond the limit on a number.
    let Ok(pooled) = pooled else { return Ok(None) };
    let mut found = match least_cost::run(Job { model: &pooled, duals: None, ..job.clone() }, None, control) {
        // The cause is to name the real customers.
        Err(SolveError::Shortage(_)) => return Ok(None),
        found => found?,
    };
    found.plan = found.plan_in(&pooled).map(|plan| shared_out(model, &groups, &plan));
    Ok(Some(Finding { allocation: None, duals: None, ..found }))
}

/// Each group's members fill its shares one after another, so that few are split.
fn shared_out(model: &Model, groups: &Groups, plan: &Plan) -> Plan {
    let amounts = |(shares, &demand): (&[Share], &f64)| {
        let whole_if_nearly =
            |amount: f64| if (amount - amount.round()).abs() <= NOISE * demand { amount.round() } else { amount };
        shares.iter().map(|share| (share.site, whole_if_nearly(share.fraction * demand))).collect()
    };
    let mut left: Vec<Vec<(Option<usize>, f64)>> = plan.shares().zip(&groups.demands).map(amounts).collect();
    let of_customer = |(customer, &group): (usize, &u32)| {
        let (left, noise) = (&mut left[group as usize], NOISE * groups.demands[group as usize]);
        let (demand, mut shares) = (model.demand(customer), Vec::new());
        let mut wanted = demand;
        while let [_, .., (site, amount)] = left[..]
            && amount + noise < wanted
        {
            if amount > noise {
                shares.push(Share { site, fraction: amount / demand });
                wanted -= amount;
            }
            left.pop();
        }
        let (site, amount) = left.last_mut().expect("a group has a share");
        *amount -= wanted;
        shares.push(Share { site: *site, fraction: if shares.is_empty() { 1.0 } else { wanted / demand } });
        shares.sort_by(|one, other| other.fraction.total_cmp(&one.fraction));
        shares
    };
    Plan::from_shares(plan.solution().clone(), groups.of_customer.iter().enumerate().map(of_customer))
}
