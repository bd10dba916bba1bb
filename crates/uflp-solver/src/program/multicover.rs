//! Service in maximal covering by several sites.
//!
//! A column says that a customer is not covered. Unless it is 1, `k` of the customer's sites are open, and so `k - t` of
//! them are whichever `t` are left out. These rows are the convex hull for one customer.

use super::levels::usable;
use super::parameters::VIOLATION;
use crate::linear::{Column, Lifetime, Relaxation, Row};
use crate::scaled::ScaledCosts;

#[derive(Debug)]
pub(super) struct Covers {
    times: usize,
    /// One for each customer.
    columns: Vec<u32>,
}

impl Covers {
    pub(super) fn new(scaled: &ScaledCosts<'_>, times: usize, relaxation: &mut Relaxation) -> Self {
        let column = |customer| relaxation.add_column(Column { cost: scaled.ceiling(customer), is_integer: true });
        Self { times, columns: (0..scaled.customer_count()).map(column).collect() }
    }

    pub(super) fn add_broken_rows(&self, scaled: &ScaledCosts<'_>, point: &[f64], relaxation: &mut Relaxation) {
        for (customer, &column) in self.columns.iter().enumerate() {
            let cover = 1.0 - point[column as usize];
            let mut sites: Vec<u32> = usable(scaled, customer, relaxation).map(|(site, _)| site).collect();
            // The row that is broken most leaves out the sites that are more open than the customer is covered.
            let mut need = self.times;
            sites.retain(|&site| {
                let is_left_out = need > 1 && point[site as usize] > cover;
                need -= usize::from(is_left_out);
                !is_left_out
            });
            if sites.iter().map(|&site| point[site as usize]).sum::<f64>() < need as f64 * (cover - VIOLATION) {
                let terms = sites.into_iter().map(|site| (site, 1)).chain([(column, need as i64)]);
                relaxation.add_row(Row::at_least(terms, need as i64), Lifetime::WhileTight);
            }
        }
    }
}
