//! The `tsa` binary, run as its users run it.

mod certificates;
mod check;
mod config;
mod export;
mod generate;
mod highs;
mod planner;
mod process;
mod proof;
mod sandbox;
mod settings;
mod solve;
mod study;
