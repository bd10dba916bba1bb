//! How often and how soon `hybrid` reaches the best known value.

use anyhow::Result;
use tsa_study::table::Table;
use uflp_solver::{Algorithm, StopReason, solve};

use super::{Arguments, cases, figure, largest, median, on_one_thread, row};
use crate::say;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let seeds = arguments.seeds(10);
    let note = format!("One thread, at most 10 s, {} runs an instance. Times include set-up.", seeds.clone().count());
    let numbers = ["Instances", "Unproven references", "Fewest hits", "Median s", "Slowest s"];
    let mut table = Table::new("hybrid to the best known value", note, &["Family"], &numbers);
    let mut cases = cases::public(arguments, |_| true);
    cases.extend(cases::generated(arguments));
    let mut rows = Vec::new();
    for family in cases::families(&cases)? {
        let (mut fewest, mut unproven, mut seconds) = (usize::MAX, 0, Vec::new());
        for case in family {
            let instance = case.load()?;
            let (reference, is_established) = case.reference(&instance)?;
            let mut hits = 0;
            for seed in seeds.clone() {
                let mut settings = on_one_thread(Algorithm::Hybrid, seed);
                (settings.time_limit, settings.target) = (Some(10.0), Some(cases::reach(reference)));
                let outcome = solve(&instance, &settings)?;
                if cases::reach(outcome.cost) < reference - 1e-6 * reference.abs() {
                    say(format_args!("{}: seed {seed} beats {reference} with {}", case.name, outcome.cost));
                }
                hits += usize::from(outcome.stopped_by == StopReason::Target);
                seconds.push(outcome.seconds);
            }
            (fewest, unproven) = (fewest.min(hits), unproven + usize::from(!is_established));
        }
        let slowest = figure(largest(seconds.iter().copied()));
        rows.push(row([&family[0].family, &family.len(), &unproven, &fewest, &figure(median(seconds)), &slowest]));
    }
    table.groups.push(rows);
    Ok(vec![table])
}
