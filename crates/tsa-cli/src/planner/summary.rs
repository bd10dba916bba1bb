//! A plan as readable text.

use std::io::{self, Write};

use uflp_solver::Outcome;

use crate::problem::Problem;
use crate::terminal::printable;

pub(crate) fn write(writer: &mut dyn Write, problem: &Problem, outcome: &Outcome) -> io::Result<()> {
    let open: Vec<String> = outcome.solution.open_sites().map(|site| printable(&problem.site_ids[site])).collect();
    writeln!(writer, "Cost    {} ({})", outcome.cost, outcome.status)?;
    if let (Some(bound), Some(gap)) = (outcome.lower_bound, outcome.gap_percent()) {
        writeln!(writer, "Bound   {bound} (gap {gap:.4}%)")?;
    }
    writeln!(writer, "Open    {}", open.join(" "))?;
    writeln!(
        writer,
        "Search  {}, seed {}, {} evaluations, {:.3} s, stopped by {}",
        outcome.algorithm, outcome.seed, outcome.evaluations, outcome.seconds, outcome.stopped_by
    )
}
