//! The layout of the Discrete Optimization course. A cost is the unrounded distance, whatever the demand.

use uflp_core::Metric;

use crate::tokens::Tokens;
use crate::{Benchmark, Layout, ReadError, matrix};

pub(crate) fn read(tokens: &mut Tokens) -> Result<Benchmark, ReadError> {
    let (sites, customers) = matrix::read_size(tokens)?;
    let (mut fixed_costs, mut capacities, mut demands) = (Vec::new(), Vec::new(), Vec::new());
    let mut positions = [Vec::new(), Vec::new()];
    for site in 1..=sites {
        let [fixed_cost, capacity, x, y] =
            tokens.record(["fixed cost", "capacity", "x", "y"], format_args!("site {site} of {sites}"))?;
        fixed_costs.push(fixed_cost);
        capacities.push(capacity);
        positions[0].push([x, y]);
    }
    for customer in 1..=customers {
        let [demand, x, y] = tokens.record(["demand", "x", "y"], format_args!("customer {customer} of {customers}"))?;
        demands.push(demand);
        positions[1].push([x, y]);
    }
    tokens.end(format_args!("{sites} sites and {customers} customers"))?;
    let model = matrix::from_points(tokens, fixed_costs, &positions, Metric::Plane)?;
    let benchmark = Benchmark::new(Layout::Coursera, model).with_amounts(capacities, demands);
    Ok(Benchmark { positions: Some(positions), ..benchmark })
}
