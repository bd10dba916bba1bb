//! Shortest paths between many origins and many destinations.
//!
//! All three results come from one [`Hierarchy`](hierarchy::Hierarchy), which is contracted only as far as that pays for
//! the searches to come. With none of it contracted, a search is a plain Dijkstra.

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
