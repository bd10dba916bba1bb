#![doc = include_str!("../README.md")]

mod cost;
mod divisor;
mod evaluator;
mod feasibility;
mod instance;
mod memory;
mod model;
mod objective;
mod opening;
mod pairs;
mod plan;
mod solution;
mod state;
mod violation;

#[doc(hidden)]
pub use divisor::common_divisor;
pub use evaluator::Evaluator;
pub use instance::{Instance, InstanceError};
pub use memory::{OutOfMemory, check_memory};
#[doc(hidden)]
pub use model::Part;
pub use model::{Model, ModelError, Sourcing};
pub use objective::Objective;
#[doc(hidden)]
pub use opening::{CountRange, OpeningRules, Tally};
pub use opening::{SiteRow, SiteRule};
pub use pairs::{Clusters, Metric, Pairs, Reach, Subset};
#[doc(hidden)]
pub use pairs::{HubTable, Spot};
pub use plan::{Plan, Share};
pub use solution::Solution;
pub use state::{Move, State};
pub use violation::{Infeasibility, Violation};
