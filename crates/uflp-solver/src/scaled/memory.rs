//! How much memory a solve takes beside the model, estimated before any of it is allocated.

use uflp_core::Model;

use super::{Kind, Site, Value};

/// What one thread keeps for each customer: multipliers and their like in the proof, and ranks in the search.
const BYTES_PER_CUSTOMER: usize = 96;
/// The search finds a site's customers through a table of ranks, which takes up to this much for each entry.
const RANK_BYTES_PER_ENTRY: usize = 8;
/// The proof lists the pairs within a multiplier's reach, which are a few times as many for each customer as there
/// are sites to each open one. A pair takes 12 bytes, and up to as much again while its list grows.
const BYTES_PER_REACHED_PAIR: usize = 20;
const REACH: usize = 3;
/// With capacities, a thread has so many transportation problems, each with a cost for every customer and open site.
const TRANSPORTS: usize = 3;
/// A large one lists only a customer's near sites.
const TRANSPORT_BYTES_PER_CUSTOMER: usize = 200;

/// Bytes, by when they are taken.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Footprint {
    /// The lists and each thread's tables, which last for the whole solve.
    pub(crate) lasting: usize,
    /// What one turn of the main loop may add: a further relaxation on each thread, for a dive or the regions.
    pub(crate) per_turn: usize,
}

impl Footprint {
    /// `entries` is the length of all the customers' lists together.
    pub(crate) fn of(model: &Model, kind: Kind<'_>, entries: usize, threads: usize) -> Self {
        let (sites, customers) = (model.sites(), model.customers());
        let ranks = (entries * RANK_BYTES_PER_ENTRY).min(2 * sites * customers);
        let lists = entries * (size_of::<Site>() + size_of::<Value>()) + ranks;
        let open = sites.isqrt().min(model.max_open()).max(model.min_open()).max(1);
        // With capacities a multiplier includes the price of room, and so may reach every site.
        let reached_pairs =
            if kind.amounts().is_some() { entries } else { entries.min(customers * REACH * sites.div_ceil(open)) };
        let relaxation = customers * BYTES_PER_CUSTOMER + reached_pairs * BYTES_PER_REACHED_PAIR;
        let search = match kind.amounts() {
            // The move tables have a row for each open site that has a customer.
            None => (open.min(customers) * sites).min(entries) * size_of::<Value>(),
            Some(amounts) if amounts.is_large() => TRANSPORTS * customers * TRANSPORT_BYTES_PER_CUSTOMER,
            Some(amounts) => TRANSPORTS * open.max(amounts.fewest_sites()) * customers * size_of::<f64>(),
        };
        Self { lasting: lists + threads * (relaxation + search), per_turn: threads * relaxation }
    }
}
