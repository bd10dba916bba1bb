//! The `tsa` binary, run as its users run it.

mod check;
mod config;
mod export;
mod generate;
mod highs;
mod planner;
mod process;
mod sandbox;
mod settings;
mod solve;
mod study;
