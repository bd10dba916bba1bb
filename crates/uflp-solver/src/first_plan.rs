//! A sensible plan and a plain lower bound, found before the costs are sorted.
//!
//! The plan is greedy, or on a map has a site near the centre of each group of customers. It is made at the start of
//! every large problem, and for any run that is stopped before its search begins.

use std::collections::BinaryHeap;

use tsa_engine::Random;
use uflp_core::{Clusters, Model, Move, Reach, SiteRule, Solution};

use crate::allocation::greedy;
use crate::outcome::Finding;
use crate::scaled::{Amounts, Kind};

/// Cutting a round group of customers in two saves about this share of its spread, which is its weight times its
/// members' typical distance from its centre.
const SAVED_BY_A_CUT: f64 = 0.25;
/// A group is served from the best of this many sites near its centre.
const CANDIDATES: usize = 12;
/// The greedy plan is made for a sample of the customers that has this fraction of all pairs, within a range, so that
/// it takes less time than sorting them does.
const SAMPLE_DIVISOR: usize = 32;
const SAMPLED_PAIRS: std::ops::RangeInclusive<usize> = 1 << 18..=1 << 22;

/// A greedy plan with capacities, from the `given` sites or from none, if it finds one.
pub(crate) fn capacitated(amounts: &Amounts<'_>, given: Option<&Solution>) -> Option<Finding> {
    let allocation = greedy(amounts, given)?;
    let plan = allocation.plan(amounts);
    Some(Finding {
        allocation: Some(allocation.into()),
        ..Finding::of(plan.solution().clone(), amounts.model.cost(&plan))
    })
}

/// The first greedy plan with capacities that one of several starts leads to, beginning with the `given` sites.
pub(crate) fn within_capacities(amounts: &Amounts<'_>, given: Option<&Solution>) -> Option<Finding> {
    let model = amounts.model;
    let from = |start: Option<&Solution>| capacitated(amounts, Some(start?));
    // Opening sites only as customers need them seldom meets a row's lower limit.
    let for_rows = || (!model.opening_rules().are_sites_interchangeable()).then(|| plan(model));
    // A tight count is used up before the demand is held. A small problem's search soon finds a plan without this.
    let for_count = || amounts.is_large().then(|| roomiest(model));
    from(given)
        .or_else(|| capacitated(amounts, None))
        .or_else(|| from(for_rows().as_ref()))
        .or_else(|| from(for_count().as_ref()))
}

/// The required sites, and then those with the most capacity as far as the rules permit.
fn roomiest(model: &Model) -> Solution {
    let (mut plan, rules) = (required_sites(model), model.opening_rules());
    let mut tally = rules.tally(plan.open_sites());
    for site in by_falling_capacity(model, rules.sites_with(SiteRule::Free)) {
        if tally.permits(Move::Open(site)) {
            tally.apply(Move::Open(site));
            plan.set(site, true);
        }
    }
    plan
}

pub(crate) fn by_falling_capacity(model: &Model, sites: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut sites: Vec<usize> = sites.collect();
    sites.sort_by(|&one, &other| model.capacity(other).total_cmp(&model.capacity(one)));
    sites
}

/// Twice the most that any customer pays above its cheapest site in a plan that is cheaper than `cost`.
/// `bound` is that of [`bound`].
pub(crate) fn max_excess(cost: f64, bound: f64) -> f64 {
    let excess = (2.0 * (cost - bound)).max(0.0);
    // Rounding it up keeps whole costs whole.
    if cost.fract() == 0.0 { excess.ceil() } else { excess }
}

/// What each customer pays at its cheapest site, or unserved.
pub(crate) fn cheapest_costs(model: &Model) -> impl Iterator<Item = f64> {
    let (allowed, mut nearest) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    (0..model.customers()).map(move |customer| {
        allowed.nearest(customer, 1, &mut nearest);
        let costs = nearest.lengths.iter().map(|&length| model.cost_of_length(customer, length));
        costs.fold(model.service_cost(customer, None), f64::min)
    })
}

/// Each customer at its cheapest site, and every subsidy taken.
pub(crate) fn bound(model: &Model) -> f64 {
    let terms = cheapest_costs(model).chain(model.fixed_costs().iter().map(|cost| cost.min(0.0)));
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    sum - 2.0 * f64::EPSILON * (model.sites() + model.customers()) as f64 * size
}

