#![doc = include_str!("../README.md")]

mod algorithm;
mod black_box;
mod control;
mod error;
mod grid;
mod hybrid;
mod incumbent;
mod outcome;
mod portfolio;
mod proof;
mod quick;
mod settings;
mod solve;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod workers;

pub use algorithm::{Algorithm, UnknownAlgorithm};
pub use control::{Control, Progress};
pub use error::{SettingsError, SolveError};
pub use outcome::{Outcome, Status, StopReason};
pub use settings::Settings;
pub use solve::{solve, solve_with};
pub use tsa_engine as engine;
pub use tsa_engine::{OutOfRange, SigmoidRule, XorCondition};
