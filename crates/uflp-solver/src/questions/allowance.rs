//! Whether a cover exists that keeps the rules on sites, asked as a problem of least cost.
//!
//! One limit becomes the objective, and the others stay rules. Its lower bound then shows how far a cover is from
//! possible, which fixes sites and guides the branching. A limit that stays a row is shown to be impossible only once its
//! dual has grown large enough to lift the bound past every plan, which can take a hundred times the nodes.

use uflp_core::{Model, SiteRow};

/// What the open sites may use of one thing: of the count, or of a row such as a budget.
pub(super) struct Allowance {
    /// In it each site costs what it uses, and service nothing.
    pub(super) model: Model,
    pub(super) most: f64,
}

impl Allowance {
    /// A row is preferred to the count, which every bound keeps exactly.
    pub(super) fn of(model: &Model) -> Self {
        let counting = super::fewest_to_cover(model);
        let is_budget = |row: &SiteRow| {
            let is_on_most_sites = 2 * row.terms().len() > model.sites();
            is_on_most_sites && *row.limits().start() <= 0 && row.terms().iter().all(|&(_, amount)| amount > 0)
        };
        // The limit in mean coefficients.
        let room = |row: &SiteRow| {
            let total: i64 = row.terms().iter().map(|&(_, amount)| amount).sum();
            *row.limits().end() as f64 * row.terms().len() as f64 / total as f64
        };
        let budgets = model.opening_rules().rows().iter().enumerate().filter(|(_, row)| is_budget(row));
        let tightest = budgets.min_by(|(_, one), (_, other)| room(one).total_cmp(&room(other)));
        match tightest.filter(|(_, row)| room(row) < 2.0 * model.max_open() as f64) {
            // Without the row the presolve drops dominated sites, of which a least number open may need some.
            Some((index, row)) => {
                Self { model: counting.costing_row(index, model.min_open() > 1), most: *row.limits().end() as f64 }
            }
            None => Self { model: counting, most: model.opening_rules().most_open() as f64 },
        }
    }
}
