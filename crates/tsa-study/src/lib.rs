#![doc = include_str!("../README.md")]

mod arm;
mod config;
mod error;
mod grid;
mod log;
mod report;
mod results;
mod shard;
mod sources;
mod statistics;
mod study;
mod summary;
mod trace;
mod trial;

// Shared with this project's own binaries; not part of the promised API.
#[doc(hidden)]
pub mod catalogue;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod page;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod text_file;
#[doc(hidden)]
pub mod wording;

pub use config::Config;
pub use error::{AlgorithmError, Error};
pub use results::Results;
pub use shard::{InvalidShard, Shard};
pub use study::{Event, Study, Tally};
pub use summary::Summary;
pub use trial::Trial;
pub use uflp_core::{Instance, Solution};
pub use uflp_solver::{Settings, engine};
