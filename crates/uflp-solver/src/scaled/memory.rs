//! How much memory a solve takes beside the model, estimated before any of it is allocated.

use uflp_core::{Model, OutOfMemory, check_memory};

use super::{Site, Value};

/// What one thread keeps for each customer: multipliers and their like in the proof, and ranks in the search.
const BYTES_PER_CUSTOMER: usize = 96;
/// The search finds a site's customers through a table of ranks, which takes up to this much for each entry.
const RANK_BYTES_PER_ENTRY: usize = 8;
/// The proof lists the pairs within a multiplier's reach, which are a few times as many for each customer as there
/// are sites to each open one. A pair takes 12 bytes, and up to as much again while its list grows.
const BYTES_PER_REACHED_PAIR: usize = 20;
const REACH: usize = 3;

/// `entries` is the length of all the customers' lists together.
pub(super) fn check(model: &Model, entries: usize, threads: usize) -> Result<(), OutOfMemory> {
    let (sites, customers) = (model.sites(), model.customers());
    let ranks = (entries * RANK_BYTES_PER_ENTRY).min(2 * sites * customers);
    let lists = entries * (size_of::<Site>() + size_of::<Value>()) + ranks;
    let open = sites.isqrt().clamp(model.min_open(), model.max_open()).max(1);
    let reached_pairs = entries.min(customers * REACH * sites.div_ceil(open));
    // The move tables have a row for each open site that has a customer.
    let move_tables = (open.min(customers) * sites).min(entries) * size_of::<Value>();
    let each_thread = customers * BYTES_PER_CUSTOMER + move_tables + reached_pairs * BYTES_PER_REACHED_PAIR;
    check_memory(0, lists + threads * each_thread)
}
