//! Shortest paths between many origins and many destinations.
//!
//! The table and the hubs come from a [`Hierarchy`](hierarchy::Hierarchy), which is contracted only as far as that pays for
//! the searches to come. The pairs within a limit need none, and come from a plain Dijkstra.

mod bounded;
mod contraction;
mod hierarchy;
mod hubs;
mod lists;
mod parameters;
mod search;
mod table;
mod witness;

pub use hubs::Hubs;
pub use lists::Lists;

/// The step that the searches report.
const SEARCHING: &str = "finding routes";
