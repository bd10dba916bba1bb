#![doc = include_str!("../README.md")]

mod algorithm;
mod allocation;
mod alternatives;
mod anywhere;
mod black_box;
mod bound;
mod branch_and_bound;
mod certificate;
mod closing;
mod control;
mod cover_times;
mod covering;
mod disjoint_sets;
mod error;
mod first_plan;
mod heuristic;
mod incumbent;
mod least_cost;
mod linear;
mod memory;
mod outcome;
mod portfolio;
mod program;
mod questions;
mod scaled;
mod search;
mod settings;
mod shortage;
mod solve;
mod sweep;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod unserved;
mod workers;

pub use algorithm::{Algorithm, UnknownAlgorithm};
pub use alternatives::{Alternatives, alternatives};
#[doc(hidden)]
pub use anywhere::{Anywhere, Placed, solve_anywhere, sweep_anywhere};
#[doc(hidden)]
pub use branch_and_bound::{Exploration, Prover};
#[doc(hidden)]
pub use certificate::Recorder;
#[doc(hidden)]
pub use closing::{Closing, closings};
pub use control::{Control, Progress};
pub use error::{SettingsError, Shortage, SolveError};
#[doc(hidden)]
pub use heuristic::Heuristic;
pub use outcome::{Outcome, Status, StopReason};
pub use settings::Settings;
pub use solve::{solve, solve_model, solve_with};
pub use sweep::{sweep, sweep_models};
pub use tsa_engine as engine;
pub use tsa_engine::{OutOfRange, SigmoidRule, XorCondition};
