//! The warning that a plan made without capacities exceeds those in the input.

use tsa_common::wording::counted;
use uflp_core::{Model, Plan};
use uflp_tables::{Message, Note};

use crate::options::either_sourcing;
use crate::problem::Problem;
use crate::words::listed;

/// The most sites that the warning names.
const NAMED: usize = 10;

pub(crate) fn warning(problem: &Problem, plan: &Plan) -> Option<Note> {
    let capacities = problem.stated_capacities.as_ref().filter(|_| problem.model.sourcing().is_none())?;
    let loads = problem.model.loads(plan);
    let excess = |site: usize| loads[site] - capacities[site];
    let mut sites: Vec<usize> =
        (0..loads.len()).filter(|&site| excess(site) > Model::TOLERANCE * loads[site]).collect();
    sites.sort_by(|&one, &other| excess(other).total_cmp(&excess(one)));
    let shown = |value: f64| format!("{value:.9e}").parse().unwrap_or(value);
    let describe = |&site: &usize| {
        let (id, excess, load, capacity) =
            (&problem.sites[site].id, shown(excess(site)), shown(loads[site]), capacities[site]);
        format!("{id:?} by {excess} ({load} against {capacity})")
    };
    let (count, named) = (counted(sites.len(), "site"), listed(sites.iter().map(describe), NAMED));
    let warning = Message::new(format!("capacities were ignored, and this plan overloads {count}: {named}"));
    let advice = Message::new(". To respect them, pass ").and(either_sourcing());
    (!sites.is_empty()).then(|| Note::warning(warning.and(advice)))
}
