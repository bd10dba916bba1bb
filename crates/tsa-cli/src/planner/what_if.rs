//! What closing each open site, or opening each closed one, would cost.

use uflp_core::{SiteRule, Solution, State};

use crate::problem::Problem;

pub(super) struct Change {
    /// The rise in total cost, with all other sites as they are; `None` if a customer would be left unserved.
    pub cost: Option<f64>,
    /// Why the change is not allowed, if it is not.
    pub obstacle: Option<String>,
}

/// Prices the changes that a rule forbids too, since that is what the rule costs. The rules are lifted for the while
/// by taking the problem and handing it back, because a copy of the instance could be gigabytes.
pub(super) fn changes(mut problem: Problem, solution: &Solution) -> (Problem, Vec<Change>) {
    let instance = problem.instance;
    let (rules, min_open, max_open) = (instance.site_rules().to_vec(), instance.min_open(), instance.max_open());
    let (sites, open) = (instance.sites(), solution.open_count());
    let lifted = instance.with_site_rules(vec![SiteRule::Free; sites]).expect("one rule a site");
    let lifted = lifted.with_min_open(1).with_max_open(sites);

    let deltas = State::new(&lifted, solution.clone()).toggle_deltas();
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
    let changes = (0..sites).map(change).collect();

    let restored = lifted.with_site_rules(rules).expect("one rule a site");
    problem.instance = restored.with_min_open(min_open).with_max_open(max_open);
    (problem, changes)
}
