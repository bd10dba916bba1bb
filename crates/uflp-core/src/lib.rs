#![doc = include_str!("../README.md")]

mod cost;
mod evaluator;
mod instance;
mod memory;
mod model;
mod objective;
mod pairs;
mod plan;
mod rules;
mod solution;
mod state;

pub use evaluator::Evaluator;
pub use instance::{Instance, InstanceError};
pub use memory::{OutOfMemory, check_memory};
pub use model::{Model, ModelError, Sourcing};
pub use objective::Objective;
pub use pairs::{Clusters, Metric, Pairs, Reach, Subset};
pub use plan::{Plan, Share};
pub use rules::{Infeasibility, SiteRule, Violation};
pub use solution::Solution;
pub use state::{Move, State};
