//! The cost of a plan. The order of additions is fixed here, and every faster path keeps to it.

use crate::{Instance, Solution};

/// Service costs are added in this many interleaved sums, whatever the processor's vector width.
pub(crate) const LANES: usize = 8;

impl Instance {
    /// The fixed costs of the open sites plus each customer's cheapest service cost among them.
    ///
    /// A plan that breaks a rule, as the all-closed plan does, costs infinity.
    pub fn cost(&self, solution: &Solution) -> f64 {
        if self.opening_rules().check(solution).is_err() {
            return f64::INFINITY;
        }
        let open: Vec<usize> = solution.open_sites().collect();
        let cheapest = |row: &[f64]| open.iter().map(|&site| row[site]).fold(f64::INFINITY, lesser);
        total(self.fixed_costs(), solution, self.rows().map(cheapest))
    }

    /// Each customer's cheapest open site, the lowest-numbered among equals; `None` if the plan breaks a rule.
    pub fn assignment(&self, solution: &Solution) -> Option<Vec<usize>> {
        self.opening_rules().check(solution).ok()?;
        let open: Vec<usize> = solution.open_sites().collect();
        self.rows()
            .map(|row| {
                let nearest = open.iter().copied().reduce(|best, site| if row[site] < row[best] { site } else { best });
                nearest.filter(|&site| row[site].is_finite())
            })
            .collect()
    }
}

/// One instruction, where `f64::min` spends several on NaNs that a validated instance cannot hold.
#[inline]
pub(crate) fn lesser(left: f64, right: f64) -> f64 {
    if left < right { left } else { right }
}

/// The plan's fixed costs plus the given service cost of each customer.
pub(crate) fn total(fixed_costs: &[f64], solution: &Solution, service: impl Iterator<Item = f64>) -> f64 {
    let mut lanes = [0.0; LANES];
    for (customer, cost) in service.enumerate() {
        lanes[customer % LANES] += cost;
    }
    let bytes = solution.words().iter().flat_map(|word| word.to_le_bytes());
    let fixed = fixed_costs.chunks(8).zip(bytes).fold(0.0, |sum, (costs, open)| sum + fixed_cost_of_eight(costs, open));
    fixed + sum_lanes(lanes)
}

/// The fixed costs of those of up to eight sites whose bit is set in `open`.
pub(crate) fn fixed_cost_of_eight(costs: &[f64], open: u8) -> f64 {
    costs.iter().enumerate().filter(|(bit, _)| open >> bit & 1 == 1).fold(0.0, |sum, (_, cost)| sum + cost)
}

#[inline(always)]
pub(crate) fn sum_lanes(lanes: [f64; LANES]) -> f64 {
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}
