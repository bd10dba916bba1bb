//! What closing each open site, or opening each closed one, would cost.

use uflp_core::{Model, Objective, Reach, SiteRule, Solution};

/// Past this many pairs to look at, the changes would take longer than the solve.
const MAX_PAIRS: usize = 2_000_000_000;

#[derive(Clone, Default)]
pub(crate) struct Change {
    /// The rise in total cost, or in uncovered demand, with all other sites as they are; `None` if a customer would be left unserved.
    pub cost: Option<f64>,
    /// Why the change is not allowed, if it is not.
    pub obstacle: Option<String>,
}

/// Whether the changes are worked out. With capacities each would take a search of its own.
pub(crate) fn is_priced(model: &Model, solution: &Solution) -> bool {
    // On a map, a customer is nearer to about as many sites as there are to each open one.
    let pairs = model.customers() * model.sites() / solution.open_count().max(1);
    model.sourcing().is_none()
        && matches!(model.objective(), Objective::Cost | Objective::Uncovered)
        && pairs <= MAX_PAIRS
}

/// Prices the changes that a rule forbids too, since that is what the rule costs. All are blank unless they
/// [are priced](is_priced).
pub(crate) fn changes(model: &Model, solution: &Solution) -> Vec<Change> {
    if !is_priced(model, solution) {
        return vec![Change::default(); model.sites()];
    }
    let (rules, min_open, max_open) = (model.site_rules(), model.min_open(), model.max_open());
    let (open, deltas) = (solution.open_count(), deltas(model, solution));
    let change = |site: usize| {
        let is_open = solution.is_open(site);
        let cost = Some(deltas[site]).filter(|cost| cost.is_finite());
        let obstacle = match rules[site] {
            _ if cost.is_none() => Some("leaves customers unserved".to_owned()),
            SiteRule::Required => Some("the site is required".to_owned()),
            SiteRule::Excluded => Some("the site is excluded".to_owned()),
            SiteRule::Free if is_open && open == min_open => Some(format!("at least {min_open} must be open")),
            SiteRule::Free if !is_open && open == max_open => Some(format!("at most {max_open} may be open")),
            SiteRule::Free => None,
        };
        Change { cost, obstacle }
    };
    (0..model.sites()).map(change).collect()
}

/// The change in the objective if each site alone opened or closed, whatever the rules say.
fn deltas(model: &Model, solution: &Solution) -> Vec<f64> {
    let (has_costs, every_site) =
        (model.objective() == Objective::Cost, Solution::from_open(model.sites(), 0..model.sites()));
    let (open, all, mut row) = (model.pairs().among(solution), model.pairs().among(&every_site), Reach::default());
    let mut service = vec![0.0; model.sites()];
    for customer in 0..model.customers() {
        let unserved = if has_costs { model.service_cost(customer, None) } else { model.demand(customer) };
        let weight = if has_costs { model.weight(customer) } else { 0.0 };
        let cost =
            |length: f64| if length <= model.max_distance() { (weight * length).min(unserved) } else { unserved };
        open.nearest(customer, 2, &mut row);
        let [paid, next] = [0, 1].map(|rank| row.lengths.get(rank).map_or(unserved, |&length| cost(length)));
        row.iter().take(1).for_each(|(site, _)| service[site] += next - paid);
        if weight > 0.0 || paid > 0.0 {
            // No open site is cheaper than what is paid, so this changes only the closed ones.
            all.within(customer, (paid / weight).next_up().min(model.max_distance()), &mut row);
            row.iter().for_each(|(site, length)| service[site] += cost(length).min(paid) - paid);
        }
    }
    let fixed = |site: usize| if has_costs { model.fixed_costs()[site] } else { 0.0 };
    (0..model.sites())
        .map(|site| service[site] + if solution.is_open(site) { -fixed(site) } else { fixed(site) })
        .collect()
}
