//! What each customer gets from a plan.

use uflp_core::{Plan, Reach, Share};

use crate::problem::{Label, Problem};

/// All of a customer's demand, or the share of it that one site serves or that goes unserved.
pub(crate) struct Part<'a> {
    pub customer: usize,
    pub label: &'a Label,
    pub site: Option<usize>,
    pub share: f64,
    pub demand: f64,
    pub distance: Option<f64>,
    /// For a part without a site, the nearest open one and its distance.
    pub nearest: Option<(usize, f64)>,
    pub cost: f64,
}

pub(crate) fn covered_percent(problem: &Problem, uncovered: f64) -> f64 {
    if uncovered > 0.0 { 100.0 - 100.0 * uncovered / problem.model.total_demand() } else { 100.0 }
}

/// Customer after customer.
pub(crate) fn parts_of<'a>(problem: &'a Problem, plan: &Plan) -> Vec<Part<'a>> {
    let (model, has_demands) = (&problem.model, problem.has_demands());
    let (open, mut row) = (model.pairs().among(plan.solution()), Reach::default());
    let mut nearest = |customer| {
        open.nearest(customer, 1, &mut row);
        row.iter().find_map(|(site, _)| Some((site, problem.distance(site, customer)?)))
    };
    let shares =
        plan.shares().enumerate().flat_map(|(customer, shares)| shares.iter().map(move |&share| (customer, share)));
    let part = |(customer, Share { site, fraction })| Part {
        customer,
        label: &problem.customers[customer],
        site,
        share: fraction,
        demand: if has_demands { fraction * model.demand(customer) } else { 1.0 },
        distance: site.and_then(|site| problem.distance(site, customer)),
        nearest: site.is_none().then(|| nearest(customer)).flatten(),
        cost: fraction * model.service_cost(customer, site),
    };
    shares.map(part).collect()
}

impl Part<'_> {
    /// The distance to its site, or to the nearest open one if it has none.
    pub(crate) fn way(&self) -> Option<f64> {
        self.distance.or(self.nearest.map(|(_, distance)| distance))
    }
}

/// The mean [`way`](Part::way) of one customer's parts.
pub(crate) fn mean_way(parts: &[Part<'_>]) -> Option<f64> {
    parts.iter().map(|part| Some(part.share * part.way()?)).sum()
}
