//! The crate through its public interface.

mod extracts;
mod joining;
mod paths;
mod tags;