/// A set of sites that keeps the statuses and the count, and the linear rows if a short search can. It reaches every
/// customer unless those rules stop it. Capacities play no part.
pub(crate) fn plan(model: &Model) -> Solution {
    let mut plan = required_sites(model);
    if Kind::of(model, None).is_map() && (0..model.customers()).any(|customer| model.weight(customer) > 0.0) {
        open_for_groups(model, &mut plan);
    } else {
        open_greedily(model, &mut plan, f64::NEG_INFINITY);
    }
    complete(model, &mut plan);
    plan
}

/// For a model in which only going unserved costs anything: few sites that leave at most `allowed` to pay.
pub(crate) fn cover_down_to(model: &Model, allowed: f64) -> Solution {
    let mut plan = required_sites(model);
    open_greedily(model, &mut plan, allowed);
    plan
}

fn required_sites(model: &Model) -> Solution {
    Solution::from_open(model.sites(), model.opening_rules().sites_with(SiteRule::Required))
}

/// Opens sites for the customers who have none in reach, and then as many as the least number open lacks.
pub(crate) fn complete(model: &Model, plan: &mut Solution) {
    let (allowed, mut row) = (model.allowed_sites(), Reach::default());
    let mut tally = model.opening_rules().tally(plan.open_sites());
    if !model.allows_unserved() {
        let (sites, mut added) = (model.pairs().among(&allowed), Vec::new());
        for customer in model.out_of_reach(plan) {
            if tally.has_room()
                && added.iter().rev().all(|&site| model.service_cost(customer, Some(site)).is_infinite())
            {
                sites.nearest(customer, 1, &mut row);
                if let Some((site, _)) =
                    row.iter().find(|&(site, _)| !plan.is_open(site) && tally.permits(Move::Open(site)))
                {
                    tally.apply(Move::Open(site));
                    added.push(site);
                }
            }
        }
        added.into_iter().for_each(|site| plan.set(site, true));
    }
    fill_up(model, plan);
}

/// Opens as many sites as the least number open lacks. Where not just any will do, it repairs the whole set.
pub(crate) fn fill_up(model: &Model, plan: &mut Solution) {
    let rules = model.opening_rules();
    if !rules.are_sites_interchangeable() {
        let mut random = Random::new(1);
        *plan =
            Solution::from_open(model.sites(), rules.repair(plan.open_sites().collect(), |count| random.below(count)));
        return;
    }
    let closed: Vec<usize> = model.allowed_sites().open_sites().filter(|&site| !plan.is_open(site)).collect();
    let missing = model.min_open().saturating_sub(plan.open_count()).min(closed.len());
    (0..missing).for_each(|index| plan.set(closed[index * closed.len() / missing], true));
}

/// On a map, cuts the customers into at most so many groups, for as long as a cut pays for a site of this cost.
pub(crate) fn paying_groups(model: &Model, fixed_cost: f64, most: usize) -> Option<Clusters> {
    let weights: Vec<f64> = (0..model.customers()).map(|customer| model.weight(customer)).collect();
    model.pairs().merge_customers(&weights, most, fixed_cost / SAVED_BY_A_CUT)
}

/// Opens a site near the centre of each group of customers that pays for one.
fn open_for_groups(model: &Model, plan: &mut Solution) {
    let (allowed, fixed_costs) = (model.allowed_sites(), model.fixed_costs());
    let mut costs: Vec<f64> = allowed.open_sites().map(|site| fixed_costs[site].max(0.0)).collect();
    // A plan has its pick of the sites, and so pays less than the median.
    let quarter = costs.len() / 4;
    let Some(usual_cost) = (!costs.is_empty()).then(|| *costs.select_nth_unstable_by(quarter, f64::total_cmp).1) else {
        return;
    };
    let paying = paying_groups(model, usual_cost, model.max_open().min(costs.len()));
    let paying = paying.filter(|groups| groups.weights.len() >= model.min_open());
    let Some(groups) = paying.or_else(|| paying_groups(model, 0.0, model.min_open())) else { return };

    let (sites, mut nearest) = (groups.pairs.among(&allowed), Reach::default());
    let mut tally = model.opening_rules().tally(plan.open_sites());
    for (group, weight) in groups.weights.iter().enumerate() {
        sites.nearest(group, CANDIDATES, &mut nearest);
        let needs_more = tally.open_count() + groups.weights.len() - group <= model.min_open();
        let cost =
            |&(site, length): &(usize, f64)| weight * length + if plan.is_open(site) { 0.0 } else { fixed_costs[site] };
        let candidates = nearest.iter().filter(|&(site, _)| !(needs_more && plan.is_open(site)));
        if let Some((site, _)) = candidates.min_by(|one, other| cost(one).total_cmp(&cost(other)))
            && !plan.is_open(site)
            && tally.permits(Move::Open(site))
        {
            plan.set(site, true);
            tally.apply(Move::Open(site));
        }
    }
}

