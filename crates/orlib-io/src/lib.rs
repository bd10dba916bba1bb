#![doc = include_str!("../README.md")]

mod benchmark;
mod error;
pub mod generate;
mod layouts;
mod matrix;
mod mip;
mod number;
mod read;
mod solution;
mod tokens;
mod write;

pub use benchmark::{Benchmark, Layout};
pub use error::{ReadError, WriteError};
pub use read::{read_benchmark, read_benchmark_from, read_instance, read_instance_from};
pub use solution::{SolutionFile, read_plan_from, read_solution, read_solution_from, write_plan, write_solution};
pub use write::{Format, write_instance, write_model};
