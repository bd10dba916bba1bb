//! Checking the plans of an instance, and whether it has any.

use crate::{Infeasibility, Instance, Solution, Violation};

impl Instance {
    /// Checks a plan against every rule. It passes exactly when its [`cost`](Self::cost) is finite.
    pub fn check(&self, solution: &Solution) -> Result<(), Violation> {
        self.opening_rules().check(solution)?;
        let customers = self.unserved(solution);
        if customers.is_empty() { Ok(()) } else { Err(Violation::Unserved { customers }) }
    }

    /// Looks for a plain reason why no plan exists.
    ///
    /// Passing guarantees a plan, except where [`max_open`](Self::max_open) meets pairs that cannot be served, or
    /// the instance comes from a model with linear rules on sites. Only a search can settle those.
    pub fn check_feasible(&self) -> Result<(), Infeasibility> {
        self.opening_rules().check_counts()?;
        let customers = self.unserved(&self.allowed_sites());
        if customers.is_empty() { Ok(()) } else { Err(Infeasibility::Unreachable { customers }) }
    }

    /// The plan that opens every site that is not excluded.
    pub fn allowed_sites(&self) -> Solution {
        self.opening_rules().allowed_sites()
    }

    /// The customers that no open site can serve.
    ///
    /// # Panics
    /// If the plan opens a site that the instance does not have.
    pub fn unserved(&self, solution: &Solution) -> Vec<usize> {
        let open: Vec<usize> = solution.open_sites().collect();
        let is_unserved = |row: &[f64]| open.iter().all(|&site| row[site].is_infinite());
        self.rows().enumerate().filter(|(_, row)| is_unserved(row)).map(|(customer, _)| customer).collect()
    }
}
