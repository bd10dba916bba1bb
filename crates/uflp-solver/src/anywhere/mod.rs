//! New sites that may stand at any point of the plane or the globe: the multi-source Weber problem.
//!
//! It is solved by column generation. The ordinary solver chooses among a [set of candidates](candidates), and the sites
//! that it opens [move to their customers' medians](placement). The [relaxation] over the candidates gives multipliers,
//! at which the whole plane is [priced](peaks). That gives a lower bound for sites anywhere, and the next candidates.
//!
//! Many customers are merged into groups, whose plans and multipliers are carried over to the real ones from time to time.

mod candidates;
mod earnings;
mod median;
mod parameters;
mod peaks;
mod placement;
mod pool;
mod problem;
mod relaxation;
mod rounds;
mod space;
#[cfg(test)]
mod tests;

pub use problem::Anywhere;
use uflp_core::{Plan, Spot};

use crate::{Control, Outcome, Settings, SolveError, sweep};

/// What came of a problem with sites anywhere. It is no part of the released interface.
#[derive(Debug, Clone)]
pub struct Placed {
    /// Where the new sites are. With an error, they are the candidates that it is about.
    pub spots: Vec<Spot>,
    /// Its sites are the existing ones, and then the new ones, which are all open. The bound and the status hold for new
    /// sites anywhere.
    pub solved: Result<(Outcome, Plan), SolveError>,
}

/// As [`solve_model`](crate::solve_model). A first plan is one of the problem's own model.
pub fn solve_anywhere(problem: &Anywhere, settings: &Settings, mut control: Control<'_>) -> Placed {
    rounds::solve(problem, &[], settings, &mut control)
}

/// As [`sweep_models`](crate::sweep_models). Each step has the new sites of the one above it among its candidates.
pub fn sweep_anywhere(
    problems: &[Anywhere],
    settings: &Settings,
    control: Control<'_>,
    on_step: impl FnMut(usize),
) -> Vec<(usize, Placed)> {
    let has_capacities = problems.first().is_some_and(|problem| problem.model.has_binding_loads());
    let solve = |step: usize, last: &mut Vec<Spot>, settings: &Settings, mut control: Control<'_>| {
        let placed = rounds::solve(&problems[step], last, settings, &mut control);
        if placed.solved.is_ok() {
            last.clone_from(&placed.spots);
        }
        placed
    };
    sweep::in_chains(&Vec::from_iter(0..problems.len()), has_capacities, settings, control, on_step, solve)
}
