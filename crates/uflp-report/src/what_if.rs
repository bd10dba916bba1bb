//! What closing each open site, or opening each closed one, would cost.

use uflp_core::{Model, Move, Objective, Solution, State, Violation};

use crate::problem::Problem;

/// Past this many pairs to look at, the changes would take longer than the solve.
const MAX_PAIRS: usize = 2_000_000_000;

#[derive(Clone, Default)]
pub(crate) struct Change {
    /// The rise in total cost, or in uncovered demand, with all other sites as they are; `None` if a customer would be left unserved.
    pub cost: Option<f64>,
    /// Why the change is not allowed, if it is not.
    pub obstacle: Option<String>,
}

/// Whether the changes are worked out. With capacities each would take a search of its own.
pub(crate) fn is_priced(model: &Model, solution: &Solution) -> bool {
    // On a map, a customer is nearer to about as many sites as there are to each open one.
    let pairs = model.customers() * model.sites() / solution.open_count().max(1);
    model.sourcing().is_none()
        && model.cover_times() == 1
        && matches!(model.objective(), Objective::Cost | Objective::Uncovered)
        && pairs <= MAX_PAIRS
}

/// Prices the changes that a rule forbids too, since that is what the rule costs. All are blank unless they
/// [are priced](is_priced).
pub(crate) fn changes(problem: &Problem, solution: &Solution) -> Vec<Change> {
    let model = &problem.model;
    let state = if is_priced(model, solution) { State::of_model(model, solution.clone()) } else { None };
    let Some(state) = state else { return vec![Change::default(); model.sites()] };
    let change = |(site, delta): (usize, f64)| {
        if delta.is_infinite() {
            return Change { cost: None, obstacle: Some("leaves customers unserved".to_owned()) };
        }
        let toggle = if solution.is_open(site) { Move::Close(site) } else { Move::Open(site) };
        Change { cost: Some(delta), obstacle: state.obstacle(toggle).map(|obstacle| in_words(problem, obstacle)) }
    };
    state.toggle_deltas_ignoring_rules().into_iter().enumerate().map(change).collect()
}

fn in_words(problem: &Problem, obstacle: Violation) -> String {
    match obstacle {
        Violation::RequiredClosed { .. } => "the site is required".to_owned(),
        Violation::ExcludedOpen { .. } => "the site is excluded".to_owned(),
        Violation::TooFewOpen { min_open, .. } => format!("at least {min_open} must be open"),
        Violation::TooManyOpen { max_open, .. } => format!("at most {max_open} may be open"),
        Violation::Row { row, .. } if let Some((rule, _)) = problem.rulebook.row(row) => {
            format!("breaks {}", rule.name)
        }
        other => other.to_string(),
    }
}
