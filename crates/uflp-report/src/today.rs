//! The sites that are open today, priced like a plan.

use tsa_common::wording::counted;
use uflp_core::{Model, Objective, Plan, Reach, Share, SiteRule, Solution};
use uflp_solver::{Control, Settings, Status};

use crate::parts::{covered_percent, mean_way, parts_of};
use crate::problem::Problem;
use crate::words;

/// The most sites that a sentence names.
pub(crate) const NAMED: usize = 12;

#[derive(Debug, Clone)]
pub(crate) struct Today {
    pub solution: Solution,
    /// By the problem's objective; `None` if some customer reaches none of the sites at any distance.
    pub value: Option<f64>,
    /// Each customer's site, and its mean distance.
    pub ways: Vec<(Option<usize>, Option<f64>)>,
    pub uncovered: f64,
    /// The rules that today's sites break, and what else the comparison must be read with.
    pub caveats: Vec<String>,
}

impl Today {
    /// The same for a problem with the same existing sites, and other new ones after them.
    pub(crate) fn among(&self, problem: &Problem) -> Self {
        Self { solution: Solution::from_open(problem.sites.len(), self.solution.open_sites()), ..self.clone() }
    }

    /// `None` unless the sites say which are open. With capacities, assigning the customers may take `seconds`.
    pub(crate) fn of(problem: &Problem, seconds: f64) -> Option<Self> {
        let (model, current) = (&problem.model, problem.places.as_ref()?.current_sites()?);
        let solution = Solution::from_open(model.sites(), (0..model.sites()).filter(|&site| current[site]));
        let uncovered = model.unserved_demand(&model.cheapest_plan(solution.clone()));
        let mut caveats = broken_rules(problem, &solution, uncovered);
        // The rules on sites have had their say, and would leave today without a price.
        let of_service = model.sourcing().and(problem.rulebook.model_with(|rule| rule.sums().is_empty()).ok());
        let within_capacities =
            of_service.and_then(|model| within_capacities(&model, &solution, seconds, &mut caveats));
        let plan = within_capacities.unwrap_or_else(|| at_any_distance(model, &solution, &mut caveats));
        let cost = |(customer, shares): (usize, &[Share])| -> f64 {
            let whole = |site: Option<usize>| match site {
                Some(site) => model.weight(customer) * model.pairs().length(customer, site),
                None => model.service_cost(customer, None),
            };
            shares.iter().map(|share| share.fraction * whole(share.site)).sum()
        };
        let value = match model.objective() {
            Objective::Cost => solution
                .open_sites()
                .map(|site| model.fixed_costs()[site])
                .chain(plan.shares().enumerate().map(cost))
                .sum(),
            _ => model.value(&plan),
        };
        let parts = parts_of(problem, &plan);
        let ways =
            parts.chunk_by(|one, next| one.customer == next.customer).map(|parts| (parts[0].site, mean_way(parts)));
        Some(Self { solution, value: value.is_finite().then_some(value), ways: ways.collect(), uncovered, caveats })
    }
}

/// A sentence for each status, limit on the count, linear rule or share to cover that today's sites do not keep.
fn broken_rules(problem: &Problem, solution: &Solution, uncovered: f64) -> Vec<String> {
    let (model, mut sentences) = (&problem.model, Vec::new());
    for (rule, is_open, verb, noun) in
        [(SiteRule::Required, false, "lack", "required site"), (SiteRule::Excluded, true, "include", "excluded site")]
    {
        let is_broken = |&site: &usize| model.site_rules()[site] == rule && solution.is_open(site) == is_open;
        let names: Vec<String> = (0..model.sites()).filter(is_broken).map(|site| problem.sites[site].text()).collect();
        if !names.is_empty() {
            let count = counted(names.len(), noun);
            sentences.push(format!("Today's sites {verb} {count}: {}.", words::listed(names.into_iter(), NAMED)));
        }
    }
    let (open, fewest, most) = (solution.open_count(), model.min_open(), model.max_open());
    if open < fewest || open > most {
        let limit = match open < fewest {
            _ if problem.has_exact_count => format!("exactly {most}"),
            true => format!("at least {fewest}"),
            false => format!("at most {most}"),
        };
        sentences.push(format!("Today has {}, and the rules ask for {limit}.", counted(open, "site")));
    }
    for (rule, sum) in problem.rulebook.broken_sums(solution) {
        sentences.push(format!("Today's sites break {}: {}.", rule.name, problem.sum_state(rule, sum, solution)));
    }
    if let Objective::Sites { cover_percent } = model.objective()
        && model.allows_unserved()
        && uncovered > model.most_uncovered()
    {
        let share = words::covered(covered_percent(problem, uncovered));
        sentences.push(format!("Today's sites cover {share} of the demand, and the rules ask for {cover_percent}%."));
    }
    sentences
}

fn within_capacities(model: &Model, solution: &Solution, seconds: f64, caveats: &mut Vec<String>) -> Option<Plan> {
    let rule = |site| if solution.is_open(site) { SiteRule::Required } else { SiteRule::Excluded };
    let fixed =
        model.clone().with_open_limits(None, None).with_site_rules((0..model.sites()).map(rule).collect()).ok()?;
    let mut settings = Settings::default();
    settings.time_limit = Some(seconds);
    let Ok((outcome, plan)) = uflp_solver::solve_model(&fixed, &settings, Control::new()) else {
        caveats.push("No way was found to serve everyone from today's sites within the rules, so today is priced without capacities.".to_owned());
        return None;
    };
    if let Some(gap) = outcome.gap_percent().filter(|_| outcome.status != Status::Optimal) {
        caveats.push(format!("Another assignment to today's sites might cost up to {} less.", words::gap(gap)));
    }
    Some(plan)
}

/// The cheapest plan, in which those who must be served and are out of reach go to their nearest site all the same.
fn at_any_distance(model: &Model, solution: &Solution, caveats: &mut Vec<String>) -> Plan {
    let cheapest = model.cheapest_plan(solution.clone());
    let beyond = cheapest.shares().filter(|shares| shares[0].site.is_none()).count();
    if model.allows_unserved() || beyond == 0 {
        return cheapest;
    }
    caveats.push(format!(
        "Today's sites leave {} out of reach, which the rules do not allow.",
        counted(beyond, "customer")
    ));
    let (open, mut row) = (model.pairs().among(solution), Reach::default());
    let nearest = |customer| {
        open.nearest(customer, 1, &mut row);
        [Share { site: row.iter().next().map(|(site, _)| site), fraction: 1.0 }]
    };
    Plan::from_shares(solution.clone(), (0..model.customers()).map(nearest))
}
