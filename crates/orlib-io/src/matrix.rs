//! The matrix of service costs, as the readers build it.

use uflp_core::{Instance, Metric, Model, Pairs, check_memory};

use crate::ReadError;
use crate::tokens::Tokens;

/// A header is believed only so far: memory is reserved for this many times the costs that the file has delivered.
pub(crate) const GROWTH: usize = 8;

/// Reads the numbers of sites and of customers, and refuses a size past the limits.
pub(crate) fn read_size(tokens: &mut Tokens) -> Result<(usize, usize), ReadError> {
    let sites = tokens.whole_number("the number of sites")?;
    let customers = tokens.whole_number("the number of customers")?;
    Instance::check_size(sites, customers).map_err(|cause| tokens.invalid(cause))?;
    Ok((sites, customers))
}

/// Reserves memory for `more` costs on the way to `total`, and reports a lack of it where `push` would abort.
#[inline]
pub(crate) fn reserve(tokens: &Tokens, costs: &mut Vec<f64>, more: usize, total: usize) -> Result<(), ReadError> {
    if costs.capacity() - costs.len() >= more {
        return Ok(());
    }
    let added = (costs.len() * GROWTH).max(costs.len() + more).min(total) - costs.len();
    let fits = check_memory(0, added * size_of::<f64>()).is_ok() && costs.try_reserve_exact(added).is_ok();
    if fits { Ok(()) } else { Err(tokens.out_of_memory(total)) }
}

/// Unlike `hypot`, a square root is the same to the last bit on every platform.
pub(crate) fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    let (across, up) = (from[0] - to[0], from[1] - to[1]);
    (across * across + up * up).sqrt()
}

/// The model whose service costs are the distances between points.
pub(crate) fn from_points(
    tokens: &Tokens,
    fixed_costs: Vec<f64>,
    [sites, customers]: &[Vec<[f64; 2]>; 2],
    metric: Metric,
) -> Result<Model, ReadError> {
    Pairs::from_points(metric, sites, customers)
        .and_then(|pairs| Model::new(fixed_costs, pairs))
        .map_err(|cause| tokens.invalid(cause))
}

/// What an error says was expected in place of a service cost. All four count from 1.
pub(crate) fn service_cost(customer: usize, customers: usize, site: usize, sites: usize) -> String {
    format!("the cost of serving customer {customer} of {customers} from site {site} of {sites}")
}

/// Reads costs that are listed site after site, each site's after whatever `start_site` takes, and returns them
/// customer after customer. Turning them round a band of sites at a time spares a second matrix.
pub(crate) fn read_by_site(
    tokens: &mut Tokens,
    (sites, customers): (usize, usize),
    mut start_site: impl FnMut(&mut Tokens, usize) -> Result<(), ReadError>,
) -> Result<Vec<f64>, ReadError> {
    let (mut costs, mut band) = (Vec::new(), Vec::new());
    let band_sites = sites.div_ceil(GROWTH);
    for first in (0..sites).step_by(band_sites) {
        band.clear();
        for site in first + 1..=sites.min(first + band_sites) {
            start_site(tokens, site)?;
            for customer in 1..=customers {
                reserve(tokens, &mut band, 1, band_sites * customers)?;
                band.push(tokens.number(|| service_cost(customer, customers, site, sites))?);
            }
        }
        if first == 0 {
            reserve(tokens, &mut costs, sites * customers, sites * customers)?;
            costs.resize(sites * customers, 0.0);
        }
        for (customer, row) in costs.chunks_exact_mut(sites).enumerate() {
            for (cost, of_site) in row[first..].iter_mut().zip(band.chunks_exact(customers)) {
                *cost = of_site[customer];
            }
        }
    }
    Ok(costs)
}