/// Opens the site that saves most, again and again, until the customers pay no more than `enough`.
fn open_greedily(model: &Model, plan: &mut Solution, enough: f64) {
    let (allowed, fixed_costs) = (model.allowed_sites(), model.fixed_costs());
    let (sites, mut row) = (model.pairs().among(&allowed), Reach::default());
    let mut row_length = |customer| {
        sites.within(customer, model.max_distance(), &mut row);
        row.sites.len()
    };
    let probes = (0..model.customers()).step_by(model.customers().div_ceil(64));
    let mean_row = probes.clone().map(&mut row_length).sum::<usize>().div_ceil(probes.len());
    let sampled =
        (model.sites() * model.customers() / SAMPLE_DIVISOR).clamp(*SAMPLED_PAIRS.start(), *SAMPLED_PAIRS.end());
    let stride = (mean_row * model.customers()).div_ceil(sampled).max(1);

    // A customer who has no site yet pays more than any would cost it alone.
    let dearest_site = allowed.open_sites().map(|site| fixed_costs[site]).fold(f64::MIN_POSITIVE, f64::max);
    let (mut columns, mut paid) = (vec![Vec::new(); model.sites()], Vec::new());
    for (customer, sampled) in (0..model.customers()).step_by(stride).zip(0_u32..) {
        sites.within(customer, model.max_distance(), &mut row);
        let costs = row.iter().map(|(site, length)| (site, model.cost_of_length(customer, length)));
        let dearest = costs.clone().map(|(_, cost)| cost).fold(0.0, f64::max);
        let open = costs.clone().filter(|&(site, _)| plan.is_open(site)).map(|(_, cost)| cost);
        let unserved = Some(model.service_cost(customer, None)).filter(|cost| cost.is_finite());
        paid.push(open.fold(unserved.unwrap_or(2.0 * (dearest + dearest_site)), f64::min));
        costs.for_each(|(site, cost)| columns[site].push((sampled, cost)));
    }
    let gain = |site: usize, paid: &[f64]| {
        let saved: f64 = columns[site].iter().map(|&(customer, cost)| (paid[customer as usize] - cost).max(0.0)).sum();
        Gain(saved * stride as f64 - fixed_costs[site])
    };
    // Lazy greedy: gains only fall, so one that is still the highest when worked out again is the highest of all.
    let closed = allowed.open_sites().filter(|&site| !plan.is_open(site));
    let mut queue: BinaryHeap<(Gain, usize)> = closed.map(|site| (gain(site, &paid), site)).collect();
    let mut tally = model.opening_rules().tally(plan.open_sites());
    let mut total = stride as f64 * paid.iter().sum::<f64>();
    while tally.has_room()
        && total > enough
        && let Some((_, site)) = queue.pop()
    {
        if !tally.permits(Move::Open(site)) {
            continue;
        }
        let present = gain(site, &paid);
        if queue.peek().is_some_and(|(next, _)| *next > present) {
            queue.push((present, site));
        } else if present.0 > 0.0 || tally.open_count() < model.min_open() {
            columns[site]
                .iter()
                .for_each(|&(customer, cost)| paid[customer as usize] = cost.min(paid[customer as usize]));
            plan.set(site, true);
            tally.apply(Move::Open(site));
            total = total - present.0 - fixed_costs[site];
        } else {
            break;
        }
    }
}

/// A number in a heap.
#[derive(PartialEq)]
struct Gain(f64);

impl Eq for Gain {}

impl PartialOrd for Gain {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Gain {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}
