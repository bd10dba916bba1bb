//! Where a plan stands against each of its rules, in words.

use tsa_common::wording::counted;
use uflp_core::{Model, Plan, SiteRule, Solution};
use uflp_tables::Places;

use crate::problem::Problem;
use crate::rulebook::{Effect, Rule, Sum};
use crate::words::Decimals;

impl Problem {
    /// Each rule's name and state. None for a plain problem, whose few rules its outputs state anyway.
    pub(crate) fn rule_states(&self, plan: &Plan) -> impl Iterator<Item = (String, String)> {
        let rules = if self.rulebook.has_side_rules() { &self.rulebook.rules[..] } else { &[] };
        rules.iter().map(move |rule| (rule.name.to_string(), self.state(rule, plan)))
    }

    fn state(&self, rule: &Rule, plan: &Plan) -> String {
        let solution = plan.solution();
        let loads_at = |limits: &[f64], what: &str| {
            let loads = self.model.loads(plan);
            let is_at_limit = |&site: &usize| (loads[site] - limits[site]).abs() <= Model::TOLERANCE * loads[site];
            let (at_limit, open) = (solution.open_sites().filter(is_at_limit).count(), solution.open_count());
            format!("{at_limit} of {} at {what}", counted(open, "open site"))
        };
        match &rule.effect {
            Effect::Count { .. } => format!("{} open", counted(solution.open_count(), "site")),
            Effect::Status { sites, status: SiteRule::Required } => {
                format!("{} kept open", counted(sites.len(), "site"))
            }
            Effect::Status { sites, .. } => format!("{} kept closed", counted(sites.len(), "site")),
            Effect::Sums(_) if rule.is_separation() => self.least_separation(solution),
            Effect::Sums(sums) if sums.len() == 1 => sums[0].state(solution),
            Effect::Sums(sums) => {
                let is_at_limit = |sum: &&Sum| [*sum.limits.start(), *sum.limits.end()].contains(&sum.value(solution));
                format!("{} of {} at a limit", sums.iter().filter(is_at_limit).count(), counted(sums.len(), "group"))
            }
            Effect::Capacities { capacities, .. } => loads_at(capacities, "capacity"),
            Effect::MinLoads { loads, .. } => loads_at(loads, "the least load"),
            Effect::Reach(_) | Effect::ListedReach | Effect::CoverTimes(_) => "kept".to_owned(),
        }
    }

    /// The figure of one of a rule's sums. Those of a separation mean little to a reader.
    pub(crate) fn sum_state(&self, rule: &Rule, sum: &Sum, solution: &Solution) -> String {
        if rule.is_separation() {
            format!("{}, and {}", sum.subject, self.least_separation(solution))
        } else {
            sum.state(solution)
        }
    }

    fn least_separation(&self, solution: &Solution) -> String {
        let open: Vec<[f64; 2]> = solution.open_sites().filter_map(|site| self.sites[site].position).collect();
        let pairs =
            open.iter().enumerate().flat_map(|(index, &one)| open[..index].iter().map(move |&other| (one, other)));
        let Some(least) = pairs.map(|(one, other)| self.metric().distance(one, other)).reduce(f64::min) else {
            return "no two sites are open".to_owned();
        };
        let unit = self.places.as_deref().and_then(Places::position_unit).map(|unit| format!(" {unit}"));
        let least = Decimals::fitting([least].into_iter()).plain(least);
        format!("the nearest two open sites are {least}{} apart", unit.unwrap_or_default())
    }
}
