//! What a planner sees of a plan.

pub(crate) mod summary;
