//! Service without capacities, in levels (Cornuejols, Nemhauser and Wolsey 1980).
//!
//! A customer pays its lowest value, and then each step up to the next for as long as no site below that is open. A step
//! is a column, with the row that it or one of those sites is 1. So a covering problem keeps its usual form, and all rows
//! have coefficients of 1, which suits zero-half cuts.

use std::sync::Arc;

use super::parameters::VIOLATION;
use crate::linear::{Column, Lifetime, Relaxation, Row};
use crate::scaled::{ScaledCosts, Value};

/// A step up to the value `end`.
#[derive(Debug, Clone, Copy)]
struct Step {
    column: u32,
    end: Value,
}

#[derive(Debug, Clone)]
struct Staircase {
    lowest: Value,
    steps: Vec<Step>,
}

/// For each customer, its steps so far.
#[derive(Debug, Clone)]
pub(super) struct Steps(Vec<Staircase>);

/// About how many coefficients the rows of a customer with these values have.
pub(super) fn entries(values: impl Iterator<Item = Value>) -> usize {
    let values: Vec<Value> = values.collect();
    (1 + values.chunk_by(Value::eq).count()) * (values.len() + 3) / 2
}

impl Steps {
    pub(super) fn new(
        scaled: &ScaledCosts<'_>,
        multipliers: &[f64],
        value_limit: Value,
        relaxation: &mut Relaxation,
    ) -> Self {
        let mut staircases = Vec::new();
        for (customer, &multiplier) in multipliers.iter().enumerate() {
            let lowest =
                usable(scaled, customer, relaxation).next().map_or(scaled.ceiling(customer), |(_, value)| value);
            relaxation.constant += lowest;
            let mut staircase = Staircase { lowest, steps: Vec::new() };
            while staircase.top() as f64 <= multiplier
                && let Some(step) = staircase.add_step(scaled, customer, value_limit, relaxation)
            {
                let row = add_row(scaled, customer, step, relaxation);
                // The duals then start near the multipliers.
                if step.end as f64 <= multiplier && relaxation.fixed(step.column).is_none() {
                    relaxation.start_basic(step.column, row);
                }
            }
            staircases.push(staircase);
        }
        Self(staircases)
    }

    pub(super) fn add_broken_rows(
        levels: &mut Arc<Self>,
        scaled: &ScaledCosts<'_>,
        point: &[f64],
        value_limit: Value,
        relaxation: &mut Relaxation,
    ) {
        for customer in 0..scaled.customer_count() {
            let (sites, values) = scaled.list(customer);
            let (mut rank, mut served) = (0, 0.0);
            // A point that is far from the optimum would call for every step.
            let most_steps = 2 + 3 * levels.0[customer].steps.len() / 2;
            for index in 0..most_steps {
                let known = levels.0[customer].steps.get(index).copied();
                let last = known.map_or(levels.0[customer].top(), |step| step.end - 1);
                while rank + 1 < sites.len() && values[rank] <= last {
                    (served, rank) = (served + point[sites[rank] as usize], rank + 1);
                }
                if served >= 1.0 - VIOLATION || last >= scaled.ceiling(customer) {
                    break;
                }
                let added = || Arc::make_mut(levels).0[customer].add_step(scaled, customer, value_limit, relaxation);
                let Some(step) = known.or_else(added) else { break };
                if served + point.get(step.column as usize).unwrap_or(&0.0) < 1.0 - VIOLATION {
                    add_row(scaled, customer, step, relaxation);
                }
                if step.end >= value_limit {
                    break;
                }
            }
        }
    }
}

impl Staircase {
    fn top(&self) -> Value {
        self.steps.last().map_or(self.lowest, |step| step.end)
    }

    /// `None` if the customer never pays more than it does so far.
    fn add_step(
        &mut self,
        scaled: &ScaledCosts<'_>,
        customer: usize,
        value_limit: Value,
        relaxation: &mut Relaxation,
    ) -> Option<Step> {
        let top = self.top();
        let ends_step = |&(site, value): &(u32, Value)| value > top || relaxation.fixed(site) == Some(true);
        let end =
            usable(scaled, customer, relaxation).find(ends_step).map_or(scaled.ceiling(customer), |(_, value)| value);
        if end <= top || top >= value_limit {
            return None;
        }
        let step = Step { column: relaxation.add_column(Column { cost: end - top, is_integer: true }), end };
        if end >= value_limit {
            _ = relaxation.fix(step.column, false);
        }
        self.steps.push(step);
        Some(step)
    }
}

/// A customer's sites that are not closed, with their values.
pub(super) fn usable(
    scaled: &ScaledCosts<'_>,
    customer: usize,
    relaxation: &Relaxation,
) -> impl Iterator<Item = (u32, Value)> {
    let (sites, values) = scaled.list(customer);
    let entries = sites[..sites.len() - 1].iter().copied().zip(values.iter().copied());
    entries.filter(|&(site, _)| relaxation.fixed(site) != Some(false))
}

fn add_row(scaled: &ScaledCosts<'_>, customer: usize, step: Step, relaxation: &mut Relaxation) -> usize {
    let below = usable(scaled, customer, relaxation).take_while(|&(_, value)| value < step.end);
    let row = Row::at_least(below.map(|(site, _)| (site, 1)).chain([(step.column, 1)]), 1);
    relaxation.add_row(row, Lifetime::WhileTight)
}
