//! The Lagrangian bound of one node.
//!
//! The rows "each customer is served once" are priced by one multiplier a customer. What is left falls apart by site:
//! a site's reduced cost is its fixed cost less its earnings, and the best choice of sites follows from those. Any
//! multipliers give a lower bound. Without capacities the proximal method finds the best ones, and where a rough bound
//! will do, subgradient steps on coarse costs find good ones sooner. With capacities it is subgradient steps throughout.

mod capacitated;
mod choice;
mod coarse;
mod cover;
mod dense;
mod knapsack;
mod line_search;
mod node;
mod pace;
mod proximal;
mod rows;
pub(crate) mod start;
mod subgradient;
#[cfg(test)]
mod tests;

pub(crate) use capacitated::Capacitated;
pub(crate) use choice::choose;
pub(crate) use coarse::Coarse;
pub(crate) use dense::Matrix;
pub(crate) use knapsack::Knapsack;
pub(crate) use node::{Branching, Decision, NO_PLAN, Node};
pub(crate) use pace::Pace;
pub(crate) use proximal::{Proximal, is_fractional};
pub(crate) use rows::{PricedRows, RowDuals};
pub(crate) use subgradient::{Estimate, StepRule};
