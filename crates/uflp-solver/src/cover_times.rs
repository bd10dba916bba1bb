//! Cover by several sites, as linear rules on sites.
//!
//! Customers with the same sites within reach form a group, and a row asks that enough of those sites open. Where
//! customers may go unserved, each group has one more site, which stands for giving up on it and alone meets its row.
//! That bounds weakly, so maximal covering, the usual such problem, is a [kind](Kind::Multicover) of its own.

use uflp_core::{Model, Plan, Reach, Share, SiteRow, Solution};

use crate::covering::{self, Groups};
use crate::outcome::Finding;
use crate::portfolio::{self, Job};
use crate::scaled::{Kind, Site, indices};
use crate::{Control, SolveError, least_cost, unserved};

const RULE: &str = "cover by several sites";
const VALID: &str = "the numbers are those of a valid model";

pub(crate) fn run(job: Job<'_>, control: &mut Control<'_>) -> Result<Finding, SolveError> {
    let (model, interrupt) = (job.model, control.interrupt(job.settings.for_engine().time_limit));
    check_combination(&job)?;
    let Some(groups) = covering::groups(model, &control.memory, &interrupt)? else {
        let stopped_by = interrupt.check().expect("only an interrupt stops the grouping").into();
        return Ok(Finding { stopped_by, ..Finding::of(model.allowed_sites(), f64::INFINITY) });
    };
    let job = Job { duals: None, ..job };
    let is_flat = (0..model.customers()).all(|customer| model.weight(customer) == 0.0);
    if model.allows_unserved() && is_flat && !model.has_binding_loads() {
        let sites: Vec<usize> = (0..model.sites()).collect();
        let merged = model.covering(&sites, groups.sets.iter().map(|set| indices(set)), &groups.demands).expect(VALID);
        return portfolio::run(Job { model: &merged, kind: Kind::Multicover(model.cover_times()), ..job }, control);
    }
    if model.allows_unserved() {
        return run_with_unserved(job, &groups, control);
    }
    let once = covered_once(model, covering::minimal_sets(groups.sets, model.sites(), &interrupt));
    least_cost::run(Job { model: &once, ..job }, None, control)
}

/// The model in which a customer needs one site, but each of `sets` has as many open as a customer of `model` needs.
pub(crate) fn covered_once(model: &Model, sets: Vec<Vec<Site>>) -> Model {
    let rows = sets.iter().map(|sites| row(model, sites, None)).collect();
    model.clone().with_cover_times(1).and_then(|model| model.with_added_rows(rows)).expect(VALID)
}

fn row(model: &Model, sites: &[Site], giving_up: Option<usize>) -> SiteRow {
    let times = model.cover_times() as f64;
    let terms = indices(sites).map(|site| (site, 1.0)).chain(giving_up.map(|site| (site, times)));
    SiteRow::new(terms, times..=f64::INFINITY).expect(VALID)
}

/// The site that gives up on a group does not keep its members from other sites, so going there must never pay.
fn check_combination(job: &Job<'_>) -> Result<(), SolveError> {
    let (model, algorithm) = (job.model, job.settings.algorithm);
    if algorithm.black_box().is_some() {
        return Err(SolveError::Unsupported { algorithm, rule: RULE });
    }
    if !model.allows_unserved() {
        return Ok(());
    }
    if model.has_min_loads() {
        return Err(SolveError::Combination { rule: RULE, other: "both a least load and demand that may go unserved" });
    }
    let (allowed, mut nearest) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    let has_negative_cost = |customer| {
        allowed.nearest(customer, 1, &mut nearest);
        nearest.lengths.iter().any(|&length| model.cost_of_length(customer, length) < 0.0)
    };
    if (0..model.customers()).any(has_negative_cost) {
        return Err(SolveError::Combination {
            rule: RULE,
            other: "both negative costs and demand that may go unserved",
        });
    }
    Ok(())
}

fn run_with_unserved(job: Job<'_>, groups: &Groups, control: &mut Control<'_>) -> Result<Finding, SolveError> {
    let (model, sites) = (job.model, job.model.sites());
    let mut members = vec![Vec::new(); groups.sets.len()];
    groups.of_customer.iter().enumerate().for_each(|(customer, &group)| members[group as usize].push(customer));
    let rows = (sites..).zip(&groups.sets).map(|(added, set)| row(model, set, Some(added))).collect();
    let wider = model.with_unserved_groups_as_sites(&members).map_err(SolveError::Matrix)?;
    let wider = wider.with_cover_times(1).and_then(|wider| wider.with_added_rows(rows)).expect(VALID);

    let is_short = |group: usize, solution: &Solution| {
        indices(&groups.sets[group]).filter(|&site| solution.is_open(site)).count() < model.cover_times()
    };
    let widen = |hint: &Solution| {
        let given_up = (0..members.len()).filter(|&group| is_short(group, hint)).map(|group| sites + group);
        Solution::from_open(wider.sites(), hint.open_sites().chain(given_up))
    };
    let hints = job.hints.iter().map(widen).collect();
    let mut found =
        unserved::restore(least_cost::run(Job { model: &wider, hints, ..job }, None, control)?, &wider, sites);
    if let Some(plan) = found.plan.take() {
        // A customer who was given up on may be at a site that costs it no more.
        let shares = plan.shares().zip(&groups.of_customer).map(|(shares, &group)| {
            let is_given_up = is_short(group as usize, plan.solution());
            if is_given_up { vec![Share { site: None, fraction: 1.0 }] } else { shares.to_vec() }
        });
        let plan = Plan::from_shares(plan.solution().clone(), shares);
        found.set_plan(model.cost(&plan), plan);
    }
    Ok(found)
}
