//! What closing each open site, or opening each closed one, would cost.

use uflp_core::{Move, Objective, Plan, State, Violation};
use uflp_solver::Closing;

use crate::problem::Problem;

/// Past this many pairs to look at, the changes would take longer than the solve.
const MAX_PAIRS: usize = 2_000_000_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Change {
    /// The rise in total cost, or in uncovered demand, with all other sites as they are; `None` if a customer would be left unserved.
    pub cost: Option<f64>,
    /// Why the change is not allowed, if it is not.
    pub obstacle: Option<String>,
}

impl Change {
    /// Whether it was worked out.
    pub(crate) fn is_known(&self) -> bool {
        self.cost.is_some() || self.obstacle.is_some()
    }
}

/// Prices the changes that a rule forbids too, since that is what the rule costs. Those that would take a search of their
/// own are blank.
pub(crate) fn changes(problem: &Problem, plan: &Plan, threads: Option<usize>) -> Vec<Change> {
    let model = &problem.model;
    let changes = if model.cover_times() > 1 || !matches!(model.objective(), Objective::Cost | Objective::Uncovered) {
        None
    } else if model.has_binding_loads() {
        closings(problem, plan, threads)
    } else {
        toggles(problem, plan)
    };
    changes.unwrap_or_else(|| vec![Change::default(); model.sites()])
}

/// With capacities only the open sites are priced, since each takes a transportation problem.
fn closings(problem: &Problem, plan: &Plan, threads: Option<usize>) -> Option<Vec<Change>> {
    let (model, solution) = (&problem.model, plan.solution());
    let covered = (model.objective() == Objective::Uncovered).then(|| model.costing_uncovered_demand());
    let closings = uflp_solver::closings(covered.as_ref().unwrap_or(model), plan, threads)?;
    let (tally, mut changes) =
        (model.opening_rules().tally(solution.open_sites()), vec![Change::default(); model.sites()]);
    let blocked = |obstacle: &str| Change { cost: None, obstacle: Some(obstacle.to_owned()) };
    let present = model.value(plan);
    for (site, closing) in solution.open_sites().zip(closings) {
        changes[site] = match closing {
            Closing::Costs(cost) => {
                // The two are added up in different orders, which must not show as a change.
                let rise = Some(cost - present).filter(|rise| rise.abs() > 1e-12 * present.abs()).unwrap_or(0.0);
                Change { cost: Some(rise), obstacle: tally.obstacle(Move::Close(site)).map(|it| in_words(problem, it)) }
            }
            Closing::Unknown => Change::default(),
            Closing::Impossible => blocked("leaves customers unserved"),
            Closing::NotPacked => blocked("no packing found"),
        };
    }
    Some(changes)
}

fn toggles(problem: &Problem, plan: &Plan) -> Option<Vec<Change>> {
    let (model, solution) = (&problem.model.without_loads(), plan.solution());
    // On a map, a customer is nearer to about as many sites as there are to each open one.
    if model.customers() * model.sites() / solution.open_count().max(1) > MAX_PAIRS {
        return None;
    }
    let state = State::of_model(model, solution.clone())?;
    let change = |(site, delta): (usize, f64)| {
        if delta.is_infinite() {
            return Change { cost: None, obstacle: Some("leaves customers unserved".to_owned()) };
        }
        let toggle = if solution.is_open(site) { Move::Close(site) } else { Move::Open(site) };
        Change { cost: Some(delta), obstacle: state.obstacle(toggle).map(|obstacle| in_words(problem, obstacle)) }
    };
    Some(state.toggle_deltas_ignoring_rules().into_iter().enumerate().map(change).collect())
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
