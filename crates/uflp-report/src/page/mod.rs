//! report.html, and the parts that sweep.html shares with it. Figures, charts and sites are plain HTML; scripts add the map and the list of customers.

mod background;
mod chart;
mod costs;
mod coverage;
mod map;
mod plan;
mod roads;
mod rules;
mod sites;

use std::cmp::Reverse;
use std::ffi::OsStr;
use std::path::PathBuf;

pub use background::Background;
pub(crate) use chart::{Axis, Chart};
pub(crate) use map::Map;
pub(crate) use plan::write;
use uflp_core::Sourcing;
use uflp_tables::{Note, printable};

use crate::breakdown::Breakdown;
use crate::problem::Problem;
use crate::words::Decimals;

/// From this total on, cents only clutter the page. The CSV files have them.
const WHOLE_SUMS_FROM: f64 = 1e6;

pub(crate) fn money(plan: &Breakdown<'_>) -> Decimals {
    let costs = plan.open_sites().flat_map(|site| [site.fixed_cost, site.service_cost]);
    if plan.outcome.cost.abs() >= WHOLE_SUMS_FROM { Decimals(0) } else { Decimals::fitting(costs) }
}

pub(crate) fn subtitle(problem: &Problem) -> String {
    let names: Vec<_> = problem.inputs.iter().filter_map(|path| Some(path.file_name()?.to_string_lossy())).collect();
    let [sites, customers] =
        [&problem.sites, &problem.customers].map(|places| Decimals(0).grouped(places.len() as f64));
    let from = if names.is_empty() { String::new() } else { format!(" From {}.", names.join(", ")) };
    let sites = if problem.has_sites_anywhere() { String::new() } else { format!(" Sites: {sites}.") };
    format!("{}.{sites} Customers: {customers}.{from}", problem.question())
}

pub(crate) fn warnings(problem: &Problem, more: &[Note]) -> Vec<String> {
    problem.notes.iter().chain(more).filter(|note| note.is_warning).map(|note| without_folders(note, problem)).collect()
}

/// A page is passed on to people who do not have the folders of its input. Those stay only to tell two files apart.
fn without_folders(note: &Note, problem: &Problem) -> String {
    let is_unique = |path: &&PathBuf| problem.inputs.iter().all(|it| it == *path || it.file_name() != path.file_name());
    let mut paths: Vec<_> = problem.inputs.iter().filter(is_unique).collect();
    paths.sort_by_key(|path| Reverse(path.as_os_str().len()));
    let shown = |path: &OsStr| printable(&path.to_string_lossy());
    paths.into_iter().fold(note.text.clone(), |text, path| match path.file_name() {
        Some(name) => text.replace(&shown(path.as_os_str()), &shown(name)),
        None => text,
    })
}

/// How the input was read, and the rules other than those on the count.
pub(crate) fn method(problem: &Problem) -> Vec<String> {
    let notes = problem.notes.iter().filter(|note| !note.is_warning).map(|note| without_folders(note, problem));
    let assignment = match problem.model.sourcing() {
        None if !problem.has_costs() => {
            "each customer goes to its nearest open site, and among equally good plans a shorter total distance is preferred"
        }
        None => "capacities are not applied, so each customer goes to its cheapest open site",
        Some(Sourcing::Split) => "capacities are respected, and a customer may be shared between sites",
        Some(Sourcing::Single) => "capacities are respected, and no customer is shared between sites",
    };
    let price = problem.model.unserved_cost().map(|price| format!("a unit of demand may go unserved for {price}"));
    notes.chain([assignment.to_owned()]).chain(price).collect()
}
