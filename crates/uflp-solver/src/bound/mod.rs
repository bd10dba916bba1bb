//! The Lagrangian lower bound of one node.
//!
//! The rows "each customer is served once" are dualised, with one multiplier a customer, and the rules on sites with
//! one dual a [row](rows). What is left separates by site. Any multipliers and duals give a lower bound.
//!
//! | Term | Meaning |
//! |---|---|
//! | value | A cost in the whole units of the [scaled costs](crate::scaled) |
//! | earnings | What a site would collect from the customers whose multiplier is above their value there |
//! | reduced cost | A site's fixed cost and what the rows charge it, less its earnings |
//! | usage | A site's variable in the linear relaxation, from 0 to 1. The relaxation is integral where no usage is fractional |
//! | cutoff | The value from which on a plan is no better than the incumbent |
//!
//! Without capacities the [proximal method](proximal) finds the optimal multipliers, and where a rough bound will do,
//! [subgradient steps](subgradient) on [coarse] costs find good ones sooner. With [capacities](capacitated) it is
//! subgradient steps throughout. [Maximal covering by several sites](multicover) has a multiplier for each pair.

mod active_site;
mod capacitated;
mod choice;
mod coarse;
mod cover;
mod dense;
mod knapsack;
mod line_search;
mod multicover;
mod node;
mod pace;
mod parameters;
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
pub(crate) use multicover::Multicover;
pub(crate) use node::{Branching, Decision, NO_PLAN, Node};
pub(crate) use pace::Pace;
pub(crate) use proximal::{Proximal, is_fractional};
pub(crate) use rows::{PricedRows, RowDuals};
pub(crate) use subgradient::{Estimate, StepRule};
