#![doc = include_str!("../README.md")]

mod arm;
mod checksums;
mod config;
mod design;
mod error;
mod log;
mod merge;
mod report;
mod results;
mod rules;
mod shard;
mod sources;
mod statistics;
mod study;
mod summary;
mod trace;
mod trial;

pub mod catalogue;

pub use config::Config;
pub use error::{AlgorithmError, Error};
pub use results::Results;
pub use shard::{InvalidShard, Shard};
pub use study::{Event, Study, Tally};
pub use summary::Summary;
pub use trial::Trial;
pub use uflp_core::{Instance, Solution};
pub use uflp_solver::{Settings, engine};
