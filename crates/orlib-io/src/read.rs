//! Reading instances.

use std::io::Read;
use std::path::Path;

use uflp_core::Instance;

use crate::ReadError;
use crate::number::whole_number;
use crate::tokens::{self, Tokens, split};

const NAME_LABEL: &[u8] = b"FILE:";
/// A header is believed only so far: room is made for this many times the costs that the file has delivered.
const GROWTH: usize = 8;

/// Reads an OR-Library or UflLib simple instance, whatever the file is called.
pub fn read_instance(path: impl AsRef<Path>) -> Result<Instance, ReadError> {
    let path = path.as_ref();
    read_instance_from(tokens::open(path)?, &path.display().to_string())
}

/// As [`read_instance`], from any reader, which need not be buffered. Errors call it `name`.
pub fn read_instance_from(reader: impl Read, name: &str) -> Result<Instance, ReadError> {
    read(&mut Tokens::new(reader, name)?)
        .inspect(|instance| tracing::debug!(name, sites = instance.sites(), customers = instance.customers(), "read"))
}

fn read(tokens: &mut Tokens) -> Result<Instance, ReadError> {
    let is_simple = skip_name(tokens)? || is_nameless_simple(tokens.window()?);
    let sites = tokens.whole_number("the number of sites")?;
    let customers = tokens.whole_number("the number of customers")?;
    Instance::check_size(sites, customers).map_err(|cause| tokens.invalid(cause))?;

    let read_costs = if is_simple { read_simple } else { read_or_library };
    let costs = read_costs(tokens, sites, customers)?;
    tokens.end(format_args!("{sites} sites and {customers} customers"))?;
    Instance::new(costs.fixed, costs.service).map_err(|cause| tokens.invalid(cause))
}

/// Skips `FILE: name` if it is there. The name may be missing or hold spaces, and line breaks may be anywhere.
fn skip_name(tokens: &mut Tokens) -> Result<bool, ReadError> {
    let first = tokens.peek()?;
    if !first.get(..NAME_LABEL.len()).is_some_and(|start| start.eq_ignore_ascii_case(NAME_LABEL)) {
        return Ok(false);
    }
    let mut has_name = tokens.take("FILE:", |label| Some(label.len() > NAME_LABEL.len()))?;
    while !starts_with_simple_header(tokens.window()?) && (!has_name || tokens.line_continues()?) {
        has_name = tokens.take("the instance's name", |_| Some(true))?;
    }
    Ok(true)
}

fn starts_with_simple_header(text: &[u8]) -> bool {
    let mut numbers = split(text).map(whole_number);
    matches!([numbers.next(), numbers.next(), numbers.next()], [Some(Some(1..)), Some(Some(1..)), Some(Some(0))])
}

/// People delete the `FILE:` line to load the rest as numbers. That leaves a line `n m 0`, then site 1.
fn is_nameless_simple(text: &[u8]) -> bool {
    let (first_line, rest) = text.split_at(text.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(0));
    starts_with_simple_header(first_line) && split(first_line).count() == 3 && split(rest).next() == Some(b"1")
}

#[derive(Default)]
struct Costs {
    fixed: Vec<f64>,
    /// Customer after customer, as [`Instance::new`] takes them.
    service: Vec<f64>,
}

fn read_or_library(tokens: &mut Tokens, sites: usize, customers: usize) -> Result<Costs, ReadError> {
    let mut costs = Costs::default();
    for site in 1..=sites {
        if tokens.peek()?.eq_ignore_ascii_case(b"capacity") {
            tokens.take("capacity", |_| Some(()))?;
        } else {
            tokens.number(|| format!("the capacity of site {site} of {sites}"))?;
        }
        costs.fixed.push(tokens.number(|| format!("the fixed cost of site {site} of {sites}"))?);
    }
    for customer in 1..=customers {
        tokens.number(|| format!("the demand of customer {customer} of {customers}"))?;
        make_room(tokens, &mut costs.service, sites, sites * customers)?;
        for site in 1..=sites {
            costs.service.push(tokens.number(|| service_cost(customer, customers, site, sites))?);
        }
    }
    Ok(costs)
}

/// This format lists costs site after site. Turning them round a band of sites at a time spares a second matrix.
fn read_simple(tokens: &mut Tokens, sites: usize, customers: usize) -> Result<Costs, ReadError> {
    let exactly = |wanted: usize| move |token: &[u8]| whole_number(token).filter(|&found| found == wanted);
    tokens.take("0 after the numbers of sites and customers", exactly(0))?;

    let mut costs = Costs::default();
    let mut band = Vec::new();
    let band_sites = sites.div_ceil(GROWTH);
    for first in (0..sites).step_by(band_sites) {
        band.clear();
        for site in first + 1..=sites.min(first + band_sites) {
            tokens.take(format_args!("the index {site} that starts site {site} of {sites}"), exactly(site))?;
            costs.fixed.push(tokens.number(|| format!("the fixed cost of site {site} of {sites}"))?);
            for customer in 1..=customers {
                make_room(tokens, &mut band, 1, band_sites * customers)?;
                band.push(tokens.number(|| service_cost(customer, customers, site, sites))?);
            }
        }
        if first == 0 {
            make_room(tokens, &mut costs.service, sites * customers, sites * customers)?;
            costs.service.resize(sites * customers, 0.0);
        }
        for (customer, row) in costs.service.chunks_exact_mut(sites).enumerate() {
            for (cost, of_site) in row[first..].iter_mut().zip(band.chunks_exact(customers)) {
                *cost = of_site[customer];
            }
        }
    }
    Ok(costs)
}

fn service_cost(customer: usize, customers: usize, site: usize, sites: usize) -> String {
    format!("the cost of serving customer {customer} of {customers} from site {site} of {sites}")
}

/// Makes room for `more` costs on the way to `total`, and reports a lack of memory where `push` would abort.
#[inline]
fn make_room(tokens: &Tokens, costs: &mut Vec<f64>, more: usize, total: usize) -> Result<(), ReadError> {
    if costs.capacity() - costs.len() >= more {
        return Ok(());
    }
    let capacity = (costs.len() * GROWTH).max(costs.len() + more).min(total);
    costs.try_reserve_exact(capacity - costs.len()).map_err(|_| tokens.out_of_memory(total))
}
