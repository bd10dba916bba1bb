//! Checksums of a model's numbers, by which the catalogue and the logs know an instance.

use uflp_core::Model;
use xxhash_rust::xxh3::Xxh3;

/// The [`checksum`](crate::catalogue::checksum) of the instance that a model would make.
pub(crate) fn costs_checksum(model: &Model) -> String {
    let (mut hasher, mut bytes) = (Xxh3::new(), Vec::new());
    for size in [model.sites(), model.customers()] {
        hasher.update(&(size as u64).to_le_bytes());
    }
    // Adding zero turns -0 into 0.
    let word = |cost: f64| (cost + 0.0).to_le_bytes();
    model.fixed_costs().iter().for_each(|&cost| hasher.update(&word(cost)));
    for customer in 0..model.customers() {
        bytes.clear();
        bytes.extend((0..model.sites()).map(|site| word(model.service_cost(customer, Some(site)))));
        hasher.update(bytes.as_flattened());
    }
    format!("{:032x}", hasher.digest128())
}

/// As [`costs_checksum`], with the capacities and the demands.
pub(crate) fn amounts_checksum(model: &Model) -> String {
    let mut hasher = Xxh3::new();
    hasher.update(costs_checksum(model).as_bytes());
    let capacities = (0..model.sites()).map(|site| model.capacity(site));
    let demands = (0..model.customers()).map(|customer| model.demand(customer));
    capacities.chain(demands).for_each(|amount| hasher.update(&(amount + 0.0).to_le_bytes()));
    format!("{:032x}", hasher.digest128())
}
